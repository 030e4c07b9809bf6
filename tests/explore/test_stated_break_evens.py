"""A break-even, typed back in as it is worded, is on the side that pays, and a little beyond it is not."""

import re

import numpy as np
import pytest

from engine import get_study
from engine.present.studies.alerts import findings
from engine.present.studies.alerts import words as alerts_words
from engine.present.studies.lifecycle import words as lifecycle_words
from engine.present.studies.missions import words as missions_words

NUMBER = r"\$?€?(\d[\d,]*(?:\.\d+)?)(%?)"


def number(pattern, text):
    digits, is_share = re.search(pattern.replace("#", NUMBER), str(text)).groups()
    return float(digits.replace(",", "")) / (100 if is_share else 1)


def alerts(random):
    given = {"unit_fee": round(random.uniform(500, 9000)), "mean_warning": round(random.uniform(10, 40))}
    result = get_study("alerts").solve(get_study("alerts").inputs(**given))
    table = findings.contract(result).table
    cells = dict(zip(("detection", "mean_warning", "false_alerts_per_year"), table.iloc[:, 3], strict=True))
    cells["response_time"] = re.sub(".*(within|at least|No other)", "", alerts_words.late_sentence(result))
    return given, {name: number("#", cell) for name, cell in cells.items() if re.search(r"\d", cell)}


def lifecycle(random):
    given = {"life": "weibull", "predictor": "noisy", "corrective_cost": round(random.uniform(400, 1500))}
    result = get_study("lifecycle").solve(get_study("lifecycle").inputs(**given))
    return given, {
        "inspection_cost": number(r"an inspection costs (?:over|under) #", lifecycle_words.turning_prices(result))
    }


def missions(random):
    given = {"life_shape": round(random.uniform(3, 5), 2), "error_sd": 5}
    result = get_study("missions").solve(get_study("missions").inputs(**given))
    return given, {"error_sd": number("up to #", missions_words.verdict(result))}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("stated", [alerts, lifecycle, missions])
def test_a_stated_break_even_holds_when_it_is_typed_back_in(phmlens, stated, seed):
    study, (given, limits) = get_study(stated.__name__), stated(np.random.default_rng(seed))

    def pays(**changes):
        result = study.solve(study.inputs(**given | changes))
        return (result.summary.get("net_present_value") or study.objective.advantage(result)) > 0

    assert limits
    for name, level in limits.items():
        assert pays(**{name: level}), name
        assert not all(pays(**{name: level * factor}) for factor in (0.98, min(1.02, 1 / level if level < 1 else 2)))
        assert phmlens.json("run", study.name, **given | {name: level})["summary"]["verdict"] != -1, name
