import ast
import csv
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from campaigns import configure, contents, row, run_here, shiguchi, table
from pytest import approx
from synthetic import cyclic, monotonic, write

from shiguchi.campaign.materials import installing
from shiguchi.opensees.engine import Engine
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.history import History
from shiguchi.opensees.scripts import python_script, tcl_script
from shiguchi.results.series import Series

NUMBERS = ("fit", "calibrate", "opensees", "tables")
ALL = ["pinching4", "dowel-type", "saws"]


@pytest.fixture
def root(tmp_path):
    d, p = cyclic(step=0.1, amplitudes=(2, 8, 16, 30), repeats=1)
    for i, scale in enumerate((1, 1.05), 1):
        write(tmp_path / "c/raw/a" / f"a-{i}.csv", d, scale * p)
    write(tmp_path / "c/raw/a/a-3.csv", *monotonic(0.1))
    return tmp_path / "c"


def run(root, top=None, **keys):
    """What was calibrated."""
    configure(root, series={"a": keys}, **top or {})
    return [subject for rule, subject in run_here(root, NUMBERS) if rule == "calibrate"]


def fitted(root):
    return [(each["specimen"], each["material"]) for each in table(root, "materials")]


def words(line):
    return [word if word[-1].isalpha() or word == "Pinching4" else float(word) for word in line.split()]


def test_the_printed_command_gives_the_reported_errors_and_both_scripts_hold_it(root, opensees, hasty):
    run(root, opensees=ALL)
    assert fitted(root) == [(name, material) for name in (None, "a-1", "a-2") for material in ALL]
    with (root / "results/opensees/a/a-2.csv").open(encoding="utf-8-sig") as file:
        d, p = np.array(list(csv.reader(file))[1:], float).T[:2]
    peak = 1.05 * (8 + 0.15 * 18) * (1 - np.exp(-9))
    for each in table(root, "materials", specimen="a-2"):
        _, name, tag, *arguments = words(each["command"])
        with Engine() as engine:
            force = engine.replay([(name, *arguments)], [d])[0]
        assert tag == 1
        assert each["rms"] == approx(np.sqrt(np.mean((force - p) ** 2)) / peak, rel=0.01)
        assert each["energy_error"] == approx(np.trapezoid(force, d) / np.trapezoid(p, d) - 1, abs=1e-6)

    commands = [words(each["command"]) for each in table(root, "materials")]
    tagged = [[name, tag, *rest] for tag, (_, name, _, *rest) in enumerate(commands, 1)]
    script = root / "results/opensees/a.py"
    calls = [node for node in ast.walk(ast.parse(script.read_bytes())) if isinstance(node, ast.Call)]
    assert [[ast.literal_eval(argument) for argument in call.args] for call in calls] == tagged
    wheel = find_spec("openseespylinux")  # its BLAS, for a machine that has none
    libraries = {"LD_LIBRARY_PATH": str(Path(wheel.origin).with_name("lib"))} if wheel else {}
    subprocess.run([sys.executable, script], check=True, capture_output=True, env=libraries | os.environ)
    if shutil.which("tclsh"):
        assert [words(line) for line in in_tclsh(script.with_suffix(".tcl"))] == tagged


def in_tclsh(script):
    """The materials that it defines, with the commands of OpenSees stubbed."""
    stubs = "proc model args {proc uniaxialMaterial args {puts $args}}\nsource " + script.name
    done = subprocess.run(
        ["tclsh"], input=stubs, cwd=script.parent, capture_output=True, text=True, check=True
    )
    assert done.stderr == ""
    return done.stdout.splitlines()


@pytest.mark.parametrize(
    "name", ["a\nexit 3", "a\rexit 3\\", "[exit 3] $x {", 'coding: x"', "釘\x1a\u2028\ud800"]
)
def test_names_stay_text_in_both_scripts(name, tmp_path):
    history = History(np.array([0.0, 1, -1]), np.array([0.0, 2, -2]), (2, 2))
    fits = [MaterialFit("saws", name, {name: history}, ("SAWS", 2.0), {name: history.load})]
    series = Series(name, kind="moment", synthetic=True)
    python = python_script(series, fits, "3")
    expected = "import openseespy.opensees as ops\nops.uniaxialMaterial('SAWS', 1, 2.0)"
    assert ast.unparse(ast.parse(python.encode())) == expected
    assert all(told in python for told in ("kN*m", "-1 to 1 rad", "rms 0.0 %", "SYNTHETIC"))
    if shutil.which("tclsh"):
        inside_braces = "if 1 {\n" + tcl_script(series, fits, "3") + "}"
        (tmp_path / "a.tcl").write_text(inside_braces, encoding="utf-8")
        assert in_tclsh(tmp_path / "a.tcl") == ["SAWS 1 2.0"]


