"""Deciding on ranges, against reference values, closed forms, and worlds whose truth is known."""

from functools import cache

import numpy as np
import pytest
from scipy import integrate, special, stats

from engine import InputError, get_study, read_data
from engine.decide.information import information_values
from engine.decide.investment import Investment
from engine.decide.outlook import normal_scores
from engine.decide.pilot import Preposterior
from engine.models.sample_files import EXAMPLES
from engine.models.strategies import Asset, choose
from engine.present.tools.answer import Answer
from engine.present.tools.pilot import contract_sentence, design_finding

ALERTS = get_study("alerts")


def spans(**ends):
    return {name: {"low": low, "high": high} for name, (low, high) in ends.items()}


ROUGH = spans(
    corrective_cost=(30_000, 90_000),
    life_scale=(1200, 2400),
    detection=(0.5, 0.9),
    false_alerts_per_year=(0.3, 4),
    mean_warning=(10, 40),
)
REFINERY = {
    "fleet_size": 240,
    "life_shape": 1.2,
    "today_interval": 30,
    "round_cost": 25,
    "group_size": 2,
    "group_standby": 1,
    "corrective_cost": 20_000,
    "preventive_cost": 8000,
    "corrective_time": 6,
    "preventive_time": 2,
    "failure_modes": [
        {"name": "Bearings", "share": 0.30, "sudden_share": 0.05, "sign_time": 45, "corrective_cost": 32_000},
        {"name": "Seals", "share": 0.45, "sudden_share": 0.8, "sign_time": 7, "corrective_cost": 11_000},
    ],
    "development_cost": 40_000,
    "installation_cost": 600,
    "unit_fee": 240,
    "mean_warning": 30,
    "check_cost": 200,
    "needless_share": 0.02,
    **spans(
        observed_mtbf=(1100, 2200), detection=(0.5, 0.95), false_alerts_per_year=(0.2, 3), downtime_cost=(1e4, 6e4)
    ),
}
CASES = {
    "rounds": ROUGH | {"round_cost": 40, "sign_time": 30, "round_interval": 30},
    "alone": ROUGH,
    "refinery": REFINERY,
}
# The value at the middle, the expected value, its deviation, the chance, the action, and the information.
REFERENCE = {
    "rounds": (489_800, 109_400, 1_129_000, 0.563, 0, [365_100, 208_200, 175_000, 118_600, 64_400, 36_900]),
    "alone": (2_542_200, 2_345_000, 1_651_000, 0.961, 1, [32_800, 100, 15_100, 1400, 0, 0]),
    "refinery": (48_100, -210_600, 747_000, 0.453, 0, [157_900, 62_300, 76_200]),
}
PILOTS = {
    "rounds": {(20, 6): 279_500, (60, 6): 311_700, (60, 24): 238_700},
    "alone": {(20, 6): 2_248_700},
    "refinery": {(30, 6): 41_400, (120, 12): 12_800},
}


@cache
def solved(case):
    return ALERTS.solve(ALERTS.inputs(**CASES[case]))


@pytest.mark.parametrize("case", CASES)
def test_the_reference_values(case):
    result, (middle, mean, deviation, chance, action, information) = solved(case), REFERENCE[case]
    summary, money = result.summary, 0.02 * deviation
    found = summary["net_present_value"], summary["expected_value"], result.outlook.values.std()
    assert found == pytest.approx((middle, mean, deviation), abs=money)
    assert (summary["chance_of_paying"], summary["action"]) == pytest.approx((chance, action), abs=0.02)
    names = ("all", "detection", "false_alerts_per_year", "mean_warning", "corrective_cost", "life_scale")
    worths = [summary[f"information.{name}"] for name in names[: len(information)]]
    assert worths == pytest.approx(information, abs=money, rel=0.1)
    designs = result.tables["pilots"].set_index(["units", "months"])["value"]
    assert {design: designs[design] for design in PILOTS[case] if design in designs} == pytest.approx(
        {design: value for design, value in PILOTS[case].items() if design in designs}, abs=money
    )
    assert designs.index.get_level_values(0).nunique() <= 12


