from itertools import combinations

import pytest

from engine import InputError, read_data
from engine.present.studies.missions import charts, words
from engine.present.studies.missions import experiment as present
from engine.studies.missions import STUDY, views
from engine.studies.missions.experiment import Design, read_levels, run_experiment


@pytest.mark.slow
@pytest.mark.parametrize(("up", "across"), list(combinations(views.MAP_AXES, 2)))
def test_a_cell_of_the_map_is_what_adopting_it_gives(write, across, up):
    lives = read_data(write("time\n40\n60\n75\n110\n130\n150+"), "lives")
    inputs = STUDY.inputs(error_sd=70, error_bias=4, error="persistent")
    table = views.policy_map(inputs, lives, across, up)
    for _, cell in table.groupby("winner").sample(2, replace=True, random_state=0).iterrows():
        result = STUDY.solve(inputs.replace(**{across: cell[across], up: cell[up]}), lives)
        times = {policy: result.number(f"{policy}.time_per_mission") for policy in views.CONTENDERS}
        assert cell["winner"] == min(times, key=times.get)
        own, rival = times.pop("predictive"), min(times.values())
        assert cell["lead"] == pytest.approx(abs(own - rival) / max(own, rival))
    charts.policy_map(STUDY.solve(inputs, lives), table).figure()


def test_the_map_needs_two_inputs():
    with pytest.raises(InputError, match="two different"):
        views.policy_map(STUDY.inputs(), None, "error_sd", "error_sd")


@pytest.mark.parametrize(
    "changes", [{}, {"error_sd": 0}, {"mission_length": 0.5}, {"life_shape": 0.7, "error_bias": 50}]
)
def test_charts_are_valid_and_mark_what_the_summary_says(changes):
    inputs = STUDY.inputs(**changes, missions_per_run=500, time_unit="<i>")
    result, simulated, curve = (
        STUDY.solve(inputs),
        views.simulation_check(inputs, None),
        views.margin_curve(inputs, None),
    )
    main = charts.main_chart(result, simulated)
    marked = {trace.x[0] for trace in main.figure().data if trace.marker.symbol == "diamond"}
    assert marked == {result.summary[f"break_even.{rival}"] for rival in ("scheduled", "corrective")} - {0, None}
    assert main.table["simulated"].count() == 8
    assert curve["time_per_mission"].min() >= result.number("best_margin.time_per_mission") * (1 - 1e-9)
    now = curve.set_index("safety_margin").loc[inputs.safety_margin]
    assert now["abort_share"] == pytest.approx(result.number("predictive.abort_share"))
    for chart in (main, charts.margin_times(result, curve), charts.margin_aborts(result, curve)):
        assert "<i>" not in str(chart.figure().to_dict())
    assert len(words.simulation_table(result, simulated)) == (4 if result.summary["scheduled.missions"] else 3)


@pytest.mark.slow
def test_an_edited_experiment_matches_the_solver_and_drops_the_published_figures():
    experiment = run_experiment(Design((0.8, 3), (7, 120), (0, 40), (25,), persistent=True))
    for case, predictive in zip(experiment.cases.itertuples(), experiment.predictive[:, 0], strict=True):
        inputs = STUDY.inputs(
            life_shape=case.life_shape,
            mission_length=case.mission_length,
            maintenance_time=case.mission_length * case.maintenance_percent / 100,
            error_sd=25,
            error="persistent",
        )
        summary = STUDY.solve(inputs).summary
        exact = [summary[f"{policy}.time_per_mission"] for policy in ("scheduled", "predictive")]
        assert [case.scheduled, predictive] == pytest.approx(exact)
    assert sum(present.gain_histogram(experiment).figure().data[0].y) == 8
    assert list(present.count_table(experiment, "scheduled")) == ["Error", "Better", "Equal", "Worse"]


def test_the_published_counts_stand_beside_ours_at_the_papers_errors():
    experiment = run_experiment(Design(errors=(60, 65)))
    assert present.count_table(experiment, "scheduled")["Better, paper"].tolist() == ["651", "–"]
    assert present.outcome_counts(experiment, "scheduled").figure().data[-1].name == "Paper"


def test_levels_are_lists_or_ranges():
    assert read_levels("errors", "5, 0.1 to 0.3 by 0.1; 5,") == (0.1, 0.2, 0.3, 5)


@pytest.mark.parametrize("text", ["", "two", "1,5", "nan", "inf", "3 to 1 by 1", "1 to 3 by 0", "1 to 9 by 1e-12", "0"])
def test_unusable_levels_name_their_factor(text):
    with pytest.raises(InputError, match="Shapes of life"):
        Design(shapes=read_levels("shapes", text))


def test_too_large_an_experiment_is_refused():
    many = tuple(range(1, 101))
    with pytest.raises(InputError, match="too many"):
        Design(many, many, many)