def test_only_what_a_change_concerns_is_calibrated_again(root, opensees, hasty):
    files = [f"raw/a/a-{i}.csv" for i in (1, 2, 3)]
    assert run(root, opensees="saws") == [f"{name}, saws" for name in (*files, "a")]
    first = contents(root / "results/opensees")
    rated = {"description": "nails", "alpha": 0.8, "specimens": {"a-1": {"du": 20, "reason": "split"}}}
    assert run(root, {"title": "Tests", "language": "ja"}, opensees="saws", **rated) == []
    assert run(root, opensees="saws", specimens={"a-1": {"pilot": True, "reason": "first"}}) == ["a, saws"]
    assert fitted(root) == [(None, "saws"), ("a-2", "saws")]
    assert len({each["command"] for each in table(root, "materials")}) == 1
    corrected = {"a-2": {"rows": [2, 1000], "reason": "gauge came off"}}
    assert run(root, opensees="saws", specimens=corrected) == ["raw/a/a-2.csv, saws", "a, saws"]
    run(root, opensees="saws")
    assert contents(root / "results/opensees") == first

    configure(root, series={"a": {"opensees": ["saws", "dowel-type"]}})
    again = run_here(root, NUMBERS)
    assert [job for job in again if not job[1].endswith("dowel-type")] == [
        ("opensees", "a"),
        ("tables", "all"),
    ]
    assert run(root) == []
    assert (fitted(root), (root / "results/opensees").exists()) == ([], False)


def test_excluded_specimens_and_copies_are_not_in_the_series(root, opensees, hasty):
    shutil.copy(root / "raw/a/a-1.csv", root / "raw/a/a-1 - Copy.csv")
    (root / "raw/a/a-4.csv").write_text("no data")
    run(root, opensees="saws", exclude={"a-2": "knot", "a-4": "empty"})
    assert (fitted(root), table(root, "problems")) == ([(None, "saws"), ("a-1", "saws")], [])
    assert 'whole series: "a-1".' in (root / "results/opensees/a.tcl").read_text()


def test_a_failure_of_opensees_costs_only_its_fit(root, stand_in, hasty):
    stand_in("os._exit(1)")
    run(root, opensees=["saws", "pinching4"], exclude={"a-2": "knot"})
    assert row(root, "materials", specimen="a-1", material="saws")["flags"] == {"no-material"}
    assert row(root, "materials", specimen="a-1", material="pinching4")["command"]
    assert "saws could not be fitted to a-1" in row(root, "problems", file="raw/a/a-1.csv")["problem"]


def test_a_material_that_rises_for_ever_is_refused(root, stand_in, hasty):
    stand_in(strength=1e6)
    run(root, opensees="saws", exclude={"a-2": "knot"})
    assert row(root, "materials", specimen="a-1")["command"] is None
    assert "1.05 of the peak" in row(root, "problems")["problem"]


def test_without_opensees_the_series_has_a_problem_and_keeps_its_design_values(root, stand_in):
    run(root)
    before = table(root, "series")
    stand_in(source="raise ModuleNotFoundError('No module named openseespy')")
    assert run(root, opensees=ALL) == []
    assert "pip install openseespy" in row(root, "problems", file="raw/a")["problem"]
    assert table(root, "series") == before


def test_windows_with_another_python_is_told_to_install_3_12(tmp_path):
    python = tmp_path / ".venv/Scripts/python.exe"
    (tmp_path / "run.py").touch()
    advice = str(installing("win32", "3.13", python))
    assert "pip" not in advice.replace(str(tmp_path), "")
    assert advice.endswith(
        subprocess.list2cmdline(["py", "-3.12", tmp_path / "run.py", "install", "opensees"])
    )
    assert str(installing("win32", "3.12", python)).endswith("-m pip install openseespy")


def test_the_scripts_say_what_a_wall_or_a_joint_stands_for(root, stand_in, hasty):
    def head(**keys):
        run(root, opensees="saws", exclude={"a-2": "knot"}, **keys)
        return (root / "results/opensees/a.tcl").read_text()

    stand_in()
    assert "with 4 fastener(s)" in head(fasteners=4)
    wall = {"length_m": 1.82, "displacement": {"over_mm": 2730}}
    apparent = head(**wall)
    assert all(said in apparent for said in ("1.82 m long", "height of 2730 mm", "apparent shear", "truss"))
    assert "is true shear" in head(true_shear=True, **wall)


def test_a_run_shows_its_progress_and_puts_the_materials_in_the_report(root, opensees):
    (root / "raw/a/a-2.csv").unlink()
    configure(root, series={"a": {"opensees": "saws"}})
    done = shiguchi("run", root)
    assert done.returncode == 0, done.stderr
    assert all(said in done.stderr for said in ("OpenSees 3/3", "monotonic record: a-3"))
    page = (root / "results/report.html").read_text(encoding="utf-8")
    assert all(said in page for said in ("a-1: Test and OpenSees materials", "RMS error", "record: a-3"))
