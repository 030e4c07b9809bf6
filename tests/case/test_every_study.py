"""What any registered study must do with a case."""

import math
import tomllib

import pytest

from engine import InputError, get_study, read_link, read_scenario
from engine.case.case import Case, plain
from engine.case.changes import changed, confirmed, described, reset
from engine.case.examples import with_work
from engine.case.formats.reading import read_case
from engine.case.formats.writing import case_file, case_link
from engine.case.origins import example_figures
from engine.case.starters import PROCESS_PUMPS, STARTERS
from engine.case.units import converted
from engine.case.values import used_names
from engine.core.study import Caution
from engine.models.equipment import Equipment
from engine.studies import STUDIES
from tests.case.cases import PUMPS, PUMPS_FILE, case_of, own, part, quick_summary

every_study = pytest.mark.parametrize("name", STUDIES)
TYPED = tomllib.loads(PUMPS_FILE.read_text(encoding="utf-8"))
ODD_CASES = {
    "hours": '[case]\ntime_unit = "h"\nlife_scale = 90\nlife_shape = 3',
    "years": '[case]\ntime_unit = "years"\nlife_scale = 81\nlife_shape = 3.5',
    "cycles": '[case]\ntime_unit = "cycles"\nlife = "lognormal"\nlife_scale = 2e6\n[business]\nuse_per_year = 4e5',
}


def values(case, name):
    return plain(part(case, name).values)


@pytest.mark.slow
@every_study
def test_the_command_line_shows_what_a_study_took(phmlens, name):
    quick = {"map_size": 0} if name == "fleet" else {}
    taken = phmlens.json("run", name, "--scenario", PUMPS_FILE, **quick)["inputs"]
    given = TYPED["case"] | TYPED["business"] | TYPED.get(name, {})
    assert {key: taken[key] for key in given if key in taken} == {key: given[key] for key in given if key in taken}
    assert taken["time_unit"] == "days"


@pytest.mark.slow
@every_study
@pytest.mark.parametrize("case", [*(each.case() for each in STARTERS), *map(case_of, ODD_CASES.values())])
def test_starters_and_other_scales_are_solved(name, case):
    assert quick_summary(part(case, name))


@every_study
def test_without_a_case_nothing_changes(name):
    problem = part(own(name), name)
    assert (problem.inputs, problem.notes) == (get_study(name).inputs(), ("This is an example, not your equipment.",))


@every_study
def test_a_shared_input_changes_everywhere_and_moves_nothing_else_on_its_page(name):
    study = get_study(name)
    shared = next(
        key for key in ("corrective_cost", "life_scale", "fleet_size", "unit_fee") if key in study.inputs.declared()
    )
    for case in (own(name), PUMPS):
        after = changed(case, study, {shared: 777})
        assert values(after, name) == plain(study.inputs.changed(values(case, name), {shared: 777}))
        for other in STUDIES:
            assert values(after, other).get(shared, 777) == 777
            assert values(after, other)["time_unit"] == values(case, name)["time_unit"]
            assert part(after, other).inputs


@every_study
def test_times_suit_the_life(name):
    short, long = (values(case_of(f'[case]\ntime_unit = "km"\nlife_scale = {life}'), name) for life in (50, 50_000))
    times = [key for key, item in get_study(name).inputs.declared().items() if item.about.unit == "{time}"]
    assert [key for key in times if isinstance(short[key], float) and short[key]]
    for key in (key for key in times if isinstance(short[key], float)):
        assert long[key] == pytest.approx(1000 * short[key]), key


@pytest.mark.slow
@every_study
def test_a_change_of_time_unit_changes_no_answer(name):
    before, after = (quick_summary(part(case, name)) for case in (PUMPS, converted(PUMPS, "h", 24)))
    factors = {"cost_rate": 1 / 24, "time_per_mission": 24, "confidence": 1, "net_present_value": 1}
    # A best policy is left out, since its grid has round steps in either unit.
    keys = [key for key in before if key.removeprefix("predictive.").removeprefix("corrective.") in factors]
    assert keys
    for key in keys:
        assert after[key] == pytest.approx(before[key] * factors[key.split(".")[-1]], rel=0.02), key


