import pytest

from engine import InputError, get_study, read_data
from engine.data.records.alerts.kind import ALERT_LOG
from engine.models.sample_files import EXAMPLES
from tests.studies.alerts.worlds import EDGES, PLANT_EDGES, random_inputs, random_plant

STUDY = get_study("alerts")
pytestmark = pytest.mark.slow


def check(inputs, data=None):
    exact, simulated = STUDY.solve(inputs, data).summary, STUDY.simulate(inputs, data).summary
    for key, value in simulated.items():
        if not key.endswith("_se"):
            # Where no simulated life shows an event, its standard error is 0 but its chance need not be.
            slack = 3 / inputs.cycles if "share" in key else 1e-4 * abs(value) + 1e-7
            if inputs.round_cost != "none":  # the solver lets a sign precede installation
                rate = exact["predictive.cost_rate"] * inputs.fleet_size * inputs.year
                slack += 0.005 * (rate if key == "yearly_saving" else abs(value))
            assert abs(value - exact[key]) <= 4.5 * simulated[f"{key}_se"] + slack, key
    assert simulated["predictive.cost_rate_se"] < 0.01 * simulated["predictive.cost_rate"]


@pytest.mark.parametrize("seed", range(30))
def test_random_inputs(seed):
    check(STUDY.inputs(**random_inputs(seed)))


@pytest.mark.parametrize("edge", EDGES)
def test_edges(edge):
    check(STUDY.inputs(**EDGES[edge]))


@pytest.mark.parametrize("seed", range(16))
def test_random_plants_with_rounds_modes_and_groups(seed):
    check(STUDY.inputs(**random_plant(seed)))


@pytest.mark.parametrize("edge", PLANT_EDGES)
def test_edges_of_a_plant(edge):
    check(STUDY.inputs(**PLANT_EDGES[edge]))


def test_observed_lives_with_observed_warnings(write):
    example, lives = EXAMPLES[ALERT_LOG.name][1], write("time\n5\n300\n700\n710\n1500\n2600\n", "lives.csv")
    log = read_data(write(example.content(), example.file_name), lives=lives)
    for limit in ("best", 710):
        check(STUDY.inputs(life="observed", age_limit=limit), log)
    modes = [{"share": 0.3, "corrective_cost": 90_000}, {"share": 0.5, "monitored": False}]
    check(STUDY.inputs(life="observed", failure_modes=modes), log)


def test_too_many_alerts_to_follow_are_refused():
    with pytest.raises(InputError, match="too many to follow"):
        STUDY.simulate(STUDY.inputs(false_alerts_per_year=1e5, needless_share=0))
