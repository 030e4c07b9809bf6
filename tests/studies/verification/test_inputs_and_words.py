import pickle
import re

import numpy as np
import pytest

from engine import Scenario, read_scenario
from engine.present.studies.verification import charts, words
from engine.studies.verification import STUDY, views
from ui.controls.table_editor import edited_rows

MODES = '[{name = "<b>seal</b>", mtbf = 5000, lower = 0.8, upper = 0.99}, {mtbf = 2000, lower = 0.9, upper = 1}]'
BASELINE = "[{replacements = 100, confidence = 0}, {replacements = 400, confidence = 0.9}]"


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"misses": 201}, "more than the 200 of Replacements"),
        ({"lower": 0.99}, "No share can meet the requirement"),
        ({"mtbf": 0}, "above 0"),
        ({"unpredicted_mtbf": -1}, "above 0"),
        ({"modes": "[{mtbf = 0, lower = 0.8, upper = 0.9}]"}, "row 1: the MTBF is 0. Use a time above 0"),
        ({"modes": "[{mtbf = 1, predicted = false}, {mtbf = -5, predicted = false}]"}, "row 2: the MTBF"),
        ({"modes": "[{mtbf = 5, lower = 0.9, upper = 0.9}]"}, "row 1: the band from 90% to 90% is empty"),
        ({"modes": "[{mtbf = 5, lower = 80, upper = 99}]"}, "0.95 for 95%"),
        ({"modes": "[{mtbf = 5, lower = 0.5}]"}, "upper is blank"),
        ({"modes": "[{lower = 0.5, upper = 1}]"}, "mtbf is blank"),
        ({"modes": "[{mtbf = nan, lower = 0.5, upper = 1}]"}, "mtbf cannot be nan"),
        ({"modes": "[{mtbf = true, lower = 0.5, upper = 1}]"}, "mtbf cannot be True"),
        ({"modes": "[{mtbf = 5, low = 0.5}]"}, "no column 'low'"),
        ({"modes": "[5000, 2000]"}, "Write it like [{mtbf"),
        ({"modes": MODES.replace("{mtbf", '{name = "<B>Seal</b> ", mtbf')}, "also named"),
        ({"baseline": "[{replacements = 5, confidence = 30}]"}, "0.3 for 30%"),
        ({"baseline": "[{replacements = -5, confidence = 0}]"}, "replacements is -5"),
        ({"baseline": BASELINE.replace("400", "100")}, "row 2: an earlier row"),
    ],
)
def test_bad_inputs_name_the_cause(phmlens, settings, cause):
    assert cause in phmlens.refusal("run", "verification", **settings)


def test_tables_survive_the_command_line_a_scenario_and_pickling(phmlens, tmp_path):
    path = tmp_path / "case.toml"
    first = phmlens.json("run", "verification", "--save-scenario", path, modes=MODES, baseline=BASELINE)
    assert first["inputs"]["modes"][0]["name"] == "<b>seal</b>"
    assert first["summary"]["plan.failed"] > 0
    assert phmlens.json("run", "verification", "--scenario", path) == first
    inputs = read_scenario(path.read_bytes(), STUDY).inputs
    assert hash(pickle.loads(pickle.dumps(inputs))) == hash(inputs)
    assert read_scenario(Scenario("verification", inputs.replace(seed=1)).to_toml(), STUDY).inputs == inputs


def test_a_change_of_time_unit_changes_nothing():
    inputs = STUDY.inputs(**STUDY.presets[-1].changes, unpredicted_mtbf=50_000)
    converted = STUDY.inputs(**STUDY.inputs.in_other_time_unit(dict(inputs), 1 / 24))
    assert converted.modes[0].mtbf == pytest.approx(5000 / 24)
    assert STUDY.solve(converted).summary == pytest.approx(STUDY.solve(inputs).summary)


def test_calendar_time():
    windows = STUDY.solve(STUDY.inputs(fleet_size=40, usage=300, mtbf=500)).tables["windows"].set_index("misses")
    assert windows["min_years"][4] == pytest.approx(168 * 500 / (40 * 300))


def test_the_requirement_keeps_every_digit():
    inputs = STUDY.inputs(lower=0.9698, upper=1, component="the actuator", warning_time=12.25, time_unit="days")
    sentence = words.requirement_sentence(inputs)
    assert all(part in sentence for part in ("12.25 days", "at least 96.98%", "of the actuator", "90% confidence"))


@pytest.mark.parametrize(
    ("values", "opening", "detail"),
    [
        (STUDY.presets[0].changes, "Yes", "92.2%"),
        (STUDY.presets[1].changes, "Yes", "15 misses in 600"),
        (STUDY.presets[2].changes, "No, do not accept", "misses too many failures to avoid the required 95%"),
        (STUDY.presets[3].changes, "No, check whether good parts come out early", "upper limit of 99%"),
        ({**STUDY.presets[4].changes, "misses": 3}, "Only as a whole", "meets its own requirement"),
        ({"replacements": 187, "misses": 5}, "Not yet", "more at this rate"),
        (
            {"replacements": 0, "misses": 0, "fleet_size": 600},
            "Not yet, so run a trial",
            "accept the algorithm with at most",
        ),
        ({"replacements": 0, "misses": 0, "fleet_size": 20}, "Not yet, so ask the supplier", "years"),
        ({"replacements": 0, "misses": 0, "true_fraction": 0.9}, "Not yet, so rethink", "assume to avoid 90%"),
        ({"misses": 0}, "Not as written, so drop the upper limit", "limit of 99%, and passes without it"),
        ({"replacements": 20, "misses": 0}, "Not yet", "24 more without a miss would pass"),  # 0.95^45 < 0.1
        ({"replacements": 80, "misses": 1, "lower": 0.9}, "Not as written, so drop the upper", "limit of 99%"),
        ({"replacements": 80, "misses": 1, "lower": 0.96}, "Not yet", "close to the upper limit; if you drop"),
        ({"replacements": 100, "misses": 4, "fleet_size": 20}, "Not yet, so ask the", "outlasts the investment"),
        ({"replacements": 0, "misses": 0, "lower": 0.05, "upper": 1}, "Not yet, so run a trial", "with no miss"),
        ({"replacements": 0, "misses": 0, "prior_avoided": 80, "upper": 1}, "Yes", "0 misses in 0"),
        ({"misses": 0, "upper": 1}, "Yes", "0 misses in 200"),
        ({"lower": 0.98, "upper": 0.98000001}, "Not yet", "so narrow a range"),
    ],
)
def test_verdicts(values, opening, detail):
    verdict = words.verdict(STUDY.solve(STUDY.inputs(**values)))
    assert verdict.answer.startswith(opening)
    assert detail in verdict.reason


