"""One specimen under one reading: its values, its doubts, and the specimen under another reading."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from shiguchi.checks.side import curve_doubts, side_doubts
from shiguchi.decision import Decision
from shiguchi.judge.places import moved_places
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.results.questions import SIDE_KEYS, Answer
from shiguchi.results.sides import BOTH, counted_sides
from shiguchi.results.specimens import Specimen
from shiguchi.sides.both_sides import FittedSides, fit_sides
from shiguchi.sides.choices import Method, Overrides
from shiguchi.sides.examined import ExaminedRecord
from shiguchi.sides.one_side import values_of
from shiguchi.sides.rows import with_criteria, with_weaker_row
from shiguchi.text import InputError


@dataclass(frozen=True)
class PlacedDoubt:
    """A doubt, and where it was seen."""

    doubt: Doubt
    specimen: str
    side: str
    """Blank for a doubt about the whole record."""

    def answer(self, alternative: Alternative) -> Answer:
        """Return the answer that chooses one of its alternatives."""
        decisions = []
        for key, value in alternative.keys.items():
            side = self.side if key in SIDE_KEYS else ""
            decisions.append(Decision(key, value, self.specimen, side))
        return Answer(alternative.action, tuple(decisions), code=alternative.code)

    @property
    def answers(self) -> tuple[Answer, ...]:
        return tuple(self.answer(alternative) for alternative in self.doubt.alternatives)


@dataclass(frozen=True, eq=False)
class Case:
    """A specimen as the judge sees it. Make one with `Case.of`."""

    name: str
    record: ExaminedRecord
    method: Method
    overrides: Overrides
    fitted: FittedSides
    asked_by_reader: Collection[str] = ()
    """The flags that the file's reader has raised already."""
    wants_all_notes: bool = True
    """If false, a side is checked only where that can lead to a question."""
    _tried: dict[str, "Case | None"] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls,
        name: str,
        record: ExaminedRecord,
        method: Method,
        overrides: Overrides,
        asked_by_reader: Collection[str] = (),
    ) -> "Case":
        """Fit the specimen's sides. Raises InputError for an override that does not suit the record."""
        return cls(name, record, method, overrides, fit_sides(record, method, overrides), asked_by_reader)

    @cached_property
    def side_rows(self) -> dict[str, Specimen]:
        """The row of each side and of the mean, with no flags yet."""
        rows = {}
        if self.fitted.main not in self.fitted.sides:  # the rated side was never loaded
            rows[self.fitted.main] = Specimen(self.name, "", self.fitted.main, {})
        for side, fitted in self.fitted.sides.items():
            row = Specimen(
                self.name,
                "",
                side,
                values_of(fitted.side_fit, self.method),
                envelope=fitted.side_fit.envelope,
                rated=side == self.fitted.rated,
                own_du=fitted.side_fit.choices.du,
                ending=fitted.side_fit.ending,
                counted=bool(fitted.keys.get("counted")),
                inferred_from=fitted.inferred_from,
                after_failure=side not in (*self.record.loaded_before_failure, "mean"),
            )
            rows[side] = with_criteria(row, self.method.rule)
        return dict(sorted(rows.items()))

    @cached_property
    def rows(self) -> list[Specimen]:
        """The rows of its sides, and the weaker row if that is rated."""
        rows = list(self.side_rows.values())
        if self.fitted.wanted not in BOTH:
            return rows
        return with_weaker_row(rows, self.method.rule, has_own_py=bool(self.overrides.get("Py")))

    @property
    def rated(self) -> Specimen:
        """The row that enters the statistics."""
        return next(row for row in self.rows if row.rated)

    @cached_property
    def counted_sides(self) -> tuple[str, ...]:
        """The sides whose fits give the rated values."""
        return tuple(row.side for row in counted_sides(self.rows))

    @cached_property
    def measured_sides(self) -> tuple[str, ...]:
        """The sides whose envelope comes from the record, and not from the engineer."""
        sides = self.fitted.sides
        measured = [side for side in self.record.loaded if not sides[side].keys.get("envelope")]
        return tuple(side for side in measured if sides[side].side_fit.fit.Pmax)

    @cached_property
    def doubts(self) -> tuple[PlacedDoubt, ...]:
        """All that the checks see, on the record and on each side, whether or not that side counts."""
        found = [PlacedDoubt(doubt, self.name, "") for doubt in self.record.doubts]
        for side in self.fitted.sides:
            found += [PlacedDoubt(doubt, self.name, side) for doubt in self._doubts_on(side)]
        return tuple(placed for placed in found if placed.doubt.flag not in self.asked_by_reader)

    def _doubts_on(self, side: str) -> list[Doubt]:
        fitted = self.fitted.sides[side]
        doubts: list[Doubt] = []
        may_count = side in self.counted_sides or fitted.side_fit.ending == "stopped"
        if not may_count and not self.wants_all_notes:
            return doubts
        if side in self.measured_sides and not fitted.unedited:
            doubts += side_doubts(self.record.fetch_history(), side, fitted.side_fit)
        if side == "mean" or "mean" not in self.fitted.sides:  # beside a mean, a side's own fit is not used
            du_is_meant = side == self.fitted.rated or "du" in self.overrides.given_for(side)
            doubts += curve_doubts(fitted.side_fit, du_is_meant=du_is_meant)
        return doubts

    def try_alternatives(self) -> None:
        """Try each alternative now, while the record's readings are still in memory."""
        for placed in self.doubts:
            if not placed.doubt.effect_unknown:
                for answer in placed.answers:
                    self.after(answer.decisions)

    def after(self, decisions: Sequence[Decision]) -> "Case | None":
        """Return the specimen as a run would fit it after these decisions, or None if a run would refuse.

        A slack, δu or limit that the engineer has set moves with the curve.
        """
        name = repr(decisions)
        if name not in self._tried:
            moved = moved_places(self, decisions, self._with)
            self._tried[name] = self._with([*decisions, *moved])
        return self._tried[name]

    def _with(self, decisions: Sequence[Decision]) -> "Case | None":
        method, corrections, overrides = self.method, {}, []
        for decision in decisions:
            if not decision.specimen:  # `side` is the only setting of a series that the judge tries
                method = replace(method, side=decision.value)
            elif decision.side or decision.key == "side":
                overrides.append(decision)
            else:
                corrections[decision.key] = decision.value
        new_overrides = self.overrides.with_decisions(overrides)
        try:
            record = self.record.with_corrections(corrections) if corrections else self.record
            fitted = fit_sides(record, method, new_overrides)
        except InputError:
            return None
        return replace(self, record=record, method=method, overrides=new_overrides, fitted=fitted)
