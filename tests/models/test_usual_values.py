"""A physical key has a usual range. A value outside it is flagged, with its likely unit."""

from typing import get_args

import pytest
from models.samples import DOWELS, FLOOR, PLYWOOD, TENON, TRUSS, run
from pydantic import BaseModel

from shiguchi.analysis.comparison.study import model_named
from shiguchi.config.comparisons import MODELS
from shiguchi.models.usual import Usual
from shiguchi.settings import unit_in_key
from shiguchi.text import InputError

WALL = {
    "height_mm": 2730,
    "length_mm": 1820,
    "thickness_mm": 12,
    "shear_modulus_mpa": 400,
    "sheets": [{"width_mm": 910, "height_mm": 2730, "count": 2, "pitch_mm": 150}],
    "fastener": {"strength_kn": 1.13, "yield_slip_mm": 2.3, "ultimate_slip_mm": 17},
    "pitches_mm": [],
}
BOLT = {
    "shear": "single",
    "diameter_mm": 12,
    "bending_yield_mpa": 235,
    "main": {"thickness_mm": 105, "bearing_mpa": 19.4},
    "side": {"thickness_mm": 9, "material": "steel"},
}
INPUTS = {
    "glued-dowels": DOWELS,
    "dowel-frame": DOWELS | {"height_mm": 2750, "head_share": 0.9},
    "pegged-tenon": TENON,
    "space-truss": TRUSS,
    "diaphragm": {"nail_kn": 0.4, "plywood": PLYWOOD, "floor": FLOOR},
    "sheathed-wall": WALL,
    "yield-model": BOLT,
}
# Two ratios whose bounds are strict, and a value in the unit of whatever column the user chose.
NOT_PHYSICAL = {"head_share", "increase", "at"}


def types_in(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from types_in(argument)


def fields_of(group):
    for name, field in group.model_fields.items():
        yield name, field
        for kind in types_in(field.annotation):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from fields_of(kind)


@pytest.mark.parametrize("model", MODELS)
def test_no_physical_key_lacks_a_usual_range(model):
    lacking = []
    for name, field in fields_of(model_named(model).Parameters):
        unit = unit_in_key(name)
        physical = (unit or float in types_in(field.annotation)) and name not in NOT_PHYSICAL
        if physical and not any(isinstance(note, Usual) for note in field.metadata):
            lacking.append(name)
    assert lacking == []


@pytest.mark.parametrize("model", INPUTS)
def test_the_papers_own_inputs_are_usual(model):
    assert "unusual-input" not in run({"model": model, "parameters": INPUTS[model]}).flags


@pytest.mark.parametrize(
    ("model", "mistake", "told"),
    [
        ("glued-dowels", {"bond_strength_mpa": 78.5}, "in kgf/cm², it means 7.698 MPa"),
        ("dowel-frame", {"height_mm": 2.75}, "in m, it means 2750 mm"),
        ("pegged-tenon", {"tenon_shear_mpa": 18}, "in kgf/cm², it means 1.765 MPa"),
        ("space-truss", {"modulus_mpa": 120_000}, "in kgf/cm², it means 11770 MPa"),
        ("space-truss", {"section_mm": [4.5, 4.5]}, "in cm, it means 45 mm"),
        ("diaphragm", {"nail_kn": 407}, "in N, it means 0.407 kN"),
        ("diaphragm", {"floor": {"flange": {"area_mm2": 110}}}, "in cm², it means 11000 mm²"),
        ("yield-model", {"main": {"bearing_mpa": 198}}, "in kgf/cm², it means 19.42 MPa"),
        ("sheathed-wall", {"shear_modulus_mpa": 4000}, "in kgf/cm², it means 392.3 MPa"),
        ("sheathed-wall", {"shear_modulus_mpa": 400_000}, "in kPa, it means 400 MPa"),
    ],
)
def test_a_value_in_another_unit_is_calculated_and_flagged_with_that_unit(model, mistake, told):
    cases = {"right": {}, "wrong": {"parameters": mistake}}
    study = run({"model": model, "parameters": INPUTS[model], "cases": cases})
    flagged = {(row["case"], "unusual-input" in row["flags"]) for row in study.tables["comparisons"]}
    assert flagged == {("right", False), ("wrong", True)}
    assert str(study.notes[0]).startswith("Unusual input in wrong.")
    assert told in str(study.notes[0])


def test_no_unit_is_named_where_none_explains_the_value():
    assert str(Usual(5, 6).doubt(7, "mm")) == "7 mm is outside the usual 5–6 mm."


@pytest.mark.parametrize("value", [1e308, "1e308", 1e-300, 10**400])
def test_a_value_that_cannot_be_calculated_with_is_refused(value):
    with pytest.raises(InputError, match=r"thickness_mm: .* too large or too small"):
        run({"model": "sheathed-wall", "parameters": WALL | {"thickness_mm": value}})
