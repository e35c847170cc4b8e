"""Finds what each column of a table of results means, and reads its numbers in the units used inside."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from shiguchi.config.series import SeriesSettings
from shiguchi.files.cells import ERROR
from shiguchi.quantities import Kind, unit_of
from shiguchi.records.tables import Table, TableColumn
from shiguchi.text import InputError, Text
from shiguchi.units import parse_unit

Columns = dict[str, TableColumn]
"""By meaning, such as `Py`. A column with no known meaning is under its own name."""

_SPELLINGS = {
    "specimen": "name id no no. 試験体 試験体名 試験体番号 番号",
    "side": "加力方向",
    "rated": "採否",
    "P_peak": "",
    "Pmax": "mmax 最大荷重 最大耐力",
    "d_Pmax": "δpmax δmax dmax 最大荷重時変位",
    "Py": "my 降伏耐力 降伏荷重",
    "dy": "δy θy γy 降伏変位 降伏変形角",
    "K": "初期剛性",
    "Pu": "終局耐力",
    "dv": "δv θv γv 降伏点変位",
    "du": "δu θu γu 終局変位 終局変形角",
    "mu": "μ 塑性率",
    "Ds": "構造特性係数",
    "2/3Pmax": "pmax2/3",
    "0.2Pu/Ds": "pu0.2/ds",
    "P_at_1/120": "p120 p1/120",
    "P_at_1/150": "p150 p1/150",
    "P_at_half_d_Pmax": "",
    "quantity": "項目",
    "unit": "単位",
    "mean": "average 平均 平均値",
    "cv": "変動係数",
    "n": "試験体数",
}
_BLANK = re.compile(rf"[-–—ー]*|n/?a|none|null|nan|{ERROR.pattern}", re.IGNORECASE)


def plain_spelling(name: str) -> str:
    """Return one spelling for `0.2 Pu/Ds`, `0.2×Pu⁄Ds` and their full-width forms."""
    name = unicodedata.normalize("NFKC", name).replace("⁄", "/")
    return re.sub(r"[\s_·*×()]", "", name).casefold()


_MEANINGS = {
    plain_spelling(word): name for name, others in _SPELLINGS.items() for word in (name, *others.split())
}


def by_meaning(table: Table) -> Columns:
    """Return the columns that have a name. Two that mean the same are refused."""
    meanings = [meaning_of(column.name, column.unit) for column in table.columns]
    twice = repeated(meaning for meaning in meanings if meaning)
    if twice:
        raise InputError(Text('Two columns mean "{name}". Rename or remove one.', name=twice[0]))
    return {meaning: column for meaning, column in zip(meanings, table.columns, strict=True) if meaning}


def repeated(names: Iterable[str]) -> list[str]:
    """Return the names that occur more than once."""
    return [name for name, count in Counter(names).items() if count > 1]


def meaning_of(name: str, unit: str) -> str:
    """Return shiguchi's name for a quantity, such as `dy` for `δy`. An unknown name stays as it is."""
    spelling = plain_spelling(name)
    if name == "Mu" or (spelling == "mu" and _base(unit) == "kN·m"):
        return "Pu"  # the ultimate moment, not the ductility μ
    if spelling in _MEANINGS:
        return _MEANINGS[spelling]
    # "Py 降伏耐力" is Py too, but "Py ratio" is not.
    meanings = {_MEANINGS.get(plain_spelling(word), name) for word in name.split()}
    return meanings.pop() if len(meanings) == 1 else name


def _base(unit: str) -> str:
    parsed = parse_unit(unit)
    return parsed.base if parsed else unit


def is_result(name: str) -> bool:
    """Tell whether a name is one of shiguchi's own quantities."""
    return unit_of(name, None) is not None


def kind_of(units: dict[str, str], settings: SeriesSettings) -> Kind:
    """Return the kind of test: as in the config, or else as the quantities and their units show."""
    if settings.kind:
        return settings.kind
    bases = {_base(unit) for name, unit in units.items() if unit_of(name, None)}
    if "kN·m" in bases:
        return "moment"
    if "rad" in bases or settings.length_m or {"P_at_1/120", "P_at_1/150"} & units.keys():
        return "wall"
    return "joint"


def conversion(name: str, written: str, kind: Kind | None) -> tuple[str, float]:
    """Return a quantity's unit in the results, and the factor that converts its written numbers."""
    unit = parse_unit(written)
    wanted = unit_of(name, kind) if kind else None
    if wanted is None:  # the lab's own column, where % is a moisture content and not an angle
        return (unit.base, unit.factor) if unit and unit.name != "%" else (written, 1.0)
    if wanted == "":  # a ratio, such as Ds
        return ("", unit.factor) if unit and unit.name == "%" else (written, 1.0)
    if unit is None or unit.base != wanted:
        raise InputError(
            Text(
                '"{name}" needs a unit that converts to {wanted}, for a {kind}; it has "{written}".'
                ' Write it as "{name} ({wanted})", or set kind.',
                name=name,
                wanted=wanted,
                kind=kind,
                written=written,
            )
        )
    return wanted, unit.factor


def written_units(columns: Columns, settings: SeriesSettings) -> dict[str, str]:
    """Return each column's unit. If it has none, use `load_unit` or `displacement_unit`, or the config's."""
    load = common_text(columns, "load_unit") or settings.load.unit
    displacement = common_text(columns, "displacement_unit") or settings.displacement.unit
    # The unit that a quantity has for a joint tells whether it is a load, a displacement or a stiffness.
    defaults: dict[str | None, str | None] = {"kN": load, "mm": displacement}
    if load and displacement:
        defaults["kN/mm"] = f"{load}/{displacement}"
    units = {}
    for name, column in columns.items():
        is_criterion = name in (settings.criteria or ())
        default = load if is_criterion else defaults.get(unit_of(name, "joint"))
        units[name] = column.unit or default or ""
    return units


def common_text(columns: Columns, name: str) -> str:
    """Return the text of a column that must be the same in every row. It is empty if there is none."""
    texts = set(columns[name].texts) - {""} if name in columns else set()
    if len(texts) > 1:
        raise InputError(Text('"{name}" differs from row to row. Give each its own file.', name=name))
    return texts.pop() if texts else ""


def is_blank(text: str) -> bool:
    """Tell whether a cell is empty, or says that it has no value."""
    return bool(_BLANK.fullmatch(text))


def result_in(
    column: TableColumn, index: int, table: Table, unit: str, *, may_be_zero: bool = False
) -> float | None:
    """Return a cell's number, or None for a blank. Anything but a number above zero is refused."""
    number = column.number(index, unit)
    if number is None and is_blank(column.texts[index]):
        return None
    if number is None or number < 0 or (number == 0 and not may_be_zero):
        raise InputError(
            Text(
                'Row {row}, "{name}": "{text}" is not a number above zero.'
                " Correct it, or leave the cell empty.",
                row=table.rows[index],
                name=column.name,
                text=column.texts[index],
            )
        )
    return number
