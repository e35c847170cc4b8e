"""Makes one record from the chosen columns of a region."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from shiguchi.config.reading import Channel, ReadSpec
from shiguchi.curves.corrections import Gauge
from shiguchi.files.cells import Floats
from shiguchi.quantities import Kind
from shiguchi.records.advice import Remedies, quoted
from shiguchi.records.blocks import Mask, Rows
from shiguchi.records.channels import shear, signs
from shiguchi.records.channels.columns import Choice
from shiguchi.records.channels.hand_over import handed_over, left_behind
from shiguchi.records.channels.lost_rows import lost_rows
from shiguchi.records.channels.pairing import check_clocks, extra_cells
from shiguchi.records.channels.signals import Signal, kind_of, post_bending_mm, read_signal, settings_needed
from shiguchi.records.channels.terms import Terms
from shiguchi.records.overlaps import Fingerprint, fingerprint_of
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.results.questions import Finding
from shiguchi.text import InputError, Text

Keep = Callable[[str, Rows], Mask]
"""Given a part's name and its row numbers, says which rows to use."""
_FEWEST_POINTS = 3
_PLAIN_FACTS = frozenset(
    {*signs.OF_A_POSITION, "handed-over", "hidden-columns", "hidden-rows", "passed-over"}
)
"""As notes, these flags cast no doubt on the readings."""


@dataclass(frozen=True)
class Record:
    """One specimen's readings in kN, mm, rad and kN·m, in the order logged."""

    part: str
    """It is empty if the file holds one record. Otherwise it is a name that is unique in the file."""
    displacement: Floats
    load: Floats
    rows: Rows
    """Each point's row number, as Excel or an editor shows it."""
    kind: Kind
    source: dict[str, str]
    """The sheet, columns and units that were read."""
    gauges: tuple[Gauge, ...] = ()
    """The columns that the displacement is made from, if there are several."""
    findings: tuple[Finding, ...] = ()
    lag_rows: int = 0
    origin: float = 0.0
    """The position that a displacement flagged `absolute-position` is counted from."""

    def as_logged(self) -> "Record":
        """Return the record with its `origin` added to the displacement again."""
        column = re.sub(r"zeroed\((.*?)\)", r"\1", self.source["displacement_column"])
        return replace(
            self,
            displacement=self.displacement + self.origin,
            source=self.source | {"displacement_column": column},
            findings=tuple(each for each in self.findings if each.flag not in signs.OF_A_POSITION),
            origin=0.0,
        )

    @property
    def flags(self) -> tuple[str, ...]:
        """The flags of its findings, each once."""
        return tuple(dict.fromkeys(each.flag for each in self.findings if each.flag))

    @property
    def notes(self) -> tuple[Text, ...]:
        """The sentences of its findings, each once."""
        return tuple(dict.fromkeys(each.text for each in self.findings))

    @property
    def doubts(self) -> set[str]:
        """The flags that say its readings may be wrong."""
        asked = {each.flag for each in self.findings if each.asks}
        return asked | (set(self.flags) - _PLAIN_FACTS)

    @property
    def fingerprint(self) -> Fingerprint:
        """A few numbers by which a copy of this record is found."""
        return fingerprint_of(self.load)

    def noting(self, *findings: Finding) -> "Record":
        """Return the record with these findings added."""
        return replace(self, findings=(*self.findings, *findings))

    def questions(self, specimen: str, side: str = "+") -> tuple[Finding, ...]:
        """Return one question for each flag that asks.

        The questions concern the whole record. An override in one of their answers is for `side`.
        """
        # The search runs backwards, so that the first finding of each flag is the one that stays.
        by_flag = {each.flag: each for each in reversed(self.findings) if each.asks}
        return tuple(replace(each.of(specimen, side), side="") for each in reversed(by_flag.values()))


@dataclass(frozen=True)
class Request:
    """What the caller asks of every record in a file."""

    stem: str
    spec: ReadSpec
    cures: Remedies
    keep: Keep | None


@dataclass(frozen=True)
class _Oriented:
    """The two channels with their zeros and signs settled, before any lever arm or height is applied."""

    displacement: Floats
    load: Floats
    displacement_sign: int
    load_sign: int
    """Each is −1 if the channel was reversed without a `sign` in the config."""
    position: float | None
    """The first displacement, if it was taken for a crosshead's position and subtracted."""
    findings: tuple[Finding, ...]


