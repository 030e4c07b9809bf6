"""Caches for the stages of a solver, so that a slider recomputes only what it changes."""

from collections.abc import Callable, Hashable
from functools import partial, wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from .memory import Budget, Store

Function = TypeVar("Function", bound=Callable[..., Any])

STAGES = Budget(400_000_000)
"""For every stage of every user in this process. It holds a life-cycle study of ten times the default units."""
_STORES: dict[Callable[..., Any], WeakKeyDictionary[Any, Store]] = {}
_ABSENT = object()


class _NoFile:
    """Owns the results that derive from no user's file."""


NO_FILE = _NoFile()


def stage(keep: int) -> Callable[[Function], Function]:
    """Remember the last `keep` results for each first argument, while that object lives and `STAGES` has room.

    Unlike `lru_cache` this lets go of a user's data, and of all that was derived from it, when their
    session ends. Arguments are positional and hashable, and a result must not refer to the first one.
    A keyword, such as `progress`, is passed on and is no part of the key.
    """

    def decorate(function: Function) -> Function:
        stores: WeakKeyDictionary[Any, Store] = WeakKeyDictionary()

        @wraps(function)
        def cached(owner: Any, *arguments: Hashable, **unkeyed: Any) -> Any:
            store = stores.get(owner) or stores.setdefault(owner, Store(STAGES, keep))
            if (result := store.get(arguments, _ABSENT)) is _ABSENT:
                result = function(owner, *arguments, **unkeyed)
                store.put(arguments, result)
            return result

        _STORES[cached] = stores
        return cast(Function, cached)

    return decorate


def shared_stage(keep: int) -> Callable[[Function], Function]:
    """As `stage`, for work that derives from no user's file. All sessions share the last `keep` results."""

    def decorate(function: Function) -> Function:
        staged = stage(keep)(lambda owner, *arguments, **unkeyed: function(*arguments, **unkeyed))
        return cast(Function, wraps(function, updated=())(partial(staged, NO_FILE)))

    return decorate


def remembered(function: Callable[..., Any], *arguments: Any) -> Any:
    """Look up a stage's cached result for these arguments, or give None if there is none."""
    if isinstance(function, partial):
        return remembered(function.func, *function.args, *arguments)
    store = _STORES[function].get(arguments[0])
    return store and store.get(arguments[1:])
