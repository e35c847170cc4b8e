"""Keeps the terminal to progress, warnings and errors. Snakemake's log file still gets everything."""

import logging
from collections.abc import Callable
from typing import Self

from shiguchi.reporting.terminal import say
from shiguchi.reporting.words import Language
from shiguchi.text import Text

_PREAMBLE = ("Using workflow specific", "Assuming unrestricted", "host:", "Building DAG", "Using shell")


class Progress(logging.Filter):
    def __init__(self, words: Language, when_idle: Callable[[], None]) -> None:
        super().__init__()
        self.running = False
        self._words, self._when_idle, self._tenths = words, when_idle, 0

    @classmethod
    def installed(cls, words: Language, when_idle: Callable[[], None]) -> Self:
        """Snakemake's own --quiet would empty its log file too."""
        progress = cls(words, when_idle)
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(progress)
        return progress

    def filter(self, record: logging.LogRecord) -> bool:
        event, message = str(getattr(record, "event", "")), str(record.msg)
        if message.startswith("Nothing to be done"):
            say(message)
            self._when_idle()
            return False
        if event == "progress":
            done, total = record.__dict__["done"], record.__dict__["total"]
            if 10 * done // total > self._tenths:
                self._tenths = 10 * done // total
                say(self._words(Text("{done} of {total} steps done", done=done, total=total)))
        if record.levelno >= logging.WARNING and event != "resources_info":
            return True
        return not (self.running or event or message.startswith(_PREAMBLE))
