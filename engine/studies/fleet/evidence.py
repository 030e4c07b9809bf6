"""How far a file's own uncertainty moves the saving.

Short simulations with the same random numbers are run for 39 draws of what the file could have shown. The lowest and
highest of so many hold one more with a chance of 95%. The ages and the choices of spares and crews stay fixed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.decision import Evidence
from ...core.study import Progress
from ...models.distributions import Discrete, Distribution
from ...models.warnings import Monitoring
from ...monitoring.resamples import drawn_alerts, drawn_lives
from .events.plan import plan
from .problem import COMPARED, Problem
from .trials import Choice, Trials, try_choices

DRAWS = 39
_LENGTH_SHARE = 1 / 8


def drawn_trials(problem: Problem) -> list[dict[str, Trials]]:
    """Set up the compared policies as they are, and then in each draw. There are none without an uncertain file."""
    lives = drawn_lives(problem.given)
    if len(lives) == 1 and not problem.given.trial:
        return []
    monitoring = problem.policies["predictive"].monitoring
    alerts = _drawn_monitoring(problem, monitoring) if problem.given.trial else [monitoring] * DRAWS
    order = np.random.default_rng(1).permutation(np.linspace(0, len(lives) - 1, DRAWS).round().astype(int))
    worlds = [(problem.given.life, monitoring), *zip((lives[place] for place in order), alerts, strict=True)]
    return [{name: _in_world(problem, name, *world) for name in COMPARED} for world in worlds]


def _in_world(problem: Problem, name: str, life: Distribution, monitoring: Monitoring) -> Trials:
    """Set up a policy with a drawn life and monitoring. Its run is sized for the shorter life, so none is long."""
    own = problem.policies[name]
    sized = replace(own, running_time=min(own.running_time, life.mean))
    policy = replace(sized, life=life, monitoring=monitoring if name == "predictive" else own.monitoring)
    return Trials(problem, policy, plan(problem, sized, _LENGTH_SHARE))


def _drawn_monitoring(problem: Problem, monitoring: Monitoring) -> list[Monitoring]:
    alerts = drawn_alerts(problem.given)
    return [
        replace(
            monitoring,
            detection=float(shares.sum()),
            warning=Discrete(alerts.warnings, shares) if shares.any() else monitoring.warning,
            false_alert_rate=float(rate),
        )
        for shares, rate in zip(alerts.shares[:DRAWS], alerts.false_alert_rates[:DRAWS], strict=True)
    ]


def file_evidence(
    problem: Problem, drawn: Sequence[Mapping[str, Trials]], choices: Mapping[str, Choice], progress: Progress
) -> Evidence:
    """Find by how much each draw of a file moves each policy's cost, at its choice of spares and crews."""
    if not drawn:
        return Evidence()
    try_choices({trials: [choices[name]] for world in drawn for name, trials in world.items()}, progress)
    costs = {name: np.array([world[name].cost_rates([choices[name]]).mean() for world in drawn]) for name in COMPARED}
    shifts, given = {name: rates[1:] - rates[0] for name, rates in costs.items()}, problem.given
    failures = given.trial.figures.judged if given.trial else given.lives.failures if given.lives else None
    contradiction = given.contradiction
    return Evidence(shifts, failures, "failure", is_inconclusive=bool(contradiction), contradiction=contradiction)
