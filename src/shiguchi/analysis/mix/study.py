"""Makes a mix's rows for the tables, and its section of the report."""

from collections.abc import Iterator
from statistics import fmean

from shiguchi.analysis.mix.charts import mix_charts
from shiguchi.curves.bilinear import Fit
from shiguchi.quantities import Row, unit_of, units_of
from shiguchi.results.labels import MIX_METHODS, calculation_name, symbol
from shiguchi.results.mixes import Calculation, MixResult
from shiguchi.results.studies import Column, Headline, ReportTable, Study
from shiguchi.text import Text, Words

_VALUES = ("Pmax", "Py", "dy", "Pu", "dv", "du")


def mix_study(mix: MixResult) -> Study:
    """Return all that the tables, the figures and the report show of a mix."""
    tables = {
        "mixes": tuple(_rows(mix)),
        "mix_ratios": tuple(_ratio_rows(mix)),
        "sweeps": tuple(_sweep_rows(mix)),
    }
    flags = list(mix.flags)
    for calculation in mix.calculations:
        for fit in calculation.fits.values():
            flags += fit.flags
    if any(step.jump for step in mix.sweep):
        flags.append("jump")
    return Study(
        name=mix.name,
        notes=tuple(_notes(mix)),
        tables=tables,
        report_tables=tuple(_tables(mix)),
        charts=tuple(mix_charts(mix)),
        flags=tuple(dict.fromkeys(flags)),
        synthetic=mix.synthetic,
        questions=mix.questions,
        headlines=(_headline(mix),),
    )


def _headline(mix: MixResult) -> Headline:
    """Return the mean Py of the summed curves. It is blank unless every sum has a Py."""
    method = next(iter(mix.calculations[0].fits))
    fits = [calculation.fits[method] for calculation in mix.calculations]
    sums = [fit.Py for fit in fits if fit.Py]
    tests = [each.test.Py for each in mix.calculations if each.test and each.test.Py]
    ratios = [ratio for own_method, ratio in mix.ratios if own_method == method and ratio.name == "Py"]
    return Headline(
        Text("{label} ({unit})", label="Py", unit=MIX_METHODS[method]),
        units_of(mix.kind)[0],
        (fmean(sums),) if len(sums) == len(fits) else (),
        (fmean(tests),) if tests else (),
        tuple(ratio.mean for ratio in ratios if ratio.mean),
    )


def _fits(mix: MixResult) -> Iterator[tuple[Calculation, str, Fit]]:
    """Yield each calculation with each of its methods and their fits. Its test comes last."""
    for calculation in mix.calculations:
        for method, fit in calculation.fits.items():
            yield calculation, method, fit
        if calculation.test:
            yield calculation, "tested", calculation.test


def _slips(calculation: Calculation, method: str) -> list[float]:
    """Return the initial slips that a method used."""
    if method not in ("A", "two-slope"):
        return []
    return [part.slip for part in calculation.parts if part.slip]


def _slip_cell(calculation: Calculation, method: str, fit: Fit) -> float | str:
    slips = _slips(calculation, method)
    if not slips and "fitted" in fit.flags:
        return 0.0
    if len(slips) == 1:
        return slips[0]
    return ";".join(f"{slip:.4g}" for slip in slips)


def _flag_cell(*flags: str) -> str:
    return ";".join(dict.fromkeys(flags))


def _units(mix: MixResult) -> Row:
    load, displacement = units_of(mix.kind)
    return {"load_unit": load, "displacement_unit": displacement}


def _rows(mix: MixResult) -> Iterator[Row]:
    for calculation, method, fit in _fits(mix):
        carried = () if method == "tested" else mix.flags
        yield {
            "mix": mix.name,
            "specimen": calculation.name,
            "method": method,
            **{name: getattr(fit, name) for name in _VALUES},
            "flags": _flag_cell(*fit.flags, *carried),
            **_units(mix),
            "slip_mm": _slip_cell(calculation, method, fit),
            "Py_ratio": calculation.ratio(method, "Py"),
            "dy_ratio": calculation.ratio(method, "dy"),
        }


def _ratio_rows(mix: MixResult) -> Iterator[Row]:
    for method, ratio in mix.ratios:
        yield {
            "mix": mix.name,
            "method": method,
            "quantity": ratio.name,
            "n": ratio.n,
            "mean": ratio.mean,
            "cv": ratio.cv,
            "flags": _flag_cell(*ratio.flags, *mix.flags),
        }


def _sweep_rows(mix: MixResult) -> Iterator[Row]:
    # A sweep does not match specimens.
    carried = [flag for flag in mix.flags if flag not in ("mean-curves", "unmatched")]
    for step in mix.sweep:
        jump = ["jump"] if step.jump else []
        yield {
            "mix": mix.name,
            "series": mix.swept,
            "count": step.count,
            "Py_A": step.a.Py,
            "dy_A": step.a.dy,
            "Py_B": step.b.Py,
            "dy_B": step.b.dy,
            "d_90": step.d90,
            "flags": _flag_cell(*jump, *step.a.flags, *step.b.flags, *carried),
            **_units(mix),
        }


def _notes(mix: MixResult) -> Iterator[Text]:
    first = mix.calculations[0]
    parts = " + ".join(
        f"{part.count:g} × {label}" for part, label in zip(first.parts, mix.labels, strict=True)
    )
    yield Text("Parts: {parts}.", parts=parts)
    yield from mix.notes
    if "two-slope" in first.fits:
        yield Text(
            "A part with only catalogue values is modelled as two straight lines. Fitting the sum of such"
            " curves is shiguchi's own method. It has not been published."
        )
    if mix.sweep:
        yield Text("Where the number of {name} is varied, the parts' mean curves are used.", name=mix.swept)


def _tables(mix: MixResult) -> Iterator[ReportTable]:
    if mix.ratios:
        yield _ratios_table(mix)
    yield _values_table(mix)


def _ratios_table(mix: MixResult) -> ReportTable:
    headings: list[Words] = [Text("Method"), Text("Quantity"), "n", Text("Mean"), Text("CV"), Text("Flags")]
    rows = []
    for method, ratio in mix.ratios:
        name = symbol(ratio.name, mix.kind)
        rows.append((MIX_METHODS[method], name, ratio.n, ratio.mean, ratio.cv, ratio.flags))
    return ReportTable(Text("Test / calculation"), tuple(map(Column, headings)), tuple(rows))


def _values_table(mix: MixResult) -> ReportTable:
    has_slip = mix.kind == "joint" and any(_slips(each, method) for each, method, _ in _fits(mix))
    columns = [Column(Text("Specimen")), Column(Text("Method"))]
    columns += [Column(symbol(name, mix.kind), unit_of(name, mix.kind) or "") for name in _VALUES]
    if has_slip:
        columns.append(Column(Text("Slip"), "mm"))
    columns.append(Column(Text("Flags")))
    rows = []
    for calculation, method, fit in _fits(mix):
        numbers = [getattr(fit, name) for name in _VALUES]
        if has_slip:
            numbers.append(max(_slips(calculation, method), default=None))
        rows.append((calculation_name(calculation.name), MIX_METHODS[method], *numbers, fit.flags))
    return ReportTable(Text("Characteristic values by each method"), tuple(columns), tuple(rows))