@pytest.mark.slow
@pytest.mark.parametrize(("case", "design"), [(case, design) for case in PILOTS for design in PILOTS[case]], ids=str)
def test_a_pilot_of_the_users_own_design(case, design):
    summary = ALERTS.solve(ALERTS.inputs(**CASES[case], pilot_units=design[0], pilot_months=design[1])).summary
    assert (summary["pilot.units"], summary["pilot.months"]) == design
    assert summary["pilot.value"] == pytest.approx(PILOTS[case][design], abs=0.02 * REFERENCE[case][2])


def test_the_estimator_of_information_against_exact_values():
    x, y = scores = normal_scores(2)
    values = 1 + x - 2 * y
    assert information_values(values, scores) == pytest.approx([0.083315, 0.395593], abs=0.004)
    assert np.maximum(values, 0).mean() - values.mean() == pytest.approx(0.479811, abs=0.004)
    assert information_values(x**2 - 0.5 + 2 * y, scores)[0] == pytest.approx(0.179, abs=0.004)


def test_the_value_of_a_poisson_count_against_the_conjugate_gamma():
    """The value falls with a rate that is Gamma(3, 1), whose posterior mean after k events is (3 + k) / (1 + t)."""
    rate, time, counts = stats.gamma(3).ppf(special.ndtr(normal_scores(1)[0])), 2.0, np.arange(200)
    gain, chance = Preposterior(3 - rate, np.array([0 * rate + 1, 0 * rate + 1, rate])).outcome(time, 0)
    given, chances = 3 - (3 + counts) / (1 + time), stats.nbinom(3, 1 / (1 + time)).pmf(counts)
    assert gain == pytest.approx(chances @ np.maximum(given, 0), rel=0.01)
    assert chances[given > 0.01].sum() - 0.01 < chance < chances[given > -0.01].sum() + 0.01


@pytest.mark.parametrize(
    ("name", "others"),
    [("alerts", {}), ("availability", {"error_model": "normal", "fleet_ages": "mixed"})],
)
def test_one_ranged_price_against_its_closed_form(name, others):
    """The value is linear in the fee, so its mean, its chance and what knowing it is worth are the lognormal's."""
    study = get_study(name)
    middle = study.solve(study.inputs(**others | spans(running_cost=(1, 2))))
    annuity = (1 - 1.08**-10) / np.log(1.08)
    limit = middle.outlook.at_middle / annuity + np.sqrt(2)
    result = study.solve(study.inputs(**others | spans(running_cost=(0.4 * limit, 2 * limit))))
    cost = stats.lognorm(np.log(5) / (2 * stats.norm.ppf(0.95)), scale=np.sqrt(0.8) * limit)
    mean, gain = annuity * (limit - cost.mean()), annuity * integrate.quad(cost.cdf, 0, limit)[0]
    # A simulated or fitted cost would add its own uncertainty. These two are exact.
    assert result.summary["chance_of_paying"] == pytest.approx(cost.cdf(limit), abs=0.002)
    assert result.summary["expected_value"] == pytest.approx(mean, abs=0.003 * annuity * limit)
    assert result.summary["information.running_cost"] == pytest.approx(gain - max(mean, 0), rel=0.02)


def test_a_failures_cost_is_looked_up_and_not_piloted():
    result = ALERTS.solve(ALERTS.inputs(unit_fee=8500, **spans(corrective_cost=(30_000, 90_000))))
    assert result.summary["chance_of_paying"] == pytest.approx(0.52, abs=0.02)
    assert result.summary["information.corrective_cost"] == pytest.approx(337_000, rel=0.02)
    assert str(Answer("alerts", result).verdict()).startswith("Find out first: look up “Cost of a failure” in your")
    assert design_finding(result).sentence.startswith("No pilot is worth its price")


@pytest.mark.parametrize("name", ["alerts", "availability", "lifecycle", "imperfect"])
def test_a_range_of_no_width_changes_nothing(name):
    study = get_study(name)
    assert study.inputs(**spans(corrective_cost=(700, 700))) == study.inputs(corrective_cost=700)


