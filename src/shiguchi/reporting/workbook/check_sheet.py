"""A series' check sheet: live formulas from its specimens' values to its design values."""

from collections.abc import Iterator, Mapping

from shiguchi.quantities import DESIGN_VALUES, QUANTITIES, Quantity
from shiguchi.rating.design import (
    CRITERIA_BEFORE_2000,
    KN_PER_M,
    KN_PER_M_BEFORE_2000,
    KN_PER_N_VALUE,
    Rule,
    unique,
)
from shiguchi.reporting.blanks import why_no_p0
from shiguchi.reporting.flag_names import flag_name_in
from shiguchi.reporting.messages import in_labels
from shiguchi.reporting.numbers import decimals_of_multiplier, quoted
from shiguchi.reporting.words import Language
from shiguchi.reporting.workbook.curves import title_of
from shiguchi.reporting.workbook.form import Form, if_numbers
from shiguchi.reporting.workbook.lower_limits import Limits, add_limits, columns_of
from shiguchi.reporting.workbook.sheets import Sheet
from shiguchi.results.labels import basis_of, named_in_full, symbol
from shiguchi.results.series import Series
from shiguchi.text import Text, Words, joined, placed

_FEWEST_COLUMNS = 6
_CAUSES_OF_A_BLANK = ("incomplete", "missing-criterion", "factor-not-positive", "no-length")


def add_check_sheet(sheet: Sheet, series: Series, rule: Rule, words: Language, k_table: str) -> None:
    """Fill a series' check sheet. `k_table` is the address of the table of k, if the workbook has one."""
    columns = columns_of(series, rule)
    form = Form(sheet, words, max(len(columns.names), _FEWEST_COLUMNS))
    form.section(Text("Check sheet: {name}", name=title_of(series, words)), size=14)
    how = Text(
        "Blue numbers are inputs, and the other values follow from them by formula."
        " A change here affects no other result."
    )
    if series.description:
        form.paragraph(series.description)
    form.paragraph(joined(basis_of(series), " "))
    form.paragraph(how)
    settings = _add_settings(form, series, rule)
    form.section(Text("Lower limits"))
    limits = add_limits(form, series, rule, columns, settings.get("factor", ""), k_table)
    form.paragraph(_method(rule))
    form.section(Text("Design values"))
    rows = [quantity for quantity in series.quantities if quantity.name in DESIGN_VALUES]
    _add_design_values(form, series, rows, settings, limits)
    remarks = list(_remarks(series, rows, words))
    if remarks:
        form.section(Text("Flags and decisions"))
    for remark in remarks:
        form.paragraph(remark)


def _add_settings(form: Form, series: Series, rule: Rule) -> dict[str, str]:
    """Add an input for each setting that a formula uses. Return their addresses by name."""
    found = {quantity.name for quantity in series.quantities}
    settings: list[tuple[str, Text, float | None]] = []
    if rule.factor:
        settings.append(("factor", Text("Fixed factor"), rule.factor))
    if found & {"Pa", "N_value", "multiplier"}:
        settings.append(("alpha", Text("Reduction α"), rule.alpha or 1))
    if "multiplier" in found:
        settings.append(("length", Text("Length L (m)"), rule.length_m))
    if "P0_per_fastener" in found:
        settings.append(("fasteners", Text("Fasteners in a specimen"), rule.fasteners))
    if "multiplier_capped" in found:
        settings.append(("cap", Text("Cap on the multiplier"), rule.multiplier_cap))
    if settings:
        form.section(Text("Conditions"))
    cells = {}
    for name, label, value in settings:
        form.line(label)
        cells[name] = form.input(1, value, "General")
    return cells


def _method(rule: Rule) -> Text:
    if rule.factor:
        return Text("Lower limit = mean × factor. It is blank unless every specimen has the value.")
    return Text(
        "CV = sample standard deviation / mean; factor = 1 − k·CV; lower limit = mean × factor."
        " It is blank unless every specimen has the value."
    )


def _add_design_values(
    form: Form, series: Series, rows: list[Quantity], settings: Mapping[str, str], limits: Limits
) -> None:
    form.headings(Text("Quantity"), Text("By formula"), Text("As reported"), Text("Unit"))
    cells = dict(settings)
    for row in rows:
        form.line(named_in_full(row.name, series), shrink=True)
        shown = _number_format(row)
        formula, how = _formula(row.name, series, cells, limits)
        if row.name == "multiplier_capped" and row.value is not None:
            how = Text("At most the cap; quoted as {value}", value=round(quoted(row.value, series), 4))
        cells[row.name] = form.address(1)
        if formula and not series.problems:
            form.formula(1, formula, row.value, shown, bold=True)
        else:
            form.number(1, row.value, shown)
        form.number(2, row.value, shown)
        form.text(3, row.unit, align="center")
        form.remark(4, how if row.value is not None else _why_blank(row, series, form.words))
        if row.name == "P0":
            _add_governing(form, series, row, cells["P0"], limits)


