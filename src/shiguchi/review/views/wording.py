"""Says what a decision does, in the words of the page's forms."""

from collections.abc import Mapping, Sequence
from typing import Any

from shiguchi.config.differences import CampaignSetting, Difference, Item
from shiguchi.config.names import normalize_name
from shiguchi.config.reading import RECIPES, ShearGauges
from shiguchi.config.series import TEXT_KEYS
from shiguchi.decision import ACCEPT, EXCLUDE, REMARK, Decision
from shiguchi.reporting.words import Language
from shiguchi.results.labels import side_name, symbol
from shiguchi.results.series import Series
from shiguchi.review.views.fields import typed
from shiguchi.settings import unit_in_key
from shiguchi.text import Text, Words, placed

KnownSeries = Sequence[Series]
"""The campaign's series. They give an override its unit and its symbol."""
_USERS_TEXT = (*TEXT_KEYS, "sheet", *RECIPES)
"""The values of these keys are never looked up as choices."""
_NAMED_BY_THE_USER = ("mixes", "comparisons", "plots", "photos", "captions")
"""The names under these keys are not keys of the config."""


def action_of(decision: Decision, words: Language, series: Series | None = None) -> str:
    """Say what a decision does. With its `series`, an override's number has its unit."""
    action: Words
    if decision.key == ACCEPT:
        action = placed(Text("Accepted"), words.flag_name(decision.value))
    elif decision.key == EXCLUDE:
        action = Text("Excluded")
    elif decision.key == REMARK:
        action = Text("Notes") if decision.specimen else Text("The decisions are still right")
    elif decision.key == "du" and decision.value and series:
        action = (
            f"{words(symbol('du', series.kind))}: {typed(decision.value)} {_unit(decision, series)}".rstrip()
        )
    else:
        action = f"{_setting(decision.key, decision.value, words)} {_unit(decision, series)}".rstrip()
    if decision.side:
        action = placed(Text("Side {side}", side=side_name(decision.side)), action)
    return words(action)


def described(item: Item, words: Language, known: KnownSeries = ()) -> str:
    """Say what an item is about, and what it does: `wall / wall-3: Excluded`."""
    if isinstance(item, CampaignSetting):
        return _campaign_setting(item, words)
    subject = f"{item.series} / {item.specimen}" if item.specimen else item.series
    series = next((one for one in known if normalize_name(one.name) == item.series), None)
    return words(placed(subject, action_of(item, words, series)))


def change_described(difference: Difference, words: Language, known: KnownSeries = ()) -> str:
    """Say what a save did to one item."""
    before, after = difference.before, difference.after
    if after is None:
        return words(
            Text("Withdrawn: {decision}", decision=described(before, words, known) if before else "")
        )
    if before is not None and before.value == after.value:
        return words(Text("Reason edited: {decision}", decision=described(after, words, known)))
    return described(after, words, known)


def summary(changes: Sequence[Difference], words: Language, known: KnownSeries = ()) -> str:
    """Say in one line what a save did."""
    if not changes:
        return words(Text("No decision differs"))
    first = change_described(changes[0], words, known)
    if len(changes) == 1:
        return first
    return words(Text("{first} (and {count} more)", first=first, count=len(changes) - 1))


def _unit(decision: Decision, series: Series | None) -> str:
    if not (series and series.kind and decision.specimen and isinstance(decision.value, int | float)):
        return ""
    if decision.key == "Py":
        return series.load_unit
    return series.displacement_unit if decision.key in ("slack", "limit", "du") else ""


def _campaign_setting(setting: CampaignSetting, words: Language) -> str:
    if not setting.name:
        return _setting(setting.key, setting.value, words)
    group = words.keys.get(setting.key, setting.key)
    if setting.key not in _NAMED_BY_THE_USER:
        return words(placed(group, _setting(setting.name, setting.value, words)))
    if setting.value is None:
        return words(placed(group, Text("{name}: cleared", name=setting.name)))
    if isinstance(setting.value, Mapping):
        return words(placed(group, setting.name))
    return words(placed(group, placed(setting.name, str(setting.value))))


def _setting(key: str, value: Any, words: Language, within: str = "") -> str:
    """Return a key's label with its value. `within` is the key that holds it."""
    label = words.keys.get(key, key)
    if within == "shear_gauges":
        label = words.keys.get(f"{ShearGauges.__name__}.{key}", label)
    if value in (None, "", []):
        return words(Text("{name}: cleared", name=label))
    if key == "envelope":
        return f"{label}: {words(Text('{count} points', count=len(value)))}"
    return f"{label}: {_value(key, value, words)} {unit_in_key(key)}".rstrip()


def _value(key: str, value: Any, words: Language) -> str:
    if isinstance(value, Mapping):
        if key == "sum":
            return "; ".join(f"{column} × {_value(key, weight, words)}" for column, weight in value.items())
        return "; ".join(_setting(str(inner), item, words, key) for inner, item in value.items())
    if isinstance(value, list):
        return ", ".join(_list_item(key, item, words) for item in value)
    if isinstance(value, bool):
        return words(Text("Yes") if value else Text("No"))
    if key in _USERS_TEXT or isinstance(value, float):
        return typed(value)
    for name in (f"{key}.{value}", str(value)):
        if name in words.choices:
            return words.choices[name]
    return str(value)


def _list_item(key: str, item: Any, words: Language) -> str:
    if isinstance(item, list):  # the first and last row of a span
        return "–".join(typed(row) for row in item)
    return _value(key, item, words)
