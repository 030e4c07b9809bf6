import pytest

from engine import get_study
from engine.core.inputs import TIME, Input
from engine.explore.ranges import full_range, slider_span, unit_scale, variables
from engine.studies import STUDIES

LIFE = Input("", "", unit=TIME, above=0, slider=(100, 3000, 10))


@pytest.mark.parametrize(
    ("value", "span"),
    [(1000, (100, 3000, 10)), (0.5, (0.1, 3, 0.01)), (200_000, (10_000, 300_000, 1000)), (-5, (100, 3000, 10))],
)
def test_a_slider_follows_the_scale_of_its_value(value, span):
    assert slider_span(LIFE, value) == span


@pytest.mark.parametrize(
    ("study", "values", "name", "ends"),
    [
        ("imperfect", {"diffusion": 0.0022}, "diffusion", (0, 0.006)),
        ("imperfect", {"failure_level": 0.13}, "failure_level", (0.02, 0.3)),
        ("availability", {"corrective_cost": 45_000}, "corrective_cost", (0, 100_000)),
        ("availability", {"corrective_cost": 800_000, "preventive_cost": 0}, "preventive_cost", (0, 5_000_000)),
    ],
)
def test_the_tools_search_on_the_inputs_own_scale(study, values, name, ends):
    assert full_range(get_study(study).inputs(**values), name)[1:] == ends


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("factor", [1 / 24, 1, 1000])
def test_the_tools_search_what_the_slider_spans(name, factor):
    model = get_study(name).inputs
    inputs = model(**model.in_other_time_unit(model.defaults(), factor) | {"time_unit": "cycles"})
    for varied, item in variables(inputs).items():
        if item.about.slider:
            span = slider_span(item.about, inputs.level(varied), unit_scale(model, dict(inputs), varied))
            assert full_range(inputs, varied)[1:] == span[:2], varied
