"""The one way to compile a kernel.

Kernels release the GIL and share the pool in `threads`: numba's own `parallel=True` aborts the process
under its workqueue layer when two threads enter at once, which one impatient user is enough to cause.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
_FOUND_ON_DISK: dict[Path, bool] = {}
_TAGS: dict[str, str] = {}


def _tag(function: Callable[..., Any]) -> str:
    """Digest all that a module's kernels can compile in: its source, and what it imports."""
    module = function.__module__
    if module not in _TAGS:
        digest = hashlib.sha256(module.encode() + Path(function.__code__.co_filename).read_bytes())
        for name, value in sorted(function.__globals__.items()):
            is_ours = isinstance(value, ModuleType) and value.__name__.split(".")[0] == module.split(".")[0]
            for member in vars(value).values() if is_ours else (value,):
                digest.update(_compiled_in(name, member))
        _TAGS[module] = digest.hexdigest()[:12]
    return _TAGS[module]


def _compiled_in(name: str, value: object) -> bytes:
    """Identify a global that numba would freeze into machine code. A kernel's name ends in its own tag."""
    if numba.extending.is_jitted(value):
        return str(cast(Any, value).__qualname__).encode()
    if isinstance(value, np.ndarray):
        return name.encode() + value.tobytes()
    if isinstance(value, tuple):
        return b"".join(_compiled_in(name, item) for item in value)
    return f"{name}={value!r}".encode() if isinstance(value, int | float) else b""


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where a folder is writable.

    numba names its cache files after the function and checks only that function's file. The tag in the name
    is what retires the code when an imported kernel or constant changes, and what keeps `engine` and
    `phmlens.engine` apart.
    """
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """Compile a kernel that is called in a hot loop, and that creates and returns no array.

    It does without reference counting, which otherwise takes longer than the arithmetic.
    """
    return _compile(function, _nrt=False, forceinline=True)


def fused_kernel(function: Function) -> Function:
    """As `inner_kernel`, and a product and a sum may be one instruction, which rounds once and is quicker."""
    return _compile(function, _nrt=False, forceinline=True, fastmath={"contract"})


def _compile(function: Function, **extra: object) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    folder = Path(function.__code__.co_filename).parent
    tag = _tag(function)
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