def specimen_name(stem: str, part: str) -> str:
    """Return the name of one part of a file, such as `nail-Sheet2`."""
    return f"{stem}-{part}" if part else stem


def assemble(part: str, region: Region, choice: Choice, request: Request) -> Record:
    """Read the chosen columns as one record, with findings on all that was doubtful."""
    spec = request.spec
    all_rows = region.rows(1)
    kept = np.ones(len(all_rows), bool)
    if request.keep:
        kept = np.asarray(request.keep(part, all_rows), bool)
    on_extra_cells = extra_cells(region, choice, kept, spec, request.cures)
    force, travel = _signals(region, choice, request, all_rows, kept)
    kind = kind_of(force, travel, spec, request.cures)

    complete = np.isfinite(force.values) & np.isfinite(travel.values)
    in_use = complete & kept
    # A slice makes no copy of a long record.
    used = slice(None) if in_use.all() else in_use
    rows, load, displacement = all_rows[used], force.values[used], travel.values[used]
    _check_usable(displacement, load, force, travel)
    first_logged = travel.values[complete.argmax()]
    oriented = _oriented(displacement, load, first_logged, travel.base, spec)

    post_ei = _post_stiffness(part, request)
    displacement, load = _derived(oriented.displacement, oriented.load, spec, post_ei)
    gauges = tuple(replace(gauge, values=gauge.values[used]) for gauge in travel.gauges)
    findings = (
        *region.findings,
        *choice.findings,
        *force.findings,
        *travel.findings,
        *lost_rows(region, choice, complete, kept, rows, (displacement, load)),
        *on_extra_cells,
        *oriented.findings,
        *shear.reversed_gauges(gauges, load, spec.displacement),
        *_stuck_gauge(region, choice, travel, load, in_use, spec),
    )
    source = _source(region, force, travel, oriented, spec, post_ei)
    origin = _origin(oriented, spec)
    return Record(part, displacement, load, rows, kind, source, gauges, findings, origin=origin)


def _signals(
    region: Region, choice: Choice, request: Request, rows: Rows, kept: Mask
) -> tuple[Signal, Signal]:
    """Read the load and the displacement over all of the region's rows."""
    spec, then = request.spec, request.spec.displacement.then
    conflict = spec.displacement.conflict()
    if conflict:
        raise InputError(conflict)
    channels: list[tuple[Terms, Channel, str]] = [
        (choice.load, spec.load, LOAD),
        (choice.displacement, spec.displacement, DISPLACEMENT),
    ]
    if then:
        channels.append((choice.then, then, DISPLACEMENT))
    needs = []
    for terms, channel, role in channels:
        needs += settings_needed(region, terms, channel, role, request.cures)
    if needs:
        raise request.cures.together(needs)
    check_clocks(region, choice.headings)

    force = read_signal(region, choice.load, spec.load, LOAD)
    travel = read_signal(region, choice.displacement, spec.displacement, DISPLACEMENT)
    if then is None:
        return force, travel
    second = read_signal(region, choice.then, then, DISPLACEMENT)
    if spec.displacement.shear_gauges is None:
        return force, handed_over(travel, second, then.at, rows, np.flatnonzero(kept))
    top = handed_over(shear.top_gauge(travel, choice), second, then.at, rows, np.flatnonzero(kept))
    return force, shear.with_top_gauge(travel, top, choice)


