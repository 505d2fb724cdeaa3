"""Compiling kernels with numba, with a cache on disk that is never stale.

numba checks only a kernel's own file before it trusts its cache. A compiled kernel also holds a copy of every kernel
that it calls and of every constant that it reads, so an edit to those would go unnoticed. Here the cache is stamped
with the source of all the solvers. It stays where numba puts it: in `NUMBA_CACHE_DIR` if that is set, else beside the
source, else in the user's cache folder.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def source_digest() -> str:
    """Return a hash of all the solvers' source files."""
    digest = hashlib.blake2b(digest_size=16)
    for file in sorted(Path(__file__).parent.rglob("*.py")):
        if file.is_file():  # an editor's lock file may be a link to nothing
            digest.update(file.read_bytes())
    return digest.hexdigest()


class _SolversCache(FunctionCache):
    """numba's cache of one function, which it discards and writes again once any of the solvers' source changes."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = (self._impl.locator.get_source_stamp(), source_digest())
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)


def compiled(**options: Any) -> Callable[[Function], Function]:
    """Return a decorator that compiles a function on its first call, with these options of `numba.njit`."""

    def decorate(function: Function) -> Function:
        kernel = numba.njit(**options)(function)
        kernel._cache = _SolversCache(function)
        return cast(Function, kernel)

    return decorate
