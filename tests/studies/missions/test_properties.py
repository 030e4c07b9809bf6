import re

import numpy as np
import pytest

from engine import InputError
from engine.core.study import Caution
from engine.present.studies.presenter import presenter
from engine.studies.missions import STUDY
from engine.studies.missions.problem import prepare
from engine.studies.missions.searches import winning_errors

WORDS = presenter("missions")


def solve(**values):
    return STUDY.solve(STUDY.inputs(**values))


def random_inputs(count):
    rng = np.random.default_rng(count)
    for _ in range(count):
        yield STUDY.inputs(
            life_shape=10 ** rng.uniform(-0.2, 0.8),
            mission_length=10 ** rng.uniform(0.5, 2),
            maintenance_time=10 ** rng.uniform(-1, 1.7),
            error_sd=10 ** rng.uniform(-1, 2.5),
            error_bias=rng.choice([0, rng.normal(0, 15)]),
            error=rng.choice(["fresh", "persistent"]).item(),
        )


@pytest.mark.slow
def test_break_evens_and_best_margins_against_fine_grids():
    for inputs in random_inputs(30):
        result, case = STUDY.solve(inputs), prepare(inputs)
        errors = np.append(0, np.geomspace(0.01, 1e5, 300))
        times = case.time_per_mission(case.predictive(errors, 0))
        for rival in ("scheduled", "corrective"):
            level, found = result.number(f"{rival}.time_per_mission"), result.summary[f"break_even.{rival}"]
            losing = np.flatnonzero(times > level * (1 + 1e-12))
            if not len(losing):
                assert found is None
            elif not np.any(times[: losing[0]] < level * (1 - 1e-12)):
                assert found == 0
            else:
                assert errors[losing[0] - 1] <= found <= errors[losing[0]]
                assert case.time_per_mission(case.predictive(found, 0)) == pytest.approx(level, rel=1e-8)
        margins = np.maximum(np.sinh(np.linspace(-8, 8, 200)), -inputs.mission_length)
        lowest = case.overhead(case.predictive(inputs.error_sd, margins)).min()
        assert result.number("best_margin.time_per_mission") - inputs.mission_length <= lowest * (1 + 2e-5)


def test_a_loss_too_narrow_for_the_scan_is_found():
    """Time first rises with the error, then dips. A schedule that is just under that hump wins only on top of it."""
    case = prepare(STUDY.inputs(life_shape=1.25, mission_length=10, maintenance_time=0.5))
    errors = np.linspace(5, 25, 400)
    hump = case.overhead(case.predictive(errors, 0))
    first, second = winning_errors(case, {"rival": hump.max() * (1 - 1e-5)})["rival"]
    assert first[1] < errors[hump.argmax()] < second[0] < first[1] + 1


def test_the_unit_of_time_changes_nothing():
    for inputs, factor in zip(random_inputs(6), [1e-9, 1e9, 3600] * 2, strict=True):
        scaled = STUDY.solve(STUDY.inputs(**inputs.in_other_time_unit(dict(inputs), factor))).summary
        for key, value in STUDY.solve(inputs).summary.items():
            is_time = key.endswith(("time_per_mission", "best_margin")) or key.startswith("break_even")
            expected = value and pytest.approx(value * (factor if is_time else 1), rel=1e-4, abs=0)
            assert scaled[key] == expected, key


def test_limits_of_the_predictive_rule():
    def predictive(**values):
        return solve(**values).number("predictive.time_per_mission")

    usual = solve(schedule_missions=1)
    assert predictive(error_sd=0) == pytest.approx(usual.number("perfect.time_per_mission"))
    assert predictive(error_bias=1e4) == pytest.approx(usual.number("corrective.time_per_mission"))
    assert predictive(safety_margin=1e4) == pytest.approx(usual.number("scheduled.time_per_mission"))
    assert predictive(error_bias=17, safety_margin=17) == pytest.approx(predictive())


def extremes():
    for item in STUDY.inputs.declared().values():
        if item.about.slider and item.kind != "whole":
            limits = item.about.at_least, item.about.at_most, 1e-15, 1e15, -1e15
            yield from ({item.name: value} for value in (*item.about.slider[:2], *limits) if value is not None)
    yield {"life_shape": 100, "mission_length": 104}
    yield {"life_shape": 100, "mission_length": 1e-4, "maintenance_time": 0}
    yield {"life_shape": 0.1, "mission_length": 1e15, "life_scale": 1}
    yield {"life_shape": 1, "maintenance_time": 0}
    yield {"mission_length": 300}


@pytest.mark.slow
@pytest.mark.parametrize("values", list(extremes()), ids=str)
def test_extremes_give_a_sound_result_or_a_sentence(values):
    try:
        result = solve(**values)
    except InputError as error:
        assert any(name in str(error) for name in values)
        return
    floor = result.number("perfect.time_per_mission")
    assert floor >= result.inputs.mission_length
    by_age = () if result.inputs.sudden_share else ("scheduled", "best_margin")  # age foresees what gives no sign
    for policy in ("corrective", "predictive", *by_age):
        assert result.number(f"{policy}.time_per_mission") >= floor * (1 - 1e-9)
        assert 0 <= result.number(f"{policy}.abort_share") <= 1
    assert None not in result.summary.values() or result.notes
    shown = f"{WORDS.verdict(result)} {WORDS.headlines(result)} {WORDS.overview(result).to_csv()} {result.notes}"
    assert not re.search(r"\b(nan|inf)\b", shown)
    WORDS.main_chart(result).to_json()


def test_the_verdict_answers_three_questions():
    verdict, [limits] = WORDS.verdict(solve()), WORDS.findings(solve())
    assert verdict.tone == "good"
    assert verdict.reason.endswith("would win even if they were off by a whole life.")  # the limit is 138 h of 100
    steep = solve(life_shape=5, error_sd=5)
    assert 13.8 < steep.number("break_even.scheduled") < 13.9
    assert WORDS.verdict(steep).reason.endswith("yours are off by 5 h, and up to 13.8 h would still win.")
    assert re.search(r"perfect prediction saves 8\.1%.*schedule wins .* 138 h.*failure.* 378 h", limits.sentence)
    assert "No schedule helps" in WORDS.findings(solve(life_shape=0.8))[0].sentence
    assert [WORDS.verdict(solve(**preset.changes)).tone for preset in STUDY.presets] == ["good", "good", "bad"]


def test_scatter_that_rescues_a_biased_algorithm_is_pointed_out():
    result = solve(error_bias=30)
    assert result.summary["break_even.scheduled"] == 0 < result.summary["predictive.gain"]
    assert result.summary["break_even.corrective"] > 400  # which it equals at an error of 0, and then beats
    assert any(isinstance(note, Caution) and "does beat the schedule" in note for note in result.notes)


def test_a_schedule_is_a_whole_number(phmlens):
    assert "whole number" in phmlens.refusal("run", "missions", schedule_missions=2.5)
