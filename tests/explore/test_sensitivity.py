import math

import numpy as np
import pytest

from engine import InputError
from engine.explore import Range, break_even, scan, sobol, tornado
from engine.present.studies.presenter import presenter
from engine.present.tools import labels
from engine.present.tools.break_even import break_even_finding
from engine.present.tools.sensitivity import curve_finding, map_finding, sobol_finding, tornado_finding
from tests.explore.toys import toy

X, Y, Z = (Range(name, -math.pi, math.pi) for name in "xyz")


def refusing_above(limit, saving):
    def limited(inputs):
        if inputs.x > limit:
            raise InputError(f"X is {inputs.x}, which is too high.")
        return saving(inputs)

    return limited


def test_the_tornado_of_a_linear_function():
    baseline = toy(lambda at: at.x - 3 * at.y + 4)
    trials = tornado(baseline, [Range(name, 0, 2) for name in "xyz"])
    assert trials.table["advantage"].tolist() == [1, 3, 5, -1, 2, 2]
    finding = tornado_finding(baseline, trials)
    assert finding.sentence == (
        "“Y” matters most: it moves the result by €52,600 a year. These can change the answer alone: Y."
    )
    assert finding.notes == ["No effect: Z."]


def test_a_map_holds_each_cell_its_border_and_its_gaps():
    baseline = toy(refusing_above(1.5, lambda at: at.x + 10 * at.y - 5))
    finding = map_finding(baseline, scan(baseline, [Range("x", 0, 2), Range("y", 0, 1)], 3))
    cells, border, gaps, _ = finding.chart.traces
    np.testing.assert_array_equal(cells["z"], 8760 * np.array([[-5, -4, np.nan], [0, 1, np.nan], [5, 6, np.nan]]))
    assert border["x"] + 10 * border["y"] == pytest.approx(5, abs=1e-6)
    assert gaps["x"].tolist() == [2, 2, 2]
    assert finding.notes == ["No result at 3 points: X is 2.0, which is too high."]


def test_constant_absent_and_infinite_outputs_are_named(monkeypatch):
    monkeypatch.setattr(labels, "presenter", lambda toy: presenter("missions"))  # a toy has no words of its own
    flat = toy(lambda at: 2)
    curve = scan(flat, [X], 5)
    assert "constant, at €17,500 a year" in curve_finding(flat, curve).sentence
    assert "constant" in map_finding(flat, scan(flat, [X, Y], 2)).sentence
    assert "constant" in tornado_finding(flat, tornado(flat, [X])).sentence
    assert "constant" in sobol_finding(flat, sobol(flat, [X, Y], samples=8)).sentence
    assert "no finite value" in curve_finding(flat, curve, "absent").sentence
    wild = toy(lambda at: math.inf if at.x < 0 else at.x)
    assert "not finite" in curve_finding(wild, scan(wild, [X], 5)).notes[0]


def test_sobol_indices_of_the_ishigami_function():
    a, b = 7, 0.1
    baseline = toy(lambda at: math.sin(at.x) + a * math.sin(at.y) ** 2 + b * at.z**4 * math.sin(at.x))
    alone = np.array([(1 + b * math.pi**4 / 5) ** 2 / 2, a**2 / 8, 0])
    together = 8 * b**2 * math.pi**8 / 225
    variance = alone.sum() + together
    table = sobol(baseline, [X, Y, Z], samples=1024).table
    for order, exact in (("first", alone / variance), ("total", (alone + together * np.array([1, 0, 1])) / variance)):
        assert table[order].to_numpy() == pytest.approx(exact, abs=0.02)
        assert (table[f"{order}_low"] <= exact).all() and (exact <= table[f"{order}_high"]).all()
        assert (table[f"{order}_high"] - table[f"{order}_low"]).max() < 0.25


def test_sobol_indices_refuse_a_range_with_a_hole():
    with pytest.raises(InputError, match=r"narrow them.*too high"):
        sobol(toy(refusing_above(2, lambda at: at.x)), [X, Y])


@pytest.mark.parametrize(
    ("saving", "span", "levels", "words"),
    [
        (lambda at: 2 - at.x**2, Range("x", 0, 5), [2**0.5], "is at most 1.414."),
        (lambda at: at.x**2 - 2, Range("x", -5, 5), [-(2**0.5), 2**0.5], "at most -1.415, or at least 1.415"),
        (lambda at: 1 - 1e5 * (at.x - 1) ** 2, X, [1 - 1e-5**0.5, 1 + 1e-5**0.5], "from 0.9969 to 1.003"),
        (lambda at: max(at.x - 1.2345678, 0), X, [1.2345678], "at least 1.235"),
        (lambda at: at.n - 617, Range("n", 0, 1000), [618], "at least 618"),
        (lambda at: 1 + at.x**2, X, [], "in this range: prediction pays at every"),
        (lambda at: 0, X, [], "in this range: prediction does not pay at any"),
    ],
)
def test_break_even_against_known_roots(saving, span, levels, words):
    baseline = toy(saving)
    found = break_even(baseline, span)
    assert [crossing.paying for crossing in found.crossings] == pytest.approx(levels, rel=1e-5)
    assert not any(crossing.jump or crossing.across_gap for crossing in found.crossings)
    assert words in break_even_finding(baseline, found).sentence


def test_a_jump_and_a_gap_are_not_passed_off_as_ties():
    def with_hole(at):
        if 1.5 < at.x < 2.5:
            raise InputError("A hole.")
        return 2 - at.x

    for saving, words in ((lambda at: 1 if at.x < 2 else -1, "jumps"), (with_hole, "some values have no result")):
        baseline = toy(saving)
        assert words in break_even_finding(baseline, break_even(baseline, X)).notes[-1]


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [([], "at least one"), ([X, X], "twice"), ([Range("x", 2, 1)], "higher"), ([Range("w", 0, 1)], "no input named")],
)
def test_bad_ranges(ranges, cause):
    with pytest.raises(InputError, match=cause):
        scan(toy(lambda at: 1), ranges)


@pytest.mark.parametrize(
    "run",
    [
        lambda baseline, progress: tornado(baseline, [X, Y, Z], progress),
        lambda baseline, progress: scan(baseline, [X, Y], 21, progress),
        lambda baseline, progress: sobol(baseline, [X, Y], progress=progress),
        lambda baseline, progress: break_even(baseline, X, progress=progress),
    ],
)
def test_a_run_stops_when_its_progress_callback_raises(run):
    solved = []

    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(toy(lambda at: solved.append(at) or at.x), stop)
    assert len(solved) <= 4  # the baseline, one timing for each axis, and one point
