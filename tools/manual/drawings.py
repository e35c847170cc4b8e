"""Each synthetic record is analysed as a user's would be. Its drawing shows what came out."""

import hashlib
import io
from collections.abc import Iterator
from functools import cache
from math import pi
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from manual import words_of
from manual.records import CASES, Case
from shiguchi.analysis.series.summary import analyse
from shiguchi.analysis.tasks import SeriesTask, checksum
from shiguchi.charts import Chart, Panel, Trace
from shiguchi.config.appearance import Appearance, FigureSettings
from shiguchi.config.loading import validated
from shiguchi.config.series import SeriesSettings
from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.polyline import Curve
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.side_fit import SideFit
from shiguchi.files.raw_file import RawFile
from shiguchi.reporting.figures.drawing import Painter
from shiguchi.reporting.words import drawings_of, language
from shiguchi.results.labels import axes_for
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.text import Text, Words

_HEADINGS = ("Slip 1 (mm)", "Load (kN)", "Slip 2 (mm)")
_FIGURES = FigureSettings(height_mm=50, dpi=170)
_SHOWS = "Shows"  # the key under which a PNG keeps the digest of its chart
_OTHER = 2  # the style of the other reading


@cache
def analysed(name: str) -> tuple[Series, list[SpecimenResult]]:
    case = CASES[name]
    with TemporaryDirectory() as folder:
        files = tuple(RawFile(f"{number}.csv", f"{number}") for number in range(1, len(case.records) + 1))
        for file, rows in zip(files, case.records, strict=True):
            header = ",".join(_HEADINGS[: rows.shape[1]])
            np.savetxt(Path(folder, file.path), rows, "%.5f", ",", header=header, comments="")
        checksums = {file.label: checksum(Path(folder, file.path)) for file in files}
        task = SeriesTask(name, files, validated(SeriesSettings, case.keys), checksums=checksums)
        return analyse(task, Path(folder))


def question_of(name: str) -> Finding | None:
    """The question that the drawing is named for. If the series shares it, the specimen's own part."""
    asked = (part for one in analysed(name)[0].questions for part in one.parts or (one,))
    return next((one for one in asked if one.flag == name), None)


def chart_of(name: str, code: str) -> Chart:
    case, (series, tests), said = CASES[name], analysed(name), words_of(code)
    traces = [*(_of_a_series(name, said["legend"]) if len(tests) > 1 else _of_one(name, said["legend"]))]
    if case.marks:
        x, y = np.transpose(case.marks)
        traces.append(Trace(x, y, said["marks"][name], "points", 3, "bold", hollow=True))
    x_span, y_span = case.window
    if "lines" in case.shows:  # they would run far above the curve
        y_span = (0, 1.15 * tests[0].load.max())
    panel = Panel(*axes_for(series, x_span, y_span), tuple(traces), said["titles"][name])
    return Chart(name, panel.title, (panel,), synthetic=True)


def _of_a_series(name: str, legend: dict[str, str]) -> Iterator[Trace]:
    question = question_of(name)
    for one in analysed(name)[1]:
        odd = question and question.specimen == one.name
        if one.cycles:
            yield Trace(one.displacement, one.load, Text("Record"), weight="faint")
        if curve := one.sides[0].specimen.envelope:
            label = legend["odd"] if odd else Text("Envelope")
            yield Trace(curve.displacement, curve.load, label, style=int(bool(odd)))


