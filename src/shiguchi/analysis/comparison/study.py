"""One comparison, from its settings and series to its tables and charts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

from shiguchi.analysis.comparison.inputs import inputs_table, read_inputs, unusual_inputs
from shiguchi.analysis.comparison.printed import printed_table, read_printed
from shiguchi.analysis.comparison.rows import headlines, pair_rows, summary_rows, summary_tables
from shiguchi.charts import Chart
from shiguchi.config.comparisons import CaseSettings, ComparisonSettings
from shiguchi.models.case import (
    DOUBTS,
    Case,
    Channels,
    Findings,
    Pair,
    cell,
    columns,
    in_case,
    left_out_note,
    not_found,
)
from shiguchi.models.presentation import parity_charts
from shiguchi.rating.design import unique
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import InputError, Text, joined


def model_named(name: str) -> ModuleType:
    """Import the `comparison` module of a model, by the model's name in the config."""
    return import_module(f"shiguchi.models.{name.replace('-', '_')}.comparison")


def compare(
    name: str, settings: ComparisonSettings, series: Mapping[str, Series], channels: Channels
) -> Study:
    """Calculate a model for each case, and set it beside the tests.

    Raises InputError for a comparison that cannot be made.
    """
    model = model_named(settings.model)
    cases = []
    for label, own in (settings.cases or {name: CaseSettings()}).items():
        try:
            cases.append(_case(label, model, settings, own, series, channels))
        except InputError as error:
            raise in_case(label, error.text) from None
    findings: Findings = model.study(cases) if hasattr(model, "study") else _standard_study(model, cases)

    own_pairs = (*findings.pairs, *findings.details)
    pairs = (*own_pairs, *findings.variants)
    _require_measurements(cases, pairs)
    printed = read_printed(settings.printed, pairs)
    head = {"comparison": name, "model": settings.model}
    rows = tuple(pair_rows(head, cases, pairs, printed))
    summaries = tuple(summary_rows(head, pairs))
    flags: list[str] = []
    for row in (*rows[: len(own_pairs)], *summaries):  # the flags of variants stay on their rows
        flags += str(row["flags"]).split(";")

    inputs = {case.name: case.inputs for case in cases}
    notes = (*unusual_inputs(inputs), *findings.notes, *_notes(cases))
    report_tables = (
        *findings.report_tables,
        *summary_tables(findings.pairs),
        *findings.workings,
        printed_table(printed),
        inputs_table(inputs, getattr(model, "CHOICES", {})),
    )
    main = [pair for pair in findings.pairs if pair.prediction.quantity in findings.main]
    synthetic = any(series[used].synthetic for used in settings.series_names)
    return Study(
        name,
        notes=tuple(dict.fromkeys(notes)),
        tables={"comparisons": rows, "comparison_summary": summaries},
        report_tables=tuple(report_table for report_table in report_tables if report_table.rows),
        charts=tuple(_captioned(chart, cases, synthetic) for chart in findings.charts),
        flags=unique(flag for flag in flags if flag),
        synthetic=synthetic,
        headlines=tuple(headlines(main or findings.pairs)),
    )


def _case(
    name: str,
    model: ModuleType,
    shared: ComparisonSettings,
    own: CaseSettings,
    series: Mapping[str, Series],
    channels: Channels,
) -> Case[Any]:
    """Make one case. What its own settings leave out, it takes from the comparison's."""

    def named(name: str | None) -> Series | None:
        return series[name] if name else None

    parameters, inputs = read_inputs(model.Parameters, shared, own)
    source = own.series or shared.series
    tested = named(source)
    curve = named(own.curve or shared.curve)
    fastener = named(own.fastener_series or shared.fastener_series)
    if fastener and shared.model != "sheathed-wall":
        raise InputError(Text("Only the model sheathed-wall takes a fastener_series."))
    if curve and shared.model != "given":
        raise InputError(Text("Only model: given can have a curve."))
    specimens = _chosen(tested, shared.where | own.where)
    return Case(name, parameters, inputs, tested, specimens, curve, partial(channels, source or ""), fastener)


def _chosen(series: Series | None, where: Mapping[str, str | list[str]]) -> tuple[Specimen, ...]:
    """Choose the rated specimens whose columns hold the values in `where`."""
    chosen = series.rated if series else ()
    if where and not chosen:
        raise InputError(Text("The key where needs a series with specimens to choose from."))
    everyone = series.specimens if series else ()
    for column, wanted in where.items():
        if column not in columns(everyone):
            raise not_found("where", column, columns(everyone))
        values = [wanted] if isinstance(wanted, str) else wanted
        present = {cell(specimen, column) for specimen in everyone}
        for value in values:
            if value not in present:
                raise not_found("where", value, sorted(present))
        chosen = tuple(specimen for specimen in chosen if cell(specimen, column) in values)
    if everyone and not chosen:
        raise InputError(
            Text("No specimen is left to compare. Check the key where, and the series' exclusions.")
        )
    return chosen


def _standard_study(model: ModuleType, cases: Sequence[Case[Any]]) -> Findings:
    """Make the study of a model that has only `predict`: each prediction against each specimen."""
    pairs = []
    for case in cases:
        for prediction in model.predict(case.parameters):
            pairs += case.compare(prediction)
    return Findings(tuple(pairs), notes=(model.SOURCE,), charts=parity_charts(pairs))


def _require_measurements(cases: Sequence[Case[Any]], pairs: Sequence[Pair]) -> None:
    """Refuse a series with none of the predicted values. Usually a column has the wrong name."""
    for case in cases:
        own = [pair for pair in pairs if pair.case == case.name]
        if case.series and own and not any(pair.series for pair in own):
            names = ", ".join(unique(pair.prediction.column or pair.prediction.quantity for pair in own))
            raise InputError(
                Text(
                    'Series "{series}" has none of the values that the model predicts: {names}.',
                    series=case.series.name,
                    names=names,
                )
            )


def _doubtful_bases(cases: Sequence[Case[Any]]) -> list[Text]:
    """List the kinds of doubtful input that any case has: assumed, inferred or both."""
    bases = []
    for origin, basis in DOUBTS.items():
        if any(case.keys(origin) for case in cases):
            bases.append(basis)
    return bases


def _notes(cases: Sequence[Case[Any]]) -> Iterator[Text]:
    for basis in _doubtful_bases(cases):
        yield Text("Some inputs are {basis}. The table of inputs marks them.", basis=basis)
    tested = {case.series.name: case.series for case in cases if case.series}
    if tested:
        yield Text("Tests: {series}.", series=", ".join(tested))
    else:
        yield Text("A prediction with no test yet.")
    for series in tested.values():
        note = left_out_note(series)
        if note:
            yield note


def _captioned(chart: Chart, cases: Sequence[Case[Any]], synthetic: bool) -> Chart:
    """Say in a caption which inputs are doubtful, since a figure may be used without the report."""
    caption = chart.caption
    bases = _doubtful_bases(cases)
    if bases:
        caption = Text("{caption} (some inputs are {basis})", caption=caption, basis=joined(bases, " / "))
    return replace(chart, caption=caption, synthetic=synthetic)