def _number_format(row: Quantity) -> str:
    """Return Excel's format for a design value. Blank stands for four figures."""
    rounding = QUANTITIES[row.name].rounding
    if rounding == "tenths":
        return "0.0"
    if rounding == "multiplier" and row.value:
        return "0." + "0" * decimals_of_multiplier(row.value)
    return ""


def _formula(name: str, series: Series, cells: Mapping[str, str], limits: Limits) -> tuple[str, Words]:
    """Return a design value's formula for Excel, and the same in words for the reader."""
    p0, multiplier = cells.get("P0", ""), cells.get("multiplier", "")
    alpha, length = cells.get("alpha", ""), cells.get("length", "")
    match name:
        case "P0":
            each = _range_of_criteria(limits.limits, series)
            formula = f'IF(COUNT({each})={len(set(series.criteria))},MIN({each}),"")'
            return formula, Text("The smallest lower limit")
        case "Pa":
            return if_numbers(f"{alpha}*{p0}", p0), "α × P0"
        case "P0_per_fastener":
            return if_numbers(f"{p0}/{cells['fasteners']}", p0), Text("{value} / fasteners", value="P0")
        case "Pa_per_fastener":
            return if_numbers(f"{alpha}*{p0}/{cells['fasteners']}", p0), Text(
                "{value} / fasteners", value="Pa"
            )
        case "N_value_per_fastener":
            formula = if_numbers(f"{cells['N_value']}/{cells['fasteners']}", cells["N_value"])
            return formula, Text("{value} / fasteners", value=Text("N value"))
        case "N_value":
            return if_numbers(f"{alpha}*{p0}/{KN_PER_N_VALUE}", p0), f"α × P0 / {KN_PER_N_VALUE} kN"
        case "multiplier":
            formula = if_numbers(f"{alpha}*{p0}/({KN_PER_M}*{length})", p0, length)
            return formula, f"α × P0 / ({KN_PER_M} kN/m × L)"
        case "multiplier_rounded":
            return if_numbers(f"ROUNDDOWN(ROUND({multiplier},10),1)", multiplier), Text("Down to 0.1")
        case "multiplier_capped":
            return if_numbers(f"MIN({multiplier},{cells['cap']})", multiplier), ""
        case "multiplier_before_2000" if limits.means.keys() >= set(CRITERIA_BEFORE_2000):
            return _formula_before_2000(length, limits)
    return "", ""


def _formula_before_2000(length: str, limits: Limits) -> tuple[str, Words]:
    means = ",".join(limits.means[name] for name in CRITERIA_BEFORE_2000)
    complete = ",".join(limits.complete[name] for name in CRITERIA_BEFORE_2000)
    value = f"0.75*MIN({means})/({KN_PER_M_BEFORE_2000:.10g}*{length})"
    names = ", ".join(symbol(name, "wall") for name in CRITERIA_BEFORE_2000)
    how = Text("3/4 × least mean of {names} / (130 kgf/m × L)", names=names)
    return f'IF(AND({complete},ISNUMBER({length})),{value},"")', how


def _range_of_criteria(cells: Mapping[str, str], series: Series) -> str:
    """Return the range of the criteria's cells in one row. They stand side by side."""
    addresses = [cell for name, cell in cells.items() if name in series.criteria]
    return f"{addresses[0]}:{addresses[-1]}"


def _add_governing(form: Form, series: Series, row: Quantity, p0: str, limits: Limits) -> None:
    form.line(Text("Governed by"))
    reported = symbol(row.governed_by, series.kind)
    headings = _range_of_criteria(limits.headings, series)
    lower_limits = _range_of_criteria(limits.limits, series)
    found = f"INDEX({headings},MATCH({p0},{lower_limits},0))"
    form.formula(1, if_numbers(found, p0), reported, "General")
    form.text(2, reported, align="right")
    form.text(3, "")


def _why_blank(row: Quantity, series: Series, words: Language) -> Text:
    if row.name == "P0":
        return Text("No value: {causes}", causes=why_no_p0(series))
    flags = [flag for flag in _CAUSES_OF_A_BLANK if flag in row.flags]
    if not flags:
        flags = list(row.flags)
    return Text("No value: {causes}", causes=", ".join(words.flag_name(flag) for flag in flags))


def _remarks(series: Series, rows: list[Quantity], words: Language) -> Iterator[Words]:
    """Yield the flags of the design values, the problems, and the engineer's decisions."""
    flags: list[str] = []
    for row in rows:
        # Why the old rule gives no multiplier is said in its row, and does not concern the other values.
        if row.value is not None or row.name != "multiplier_before_2000":
            flags += row.flags
    for flag in unique(flags):
        yield placed(flag_name_in(series, flag, words), words.flags.get(flag, ""))
    for problem in series.problems:
        yield placed(problem.file, in_labels(problem.text, words))
    for override in series.overrides:
        yield placed(override.subject or series.name, _with_reason(override.action, override.reason))
    for question in series.questions:
        if not question.is_open:
            accepted = Text("Accepted without change: {text}", text=question.text)
            yield placed(question.specimen or series.name, _with_reason(accepted, question.reason))


def _with_reason(action: Text, reason: str) -> Text:
    return joined((action, reason), " — ") if reason else action
