"""What a manager reads first on the life-cycle, imperfect-repair, missions and verification pages."""

import re

import pytest

from engine.case.scenario import Scenario
from engine.case.starters import PROCESS_PUMPS, STARTERS
from engine.core.study import Caution
from engine.present.studies.presenter import presenter
from engine.studies import get_study

NAMES = ("lifecycle", "imperfect", "missions", "verification")
QUICK = {"lifecycle": {"units": 500}, "imperfect": {"paths": 1000}}
JARGON = re.compile(r"CFFP|MTBF|percentile|Markov|metric|\bband\b|level limit|posterior|\w_\w|[€$]/", re.IGNORECASE)


def check_first_screen(name, result):
    words = presenter(name)
    verdict, figures = str(words.verdict(result)), words.headlines(result)
    assert len(re.findall(r"\d[\d,.]*", verdict)) <= 3, verdict
    assert ". " not in verdict and len(verdict) <= 180, verdict
    assert all(len(figure.label) <= 33 for figure in figures)
    assert 3 <= len(figures) <= 4
    assert not JARGON.search(f"{verdict} {figures}")
    assert all(len(note) <= 150 for note in result.notes if isinstance(note, Caution))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_preset_reads_as_one_plain_sentence(name):
    study = get_study(name)
    for preset in study.presets:
        check_first_screen(name, study.solve(study.inputs(**preset.changes, **QUICK.get(name, {}))))


@pytest.mark.slow
@pytest.mark.parametrize("starter", STARTERS, ids=lambda starter: starter.label)
def test_each_starter_gets_a_sensible_answer(starter):
    case = starter.case()
    results = {name: Scenario.of(case, get_study(name)).solve() for name in NAMES if name != "imperfect"}
    for name, result in results.items():
        check_first_screen(name, result)
    assert results["lifecycle"].summary["verdict"] == results["missions"].summary["verdict"] == 1
    trial = results["verification"]
    assert trial.summary["trial.replacements"] < 15 * trial.summary["replacements_per_year"]
    assert presenter("verification").headlines(trial)[0].label == "Length of a trial"


def test_the_life_cycle_answer_is_the_fleets_long_run_cost_at_any_horizon():
    case, words = PROCESS_PUMPS.case(), presenter("lifecycle")
    for horizon in (730, 300):
        result = Scenario.of(case, get_study("lifecycle")).changed(horizon=horizon).solve()
        cost, figure = 60 * 365 * result.summary["predictive.cost_rate"], words.headlines(result)[0]
        shown = f"${float(f'{cost:.3g}'):,.0f} a year"
        assert (figure.label, figure.value) == ("Cost with prediction, 60 units", shown)
        assert words.main_chart(result).pinned.totals["predictive"][0] == pytest.approx(cost)
