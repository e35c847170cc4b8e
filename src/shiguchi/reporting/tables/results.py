"""The result tables, and their CSV files. Column names are a public promise: add, never rename."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from shiguchi.config.answers import with_reason
from shiguchi.quantities import Cell, Quantity, Row, names_of, unit_of
from shiguchi.reporting.names import file_names, with_formula_guard
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Answer, Finding
from shiguchi.results.register import Register
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import Text, Words

Translate = Callable[[Words], str]

_UNITS = "load_unit displacement_unit"
_VALUES = " ".join(names_of("record", "characteristic"))
_CRITERIA = " ".join(names_of("criterion"))
_COLUMNS = {
    "specimens": f"series specimen side {_UNITS} {_VALUES} flags"
    f" rated synthetic reason {_CRITERIA} file sheet"
    " load_column load_read_as displacement_column displacement_read_as notes",
    "series": "series quantity unit n mean cv factor value flags k governed_by synthetic",
    "cycles": f"series specimen cycle {_UNITS} amplitude amplitude_pos amplitude_neg P_pos P_neg"
    " stiffness energy cumulative_energy damping loss_pos loss_neg residual_pos residual_neg flags",
    "yields": f"series specimen side method {_UNITS} Py dy flags",
    "standards": "series specimen standard quantity unit value flags",
    "standard_means": "series standard quantity unit n mean cv flags",
    "protocol": "series specimen multiple amplitude unit flags",
    "mixes": f"mix specimen method Pmax Py dy Pu dv du flags {_UNITS} slip_mm Py_ratio dy_ratio",
    "mix_ratios": "mix method quantity n mean cv flags",
    "sweeps": f"mix series count Py_A dy_A Py_B dy_B d_90 flags {_UNITS}",
    "comparisons": "comparison model case quantity unit measured predicted ratio flags",
    "comparison_summary": "comparison model case quantity n ratio_mean ratio_cv flags",
    "materials": f"series specimen material command rms energy_error peak_error flags {_UNITS}",
    "questions": "series specimen side flag quantity used alternative status reason question answers",
    "overrides": "series specimen action reason",
    "problems": "file problem",
}
TABLES = tuple(_COLUMNS)
_SPECIMEN_COLUMNS = _COLUMNS["specimens"].split()


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    own: tuple[str, ...] = ()
    """The columns that the lab named, which no language translates."""


def result_tables(campaign: Campaign, words: Translate = str) -> dict[str, Table]:
    """Return every table by its name. A table has its promised columns, and then any others of its rows."""
    rows: dict[str, list[Row]] = {name: [] for name in _COLUMNS}
    for series in campaign.series:
        if series.form != "data":
            rows["specimens"] += [specimen_row(series, specimen, words) for specimen in series.specimens]
        rows["series"] += [_series_row(series, quantity) for quantity in series.quantities]
        rows["overrides"] += _override_rows(series, words)
    studies = (*campaign.mixes, *campaign.comparisons, *campaign.supplements)
    sources: tuple[Series | Study, ...] = (*campaign.series, *studies)
    for source in sources:
        for name in source.tables:
            rows[name] += _marked_rows(source, name)
    rows["questions"] = [_question_row(question, words) for question in campaign.questions]
    rows["problems"] = [{"file": one.file, "problem": words(one.text)} for one in campaign.problems]

    tables = {}
    for name, found in rows.items():
        columns = dict.fromkeys(chain(_COLUMNS[name].split(), *found))
        tables[name] = Table(tuple(columns), tuple(found))
    tables["specimens"] = _with_register(tables["specimens"], campaign.register)
    return tables


def specimen_row(series: Series, specimen: Specimen, words: Translate = str) -> Row:
    """Return the row of specimens.csv for one side of a specimen."""
    reasons = [override.reason for override in series.overrides if override.subject == specimen.name]
    row: dict[str, Cell] = dict.fromkeys(_SPECIMEN_COLUMNS)
    row |= {
        "series": series.name,
        "specimen": specimen.name,
        "side": specimen.side,
        "load_unit": series.load_unit if series.kind else None,
        "displacement_unit": series.displacement_unit if series.kind else None,
        "flags": ";".join(specimen.flags),
        "rated": "yes" if specimen.rated else "no",
        "synthetic": _yes_or_blank(series.synthetic),
        "reason": "; ".join(dict.fromkeys(reasons)),
        "file": specimen.file,
        "notes": " ".join(words(note) for note in specimen.notes),
        **specimen.source,
    }
    for name, value in specimen.values.items():
        is_ours = name in series.criteria or unit_of(name, series.kind) is not None
        if is_ours and name not in specimen.labels:
            row[name] = value
        else:
            row[_lab_column(name, series, row)] = value
    for name, label in specimen.labels.items():
        row[_lab_column(name, series, row)] = label
    return row


def _lab_column(name: str, series: Series, row: Row) -> str:
    """Return the heading for a column of the lab's own table. It must not replace one of ours."""
    if series.units.get(name):
        return f"{name} ({series.units[name]})"
    if name in row:
        return f"table_{name}"
    return name


