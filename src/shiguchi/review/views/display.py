"""What the templates use to show words, numbers and links."""

from base64 import b64encode
from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import urlencode

from werkzeug.datastructures import MultiDict

from shiguchi.config.appearance import DisplayUnits
from shiguchi.config.merging import FILE_CHANGED
from shiguchi.quantities import CHARACTERISTIC_VALUES, Quantity
from shiguchi.reporting.blanks import why_no_p0
from shiguchi.reporting.channels import read_from
from shiguchi.reporting.flag_names import flag_name_in
from shiguchi.reporting.messages import in_labels, remedy_in_labels
from shiguchi.reporting.numbers import format_quantity, one_over
from shiguchi.reporting.words import Language
from shiguchi.results import labels
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.review.views.fields import typed
from shiguchi.text import Text

Form = MultiDict[str, str]
Shown = dict[str, Any]
"""The values of a template."""


def link(view: str, **keys: object) -> str:
    """Return the address of a view."""
    return f"#{view}?{urlencode(keys)}" if keys else f"#{view}"


def data_address(image: bytes, ending: str) -> str:
    """Return an address that holds the image itself."""
    return f"data:image/{ending};base64,{b64encode(image).decode()}"


def open_questions(results: Campaign) -> list[Finding]:
    return [question for question in results.questions if question.is_open]


def minor_questions(results: Campaign) -> list[Finding]:
    """List those that may be accepted together. Accepting a changed file drops decisions, so it is not."""
    questions = open_questions(results)
    return [question for question in questions if question.minor and question.flag != FILE_CHANGED]


def design_values(series: Series) -> list[Quantity]:
    """List the design values that the page shows, if the series has them."""
    rows = [series.quantity("P0"), series.quantity("multiplier")]
    return [row for row in rows if row]


def row_of(series: Series, specimen: str, side: str) -> Specimen | None:
    """Return the specimen's row for this side, or else its first row."""
    rows = [row for row in series.specimens if row.name == specimen]
    for row in rows:
        if row.side == side:
            return row
    return rows[0] if rows else None


def why_no_design_value(series: Series) -> Text | None:
    """Say why P0 is blank. Return None if it has a value, or if the series is not rated."""
    p0 = series.quantity("P0")
    if p0 is None or p0.value is not None:
        return None
    return Text("No value: {causes}", causes=why_no_p0(series))


def helpers(words: Language, units: DisplayUnits) -> Mapping[str, object]:
    """Return the functions that every template may call. Values are given in the units of the tables."""

    def quantity(name: str, value: float | None, unit: str = "") -> str:
        return format_quantity(name, value, unit, units)

    def translate(template: str, /, **values: object) -> str:
        return words.translated(template).format(**values)

    def drawing(flag: str) -> str:
        path = words.drawing(flag)
        return data_address(path.read_bytes(), "png") if path else ""

    return {
        "t": translate,
        "w": words,
        "cause": partial(in_labels, words=words),
        "remedy": lambda flag: remedy_in_labels(words.cures.get(flag, ""), words),
        "flag_name_in": partial(flag_name_in, words=words),
        "drawing": drawing,
        "quantity": quantity,
        "design": lambda row: quantity(row.name, row.value, row.unit),
        "number": partial(quantity, ""),
        "unit": lambda unit: units.shown(unit)[0],
        "typed": typed,
        "one_over": one_over,
        "zip": zip,
        "link": link,
        "read_from": read_from,
        "labels": labels,
        "characteristic_values": CHARACTERISTIC_VALUES,
        "open_questions": open_questions,
        "minor_questions": minor_questions,
        "row_of": row_of,
        "design_values": design_values,
        "why_no_design_value": why_no_design_value,
    }
