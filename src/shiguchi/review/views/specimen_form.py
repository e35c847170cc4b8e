"""The form of one side of a specimen, from its settings and back.

The overrides, the rows to skip and the exclusion have fields of their own. All other keys of a specimen are
under "more", and get their inputs from the schema.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from shiguchi.config.answers import plain
from shiguchi.config.decisions import given_keys
from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import NamedSide, SpecimenSettings
from shiguchi.decision import EXCLUDE, Decision, exclusion
from shiguchi.reporting.words import Language, language
from shiguchi.results.labels import symbol
from shiguchi.results.questions import SIDE_KEYS
from shiguchi.review.analyses import Analysis
from shiguchi.review.changes import Change
from shiguchi.review.folder import Folder
from shiguchi.review.forms.inputs import Group
from shiguchi.review.forms.schema import Schema
from shiguchi.review.views.display import Form
from shiguchi.review.views.fields import as_amount, as_typed, typed
from shiguchi.sides.both_sides import OF_BOTH_SIDES
from shiguchi.text import InputError, Text

Span = tuple[int, int]
"""The first and the last of some rows."""
_NOT_UNDER_MORE = (*SIDE_KEYS, "skip_rows", "sides", "accept", "reason", "reasons")
_AMOUNTS = ("du", "Py", "slack", "limit")
_LABELS = {"slack": Text("Slack"), "limit": Text("Cut the envelope at")}
"""The other amounts are labelled by their symbols."""
_SPAN = re.compile(r"(\d{1,9})(?:\s*[-–~〜]\s*(\d{1,9}))?")
_ZERO = re.compile(r"0+\.?0*")


@dataclass(frozen=True)
class SpecimenForm:
    folder: Folder
    saved: Analysis
    name: str
    side: str
    words: Language

    def fields(self) -> dict[str, str]:
        """Return the text of each field that is not under "more", as it is saved."""
        settings = self.saved.task.settings
        overrides = self._overrides(settings)
        texts = {key: typed(overrides[key], self._unit(key)[1]) for key in SIDE_KEYS}
        texts["envelope"] = json.dumps(overrides["envelope"]) if overrides["envelope"] else ""
        texts["skip_rows"] = listed_spans(override_of(self.name, settings).skip_rows)
        rows = [row for row in self.saved.series.specimens if row.name == self.name]
        texts[EXCLUDE] = "on" if any("excluded" in row.flags for row in rows) else ""
        return texts

    @property
    def more_inputs(self) -> Group:
        return _more_inputs(self.words.code)

    def more_values(self, settings: SeriesSettings) -> dict[str, Any]:
        """Return the keys under "more" that these settings give."""
        own = override_of(self.name, settings)
        given = plain(given_keys(own) | given_keys(own.named(self.side)))
        values = {key: value for key, value in given.items() if key not in _NOT_UNDER_MORE}
        return {key: value for key, value in values.items() if value not in (None, [], False)}

    def change(self, form: Form) -> Change:
        """Return the change for the fields that differ from what is saved.

        The page's earlier decisions on those fields are withdrawn. What config.yaml has for them is then in
        force, so a blank field needs a decision that cancels it.
        """
        series = self.saved.series.name
        changed_texts = self._changed_texts(form)
        changed_more = self._changed_more(form)
        if not changed_texts and not changed_more:
            return Change(series)
        withdrawn: tuple[Decision, ...] = ()
        for key in (*changed_texts, *changed_more):
            withdrawn += self._earlier_decisions(key)
        beneath = self.folder.task(series, [Change(series, withdrawn=withdrawn)]).settings
        decisions = [
            *self._override_decisions(changed_texts, beneath),
            *self._more_decisions(changed_more, beneath),
            *self._skip_decisions(changed_texts.get("skip_rows", ""), beneath),
        ]
        if changed_texts.get(EXCLUDE):
            decisions.append(exclusion(self.name))
        return Change(series, tuple(decisions), withdrawn)

    def _changed_texts(self, form: Form) -> dict[str, str]:
        changed = {}
        for key, saved_text in self.fields().items():
            text = as_typed(form.get(key, ""))
            if key == "slack" and _ZERO.fullmatch(text):
                text = ""
            if text != saved_text:
                changed[key] = text
        return changed

    def _changed_more(self, form: Form) -> dict[str, Any]:
        """Return the new values under "more", with None for a field that was cleared."""
        saved = self.more_values(self.saved.task.settings)
        wanted = self.more_inputs.read(form, "more", saved) or {}
        return {key: wanted.get(key) for key in saved | wanted if wanted.get(key) != saved.get(key)}

    def _earlier_decisions(self, key: str) -> tuple[Decision, ...]:
        """Return the places where an earlier decision on a field may stand."""
        named = self._decision(key, None)
        if named.side and self._is_main_side and key not in self._keys_of_both_sides:
            return named, named.on(self.name)  # a decision that names no side is for the main one
        return (named,)

    def _override_decisions(self, texts: dict[str, str], beneath: SeriesSettings) -> list[Decision]:
        overrides_beneath = self._overrides(beneath)
        decisions = []
        for key, text in texts.items():
            if key in SIDE_KEYS and (text or overrides_beneath[key] is not None):
                decisions.append(self._decision(key, self._override_value(key, text)))
        return decisions

    def _more_decisions(self, values: dict[str, Any], beneath: SeriesSettings) -> list[Decision]:
        values_beneath = self.more_values(beneath)
        decisions = []
        for key, value in values.items():
            if value != values_beneath.get(key):
                decisions.append(self._decision(key, _default_of(key) if value is None else value))
        return decisions

    def _skip_decisions(self, text: str, beneath: SeriesSettings) -> list[Decision]:
        skipped_already = override_of(self.name, beneath).skip_rows
        rows: list[int | list[int]] = []
        for first, last in _parse_spans(text):
            if (first, last) not in skipped_already:
                rows.append(first if first == last else [first, last])
        return [self._decision("skip_rows", rows)] if rows else []

    def _decision(self, key: str, value: object) -> Decision:
        """A side's key always names its side, since the rated side may change later."""
        side = self.side if key in NamedSide.model_fields else ""
        return Decision(key, value, self.name, side)

    def _overrides(self, settings: SeriesSettings) -> dict[str, Any]:
        """Return the value of each override that holds for this side, or None."""
        own = override_of(self.name, settings)
        applying = SIDE_KEYS if self._is_main_side else self._keys_of_both_sides
        overrides = {key: getattr(own, key) if key in applying else None for key in SIDE_KEYS}
        return overrides | own.given_for(self.side)

    @property
    def _is_main_side(self) -> bool:
        return self.side == self.saved.main_side(self.name)

    @property
    def _keys_of_both_sides(self) -> tuple[str, ...]:
        """The keys that hold for both sides when they name none."""
        return OF_BOTH_SIDES if self.saved.is_rated_by_weaker_side(self.name) else ()

    def _override_value(self, key: str, text: str) -> object:
        if not text:
            return None
        if key == "envelope":
            return _parse_points(text)
        if key not in _AMOUNTS or (key == "slack" and text == "auto"):
            return text
        label = _LABELS.get(key, symbol(key, self.saved.series.kind))
        is_angle = key != "Py" and self.saved.series.displacement_unit == "rad"
        if is_angle and "/" in text:  # 1/30 is in rad, whatever unit the angles are shown in
            return as_amount(text, label, "rad")
        return as_amount(text, label, *self._unit(key))

    def _unit(self, key: str) -> tuple[str, float]:
        """Return the unit that a field is shown in, and its scale."""
        series = self.saved.series
        unit = series.load_unit if key == "Py" else series.displacement_unit
        return self.folder.plan.config.units.shown(unit)


@cache  # a drag reads the form at every step
def _more_inputs(language_code: str) -> Group:
    schema = Schema(language(language_code))
    keys = (*schema.group(SpecimenSettings).keys, *schema.group(NamedSide).keys)
    return Group(keys).without(*_NOT_UNDER_MORE)


def _default_of(key: str) -> object:
    """Return the value that cancels a key of config.yaml."""
    return (SpecimenSettings.model_fields | NamedSide.model_fields)[key].get_default()


def _parse_points(text: str) -> object:
    """Text that is not JSON is passed on. The config's schema says what it cannot take."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def listed_spans(spans: Iterable[Span]) -> str:
    """Write rows as the field of rows to skip takes them: `412, 500-510`."""
    return ", ".join(f"{first}" if first == last else f"{first}-{last}" for first, last in spans)


def _parse_spans(text: str) -> list[Span]:
    parts = [part.strip() for part in re.split("[,、;]", text)]
    spans = []
    for part in dict.fromkeys(part for part in parts if part):
        match = _SPAN.fullmatch(part)
        if match is None:
            raise InputError(Text("Give the rows to skip as numbers or spans, such as 412, 500-510."))
        first, last = match.groups(default=match[1])
        spans.append((int(first), int(last)))
    return spans
