import re

import numpy as np
import pytest

from engine import InputError
from engine.core.study import Caution
from engine.present.studies.imperfect import charts, words
from engine.studies.imperfect import STUDY, problem, solver, views
from engine.studies.imperfect.inputs import PRICE_NAMES

FEW = STUDY.inputs(paths=400)
SLIDER_ENDS = [
    {item.name: end} for item in FEW.declared().values() if item.about.slider for end in item.about.slider[:2]
]
EXTREMES = [
    {"drift_sd": 0, "predictor": "learning"},
    {"diffusion": 0, "predictor": "learning"},
    {"drift_sd": 0, "diffusion": 0, "predictor": "learning"},
    {"drift_mean": 0, "drift_sd": 0, "diffusion": 0},
    {"drift_mean": 0, "drift_sd": 0},
    {"drift_sd": 1e-8, "predictor": "learning"},
    {"recovery_shape": 0.01, "recovery_scale": 1e9, "clip_recovery": False},
    {"repair_decay": 1e-12, "service_limit": 30},
    dict.fromkeys(PRICE_NAMES, 0),
]


def cautions(result):
    return " ".join(note for note in result.notes if isinstance(note, Caution))


def assert_sound(result):
    assert result.tables["map"]["failure_share"].between(0, 1).all()
    assert result.tables["map"]["cost_rate"].min() >= result.number("best.cost_rate") >= 0
    text = f"{words.verdict(result)} {words.headlines(result)} {words.overview(result).to_csv()} {result.notes}"
    assert not re.search(r"\b(nan|None|inf)\b", text)


@pytest.mark.slow
@pytest.mark.parametrize("changes", SLIDER_ENDS, ids=str)
def test_every_slider_end_gives_a_result(changes):
    assert_sound(STUDY.solve(FEW.replace(**changes)))


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, *EXTREMES], ids=str)
def test_every_view_of_an_extreme_case(changes):
    inputs = FEW.replace(**changes)
    result = STUDY.solve(inputs)
    assert_sound(result)
    life, prices = views.remaining_life(inputs, None, 1, 100), views.price_curve(inputs, None, "repair_cost")
    along, wrong = views.predictions_along_a_life(inputs), views.wrong_process(inputs)
    drawn = [
        charts.main_chart(result),
        charts.remaining_life(result, life),
        charts.cost_by_price(result, prices),
        charts.policy_by_price(result, prices),
        charts.wrong_process(result, wrong),
        charts.sample_paths(result, views.sample_paths(inputs)),
        *([] if along.empty else [charts.predictions(result, along)]),
    ]
    for chart in drawn:
        assert len(chart.table) and np.isfinite(chart.table.select_dtypes("number")).all(axis=None), chart.title
        assert chart.figure().data, chart.title
    assert "nan" not in words.remaining_life(result, life) + words.wrong_process_finding(result, wrong)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"start_level": 130}, "already at or past"),
        ({"direction": "falling"}, "failure level below 0"),
        ({"service_limit": 1e9}, "service_limit.*at most 50,000"),
        ({"drift_mean": 1e12}, "wears out in about"),
        ({"repairs": "constant", "repair_rate": 1e4}, "repairs come every"),
        ({"paths": 1_000_000, "service_limit": 20_000}, "paths.*too many"),
        ({"highest_threshold": 365}, "prediction_cap"),
        ({"longest_interval": 2000}, "service_limit"),
        ({"longest_interval": 1e-12}, "longest_interval"),
        ({"drift_mean": -1e-20}, "at least 0"),
        ({"from_file": ["seed"]}, "from_file"),
    ],
)
def test_impossible_cases_are_refused_by_name(changes, cause):
    with pytest.raises(InputError, match=cause):
        STUDY.solve(FEW.replace(**changes))


def test_a_unit_past_the_failure_level_has_no_remaining_life():
    with pytest.raises(InputError, match="already reached"):
        views.remaining_life(FEW, None, 100, 131)


@pytest.mark.parametrize("predictor", ["population", "learning"])
@pytest.mark.parametrize(("factor", "unit"), [(50, "laps"), (0.001, "seasons"), (24, "h"), (1 / 365, "years")])
def test_other_units_of_time_and_wear_change_nothing(factor, unit, predictor):
    inputs = FEW.replace(predictor=predictor)
    converted = inputs.in_other_time_unit(dict(inputs), factor) | {"time_unit": unit}
    microns = {
        name: 1000 * converted[name]
        for name in ("failure_level", "drift_mean", "drift_sd", "diffusion", "recovery_scale")
    }
    before, after = STUDY.solve(inputs), STUDY.solve(STUDY.inputs(**converted | microns))
    for policy in ("predictive", "best", "level_limit", "scheduled", "corrective"):
        key = f"{policy}.cost_rate"
        assert after.number(key) * factor == pytest.approx(before.number(key), rel=1e-6)
    assert after.number("best.interval") == pytest.approx(factor * before.number("best.interval"))


def test_prices_and_the_chosen_policy_simulate_nothing(monkeypatch):
    inputs = STUDY.inputs(paths=2500, seed=77)
    assert solver.preview(inputs, None)
    before = STUDY.solve(inputs)
    monkeypatch.setattr(problem, "try_policies", pytest.fail)
    changed = inputs.replace(interval=61.5, threshold=333, **{name: 2 * getattr(inputs, name) for name in PRICE_NAMES})
    assert not solver.preview(changed, None)
    assert STUDY.solve(changed).number("best.cost_rate") == pytest.approx(2 * before.number("best.cost_rate"))


def test_dearer_inspections_are_made_rarer():
    curve = views.price_curve(FEW, None, "inspection_cost")
    assert curve["best"].is_monotonic_increasing and (curve["best"] <= curve["predictive"]).all()
    assert curve["interval"].iloc[0] < curve["interval"].iloc[-1]


def test_the_extent_of_the_map_does_not_decide_the_best_policies():
    for narrow, wide in (
        ({"inspection_cost": 80}, {"inspection_cost": 80, "longest_interval": 160}),
        ({"highest_threshold": 60}, {}),
    ):
        cut, whole = (STUDY.solve(STUDY.inputs(**changes, paths=2000)) for changes in (narrow, wide))
        for key in ("best.cost_rate", "level_limit.cost_rate"):
            assert cut.summary[key] == pytest.approx(whole.summary[key], rel=0.02)
        assert cut.summary["best.cost_rate"] < cut.tables["map"]["cost_rate"].min()
        assert "beyond this edge" in str(charts.main_chart(cut).figure().layout.annotations)
        assert not cautions(cut)


@pytest.mark.slow
def test_the_presets_tell_their_stories():
    tones = [words.verdict(STUDY.solve(STUDY.inputs(**preset.changes))).tone for preset in STUDY.presets]
    assert tones == ["bad", "good", "bad"]


@pytest.mark.parametrize("changes", [{}, {"diffusion": 0}, {"predictor": "learning"}, {"time_exponent": 1.3}])
def test_a_previews_coarse_predictor_moves_costs_far_less_than_its_sampling_error(changes, monkeypatch):
    inputs = STUDY.inputs(**changes, paths=4000)
    fine = STUDY.solve(inputs).summary
    monkeypatch.setattr("engine.studies.imperfect.problem.PREVIEW_PATHS", inputs.paths)
    coarse = STUDY.solve(inputs).summary
    assert coarse != fine
    for key in ("best.cost_rate", "predictive.cost_rate"):
        assert coarse[key] == pytest.approx(fine[key], rel=0.004)