def test_a_confidence_just_short_is_not_rounded_up_to_the_mark():
    assert words.headlines(STUDY.solve(STUDY.inputs(replacements=187, misses=5)))[0].value == "89.9996%"


def extremes():
    for item in STUDY.inputs.declared().values():
        for end in item.about.slider[:2] if item.about.slider else ():
            yield {item.name: end} | ({"misses": 0} if item.name == "replacements" else {})
    yield {"lower": 0, "upper": 1, "true_fraction": 0, "deadline": 1}
    yield {"replacements": 10_000_000, "misses": 10_000_000, "prior_avoided": 0.01, "prior_missed": 0.01}
    yield {"replacements": 10_000_000, "misses": 0, "upper": 1, "required_confidence": 0.999999}
    yield {"replacements": 1_000_000, "misses": 30_000, "lower": 0.9698, "upper": 0.9702}
    yield {"lower": 1e-15, "upper": 2e-15, "required_confidence": 0.01, "prior_avoided": 1e6}
    yield {"modes": [{"mtbf": mtbf, "lower": 0.9, "upper": 1} for mtbf in (1e-15, 1e15)], "unpredicted_mtbf": 1e-15}


@pytest.mark.slow
@pytest.mark.parametrize("values", list(extremes()), ids=str)
def test_every_view_stands_at_the_ends_of_every_control(values):
    inputs = STUDY.inputs(**{"modes": STUDY.presets[-1].changes["modes"], **values})
    inputs = inputs.replace(baseline=views.suggested_floor(inputs))
    result, curve, campaign = STUDY.solve(inputs), views.risk_curve(inputs, None), views.growth(inputs, None)
    summary = result.summary
    assert summary["below"] + summary["confidence"] + summary["above"] == pytest.approx(1)
    assert 0 <= summary["joint_confidence"] <= result.tables["modes"]["confidence"].min() + 1e-8
    assert np.allclose(curve[["verified", "failed", "ran_out"]].sum(axis=1), 1)
    for drawn in (
        charts.main_chart(result),
        charts.posterior(result),
        charts.miss_chances(result),
        charts.pair_map(result, views.pair_map(inputs, None, 0, 1), 0, 1),
        charts.growth(result, campaign),
        charts.pass_chances(result, curve),
    ):
        assert len(drawn.table) and drawn.table.notna().all(axis=None), drawn.title
    tables = words.overview(result), words.window_table(result), words.false_passes(result, curve)
    text = f"{words.verdict(result)} {[table.to_numpy().tolist() for table in tables]}"
    assert not re.search(r"\b(nan|inf|NA)\b", text + words.growth_sentence(result, campaign))


def test_charts_are_valid_plotly_and_show_the_solver_s_numbers():
    inputs = STUDY.inputs(**STUDY.presets[-1].changes, campaigns=200)
    inputs = inputs.replace(baseline=views.suggested_floor(inputs))
    result, curve = STUDY.solve(inputs), views.risk_curve(inputs, None)
    grid, posterior, chances = charts.main_chart(result), charts.posterior(result), charts.miss_chances(result)
    simulated = views.simulated_risks(inputs, None)
    others = (
        charts.pair_map(result, views.pair_map(inputs, None, 0, 1), 0, 1),
        charts.growth(result, views.growth(inputs, None)),
        charts.pass_chances(result, curve, simulated),
        charts.expected_sample(result, curve, simulated),
    )
    assert all(drawn.figure().data for drawn in (grid, posterior, chances, *others))
    assert grid.table.set_index(["replacements", "misses"])["confidence"][100, 5] == result.number("confidence")
    position = next(trace for trace in grid.traces if trace.get("name") == "Your records")
    assert (*position["x"], *position["y"]) == (100, 5)
    inside = posterior.table.query("in_band")
    assert np.trapezoid(inside["density"], inside["share_avoided"]) == pytest.approx(result.number("confidence"), 1e-3)
    assert chances.table["chance"] @ chances.table["misses"] == pytest.approx(100 * 0.03, 1e-3)


def test_a_table_s_edits_apply_to_the_rows_that_it_began_with():
    start = ({"mtbf": 1, "lower": 0.1}, {"mtbf": 2, "lower": 0.2}, {"mtbf": 3, "lower": 0.3})
    edits = {"edited_rows": {2: {"mtbf": 9, "lower": None}}, "deleted_rows": [0], "added_rows": [{"mtbf": 4}]}
    assert edited_rows(start, edits) == (start[1], {"mtbf": 9}, {"mtbf": 4})
