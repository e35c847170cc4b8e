import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from shiguchi.opensees import engine
from shiguchi.opensees.engine import Engine, EngineError

PATH = np.array([1.0, 3, -3])


def test_each_path_starts_from_a_new_material(opensees):
    with Engine() as child:
        forces = child.replay([("ElasticPP", 2.0, 1.5), ("Elastic", 5.0)], [PATH, PATH[:1]])
    assert forces == pytest.approx(np.array([[2, 3, -3, 2], [5, 15, -15, 5]]))


def test_a_command_that_opensees_refuses_is_an_error(opensees):
    with Engine() as child, pytest.raises(EngineError, match="stopped with an error"):
        child.replay([("SAWS", 1.0)], [PATH])


def test_an_endless_loop_inside_opensees_is_ended(opensees, monkeypatch):
    pinching_above_the_envelope = ("SAWS", 1.0, 5.0, 10.0, 1.0, 0.01, -0.01, 1.0, 0.01, 0.8, 1.1)
    with Engine() as child:
        monkeypatch.setattr(engine, "TIME_LIMIT", 0.3)
        with pytest.raises(EngineError, match="time limit"):
            child.replay([pinching_above_the_envelope], [PATH])


def test_an_exit_is_an_error(stand_in):
    stand_in("os._exit(0)")
    with Engine() as child, pytest.raises(EngineError, match="stopped with an error"):
        child.replay([("SAWS",)], [PATH])


def test_a_flood_of_messages_changes_nothing(stand_in, capfd):
    stand_in("[os.write(stream, b'ERROR' * 200_000) for stream in (1, 2)]")
    with Engine() as child:
        assert child.replay([("SAWS",)], [PATH]).tolist() == [[1, 3, -3]]
    assert capfd.readouterr() == ("", "")


def test_the_first_cause_of_a_failed_import_is_told(stand_in):
    stand_in(source="try: raise ImportError('no libblas')\nexcept ImportError: raise RuntimeError('Failed')")
    with pytest.raises(EngineError, match="no libblas"):
        engine.installed_version()


RUN_THAT_WAITS = """
from shiguchi.opensees.engine import Engine
with Engine() as child:
    child.replay([("SAWS",)], [[1.0]])
"""


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text(encoding="utf-8").split()[2] != "Z"
    except OSError:
        return False


def comes_true(condition):
    deadline = time.monotonic() + 20  # less than the child's own time limit
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a stuck child ends at its time limit")
def test_a_stuck_child_ends_when_its_run_is_terminated(stand_in, tmp_path):
    note = tmp_path / "pid"
    stand_in(f"open({str(note)!r}, 'w').write(str(os.getpid())); __import__('time').sleep(60)")
    with subprocess.Popen([sys.executable, "-c", RUN_THAT_WAITS]) as run:
        started = comes_true(lambda: note.exists() and note.read_text())
        run.terminate()
    assert started
    assert comes_true(lambda: not is_running(note.read_text()))
