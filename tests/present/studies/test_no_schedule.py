"""Where the best schedule is never, it is running to failure, and is shown once."""

import pytest

from engine import get_study
from engine.present.studies.availability import charts as availability_charts
from engine.present.studies.availability import downtime
from engine.present.studies.lifecycle import charts as lifecycle_charts
from engine.present.studies.missions import words as missions_words
from engine.present.studies.presenter import presenter

NO_WEAR_OUT = {
    "alerts": {"life_shape": 1},
    "fleet": {"life_shape": 1, "simulated_years": 50, "map_size": 0},
    "availability": {"life": "weibull", "life_shape": 1, "histories": 100},
    "lifecycle": {"life": "weibull", "life_shape": 1, "predictor": "metrics", "histories": 100},
    "missions": {"life_shape": 1},
    "imperfect": {"paths": 1000, "preventive_cost": 1e6, "corrective_cost": 1e6},
}


def solved(name, how="solve"):
    study = get_study(name)
    return getattr(study, how)(study.inputs(**NO_WEAR_OUT[name]))


@pytest.mark.parametrize("name", NO_WEAR_OUT)
def test_tables_and_the_main_chart_show_running_to_failure_and_no_schedule(name):
    result, shown = solved(name), presenter(name)
    tables = [shown.overview(result), *(found.table for found in shown.findings(result) if found.table is not None)]
    assert tables[0].to_csv().count("Run to failure") == 1
    assert not any("Scheduled" in table.to_csv() for table in tables)
    assert "Scheduled" not in shown.main_chart(result).to_json()


def test_the_bars_and_curves_that_are_left_keep_their_own_figures():
    result, simulated = solved("availability"), solved("availability", "simulate")
    totals = availability_charts.cost_by_cause(result).pinned.totals
    assert {policy: total for policy, (total, _) in totals.items()} == pytest.approx(
        {policy: result.number(f"{policy}.cost") for policy in ("corrective", "predictive", "perfect")}
    )
    assert len(downtime.exact_chart(result, simulated).traces) == 2 * len(totals)

    result, simulated = solved("lifecycle"), solved("lifecycle", "simulate")
    bars = lifecycle_charts.life_cycle_chart(result, simulated)
    assert list(bars.pinned.totals) == list(totals)
    assert [total for total, _ in bars.pinned.totals.values()] == pytest.approx(
        [result.number(f"{policy}.cost") for policy in totals]
    )
    assert list(bars.traces[-1]["x"]) == [simulated.number(f"{policy}.cost") for policy in totals]

    table = missions_words.simulation_table(solved("missions"), solved("missions", "simulate"))
    assert list(table["Policy"]) == ["Run to failure", "Predictive", "Perfect prediction"]
