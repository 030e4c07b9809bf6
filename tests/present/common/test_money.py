"""Money in a manager's words."""

import pytest

from engine import get_study
from engine.core.business_inputs import InvestmentInputs
from engine.core.formatting import round_figure
from engine.core.inputs import Inputs
from engine.core.study import Result
from engine.present.common.money import Money, round_money


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (473_210, 2, "470,000"),
        (-1_254_000, 3, "-1.25 million"),
        (999_700, 3, "1 million"),
        (8.5, 3, "8.5"),
        (0.003456, 2, "0.0035"),
        (2.5e9, 3, "2.5 billion"),
        (0, 3, "0"),
    ],
)
def test_figures_are_rounded_as_they_are_said(value, digits, text):
    assert round_figure(value, digits) == text


@pytest.mark.parametrize(
    ("unit", "fleet", "about", "label"),
    [
        ("days", (60, 0), "about $43,800 a year", "Cost a year, 60 units"),
        ("h", (1, 0), "about $17,500 a year for each unit", "Cost a year, one unit"),
        ("cycles", (60, 100), "about $12,000 a year", "Cost a year, 60 units"),
        ("cycles", (60, 0), "about $2 per cycle for each unit", "Cost per cycle, one unit"),
    ],
)
def test_a_rate_is_for_the_fleet_and_a_year_where_the_year_is_known(unit, fleet, about, label):
    money = Money.of(
        Result(InvestmentInputs(time_unit=unit, currency="$", fleet_size=fleet[0], use_per_year=fleet[1]), {})
    )
    assert (money.about(2), money.label("Cost")) == (about, label)


def test_units_read_as_words():
    inputs = Inputs(time_unit="flights")
    assert (inputs.as_rate(3), inputs.as_time(1), inputs.as_time(2)) == ("€3 per flight", "1 flight", "2 flights")


@pytest.mark.parametrize(
    ("currency", "gain", "loss"),
    [
        ("$", "$470,000", "-$1.25 million"),
        ("£", "£470,000", "-£1.25 million"),
        ("R$", "R$470,000", "-R$1.25 million"),
        ("EUR", "€470,000", "-€1.25 million"),
        ("CHF", "CHF 470,000", "-CHF 1.25 million"),
        ("kroner", "470,000 kroner", "-1.25 million kroner"),
        ("EFH", "470,000 EFH", "-1.25 million EFH"),
    ],
)
def test_money_is_written_as_its_users_write_it(currency, gain, loss):
    inputs = get_study("alerts").inputs(currency=currency)
    assert [round_money(inputs, value) for value in (470_049, -1_248_000)] == [gain, loss]
