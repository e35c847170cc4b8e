"""The materials of one series as rows, a table for the report, and figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.polyline import Array
from shiguchi.opensees.fits import Calibration, MaterialFit
from shiguchi.opensees.history import History
from shiguchi.opensees.materials import MATERIALS
from shiguchi.opensees.scripts import tcl_line
from shiguchi.quantities import Row
from shiguchi.results.labels import axes_for
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.results.studies import Column, ReportTable, Study
from shiguchi.text import Text, Words, placed

_WHOLE = Text("Whole series")
_METHOD = Text(
    "The OpenSees materials were fitted to the measured loops by least squares. The RMS error is that of the"
    " force, divided by the greatest load. For the whole series, each error is that of the worst specimen."
    " The tests say nothing about a material beyond their displacements."
)
_CHECKS = Text(
    "Each material was checked for energy created in closed cycles, and for jumps of force. It was also tried"
    " in a short dynamic analysis with a made-up ground motion. A material that failed a check is flagged."
)


def counted_fits(series: Series, found: Sequence[Calibration]) -> list[MaterialFit]:
    """List the fits to the whole series first, and then those of each counted specimen."""
    fits = [fit for calibration in found for fit in calibration.fits]
    counted = []
    for name in dict.fromkeys(["", *(specimen.name for specimen in series.rated)]):
        counted += [fit for fit in fits if fit.specimen == name]
    return counted


def not_fitted(series: Series, found: Sequence[Calibration]) -> list[Text]:
    """Say which counted specimens have no material, and why."""
    monotonic = {name for calibration in found for name in calibration.monotonic}
    names = dict.fromkeys(specimen.name for specimen in series.rated if specimen.name in monotonic)
    if names:
        return [
            Text("No OpenSees material is fitted to a monotonic record: {names}.", names=", ".join(names))
        ]
    if not counted_fits(series, found):
        return [Text("No OpenSees material is fitted, because no cyclic record is counted.")]
    return []


def study(series: Series, found: Sequence[Calibration]) -> Study:
    """Make a series' rows of materials.csv, and its part of the report."""
    fits = counted_fits(series, found)
    notes = not_fitted(series, found)
    if fits:
        notes = [_METHOD, _CHECKS, *notes]
    return Study(
        series.name,
        notes=tuple(notes),
        tables={"materials": tuple(_row(series, fit) for fit in fits)},
        report_tables=(_table(fits),) if fits else (),
        charts=tuple(_charts(series, [fit for fit in fits if fit.command])),
        flags=tuple(dict.fromkeys(flag for fit in fits for flag in fit.flags)),
        problems=tuple(dict.fromkeys(_problems(series, found, fits))),
        synthetic=series.synthetic,
    )


def _problems(series: Series, found: Sequence[Calibration], fits: Sequence[MaterialFit]) -> Iterator[Problem]:
    """Report the counted files that could not be read, and the fits that failed."""
    files = {specimen.name: specimen.file for specimen in series.rated}
    for calibration in found:
        yield from (problem for problem in calibration.problems if problem.file in files.values())
    for fit in fits:
        if fit.failure is None:
            continue
        names = ", ".join(fit.histories)
        text = Text(
            "The OpenSees material {material} could not be fitted to {names}. {cause}"
            " Take it out of opensees, or try again with: snakemake --forcerun calibrate",
            material=fit.material,
            names=names,
            cause=fit.failure,
        )
        yield Problem(files.get(names, f"raw/{series.name}"), text)


def _errors(fit: MaterialFit, times: float = 1.0) -> tuple[float | None, float | None, float | None]:
    """Return the errors of the force, the energy and the peak. They are blank for a fit that failed."""
    errors = fit.errors
    if errors is None:
        return None, None, None
    return times * errors.rms, times * errors.energy, times * errors.peak


def _row(series: Series, fit: MaterialFit) -> Row:
    rms, energy, peak = _errors(fit)
    return {
        "series": series.name,
        "specimen": fit.specimen,
        "material": fit.material,
        "command": tcl_line(fit.command) if fit.command else "",
        "rms": rms,
        "energy_error": energy,
        "peak_error": peak,
        "flags": ";".join(fit.flags),
        "load_unit": series.load_unit,
        "displacement_unit": series.displacement_unit,
    }


def _table(fits: Sequence[MaterialFit]) -> ReportTable:
    columns = (
        Column(Text("Specimen")),
        Column(Text("OpenSees material")),
        Column(Text("RMS error"), "%"),
        Column(Text("Error of the energy"), "%"),
        Column(Text("Error of the peak"), "%"),
        Column(""),
    )
    rows = []
    for fit in fits:
        rows.append((fit.specimen or _WHOLE, MATERIALS[fit.material].name, *_errors(fit, 100), fit.flags))
    return ReportTable(Text("OpenSees materials and their errors"), columns, tuple(rows))


def _charts(series: Series, fits: Sequence[MaterialFit]) -> Iterator[Chart]:
    for name in dict.fromkeys(fit.specimen for fit in fits):
        own = [fit for fit in fits if fit.specimen == name]
        if name or len(own[0].histories) > 1:  # else it is the one specimen's figure again
            yield _chart(series, name, own)


def _travel(history: History) -> Array:
    """Return the cumulative deformation at each point."""
    return np.append(0, np.cumsum(np.abs(np.diff(history.displacement))))


def _chart(series: Series, name: str, fits: Sequence[MaterialFit]) -> Chart:
    """Draw the loops of each material on the tests, and all their cumulative energies in a last panel."""
    test = Text("Test")
    histories = fits[0].histories.values()
    test_loops = [Trace(h.displacement, h.load, test, weight="faint") for h in histories]
    energies = [Trace(_travel(h), h.energy(h.load), test, weight="faint") for h in histories]
    panels = []
    for fit in fits:
        label = MATERIALS[fit.material].name
        style = 1 + list(MATERIALS).index(fit.material)
        loops = list(test_loops)
        for specimen, force in fit.forces.items():
            history = fit.histories[specimen]
            loops.append(Trace(history.displacement, force, label, style=style, weight="thin"))
            energies.append(Trace(_travel(history), history.energy(force), label, style=style, weight="thin"))
        panels.append(Panel(*axes_for(series), tuple(loops), label))
    travel = Axis(Text("Cumulative deformation"), series.displacement_unit)
    energy = Axis(Text("Energy"), f"{series.load_unit}·{series.displacement_unit}")
    panels.append(Panel(travel, energy, tuple(energies), Text("Cumulative energy")))
    subject: Words = name or placed(series.name, _WHOLE)
    return Chart(
        f"specimen-{name}" if name else "series",
        placed(subject, Text("Test and OpenSees materials")),
        tuple(panels),
        synthetic=series.synthetic,
        across=3 if len(panels) == 3 else 2,
    )


def replays(
    series: Series, fits: Sequence[MaterialFit]
) -> Iterator[tuple[str, list[str], list[list[float]]]]:
    """For each specimen, give its name, and the headings and rows from which its errors can be checked."""
    unit = series.load_unit
    histories: dict[str, History] = {}
    for fit in fits:
        histories.update(fit.histories)
    own_first = sorted(fits, key=lambda fit: not fit.specimen)
    for name, history in histories.items():
        columns = {
            f"displacement ({series.displacement_unit})": history.displacement,
            f"load ({unit})": history.load,
        }
        for fit in own_first:
            if name in fit.forces:
                heading = fit.material if fit.specimen else f"{fit.material}, whole series"
                columns[f"{heading} ({unit})"] = fit.forces[name]
        yield name, list(columns), np.column_stack(list(columns.values())).tolist()
