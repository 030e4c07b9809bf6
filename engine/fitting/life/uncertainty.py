"""Carrying a life fit's uncertainty, and the choice of distribution, to a study's verdict.

Each fit stands for a cloud of equally likely shapes and scales. Unless the user has chosen one, the Weibull and the
lognormal share the draws by their Akaike weights. A study is solved on a grid of three shapes by three scales, and the
logarithms of its costs are interpolated by parabolas for the other draws. Straight lines would not do: the cost of a
schedule that is held curves so much that 9% of the draws would fall below their 2.5% point.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...core.decision import Costs, Evidence
from ...core.errors import InputError
from ...core.formatting import percent, readable
from ...core.study import Caution, Objective
from ...data.records.lives.dataset import Lives
from ...models.distributions import Distribution, Lognormal, Weibull
from ...models.evidence.resampling import DRAWS
from .completion import LifeInputsT, fits_by_merit, takes_better_fit
from .estimate import Estimate, lattice
from .fit import fitted_weibull

_LEAST_WEIGHT = 0.025
_REACHES = (1.5, 0.75, 0.25)
"""The grid's steps, in standard errors. A shorter one is tried where a study cannot solve so extreme a life."""
_SHAPES = {"weibull": (0.1, 100.0), "lognormal": (0.01, 3.0)}
_MOST_LOG_CHANGE = 8.0
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class LifeUncertainty:
    """The lives that a file leaves possible."""

    fits: tuple[Estimate, ...]
    """The first is the one in use."""
    failures: int
    held_shape: float | None = None
    held_scale: float | None = None

    @classmethod
    def between(cls, fits: tuple[Estimate, ...], failures: int) -> "LifeUncertainty":
        """Weigh some fits, given with the better first. One that the lives all but rule out is dropped."""
        likely = (fit for fit in fits if special.expit(fit.log_likelihood - fits[0].log_likelihood) >= _LEAST_WEIGHT)
        return cls(tuple(likely), failures)

    @property
    def life(self) -> Distribution:
        """The fit in use."""
        return self._life(self.fits[0], 0.0, 0.0)

    def lives(self, count: int) -> list[Distribution]:
        """So many equally likely lives, the same each time, for a study that can afford to solve them all."""
        return [self._life(fit, *point) for fit, scores in self._scores(count) for point in scores.T]

    def spread(self, measure: Callable[[Distribution], ArrayLike]) -> Floats:
        """Measure some positive figures at a few lives, and interpolate them (columns) for every draw (rows)."""
        parts = [self._interpolated(fit, scores, measure) for fit, scores in self._all_scores]
        return np.concatenate(parts)[np.random.default_rng(0).permutation(DRAWS)]

    def _interpolated(
        self, fit: Estimate, scores: Floats, measure: Callable[[Distribution], ArrayLike], tried: int = 0
    ) -> Floats:
        reach, held = _REACHES[tried], (self.held_shape, self.held_scale)
        shapes, scales = (np.zeros(3) if value else np.array([-reach, 0, reach]) for value in held)
        try:
            grid = [[measure(self._life(fit, shape, scale)) for scale in scales] for shape in shapes]
        except InputError:
            if reach == _REACHES[-1]:
                raise
            return self._interpolated(fit, scores, measure, tried + 1)
        logs = np.log(np.maximum(np.array(grid), _TINY))
        by_shape, by_scale = _parabola_weights(scores / reach).swapaxes(0, 1)
        change = (by_shape[:, None] * by_scale).reshape(9, -1).T @ (logs - logs[1, 1]).reshape(9, -1)
        return np.asarray(np.exp(logs[1, 1] + np.clip(change, -_MOST_LOG_CHANGE, _MOST_LOG_CHANGE)))

    def _life(self, fit: Estimate, first: float, second: float) -> Distribution:
        shape, scale = fit.at(0.0 if self.held_shape else first, second)
        within = self.held_shape or float(np.clip(shape, *_SHAPES[fit.family]))
        return (Weibull if fit.family == "weibull" else Lognormal)(within, float(self.held_scale or scale))

    @cached_property
    def _all_scores(self) -> list[tuple[Estimate, Floats]]:
        return self._scores(DRAWS)

    def _scores(self, count: int) -> list[tuple[Estimate, Floats]]:
        """Each fit with its draws, in standard errors of the shape (first row) and of the scale.

        Few failures make lives look more alike than they are. So the shape's score is that of a normal sample's
        deviation, sqrt(r / 2) log(r / chi-square) with r - 1 degrees of freedom, which is normal for a large r.
        """
        weights = special.softmax([fit.log_likelihood for fit in self.fits])
        counts = np.diff(np.round(count * np.cumsum(weights)).astype(int), prepend=0)
        drawn, failures = [], max(self.failures, 2)
        for fit, number in zip(self.fits, counts, strict=True):
            if number:
                first, second = lattice(number)
                wider = np.sqrt(failures / 2) * np.log(failures / special.chdtri(failures - 1, special.ndtr(first)))
                drawn.append((fit, np.array([-wider if fit.family == "weibull" else wider, second])))
        return drawn


