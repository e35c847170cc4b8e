"""Keeps the terminal to progress, warnings and errors. Snakemake's log file still gets everything."""

import logging
import sys
from collections.abc import Callable

from shiguchi.campaign.run.workers import shared_workers
from shiguchi.campaign.safe_writing import is_disk_full
from shiguchi.reporting.terminal import never_fail_to_print, say
from shiguchi.reporting.words import Language
from shiguchi.text import Text

_SNAKEMAKE = logging.getLogger("snakemake.logging")
listeners: list[Callable[[int, int], None]] = []
"""Each is called with the steps done and their total. The terminal then shows no progress."""


def never_fail_to_log() -> None:
    """On Windows, Snakemake logs in the local code page. On a full disk, each line gives a traceback."""
    never_fail_to_print(*(getattr(handler, "stream", None) for handler in _SNAKEMAKE.handlers))
    logging.raiseExceptions = False


class Progress(logging.Filter):
    """Watches what Snakemake would print. Its own --quiet would empty its log file too."""

    def __init__(self, words: Language, *, shows_all: bool) -> None:
        super().__init__()
        self._words = words
        self._shows_all = shows_all
        self._tenths = 0
        self.steps_done = 0
        self.is_disk_full = False

    def install(self) -> None:
        for handler in _SNAKEMAKE.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        """Tell whether the terminal shows this line of Snakemake's."""
        if is_disk_full(sys.exception()):  # Snakemake logs an error while it handles it
            self.is_disk_full = True
        if self._shows_all:
            return True
        event = str(getattr(record, "event", ""))
        if event == "progress":
            self._show_progress(getattr(record, "done", 0), getattr(record, "total", 1))
        if self.is_disk_full or shared_workers().stopped:
            return False  # every job fails now, and the end of the run gives the one cause
        return record.levelno >= logging.WARNING and event != "resources_info"

    def _show_progress(self, done: int, total: int) -> None:
        self.steps_done = done
        for listener in listeners:
            listener(done, total)
        tenths = 10 * done // total
        if tenths > self._tenths and not listeners:
            self._tenths = tenths
            say(self._words(Text("{done}/{total} steps done", done=done, total=total)))