@pytest.mark.slow
@every_study
def test_a_saved_file_has_every_input_and_gives_the_same_case(name):
    study = get_study(name)
    case = changed(PUMPS, study, {"seed": 5})
    text = case_file(case)
    document = tomllib.loads(text)
    written = {
        *document["case"],
        *document["business"],
        *document[name],
        *document[study.case_rules.borrows[0] or name],
    }
    assert written >= study.inputs.declared().keys()
    link = case_link(case, study, "http://127.0.0.1:8501/page")
    assert len(link) < 2000  # which every browser and mail program takes
    for opened in (read_scenario(text, study), read_link(link, study)):
        assert (opened.inputs, opened.notes) == (part(case, name).inputs, part(case, name).notes)
        longer = described(opened.case, {"life_scale": 4000.0})
        assert values(longer, name) == values(described(case, {"life_scale": 4000.0}), name)
    assert case_file(read_case(text)) == text


@every_study
def test_examples_are_named_until_each_is_confirmed(name):
    study, case = get_study(name), PROCESS_PUMPS.case()
    before = {other: values(case, other) for other in STUDIES}
    for item, _ in example_figures(case, study):
        assert item.about.label[1:] in part(case, name).notes[0]
        case = confirmed(case, study, item.name)
        assert item.name not in [other.name for other, _ in example_figures(case, study)]
    assert case != PROCESS_PUMPS.case()
    done = part(case, name)
    left = [note.split(",")[0] for note in done.notes if isinstance(note, Caution) and note != done.example_data]
    assert left == (["Until you load wear readings"] if name == "imperfect" else [])  # wear is no figure to confirm
    for other in STUDIES:
        assert values(case, other) | {"from_lives": ()} == before[other] | {"from_lives": ()}


@every_study
def test_reset_keeps_the_equipment(name):
    study = get_study(name)
    case = reset(changed(PUMPS, study, {"seed": 5}), study)
    assert (values(case, name)["seed"], case.typed["case"]) == (1, PUMPS.typed["case"])


@pytest.mark.parametrize("name", [name for name in STUDIES if "life_scale" in used_names(get_study(name))])
def test_an_impossible_life_is_refused_by_every_study_that_rests_on_it(name):
    with pytest.raises(InputError, match="Typical life"):
        part(described(PUMPS, {"life_scale": -1.0}), name).solve()


@pytest.mark.parametrize("start", ["on Availability", "on Home", "with a life"])
def test_starting_a_case_changes_nothing_that_the_user_has_worked_with(start):
    verification = get_study("verification")
    example = changed(own("verification"), verification, {"replacements": 80, "misses": 3})
    worked = with_work(own("availability") if start == "on Availability" else Case(), [("verification", example)])
    before = part(example, "verification")
    if start == "on Availability":
        after = part(changed(worked, get_study("availability"), {"corrective_cost": 900.0}), "verification")
        assert after.inputs == before.inputs
    else:
        after = part(
            described(worked, {"corrective_cost" if start == "on Home" else "life_scale": 900.0}), "verification"
        )
    assert after.inputs.lower == 0.95
    assert after.solve().summary["confidence"] == pytest.approx(before.solve().summary["confidence"])


def test_the_fleet_takes_the_offer_of_the_alerts_study():
    case = changed(case_of("[case]\n[alerts]\ndetection = 0.6"), get_study("fleet"), {"mean_warning": 40.0})
    for name in ("alerts", "fleet"):
        assert (values(case, name)["detection"], values(case, name)["mean_warning"]) == (0.6, 40)


def test_an_own_case_starts_from_realistic_assumptions():
    assert (values(PUMPS, "availability")["error_model"], values(PUMPS, "availability")["persistence"]) == (
        "normal",
        0.7,
    )
    assert read_scenario(PUMPS_FILE.read_bytes(), get_study("availability")).inputs.fleet_ages == "mixed"


def test_verification_takes_the_fleet_the_mean_life_and_the_year():
    taken = values(PUMPS, "verification")
    assert (taken["fleet_size"], taken["usage"]) == (60, 365)
    assert taken["mtbf"] == pytest.approx(1650 * math.gamma(1 + 1 / 1.5))


def test_missions_matches_a_lognormal_life_in_mean_and_deviation():
    taken = values(case_of('[case]\nlife = "lognormal"\nlife_scale = 500\nlife_shape = 0.6'), "missions")
    moments = [taken["life_scale"] ** k * math.gamma(1 + k / taken["life_shape"]) for k in (1, 2)]
    assert moments == pytest.approx([500**k * math.exp((0.6 * k) ** 2 / 2) for k in (1, 2)], rel=1e-6)


@pytest.mark.slow
def test_wear_is_scaled_to_the_mean_life():
    mean = Equipment().mean_life
    assert part(PUMPS, "imperfect").solve().summary["corrective.cycle_length"] == pytest.approx(mean, rel=0.02)
