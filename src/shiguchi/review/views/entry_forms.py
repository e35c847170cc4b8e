"""The form of a mix, a comparison or a plot."""

from collections.abc import Iterable
from dataclasses import replace

from pydantic import BaseModel

from shiguchi.analysis.comparison.study import model_named
from shiguchi.config.comparisons import MODELS, CaseSettings, ComparisonSettings
from shiguchi.config.mixes import MixSettings
from shiguchi.config.plots import PlotSettings
from shiguchi.quantities import CHARACTERISTIC_VALUES
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.studies import Study
from shiguchi.review.forms.inputs import Choice, Group, Input, Rows, Single
from shiguchi.review.forms.schema import Schema
from shiguchi.text import Words, placed

SECTIONS: dict[str, type[BaseModel]] = {
    "mixes": MixSettings,
    "comparisons": ComparisonSettings,
    "plots": PlotSettings,
}
"""The keys of the config whose entries have names."""
_KEYS_OF_ONE_MODEL = {"curve": "given", "fastener_series": "sheathed-wall"}


def form_of(key: str, model: str, results: Campaign, words: Language) -> Group:
    """Build the inputs of an entry in the section `key`. Only a comparison has a `model`."""
    schema = Schema(words, _names_in(results))
    if key == "comparisons":
        return _comparison_form(schema, model)
    return schema.group(SECTIONS[key])


def _comparison_form(schema: Schema, model: str) -> Group:
    """The model's parameters stand in several places. Only under `parameters` are they all needed."""
    theory = model_named(model if model in MODELS else MODELS[0])
    model_schema = replace(schema, model=model, choices=getattr(theory, "CHOICES", {}))
    all_parameters = model_schema.group(theory.Parameters)
    some_parameters = replace(model_schema, partial=True).group(theory.Parameters)
    case_inputs: dict[str, Input] = dict.fromkeys(("parameters", "assumed", "inferred"), some_parameters)
    unused = [key for key, its_model in _KEYS_OF_ONE_MODEL.items() if its_model != model]
    case = replace(schema, given=case_inputs).group(CaseSettings).without(*unused)
    inputs = case_inputs | {"parameters": all_parameters, "cases": Rows(case, Single(text=True))}
    group = replace(schema, given=inputs).group(ComparisonSettings).without("model", *unused)
    return Group(tuple(replace(key, required=key.name == "parameters") for key in group.keys))


def _names_in(results: Campaign) -> dict[str, list[Choice]]:
    """Return the names that the forms offer, by what they name."""
    series_with_curves = [series for series in results.series if series.form == "curves"]
    specimens, specimens_with_series = [], []
    for series in series_with_curves:
        for specimen in series.specimens:
            specimens.append(specimen.name)
            specimens_with_series.append(f"{series.name}/{specimen.name}")
    return {
        "series": _choices(series.name for series in results.series),
        "labels": _choices([series.name for series in series_with_curves] + specimens),
        "values": _choices((*CHARACTERISTIC_VALUES, "P0", "multiplier")),
        "specimens": _choices(specimens_with_series),
        "mixes": _studies_and_their_figures(results.mixes),
        "comparisons": _studies_and_their_figures(results.comparisons),
    }


def _choices(names: Iterable[str]) -> list[Choice]:
    return [Choice(name, name, name) for name in dict.fromkeys(names)]


def _studies_and_their_figures(studies: Iterable[Study]) -> list[Choice]:
    labels: dict[str, Words] = {}
    for study in studies:
        labels[study.name] = study.name
        for chart in study.charts:
            labels[f"{study.name}/{chart.name}"] = placed(study.name, chart.caption)
    return [Choice(name, name, label) for name, label in labels.items()]
