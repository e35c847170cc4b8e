"""`shiguchi fit`: one file, with no campaign."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from shiguchi.analysis.series.summary import analyse
from shiguchi.analysis.tasks import SeriesTask, checksum
from shiguchi.config.answers import config_lines
from shiguchi.config.appearance import Appearance
from shiguchi.config.loading import validated
from shiguchi.config.series import SeriesSettings
from shiguchi.files.raw_file import RawFile, printable
from shiguchi.quantities import unit_of
from shiguchi.reporting.figures.series_charts import series_charts
from shiguchi.reporting.names import file_names
from shiguchi.reporting.numbers import significant
from shiguchi.reporting.tables.results import specimen_row
from shiguchi.reporting.words import language
from shiguchi.results.questions import Answer, Finding
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.text import InputError, Text


def fit_file(path: Path, keys: dict[str, object]) -> tuple[Series, list[SpecimenResult]]:
    """Analyse one file as a series of its own. `keys` are those of a series in the config."""
    if not path.is_file():
        raise InputError(Text("There is no such file. Check the path."))
    file = RawFile(path.name, printable(path.stem))
    task = SeriesTask("", (file,), validated(SeriesSettings, keys), checksums={file.label: checksum(path)})
    series, records = analyse(task, path.parent)
    if not records and not series.problems:
        raise InputError(Text("It holds no numbers. Choose a file with columns of load and displacement."))
    return series, records


def as_json(series: Series) -> str:
    """Return the rows of specimens.csv as JSON. A blank cell is null, except for `flags`."""
    rows = []
    for specimen in series.specimens:
        row = specimen_row(series, specimen)
        blanks = [column for column, value in row.items() if value == "" and column != "flags"]
        rows.append({**row, **dict.fromkeys(blanks)})
    return json.dumps(rows, indent=1)


def as_text(series: Series) -> str:
    """Return each side's values and notes, and then the questions, for the terminal."""
    lines = ["Synthetic data"] if series.synthetic else []
    for specimen in series.specimens:
        lines += _value_lines(specimen, series)
        lines += _note_lines(specimen, series)
    for question in series.questions:
        lines += _question_lines(question, series)
    return "\n".join(lines)


def _value_lines(specimen: Specimen, series: Series) -> Iterator[str]:
    source = specimen.source
    heading = f"{specimen.name}, side {specimen.side}"
    yield f"{heading}, sheet {source['sheet']}" if source["sheet"] else heading
    yield f"  load from {source['load_column']} [{source['load_read_as']}]"
    yield f"  displacement from {source['displacement_column']} [{source['displacement_read_as']}]"
    for name, unit in series.units.items():
        yield f"  {name:<17}{_amount(specimen.values.get(name), unit, blank='–')}"


def _note_lines(specimen: Specimen, series: Series) -> Iterator[str]:
    """Yield the flags and notes that no question repeats."""
    words = language("en").for_kind(series.kind)
    on_specimen = [question for question in series.questions if question.specimen == specimen.name]
    asked = [question for question in on_specimen if question.side in ("", specimen.side)]
    for flag in specimen.flags:
        if all(question.flag != flag for question in asked):
            yield f"  {flag}: {words.flags.get(flag, '')} {words.cures.get(flag, '')}".rstrip()
    for note in specimen.notes:
        if all(question.text != note for question in asked):
            yield f"  {words(note)}"


def _question_lines(question: Finding, series: Series) -> Iterator[str]:
    words = language("en").for_kind(series.kind)
    unit = unit_of(question.quantity, series.kind) or series.load_unit
    place = ", side ".join(part for part in (question.specimen, question.side) if part)
    heading = f"Question on {place}" if place else "Question"
    yield f"\n{heading} ({question.flag}): {words(question.text)}"

    if question.quantity:
        values = f"{question.quantity} is {_amount(question.used, unit)}"
        if question.alternative:
            values += f"; by the other reading, {_amount(question.alternative, unit)}"
        yield f"  {values}."
    if question.flag in words.cures:
        yield f"  {words.cures[question.flag]}"
    if question.why_no_answer:
        yield f"  {words(question.why_no_answer)}"

    yield "  In a campaign, answer with one of these under series:"
    for answer in (question.acceptance, *question.answers):
        result = f" ({question.quantity} {_amount(answer.value, unit)})" if answer.value else ""
        yield f"    # {words(answer.label)}{result}"
        yield from _effect_lines(answer, series)
        yield f"    {config_lines('SERIES', answer.decisions, 'REASON')}"


def _effect_lines(answer: Answer, series: Series) -> Iterator[str]:
    """Yield the criteria that an answer moves, and say if it raises P0."""
    unit = series.load_unit
    for moved in answer.moved:
        subject = (
            f"{moved.name} of {moved.specimen}" if moved.specimen else f"The lower limit of {moved.name}"
        )
        yield f"    #   {subject} goes from {_amount(moved.before, unit)} to {_amount(moved.after, unit)}."
    if answer.raises_p0:
        yield f"    #   It raises P0 to {_amount(answer.p0, unit)}."


def _amount(value: float | None, unit: str, blank: str = "none") -> str:
    if value is None:
        return blank
    return f"{significant(value, 4)} {unit}".rstrip()


def draw(series: Series, records: Sequence[SpecimenResult], path: Path) -> None:
    """Write each specimen's figure. If there are several, each file name ends in its specimen's name."""
    from shiguchi.reporting.figures.drawing import Painter

    ending = path.suffix.lower().removeprefix(".")
    if ending not in ("png", "svg", "pdf"):
        raise InputError(Text("--plot needs a name that ends in .png, .svg or .pdf."))
    charts = [chart for chart in series_charts(series, records) if chart.of_specimen]
    names = file_names(chart.name for chart in charts)
    painter = Painter(Appearance())
    path.parent.mkdir(parents=True, exist_ok=True)
    for chart in charts:
        target = path if len(charts) == 1 else path.with_stem(f"{path.stem}-{names[chart.name]}")
        target.write_bytes(painter.draw(chart, ending))
