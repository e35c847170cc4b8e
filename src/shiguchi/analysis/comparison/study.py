"""One comparison, from its settings and series to its tables and charts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

from shiguchi.analysis.comparison.inputs import inputs_exhibit, read_inputs, unusual_inputs
from shiguchi.analysis.comparison.printed import printed_exhibit, read_printed
from shiguchi.analysis.comparison.rows import headlines, pair_rows, summary_exhibits, summary_rows
from shiguchi.charts import Chart
from shiguchi.config.comparisons import CaseSettings, ComparisonSettings
from shiguchi.models.case import DOUBTS, Case, Channels, Findings, Pair, cell, columns, not_found
from shiguchi.models.exhibits import parity_charts
from shiguchi.rating.design import unique
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import InputError, Text, joined


def model_named(name: str) -> ModuleType:
    return import_module(f"shiguchi.models.{name.replace('-', '_')}.comparison")


def compare(
    name: str, settings: ComparisonSettings, series: Mapping[str, Series], channels: Channels
) -> Study:
    """Raises InputError for a comparison that cannot be made."""
    model = model_named(settings.model)
    cases = []
    for label, own in (settings.cases or {name: CaseSettings()}).items():
        try:
            cases.append(_case(label, model, settings, own, series, channels))
        except InputError as error:
            raise InputError(Text('Case "{case}": {problem}', case=label, problem=error.text)) from None
    findings: Findings = model.study(cases) if hasattr(model, "study") else _standard_study(model, cases)

    own_pairs = (*findings.pairs, *findings.details)
    pairs = (*own_pairs, *findings.variants)
    _require_measurements(cases, pairs)
    printed = read_printed(settings.printed, pairs)
    head = {"comparison": name, "model": settings.model}
    rows, summaries = tuple(pair_rows(head, cases, pairs, printed)), tuple(summary_rows(head, pairs))
    exhibits = (
        *findings.exhibits,
        *summary_exhibits(findings.pairs),
        *findings.workings,
        printed_exhibit(printed),
        inputs_exhibit({case.name: case.inputs for case in cases}, getattr(model, "CHOICES", {})),
    )
    main = [pair for pair in findings.pairs if pair.prediction.quantity in findings.main]
    synthetic = any(series[used].synthetic for used in settings.series_names)
    flagged = (*rows[: len(own_pairs)], *summaries)
    return Study(
        name,
        notes=tuple(
            dict.fromkeys(
                (*unusual_inputs({case.name: case.inputs for case in cases}), *findings.notes, *_notes(cases))
            )
        ),
        tables={"comparisons": rows, "comparison_summary": summaries},
        exhibits=tuple(exhibit for exhibit in exhibits if exhibit.rows),
        charts=tuple(_captioned(chart, cases, synthetic) for chart in findings.charts),
        flags=unique(flag for row in flagged for flag in str(row["flags"]).split(";") if flag),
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
    parameters, inputs = read_inputs(model.Parameters, shared, own)
    source = own.series or shared.series
    names = (source, own.curve or shared.curve, own.fastener_series or shared.fastener_series)
    tested, curve, fastener = (series[key] if key else None for key in names)
    if fastener and shared.model != "sheathed-wall":
        raise InputError(Text("Only the model sheathed-wall takes a fastener_series."))
    if curve and shared.model != "given":
        raise InputError(Text("Only model: given can have a curve."))
    specimens = _chosen(tested, shared.where | own.where)
    return Case(name, parameters, inputs, tested, specimens, curve, partial(channels, source or ""), fastener)


def _chosen(series: Series | None, where: Mapping[str, str | list[str]]) -> tuple[Specimen, ...]:
    chosen = series.rated if series else ()
    if where and not chosen:
        raise InputError(Text("The key where needs a series with specimens to choose from."))
    everyone = series.specimens if series else ()
    for column, wanted in where.items():
        if column not in columns(everyone):
            raise not_found("where", column, columns(everyone))
        values, present = [wanted] if isinstance(wanted, str) else wanted, {cell(s, column) for s in everyone}
        if absent := [value for value in values if value not in present]:
            raise not_found("where", absent[0], sorted(present))
        chosen = tuple(specimen for specimen in chosen if cell(specimen, column) in values)
    if everyone and not chosen:
        raise InputError(
            Text("No specimen is left to compare. Check the key where, and the series' exclusions.")
        )
    return chosen


def _standard_study(model: ModuleType, cases: Sequence[Case[Any]]) -> Findings:
    pairs = tuple(
        p for case in cases for prediction in model.predict(case.parameters) for p in case.compare(prediction)
    )
    return Findings(pairs, notes=(model.SOURCE,), charts=parity_charts(pairs))


def _require_measurements(cases: Sequence[Case[Any]], pairs: Sequence[Pair]) -> None:
    """Refuses a series with none of the predicted values. Usually a column has the wrong name."""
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


def _notes(cases: Sequence[Case[Any]]) -> Iterator[Text]:
    for origin, basis in DOUBTS.items():
        if any(case.keys(origin) for case in cases):
            yield Text("Some inputs are {basis}. The table of inputs marks them.", basis=basis)
    tested = {case.series.name: case.series for case in cases if case.series}
    if tested:
        yield Text("Tests: {series}.", series=", ".join(tested))
    else:
        yield Text("A prediction with no test yet.")
    for series in tested.values():
        if left_out := sorted({s.name for s in series.specimens} - {s.name for s in series.rated}):
            yield Text(
                "Left out, as in series {series}: {names}.", series=series.name, names=", ".join(left_out)
            )


def _captioned(chart: Chart, cases: Sequence[Case[Any]], synthetic: bool) -> Chart:
    """A figure may be used without the report, so its caption says which inputs are doubtful."""
    caption = chart.caption
    if doubts := [basis for origin, basis in DOUBTS.items() if any(case.keys(origin) for case in cases)]:
        caption = Text("{caption} (some inputs are {basis})", caption=caption, basis=joined(doubts, " / "))
    return replace(chart, caption=caption, synthetic=synthetic)
