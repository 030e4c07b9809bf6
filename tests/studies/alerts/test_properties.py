import io
import re

import numpy as np
import openpyxl
import pytest

from engine import InputError, Scenario, get_study, read_scenario
from engine.explore import Baseline, Range, break_even, business_case
from engine.present.studies.alerts import charts, findings, words
from engine.present.studies.presenter import presenter
from engine.studies.alerts import views
from engine.studies.alerts.inputs import CLAIMS
from tests.studies.alerts.worlds import BEARINGS, EDGES, PLANT_EDGES, REFINERY, random_inputs, random_plant

STUDY = get_study("alerts")
TOO_EARLY = {"life_scale": 365, "life_shape": 4, "mean_warning": 180}
CASES = {f"random {seed}": random_inputs(seed) for seed in range(16)} | EDGES
CASES |= {f"random plant {seed}": random_plant(seed) for seed in range(8)} | PLANT_EDGES
CASES |= {
    "a warning too early to pay": TOO_EARLY,
    "a narrow window of warnings": TOO_EARLY | {"mean_warning": 40},
    "free": {"development_cost": 0, "unit_fee": 0, "check_cost": 0, "needless_share": 0},
    "free and useless": {"development_cost": 0, "unit_fee": 0, "check_cost": 0, "detection": 0, "needless_share": 0},
    "nothing costs anything": dict.fromkeys(("corrective_cost", "preventive_cost", "downtime_cost", "check_cost"), 0),
    "too dear for any claim": {"unit_fee": 50_000},
    "a wastefully long warning": {"mean_warning": 600},
    "the shortest age limit": {"age_limit": 1e-15, "life": "lognormal"},
    "a quoted precision": {"quoted_precision": 0.1},
}
every_case = pytest.mark.parametrize("case", CASES)
RIVAL = {
    "detection": 0.95,
    "mean_warning": 30.0,
    "false_alerts_per_year": 0.2,
    "development_cost": 0.0,
    "unit_fee": 1200.0,
}


def solved(**values):
    return STUDY.solve(STUDY.inputs(**values))


def value(result, **changes):
    return STUDY.solve(result.inputs.replace(**changes)).summary["net_present_value"]


@every_case
@pytest.mark.slow
def test_the_verdict_the_chart_the_advantage_and_the_business_case_agree(case):
    result = solved(**CASES[case])
    summary, baseline = result.summary, Baseline(STUDY, result)
    worth = pytest.approx(summary["net_present_value"], rel=1e-6, abs=1e-3)
    business = business_case(baseline)
    assert (baseline.advantage(result), business.net_present_value) == (worth, worth)
    if summary["net_present_value"]:
        assert summary["payback"] == (business.payback and pytest.approx(business.payback, rel=1e-3, abs=1e-4))
    assert (summary["verdict"] == 1) == baseline.pays(baseline.advantage(result))
    bars = result.tables["yearly_cost"].groupby("policy")["cost"].sum()
    assert (bars[result.decided.alternative] - bars["predictive"]) * (1 - 1.08**-10) / np.log(1.08) == worth
    assert all(0 <= summary[key] <= 1 for key in summary if key.endswith(("share", "unavailability")) and summary[key])
    assert summary["scheduled.cost_rate"] <= summary["corrective.cost_rate"]

    shown = presenter("alerts")
    texts = [str(shown.verdict(result)), *map(str, shown.headlines(result)), words.late_sentence(result), *result.notes]
    texts += [
        findings.contract(result).sentence,
        findings.contract(result).table.to_csv(),
        shown.overview(result).to_csv(),
    ]
    assert not re.search(r"\b(nan|inf)\b", " ".join(texts))
    assert texts[0].startswith("Yes" if summary["verdict"] == 1 else "No")


