"""One comparison, from its settings and series to its tables and charts."""

from collections.abc import Callable, Mapping
from typing import Any

from shiguchi.campaign.comparisons.settings import ComparisonSettings
from shiguchi.results import Series, Study


def compare(
    name: str, settings: ComparisonSettings, series: Mapping[str, Series], channels: Callable[..., Any]
) -> Study:
    return Study(name)
