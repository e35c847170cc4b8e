"""The markers of a template, such as {{P0: wall-a}}, and what each stands for. A marker is only a name."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shiguchi.config.appearance import Appearance
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.reporting.page.first_page import printed_values
from shiguchi.reporting.page.grids import Formatter
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import meaning
from shiguchi.results.series import Series
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, Words

DASH = "–"
"""It is printed for a value that does not exist."""
PARTS = {
    "summary": Text("The design values, and what is still open"),
    "results": Text("Every series, mix and comparison"),
    "method": Text("The method of evaluation"),
    "appendix": Text("The decisions, and what was read"),
}
_COVER = {
    "title": Text("The title"),
    "laboratory": Text("The laboratory"),
    "client": Text("Client"),
    "number": Text("Report number"),
    "date": Text("Date"),
    "tested_by": Text("Tested by"),
    "approved_by": Text("Approved by"),
    "logo": Text("The logo"),
}
_KEYS = (*PARTS, "plot", *_COVER, *DESIGN_VALUES)
# A Japanese keyboard types full-width braces.
_MARKER = re.compile(r"[{｛]{2}([^{}｛｝]*)[}｝]{2}")
# Word turns a hyphen into a dash, and the same key of a Japanese keyboard types ー or −.
_DASHES = re.compile("[‐‒–—―−ー]")
_HALF_A_MARKER = re.compile(r"[{｛]{2}.{0,30}|.{0,30}[}｝]{2}")


@dataclass(frozen=True)
class Marker:
    key: str
    name: str = ""
    """The series, mix, comparison or plot after the colon."""

    @property
    def stands_alone(self) -> bool:
        """Tell whether it becomes whole paragraphs and tables, and not a few words."""
        return self.key in PARTS or self.key == "plot"

    def __str__(self) -> str:
        inside = f"{self.key}: {self.name}" if self.name else self.key
        return "{{" + inside + "}}"


@dataclass(frozen=True)
class Offered:
    """A marker in the list on the review page."""

    text: str
    meaning: Words
    stands_alone: bool
    value: str = ""
    """What it prints today, if that is a few words."""


def find_markers(text: str) -> list[re.Match[str]]:
    """Find the markers in a paragraph. Group 1 of each is the text between its braces."""
    return list(_MARKER.finditer(text))


def half_marker(text: str) -> str:
    """Return the text at two braces that belong to no whole marker, or "" if there are none."""
    found = _HALF_A_MARKER.search(_MARKER.sub(" ", text))
    return found[0].strip() if found else ""


class Markers:
    """The markers that one campaign can fill."""

    def __init__(self, campaign: Campaign, appearance: Appearance) -> None:
        self._campaign = campaign
        self._appearance = appearance
        self._formatter = Formatter(appearance)
        self._series = {series.name: series for series in campaign.series}

    def read(self, typed: str) -> Marker:
        """Return the marker for the text between the braces. Raises InputError if it is unknown."""
        typed_key, _, typed_name = re.sub("[:：]", ":", typed, count=1).partition(":")
        key = _known_key(typed_key)
        typed_name = typed_name.strip()
        if key in ("results", "plot", *DESIGN_VALUES) and typed_name:
            return Marker(key, _known_name(typed_name, self._names_for(key)))
        if typed_name:
            raise InputError(Text("It takes no name. Write {marker}.", marker=str(Marker(key))))
        if key in ("plot", *DESIGN_VALUES):
            example = Marker(key, next(iter(self._names_for(key)), "…"))
            raise InputError(Text("It needs a name, such as {marker}.", marker=str(example)))
        return Marker(key)

    def value(self, marker: Marker) -> str:
        """Return the words that a marker inside a text becomes."""
        if marker.key in DESIGN_VALUES:
            value = printed_values(self._series[marker.name], self._formatter).get(marker.key, "")
        elif marker.key == "title":
            value = self._appearance.title
        else:
            value = getattr(self._appearance.report, marker.key)
        return " ".join(value.split()) or DASH

    def offered(self) -> Iterator[Offered]:
        """Yield the markers that suit this campaign."""
        for key, description in PARTS.items():
            yield Offered(str(Marker(key)), description, stands_alone=True)
        for name in self._names_for("results"):
            description = Text("The results of {name}", name=name)
            yield Offered(str(Marker("results", name)), description, stands_alone=True)
        for name in self._names_for("plot"):
            description = Text("The figure {name}", name=name)
            yield Offered(str(Marker("plot", name)), description, stands_alone=True)
        for key, description in _COVER.items():
            yield Offered(str(Marker(key)), description, stands_alone=False, value=self.value(Marker(key)))
        for series in self._campaign.series:
            yield from self._offered_values(series)

    def _offered_values(self, series: Series) -> Iterator[Offered]:
        """A value that is still blank is listed too, since the template may be written first."""
        left_out = {"multiplier_rounded", "multiplier_capped"}  # `multiplier` is the one to quote
        if not self._appearance.report.multiplier_before_2000:
            left_out.add("multiplier_before_2000")
        for row in series.quantities:
            if row.name in DESIGN_VALUES and row.name not in left_out:
                marker = Marker(row.name, series.name)
                description = meaning(row.name, series)
                yield Offered(str(marker), description, stands_alone=False, value=self.value(marker))

    def _names_for(self, key: str) -> list[str]:
        campaign = self._campaign
        if key == "plot":
            return list(campaign.plots)
        names = list(self._series)
        if key == "results":
            names += [study.name for study in (*campaign.mixes, *campaign.comparisons)]
        return list(dict.fromkeys(names))


def campaign_markers(campaign: Campaign, appearance: Appearance) -> list[Offered]:
    """Return the markers that the review page lists for copying."""
    return list(Markers(campaign, appearance).offered())


def _known_key(typed: str) -> str:
    """Capitals do not matter, since Word makes one at the start of a sentence."""
    plain = _half_width(typed)
    for key in _KEYS:
        if key.lower() == plain.lower():
            return key
    raise InputError(unknown(plain, _KEYS))


def _known_name(typed: str, known: Iterable[str]) -> str:
    """Full-width letters stand for half-width ones, and any dash for a hyphen, if that leaves one name."""
    names = list(known)
    if typed in names:
        return typed
    alike = [name for name in names if _with_hyphens(name) == _with_hyphens(typed)]
    if len(alike) == 1:
        return alike[0]
    if not names:
        raise InputError(Text('The campaign has nothing of this kind, so "{name}" is unknown.', name=typed))
    raise InputError(unknown(typed, names))


def _with_hyphens(name: str) -> str:
    return _DASHES.sub("-", _half_width(name))


def _half_width(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip()
