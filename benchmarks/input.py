"""CPU time to build a model, and the time and memory that the largest and the worst input take."""

import math
import resource
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path

import msefe
from msefe.geometry.build import build_section
from msefe.model import size_limits as limits
from msefe.model.checks.cautions import cautions

SIZE = limits.MODEL_BYTES - 100
WORST = {
    "a list of numbers": "a = [" + "1," * (SIZE // 2) + "]",
    "unknown keys": "".join(f"key{i} = 1\n" for i in range(limits.VALUES - 10)),
    "bad depths": "[[wall.levels]]\ndepths = [" + '"1 x",' * (limits.VALUES - 10) + "]",
    "empty tables": "[[wall.levels]]\n" * (limits.VALUES - 10),
    "decimal commas": "a = 0,5\n" * (SIZE // 8),
    "curly quotes": "“" * (SIZE // 3),
    "open quotes": "'\"\\" * (SIZE // 3),
    "brackets": "a = " + "[" * SIZE,
    "equals signs": "= " * (SIZE // 2),
    "spaces": "a =" + " " * SIZE + "?",
    "words": "a = " + "b " * (SIZE // 2) + "=",
    "a dotted key": "a." * (SIZE // 2) + "a = 1",
    "a number": "a = " + "1" * SIZE,
}


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    started = time.process_time()
    for _ in range(repeats):
        with suppress(msefe.InputError):
            work()
    return (time.process_time() - started) / repeats


def largest_section() -> None:
    """Build a section of wavy strata with nearly the most regions, vertices and layers."""
    count = limits.ENTRIES["regions"]
    across = limits.VERTICES // count // 2
    lines = [[[100 * i / (across - 1), k / 5 + math.sin(i) * k / 200] for i in range(across)] for k in range(count + 1)]
    model = msefe.Model(
        soils={"sand": {"unit_weight": 19, "phi": 34}},
        reinforcement={"grid": {"type": "geogrid", "strength": 30}},
        regions=[{"soil": "sand", "polygon": lines[k] + lines[k + 1][::-1]} for k in range(count)],
        layers=[
            {"reinforcement": "grid", "start": [10, 1 + i / 20], "end": [30, 1 + i / 20]}
            for i in range(limits.ENTRIES["layers"])
        ],
    )
    assert len(build_section(model).regions) == count and not cautions(model)


def main() -> None:
    path = str(files("msefe.models") / "geogrid-wall.toml")
    model = msefe.load(path)
    for name, work in {
        "Model(**tables)": partial(msefe.Model, **model.to_dict()),
        "model.changed": partial(model.changed, {"soils.select.phi": 36}),
        "msefe.load": partial(msefe.load, path),
    }.items():
        print(f"{name}: {1000 * seconds(work, 1000):.2f} ms")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "worst.toml"
        for name, text in WORST.items():
            file.write_text(text, encoding="utf-8")
            taken = seconds(partial(msefe.load, file))
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"Refusing {name}: {taken:.2f} s; peak so far {peak:.0f} MB")
    started = time.process_time()
    largest_section()
    print(f"Building the largest section: {time.process_time() - started:.1f} s")


if __name__ == "__main__":
    main()
