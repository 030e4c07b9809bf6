"""Several offers side by side: this one as claimed, in its trial and in any what-if, and the others."""

import contextlib
from typing import Any

import pandas as pd

from ...core.errors import InputError
from ...data.records.columns.roles import Dataset
from ...decide.investment import Investment
from ...models.strategies import Asset
from ...monitoring.inputs import FROM_LOG
from .inputs import CLAIMS, PRICES, AlertsInputs
from .problem import Problem

THIS_OFFER, WHAT_IF = "This offer", "This offer, with your changes"
IN_THE_TRIAL, AS_CLAIMED = "This offer, in the trial", "This offer, as claimed"


def offer_table(problem: Problem, data: Dataset | None) -> pd.DataFrame:
    """A row for each offer, with its claims and prices, and its saving, value and payback at its own best setting.

    The first row is the one behind the verdict, and the last are those of the input `offers`.
    """
    inputs, is_tried = problem.inputs, bool(problem.given.trial)
    is_what_if = is_tried and inputs.overrides_log
    rows = [_row(WHAT_IF if is_what_if else IN_THE_TRIAL if is_tried else THIS_OFFER, inputs, problem.saving)]
    if is_what_if:
        with contextlib.suppress(InputError):  # the log may be unable to supply what was set by hand
            tried = Problem.of(inputs.replace(from_log=FROM_LOG), data)
            rows.append(_row(IN_THE_TRIAL, tried.inputs, tried.saving))
    claimed = {name: getattr(inputs, f"claimed_{name}") for name in FROM_LOG if is_tried} | {"quoted_precision": "none"}
    others: list[tuple[str, dict[str, Any]]] = [(AS_CLAIMED, {})] if is_tried else []
    for number, offer in enumerate(inputs.offers, 2):
        others.append((offer.name.strip() or f"Offer {number}", offer.model_dump(exclude={"name"}, exclude_none=True)))
    for name, values in others:
        offered = inputs.model_copy(update=claimed | values)
        asset = Asset.of(offered, problem.asset.observed_life)
        offered = offered.model_copy(update={"false_alerts_per_year": float(asset.false_alerts_per_year[0])})
        rows.append(_row(name, offered, problem.saving_of(asset)))
    return pd.DataFrame(rows).astype({"payback": float})


def _row(name: str, inputs: AlertsInputs, saving: float) -> dict[str, Any]:
    investment = Investment.of(inputs)
    return {
        "offer": name,
        **{key: getattr(inputs, key) for key in (*CLAIMS, *PRICES)},
        "yearly_saving": investment.yearly(saving),
        "net_present_value": investment.net_present_value(saving),
        "payback": investment.payback(saving),
    }
