"""Fits with the real OpenSees. Each takes seconds."""

import numpy as np
import pytest
from pytest import approx
from synthetic import cyclic

from shiguchi.curves.strokes import Strokes
from shiguchi.opensees.calibration import calibrate
from shiguchi.opensees.engine import Engine
from shiguchi.opensees.history import history_of
from shiguchi.opensees.materials import MATERIALS
from shiguchi.opensees.materials.parameters import Scales

pytestmark = pytest.mark.usefixtures("opensees")


def history(d, p):
    return history_of(Strokes.of(d, p, np.arange(len(d))))


def replayed(command, path):
    with Engine() as engine:
        return engine.replay([command], [path])[0]


def test_the_parameters_of_a_known_material_are_found_again():
    known = ("SAWS", 15.0, 3.0, 20.0, 4.0, 0.06, -0.08, 1.3, 0.03, 0.75, 1.005)  # a greater β would jump
    d = cyclic(step=0.1)[0]
    fit = calibrate("saws", "a", {"a": history(d, replayed(known, d))})
    assert fit.command[1:] == approx(known[1:], rel=0.05)
    assert fit.errors.rms < 0.005


@pytest.mark.parametrize("material", ["pinching4", "dowel-type"])
def test_unlike_sides_that_are_still_rising_in_radians(material):
    d, p = cyclic(step=0.05, amplitudes=(1, 2, 4, 8, 12))
    d, p = d / 1000, np.where(p > 0, p, 0.6 * p)
    fit = calibrate(material, "a", {"a": history(d, p)})
    assert fit.flags == ()
    assert (fit.errors.rms < 0.06, abs(fit.errors.energy) < 0.03, abs(fit.errors.peak) < 0.05) == (True,) * 3
    for sign in (1, -1):
        push = sign * replayed(fit.command, sign * np.linspace(0, 0.5, 5000))
        assert 0.9 < push.max() / (sign * p).max() <= 1.05


@pytest.mark.parametrize("material", MATERIALS)
def test_any_parameters_within_the_ranges_run_and_stay_under_the_ceiling(material):
    d, p = cyclic(step=0.1)
    scales, random = Scales.of([history(d, p)]), np.random.default_rng(1)
    ranges = MATERIALS[material].ranges(scales)
    shares = random.uniform(-0.3, 1.3, (150, len(ranges))).clip(0, 1)  # often at an end
    values = ({name: ranges[name].value(x) for name, x in zip(ranges, row, strict=True)} for row in shares)
    with Engine() as engine:
        push = np.geomspace(0.01, 600, 200)
        forces = engine.replay([MATERIALS[material].command(each, scales) for each in values], [push, -push])
    assert np.abs(forces).max() <= 1.05 * p.max()
    assert (forces[:, 0] > 0).all()


@pytest.mark.parametrize("material", ["pinching4", "dowel-type"])
def test_the_untested_side_mirrors_the_tested_one(material, hasty):
    fit = calibrate(material, "a", {"a": history(*cyclic(step=0.1, signs=(-1,)))})
    push = np.linspace(0, 30, 100)
    assert replayed(fit.command, push) == approx(-replayed(fit.command, -push))
    assert "side-assumed" in fit.flags