def _of_one(name: str, legend: dict[str, str]) -> Iterator[Trace]:
    case, (tested,), question = CASES[name], analysed(name)[1], question_of(name)
    if (record := case.records[0]).shape[1] > 2:
        for number, gauge in enumerate((record[:, 0], record[:, 2]), 1):
            yield Trace(
                gauge, record[:, 1], legend["gauge"].format(number=number), style=number, weight="thin"
            )
    if (np.diff(tested.displacement) < 0).any() or name.startswith("rule-"):  # or else the envelope hides it
        yield Trace(tested.displacement, tested.load, Text("Record"), weight="pale")
    other = question.other if question and case.shows else None
    if other and not _is_part(other.envelope, tested.sides[0]):
        x, y = other.envelope.displacement + other.origin[0], other.envelope.load
        yield Trace(x, y, legend["other-envelope"], style=6, weight="halo")
    for side in tested.sides:
        if (reading := side.side_fit) and (sign := SIGNS.get(side.specimen.side)):
            if reading.choices.rule != "tips":
                usual = reading.but(rule="tips").envelope
                yield Trace(usual.displacement, usual.load, legend["tips"], style=1)
            yield Trace(sign * reading.envelope.displacement, sign * reading.envelope.load, Text("Envelope"))
            yield from _guides(case, side, reading)
            yield from _model(case, other, Text("Other reading"), _OTHER) if other else ()
            yield from _model(case, reading, legend["model"], 1)


def _is_part(curve: Curve, side: SideResult) -> bool:
    """Whether the side's envelope would hide that curve."""
    assert side.side_fit
    own, end = side.side_fit.envelope, min(curve.end, side.side_fit.envelope.end)
    return bool(np.isclose(curve.up_to(end).area(), own.up_to(end).area(), rtol=1e-4))


def _guides(case: Case, side: SideResult, reading: SideFit) -> Iterator[Trace]:
    x = np.array([0, reading.envelope.end])
    if "level" in case.shows:
        yield Trace(x, [FAILURE * reading.cut.peak] * 2, "0.8 Pmax", weight="guide")
    if side.lines and "lines" in case.shows:
        names = Text("Line I"), Text("Line II"), Text("Line III")
        for line, name, style in zip(side.lines, names, (5, 3, 4), strict=True):
            yield Trace(x, line.intercept + line.slope * x, name, style=style, weight="thin")


def _model(case: Case, reading: SideFit, label: Words, style: int) -> Iterator[Trace]:
    """The yield point, and the elasto-plastic model with a line down to δu."""
    fit, shift, whole = reading.fit, reading.origin[0], "model" in case.shows
    if whole and fit.Pu and fit.dv and fit.du:
        yield Trace(np.add([0, fit.dv, fit.du, fit.du], shift), [0, fit.Pu, fit.Pu, 0], label, style=style)
    if fit.Py and fit.dy and (whole or "Py" in case.shows):
        name = "δy, Py" if style != _OTHER else "" if whole else label
        yield Trace([fit.dy + shift], [fit.Py], name, "points", style)


def digest(name: str, code: str) -> str:
    """Of what a drawing shows. Its pixels would differ between versions of Matplotlib."""
    (panel,), words = chart_of(name, code).panels, language(code)
    said = [words(each) for each in (panel.title, panel.x.label, panel.y.label)]
    said.append(f"{_FIGURES.height_mm} {_FIGURES.dpi} {CASES[name].window}")
    for trace in panel.traces:
        # With π, no round number of the records lies where rounding could go either way.
        points = np.floor(np.array([trace.x, trace.y], dtype=float) * 10 + pi).astype(int).tolist()
        said.append(f"{words(trace.label)} {trace.mark} {trace.style} {trace.weight} {points}")
    return hashlib.sha256(repr(said).encode()).hexdigest()[:16]


def is_current(name: str, code: str) -> bool:
    if not (path := language(code).drawing(name)):
        return False
    with Image.open(path) as image:
        return bool(image.info.get(_SHOWS) == digest(name, code))


def drawn(name: str, code: str) -> bytes:
    plain = Painter(Appearance(language=code, figures=_FIGURES)).draw(chart_of(name, code), "png")
    data, remarks = io.BytesIO(), PngInfo()
    remarks.add_text(_SHOWS, digest(name, code))
    Image.open(io.BytesIO(plain)).save(data, "png", optimize=True, pnginfo=remarks)
    return data.getvalue()


def write(code: str, *, everything: bool) -> Iterator[Path]:
    folder = drawings_of(code)
    folder.mkdir(exist_ok=True)
    for path in folder.glob("*.png"):
        if path.stem not in CASES:
            path.unlink()
    for name in CASES:
        if everything or not is_current(name, code):
            (path := folder / f"{name}.png").write_bytes(drawn(name, code))
            yield path
