"""Cached calls. Results live in the browser session, so no user can be served another's."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st

from engine.core.compute.cache import NO_FILE
from engine.core.compute.jit import must_compile
from engine.core.compute.memory import Budget, Store
from engine.core.inputs import Inputs
from engine.data.records.columns.roles import Dataset

from .start_up import KERNELS_READY

Outcome = TypeVar("Outcome")
RESULTS = Budget(100_000_000)
"""For all sessions together. It is apart from the solvers' stages, so that a large solve empties nobody's page."""
_MOST_RESULTS = 24
_QUIET_SECONDS = 0.5
_COMPILING = "Compiling the solvers. The first start takes a little longer…"
_ABSENT = object()


def _store_and_key(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Store, Hashable]:
    """Find a call's store and its key there. Each data file has a store, which goes when the file does."""
    stores: WeakKeyDictionary[object, Store] = st.session_state.setdefault("results", WeakKeyDictionary())
    owner = next((item for item in arguments if isinstance(item, Dataset)), NO_FILE)
    key = function, *(item.digest + item.name if isinstance(item, Dataset) else item for item in arguments)
    return stores.setdefault(owner, Store(RESULTS, _MOST_RESULTS)), key


def is_cached(function: Callable[..., Any], *arguments: Inputs | Dataset | Hashable) -> bool:
    """Whether `cached` would return at once."""
    store, key = _store_and_key(function, arguments)
    return store.get(key, _ABSENT) is not _ABSENT


def cached(function: Callable[..., Outcome], *arguments: Inputs | Dataset | Hashable, progress: str = "") -> Outcome:
    """Call a function or reuse its result, with a spinner if it is slow.

    With a `progress` label the function is passed a `progress` callback, which draws a bar and lets
    Streamlit stop the work when the user moves on. Takes one place among the page's elements either way.
    """
    (store, key), place = _store_and_key(function, arguments), st.empty()
    outcome: Outcome = store.get(key, _ABSENT)
    if outcome is _ABSENT:
        started = time.monotonic()

        def report(share: float) -> None:
            if time.monotonic() - started > _QUIET_SECONDS:
                place.progress(min(share, 1.0), progress)

        is_compiling = not KERNELS_READY.is_set() and must_compile()
        waiting = _COMPILING if is_compiling else progress or "Working…"
        try:
            with place, st.spinner(waiting):  # until any bar takes its place
                outcome = function(*arguments, **({"progress": report} if progress else {}))
        finally:
            place.empty()
        store.put(key, outcome)
    return outcome
