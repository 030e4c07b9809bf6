import pytest

from engine import get_study
from tests.studies.alerts.worlds import PLANT_EDGES, REFINERY, SEALS_OUTSIDE_THE_OFFER

STUDY = get_study("alerts")
ROWS = [
    ({}, (44.0580, 1620), (22.4087, None), 0.1366, 22.4087),
    ({"response_time": 30}, (44.0580, 1620), (43.0095, 1896), 0.5397, 43.9453),
    ({"false_alerts_per_year": 12, "needless_share": 0.1}, (44.0580, 1620), (89.8437, None), 0.0155, 89.8437),
    ({"life_shape": 4, "detection": 0.6}, (26.8478, 1005), (24.4551, 1275), 0.1078, 28.7838),
    ({"acted_share": 0.5}, (44.0580, 1620), (33.7582, 2611), 0.4646, 33.9992),
    ({"life_shape": 1, "warning_variation": 0, "needless_share": 0}, (41.7422, None), (18.4173, None), 0.1536, 18.4173),
]


def summary(**values):
    return STUDY.solve(STUDY.inputs(**values)).summary


@pytest.mark.parametrize(("changes", "scheduled", "predictive", "failure_share", "unlimited"), ROWS)
def test_costs_ages_and_failure_shares(changes, scheduled, predictive, failure_share, unlimited):
    found = summary(**changes)
    for policy, (rate, age) in {"scheduled": scheduled, "predictive": predictive}.items():
        assert found[f"{policy}.cost_rate"] == pytest.approx(rate, rel=1e-3)
        assert found[f"{policy}.age"] == (age and pytest.approx(age, rel=0.03))
    at_the_listed_age = summary(**changes, age_limit=predictive[1] or "never")
    assert at_the_listed_age["predictive.failure_share"] == pytest.approx(failure_share, abs=1e-3)
    assert summary(**changes, age_limit="never")["predictive.cost_rate"] == pytest.approx(unlimited, rel=1e-3)


ROUNDS = {"round_cost": 40, "sign_time": 21}
LONG_REPAIRS = {"group_size": 3, "group_standby": 1, "corrective_time": 120, "preventive_time": 20}
NO_STANDBY = REFINERY | {"group_size": 1, "group_standby": 0}


@pytest.mark.parametrize(
    ("changes", "alternative", "rate", "settings", "monitored", "value"),
    [
        (ROUNDS, "rounds", 31.242, {"rounds.interval": 9.4}, 22.409, 822_700),
        (ROUNDS | {"round_interval": 30}, "rounds", 36.695, {"rounds.age": 2296}, 22.409, 1_655_700),
        (ROUNDS | {"sign_time": 90}, "rounds", 22.329, {"rounds.interval": 29.4}, 22.409, -538_900),
        ({"sudden_share": 0.4}, "scheduled", 44.058, {}, 32.597, 1_224_100),
        ({"group_size": 2, "group_standby": 1}, "scheduled", 28.687, {"scheduled.age": 1484}, 14.647, 1_618_100),
        (LONG_REPAIRS, "scheduled", 69.398, {"scheduled.age": 1080}, 23.287, 6_517_000),
        (PLANT_EDGES["breakdowns under an overhaul"], "scheduled", 42.199, {}, 28.329, 1_592_100),
        (REFINERY, "rounds", 12.006, {"rounds.interval": 28}, 10.341, 431_300),
        (NO_STANDBY, "rounds", 102.479, {"rounds.interval": 15.8}, 96.557, 3_032_700),
        (
            SEALS_OUTSIDE_THE_OFFER,
            "rounds",
            12.611,
            {"rounds.interval": 20, "predictive.interval": 31},
            12.331,
            -414_600,
        ),
    ],
)
def test_a_plant_with_rounds_modes_or_a_standby(changes, alternative, rate, settings, monitored, value):
    result = STUDY.solve(STUDY.inputs(**changes))
    found = result.summary
    assert result.decided.alternative == alternative
    assert (found["predictive.interval"] is None) == ("predictive.interval" not in settings)
    assert (found[f"{alternative}.cost_rate"], found["predictive.cost_rate"]) == pytest.approx((rate, monitored), 1e-4)
    assert {key: found[key] for key in settings} == pytest.approx(settings, rel=0.02)
    assert found["net_present_value"] == pytest.approx(value, abs=2e-4 * found[f"{alternative}.present_cost"])


def test_the_life_behind_an_mtbf_and_the_cost_of_todays_practice():
    overhauled, refinery = (
        STUDY.solve(STUDY.inputs(**PLANT_EDGES[name])) for name in ("breakdowns under an overhaul", "the refinery")
    )
    assert (overhauled.inputs.life_scale, refinery.inputs.life_scale) == pytest.approx((1225.7, 1776.5), rel=1e-4)
    assert [refinery.summary[f"{policy}.cost_rate"] for policy in ("today", "corrective")] == pytest.approx(
        [12.010, 13.992], 1e-4
    )
    unspared = summary(**NO_STANDBY)
    assert unspared["today.cost_rate"] == pytest.approx(104.073, rel=1e-4)
    assert unspared["saving_without_buying"] == pytest.approx((104.073 - 102.479) * 240 * 365, rel=2e-3)


def test_the_pumps_investment(phmlens):
    found = phmlens.json("run", "alerts")["summary"]
    expected = {
        "corrective.cost_rate": 46.2302,
        "precision": 0.1664,
        "yearly_saving": 474_119,
        "net_present_value": 2_780_351,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert found["verdict"] == 1
    borders = [found[f"break_even.{name}"] for name in ("detection", "false_alerts_per_year", "response_time")]
    assert borders == pytest.approx([0.224, 6.39, 25.3], rel=3e-3)
    dearer = phmlens.json("run", "alerts", development_cost=3_150_000)["summary"]
    assert (dearer["net_present_value"], dearer["verdict"]) == (pytest.approx(found["net_present_value"] - 3e6), -1)
    assert dearer["payback"] is None


def test_a_quoted_precision_stands_for_the_false_alert_rate():
    result = STUDY.solve(STUDY.inputs(quoted_precision=0.1664, false_alerts_per_year=9))
    assert result.inputs.false_alerts_per_year == pytest.approx(1, rel=1e-3)
    assert result.summary["precision"] == pytest.approx(0.1664)