def test_the_settings_are_chosen_once():
    """A schedule that was chosen anew in each draw would be cheaper, and monitoring worth less."""
    result = ALERTS.solve(ALERTS.inputs(life_shape=4, **spans(life_scale=(800, 3200))))
    scales = result.inputs.ranges["life_scale"].at(normal_scores(1)[0][:16])
    held = Asset.of(result.inputs).changed(life_scale=scales).price(choose(Asset.of(result.inputs)))
    saving = held["scheduled"].cost_rate - held["predictive"].cost_rate
    assert result.outlook.values[:16] == pytest.approx(Investment.of(result.inputs).net_present_value(saving))
    anew = [ALERTS.solve(result.inputs.replace(life_scale=scale)).summary["net_present_value"] for scale in scales]
    assert np.mean(anew) < 0.8 * result.outlook.values[:16].mean()


def test_impossible_draws_are_left_out_until_they_are_most():
    def with_shares(low, high):
        return ALERTS.solve(ALERTS.inputs(failure_modes=[spans(share=(low, high))] * 2))

    result = with_shares(0.3, 0.6)
    assert 0.1 < 1 - len(result.outlook.values) / 2048 < 0.4
    assert "are impossible, and are left out" in result.notes[0]
    with pytest.raises(InputError, match="The ranges are mostly impossible"):
        ALERTS.solve(
            ALERTS.inputs(
                today_age=1000, **spans(observed_mtbf=(300, 3200)), failure_modes=[spans(share=(0.3, 0.68))] * 2
            )
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("availability", {"error_model": "normal", "fleet_ages": "mixed", **spans(corrective_time=(100, 300))}),
        (
            "lifecycle",
            {"life": "weibull", "predictor": "noisy", "fleet_ages": "mixed", **spans(life_scale=(700, 1400))},
        ),
        ("imperfect", {"paths": 400, **spans(diffusion=(1, 3))}),
    ],
)
def test_a_slow_study_gives_the_expected_value_with_its_sampling_error(name, values):
    study, shares = get_study(name), []
    result = study.solve(study.inputs(**values), None, shares.append)
    outlook = result.outlook
    assert outlook.values.min() < outlook.at_middle < outlook.values.max()
    assert np.median(outlook.values) == pytest.approx(outlook.at_middle, abs=0.5 * outlook.values.std())
    assert len(shares) > 100
    assert "from sampling" in Answer(name, result).headlines()[0].detail


def fresh_worlds(inputs, count, seed):
    """Draw the ranges afresh, apart from the product's own draws, and give each world's value and yearly rates."""
    rng, levels = np.random.default_rng(seed), {}
    for name, rough in inputs.ranges.items():
        there, back = (special.logit, special.expit) if name == "detection" else (np.log, np.exp)
        low, high = there(rough.low), there(rough.high)
        levels[name] = back(rng.normal((low + high) / 2, (high - low) / 3.2897, count))
    plan, worlds = choose(Asset.of(inputs)), Asset.of(inputs).changed(**levels)
    rates = {
        policy: one.cost_rate for policy, one in worlds.price({p: plan[p] for p in ("rounds", "predictive")}).items()
    }
    faults, timely, false = worlds.pilot_view()
    values = Investment.of(inputs).net_present_value(rates["rounds"] - rates["predictive"])
    return values, 365 * np.array([faults * timely, faults * (1 - timely), false + 0 * faults]), rng