def _yes_or_blank(is_true: bool) -> str:
    return "yes" if is_true else ""


def _series_row(series: Series, quantity: Quantity) -> Row:
    return {
        "series": series.name,
        "quantity": quantity.name,
        "unit": quantity.unit,
        "n": quantity.n,
        "mean": quantity.mean,
        "cv": quantity.cv,
        "factor": quantity.factor,
        "value": quantity.value,
        "flags": ";".join(quantity.flags),
        "k": quantity.k,
        "governed_by": quantity.governed_by,
        "synthetic": _yes_or_blank(series.synthetic),
    }


def _override_rows(series: Series, words: Translate) -> list[Row]:
    return [
        {"series": series.name, "specimen": one.subject, "action": words(one.action), "reason": one.reason}
        for one in series.overrides
    ]


def _marked_rows(source: Series | Study, table: str) -> Sequence[Row]:
    """Return the rows that a series or study adds to a table, each saying whether it is synthetic."""
    rows = source.tables[table]
    if table == "standards" and not source.synthetic:  # this table has no such column for real data
        return rows
    return [{**row, "synthetic": _yes_or_blank(source.synthetic)} for row in rows]


def _question_row(question: Finding, words: Translate) -> Row:
    answers = [_answer_entry(answer, question.series, words) for answer in question.answers]
    return {
        "series": question.series,
        "specimen": question.specimen,
        "side": question.side,
        "flag": question.flag,
        "quantity": question.quantity,
        "used": question.used,
        "alternative": question.alternative,
        "status": "open" if question.is_open else "accepted",
        "reason": question.reason,
        "question": words(question.text),
        "answers": json.dumps(answers, ensure_ascii=False),
    }


def _answer_entry(answer: Answer, series: str, words: Translate) -> dict[str, object]:
    """Return an answer as JSON for a program: its keys of the config, and what it would change."""
    moved = [
        {"criterion": one.name, "specimen": one.specimen, "before": one.before, "after": one.after}
        for one in answer.moved
    ]
    return {
        "config": {series: with_reason(answer.decisions, words(Text("your reason")))},
        "value": answer.value,
        "code": answer.code,
        "p0": answer.p0,
        "raises_p0": bool(answer.raises_p0),
        "moved": moved,
    }


def _with_register(table: Table, register: Register) -> Table:
    """Add the columns of the lab's register to the table of specimens."""
    headings = _register_headings(register, table.columns)
    rows = []
    for row in table.rows:
        entries = register.rows.get((str(row["series"]), str(row["specimen"])), {})
        cells = {headings[column]: entry.cell for column, entry in entries.items()}
        rows.append({**row, **cells})
    own = tuple(headings.values())
    return Table((*table.columns, *own), tuple(rows), own)


def _register_headings(register: Register, result_columns: Sequence[str]) -> dict[str, str]:
    """A column of the register that has a result's name is renamed, and so stands beside the result."""
    headings: dict[str, str] = {}
    for column in register.columns:
        other_columns = set(register.columns) - {column}
        taken = {*result_columns, *headings.values(), *other_columns}
        heading = column
        while heading in taken or unit_of(heading, None) is not None:
            heading = f"register_{heading}"
        headings[column] = heading
    return headings


def table_files(campaign: Campaign) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the contents of each CSV file of `results/tables/`."""
    for name, table in result_tables(campaign).items():
        rows = [[row.get(column) for column in table.columns] for row in table.rows]
        yield f"{name}.csv", csv_bytes(table.columns, rows)


def envelope_files(series: Series) -> Iterator[tuple[str, bytes]]:
    """Yield one file for each specimen, with every point of each side's envelope.

    The file of a specimen with a continued side has a further column, which marks the inferred points.
    """
    columns = ("side", f"displacement ({series.displacement_unit})", f"load ({series.load_unit})")
    rows_of = by_specimen(specimen for specimen in series.specimens if specimen.envelope)
    for name, stem in file_names(rows_of).items():
        marks_inferred = any(row.inferred_from is not None for row in rows_of[name])
        header = csv_bytes((*columns, "inferred") if marks_inferred else columns, ())
        lines: list[str] = []
        for row in rows_of[name]:
            lines += _envelope_lines(row, marks_inferred)
        yield f"{stem}.csv", header + "".join(lines).encode()


def _envelope_lines(row: Specimen, marks_inferred: bool) -> Iterator[str]:
    assert row.envelope
    points = zip(row.envelope.displacement.tolist(), row.envelope.load.tolist(), strict=True)
    for displacement, load in points:
        mark = ""
        if marks_inferred:
            is_inferred = row.inferred_from is not None and displacement > row.inferred_from
            mark = ",yes" if is_inferred else ",no"
        yield f"{row.side},{displacement:.10g},{load:.10g}{mark}\r\n"


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return a CSV file that Excel opens as UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_field, columns))
    writer.writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _field(cell: Cell) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return f"{cell:.12g}"
    return with_formula_guard(cell)
