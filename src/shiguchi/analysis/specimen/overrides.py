"""Describes the engineer's decisions on specimens, for the report and the tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shiguchi.config.layers import override_of, reasons_in
from shiguchi.config.series import SeriesSettings
from shiguchi.quantities import units_of
from shiguchi.rating.design import unique
from shiguchi.results.labels import YIELD_METHODS, side_name
from shiguchi.results.questions import Override
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, row_ranges


def overrides(
    specimens: Sequence[Specimen], settings: SeriesSettings, excluded: Mapping[str, str], kind: str | None
) -> Iterator[Override]:
    for reason in unique(reasons_in(settings).values()):
        yield Override("", Text("Settings of the series chosen"), reason, "series")
    for name in unique(specimen.name for specimen in specimens):
        if name in excluded:
            reason = settings.exclude[excluded[name]]
            yield Override(name, Text("Excluded from the statistics"), reason, "exclude")
        own = override_of(name, settings)
        for decision, reason in reasons_in(own).items():
            *place, key = decision.split(".")
            side = place[1] if place[:1] == ["sides"] and len(place) == 2 else ""
            value = getattr(own.named(side) if side else own, key, None) if side or not place else None
            action = _action(key, value, kind) if value or key == "remark" else None
            if side and value is None and key in own.given_for(side) and getattr(own, key):
                action = Text("Fitted without the specimen's own override")
            if action:
                action = (
                    Text("Side {side}: {action}", side=side_name(side), action=action) if side else action
                )
                yield Override(name, action, reason, "zero" if _only_zeroes(key, value) else key)


def _action(key: str, value: Any, kind: str | None) -> Text | None:
    load, length = units_of(kind)
    if key in ("load", "displacement"):
        channel = Text("Load") if key == "load" else Text("Displacement")
        if _only_zeroes(key, value):
            return Text("{channel} measured from its first reading", channel=channel)
        return Text("{channel} read with the specimen's own settings", channel=channel)
    actions = {
        "rows": lambda: Text("Only rows {first} to {last} used", first=value[0], last=value[1]),
        "skip_rows": lambda: Text("Rows {rows} left out", rows=", ".join(_span(*each) for each in value)),
        "jump_rows": lambda: Text("Jump of the gauge removed at row {rows}", rows=row_ranges(sorted(value))),
        "lag_rows": lambda: Text("Lag of the gauge removed: {count} rows", count=value),
        "side": lambda: Text("Rated on side {side}", side=side_name(value)),
        "counted": lambda: Text("Counted as far as it was tested"),
        "pilot": lambda: Text("Monotonic pilot, not counted in the statistics"),
        "remark": lambda: Text("Remark"),
        "envelope": lambda: Text("Envelope given by the engineer, in {count} points", count=len(value)),
        "slack": lambda: (
            Text("Initial slack taken out, as found from the curve")
            if value == "auto"
            else Text("Initial slack taken out ({slack})", slack=f"{value:g} {length}")
        ),
        "limit": lambda: Text("Envelope ended at {limit}", limit=f"{value:g} {length}"),
        "du": lambda: Text("δu set to {du}", du=f"{value:g} {length}"),
        "Py": lambda: Text("Py set to {py}", py=f"{value:g} {load}"),
        "yield_method": lambda: Text("Py found by the method {name}", name=YIELD_METHODS[value]),
    }
    return actions[key]() if key in actions else None


def _only_zeroes(key: str, value: Any) -> bool:
    return key in ("load", "displacement") and value.model_fields_set == {"zero"} and bool(value.zero)


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
