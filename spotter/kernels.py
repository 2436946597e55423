"""Compiles the search kernels with numba, and keeps the result wherever that is possible."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from spotter.storage import cache_folder

_Function = TypeVar("_Function", bound=Callable[..., object])
_SETTINGS: Any = numba.config


def kernel(**options: Any) -> Callable[[_Function], _Function]:
    """numba would keep it beside the source or under the home folder, and raises if it can write in neither."""

    def compiled(function: _Function) -> _Function:
        with suppress(RuntimeError):
            return cast(_Function, numba.njit(cache=True, **options)(function))
        with suppress(RuntimeError, OSError):
            _SETTINGS.CACHE_DIR = str(cache_folder() / "numba")
            return cast(_Function, numba.njit(cache=True, **options)(function))
        return cast(_Function, numba.njit(**options)(function))

    return compiled
