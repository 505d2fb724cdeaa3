"""An edited kernel must never be hidden by a cached caller."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import msefe_solvers

HEAD = "from msefe_solvers.compiling import compiled\n"
CALLER = HEAD + "from msefe_solvers.inner import inner\n@compiled()\ndef outer(x):\n    return 10 * inner(x)\n"
CALLEE = HEAD + "@compiled()\ndef inner(x):\n    return x + {}\n"
REPORT = "from msefe_solvers.outer import outer; print(outer(1), sum(outer.stats.cache_hits.values()))"


def test_a_caller_is_cached_until_a_kernel_in_another_file_changes(tmp_path):
    package, cache = tmp_path / "msefe_solvers", tmp_path / "cache"
    package.mkdir()
    for name in ("__init__.py", "compiling.py"):
        shutil.copy(Path(msefe_solvers.__file__).with_name(name), package)
    (package / "outer.py").write_text(CALLER)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}

    def result_and_hits(added):
        (package / "inner.py").write_text(CALLEE.format(added))
        done = subprocess.run([sys.executable, "-c", REPORT], cwd=tmp_path, env=env, capture_output=True, check=True)
        return tuple(map(int, done.stdout.split()))

    assert result_and_hits(1) == (20, 0)
    assert result_and_hits(1) == (20, 1)
    assert result_and_hits(2) == (30, 0)
    assert list(cache.rglob("*.nbi"))
    assert not list(package.rglob("*.nbi"))
