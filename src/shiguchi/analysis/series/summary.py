"""One series, from its files to its design values."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.decisions import answered, with_decisions
from shiguchi.analysis.series.copies import content, without_copies
from shiguchi.analysis.series.design_values import basis, rate, rule_for, with_criteria
from shiguchi.analysis.series.misplaced import idle, misplaced
from shiguchi.analysis.series.questions import is_doubtful, with_questions
from shiguchi.analysis.series.sides import (
    weaker_yields,
    with_rated_side_marked,
    with_weaker,
    with_weaker_rows,
)
from shiguchi.analysis.series.sources import Gathered, gather
from shiguchi.analysis.series.standards import standard_tables
from shiguchi.analysis.specimen.overrides import overrides
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.layers import normal, override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.quantities import Row, unit_of, units_of
from shiguchi.rating.design import Rule, unique
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen
from shiguchi.results.specimens import Specimen, SpecimenResult

_PROTOCOL = (0.5, 1, 2, 4, 6, 8, 12, 16)  # times the pilot's δy, as in Toda's tests of pegged tenons
_ORDER = ("P_peak", "Pmax", "d_Pmax", "Py", "dy", "K", "Pu", "dv", "du", "mu", "Ds", "2/3Pmax", "0.2Pu/Ds")


def analyse(task: SeriesTask, root: Path, cache: Cache | None = None) -> tuple[Series, list[SpecimenResult]]:
    """Pass the same `cache` to make repeated calls faster."""
    cache = cache or Cache(root)
    series, records = rated(task, cache)
    series = with_questions(series, records, task.settings, lambda patch: rated(answered(task, patch), cache))
    if not series.rule:
        return series, records
    tables = {
        "cycles": tuple(_cycle_rows(series, records)),
        "yields": tuple(_yield_rows(series, records)),
        "protocol": tuple(_protocol_rows(series)),
        **standard_tables(series, records, task.settings),
    }
    return replace(series, tables=tables), records


def rated(task: SeriesTask, cache: Cache) -> tuple[Series, list[SpecimenResult]]:
    """The analysis up to the design values, without questions. It is also used to try each answer."""
    settings, found = task.settings, gather(task, cache)
    rule = rule_for(found.kind or settings.kind or "joint", settings)
    specimens, records = _rows(found, settings, rule)
    specimens = without_copies(
        specimens, lambda s: not (_is_excluded(s, found) or override_of(s.name, settings).pilot)
    )
    copies = _copies(found, specimens)
    specimens = [_marked(specimen, found, settings, specimen.name in copies) for specimen in specimens]
    series = Series(
        name=task.name,
        form=settings.form,
        kind=found.kind,
        limit=settings.limit_for(found.kind) if found.kind and settings.form == "curves" else None,
        units=_units(found, specimens, rule),
        specimens=tuple(specimens),
        problems=(*found.problems, *misplaced(task, found, specimens, rule)),
        overrides=tuple(overrides(specimens, settings, found.excluded, found.kind)),
        synthetic=task.synthetic,
        description=settings.description,
        source=settings.source,
        assumed=settings.assumed,
        diameter_mm=settings.diameter_mm,
        notes=(
            *found.notes,
            *(note for reduced in found.reduced for note in reduced.notes),
            *(idle(rule) if found.kind else ()),
        ),
    )
    series = with_decisions(series, task)
    if settings.form == "data":
        return replace(series, flags=("incomplete",) if series.problems else ()), []

    rows = by_specimen(specimens)
    records = [replace(one, doubtful=is_doubtful(one, rows[one.name], series)) for one in records]
    doubtful = copies | {tested.name for tested in records if tested.doubtful}
    statistics = [row for reduced in found.reduced for row in reduced.statistics]
    series = rate(series, rule, statistics, doubtful)
    return replace(series, basis=tuple(basis(series, rule, settings))), records


def _rows(
    found: Gathered, settings: SeriesSettings, rule: Rule
) -> tuple[list[Specimen], list[SpecimenResult]]:
    """Every side of every specimen, with its criteria. One row of each specimen is rated."""
    specimens, records = [], []
    for tested in found.tested:
        rows = with_weaker([with_criteria(side.specimen, rule) for side in tested.sides], settings, rule)
        specimens += rows
        records.append(with_rated_side_marked(tested, rows))
    listed = [specimen for reduced in found.reduced for specimen in reduced.specimens]
    if settings.form == "table":
        listed = with_weaker_rows([with_criteria(specimen, rule) for specimen in listed], settings, rule)
    return [*specimens, *listed, *found.unread], records


def _is_excluded(specimen: Specimen, found: Gathered) -> bool:
    """Two tables may have rows of the same name. Excluding one file keeps the other's rows."""
    key, file = found.excluded.get(specimen.name), Path(normal(specimen.file))
    own = (normal(specimen.name), file.name, file.stem, file.as_posix())
    return key is not None and (key in own or not found.reduced)


