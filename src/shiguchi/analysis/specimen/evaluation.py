"""One record → its fitted sides, with the flags, notes and lines that its tables and figures show."""

from dataclasses import replace

from shiguchi.checks.history import History, examine
from shiguchi.config.reading import ReadSpec
from shiguchi.config.specimens import CORRECTIONS, SpecimenSettings
from shiguchi.curves import yields
from shiguchi.curves.bilinear import construction
from shiguchi.curves.corrections import Readings
from shiguchi.judge.case import Case
from shiguchi.quantities import units_of
from shiguchi.rating.design import unique
from shiguchi.records.reader import Record
from shiguchi.results.specimens import SideResult, Specimen, SpecimenResult


def history_of(record: Record, spec: ReadSpec) -> History:
    """Find a record's strokes and envelopes, which is slow. `spec` has the specimen's own channels."""
    confirmed = tuple(name for name in ("load", "displacement") if getattr(spec, name).zero is not None)
    readings = Readings(
        record.displacement,
        record.load,
        record.rows,
        record.gauges,
        confirmed,
        units_of(record.kind),
        record.lag_rows,
    )
    return examine(readings)


def specimen_result(case: Case, record: Record, file: str, keys: SpecimenSettings) -> SpecimenResult:
    """Describe a fitted specimen. The flags of its questions are added later, when its series is judged."""
    faults = [doubt for doubt in case.record.doubts if doubt.sure]
    is_overridden = any(getattr(keys, key) for key in (*CORRECTIONS, "side"))
    flags = [*record.flags, *(fault.flag for fault in faults)]
    if is_overridden:
        flags.insert(0, "overridden")
    notes = (*record.notes, *(fault.text for fault in faults))

    sides: list[SideResult] = []
    for row in case.side_rows.values():
        row = replace(row, file=file, flags=tuple(flags), notes=notes, source=record.source)
        if row.side not in case.fitted.sides:
            sides.append(SideResult(replace(row, flags=("side-not-loaded", *flags))))
        else:
            sides.append(_side_result(row, case))

    history = case.record.fetch_history()
    strokes = history.strokes
    return SpecimenResult(
        record.kind,
        *history.drawn,
        sides=tuple(sides),
        cycles=history.cycles,
        farthest=case.record.loaded_before_failure[0],
        before_failure=history.before_failure,
        doubts=(*sorted(record.doubts), *(fault.flag for fault in faults)),
        questions=record.questions(case.name, case.fitted.main),
        fingerprint=record.fingerprint,
        turns=tuple(strokes.displacement[list(strokes.turns)].tolist()),
    )


def _side_result(row: Specimen, case: Case) -> SideResult:
    """Add the flags and notes of a side's own fit, and the lines that its figure shows."""
    fitted = case.fitted.sides[row.side]
    side_fit, choices = fitted.side_fit, fitted.side_fit.choices
    made_from = case.fitted.sides.values() if row.side == "mean" else [fitted]
    flags = [*side_fit.fit.flags, *row.flags]
    if any(value for side in made_from for value in side.keys.values()):
        flags.append("overridden")
    if side_fit.ending == "stopped":
        flags.append("stopped-early")
    notes = [note for side in made_from for note in side.notes]
    return SideResult(
        replace(row, flags=unique(flags), notes=(*row.notes, *notes)),
        side_fit,
        lines=construction(side_fit.cut) if choices.is_usual else None,
        yields=yields.side_by_side(side_fit.cut, side_fit.fit, choices.methods, is_usual=choices.is_usual),
        unedited=fitted.unedited,
        rows=None if fitted.unedited else case.record.rows.get(row.side),
    )
