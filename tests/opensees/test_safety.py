"""The checks of a material for a dynamic analysis, and the manual's examples of its use."""

import subprocess
import sys
from math import exp, pi
from pathlib import Path

import numpy as np
import pytest
from manual_pages import blocks
from pytest import approx
from synthetic import cyclic

from shiguchi.curves.strokes import Strokes
from shiguchi.opensees import safety, search
from shiguchi.opensees.calibration import calibrate
from shiguchi.opensees.dynamic_trial import converges
from shiguchi.opensees.engine import Engine
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.history import History, history_of
from shiguchi.opensees.materials import MATERIALS
from shiguchi.opensees.materials.parameters import Scales
from shiguchi.opensees.scripts import python_script
from shiguchi.results.series import Series

pytestmark = pytest.mark.usefixtures("opensees")

MANUAL = Path(__file__).parents[2] / "docs" / "opensees.md"
SOFT_UNLOADING = ("SAWS", 8.0, 1.0, 20.0, 4.0, 0.03, -0.01, 0.5, 0.01, 0.6, 1.0)  # R3 is 0.5


def history(d, p):
    return history_of(Strokes.of(d, p, np.arange(len(d))))


@pytest.fixture(scope="module")
def scales():
    return Scales.of([history(*cyclic(step=0.1))])


@pytest.fixture(scope="module")
def child(opensees):
    with Engine() as engine:
        yield engine


def test_the_damping_of_an_elasto_plastic_loop_is_that_of_the_textbook(child):
    cycles = 4 * np.sin(2 * pi * np.arange(1, 97) / 32)
    found = safety.dampings(child, [("ElasticPP", 2.0, 1.0), ("Elastic", 2.0)], [cycles])
    assert found[:, 0] == approx([2 / pi * (1 - 1 / 4), 0], abs=0.005)


def test_a_material_that_unloads_too_softly_fails_the_checks(child, scales):
    assert safety.least_damping(child, SOFT_UNLOADING, scales) < -0.05
    assert safety.greatest_jump(child, SOFT_UNLOADING, scales) > 0.03
    assert not converges(child, SOFT_UNLOADING, scales)


def test_a_jump_is_measured_and_a_steep_line_is_none(child, scales):
    breaks = ("SAWS", 8.0, 0.001, 10.0, 4.0, 0.0, -0.5, 1.5, 0.0001, 0.1, 1.0)
    assert safety.greatest_jump(child, ("ElasticPP", 800.0, 0.01), scales) < safety.JUMP_LIMIT
    assert safety.greatest_jump(child, (*breaks[:-1], 1.3), scales) > 0.1  # it reloads past its own fall


def test_a_plain_material_finishes_the_dynamic_trial(child, scales):
    assert converges(child, ("Steel01", 8.0, 3.0, 0.05), scales)


def test_an_engine_that_ends_in_the_trial_costs_no_material(stand_in, hasty):
    stand_in()  # it has no commands for an analysis
    fit = calibrate("saws", "a", {"a": history(*cyclic(step=0.1))})
    assert fit.command
    assert "analysis-stopped" in fit.flags


def test_the_best_fit_is_flagged_if_none_passes(hasty, monkeypatch):
    monkeypatch.setattr(safety, "least_damping", lambda *_: -0.1)
    monkeypatch.setattr(search, "_REPAIR", 0)
    fit = calibrate("saws", "a", {"a": history(*cyclic(step=0.1))})
    assert fit.command
    assert "creates-energy" in fit.flags


def sines(amplitudes, points):
    return np.outer(amplitudes, np.sin(2 * pi * np.arange(1, points + 1) / points)).ravel()


@pytest.mark.parametrize(("material", "unsafe"), [("saws", SOFT_UNLOADING), ("pinching4", None)])
def test_a_fit_creates_no_energy_even_where_the_closest_material_does(child, material, unsafe, hasty):
    # This Pinching4 unloads to a negative share of its strength, as the closest fits to walls do.
    envelope = (2.0, 1.0, 6.0, 6.0, 9.0, 20.0, 5.0, 40.0)
    pinching = (0.4, 0.12, -0.05)
    no_damage = (0.0,) * 15
    unsafe = unsafe or (
        "Pinching4",
        *envelope,
        *(-x for x in envelope),
        *pinching * 2,
        *no_damage,
        10.0,
        "energy",
    )
    d = cyclic(step=0.1, amplitudes=(4, 8, 16, 30))[0]

    def least_energy(command):
        """Summed here with other cycles than the product's own."""
        paths = [sines([amplitude] * 5, 100) for amplitude in np.geomspace(0.12, 30, 30)]
        forces = child.replay([command], paths).reshape(len(paths), -1)
        return min(np.trapezoid(f[-101:], path[-101:]) for f, path in zip(forces, paths, strict=True))

    def greatest_step(command, points):
        return np.abs(np.diff(child.replay([command], [sines(np.geomspace(0.12, 30, 25), points)]))).max()

    fit = calibrate(material, "a", {"a": history(d, child.replay([unsafe], [d])[0])})
    assert least_energy(unsafe) < -1e-3
    assert least_energy(fit.command) > -1e-9
    assert greatest_step(fit.command, 1600) < greatest_step(fit.command, 400) / 3
    assert not {"creates-energy", "force-jumps"} & set(fit.flags)


def test_saws_is_safe_nearly_everywhere_in_its_ranges(child, scales):
    ranges = MATERIALS["saws"].ranges(scales)
    unsafe = 0
    for shares in np.random.default_rng(2).uniform(0, 1, (10, len(ranges))):
        values = {name: ranges[name].value(share) for name, share in zip(ranges, shares, strict=True)}
        command = MATERIALS["saws"].command(values, scales)
        damping = safety.least_damping(child, command, scales)
        unsafe += not search.Checked(command, damping, safety.greatest_jump(child, command, scales)).is_safe
    assert unsafe <= 1


@pytest.mark.parametrize(
    ("number", "name", "du", "at", "times"), [(0, "wall-a", 0.04, 1 / 120, 2), (1, "nails", 20.0, 5.0, 3)]
)
def test_the_manuals_examples_give_the_load_of_the_envelope(tmp_path, number, name, du, at, times):
    f0, s0, r1 = 8.0, 60 / du, 0.05
    command = ("SAWS", f0, 1.0, du, s0, r1, -0.01, 2.0, 0.01, 0.6, 1.0)
    test = History(np.array([0.0, du, -du]), np.array([0.0, 9, -9]), (9, 9))
    fit = MaterialFit("saws", "", {"a": test}, command, {"a": test.load})
    script = tmp_path / "results/opensees" / f"{name}.py"
    script.parent.mkdir(parents=True)
    script.write_text(python_script(Series(name), [fit], "3"), encoding="utf-8")

    examples = [code for kind, code in blocks(MANUAL.read_text(encoding="utf-8")) if kind == "python"]
    with_blas = "from shiguchi.opensees.replayer import load; load()\n"
    done = subprocess.run(
        [sys.executable, "-c", with_blas + examples[number]],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    load = float(done.stdout.partition("Load (kN):")[2].split()[0])
    assert load == approx(times * (f0 + r1 * s0 * at) * (1 - exp(-s0 * at / f0)), rel=1e-4)
