"""Kinds of config key that several models have, and the notes that a key's annotation can hold."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from shiguchi.models.usual import Usual
from shiguchi.text import Text

__all__ = ["SHEET_MODULUS", "TIMBER_MODULUS", "Modulus", "Names", "Needed", "Usual"]

_SOFTEST_MPA = 50

TIMBER_MODULUS = Usual(3000, 25_000)
"""Young's modulus along the grain, in MPa."""
SHEET_MODULUS = Usual(150, 3000)
"""The shear modulus of plywood, OSB and other boards, in MPa."""


@dataclass(frozen=True)
class Needed:
    """Marks an optional key that is needed in some cases. A form shows `when` beside the field."""

    when: Text


def _in_mpa(modulus: float) -> float:
    if modulus < _SOFTEST_MPA:
        raise ValueError(Text("{modulus:g} is too low for timber. Give it in MPa, not GPa.", modulus=modulus))
    return modulus


def _as_list(names: object) -> object:
    return [names] if isinstance(names, str) else names


Modulus = Annotated[float, AfterValidator(_in_mpa)]
"""A modulus in MPa. Papers print GPa, and such a value is refused."""
Names = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_as_list)]
"""Columns of a series: a list, or just one."""
