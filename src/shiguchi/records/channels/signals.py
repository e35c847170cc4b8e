"""Makes a load or a displacement from its columns: their units, their weighted sum, and the kind of test."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shiguchi.config.reading import Channel, ReadSpec, SecondGauge
from shiguchi.curves.corrections import Gauge
from shiguchi.files.cells import FORMULA, UNSURE, Floats
from shiguchi.quantities import Kind
from shiguchi.records.advice import Remedies, SettingNeededError, listed, quoted
from shiguchi.records.blocks import Mask
from shiguchi.records.channels.needs import units_needed
from shiguchi.records.channels.terms import KINDS, Terms, reference_to, unit_of
from shiguchi.records.header.headings import Heading
from shiguchi.records.header.labels import is_unit
from shiguchi.records.regions import Region
from shiguchi.results.questions import Answer, Finding, for_this_specimen
from shiguchi.text import InputError, Text
from shiguchi.units import Unit, unit_of_resolution

_OVER_RANGE = re.compile(r"-?9{4,}(\.9+)?|-?999\.9+|-?3276[78]")
_OPEN_UNITS = ("t", "ton", "-")
"""A heading with one of these leaves the unit open, so no unit in the config contradicts it."""


@dataclass(frozen=True)
class Signal:
    """One channel over a region's rows, in its base unit. A value is NaN where a cell is no reading."""

    values: Floats
    base: str
    formula: str
    read_as: str
    """The units of its columns."""
    findings: tuple[Finding, ...]
    gauges: tuple[Gauge, ...]
    """The columns that it is made from, if there are several."""


def settings_needed(
    region: Region, terms: Terms, channel: Channel, role: str, cures: Remedies
) -> list[SettingNeededError]:
    """List what the user must say before the channel can be read."""
    needs = units_needed(region, terms, channel, role, cures)
    try:
        for heading, _ in terms:
            check_cells(region, heading.index, cures)
    except SettingNeededError as need:
        needs.append(need)
    return needs


def read_signal(region: Region, terms: Terms, channel: Channel, role: str) -> Signal:
    """Read a channel that needs no more settings."""
    units, gauges = [], []
    on_units, on_percent = [], []
    for heading, weight in terms:
        unit = unit_of(heading, channel, role)
        assert unit, "settings_needed has asked for it"
        units.append(unit)
        gauges.append(Gauge(reference_to(region, heading), weight, _readings(region, heading, unit)))
        on_units += _unit_in_doubt(region, heading, unit, channel, role)
        on_percent += _partly_percent(region, heading, unit)
    if len({unit.base for unit in units}) > 1:
        raise InputError(
            Text(
                "the columns {columns} measure different things and cannot be combined. "
                "Check their names in the config.",
                columns=listed(heading for heading, _ in terms),
            )
        )
    return Signal(
        values=weighted_sum(gauges),
        base=units[0].base,
        formula=_formula(terms, channel),
        read_as=", ".join(dict.fromkeys(unit.name for unit in units)),
        findings=(*on_units, *on_percent),
        gauges=tuple(gauges) if len(gauges) > 1 else (),
    )


def weighted_sum(gauges: Sequence[Gauge]) -> Floats:
    """Add up the gauges' readings, each times its weight. One plain column is not copied."""
    if len(gauges) == 1 and gauges[0].weight == 1:
        return gauges[0].values
    return np.asarray(np.sum([gauge.values * gauge.weight for gauge in gauges], axis=0))


def _shown_as_percent(region: Region, heading: Heading, unit: Unit) -> Mask | None:
    """In a column of per cent, mark the cells that hold a hundredth of what they show."""
    if unit.name != "%":
        return None
    rows = [row for column, row in region.sheet.look.percent if column == heading.index]
    return np.isin(region.rows(), rows) if rows else None


def _partly_percent(region: Region, heading: Heading, unit: Unit) -> list[Finding]:
    """Ask if only some of a column's cells are in percent format."""
    is_percent = _shown_as_percent(region, heading, unit)
    if is_percent is None or not is_percent.any():
        return []
    is_nonzero = np.abs(region.numbers(heading.index)) > 0
    if is_percent[is_nonzero].all():
        return []
    note = Text(
        "In column {column}, only some cells are in percent format. Each was read as it shows.",
        column=quoted(heading.title),
    )
    return [Finding("unit-doubtful", note, asks=True)]


def _unit_in_doubt(
    region: Region, heading: Heading, unit: Unit, channel: Channel, role: str
) -> list[Finding]:
    """Ask if the heading's unit can be read in two ways, or if the config gives another.

    Under `0.01 mm`, whole numbers count the divisions of a dial. Other numbers may well be in mm.
    """
    plain = unit_of_resolution(heading.unit_text)
    if plain is None or not (region.numbers(heading.index) % 1 > 0).any():
        return _overruled_unit(heading, unit, channel, role)
    if channel.unit:
        return [] if unit == plain else _overruled_unit(heading, unit, channel, role)
    note = Text(
        "Column {column} was read in steps of {written}. Its heading may only give the sensor's resolution.",
        column=quoted(heading.title),
        written=heading.unit_text,
    )
    answer = Answer(
        Text("Read it in {unit}", unit=plain.name),
        for_this_specimen({role: {"unit": plain.name}}),
        code="plain-unit",
    )
    return [Finding("unit-doubtful", note, True, () if isinstance(channel, SecondGauge) else (answer,))]