@pytest.mark.slow
@every_case
def test_each_break_even_is_where_the_value_is_zero_and_the_contract_just_pays(case):
    result = solved(**CASES[case])
    summary = result.summary
    small = 5e-4 * summary["predictive.present_cost"] + 1e-6
    for name in (*CLAIMS, "response_time"):
        level = summary[f"break_even.{name}"]
        if (
            level is not None and result.inputs.warning_variation * result.inputs.mean_warning
        ):  # a fixed warning makes the value jump
            assert abs(value(result, **{name: level})) < small, name
    if rounded := findings.contract_limits(result):
        exact = {name: summary[f"contract.{name}"] for name in CLAIMS}
        assert value(result, **exact) > 0
        longest = rounded.pop("longest_warning", min(result.inputs.life_scale, 100 * rounded["mean_warning"]))
        for warning in np.linspace(rounded["mean_warning"], max(longest, rounded["mean_warning"]), 4):
            assert value(result, **rounded | {"mean_warning": warning}) > 0
        if summary["verdict"] == 1:
            assert value(result, **exact | {"mean_warning": result.inputs.mean_warning}) > 0
            assert rounded["detection"] <= result.inputs.detection
    else:
        assert summary["verdict"] == -1


def test_the_pumps_contract_leaves_almost_nothing_and_the_separate_limits_together_lose():
    result = solved()
    assert 0 < value(result, **{name: result.summary[f"contract.{name}"] for name in CLAIMS}) < 15_000
    assert value(result, **{name: result.summary[f"break_even.{name}"] for name in CLAIMS}) < -1e6
    assert words.least_room(result) == "mean_warning"
    assert words.least_room(solved(false_alerts_per_year=5)) == "detection"
    [crossing] = break_even(Baseline(STUDY, result), Range("detection", 0, 1), 3).crossings
    assert crossing.paying == pytest.approx(result.summary["break_even.detection"], rel=1e-3)


@pytest.mark.parametrize("values", [*map(random_inputs, range(4)), random_plant(0), REFINERY])
def test_a_change_of_time_unit_changes_nothing(values):
    days = STUDY.inputs(**values, offers=[RIVAL])
    hours = STUDY.inputs(**STUDY.inputs.in_other_time_unit(dict(days), 24) | {"time_unit": "h"})
    first, second = STUDY.solve(days), STUDY.solve(hours)
    for key in ("net_present_value", "payback", "precision", "predictive.unavailability", "contract.detection"):
        assert second.summary[key] == (first.summary[key] and pytest.approx(first.summary[key], rel=1e-5))
    assert second.tables["offers"]["net_present_value"].tolist() == pytest.approx(
        first.tables["offers"]["net_present_value"], rel=1e-5
    )


def test_a_time_unit_outside_the_calendar_asks_for_the_use_in_a_year():
    with pytest.raises(InputError, match="how many km make a year"):
        solved(time_unit="km")
    assert solved(time_unit="km", use_per_year=365).summary == solved().summary


def test_another_offer_is_worth_what_it_would_be_on_its_own():
    result = solved(offers=[RIVAL | {"name": "<b>B</b>"}, RIVAL | {"unit_fee": 30_000.0}])
    values = result.tables["offers"]["net_present_value"]
    assert values.tolist()[:2] == pytest.approx([result.summary["net_present_value"], value(result, **RIVAL)])
    assert findings.offers(result).sentence.startswith("“<b>B</b>” is worth most")
    assert any("“<b>B</b>” is worth more" in note for note in result.notes)
    assert "<b>" not in charts.offer_values(result).figure().layout.yaxis.ticktext[1]
    assert read_scenario(Scenario("alerts", result.inputs).to_toml(), STUDY).inputs == result.inputs
    with pytest.raises(InputError, match="row 1: detection cannot be 85"):
        solved(offers=[RIVAL | {"detection": 85}])


def test_the_map_and_the_late_warnings_agree_with_the_solver():
    result = solved()
    table = views.claim_map(result.inputs)
    for detection, rate, worth in table.sample(8, random_state=1).to_numpy():
        assert worth == pytest.approx(value(result, detection=detection, false_alerts_per_year=rate), abs=300)
    assert {trace.name for trace in charts.claim_map(result, table).figure().data} >= {"Break-even", "The claim"}
    late = views.late_warnings(result.inputs)
    # Of a lognormal with mean 21 and variation 0.5, 1.83% lies below 7.
    assert (
        late.set_index("response_time")["late_share"][7]
        == result.summary["late_share"]
        == pytest.approx(0.0183, abs=1e-4)
    )
    charts.late_warnings(result, late).figure()


