"""The one way to compile a kernel.

Kernels release the GIL and share the pool in `threads`: numba's own `parallel=True` aborts the process
under its workqueue layer when two threads enter at once, which one impatient user is enough to cause.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_CORE = Path(__file__).parent
_FOUND_ON_DISK: dict[Path, bool] = {}


@cache
def _tag(package: str, folder: Path) -> str:
    """Digest of the package's name and of every file whose code a kernel in `folder` can take in."""
    digest = hashlib.sha256(package.encode())
    for path in sorted({*folder.glob("*.py"), *_CORE.glob("*.py")}):
        source = path.read_bytes()
        if b"kernel\ndef " in source.replace(b"\r", b"") or path.name == "arrays.py":
            digest.update(source)
    return digest.hexdigest()[:12]


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where a folder is writable.

    A kernel may call kernels in its own folder and in `core`. numba names its cache files after the
    function and checks only that function's file, so the tag in the name is what retires the code when a
    callee changes, and what keeps `engine` and `phmlens.engine` apart.
    """
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """For a kernel called in a hot loop that creates and returns no array.

    It does without reference counting, which otherwise takes longer than the arithmetic.
    """
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **extra: bool) -> Function:
    folder = Path(function.__code__.co_filename).parent
    tag = _tag(function.__module__, folder)
    function.__qualname__ += "_" + tag
    options = {"nogil": True, "error_model": "numpy", **extra}
    try:
        compiled = numba.njit(cache=True, **options)(function)
        _FOUND_ON_DISK[folder] = _FOUND_ON_DISK.get(folder) or any(Path(compiled.stats.cache_path).glob(f"*{tag}*"))
    except RuntimeError:
        compiled, _FOUND_ON_DISK[folder] = numba.njit(**options)(function), False
    return cast(Function, compiled)


def must_compile() -> bool:
    """Whether some folder's kernels had no machine code on disk when they were imported."""
    return not all(_FOUND_ON_DISK.values())


def start_compiler() -> None:
    """Do the set-up that the first call of any kernel would otherwise wait for."""
    with numba.core.compiler_lock.global_compiler_lock:
        numba.core.registry.cpu_target.target_context.refresh()
