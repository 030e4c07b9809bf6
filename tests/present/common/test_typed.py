import random

import pytest

from engine import InputError
from engine.core.inputs import MONEY_PER_TIME, Input, unit_in_words, without_code_names
from engine.present.common.typed import NumberBox
from engine.studies import get_study

PRICE = NumberBox(Input("Cost of a failure", "", at_least=0), "USD")
LIFE = NumberBox(Input("Typical life", "", above=0), "days")
BIAS = NumberBox(Input("Bias", ""))
COUNT = NumberBox(Input("Fleet size", "", at_least=1), whole=True)
SHARE = NumberBox(Input("Failures caught", "", at_least=0, at_most=1, is_share=True))


@pytest.mark.parametrize(
    ("box", "old", "meant", "entries"),
    [
        (PRICE, 800, 45_000, ["45k", "45 K", "45 000", "45\u202f000", "$45,000", "45'000", "45000 €", "USD 45,000"]),
        (PRICE, None, 45_000, ["45,000", "45.000,00", "45,000.00", "4.5e4", "45 thousand", "45k USD"]),
        (PRICE, 800, 1_500_000, ["1.5m", "1,5M", "1.5 million", "1,500,000", "1.500.000", "15,00,000", "£1.5mn"]),
        (PRICE, 800, 1.5, ["1,5", "1.5", "1,50", "+1.5", " 1.5 "]),
        (LIFE, 1000, 1650, ["1650 days", "1,650 d", "1.65k", "1.65k days"]),
        (BIAS, 0, -0.125, ["-0.125", "−0,125", "-.125"]),
        (BIAS, 1.7, 1.125, ["1.125"]),
        (COUNT, 20, 1200, ["1.2k", "1,200", "1200.0"]),
        (SHARE, 0.5, 0.85, ["85%", "85", "85 %", "85,0%", "85 percent"]),
        (SHARE, 0.5, 0.005, ["0.5%", "0,5 %"]),
        (SHARE, 0.002, 0.005, ["0.5"]),
        (SHARE, 0.9, 0.99995, ["99,995", "99.995%"]),
    ],
)
def test_entries_are_read_as_people_mean_them(box, old, meant, entries):
    assert [box.read(entry, old) for entry in entries] == [meant] * len(entries)
    assert isinstance(box.read(entries[0], old), int) == box.whole


@pytest.mark.parametrize(
    ("box", "old", "entry", "says"),
    [
        (PRICE, 800, "45.000", "Type 45 or 45000"),
        (PRICE, None, "45.000", "Type 45 or 45000"),
        (BIAS, 1.7, "1,125", "Type 1.1250 or 1125"),
        (SHARE, 0.5, "0.85", "Type 0.85% or 85%"),
        (SHARE, 0.99, "1", "Type 1% or 100%"),
        (SHARE, 0.5, "150", "at least 0% and at most 100%"),
        (LIFE, 1000, "18m", "could be millions, or a unit"),
        (LIFE, 1000, "5 years", "Type the number alone, in days"),
        (PRICE, 800, "85%", "is a percentage"),
        (PRICE, 800, "-5", "at least 0"),
        (PRICE, 800, "1e999", "too large"),
        (COUNT, 20, "2,5", "Type 2 or 3"),
        *((PRICE, 800, entry, "not a number") for entry in ("", ".", "nan", "inf", "1,2,3", "4 5", "1-", "9" * 99)),
        (PRICE, 800, "1-2", "takes one number"),
    ],
)
def test_other_entries_are_refused_by_label_with_a_remedy(box, old, entry, says):
    with pytest.raises(InputError, match=f"^{box.about.label}: .*{says}"):
        box.read(entry, old)


def test_what_a_box_shows_reads_back_and_any_text_is_a_number_or_a_refusal():
    draw = random.Random(1)
    for _ in range(3000):
        value = float(f"{10 ** draw.uniform(-9, 12):.{draw.randint(1, 7)}g}")
        assert PRICE.read(PRICE.text(value), value) == value
        assert value > 1 or SHARE.read(SHARE.text(value), value) == value
        box, text = (
            draw.choice([PRICE, SHARE, COUNT]),
            "".join(draw.choices("0123459.,, '-ekm%$٣", k=draw.randint(1, 7))),
        )
        try:
            assert 0 <= box.read(text, value) <= 1e15
        except InputError as error:
            assert str(error).startswith(box.about.label)


@pytest.mark.parametrize(
    ("time", "words"), [("days", "day"), ("h", "hour"), ("km", "km"), ("ms", "ms"), ("cycles", "cycle")]
)
def test_a_rate_reads_per_one_unit(time, words):
    assert unit_in_words(MONEY_PER_TIME, {"time_unit": time, "currency": "$"}) == f"$ per {words}"


def test_a_message_for_a_page_has_labels_and_no_code_names():
    with pytest.raises(InputError, match="lead_intervals") as refusal:
        get_study("availability").inputs(lead_intervals=9)
    assert without_code_names(str(refusal.value)).startswith("Lead time is 9, more than the Alarm threshold of 5")
