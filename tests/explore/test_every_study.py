"""Every tool on every study in the registry."""

import io
import re
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

from engine import InputError, Scenario, get_study, read_data
from engine.case.case import PRESENT
from engine.case.examples import example_case
from engine.core.inputs import MONEY
from engine.explore import Baseline, BusinessInputs, Range, break_even, business_case, chance_of_paying, scan, tornado
from engine.explore.ranges import full_range, nearby_range, usual_variables, variables
from engine.explore.sobol import sobol
from engine.explore.specification import metric_limits
from engine.models.sample_files import EXAMPLES, LOG_EXAMPLES
from engine.present.report.chapter import Chapter
from engine.present.report.memo import make_memo
from engine.present.report.page import memo_html
from engine.present.report.pictures import picture
from engine.present.report.workbook import workbook
from engine.present.studies.presenter import presenter
from engine.present.tools import business, sensitivity, specification
from engine.present.tools.answer import Answer
from engine.present.tools.break_even import break_even_finding, paying_stretches
from engine.present.tools.comparison import comparison_finding
from engine.present.tools.outlook import spread_finding
from engine.present.tools.overlay import Pin
from engine.studies import STUDIES

SMALL = {"imperfect": {"predictor": "learning", "diffusion": 0.5}, "fleet": {"simulated_years": 200}}
NEEDED_WITH_A_FILE = SMALL | {"imperfect": {"failure_level": 130}}
every_study = pytest.mark.parametrize("name", STUDIES)


@cache
def baseline_of(name):
    study = get_study(name)
    return Baseline.of(study, study.inputs(**SMALL.get(name, {})))


def in_full(baseline, levels):
    return replace(baseline, in_full=True).solve(levels)


def quick_variables(inputs):
    """Two inputs, prices if there are any, as those need no new simulation."""
    return sorted(usual_variables(inputs), key=lambda name: MONEY not in inputs.declared()[name].about.unit)[:2]


def pin(name, baseline, result):
    return Pin(name, Scenario(baseline.study.name, result.inputs), result)


def check_by_solving(baseline, found):
    for crossing in found.crossings:
        paying, failing = (
            baseline.advantage(baseline.solve({found.name: level})) for level in (crossing.paying, crossing.failing)
        )
        assert baseline.pays(paying) and not baseline.pays(failing)
        if baseline.inputs.declared()[found.name].kind == "whole":
            assert abs(crossing.paying - crossing.failing) == 1
        else:
            assert crossing.paying == pytest.approx(crossing.failing, rel=1e-5)
            assert crossing.jump or paying < 1e-4 * found.curve.table["advantage"].abs().max()
    for level in (end for stretch in paying_stretches(found) for end in stretch if end is not None):
        assert baseline.pays(baseline.advantage(baseline.solve({found.name: level})))


@every_study
def test_default_ranges_are_valid_and_hold_the_present_level(name):
    study = get_study(name)
    for preset in study.presets:
        values = dict(study.inputs(**preset.changes))
        finer = study.inputs.in_other_time_unit(values, 1000) | {"time_unit": "cycles"}
        for inputs in (study.inputs(**values), study.inputs(**finer)):
            for varied, item in variables(inputs).items():
                level = inputs.level(varied)
                for _, low, high in (nearby_range(inputs, varied), full_range(inputs, varied)):
                    item.check((low, high))
                    assert low < high and (level is None or low <= level <= high), varied


@pytest.mark.slow
@every_study
def test_every_tool_reaches_the_report_and_the_workbook(name):
    baseline = baseline_of(name)
    study, near = baseline.study, [nearby_range(baseline.inputs, each) for each in quick_variables(baseline.inputs)]
    bars = tornado(baseline, near)
    assert bars.table["advantage"].nunique() > 1
    findings = [
        sensitivity.tornado_finding(baseline, bars),
        sensitivity.curve_finding(baseline, scan(baseline, near[:1], 3)),
        sensitivity.map_finding(baseline, scan(baseline, near, 2)),
        sensitivity.sobol_finding(baseline, sobol(baseline, near, samples=8)),
        break_even_finding(baseline, break_even(baseline, near[0], 3)),
    ]
    if study.cost_course and presenter(name).says_whether_to_buy:
        figures = None if study.counts_investment else BusinessInputs(use_per_year=300)
        case, chance = business_case(baseline, figures), chance_of_paying(baseline, figures, near, solves=8)
        assert chance.values.min() < case.net_present_value < chance.values.max()
        findings += [business.business_finding(case, baseline), spread_finding(case.inputs, chance.values)]
    for finding in findings:
        finding.chart.figure()
        assert not re.search(r"\b(nan|None|inf)\b", " ".join([finding.sentence, *finding.notes]))

    other = pin("Other", baseline, in_full(baseline, {near[0].name: near[0].high}))
    report = make_memo([Chapter(example_case(study), study, baseline.result, pins=[other], tool_findings=findings)])
    assert memo_html(report).count("<img ") == 1 + len(findings) + sum(
        bool(own.chart) for own in Answer(name, baseline.result).findings()
    )
    for finding in findings:
        assert picture(finding.chart, 4, 3)[0].startswith(b"\x89PNG")
    rows = openpyxl.load_workbook(io.BytesIO(workbook(report)))["Summary"].iter_rows(min_row=2, values_only=True)
    assert {key: now for key, _, now, _ in rows} == pytest.approx(baseline.outputs(baseline.result))


