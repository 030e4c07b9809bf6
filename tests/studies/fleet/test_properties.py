"""What holds for any fleet: repeatability, prices apart from the simulation, the search, and awkward settings."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from engine import InputError, get_study, read_data
from engine.core.compute import threads
from engine.core.study import Caution
from engine.models.distributions import Discrete, Lognormal, Weibull
from engine.models.sample_files import EXAMPLES
from engine.studies.fleet import trials
from engine.studies.fleet.events import kernel, sampling
from engine.studies.fleet.solver import preview
from engine.studies.fleet.views import sample_year

FLEET = get_study("fleet")
POLICIES = ("corrective", "scheduled", "predictive", "perfect")
SHORT = FLEET.inputs(simulated_years=300)


@pytest.fixture
def runs(monkeypatch):
    """The arguments of every simulation that is run."""
    made, real = [], kernel.run_fleet
    monkeypatch.setattr(kernel, "run_fleet", lambda *arguments: made.append(arguments) or real(*arguments))
    return made


def drawn_from(table, count):
    times = np.empty(count)
    sampling.draw_times(table, np.arange(count, dtype=np.uint64), 7, times, np.empty(count, np.uint64))
    return times


def cautions(result):
    return " ".join(note for note in result.notes if isinstance(note, Caution))


@pytest.mark.parametrize("times", [Weibull(0.5, 10), Weibull(8, 10), Lognormal(1, 10)])
def test_a_table_keeps_the_mean_and_the_tails(times):
    table = sampling.time_table(times)
    lower, upper = table[1:].reshape(2, -1)[:, :-1]
    shares = times.survival(upper)
    assert shares[[0, -1]] == pytest.approx([2**-41, 0.5])
    assert np.trapezoid(lower + upper, shares) == pytest.approx(times.mean, rel=1e-4)
    exact = times.outlived_by([1 - sampling.draw_share(np.uint64(stream), 7) for stream in range(300)])
    assert drawn_from(table, 300) == pytest.approx(exact, rel=2e-4)


def test_listed_times_are_drawn_as_often_as_their_weights():
    table = sampling.time_table(Discrete(np.array([1.0, 2, 5, 9]), np.array([1.0, 0, 6, 3])))
    drawn = np.bincount(drawn_from(table, 10_000).astype(int))
    assert drawn / 10_000 == pytest.approx([0, 0.1, 0, 0, 0, 0.6, 0, 0, 0, 0.3], abs=0.015)


@pytest.mark.slow
def test_results_do_not_depend_on_the_cores_or_on_what_is_remembered(monkeypatch, runs):
    results = []
    for cores in (1, 5):
        with ThreadPoolExecutor(cores) as pool:
            monkeypatch.setattr(threads, "_POOL", pool)
            monkeypatch.setattr(trials, "NO_FILE", type(trials.NO_FILE)())
            results.append(FLEET.solve(SHORT))
    assert len(runs) % 2 == 0 and len(runs) > len(results[0].tables["map"])
    monkeypatch.undo()
    assert results[0].summary == results[1].summary == FLEET.solve(SHORT).summary
    assert results[0].tables["map"].equals(results[1].tables["map"])
    assert FLEET.solve(SHORT.replace(seed=2)).summary != results[0].summary


def test_prices_and_cells_of_the_map_need_no_new_simulation(runs):
    fixed = SHORT.replace(schedule_age=1620, age_limit="never")
    before = FLEET.solve(fixed).summary
    runs.clear()
    prices = ("holding_cost", "corrective_cost", "preventive_cost", "downtime_cost", "check_cost")
    doubled = FLEET.solve(fixed.replace(**{name: 2 * getattr(fixed, name) for name in prices}, units_needed=60)).summary
    with_crew = FLEET.solve(fixed.replace(crew_cost=36_500, map_size=0)).summary
    moved = FLEET.solve(fixed.replace(spares=4, crews=2)).summary
    assert not runs
    for key in (f"{policy}.cost_rate" for policy in POLICIES):
        assert (doubled[key], with_crew[key]) == pytest.approx((2 * before[key], before[key] + 100))
    assert moved["predictive.best_cost_rate"] == before["predictive.best_cost_rate"]


@pytest.mark.parametrize("case", [{}, {"supply_distribution": "exponential", "corrective_time": 15}])
@pytest.mark.parametrize("deviations", [6, -1], ids=["ample", "runs out"])
def test_a_large_stock_costs_the_same_whether_it_is_simulated_or_follows_from_an_ample_one(
    case, deviations, monkeypatch, runs
):
    inputs = SHORT.replace(spares=40, map_size=0, seed=20 + deviations, **case)

    def figures():
        return FLEET.solve(inputs).tables["map"].drop(columns=["policy", "on_map"]).to_numpy()

    monkeypatch.setattr(trials, "_AMPLE_DEVIATIONS", deviations)
    derived = figures()
    runs.clear()
    FLEET.solve(inputs.replace(spares=41))
    assert bool(runs) == (deviations < 0)
    monkeypatch.setattr(trials, "_AMPLE_MARGIN", 100)
    assert derived == pytest.approx(figures(), rel=1e-6)


def test_another_time_unit_changes_no_yearly_figure():
    hours = FLEET.inputs(**FLEET.inputs.in_other_time_unit(dict(SHORT), 24) | {"time_unit": "h"})
    in_days, in_hours = FLEET.solve(SHORT).summary, FLEET.solve(hours).summary
    for key in ("yearly_saving", "best_yearly_saving", "scheduled.fill_rate", "predictive.best_spares"):
        assert in_hours[key] == pytest.approx(in_days[key], rel=1e-4)
    assert in_hours["corrective.part_wait"] == pytest.approx(24 * in_days["corrective.part_wait"])


def test_shares_stay_in_range_and_the_map_is_smooth():
    result = FLEET.solve(SHORT)
    table, up = result.tables["map"], result.tables["units_up"].set_index("units_up")
    shares = table[["unavailability", "failure_share", "fill_rate", "crew_load", "enough_up"]]
    assert ((shares >= 0) & (shares <= 1)).all(axis=None)
    assert table.filter(like="down_for").sum(axis=1).to_numpy() == pytest.approx(table["unavailability"])
    for policy in POLICIES[:3]:
        row = table[(table["policy"] == policy) & (table["crews"] == 1) & (table["spares"] <= 9)]
        assert row["down_for_part"].is_monotonic_decreasing and row["fill_rate"].is_monotonic_increasing
        assert up.loc[57, policy] == pytest.approx(result.summary[f"{policy}.enough_up"])
        assert (1 - up[policy]).sum() / 60 == pytest.approx(result.summary[f"{policy}.unavailability"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [{}, {"fleet_size": 3}, {"fleet_size": 400, "crew_cost": 200_000}, {"fleet_size": 400, "downtime_cost": 0}],
    ids=["pumps", "tiny", "between the cells", "off the map"],
)
def test_no_choice_beats_the_best_by_more_than_the_sampling_error(case):
    inputs = FLEET.inputs(**case)
    inputs = inputs.replace(simulated_years=15_000 / inputs.fleet_size)
    result = FLEET.solve(inputs)
    for policy in ("scheduled", "predictive"):
        spares, crews, cost, error = (
            result.summary[f"{policy}.best_{key}"] for key in ("spares", "crews", "cost_rate", "cost_rate_se")
        )
        for stock in {0, *range(max(spares - 4, 0), spares + 5, 2)}:
            for count in {max(crews - 1, 1), crews, crews + 1}:
                other = FLEET.solve(inputs.replace(spares=stock, crews=count, map_size=0)).summary
                assert other[f"{policy}.cost_rate"] > cost - 2 * error
                assert (stock, count) != (spares, crews) or other[f"{policy}.cost_rate"] == cost
    on_order = inputs.fleet_size * 90 / 1490
    assert on_order + 3 * math.sqrt(on_order) < result.tables["map"]["spares"].max() < 2 * on_order + 10


@pytest.mark.parametrize(
    ("case", "sentence"),
    [
        ({"spares": 11, "corrective_time": 30, "preventive_time": 10}, "Your crew cannot keep up under any policy:"),
        ({"spares": 0}, "With no spares"),
        ({"supply_time": 0}, "spares only add their holding cost"),
        ({"downtime_cost": 10}, "look cheap"),
    ],
)
def test_awkward_settings_give_a_result_with_a_sentence(case, sentence):
    result = FLEET.solve(SHORT.replace(**case))
    assert sentence in cautions(result) and not cautions(FLEET.solve(SHORT))
    if "supply_time" in case:
        assert {result.summary[f"{policy}.best_spares"] for policy in POLICIES} == {0}
        assert result.summary["corrective.part_wait"] == 0


def test_monitoring_that_does_nothing_ties_exactly():
    summary = FLEET.solve(SHORT.replace(detection=0, false_alerts_per_year=0)).summary
    assert (summary["yearly_saving"], summary["yearly_saving_high"], summary["best_yearly_saving"]) == (0, 0, 0)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"fleet_size": 10**6}, "would take minutes.*fleet_size"),
        ({"fleet_size": 10**12, "map_size": 0}, "would take minutes"),
        ({"simulated_years": 1e7}, "would take minutes.*simulated_years"),
        ({"schedule_age": 1e-6, "preventive_time": 0}, "would take minutes"),
        ({"life_shape": 0.1}, "would take minutes"),
        ({"detection": 1, "mean_warning": 1e9, "response_time": 0, "preventive_time": 0}, "replaced at once"),
        ({"units_needed": 61}, "up to Fleet size"),
        ({"time_unit": "km"}, "how many km make a year"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(case, cause, runs):
    with pytest.raises(InputError, match=cause):
        FLEET.solve(FLEET.inputs(**case))
    assert not runs


def test_too_few_years_are_raised_and_a_note_says_so():
    result = FLEET.solve(FLEET.inputs(simulated_years=0.01, map_size=0))
    assert "more than you set" in " ".join(result.notes)
    assert result.summary["corrective.cost_rate"] == pytest.approx(
        3740, abs=4 * result.summary["corrective.cost_rate_se"]
    )


def test_progress_rises_to_the_end_and_can_stop_the_work(runs):
    shares = []
    FLEET.solve(SHORT.replace(seed=11), progress=shares.append)
    assert shares == sorted(shares) and 0 < shares[0] < 0.05 and shares[-1] == 1

    def stop(share):
        raise KeyboardInterrupt

    runs.clear()
    with pytest.raises(KeyboardInterrupt):
        FLEET.solve(FLEET.inputs(seed=12), progress=stop)
    assert len(runs) < 40


def test_only_a_long_solve_has_a_preview():
    assert preview(FLEET.inputs(seed=13)) == {"simulated_years": pytest.approx(170, rel=0.01)}
    assert preview(FLEET.inputs(fleet_size=10_000))["map_size"] == 5
    with pytest.raises(InputError, match="would take minutes"):
        preview(FLEET.inputs(simulated_years=500_000))
    longer = SHORT.replace(simulated_years=700, seed=14)
    assert preview(longer)
    FLEET.solve(longer)
    assert preview(longer.replace(holding_cost=2500)) == preview(SHORT.replace(seed=15, map_size=0)) == {}


@pytest.mark.slow
@pytest.mark.parametrize("policy", POLICIES)
def test_sample_years_follow_the_rules_and_add_up_to_the_averages(policy):
    inputs = FLEET.inputs(spares=2, corrective_time=12, preventive_time=5, map_size=0)
    years = [sample_year(inputs, None, policy, sample)[0] for sample in range(60)]
    for year in years:
        assert year["start"].between(0, 365).all() and (year["end"] >= year["start"]).all()
        assert (year["start"] >= year.groupby("unit")["end"].shift(fill_value=0)).all()
        work = year[year["state"].isin(["planned_work", "repair"])].sort_values(["start", "end"])
        assert (work["start"] >= work["end"].shift(fill_value=0)).all()  # there is one crew
    states = ["waiting_down", "planned_work", "repair"]
    down = [(year["end"] - year["start"])[year["state"].isin(states)].sum() / 365 / 60 for year in years]
    expected = FLEET.solve(inputs).summary[f"{policy}.unavailability"]
    assert np.mean(down) == pytest.approx(expected, abs=4 * np.std(down) / math.sqrt(len(down)))


@pytest.mark.slow
def test_an_alert_log_gives_its_figures_and_its_doubt(write):
    example = EXAMPLES["alert_log"][0]
    log, alerts = read_data(write(example.content()), "alert_log"), get_study("alerts")
    ample = FLEET.inputs(spares=60, crews=60, holding_cost=0, map_size=0)
    result, one_unit = FLEET.solve(ample, log), alerts.solve(alerts.inputs(), log)
    summary = result.summary
    assert result.inputs.detection == one_unit.inputs.detection != ample.detection
    assert summary["yearly_saving"] == pytest.approx(
        one_unit.summary["yearly_saving"], abs=4 * summary["yearly_saving_se"]
    )
    width = one_unit.summary["net_present_value_high"] - one_unit.summary["net_present_value_low"]
    annuity = (1 - 1.08**-10) / math.log(1.08)  # ten years at 8%, paid evenly
    assert one_unit.summary["net_present_value"] == pytest.approx(
        annuity * (one_unit.summary["yearly_saving"] - 60 * 900) - 150_000
    )
    # The fleet's interval is the range of 39 draws. For normal draws that is 4.30 standard deviations, give or take
    # 0.67, where the single unit's is 3.92.
    deviation = width / annuity / 3.92
    assert (summary["yearly_saving_high"] - summary["yearly_saving_low"]) / deviation == pytest.approx(4.3, abs=0.67)
    assert deviation > 2.5 * summary["yearly_saving_margin"]


@pytest.mark.slow
def test_few_lives_leave_the_answer_open_where_many_settle_it(write):
    def verdicts(count):
        times = Weibull(1.5, 1650).outlived_by((np.arange(count) + 0.5) / count)
        lives = read_data(write("time\n" + "\n".join(f"{time:.1f}" for time in times)), "lives")
        summary = FLEET.solve(FLEET.inputs(spares=5, map_size=0), lives).summary
        assert summary["yearly_saving_low"] < summary["yearly_saving"] < summary["yearly_saving_high"]
        return summary["verdict"], bool(summary["units_to_settle"])

    assert (verdicts(3)[0], verdicts(12), verdicts(2000)) == (0, (0, True), (1, False))
