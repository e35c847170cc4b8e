"""What one save on the page does to the decisions on a series."""

from dataclasses import dataclass

from shiguchi.analysis.block_numbers import counts_from_top, current_name, for_saving
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.answers import explained
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.merging import amended, with_seen
from shiguchi.config.names import normalize_name
from shiguchi.decision import Decision


@dataclass(frozen=True)
class Change:
    """The decisions that one form adds to a series, and those that it withdraws."""

    series: str
    decisions: tuple[Decision, ...] = ()
    """The new decisions. They have no reasons yet."""
    withdrawn: tuple[Decision, ...] = ()
    """Whatever is saved at the places of these decisions is taken out first. Their values do not matter."""

    def __bool__(self) -> bool:
        return bool(self.decisions or self.withdrawn)

    @property
    def needs_reason(self) -> bool:
        """A setting of the series needs none."""
        return not all(decision.is_series_setting for decision in self.decisions)


def applied(saved: DecisionsFile, change: Change, reason: str) -> DecisionsFile:
    """Return the file as it is after the change."""
    places = {_normal_place(decision) for decision in change.withdrawn}
    entry = with_seen(saved.on_series(change.series))
    kept = [one for one in entry if _normal_place(one) not in places]
    return saved.with_series(change.series, amended(kept, explained(change.decisions, reason)))


def with_stored_names(change: Change, saved: DecisionsFile, task: SeriesTask) -> Change:
    """Return the change with the names that the file uses. They differ only for renumbered blocks."""
    if not task.renumbered:
        return change
    from_top = counts_from_top(task.given)
    withdrawn = [one for one in change.withdrawn if one.series]  # these were taken from the file
    places = {_normal_place(one) for one in change.withdrawn if not one.series}
    for stored in saved.on_series(change.series):
        current = stored.on(current_name(stored.specimen, task.renumbered, from_top), stored.side)
        if _normal_place(current) in places:
            withdrawn.append(stored)
    return Change(change.series, for_saving(change.decisions, task.renumbered), tuple(withdrawn))


def _normal_place(decision: Decision) -> tuple[str, ...]:
    return tuple(normalize_name(part) for part in decision.place)
