"""The paper's Markov chain: states 0..n count the inspections passed, and one more state is Failed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Floats
from ....core.compute.jit import kernel
from ..costs.horizon import resized


@dataclass(frozen=True, eq=False)
class Chain:
    """The three transition probabilities out of each state 0..n. Failed has those of state 0."""

    onward: Floats
    failure: Floats
    replacement: Floats
    limited: int
    """How many states had their chance of failure cut, to keep that of replacement from going negative."""

    @classmethod
    def of(cls, passing: Floats, failing: Floats, slots: int) -> "Chain":
        """Build the chain from the shares that pass (A) and fail (F). A state that no unit reaches leads back to 0."""
        here, following, fails = (resized(part[None], slots)[0] for part in (passing, passing[1:], failing))
        following[-1] = 0
        onward, failure = (np.divide(part, here, np.zeros(slots), where=here > 0) for part in (following, fails))
        onward = np.minimum(onward, 1)
        limited = int(np.count_nonzero(failure > 1 - onward + 1e-9))
        failure = np.minimum(failure, 1 - onward)
        return cls(onward, failure, 1 - onward - failure, limited)

    @cached_property
    def reach(self) -> Floats:
        """The chance that a new unit gets to each state."""
        return np.append(1.0, np.cumprod(self.onward[:-1]))

    @property
    def failure_share(self) -> float:
        """The chance that a new unit ends in Failed."""
        return float(self.reach @ self.failure)

    @cached_property
    def visits(self) -> Floats:
        """V: the expected visits to states 0..n and then Failed, over steps 1..n+1 from state 0."""
        return _visits(self.onward, self.failure, self.replacement, int(np.count_nonzero(self.reach)))

    @property
    def counts(self) -> Floats:
        """The events that the paper prices: visits to 0, visits to Failed, and inspections in states 1..n-1."""
        return np.array([self.visits[0], self.visits[-1], self.visits[1:-2].sum()])

    def matrix(self, states: int) -> Floats:
        """Build the transition matrix P for the first so many states, and then Failed."""
        matrix = np.zeros((states + 1, states + 1))
        matrix[:-1, 0], matrix[:-1, -1] = self.replacement[:states], self.failure[:states]
        matrix[np.arange(states - 1), np.arange(1, states)] = self.onward[: states - 1]
        matrix[-1] = matrix[0]
        return matrix


@kernel
def _visits(onward: Floats, failure: Floats, replacement: Floats, reachable: int) -> Floats:
    """Sum pi P^k over the steps. Failed acts as state 0, so the two share a place in pi."""
    states = len(onward)
    visits, now = np.zeros(states + 1), np.zeros(states + 1)
    now[0] = 1.0
    for _ in range(states):
        replaced, failed = 0.0, 0.0
        for state in range(reachable - 1, -1, -1):
            replaced += now[state] * replacement[state]
            failed += now[state] * failure[state]
            now[state + 1] = now[state] * onward[state]
            visits[state + 1] += now[state + 1]
        now[0] = replaced + failed
        visits[0] += replaced
        visits[states] += failed
    return visits