@every_study
@pytest.mark.slow
def test_a_pin_is_drawn_on_the_main_chart_and_compared(name):
    baseline = baseline_of(name)
    varied, _, level = nearby_range(baseline.inputs, quick_variables(baseline.inputs)[0])
    pins = [
        pin("A", baseline, in_full(baseline, {varied: level})),
        pin("B", baseline, baseline.solve({"time_unit": "weeks"})),
    ]
    drawn, note = Answer(name, baseline.result, pins).main_chart()
    figure = drawn.figure()
    assert [part.name for part in (*figure.data, *figure.layout.shapes) if part.showlegend][-1] == "Pinned: A"
    assert "“B”" in note
    table = comparison_finding(baseline.study, pin(PRESENT, baseline, baseline.result), pins[:1]).table
    assert table.iloc[:2, 1].tolist() == [baseline.inputs.declared()[varied].about.label, "Verdict"]


@pytest.mark.slow
@every_study
def test_break_even_by_solving_at_it(name):
    study, varied = get_study(name), STUDIES[name].turned_by or STUDIES[name].slider
    baselines = (Baseline.of(study, study.inputs(**{**SMALL.get(name, {}), **each.changes})) for each in study.presets)
    searches = ((each, break_even(each, full_range(each.inputs, varied), 11)) for each in baselines)
    baseline, found = next(pair for pair in searches if pair[1].crossings)
    check_by_solving(baseline, found)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "kind"), [(name, kind) for name in STUDIES for kind in get_study(name).file_kinds])
def test_with_a_file_the_tools_start_from_what_it_supplied(write, name, kind):
    study, data = get_study(name), read_data(write(EXAMPLES[kind][0].content()), kind)
    baseline = Baseline.of(study, study.inputs(**NEEDED_WITH_A_FILE.get(name, {})), data)
    assert in_full(baseline, {}).summary == baseline.result.summary
    for varied in usual_variables(baseline.inputs)[:2]:
        high = nearby_range(baseline.inputs, varied).high
        try:
            assert baseline.solve({varied: high}).inputs.level(varied) == pytest.approx(high)
        except InputError as error:
            assert f"fixed by {data.name}" in str(error)


def test_break_even_agrees_with_a_published_window_and_with_a_studys_own_search():
    verification, missions = baseline_of("verification"), baseline_of("missions")
    assert break_even(verification, Range("replacements", 0, 1000), 11).paying == ((168, 237),)
    [crossing] = break_even(missions, Range("error_sd", 0, 300), 11).crossings
    assert crossing.paying == pytest.approx(missions.result.summary["break_even.scheduled"], rel=1e-4)


@pytest.mark.slow
def test_each_limit_of_the_specification_by_solving_at_it():
    baseline = baseline_of("availability")
    limits = metric_limits(baseline)
    assert sum(len(found.crossings) for found in limits) >= 3
    for found in limits:
        check_by_solving(baseline, found)
    finding = specification.specification_finding(baseline, limits)
    assert re.fullmatch(r"At most \d\.\d+%", finding.table["Required average"][0])
    assert "€" not in finding.table.to_csv() + finding.sentence + " ".join(finding.notes)


def test_with_a_log_metrics_move_the_model_and_prices_move_the_replay(write):
    baseline = Baseline.of(get_study("availability"), data=read_data(write(LOG_EXAMPLES[0].content())))
    logged, summary = baseline.inputs.level("spread_over"), baseline.result.summary
    rival = min(summary["scheduled.cost_rate"], summary["corrective.cost_rate"])
    metric = scan(baseline, [Range("spread_over", logged, 0.5)], 2)
    assert metric.table["advantage"][0] == pytest.approx(rival - summary["predictive.cost_rate"])
    assert metric.table["advantage"].nunique() == 2
    assert "replayed log does not respond" in sensitivity.curve_finding(baseline, metric).notes[0]
    price = scan(baseline, [Range("corrective_cost", 800, 5000)], 2)
    assert price.table["advantage"][0] == pytest.approx(rival - summary["replay.cost_rate"])
