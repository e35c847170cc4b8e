"""The program of the child process: it loads OpenSees, and tries materials in it.

It is run as a file and imports only the standard library, so it starts fast.
"""

import ctypes
import faulthandler
import os
import pickle
import signal
import sys
from array import array
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypedDict

_PR_SET_PDEATHSIG = 1
_ITERATIONS = 50
_DIVISIONS, _RETRIES = 10, 2  # a step that fails is divided by 10, and then by 10 again


class Shaking(TypedDict):
    """A mass on an elastic member that stands on the material, and the motion of the ground."""

    member_stiffness: float
    mass: float
    mass_damping: float
    """Rayleigh's factor on the mass."""
    accelerations: list[float]
    time_step: float
    tolerance: float
    """Of the displacement, in Newton's method."""
    reach: float
    """The analysis ends where the material's displacement passes this."""


def load() -> Any:
    """Import OpenSees. The Linux wheel has its own BLAS, but does not find it. A system may have no other."""
    wheel = find_spec("openseespylinux")
    if wheel and wheel.origin:
        with suppress(OSError):
            ctypes.CDLL(str(Path(wheel.origin).with_name("lib") / "libblas.so.3"))
    return import_module("openseespy.opensees")


def replay(ops: Any, material: Sequence[str | float], displacements: Sequence[float]) -> list[float]:
    """Return the force of a new material at each displacement in turn."""
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    move, force = ops.setStrain, ops.getStress
    return [force() for _ in map(move, displacements)]  # the search spends most of its time in this line


def replay_all(ops: Any, materials: Sequence[Sequence[str | float]], paths: Sequence[bytes]) -> bytes:
    """Replay each path through each material. Paths and forces travel as the bytes of doubles."""
    displacements = [array("d", path).tolist() for path in paths]
    forces = array("d")
    for material in materials:
        for path in displacements:
            forces.fromlist(replay(ops, material, path))
    return forces.tobytes()


def shake(ops: Any, material: Sequence[str | float], shaking: Shaking) -> bool:
    """Run a time-history analysis, and tell whether every step converged."""
    ground, joint, top = 1, 2, 3
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    for node in (ground, joint, top):
        ops.node(node, 0.0)
    ops.fix(ground, 1)
    ops.mass(top, shaking["mass"])
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.uniaxialMaterial("Elastic", 2, shaking["member_stiffness"])
    ops.element("zeroLength", 1, ground, joint, "-mat", 1, "-dir", 1)
    ops.element("zeroLength", 2, joint, top, "-mat", 2, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", shaking["time_step"], "-values", *shaking["accelerations"])
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(shaking["mass_damping"], 0.0, 0.0, 0.0)

    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", shaking["tolerance"], _ITERATIONS)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    for _ in shaking["accelerations"]:
        if not _advance(ops, shaking["time_step"], _RETRIES):
            return False
        if abs(ops.nodeDisp(joint, 1)) > shaking["reach"]:
            break
    return True


def _advance(ops: Any, time_step: float, retries: int) -> bool:
    """Take one step of time, in smaller steps if it fails."""
    if ops.analyze(1, time_step) == 0:
        return True
    if retries == 0:
        return False
    return all(_advance(ops, time_step / _DIVISIONS, retries - 1) for _ in range(_DIVISIONS))


def first_cause(error: BaseException) -> str:
    """Find the error that began a chain, since openseespy hides it behind "Failed to import"."""
    while error.__context__:
        error = error.__context__
    return str(error)


def _end_with_parent() -> None:
    """Ask Linux to kill this process when its parent ends, even inside an endless loop in C++.

    On other systems it ends at its next request, which finds the pipe closed, or at its time limit.
    """
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def serve(seconds: float) -> None:
    """Answer requests until the input is closed. Faulthandler's timer ends a request that takes too long."""
    _end_with_parent()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # OpenSees prints on both streams

    def answer(value: object) -> None:
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(value, answers)
        answers.flush()

    faulthandler.dump_traceback_later(seconds, exit=True)
    try:
        ops = load()
        answer((True, str(ops.version())))
    except Exception as error:
        answer((False, first_cause(error)))
        return
    requests = os.fdopen(0, "rb")
    while requests.peek(1):
        task, arguments, seconds = pickle.load(requests)
        faulthandler.dump_traceback_later(seconds, exit=True)
        if task == "shake":
            answer(shake(ops, *arguments))
        else:
            answer(replay_all(ops, *arguments))


if __name__ == "__main__":
    serve(float(sys.argv[1]))
