"""Puts the flags of the judge's verdicts on the rows of a series."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from shiguchi.judge.weighing import Verdict
from shiguchi.rating.design import unique
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen, left_out
from shiguchi.results.specimens import Specimen, SpecimenResult


def with_verdict_flags(
    series: Series, records: Sequence[SpecimenResult], verdicts: Sequence[Verdict]
) -> tuple[Series, list[SpecimenResult]]:
    """Flag each row and each record's sides, and mark the records whose readings are in doubt."""
    on_specimen = defaultdict(list)
    for verdict in verdicts:
        on_specimen[verdict.specimen].append(verdict)
    all_rows = by_specimen(series.specimens)

    def flagged(row: Specimen) -> Specimen:
        if row.name not in on_specimen:
            return row
        sides = _sides_behind(row, all_rows[row.name])
        flags = [verdict.flag for verdict in on_specimen[row.name] if sides.intersection(verdict.noted_on)]
        return replace(row, flags=unique((*row.flags, *flags)))

    flagged_records = []
    for tested in records:
        sides = tuple(replace(side, specimen=flagged(side.specimen)) for side in tested.sides)
        doubtful = _is_doubtful(tested, on_specimen.get(tested.name, ()), series)
        flagged_records.append(replace(tested, sides=sides, doubtful=doubtful))
    return replace(series, specimens=tuple(map(flagged, series.specimens))), flagged_records


def _sides_behind(row: Specimen, rows: Sequence[Specimen]) -> set[str]:
    """Return the row's own side. A row that is made from both sides takes their flags too."""
    if row.side == "mean":
        return {"mean", "+", "-"}
    if row.side == "weaker":
        sides = [one for one in rows if one.side != "weaker"]
        return {"weaker", "+", "-"} - left_out(sides)
    return {row.side}


def _is_doubtful(tested: SpecimenResult, verdicts: Sequence[Verdict], series: Series) -> bool:
    """Tell whether a fault in the record's readings has not been accepted."""
    asked = [verdict.flag for verdict in verdicts if verdict.asks and verdict.is_of_a_sensor]
    return not all(series.reason_for(flag, tested.name) for flag in (*tested.doubts, *asked))
