"""The result tables, and their CSV files. Column names are a public promise: add, never rename."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from shiguchi.config.answers import with_reason
from shiguchi.quantities import Cell, Row, names_of, unit_of
from shiguchi.reporting.names import file_names
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Finding
from shiguchi.results.register import Register
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import Text, Words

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


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    own: tuple[str, ...] = ()
    """The columns that the lab named, which no language translates."""


def specimen_row(series: Series, specimen: Specimen, words: Callable[[Words], str] = str) -> Row:
    row: dict[str, Cell] = dict.fromkeys(_COLUMNS["specimens"].split())
    row |= {
        "series": series.name,
        "specimen": specimen.name,
        "side": specimen.side,
        "load_unit": series.load_unit if series.kind else None,
        "displacement_unit": series.displacement_unit if series.kind else None,
        "flags": ";".join(specimen.flags),
        "rated": "yes" if specimen.rated else "no",
        "synthetic": _yes(series.synthetic),
        "reason": "; ".join(dict.fromkeys(o.reason for o in series.overrides if o.subject == specimen.name)),
        "file": specimen.file,
        "notes": " ".join(map(words, specimen.notes)),
        **specimen.source,
    }
    for name, value in (*specimen.values.items(), *specimen.labels.items()):
        ours = name in series.criteria or unit_of(name, series.kind) is not None
        if name in specimen.labels or not ours:  # a column of the user's own table
            unit = series.units.get(name)
            name = f"{name} ({unit})" if unit else f"table_{name}" if name in row else name
        row[name] = value
    return row


def _yes(true: bool) -> str:
    return "yes" if true else ""


def result_tables(campaign: Campaign, words: Callable[[Words], str] = str) -> dict[str, Table]:
    rows: dict[str, list[Row]] = {name: [] for name in _COLUMNS}
    for series in campaign.series:
        if series.form != "data":
            rows["specimens"] += [specimen_row(series, specimen, words) for specimen in series.specimens]
        rows["series"] += [
            {
                "series": series.name,
                "quantity": q.name,
                **{
                    key: getattr(q, key)
                    for key in ("unit", "n", "mean", "cv", "factor", "value", "k", "governed_by")
                },
                "flags": ";".join(q.flags),
                "synthetic": _yes(series.synthetic),
            }
            for q in series.quantities
        ]
        rows["overrides"] += [
            {"series": series.name, "specimen": o.subject, "action": words(o.action), "reason": o.reason}
            for o in series.overrides
        ]
    sources: list[Series | Study] = [
        *campaign.series,
        *campaign.mixes,
        *campaign.comparisons,
        *campaign.supplements,
    ]
    for source in sources:
        for name, added in source.tables.items():
            marked = source.synthetic or name != "standards"  # which has no such column for real data
            rows[name] += [{**row, "synthetic": _yes(source.synthetic)} for row in added] if marked else added
    rows["questions"] = [
        {
            key: getattr(q, key)
            for key in ("series", "specimen", "side", "flag", "quantity", "used", "alternative")
        }
        | {"status": "open" if q.is_open else "accepted", "reason": q.reason, "question": words(q.text)}
        | {"answers": _answers(q, words)}
        for q in campaign.questions
    ]
    rows["problems"] = [
        {"file": problem.file, "problem": words(problem.text)} for problem in campaign.problems
    ]
    tables = {
        name: Table(tuple(dict.fromkeys(chain(_COLUMNS[name].split(), *found))), tuple(found))
        for name, found in rows.items()
    }
    return tables | {"specimens": _with_register(tables["specimens"], campaign.register)}


def _answers(question: Finding, words: Callable[[Words], str]) -> str:
    reason = words(Text("your reason"))
    answers = [
        {"config": {question.series: with_reason(one.settings, reason)}, "value": one.value}
        for one in question.answers
    ]
    return json.dumps(answers, ensure_ascii=False)


def _with_register(table: Table, register: Register) -> Table:
    """A column that bears a result's name is renamed, and so stands beside the result."""
    names: dict[str, str] = {}
    for column in register.columns:
        name, taken = column, {*table.columns, *names.values()} | {*register.columns} - {column}
        while name in taken or unit_of(name, None) is not None:
            name = f"register_{name}"
        names[column] = name
    entries = (register.rows.get((str(row["series"]), str(row["specimen"])), {}) for row in table.rows)
    rows = (
        {**row, **{names[column]: entry.cell for column, entry in found.items()}}
        for row, found in zip(table.rows, entries, strict=True)
    )
    return Table((*table.columns, *names.values()), tuple(rows), tuple(names.values()))


def table_files(campaign: Campaign) -> Iterator[tuple[str, bytes]]:
    for name, table in result_tables(campaign).items():
        yield (
            f"{name}.csv",
            csv_bytes(table.columns, ([row.get(c) for c in table.columns] for row in table.rows)),
        )


def envelope_files(series: Series) -> Iterator[tuple[str, bytes]]:
    """One file a specimen, with every point of each side's envelope."""
    header = csv_bytes(
        ("side", f"displacement ({series.displacement_unit})", f"load ({series.load_unit})"), ()
    )
    lines: dict[str, list[str]] = {}
    for specimen in series.specimens:
        if curve := specimen.envelope:
            points = zip(curve.displacement.tolist(), curve.load.tolist(), strict=True)
            lines.setdefault(specimen.name, []).extend(
                f"{specimen.side},{d:.10g},{p:.10g}\r\n" for d, p in points
            )
    for name, stem in file_names(lines).items():
        yield f"{stem}.csv", header + "".join(lines[name]).encode()


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_field, columns))
    writer.writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _field(cell: Cell) -> str:
    """An apostrophe keeps a spreadsheet from running a user's text as a formula. A bare sign cannot run."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip()[:1] in tuple("=+-@＝＋－＠") and cell not in ("+", "-") else cell
    return "" if cell is None else f"{cell:.12g}"
