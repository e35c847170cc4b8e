"""One entry under `comparisons:` in the config.

This module is imported at every start. So it only names the models, and imports none of them.
"""

from pydantic import Field, JsonValue, field_validator

from shiguchi.config.values import SeriesName
from shiguchi.settings import Settings, unknown

# Each is a folder of models/, with `_` for `-`. docs/comparisons.md shows how to add one.
MODELS = (
    "yield-model",
    "glued-dowels",
    "dowel-frame",
    "pegged-tenon",
    "square-nut-bolt",
    "space-truss",
    "diaphragm",
    "sheathed-wall",
    "regression",
    "means",
    "given",
)


class CaseSettings(Settings):
    """One configuration and its tests. What a case leaves out, it takes from its comparison."""

    series: SeriesName | None = None
    where: dict[str, str | list[str]] = Field(default_factory=dict)
    """Keeps only the specimens whose columns hold these values."""
    curve: SeriesName | None = None
    """The series that holds the user's own predicted curve, for the model `given`."""
    fastener_series: SeriesName | None = None
    """The tests of one fastener, for the model `sheathed-wall`."""
    parameters: dict[str, JsonValue] = Field(default_factory=dict)
    assumed: dict[str, JsonValue] = Field(default_factory=dict)
    """Parameters that are neither measured nor specified."""
    inferred: dict[str, JsonValue] = Field(default_factory=dict)
    """Parameters worked back from a result, so that agreement with it proves nothing."""


class ComparisonSettings(CaseSettings):
    """A model, and the cases that are compared with it. Without `cases`, it is itself the one case."""

    model: str
    needs: SeriesName | None = None
    """A series without which it is skipped, for a prediction that names none."""
    cases: dict[str, CaseSettings] = Field(default_factory=dict)
    printed: dict[str, dict[str, str]] = Field(default_factory=dict)
    """A publication's own figures, by case or specimen and then by quantity: `2462–2492 N·m`."""

    @field_validator("model")
    @classmethod
    def _known(cls, model: str) -> str:
        if model not in MODELS:
            raise ValueError(unknown(model, MODELS))
        return model

    @property
    def series_names(self) -> tuple[str, ...]:
        """The series that it needs. A prediction with no test yet needs none."""
        cases = list(self.cases.values()) if self.cases else [self]
        names = []
        for case in cases:
            for key in ("series", "curve", "fastener_series"):
                names.append(getattr(case, key) or getattr(self, key))
        names.append(self.needs)
        return tuple(dict.fromkeys(name for name in names if name))
