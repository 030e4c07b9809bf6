"""A study's life distribution, from its inputs and perhaps a file of lives."""

from typing import TypeVar

from ...core.errors import InputError
from ...core.formatting import readable
from ...core.study import Caution
from ...data.records.lives.dataset import Lives
from ...models.distributions import Distribution
from ...models.inputs import LifeInputs
from .estimate import Estimate
from .fit import LifeFitInputs, fit_distributions, fitted_lognormal, fitted_weibull, why_no_weibull
from .for_studies import observed_life

LifeInputsT = TypeVar("LifeInputsT", bound=LifeInputs)
_NUMBERS = ("life_shape", "life_scale")
_WIDEST_LOGNORMAL = 3.0


def study_life(inputs: LifeInputsT, lives: Lives | None) -> tuple[LifeInputsT, Distribution, tuple[str, ...]]:
    """Settle the life that a study works with.

    Args:
        inputs: The study's inputs. A life model of the study's own, such as the crack, counts as Weibull here.
        lives: A file of lives, if one is loaded.

    Returns:
        The inputs with what the file supplies filled in, the distribution, and notes on where it comes from.

    Raises:
        InputError: If the file cannot give a life, or observed lives are chosen without one.
    """
    if inputs.life_model != "observed":
        inputs = with_fitted_life(inputs, lives)
        return inputs, inputs.life_formula(), _fit_notes(inputs, lives) if lives else ()
    if lives is None:
        raise InputError(
            f"{inputs.title('life')} is set to the lives in a data file, but none is loaded. "
            "Load one, or choose weibull or lognormal."
        )
    fits = " or ".join(inputs.choice("life", model) for model in ("weibull", "lognormal"))
    life = observed_life(lives, f"Set {inputs.title('life')} to {fits}, to use a fit.")
    note = "The lives are used as observed, so the best schedule is chosen with hindsight on them."
    return inputs, life, (*lives.notes, note)


def with_fitted_life(inputs: LifeInputsT, lives: Lives | None) -> LifeInputsT:
    """Fit the inputs that `from_lives` lists to a file of lives, by maximum likelihood."""
    if lives is None:
        return inputs
    family = "lognormal" if inputs.life_model == "lognormal" else "weibull"
    if takes_better_fit(inputs) and (fits := fits_by_merit(lives)):
        family = fits[0].family
    values = {name: getattr(inputs, name) for name in _NUMBERS}
    if names := values.keys() & inputs.from_lives:
        fitted = dict(zip(_NUMBERS, _shape_and_scale(inputs, lives, family), strict=True))
        values |= {name: fitted[name] for name in names}
    chosen = {} if inputs.life_model == family else {"life": family}
    try:
        return inputs.replace(**values, **chosen, from_lives=inputs.from_lives)
    except InputError:
        if not names:
            raise
    # The message blames the file, since nobody typed these values.
    shape, scale = values.values()
    no_wear_out = family == "weibull" and shape <= 1
    finding = "That is no wear-out, so scheduled replacement cannot pay, and it is" if no_wear_out else "It is"
    raise InputError(
        f"The {family.capitalize()} fit to {lives.name} has shape {readable(shape, 6)} and scale {readable(scale)}. "
        f"{finding} beyond this study's range. Set {inputs.title('life_shape')} to a value nearer 1, or set "
        f"{inputs.title('life_scale')} too."
    )


def takes_better_fit(inputs: LifeInputs) -> bool:
    """Whether the `inputs` leave it to a file of lives to decide between the Weibull and the lognormal."""
    return "life" in inputs.declared() and set(inputs.from_lives) == {"life", *_NUMBERS}


def fits_by_merit(lives: Lives) -> tuple[Estimate, ...]:
    """The Weibull and the lognormal fit to `lives`, as far as a study can use them, with the better first.

    Both have two parameters, so the likelier has the lower AIC.
    """
    weibull, lognormal = fitted_weibull(lives, None), fitted_lognormal(lives)
    fits = (weibull, lognormal if lognormal and lognormal.shape <= _WIDEST_LOGNORMAL else None)
    return tuple(sorted(filter(None, fits), key=lambda fit: -fit.log_likelihood))


def _shape_and_scale(inputs: LifeInputs, lives: Lives, family: str) -> tuple[float, float]:
    fits_shape = "life_shape" in inputs.from_lives
    held = None if fits_shape else inputs.life_shape
    if fit := fitted_lognormal(lives) if family == "lognormal" else fitted_weibull(lives, held):
        return fit.shape, fit.scale
    titles = [inputs.title(name) for name in _NUMBERS]
    remedy = f"Set both {' and '.join(titles)} yourself, or remove the file."
    if family == "weibull" and fits_shape and lives.failed.any():
        remedy = f"Set {titles[0]} to a value known from similar parts, such as 2, and the scale will be fitted."
    raise InputError(f"{lives.name} has no finite {family.capitalize()} fit: {why_no_weibull(lives)}. {remedy}")


def _fit_notes(inputs: LifeInputs, lives: Lives) -> tuple[str, ...]:
    if set(_NUMBERS).isdisjoint(inputs.from_lives):
        return (Caution(f"{lives.name} is not used, since you have set both the shape and the typical life."),)
    values = {
        "life_shape": f"shape {readable(inputs.life_shape)}",
        "life_scale": f"scale {inputs.as_time(inputs.life_scale)}",
    }
    fitted = " and ".join(value for name, value in values.items() if name in inputs.from_lives)
    given = "".join(f" Its {values[name]} is as you set it." for name in values if name not in inputs.from_lives)
    is_weibull = inputs.life_model == "weibull"
    if takes_better_fit(inputs) and len(fits := fits_by_merit(lives)) > 1:
        gap = readable(2 * (fits[0].log_likelihood - fits[1].log_likelihood), 2)
        given = f" It fits better than the {'lognormal' if is_weibull else 'Weibull'}, by {gap} in AIC."
    shape = inputs.life_shape if is_weibull and "life_shape" not in inputs.from_lives else "fit"
    notes = fit_distributions(lives, LifeFitInputs(shape=shape, time_unit=inputs.time_unit)).notes
    # The fit's plain remarks are about the Weibull.
    kept = (note for note in notes if is_weibull or isinstance(note, Caution) or note in lives.notes)
    return (f"The {inputs.life_model.capitalize()} life takes {fitted} from a fit to {lives.name}.{given}", *kept)