@pytest.mark.slow
@pytest.mark.parametrize("case", ["rounds", "refinery"])
def test_following_the_advice_earns_what_was_promised_and_more_than_deciding_on_the_middle_values(case):
    result = solved(case)
    inputs, pilot = result.inputs, result.outlook.pilot
    values, rates, rng = fresh_worlds(inputs, 20_000, 7)
    years, fitting = pilot.months / 12, pilot.units * inputs.installation_cost
    caught, missed, false = rng.poisson(rates * pilot.units * years)
    marks = pilot.pass_mark.set_index(["failures", "caught"])["most_false_alerts"].to_dict()
    failures = np.minimum(caught + missed, pilot.pass_mark["failures"].max())
    buys = false <= np.array([marks[total, min(count, total)] for total, count in zip(failures, caught, strict=True)])
    earned = (
        buys * (values + fitting) / 1.08**years - inputs.pilot_cost - fitting - pilot.units * years * inputs.unit_fee
    )
    error = earned.std() / np.sqrt(len(earned))
    assert earned.mean() == pytest.approx(pilot.value, abs=4 * error)
    assert buys.mean() == pytest.approx(pilot.chance_of_buying, abs=0.02)
    assert earned.mean() > (values.mean() if result.summary["net_present_value"] > 0 else 0) + 4 * error
    assert contract_sentence(result).startswith(f"If the pilot on {pilot.units} units for {pilot.months} months sees")


@pytest.mark.slow
@pytest.mark.parametrize("counts", [(5, 2, 20), (1, 9, 60), (70, 25, 130)])
def test_a_pilots_counts_update_the_ranges_as_bayes_says(counts):
    inputs, months = solved("rounds").inputs, 6 if counts[0] < 10 else 72
    values, rates, _ = fresh_worlds(inputs, 60_000, 8)
    weights = stats.poisson.pmf(np.array(counts)[:, None], rates * 5 * months).prod(axis=0)
    seen = dict(zip(("pilot_caught", "pilot_missed", "pilot_false_alerts"), counts, strict=True))
    outlook = ALERTS.solve(inputs.replace(pilot_units=60, pilot_months=months, **seen)).outlook
    assert outlook.expected_value == pytest.approx(np.average(values, weights=weights), abs=0.12 * outlook.values.std())
    assert outlook.chance == pytest.approx(np.average(values > 0, weights=weights), abs=0.04)


def test_counts_need_the_pilots_size_and_speak_even_without_ranges():
    with pytest.raises(InputError, match=r"pilot_units.*pilot_months"):
        ALERTS.inputs(pilot_caught=3, pilot_missed=1, pilot_false_alerts=4)
    useless = ALERTS.inputs(pilot_units=60, pilot_months=24, pilot_caught=1, pilot_missed=28, pilot_false_alerts=150)
    assert ALERTS.solve(useless).summary["action"] == -1


@pytest.mark.slow
def test_a_log_joins_the_draws_and_updates_a_ranged_claim(write):
    from engine.data.records.alerts.kind import ALERT_LOG

    example = EXAMPLES[ALERT_LOG.name][0]
    log = read_data(write(example.content(), example.file_name), "alert_log")
    exact = ALERTS.solve(ALERTS.inputs(), log)
    low, high = (exact.summary[f"net_present_value_{end}"] for end in ("low", "high"))
    priced = ALERTS.solve(ALERTS.inputs(**spans(running_cost=(1, 2))), log).summary
    assert (priced["net_present_value_low"], priced["net_present_value_high"]) == pytest.approx(
        (low, high), abs=0.05 * (high - low)
    )
    vague, gloomy = (
        ALERTS.solve(ALERTS.inputs(**spans(detection=ends)), log).summary for ends in ((0.05, 0.95), (0.2, 0.22))
    )
    assert gloomy["expected_value"] < low < vague["expected_value"] < high


@pytest.mark.parametrize("case", CASES)
def test_every_finding_has_a_valid_chart(case):
    findings = Answer("alerts", solved(case)).findings()
    assert ("The pass mark" in [finding.title for finding in findings]) == (case != "alone")
    for finding in findings:
        assert not finding.chart or finding.chart.figure()


def test_the_command_takes_a_range(phmlens, tmp_path):
    saved = tmp_path / "case.toml"
    printed = phmlens.json(
        "run", "alerts", "--uncertain", "corrective_cost=30000:90000", "--save-scenario", saved, unit_fee=8500
    )
    assert printed["ranges"] == spans(corrective_cost=(30_000, 90_000))
    assert printed["summary"]["action"] == 0
    assert phmlens.json("run", "alerts", "--scenario", saved)["summary"] == printed["summary"]
    assert "runs backwards" in phmlens.refusal("run", "alerts", "--uncertain", "corrective_cost=9:3")