def _marked(specimen: Specimen, found: Gathered, settings: SeriesSettings, copy: bool) -> Specimen:
    if _is_excluded(specimen, found):
        return replace(specimen, rated=False, flags=(*specimen.flags, "excluded"))
    if specimen.rated and override_of(specimen.name, settings).pilot:
        return replace(specimen, rated=False, flags=(*specimen.flags, "pilot"))
    return replace(specimen, flags=(*specimen.flags, "duplicate")) if copy else specimen


def _copies(found: Gathered, specimens: list[Specimen]) -> set[str]:
    """Specimens that would count twice: one test saved in two files, or one name on two rows."""
    groups: dict[object, list[str]] = {}
    for specimen in specimens:
        if specimen.rated and not _is_excluded(specimen, found) and found.kind:
            curve = specimen.envelope
            key = content(specimen) if curve else specimen.name
            groups.setdefault(key, []).append(specimen.name)
            if curve:
                groups.setdefault(specimen.name.removesuffix(Path(specimen.file).suffix), []).append(
                    specimen.name
                )
    return {name for names in groups.values() if len(names) > 1 for name in names}


def _units(found: Gathered, specimens: list[Specimen], rule: Rule) -> dict[str, str]:
    written = dict.fromkeys(rule.criteria if found.kind else (), units_of(found.kind)[0])
    written |= {name: unit for reduced in found.reduced for name, unit in reduced.units.items()}
    names = unique(name for specimen in specimens for name in specimen.values)
    ordered = [name for name in _ORDER if name in names] + [name for name in names if name not in _ORDER]
    return {name: written.get(name, unit_of(name, found.kind) or "") for name in ordered}


def _cycle_rows(series: Series, records: list[SpecimenResult]) -> Iterator[Row]:
    units = {"load_unit": series.load_unit, "displacement_unit": series.displacement_unit}
    for tested in records:
        for number, cycle in enumerate(tested.cycles, 1):
            head: Row = {"series": series.name, "specimen": tested.name, "cycle": number, **units}
            yield {**head, "amplitude": cycle.amplitude, **asdict(cycle), "flags": ";".join(cycle.flags)}


def _yield_rows(series: Series, records: list[SpecimenResult]) -> Iterator[Row]:
    units = {"load_unit": series.load_unit, "displacement_unit": series.displacement_unit}
    weaker = {specimen.name for specimen in series.specimens if specimen.side == "weaker"}
    for tested in records:
        points = [(side.specimen.side, point) for side in tested.sides for point in side.yields]
        points += [("weaker", point) for point in (weaker_yields(tested) if tested.name in weaker else ())]
        for side, point in points:
            head = {"series": series.name, "specimen": tested.name, "side": side, **units}
            yield {**head, **asdict(point), "flags": ";".join(point.flags)}


def _protocol_rows(series: Series) -> Iterator[Row]:
    for pilot in (specimen for specimen in series.specimens if "pilot" in specimen.flags):
        dy = pilot.values.get("dy")
        for multiple in _PROTOCOL:
            yield {
                "series": series.name,
                "specimen": pilot.name,
                "multiple": multiple,
                "amplitude": dy and multiple * dy,
                "unit": series.displacement_unit,
                "flags": "" if dy else "no-yield-point",
            }