def test_a_warning_that_is_too_early_has_a_window_that_pays_and_a_wait_that_saves():
    result = solved(**TOO_EARLY)
    summary = result.summary
    shortest, longest = (summary[f"break_even.{end}_warning"] for end in ("shortest", "longest"))
    assert (summary["verdict"], summary["break_even.mean_warning"]) == (-1, longest)
    assert shortest < 120 < longest < 180
    levels = np.array([0.98 * shortest, 1.02 * shortest, 0.98 * longest, 1.02 * longest])
    assert [value(result, mean_warning=level) > 0 for level in levels] == [False, True, True, False]
    assert findings.contract(result).table["Break-even: this one alone"][1].startswith("Pays from")
    wait = summary["better_response_time"]
    assert value(result, response_time=wait) == pytest.approx(summary["better_response_time.net_present_value"])
    assert any(f"If you wait {wait:.0f}" in note for note in result.notes)
    assert "would pay if you wait at least" in words.late_sentence(result)
    assert solved().summary["better_response_time"] is None
    contract = findings.contract(solved(**TOO_EARLY | {"mean_warning": 40}))
    assert re.search(r"an average warning of [\d.]+ to [\d.]+ days", contract.sentence)


def test_each_offer_has_its_own_four_prices_and_may_quote_a_precision():
    quoted = {name: figure for name, figure in RIVAL.items() if name != "false_alerts_per_year"}
    quoted |= {"quoted_precision": 0.05, "installation_cost": 200.0, "running_cost": 7000.0}
    result = solved(installation_cost=600, running_cost=20_000, quoted_precision=0.5, offers=[RIVAL, quoted])
    alone = [solved(**offer) for offer in (RIVAL, quoted)]
    table = result.tables["offers"][1:]
    assert table["net_present_value"].tolist() == pytest.approx([one.summary["net_present_value"] for one in alone])
    assert table["false_alerts_per_year"].tolist() == pytest.approx([one.inputs.false_alerts_per_year for one in alone])
    assert findings.offers(result).table["Fitting, each unit"].tolist() == ["$600", "$0", "$200"]
    with pytest.raises(InputError, match="row 1: give either the false alerts a year or"):
        solved(offers=[RIVAL | {"quoted_precision": 0.5}])


def test_a_contract_asks_for_no_longer_a_warning_than_the_signs_show():
    result = solved(sign_time=15, mean_warning=10, sudden_share=0.3, unit_fee=4500)
    assert result.summary["verdict"] == -1
    assert 10 < findings.contract_limits(result)["mean_warning"] <= 15
    assert "failures with a sign caught" in findings.contract(result).sentence
    assert value(result, mean_warning=15) == value(result, mean_warning=90)
    assert findings.contract_limits(solved(sign_time=4, unit_fee=4500)) is None


def test_modes_that_only_repeat_the_case_change_nothing():
    whole = solved(sudden_share=0.25, round_cost=40, sign_time=21)
    halves = [{"share": 0.5, "corrective_cost": 45_000}, {"share": 0.25, "sign_time": 21}]
    split = solved(failure_modes=halves, round_cost=40, sign_time=21)
    for key, figure in whole.summary.items():
        assert split.summary[key] == (figure and pytest.approx(figure, rel=1e-3)), key
    assert split.summary["net_present_value"] == pytest.approx(whole.summary["net_present_value"], rel=1e-7)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        (
            REFINERY,
            "Yes, buy it if the claims hold, and stop the rounds: it saves about $61,800 a year after all costs",
        ),
        (
            REFINERY | {"unit_fee": 900},
            "No, keep to today's practice, and do not buy it on these terms: it loses about",
        ),
        (
            REFINERY | {"group_standby": 0, "unit_fee": 3000},
            "No, do not buy it on these terms: inspect every 16 days instead, which saves about $14",
        ),
        (
            PLANT_EDGES["rounds kept for a mode outside the offer"] | {"unit_fee": 0, "installation_cost": 0},
            "keep rounds every 31 days",
        ),
        ({}, "; rounds were not priced."),
    ],
)
def test_the_verdict_says_what_to_do_about_rounds(changes, told):
    assert told in str(words.verdict(solved(**changes)))


