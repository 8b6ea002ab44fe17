"""The contract of agsfem.closed_form.ClosedForm, for every registered calculator."""

import json
import re

import pytest

from agsfem import plugins, units
from agsfem.calculate import calculate, draw
from agsfem.errors import InputError


@pytest.fixture(params=plugins.names("closed_forms"))
def name(request):
    return request.param


@pytest.fixture
def form(name):
    return plugins.load("closed_forms", name)


@pytest.fixture
def example(form):
    return {item.name: item.example for item in form.inputs if item.example is not None}


def test_it_describes_itself(form):
    assert form.summary and form.source and form.inputs and form.outputs
    for items in (form.inputs, form.outputs):
        names = [item.name for item in items]
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in names)
        assert all(item.meaning for item in items)
    assert not {"warnings", "plot"} & {item.name for item in form.outputs}
    for item in form.inputs:
        assert not item.choices or item.default in (None, *item.choices)
        for unit in (item.unit, *(unit for _, unit in item.columns)):
            # Written another way, the unit has to go through the unit library.
            assert unit in ("", "degrees", "deg") or units.factor(f"m*({unit})/m", unit) == pytest.approx(1)


def test_its_example_gives_declared_finite_outputs(name, form, example):
    result = calculate(name, **example)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert set() < result.keys() - {"warnings"} <= {item.name for item in form.outputs}
    for value in result.values():
        entries = value if isinstance(value, list) else [value]
        assert all(isinstance(entry, float | int | str) for entry in entries)


@pytest.mark.filterwarnings("error")
def test_awkward_values_give_an_answer_or_a_named_error(name, form, example):
    for item in form.inputs:
        edges = [0, -1, 90] if item.unit.startswith("deg") else [0, -1]
        for value in item.choices or ([[[0] * len(item.columns)]] if item.columns else edges):
            try:
                calculate(name, **example | {item.name: value})
            except InputError as error:
                # These two messages are the last resort for NaN and for division by zero.
                assert not re.search("has no finite value for|cannot be computed", str(error)), (
                    item.name,
                    value,
                )


def test_its_picture_has_labelled_axes(name, form, example):
    if form.draw is None:
        with pytest.raises(InputError, match="no picture"):
            draw(name, **example)
    else:
        panels = draw(name, **example).axes
        assert any(axes.has_data() and (axes.get_xlabel() or axes.get_ylabel()) for axes in panels)
