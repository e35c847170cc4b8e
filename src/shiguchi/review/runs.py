"""Runs the workflow for the page, in a process of its own: see standby.py."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from shiguchi.review import standby

_LONGEST_WAIT_S = 10  # for news of a run; the browser then asks again


class Run:
    """One run, from its waiting process to its end."""

    def __init__(self, root: Path, stamp_folder: Callable[[], str]) -> None:
        self.share_done = 0.0
        self.lines: list[str] = []
        """What it has printed for the user."""
        self.exit_code: int | None = None
        self.stamp_at_end = ""
        """The folder's stamp when it ended. Its messages are true for as long as the stamp stays."""
        self._stamp_folder = stamp_folder
        self._news = threading.Condition()
        # With -P, a folder called shiguchi in the current directory is not imported as the package.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", standby.__name__, str(root)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        )
        self._reader = threading.Thread(target=self._read_output, daemon=True)
        self._reader.start()

    @property
    def has_ended(self) -> bool:
        return self.exit_code is not None

    def begin(self) -> None:
        self._close_input("begin\n")

    def cancel(self) -> None:
        """End a process that has not begun its run."""
        self._close_input("")

    def wait_for_exit(self) -> None:
        """Wait until the process is gone. It holds the campaign's lock until then."""
        self._reader.join(_LONGEST_WAIT_S)

    def wait_for_news(self, share_shown: float) -> None:
        """Wait until the run has ended, or has got further than the browser shows."""
        with self._news:
            self._news.wait_for(lambda: self.has_ended or self.share_done > share_shown, _LONGEST_WAIT_S)

    def _close_input(self, last_line: str) -> None:
        assert self._process.stdin
        # If the process has died, its output says why.
        with suppress(OSError, ValueError), self._process.stdin as pipe:
            pipe.write(last_line)

    def _read_output(self) -> None:
        assert self._process.stdout
        with self._process:
            for line in self._process.stdout:
                self._take_line(line.rstrip())
        if not self.has_ended:  # it crashed, or was cancelled
            self._end(self._process.returncode)

    def _take_line(self, line: str) -> None:
        if line.startswith(standby.STEP_MARK):
            with self._news:
                self.share_done = float(line.removeprefix(standby.STEP_MARK))
                self._news.notify_all()
        elif line.startswith(standby.END_MARK):
            self._end(int(line.removeprefix(standby.END_MARK)))
        else:
            self.lines.append(line)

    def _end(self, exit_code: int) -> None:
        self.stamp_at_end = self._stamp_folder()
        with self._news:
            self.exit_code = exit_code
            self._news.notify_all()


class Runner:
    """Keeps the latest run, and a process that is ready for the next one."""

    def __init__(self, root: Path, stamp_folder: Callable[[], str]) -> None:
        self._root = root
        self._stamp_folder = stamp_folder
        self._next: Run | None = None
        self.latest: Run | None = None

    @property
    def is_running(self) -> bool:
        return self.latest is not None and not self.latest.has_ended

    def prepare(self) -> Run:
        """Return the next run, and start its process unless one is waiting already."""
        if self._next is None or self._next.has_ended:
            self._next = Run(self._root, self._stamp_folder)
        return self._next

    def begin(self) -> None:
        """Begin a run, unless one is going on."""
        if self.is_running:
            return
        if self.latest:
            self.latest.wait_for_exit()
        self.latest = self.prepare()
        self._next = None
        self.latest.begin()

    def close(self) -> None:
        """End the waiting process. A run that has begun goes on to its end."""
        if self._next:
            self._next.cancel()
            self._next = None
