import numpy as np
import pytest

from engine.present.studies.presenter import presenter
from engine.studies.missions import STUDY
from engine.studies.missions.experiment import Design, run_experiment
from engine.studies.missions.published import COUNTS, comparisons

ROWS = [
    ((2, 20, 5), 23.81569, 23.29469, 4, 21.40436, (22.11448, 22.68917, 23.35218), 23.10814),
    ((1.25, 10, 0.5), 10.62069, 10.56079, 5, 10.09089, (10.24898, 10.23437, 10.38188), 10.41877),
    ((3.5, 55, 27.5), 103.53527, 91.68552, 1, 83.57935, (86.84402, 94.08948, 96.03452), 94.46373),
]


@pytest.mark.parametrize(("case", "corrective", "scheduled", "missions", "perfect", "fresh", "persistent"), ROWS)
def test_times_per_mission(case, corrective, scheduled, missions, perfect, fresh, persistent):
    inputs = STUDY.inputs(**dict(zip(("life_shape", "mission_length", "maintenance_time"), case, strict=True)))

    def time(policy="predictive", **changes):
        return STUDY.solve(inputs.replace(**changes)).number(f"{policy}.time_per_mission")

    ours = [time("corrective"), time("scheduled"), time("perfect"), time(error_sd=60, error="persistent")]
    assert ours == pytest.approx([corrective, scheduled, perfect, persistent], rel=1e-4)
    assert [time(error_sd=error) for error in (10, 60, 150)] == pytest.approx(fresh, rel=1e-4)
    assert STUDY.solve(inputs).summary["scheduled.missions"] == missions


def test_the_default_break_even(phmlens):
    assert phmlens.json("run", "missions")["summary"]["break_even.scheduled"] == pytest.approx(138.2, abs=0.3)


def test_the_papers_experiment():
    experiment = run_experiment()
    assert experiment.predictive.shape == (1000, 16)
    counts = experiment.counts.set_index(["rival", "error_sd"])
    quoted = counts.loc["scheduled"].loc[[10, 20, 40, 60, 100, 150]]
    assert quoted["better"].tolist() == [970, 912, 814, 654, 407, 235]
    assert quoted["worse"].tolist() == [22, 77, 174, 323, 569, 744]
    assert counts.loc["corrective", 100].tolist() == [915, 7, 78]
    gains = 100 * experiment.cases["perfect_gain"].agg(["min", "mean", "median", "max"])
    assert gains.tolist() == pytest.approx([1.23, 8.71, 8.80, 14.85], abs=0.005)

    assert all(sum(published) == 1000 for published in COUNTS.values())
    widest = max(np.abs(counts.loc[key].to_numpy() - published).max() for key, published in COUNTS.items())
    assert f"by up to {widest} in 1,000" in presenter("missions").method()


def test_the_validation_table_gives_the_solver_s_counts_and_owns_up_to_the_calibrated_tie():
    rows = {label: (theirs, ours, why) for label, theirs, ours, why in comparisons()}
    assert rows["Cases better than scheduled at error 150"][:2] == (208, 235)
    assert rows["Cases worse than corrective at error 100"][:2] == (77, 78)
    assert f"within {Design().tie:.2%} equal, a width calibrated" in rows["Cases better than scheduled at error 150"][2]


def test_the_paper_s_counts_lie_between_ours_with_no_tie_and_with_a_wide_one():
    """The agreement does not rest on the calibrated width: the paper's tests were no coarser than 0.3%."""
    strict, loose = (run_experiment(Design(tie=tie)).counts.set_index(["rival", "error_sd"]) for tie in (0, 0.003))
    for key, (better, _, worse) in COUNTS.items():
        assert loose.loc[key, "better"] <= better <= strict.loc[key, "better"], key
        assert loose.loc[key, "worse"] <= worse <= strict.loc[key, "worse"], key
