"""The limits for a supplier are measurable, and never ask for a worse algorithm."""

import pytest

from engine import get_study, read_data, score
from engine.explore import Baseline, Range, break_even
from engine.explore.specification import metric_limits
from engine.models.simulated_records import simulated_log
from engine.present.tools.specification import definitions, specification_finding
from tests.studies.availability.test_logs import WEEKLY

STUDY = get_study("availability")


def test_a_log_s_limits_are_what_a_supplier_would_score_at_the_break_even(write):
    table = simulated_log(40, 0.2, 0.9, 0.3, 1)
    baseline = Baseline.of(STUDY, STUDY.inputs(corrective_cost=8000), read_data(write(table.to_csv(index=False))))
    [found] = metric_limits(baseline)
    finding = specification_finding(baseline, [found])
    table["predicted"] = table["actual"] + found.crossings[0].paying * (table["predicted"] - table["actual"])
    scores = score(read_data(write(table.to_csv(index=False), "at_limit.csv"))).summary
    for name, required in zip(STUDY.specification.better, finding.table["Required average"], strict=True):
        scored = sum(scores[f"{name}.{band}"] for band in range(1, 5)) / 4
        assert float(required.split()[-1].rstrip("%")) == pytest.approx(100 * scored, rel=0.01), name
    assert set(finding.table["Measure"]) <= set(definitions(baseline, modelled=False).table["Term"])


@pytest.mark.slow
def test_no_limit_asks_for_a_worse_algorithm_though_that_would_raise_a_late_alarm_sooner():
    baseline = Baseline.of(STUDY, STUDY.inputs(corrective_cost=20_000), read_data(WEEKLY))
    [crossing] = break_even(baseline, Range("spread_over", 0, 6), 7).crossings
    assert not crossing.pays_below
    table = specification_finding(baseline, metric_limits(baseline, modelled=True)).table
    required = table.set_index("Measure")["Required average"]
    assert required["Scatter when optimistic"] == "No value is enough alone"
    assert required["Accuracy when pessimistic"].startswith("At least 9")