def _check_usable(displacement: Floats, load: Floats, force: Signal, travel: Signal) -> None:
    """Refuse a record that has too few rows, or a channel that never changes."""
    if len(load) < _FEWEST_POINTS:
        raise InputError(
            Text(
                "only {count} of its rows have a number in both {load} and {displacement}, "
                "which is too few for a curve. Check the export, and any rows that the config drops.",
                count=len(load),
                load=quoted(force.formula),
                displacement=quoted(travel.formula),
            )
        )
    for values, signal in ((load, force), (displacement, travel)):
        # The first test is quick, and spares the second for nearly every record.
        if values[0] == values[len(values) // 2] and values.min() == values.max():
            raise InputError(
                Text(
                    "{column} never changes. Check that it is the right column, "
                    "and that the sensor was connected.",
                    column=quoted(signal.formula),
                )
            )


def _oriented(
    displacement: Floats, load: Floats, first_logged: float, unit: str, spec: ReadSpec
) -> _Oriented:
    """Apply the zeros and signs of the config, and settle those that it leaves open."""
    load = signs.as_configured(load, spec.load)
    channel = spec.displacement
    on_position: tuple[Finding, ...] = ()
    # If the rows in use begin in mid-test, the file's first reading shows that the gauge was zeroed.
    if channel.zero is None and abs(first_logged) > abs(displacement[0]) / 2:
        on_position = signs.absolute_position(displacement, load, unit)
    position = None
    if on_position:
        position = float(displacement[0])
        channel = channel.model_copy(update={"zero": True})
    displacement = signs.as_configured(displacement, channel)

    displacement_sign, load_sign, on_signs = signs.settle_signs(displacement, load, spec)
    if load_sign < 0:
        load = signs.negated(load)
    if displacement_sign < 0:
        displacement = signs.negated(displacement)
    findings = (*on_position, *on_signs, *signs.unclear_signs(spec))
    return _Oriented(displacement, load, displacement_sign, load_sign, position, findings)


def _origin(oriented: _Oriented, spec: ReadSpec) -> float:
    """Return the position that was subtracted, with the sign and in the unit of the record."""
    if oriented.position is None:
        return 0.0
    channel = spec.displacement
    return oriented.position * (channel.sign or 1) / (channel.divisor_mm or 1) * oriented.displacement_sign


def _stuck_gauge(
    region: Region, choice: Choice, travel: Signal, load: Floats, in_use: Mask, spec: ReadSpec
) -> Iterator[Finding]:
    """Ask whether a column that was not read should take over from the gauge."""
    if spec.displacement.shear_gauges:
        return left_behind(region, choice.spare, shear.top_gauge(travel, choice), load, in_use, whole=False)
    return left_behind(region, choice.spare, travel, load, in_use)


def _post_stiffness(part: str, request: Request) -> float | None:
    """Return this specimen's `post_ei_knm2`."""
    ei = request.spec.displacement.post_ei_knm2
    if not isinstance(ei, dict):
        return ei
    specimen = specimen_name(request.stem, part)
    if specimen not in ei:
        cause = Text("`post_ei_knm2` has no value for {specimen}.", specimen=quoted(specimen))
        raise request.cures.error(cause, f"displacement: {{post_ei_knm2: {{{quoted(specimen)}: NUMBER}}}}")
    return ei[specimen]


def _derived(
    displacement: Floats, load: Floats, spec: ReadSpec, post_ei: float | None
) -> tuple[Floats, Floats]:
    """Take out the post's own bending. Then make an angle and a moment, if the config asks for them."""
    arm_mm, height_mm = spec.load.arm_mm, spec.displacement.divisor_mm
    if post_ei and arm_mm and height_mm:
        displacement = displacement - post_bending_mm(load, arm_mm, height_mm, post_ei)
    if height_mm:
        displacement = displacement / height_mm
    if arm_mm:
        load = load * arm_mm / 1e3
    return displacement, load


def _source(
    region: Region, force: Signal, travel: Signal, oriented: _Oriented, spec: ReadSpec, post_ei: float | None
) -> dict[str, str]:
    """Write down how each channel was made, for the tables and the report."""
    load = _formula(force, spec.load, spec.load.zero, oriented.load_sign)
    if spec.load.arm_mm:
        load = f"{load} × {spec.load.arm_mm:g} mm"

    channel = spec.displacement
    is_zeroed = channel.zero or oriented.position is not None
    displacement = _formula(travel, channel, is_zeroed, oriented.displacement_sign)
    if post_ei:
        displacement = f"({displacement} - bending(EI = {post_ei:g} kN·m²))"
    if channel.divisor_mm:
        displacement = f"{displacement} / {channel.divisor_mm:g} mm"
    return {
        "sheet": region.sheet.name,
        "load_column": load,
        "load_read_as": force.read_as,
        "displacement_column": displacement,
        "displacement_read_as": travel.read_as,
    }


def _formula(signal: Signal, channel: Channel, is_zeroed: bool | None, settled_sign: int) -> str:
    formula = f"zeroed({signal.formula})" if is_zeroed else signal.formula
    if settled_sign * (channel.sign or 1) < 0:
        return f"(-{formula})"
    return formula
