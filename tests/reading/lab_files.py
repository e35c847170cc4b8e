"""One small curve, and ways to write it down and read it back."""

import numpy as np
import openpyxl
import pytest

from shiguchi.config.reading import ReadSpec
from shiguchi.records.reader import read_records
from shiguchi.text import InputError

SLIP = [0.0, 0.5, 1.0, 2.0, 3.5, 6.0, 9.0, 12.5, 16.0, 20.0, 23.0, 26.0]
LOAD = [0.0, 1.25, 2.5, 4.75, 6.5, 8.0, 9.25, 9.75, 10.0, 9.5, 8.25, 7.0]
HEADER = "Slip (mm),Load (kN)\n"


def lines(pattern="{d},{p}", slip=SLIP, load=LOAD):
    """One line a point: `d` in mm, `p` in kN, `n` in N, `i` the count and `t` the time."""
    points = enumerate(zip(slip, load, strict=True))
    return "".join(pattern.format(d=d, p=p, n=1000 * p, i=i + 1, t=i / 2) + "\n" for i, (d, p) in points)


def rows(scale=1):
    return [[d, scale * p] for d, p in zip(SLIP, LOAD, strict=True)]


def write(folder, content, name="a.csv", encoding="utf-8"):
    """Text, or a workbook from a dict of sheets."""
    path = folder / name
    if isinstance(content, dict):
        path = path.with_suffix(".xlsx") if name == "a.csv" else path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, grid in content.items():
            sheet = book.create_sheet(title)
            for row in grid:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode(encoding))
    return path


def read_all(path, keep=None, **spec):
    return read_records(path, ReadSpec.model_validate(spec), "nail", keep=keep)


def read(path, **spec):
    (record,) = read_all(path, **spec)
    return record


def refusal(path, **spec):
    with pytest.raises(InputError) as caught:
        read_all(path, **spec)
    return str(caught.value.text)


def keys_of(answer):
    """The keys that an answer sets on one specimen."""
    return {decision.key: decision.value for decision in answer.decisions}


def notes(record):
    return " ".join(map(str, record.notes))


def assert_curve(record, scale=1, flags=()):
    np.testing.assert_allclose(record.displacement, SLIP, rtol=1e-9)
    np.testing.assert_allclose(record.load, np.multiply(LOAD, scale), rtol=1e-9)
    assert record.flags == flags
