"""Describes the engineer's decisions on a series and its specimens, for the report and the tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.layers import override_of
from shiguchi.config.specimens import SpecimenSettings
from shiguchi.decision import EXCLUDE, REMARK, Decision
from shiguchi.quantities import units_of
from shiguchi.rating.design import unique
from shiguchi.results.labels import YIELD_METHODS, side_name
from shiguchi.results.questions import SIDE_KEYS, Override
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, row_ranges

_CHANNELS = {"load": Text("Load"), "displacement": Text("Displacement")}


def overrides(
    task: SeriesTask, rows: Sequence[Specimen], excluded: Mapping[str, str], kind: str | None
) -> Iterator[Override]:
    """Yield each decision that has a reason, except acceptances. `excluded` has each specimen's key."""
    of_series = [one for one in task.decisions_on("") if one.is_series_setting or one.key == REMARK]
    for reason in unique(decision.reason for decision in of_series if decision.reason):
        yield Override("", Text("Settings of the series chosen"), reason, "series")

    for name in unique(row.name for row in rows):
        if name in excluded:
            reason = task.settings.exclude[excluded[name]]
            yield Override(name, Text("Excluded from the statistics"), reason, EXCLUDE)
        keys = override_of(name, task.settings)
        for decision in task.decisions_on(name):
            override = _described(decision, name, keys, kind)
            if override:
                yield override


def _described(decision: Decision, name: str, keys: SpecimenSettings, kind: str | None) -> Override | None:
    """Describe one decision on a specimen. Return None if it changes nothing."""
    key, side = decision.key, decision.side
    if key == REMARK:
        return Override(name, Text("Remark"), decision.reason, key)
    value = getattr(keys.named(side) if side else keys, key, None)  # as it was checked and converted
    action = None
    if key in _CHANNELS and value:
        if value.model_fields_set == {"zero"} and value.zero:
            action = Text("{channel} measured from its first reading", channel=_CHANNELS[key])
            key = "zero"
        else:
            action = Text("{channel} read with the specimen's own settings", channel=_CHANNELS[key])
    elif value:
        action = _action(key, value, kind)
    elif side and key in SIDE_KEYS and getattr(keys, key):
        action = Text("Fitted without the specimen's own override")
    if action is None:
        return None
    if side:
        action = Text("Side {side}: {action}", side=side_name(side), action=action)
    return Override(name, action, decision.reason, key)


def _action(key: str, value: Any, kind: str | None) -> Text | None:
    """Say what a correction or an override does. Return None for any other key."""
    load, length = units_of(kind)
    if key == "slack" and value == "auto":
        return Text("Initial slack taken out, as found from the curve")
    actions: dict[str, Callable[[], Text]] = {
        "rows": lambda: Text("Only rows {first} to {last} used", first=value[0], last=value[1]),
        "skip_rows": lambda: Text("Rows {rows} left out", rows=", ".join(_span(*each) for each in value)),
        "jump_rows": lambda: Text("Jump of the gauge removed at row {rows}", rows=row_ranges(sorted(value))),
        "lag_rows": lambda: Text("Lag of the gauge removed: {count} rows", count=value),
        "side": lambda: Text("Rated on side {side}", side=side_name(value)),
        "counted": lambda: Text("Counted as far as it was tested"),
        "continued": lambda: Text("Continued in proportion to the other side"),
        "pilot": lambda: Text("Monotonic pilot, not counted in the statistics"),
        "envelope": lambda: Text("Envelope given by the engineer, in {count} points", count=len(value)),
        "slack": lambda: Text("Initial slack taken out ({slack})", slack=f"{value:g} {length}"),
        "limit": lambda: Text("Envelope ended at {limit}", limit=f"{value:g} {length}"),
        "du": lambda: Text("δu set to {du}", du=f"{value:g} {length}"),
        "Py": lambda: Text("Py set to {py}", py=f"{value:g} {load}"),
        "yield_method": lambda: Text("Py found by the method {name}", name=YIELD_METHODS[value]),
    }
    return actions[key]() if key in actions else None


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
