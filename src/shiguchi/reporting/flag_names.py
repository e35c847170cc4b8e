"""The name of a flag in one series. Some flags say little until they name a quantity or a decision."""

from shiguchi.rating.limits import outlier
from shiguchi.reporting.decision_kinds import DECISION_KINDS
from shiguchi.reporting.words import Language
from shiguchi.results.labels import symbol
from shiguchi.results.series import Series
from shiguchi.text import Text, Words, joined


def flag_name_in(series: Series, flag: str, words: Language, specimen: str = "") -> str:
    """Return a flag's name, as exactly as the results allow. Give `specimen` for a flag of that one alone."""
    words = words.for_kind(series.kind)
    comma = words(Text(", "))
    name = None
    if flag == "overridden":
        name = _what_was_done(series, specimen, comma)
    elif flag == "too-few":
        name = _what_is_missing(series, comma)
    elif flag == "outlier":
        name = _what_lies_out(series, specimen, comma)
    return words.flag_name(flag) if name is None else words(name)


def _what_was_done(series: Series, specimen: str, comma: str) -> Text | None:
    keys = {override.key for override in series.overrides if specimen in ("", override.subject)}
    names = [kind.name for key, kind in DECISION_KINDS.items() if key in keys and kind.name]
    return joined(names, comma) if names else None


def _what_is_missing(series: Series, comma: str) -> Text | None:
    """Name the criteria that too few specimens have, if the series itself is large enough."""
    if series.rule is None or len(series.rated) < series.rule.usual_count:
        return None
    criteria = [symbol(name, series.kind) for name in _criteria_with("too-few", series)]
    if not criteria:
        return None
    return Text("Few specimens with {criteria}", criteria=comma.join(criteria))


def _what_lies_out(series: Series, specimen: str, comma: str) -> Text | None:
    criteria_by_specimen: dict[str, list[str]] = {}
    for criterion in _criteria_with("outlier", series):
        name = _outlying_specimen(series, criterion)
        if name and specimen in ("", name):
            criteria_by_specimen.setdefault(name, []).append(symbol(criterion, series.kind))
    parts: list[Words] = []
    for name, criteria in criteria_by_specimen.items():
        parts.append(Text("Outlier in {criteria}: {name}", criteria=comma.join(criteria), name=name))
    return joined(parts, " · ") if parts else None


def _outlying_specimen(series: Series, criterion: str) -> str:
    names, values = [], []
    for specimen in series.rated:
        value = specimen.values.get(criterion)
        if value is not None:
            names.append(specimen.name)
            values.append(value)
    index = outlier(values)
    return "" if index is None else names[index]


def _criteria_with(flag: str, series: Series) -> list[str]:
    return [row.name for row in series.quantities if row.name in series.criteria and flag in row.flags]