def _parabola_weights(points: Floats) -> Floats:
    """Weigh the values at -1, 0 and 1 to interpolate at the points. Beyond those, the last chord goes on straight."""
    bend = np.where(np.abs(points) < 1, points**2, np.abs(points))
    return np.array([(bend - points) / 2, 1 - bend, (bend + points) / 2])


def life_uncertainty(inputs: LifeInputsT, lives: Lives | None) -> LifeUncertainty | None:
    """What a file of `lives` leaves open, for `inputs` as `study_life` returns them. None if nothing is fitted."""
    if lives is None:
        return None
    free = ("life", "life_shape", "life_scale") if inputs.life_model == "observed" else inputs.from_lives
    shape, scale = (None if name in free else getattr(inputs, name) for name in ("life_shape", "life_scale"))
    family = None if inputs.life_model == "observed" or takes_better_fit(inputs) else inputs.life_model
    return None if shape and scale else _uncertainty(lives, family, shape, scale)


@stage(keep=8)
def _uncertainty(lives: Lives, family: str | None, shape: float | None, scale: float | None) -> LifeUncertainty | None:
    fits = fits_by_merit(lives)
    if family is None:
        return LifeUncertainty.between(fits, lives.failures) if fits else None
    fit = fitted_weibull(lives, shape) if family == "weibull" else next((f for f in fits if f.family == family), None)
    return LifeUncertainty((fit,), lives.failures, shape, scale) if fit else None


def life_evidence(
    inputs: LifeInputsT,
    lives: Lives | None,
    costs: Costs,
    costs_at: Callable[[LifeInputsT], Costs],
    objective: Objective,
) -> Evidence:
    """Draw the policies' costs over the uncertainty of a life that may have been fitted to a file.

    Args:
        inputs: As `study_life` returns them.
        lives: The file, if one is loaded.
        costs: The costs at these inputs, of the objective's candidate and its alternatives.
        costs_at: Prices the same policies, with their settings held, for inputs whose life is typed.
        objective: Names the policies.

    Returns:
        The evidence, with notes on the choice of distribution. It has no draws if nothing is fitted.
    """
    if lives is None or not (uncertainty := life_uncertainty(inputs, lives)):
        return Evidence(is_inconclusive=bool(lives) and inputs.life_model == "observed")
    candidate, alternative = objective.ranked(costs)
    known = {} if inputs.life_model == "observed" else {uncertainty.life: costs}

    def measure(life: Distribution) -> list[float]:
        assert isinstance(life, Weibull | Lognormal)
        if life not in known:
            family = {"life": type(life).__name__.lower()} if "life" in inputs.declared() else {}
            typed = inputs.replace(**family, life_shape=life.shape, life_scale=life.scale, from_lives=())
            known[life] = costs_at(typed)
        return [known[life][policy] for policy in costs]

    try:
        # Lives used as observed borrow the spread of their fit.
        drawn = uncertainty.spread(measure) * np.array([*costs.values()]) / np.maximum(measure(uncertainty.life), _TINY)
    except InputError as error:
        note = Caution(f"The lives in {lives.name} leave possible a life that cannot be solved. {error}")
        return Evidence(is_inconclusive=True, notes=(note,))
    notes: list[str] = []
    has_rival = (
        "life" in inputs.declared()
        and inputs.life_model != "observed"
        and not (uncertainty.held_shape or uncertainty.held_scale)
    )
    for rival in (fit for fit in fits_by_merit(lives) if has_rival and fit.family != uncertainty.fits[0].family):
        with suppress(InputError):
            other = dict(zip(costs, measure(LifeUncertainty((rival,), uncertainty.failures).life), strict=True))
            shares = (1 - among[candidate] / max(among[alternative], _TINY) for among in (costs, other))
            notes += _choice_notes(uncertainty.fits[0], rival, objective.label.lower(), *shares)
    return Evidence(dict(zip(costs, drawn.T, strict=True)), uncertainty.failures, "failure", notes=tuple(notes))


def _choice_notes(used: Estimate, rival: Estimate, measure: str, saved: float, otherwise: float) -> list[str]:
    """Say so if the rival fit turns the answer, or changes the share that prediction saves by half."""
    turns = (saved > 0) != (otherwise > 0)
    if not turns and abs(saved - otherwise) <= max(0.5 * max(abs(saved), abs(otherwise)), 0.02):
        return []
    gap = 2 * (rival.log_likelihood - used.log_likelihood)
    is_likely = special.expit(gap / 2) >= _LEAST_WEIGHT
    merit = "fits better" if gap > 0 else "fits nearly as well" if is_likely else "fits clearly worse"
    names = {"weibull": "Weibull", "lognormal": "lognormal"}

    def effect(share: float) -> str:
        return f"{'saves' if share > 0 else 'loses'} {percent(abs(share))}"

    note = (
        f"The {'answer' if turns else 'margin'} depends on the life's distribution: in {measure}, prediction "
        f"{effect(saved)} with the {names[used.family]}, and {effect(otherwise)} with the {names[rival.family]}, "
        f"which {merit}."
    )
    return [Caution(note) if is_likely else note, f"The two life models differ by {readable(abs(gap), 2)} in AIC."]
