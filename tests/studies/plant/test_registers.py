"""Registers and work orders as people keep them."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data
from engine.core.errors import OpenInputs
from engine.core.study import Caution
from engine.data.records.register.dataset import FIGURES, MOST_ROWS
from engine.data.records.register.kind import REGISTER as KIND
from engine.models.sample_files import EXAMPLES, TEMPLATES
from engine.studies.plant.inputs import ASKED
from engine.studies.plant.rows import plant_rows
from tests.data.forms import FORMS, workbook
from tests.data.reading import answered, asked, offered
from tests.studies.plant.registers import PAID_ONCE, PLANT, REGISTER, monitored, solve

TABLE = pd.read_csv(REGISTER)
TIMES = ["observed_mtbf", "corrective_time", "preventive_time", "sign_time", "today_interval", "today_age"]
PRICES = ["corrective_cost", "preventive_cost", "downtime_cost"]
ANSWERS = dict(zip((f"default_{name}" for name in ASKED), (9000, 3000, 0.5, 0.1, 2000), strict=True))


@pytest.fixture(scope="module")
def expected():
    return solve(read_data(REGISTER), budget=150_000)


@pytest.fixture
def read(write):
    return lambda table, name="register.csv": read_data(write(table.to_csv(index=False), name), "register")


def check_same(result, expected):
    assert monitored(result) == monitored(expected)
    found, wanted = (each.tables["plan"]["value_per_unit"].tolist() for each in (result, expected))
    assert found == pytest.approx(wanted, rel=1e-4)
    assert not cautions(result)


def cautions(result):
    return " ".join(note for note in result.notes if isinstance(note, Caution))


def own(data, **changes):
    return {row.name: row.own for row in plant_rows(PLANT.inputs(**changes), data)}


@pytest.mark.slow
@pytest.mark.parametrize("form", [form for form in FORMS if "units" not in form])  # those say that times are in hours
def test_however_it_is_saved_the_plan_is_the_same(write, expected, form):
    filled = (
        TABLE.astype({"today_interval": object, "today_age": object})
        .fillna("never")
        .astype({"today_age": str, "today_interval": str})
    )
    filled["name"] = filled["name"].replace({"Process pumps in pairs": "Pumps", "Cooling-tower gearboxes": "Gearboxes"})
    check_same(solve(read_data(write(FORMS[form](filled))), budget=150_000), expected)


def test_labels_and_units_in_the_headers(read, expected):
    table, units = TABLE.copy(), dict.fromkeys(TIMES, ("days", 1))
    units |= {"observed_mtbf": ("years", 1 / 365), "corrective_time": ("h", 24), "sign_time": ("weeks", 1 / 7)}
    units |= {"downtime_cost": ("$/h", 1 / 24), "corrective_cost": ("k$", 1e-3), "sudden_share": ("%", 100)}
    for column, (_, factor) in units.items():
        table[column] *= factor
    labels = {
        name: FIGURES[name].about.label + (f" ({units[name][0]})" if name in units else "")
        for name in TABLE.columns[1:]
    }
    data = read(table.rename(columns=labels).iloc[:, ::-1])
    check_same(solve(data, budget=150_000), expected)
    check_same(solve(data, budget=150_000, time_unit="months"), expected)


def test_units_in_the_cells_or_in_a_column(read, expected):
    in_hours = TABLE.assign(**{name: TABLE[name] * 24 for name in TIMES}, downtime_cost=TABLE["downtime_cost"] / 24)
    check_same(solve(read(in_hours), budget=150_000, time_unit="h"), expected)
    mixed = pd.concat([in_hours[:5].assign(time_unit="hours"), TABLE[5:].assign(time_unit="days")])
    check_same(solve(read(mixed), budget=150_000), expected)
    worded = TABLE.assign(
        corrective_time=[f"{24 * days:g} h" if days < 5 else f"{days:g} days" for days in TABLE["corrective_time"]],
        corrective_cost=[f"${cost / 1000:g}k" for cost in TABLE["corrective_cost"]],
        sudden_share=[f"{share:.0%}" for share in TABLE["sudden_share"]],
        time_unit="days",
    )
    check_same(solve(read(worded), budget=150_000), expected)


def test_an_mtbf_in_years_says_nothing_of_the_other_times(read, expected):
    data = read(
        TABLE.assign(observed_mtbf=TABLE["observed_mtbf"] / 365).rename(columns={"observed_mtbf": "MTBF (years)"})
    )
    with pytest.raises(OpenInputs, match="states the unit of some times, but not of"):
        solve(data)
    check_same(solve(data, budget=150_000, unstated_unit="days"), expected)


def test_prices_join_by_name_from_a_sheet_or_a_file(write, expected, phmlens, tmp_path):
    lives, prices = (
        TABLE.drop(columns=PRICES),
        TABLE[["name", *PRICES]][::-1].assign(name=lambda t: t["name"].str.upper()),
    )
    check_same(solve(read_data(write(workbook({"Prices": prices, "Equipment": lives}))), budget=150_000), expected)
    paths = write(lives.to_csv(index=False), "lives.csv"), write(prices.to_csv(index=False), "prices.csv")
    data = read_data(paths[0], prices=paths[1])
    check_same(solve(data, budget=150_000), expected)
    [row, *_] = plant_rows(PLANT.inputs(), data)
    sources = [row.source(name) for name in ("observed_mtbf", "corrective_cost", "detection", "round_coverage")]
    assert sources == ["File", "Prices", "Case", "Assumed"]
    saved = tmp_path / "case.toml"
    run = phmlens.json(
        "run", "plant", "--data", paths[0], "--prices", paths[1], "--save-scenario", saved, **PAID_ONCE, budget=150_000
    )
    assert run["summary"] == pytest.approx(expected.summary)
    assert "--prices" in phmlens.refusal("run", "plant", "--scenario", saved, "--data", paths[0])
    misspelt = write(prices.replace("BLOWERS", "Blower").to_csv(index=False), "other.csv")
    assert "'Blower' match no row" in cautions(solve(read_data(paths[0], prices=misspelt), **ANSWERS))


def test_a_register_with_no_costs_is_asked_about_once_and_the_cases_pumps_never_fill_it(write, phmlens):
    path = write("Name,MTBF (days)\nFan,900\nPump,1500\n")
    case = write(
        'format = 3\n[case]\ntime_unit = "days"\ncorrective_cost = 45000\nfleet_size = 60\nlife_shape = 3',
        "case.toml",
    )
    refusal = phmlens.refusal("run", "plant", "--data", path, "--scenario", case)
    assert "gives no cost of a failure for any row" in refusal
    assert offered(refusal, "in place of each word in capitals, and add:")[1::2] == [
        f"{name}=NUMBER" for name in ANSWERS
    ]
    summary = phmlens.json("run", "plant", "--data", path, "--scenario", case, **ANSWERS)["summary"]
    assert (summary["units"], summary["saving_without_buying"]) == (2, 0)
    assert summary["today.yearly_cost"] == pytest.approx(365 * (9000 + 0.5 * 2000) * (1 / 900 + 1 / 1500), rel=1e-3)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("corrective_cost", "ask Bob", "Cost of a failure (corrective_cost) cannot be 'ask Bob'"),
        ("fleet_size", "#REF!", "cannot be '#REF!'"),
        ("preventive_time", "-1", "Downtime for planned work"),
        ("sudden_share", "30", "Failures with no sign"),
        ("observed_mtbf", "", "It has no life"),
        ("observed_mtbf", "3", "includes the downtime"),
        ("round_cost", "", "To price today's rounds"),
    ],
)
def test_a_bad_row_is_named_with_its_cause_and_the_others_are_kept(read, column, cell, cause):
    table = TABLE.astype({column: object})
    table.loc[9, column] = cell
    result = solve(read(table))
    assert "“Blowers” is left out of the plan" in cautions(result) and cause in cautions(result)
    assert result.tables["plan"]["name"].tolist() == TABLE["name"][:9].tolist()
    assert result.tables["left_out"]["name"].tolist() == ["Blowers"]


def test_repeated_names_are_numbered_and_get_a_sentence(read):
    result = solve(read(TABLE.iloc[[2, 2, 7, 2]]))
    assert list(monitored(result)) == ["Compressors", "Compressors (2)", "Conveyor drives", "Compressors (3)"]
    assert "More than one row is named “Compressors”" in cautions(result)


def test_figures_that_are_not_used_get_a_caution(read):
    told = cautions(solve(read(TABLE.assign(Spares=1, development_cost=5))))
    assert "'Spares' are not used" in told and "paid once" in told


def test_ranges_in_cells(write):
    cells = ["30k to 90k", "30 to 90k", "$30000 - $90000", "500 to 2k"]
    data = read_data(
        write(
            "name,mtbf,corrective_cost,detection\n"
            + "".join(f"{n},900,{c},50 to 90%\n" for n, c in zip("abcd", cells, strict=True))
        )
    )
    assert [row["corrective_cost"] for row in own(data).values()] == [(30_000, 90_000)] * 3 + [(500, 2000)]
    assert own(data)["a"]["detection"] == (0.5, 0.9)


def test_a_row_may_give_its_failure_modes(read):
    modes = '[{name = "Seals", share = 0.5, monitored = false}, {name = "Bearings", share = 0.5}]'
    plain, with_modes = (
        solve(read(table)).tables["plan"]["value_per_unit"][0]
        for table in (TABLE[2:3], TABLE[2:3].assign(failure_modes=modes))
    )
    assert with_modes < 0.6 * plain
    timed = TABLE[2:3].assign(time_unit="days", failure_modes="[{share = 1, sign_time = 240}]")
    in_hours, in_days = solve(read(timed), unstated_unit="hours"), solve(read(TABLE[2:3].assign(sign_time=10)))
    assert in_hours.summary == pytest.approx(in_days.summary)


def test_a_count_of_failures_gives_the_mtbf_once_the_time_in_service_is_clear(write):
    path = write("Equipment,Units,Failures,Days in service\nFans,10,20,3000\nPumps,2,0,3000\n")
    for label, mtbf in (("all units together", 150), ("each unit", 1500)):
        data = answered(path, "register", label=label)
        low, high = own(data)["Fans"]["observed_mtbf"]
        assert np.sqrt(low * high) == pytest.approx(mtbf)
    assert "“Pumps” is left out of the plan. It has no failures on record" in cautions(solve(data, **ANSWERS))


@pytest.mark.parametrize("failures", [3, 10, 100])
def test_the_range_of_a_counted_mtbf_holds_the_truth_about_nine_times_in_ten(read, failures):
    service = np.random.default_rng(1).gamma(failures, 500, 1000)
    data = read(
        pd.DataFrame({"name": np.arange(1000) + 5000, "failures": failures, "days_in_service": service})
        .astype({"name": str})
        .assign(name=lambda t: "P" + t["name"])
    )
    low, high = np.array([row["observed_mtbf"] for row in own(data).values()]).T
    assert np.mean((low < 500) & (high > 500)) == pytest.approx(0.9, abs=0.03)


def test_a_whole_beside_its_parts_is_asked_about(write):
    path = write("name,parent,mtbf\nTrain,,200\nMotor,Train,900\nPump,Train,400\n")
    assert "count twice" in str(asked(path, "register"))
    assert list(own(answered(path, "register"))) == ["Motor", "Pump"]


def test_a_register_is_not_taken_for_lives(write):
    for path in (REGISTER, write("Equipment,MTBF (days)\nFan,900\nPump,1500\nMotor,4000\n")):
        assert read_data(path).kind == "register"
        assert "looks like another kind of file (register" in str(asked(path, "lives"))


def test_the_template_and_the_example_are_solved_as_they_stand(write):
    assert not cautions(solve(read_data(write(TEMPLATES[KIND.name]))))
    example = read_data(write(EXAMPLES[KIND.name][0].content()))
    assert example.is_simulated and solve(example).summary == solve(None).summary


@pytest.mark.slow
def test_too_many_rows_are_refused(write):
    with pytest.raises(InputError, match="50,001 rows of equipment, over the limit of 50,000"):
        read_data(write("name,mtbf\n" + "Pump,900\n" * (MOST_ROWS + 1)), "register")


def simulated_orders(seed=1):
    """Eight pumps that break every 100 days, of which one arrives after 600, and four fans that break every 250."""
    rng, rows = np.random.default_rng(seed), []
    for unit in range(12):
        kind, gap, start = ("Pump", 100, 600 * (unit == 0)) if unit < 8 else ("Fan", 250, 0)
        days = np.unique(rng.integers(start, 1001, rng.poisson((1000 - start) / gap)))
        rows += [(day, unit, kind, "corrective", cost) for day in days for cost in (700, 300 * (kind == "Pump"))]
        rows += [(day, unit, kind, "preventive", 50) for day in range(start, 1001, 20)]
    table = pd.DataFrame(rows, columns=["date", "equipment", "equipment type", "work type", "cost"])
    table = table.assign(
        date=pd.Timestamp("2020-01-01") + pd.to_timedelta(table["date"], "D"), order=table.index + 7000
    )
    return table.assign(equipment="E" + table["equipment"].astype(str))


def test_work_orders_give_each_kinds_units_mtbf_and_failure_cost(read):
    orders = simulated_orders()
    data, broke = read(orders), orders[orders["cost"] == 700]["equipment type"].value_counts()
    pumps, fans = own(data).values()
    assert (pumps["fleet_size"], fans["fleet_size"], pumps["corrective_cost"], fans["corrective_cost"]) == (
        8,
        4,
        1000,
        700,
    )
    assert np.prod(pumps["observed_mtbf"]) ** 0.5 == pytest.approx(7400 / broke["Pump"])
    assert "preventive_cost" not in pumps and pumps["mtbf_counts"] == "breakdowns"
    assert any(note.startswith("1 unit had no orders for too long") for note in data.notes)
    counted = own(data, rows=[{"name": "Fan", "fleet_size": 6}])["Fan"]
    assert np.prod(counted["observed_mtbf"]) ** 0.5 == pytest.approx(6000 / broke["Fan"])
    assert list(own(read(orders.drop(columns="equipment type")))) == ["All equipment"]


@pytest.mark.slow
def test_the_excavators_count_as_in_service_over_their_own_spans(public_file):
    data = answered(public_file("excavator_work_orders.csv"), "register")
    [entry], [row] = data.entries, own(data).values()
    assert (row["fleet_size"], entry.cells["failures"]) == (5, 3002)
    assert row["corrective_cost"] == pytest.approx(5090, abs=1)
    assert np.prod(row["observed_mtbf"]) ** 0.5 == pytest.approx(3.98, abs=0.01)


@pytest.mark.slow
def test_the_chillers_preventive_orders_are_no_breakdowns(public_file):
    path = public_file("chiller_work_orders.csv")
    orders = pd.read_csv(path).query("not preventive")
    days = pd.to_datetime(orders["actual_finish"], format="mixed").dt.date
    [entry] = answered(path, "register").entries
    assert (entry.cells["listed_units"], entry.cells["failures"]) == (
        11,
        len(set(zip(orders["equipment_id"], days, strict=True))),
    )