def _overruled_unit(heading: Heading, unit: Unit, channel: Channel, role: str) -> list[Finding]:
    if not channel.unit or not _heading_contradicts(heading, unit, channel):
        return []
    note = Text(
        "Column {column} has the unit {written} in its heading, but was read as {unit}.",
        column=quoted(heading.title),
        written=heading.unit_text,
        unit=unit.name,
    )
    answers: tuple[Answer, ...] = ()
    if heading.unit and not isinstance(channel, SecondGauge):
        label = Text("Read it in {unit}, as in its heading", unit=heading.unit.name)
        answers = (
            Answer(label, for_this_specimen({role: {"unit": heading.unit.name}}), code="unit-of-heading"),
        )
    return [Finding("unit-doubtful", note, asks=True, answers=answers)]


def _heading_contradicts(heading: Heading, unit: Unit, channel: Channel) -> bool:
    if heading.unit:
        return heading.unit.factor != unit.factor
    if channel.sum:  # the weights may calibrate a column in volts
        return False
    return is_unit(heading.unit_text) and heading.unit_text not in _OPEN_UNITS


def check_cells(region: Region, column: int, cures: Remedies) -> None:
    """Refuse a column with a cell that stands for a number which cannot be known."""
    kinds = region.kinds(column)
    worst = kinds.max(initial=0)
    if worst < UNSURE:
        return
    row = int(region.rows()[np.argmax(kinds)])
    if worst == FORMULA:
        raise InputError(
            Text(
                "row {row}, column {column} is a formula with no saved value. "
                "Open the workbook in Excel or LibreOffice and save it again.",
                row=row + 1,
                column=column + 1,
            )
        )
    cause = Text(
        'row {row}, column {column} holds "{cell}", '
        "and nothing shows whether that has a decimal mark or a thousands separator.",
        row=row + 1,
        column=column + 1,
        cell=region.sheet.text(column, row),
    )
    raise cures.error(cause, 'decimal: ","  # or "."')


def _readings(region: Region, heading: Heading, unit: Unit) -> Floats:
    """Return a column's numbers in the base unit."""
    values = _without_over_range(region.numbers(heading.index))
    is_percent = _shown_as_percent(region, heading, unit)
    if is_percent is not None:
        values = np.where(is_percent, 100 * values, values)
    return values if unit.factor == 1 else values * unit.factor


def _without_over_range(values: Floats) -> Floats:
    """Put NaN for the 9999 or 32767 that some loggers write when a sensor is out of range."""
    for extreme in (np.fmax.reduce(values), np.fmin.reduce(values)):
        if _OVER_RANGE.fullmatch(f"{extreme:.12g}"):
            rest = np.where(np.abs(values) == abs(extreme), np.nan, values)
            if 2 * np.fmax.reduce(np.abs(rest)) < abs(extreme):
                values = rest
    return values


def _formula(terms: Terms, channel: Channel) -> str:
    names = [heading.title for heading, _ in terms]
    if channel.mean:
        return f"mean({', '.join(names)})"
    return sum_formula(names, [weight for _, weight in terms])


def sum_formula(names: Sequence[str], weights: Sequence[float]) -> str:
    """Write a weighted sum, such as `(d1 - 1.5 × d3)`."""
    parts = []
    for name, weight in zip(names, weights, strict=True):
        sign = "-" if weight < 0 else "+"
        factor = "" if abs(weight) == 1 else f"{abs(weight):.6g} × "
        parts.append(f"{sign} {factor}{name}")
    formula = " ".join(parts).removeprefix("+ ")
    return f"({formula})" if len(parts) > 1 else formula


def kind_of(load: Signal, displacement: Signal, spec: ReadSpec, cures: Remedies) -> Kind:
    """Return the kind of test that the two channels make, once lever arm and height are applied."""
    load_base, displacement_base = load.base, displacement.base
    if spec.load.arm_mm:
        _check_base(load, "kN", "arm_mm")
        load_base = "kN·m"
    if spec.displacement.divisor_mm:
        _check_base(displacement, "mm", "over_mm" if spec.displacement.over_mm else "shear_gauges")
        displacement_base = "rad"
    bases = (load_base, displacement_base)
    found = next((kind for kind, units in KINDS.items() if units == bases), None)
    if found and spec.kind in (None, found):
        return found
    # The only units that make no kind are those of a moment over a length.
    raise _other_kind(spec.kind or "moment", found, bases, cures)


def _check_base(signal: Signal, base: str, key: str) -> None:
    if signal.base != base:
        raise InputError(
            Text(
                "`{key}` cannot be applied to a column in {unit}. Remove it from the config.",
                key=key,
                unit=signal.read_as,
            )
        )


def _other_kind(
    wanted: Kind, found: Kind | None, bases: tuple[str, str], cures: Remedies
) -> SettingNeededError:
    """Say that the columns do not make the wanted kind of test, and which settings would help."""
    cause = Text(
        "a test of kind `{kind}` needs {needed}, but the columns give {found}.",
        kind=wanted,
        needed=", ".join(KINDS[wanted]),
        found=", ".join(bases),
    )
    load_base, displacement_base = bases
    lengths = []
    if load_base == "kN" and wanted == "moment":
        lengths.append("load: {arm_mm: LENGTH}")
    if displacement_base == "mm" and wanted != "joint":
        lengths.append("displacement: {over_mm: LENGTH}")
    if lengths:
        return cures.error(cause, "\n".join(lengths))
    kind = found or wanted
    return cures.error(cause, f"kind: {kind}", f"--kind {kind}")


def post_bending_mm(load_kn: Floats, load_height_mm: float, gauge_height_mm: float, ei_knm2: float) -> Floats:
    """A cantilever's own deflection at the gauge, which Koizumi et al. subtract (section 3.2)."""
    near, far = sorted((load_height_mm, gauge_height_mm))
    return load_kn * near**2 * (3 * far - near) / (6 * ei_knm2 * 1e6)
