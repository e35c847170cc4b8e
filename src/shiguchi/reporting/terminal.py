"""What is said in the terminal. Every command imports this first, so it imports nothing slow."""

import locale
import os
import sys
from collections.abc import Sequence
from io import TextIOWrapper
from typing import TYPE_CHECKING, TextIO

from shiguchi.reporting.words import Language, language
from shiguchi.text import LANGUAGES, Text, Words, placed

if TYPE_CHECKING:
    from shiguchi.config.appearance import Appearance
    from shiguchi.results.campaign import Campaign
    from shiguchi.results.questions import Finding, Problem
    from shiguchi.results.series import Series

_MOST_LISTED = 10


def never_fail_to_print(*streams: object) -> None:
    """Make the streams escape a character that their code page lacks, in what a library prints too."""
    for stream in (sys.stdout, *streams):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def system_language() -> str:
    """Return the code of the user's language if shiguchi has it, else that of English."""
    names = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage()))
    given = [name for name in names if name]
    if given and given[0][:2] in LANGUAGES:
        return given[0][:2]
    return "en"


def terminal_words(appearance: "Appearance") -> Language:
    """Return the campaign's language. If its config names none, return the system's."""
    if "language" in appearance.model_fields_set:
        return language(appearance.language)
    return language(system_language())


def say(text: str, stream: TextIO | None = None) -> None:
    """Print on a console of any code page, with no control character from a user's file."""
    stream = stream or sys.stderr
    shown = "".join(c if c.isprintable() or c in "\n　" else " " for c in text)
    encoding = stream.encoding or "utf-8"
    print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def closing_lines(campaign: "Campaign") -> list[Words]:
    """Return a run's summary, its notes and its open questions. `problem_lines` gives the problems."""
    series = [one for one in campaign.series if one.form != "data"]
    summary = Text(
        "Done: {series} series ({rated} with a design value), {mixes} mixes, {comparisons} comparisons.",
        series=len(series),
        rated=sum(map(_has_p0, series)),
        mixes=len(campaign.mixes),
        comparisons=len(campaign.comparisons),
    )
    asked = [question for question in campaign.questions if question.is_open]
    lines: list[Words] = [summary, *campaign.notes[:_MOST_LISTED]]
    lines.append(Text("Open questions: {count}", count=len(asked)))
    for question in asked[:_MOST_LISTED]:
        lines.append(placed(f"  {_place_of(question)}", question.text))
    if asked:
        lines.append(
            Text("The report is a draft until each is answered. To answer them, run: shiguchi review")
        )
    return lines


def problem_lines(problems: Sequence["Problem"]) -> list[Text]:
    """Return the count of the problems, and a line for each of the first."""
    lines = [Text("Problems: {count}", count=len(problems))]
    lines += [placed(problem.file, problem.text) for problem in problems[:_MOST_LISTED]]
    if len(problems) > _MOST_LISTED:
        lines.append(Text("The rest are in results/tables/problems.csv."))
    return lines


def _has_p0(series: "Series") -> bool:
    p0 = series.quantity("P0")
    return p0 is not None and bool(p0.value)


def _place_of(question: "Finding") -> str:
    """Return, for example, `wall-2 (+) [drop]`."""
    parts = [question.specimen or question.series]
    if question.side:
        parts.append(f"({question.side})")
    parts.append(f"[{question.flag}]")
    return " ".join(parts).lstrip()
