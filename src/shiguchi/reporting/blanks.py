"""Why a series has no design value, in a few words for the first page and the check sheet."""

from collections.abc import Sequence

from shiguchi.results.labels import symbol
from shiguchi.results.series import Series
from shiguchi.text import Text

CAUSES = ("incomplete", "missing-criterion", "missing-values", "factor-not-positive")
"""The flags that say less than `why_no_p0` does."""
UNUSABLE = Text("a file or setting could not be used")
_MOST_NAMED = 3  # specimens


def why_no_p0(series: Series) -> Text:
    """Return the first cause that leaves a series without P0."""
    if series.problems:
        return UNUSABLE
    if series.specimens and not series.rated:
        return Text("every specimen is left out")
    rows = [row for row in series.quantities if row.name in series.criteria and row.mean is not None]
    found = {row.name for row in rows}
    absent = [name for name in series.criteria if name not in found]
    if absent:
        return Text("no specimen has {criteria}", criteria=_symbols(absent, series))
    incomplete = [row.name for row in rows if "missing-values" in row.flags]
    if incomplete:
        names = _specimens_without(incomplete, series)
        return Text("{criteria} not found for {names}", criteria=_symbols(incomplete, series), names=names)
    if any("factor-not-positive" in row.flags for row in rows):
        return Text("the scatter is too large for a lower limit")
    if any(row.n < 2 for row in rows):
        return Text("one specimen gives no lower limit")
    return Text("the scatter is not known")


def _specimens_without(criteria: Sequence[str], series: Series) -> str:
    names = []
    for specimen in series.rated:
        if any(specimen.values.get(criterion) is None for criterion in criteria):
            names.append(specimen.name)
    if len(names) > _MOST_NAMED:
        names = [*names[:_MOST_NAMED], "…"]
    return ", ".join(names)


def _symbols(names: Sequence[str], series: Series) -> str:
    return ", ".join(symbol(name, series.kind) for name in names)
