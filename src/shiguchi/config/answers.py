"""An answer to a question, as the keys that a user would paste into the config."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import yaml

from shiguchi.config.entries import Entry, write_entry
from shiguchi.config.merging import combined
from shiguchi.config.names import normalize_name
from shiguchi.decision import REMARK, Decision


def explained(decisions: Iterable[Decision], reason: str) -> tuple[Decision, ...]:
    """Return new decisions as they are saved: each with the reason, and with values that YAML can write."""
    found = []
    for decision in decisions:
        if decision.key == REMARK and not reason:
            continue
        own_reason = "" if decision.is_bookkeeping else reason
        specimen = normalize_name(decision.specimen)
        found.append(replace(decision, value=plain(decision.value), specimen=specimen, reason=own_reason))
    return combined(found)


def with_reason(decisions: Iterable[Decision], reason: str) -> Entry:
    """Return an answer as a series' entry, with the reason wherever the config wants one."""
    return write_entry(explained(decisions, reason))


def plain(value: Any) -> Any:
    """Return the value without the tuples and NumPy numbers that YAML cannot write."""
    if isinstance(value, Mapping):
        return {
            normalize_name(key) if isinstance(key, str) else key: plain(item) for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "item"):
        return value.item()
    return value


def config_lines(series: str, decisions: Iterable[Decision], reason: str) -> str:
    """Return one line to put under `series:`. `reason` is the placeholder that the engineer overwrites."""
    entry = {series: with_reason(decisions, reason)}
    line = yaml.safe_dump(entry, allow_unicode=True, sort_keys=False, default_flow_style=True, width=2**20)
    return line.strip()[1:-1]
