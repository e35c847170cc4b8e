"""A mix's figures, after Figures 2 to 7 of Toda and Tomitaka."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.mixing import added, summed
from shiguchi.curves.polyline import Curve
from shiguchi.quantities import units_of
from shiguchi.results.labels import MIX_METHODS, axes_for, calculation_name, symbol
from shiguchi.results.mixes import Calculation, MixResult
from shiguchi.results.traces import model_trace, thinned
from shiguchi.text import Text, Words, placed


def mix_charts(mix: MixResult) -> Iterator[Chart]:
    """Yield a chart of each sum, the charts that explain the methods, and those of the sweep."""
    x, y = _common_axes(mix)

    def chart(name: str, caption: Words, *panels: Panel) -> Chart:
        return Chart(name, caption, panels, mix.synthetic)

    def title(calculation: Calculation) -> Text:
        return placed(mix.name, calculation_name(calculation.name))

    for calculation in mix.calculations:
        caption = Text("{name}: the parts and their sum", name=_subject(calculation))
        panel = Panel(x, y, tuple(_sum(mix, calculation)), title(calculation))
        yield replace(chart(f"sum-{calculation.name}", caption, panel), case=mix.name)

    # The next two figures only explain the method, so each is drawn for one set of parts.
    with_slip = [each for each in mix.calculations if any(part.slip for part in each.parts)]
    if with_slip:
        slipped = with_slip[0]
        assert x.span
        reach = max(4 * max(part.slip for part in slipped.parts), x.span[1] / 3)
        panel = Panel(replace(x, span=(0, reach)), y, tuple(_slip(slipped)), title(slipped))
        yield chart("slip", Text("The effect of initial slip"), panel)
    first = mix.calculations[0]
    if first.fits["B"].Pu:
        caption = Text("The parts' models added up, and the bilinear model of method B")
        yield chart("bilinear", caption, Panel(x, y, tuple(_bilinear(mix, first)), title(first)))

    if mix.sweep:
        caption = Text("Yield strength against the number of fasteners")
        yield replace(chart("sweep", caption, *_sweep(mix)), across=2)
        caption = Text("Summed curves, and where each reaches 0.9 Pmax")
        yield chart("sweep-curves", caption, _sweep_curves(mix))


def _common_axes(mix: MixResult) -> tuple[Axis, Axis]:
    """Return axes that hold every sum and every test, so that the figures can be compared."""
    curves = [summed(each.parts) for each in mix.calculations]
    curves += [each.test_curve for each in mix.calculations if each.test_curve]
    curves = [curve.up_to(mix.limit) for curve in curves]
    end, peak = max(curve.end for curve in curves), max(curve.peak for curve in curves)
    return axes_for(mix.rule or mix.kind, (0, end), (0, 1.04 * peak))


def _subject(calculation: Calculation) -> Text:
    name = calculation_name(calculation.name)
    return name if isinstance(name, Text) else Text("Specimen {name}", name=calculation.name)


def _yield_point(fit: Fit | None, label: Words, style: int) -> list[Trace]:
    return [Trace([fit.dy], [fit.Py], label, "points", style)] if fit and fit.Py and fit.dy else []


def _test(calculation: Calculation) -> list[Trace]:
    curve = calculation.test_curve
    return [Trace(*thinned(curve), Text("Test"), role="test")] if curve else []


def _sum(mix: MixResult, calculation: Calculation) -> Iterator[Trace]:
    for i, (label, part) in enumerate(zip(mix.labels, calculation.parts, strict=True)):
        yield Trace(*thinned(part.placed), f"{part.count:g} × {label}", style=2 + i, weight="thin")
    yield Trace(*thinned(summed(calculation.parts)), Text("Sum"), style=1, role="prediction")
    yield from _test(calculation)
    fit_of_the_sum, *_ = calculation.fits.values()
    yield from _yield_point(fit_of_the_sum, Text("Py of the sum"), 1)
    yield from _yield_point(calculation.test, Text("Py of the test"), 0)


def _slip(calculation: Calculation) -> Iterator[Trace]:
    tight = summed([replace(part, slip=0.0) for part in calculation.parts])
    slips = ", ".join(f"{part.slip:.3g}" for part in calculation.parts if part.slip)
    fitted = any("fitted" in fit.flags for fit in calculation.fits.values())
    label = Text("Sum, slip {slip} mm", slip=slips)
    if fitted:
        label = Text("Sum, fitted slip {slip} mm", slip=slips)
    yield Trace(*thinned(tight), Text("Sum, no slip"), style=2)
    yield Trace(*thinned(summed(calculation.parts)), label, style=1)
    yield from _test(calculation)


def _bilinear(mix: MixResult, calculation: Calculation) -> Iterator[Trace]:
    models = []
    for i, (label, part) in enumerate(zip(mix.labels, calculation.parts, strict=True)):
        fit = part.fit
        models.append(Curve(np.array([0, fit.dv, fit.du]), part.count * np.array([0, fit.Pu, fit.Pu])))
        yield Trace(*thinned(models[-1]), f"{part.count:g} × {label}", style=2 + i, weight="thin")
    yield Trace(*thinned(added(models)), Text("Sum of the models"))
    yield from model_trace(calculation.fits["B"], MIX_METHODS["B"])
    yield from _yield_point(calculation.fits["B"], f"{symbol('dy', mix.kind)}, Py", 1)


def _sweep(mix: MixResult) -> tuple[Panel, Panel]:
    """Draw Py by methods A and B against the number of fasteners, and their ratio."""
    counts = np.array([step.count for step in mix.sweep])
    by_a = np.array([step.a.Py or np.nan for step in mix.sweep])
    by_b = np.array([step.b.Py or np.nan for step in mix.sweep])
    jumps = np.array([step.jump for step in mix.sweep])
    method = next(iter(mix.calculations[0].fits))
    strengths = [
        Trace(counts, by_a, MIX_METHODS[method], "line+points", 0, "thin"),
        Trace(counts, by_b, MIX_METHODS["B"], "line+points", 2, "thin", hollow=True),
    ]
    label = Text("Jump: the 0.9 Pmax point has moved")
    rings = Trace(counts[jumps], np.nan_to_num(by_a[jumps]), label, "points", 1, "bold", hollow=True)
    if jumps.any():
        strengths.append(rings)

    ratio = by_a / by_b
    ratios = Trace(counts, ratio, mark="line+points", weight="thin"), replace(rings, y=ratio[jumps], label="")
    shown = np.append(ratio, [0.9, 1.1])
    across = Axis(Text("Number of {name}", name=mix.swept))
    return (
        Panel(across, Axis("Py", units_of(mix.kind)[0]), tuple(strengths), mix.name),
        Panel(across, Axis(Text("Py, A / B"), span=(np.nanmin(shown), np.nanmax(shown))), ratios),
    )


def _sweep_curves(mix: MixResult) -> Panel:
    """Draw the first and last counts, and those just before and after the first jump."""
    steps = mix.sweep
    middle = next((index for index, step in enumerate(steps) if step.jump), len(steps) // 2)
    shown = [steps[index] for index in sorted({0, max(middle - 1, 0), middle, len(steps) - 1})]
    traces = []
    for style, step in enumerate(shown):
        traces.append(Trace(*thinned(step.total), f"{step.count} × {mix.swept}", style=style))
    displacements = [step.d90 or np.nan for step in shown]
    loads = [0.9 * step.total.peak for step in shown]
    traces.append(Trace(displacements, loads, "0.9 Pmax", "points", hollow=True))
    return Panel(*axes_for(mix.rule or mix.kind), tuple(traces), mix.name)
