"""OpenSees in a child process. If it hangs, exits or prints without end, only the child is lost."""

import pickle
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.replayer import Shaking
from shiguchi.text import InputError, Text

Command = tuple[str | float, ...]
"""The arguments of `uniaxialMaterial`, without the tag."""
TIME_LIMIT = 30.0
"""Seconds for loading OpenSees, and for one request. Each usually takes under half a second."""
_SECONDS_A_STEP = 1e-4  # a hundred times the usual


class EngineError(InputError):
    """OpenSees is missing, or has failed."""


@cache
def installed_version() -> str:
    """Return the version of OpenSees. It is loaded for this, because it may be installed and still not run.

    A failure is not cached.
    """
    with Engine() as engine:
        return engine.version


class Engine:
    """One child process with OpenSees in it. Use it in a `with` block."""

    def __init__(self) -> None:
        self.version = ""
        self._waited = 0.0
        self.steps = 0
        """The number of displacements that were replayed so far."""

    def __enter__(self) -> Self:
        self._child = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("replayer.py")), str(TIME_LIMIT)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        try:
            loaded, self.version = self._ask(None, TIME_LIMIT)
            if not loaded:
                raise EngineError(Text("OpenSees cannot be loaded ({cause}).", cause=self.version))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        with suppress(OSError):
            self._child.communicate()

    def replay(self, materials: Sequence[Command], paths: Sequence[Array]) -> Array:
        """Return a row of forces for each material. It holds every path in turn, each from a new material."""
        steps = len(materials) * sum(len(path) for path in paths)
        seconds = TIME_LIMIT + _SECONDS_A_STEP * steps
        packed = [np.asarray(path, float).tobytes() for path in paths]
        started = time.monotonic()
        forces = self._ask(("replay", (materials, packed), seconds), seconds)
        self.steps += steps
        self._waited += time.monotonic() - started
        if self._waited > 10 * TIME_LIMIT + _SECONDS_A_STEP * self.steps:  # slow, though it always answers
            raise self._timed_out()
        return np.frombuffer(forces).reshape(len(materials), -1)

    def shake(self, material: Command, shaking: Shaking) -> bool:
        """Run a time-history analysis with a material, and tell whether it converged."""
        return bool(self._ask(("shake", (material, shaking), TIME_LIMIT), TIME_LIMIT))

    def _ask(self, request: object, seconds: float) -> Any:
        """Send a request, if there is one, and wait for the child's next answer."""
        assert self._child.stdin
        assert self._child.stdout
        started = time.monotonic()
        try:
            if request:
                pickle.dump(request, self._child.stdin)
                self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            if time.monotonic() - started >= 0.9 * seconds:
                raise self._timed_out() from None
            raise EngineError(Text("OpenSees stopped with an error.")) from None

    def _timed_out(self) -> EngineError:
        return EngineError(Text("OpenSees did not finish within its time limit."))