def test_the_views_of_rounds_and_modes_agree_with_the_solver():
    result = solved(**PLANT_EDGES["rounds kept for a mode outside the offer"])
    summary, bars = result.summary, result.tables["yearly_cost"].groupby("policy")["cost"].sum()
    curves, modes = views.round_intervals(result.inputs), views.saving_by_mode(result.inputs)
    assert curves[["rounds", "monitoring_and_rounds"]].min().tolist() == pytest.approx(
        bars[["rounds", "predictive"]], rel=1e-4
    )
    assert modes["saving"].sum() == pytest.approx(summary["yearly_net_saving"])
    assert modes["failures_monitored"].sum() == pytest.approx(summary["predictive.yearly_failures"])
    assert modes["part"].tolist()[:3] == ["Bearings", "Seals", "Other failures"]
    assert summary["caught_in_time"] == pytest.approx(0.3 * 0.95 * 0.9, rel=0.005)
    charts.round_intervals(result, curves).figure()
    findings.by_mode(result, modes).chart.figure()
    shown = charts.main_chart(result).figure().data[0].y
    assert list(shown) == [
        "Today: rounds every 30 days",
        "Rounds every 20 days",
        "Monitoring with rounds every 31 days",
    ]


def test_draws_are_priced_with_the_chosen_settings_held():
    result = solved(**REFINERY)
    rates = STUDY.price(result, None, {"round_cost": np.array([25.0, 125.0])}, tuple(result.decided.costs))
    assert {policy: rate[0] for policy, rate in rates.items()} == pytest.approx(result.decided.costs)
    assert np.diff(rates["rounds"]) == pytest.approx(100 / result.summary["rounds.interval"])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"failure_modes": [BEARINGS, {"share": 0.8}]}, "add up to 110%"),
        ({"observed_mtbf": 3650, "today_age": 730}, "every unit is overhauled by 730 days.*only breakdowns"),
        ({"observed_mtbf": 2}, "includes the downtime after a failure"),
        (REFINERY | {"needless_share": 1, "round_false_share": 0.5}, "No life gives"),
        ({"group_size": 2, "group_standby": 2}, "no unit on duty"),
        ({"today_interval": 30}, "enter Cost of a reading"),
        ({"today_interval": 30, "round_cost": 25}, "enter A sign shows for"),
        ({"round_cost": 25, "failure_modes": [BEARINGS, {"name": "Seals", "share": 0.2}]}, "or for Seals in"),
    ],
)
def test_a_plant_that_cannot_be_gets_a_sentence(changes, cause):
    with pytest.raises(InputError, match=cause):
        solved(**changes)


def test_an_offer_that_catches_nothing_is_told_what_would_pay():
    assert "it would break even if the share of failures caught were 22.5%" in str(words.verdict(solved(detection=0)))


def test_an_mtbf_and_a_typical_life_each_replace_the_other():
    inputs = solved(observed_mtbf=1003, life_shape=1).inputs
    assert (inputs.life_scale, inputs.observed_mtbf) == (pytest.approx(1000), 1003)
    assert STUDY.solve(inputs.replace(life_scale=500)).summary["mean_life"] == pytest.approx(500)
    assert STUDY.solve(inputs.replace(life_shape=3)).summary["mean_life"] == pytest.approx(1000)


@pytest.mark.slow
def test_the_report_counts_the_investment_once_and_holds_the_contract(phmlens, tmp_path):
    page, book = tmp_path / "a.html", tmp_path / "a.xlsx"
    phmlens.text("report", "alerts", "-o", page, "-o", book, "--business", "development_cost=250000")
    sheets = openpyxl.load_workbook(io.BytesIO(book.read_bytes()))
    summary = {row[0]: row[2] for row in sheets["Summary"].iter_rows(values_only=True)}
    business = dict(sheets["Business case"].iter_rows(values_only=True))
    worth = pytest.approx(value(solved(), development_cost=250_000))
    assert (summary["advantage"], summary["net_present_value"], business["net_present_value"]) == (worth, worth, worth)
    assert "From claim to contract" in page.read_text(encoding="utf-8")
