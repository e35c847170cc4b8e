"""The keys of a sheet, and where its nails are. x runs along the wall and y up it, from a sheet's corner."""

from collections.abc import Sequence
from math import ceil
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from shiguchi.curves.polyline import Array
from shiguchi.models.keys import Needed, Usual
from shiguchi.models.sheathed_wall.solver import Points
from shiguchi.settings import Settings
from shiguchi.text import Text

_USUAL_EDGE_MM = 10.0  # as in the manual's tables
_MOST_NAILS = 2000  # on one sheet; more is a typing error
_SAME_PLACE_MM = 1.0
_OVERHANG = 1.02  # a wall is measured between the centres of its frame, and a sheet may reach past them
_NEAR_EDGE_MM, _WIDEST_GAP_MM = 60, 300  # what counts as a nailed edge

USUAL_PITCH = Usual(25, 650)
_PITCH = Needed(Text("Needed unless every nail is given by its place."))

Pitch = Annotated[float, Field(ge=10)]
Size = Annotated[float, Field(ge=50, le=100_000)]
"""The least values catch a length given in metres."""


class Sheet(Settings):
    width_mm: Annotated[Size, Text("Width of the sheet"), Usual(100, 4000)]
    height_mm: Annotated[Size, Text("Height of the sheet"), Usual(100, 7000)]
    count: Annotated[int, Field(ge=1, le=10_000, strict=True), Text("Sheets like this on one face")] = 1
    pitch_mm: Annotated[Pitch | None, Text("Nail pitch"), USUAL_PITCH, _PITCH] = None
    edge_mm: Annotated[PositiveFloat | None, Text("From the sheet's edge to the nails"), Usual(5, 100)] = None
    nailing: Annotated[Literal["all-round", "upright-edges"] | None, Text("Nailed edges")] = None
    nails_mm: Annotated[
        tuple[tuple[float, float], ...],
        Field(max_length=_MOST_NAILS),
        Text("Nails at (x, y) from the lower left corner"),
        Usual(1, 7000),
    ] = ()

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if not self.pitch_mm and (self.edge_mm or self.nailing or not self.nails_mm):
            raise ValueError(
                Text(
                    "Give pitch_mm for nails along the edges. For nails at given places, give only nails_mm."
                )
            )
        if self.pitch_mm and 2 * self.edge + _SAME_PLACE_MM > min(self.width_mm, self.height_mm):
            raise ValueError(Text("edge_mm must be less than half of the sheet's width and height."))
        if self.pitch_mm and 2 * (self.width_mm + self.height_mm) > _MOST_NAILS * self.pitch_mm:
            raise ValueError(
                Text(
                    "This sheet would have over {most} nails. Check its size and pitch_mm.", most=_MOST_NAILS
                )
            )
        for x, y in self.nails_mm:
            if not (0 < x < self.width_mm and 0 < y < self.height_mm):
                raise ValueError(
                    Text(
                        "The nail at ({x:g}, {y:g}) is not inside the sheet."
                        " Measure nails_mm from the sheet's lower left corner.",
                        x=x,
                        y=y,
                    )
                )
        places = self.places()
        if min(np.ptp(places.real), np.ptp(places.imag)) < _SAME_PLACE_MM:
            raise ValueError(
                Text("The nails are in one line, so the sheet can turn freely. Add a second line.")
            )
        if (nearest := _to_nearest(places)).min() < _SAME_PLACE_MM:
            twice = places[nearest.argmin()]
            raise ValueError(
                Text("Two nails are at ({x:g}, {y:g}). Remove one from nails_mm.", x=twice.real, y=twice.imag)
            )
        return self

    @property
    def area(self) -> float:
        return self.width_mm * self.height_mm

    @property
    def edge(self) -> float:
        return self.edge_mm or _USUAL_EDGE_MM

    def places(self) -> Points:
        found = [complex(x, y) for x, y in self.nails_mm]
        if self.pitch_mm:
            xs, ys = (along(length, self.edge, self.pitch_mm) for length in (self.width_mm, self.height_mm))
            found += [complex(x, y) for x in xs[[0, -1]] for y in ys]
            if self.nailing != "upright-edges":
                found += [complex(x, y) for y in ys[[0, -1]] for x in xs[1:-1]]
        return np.array(found)

    def pitch(self) -> float:
        """For nails given by coordinates, it is the median distance to the nearest one."""
        spread = float(np.median(_to_nearest(self.places()))) if self.nails_mm else np.inf
        return min(self.pitch_mm or np.inf, spread)

    def is_nailed_all_round(self) -> bool:
        if self.nailing == "upright-edges" and not self.nails_mm:
            return False
        places = self.places()
        x, y, width, height = places.real, places.imag, self.width_mm, self.height_mm
        edges = ((x, y, height), (width - x, y, height), (y, x, width), (height - y, x, width))
        return all(
            np.diff(np.sort([0, *at[inside <= _NEAR_EDGE_MM], length])).max().round() <= _WIDEST_GAP_MM
            for inside, at, length in edges
        )


def along(length: float, edge: float, pitch: float) -> Array:
    """The nails on one edge: one at each end, and the two end gaps share what the pitch leaves over."""
    gaps = ceil(round((length - 2 * edge) / pitch, 9))
    inner = length / 2 + pitch * (np.arange(gaps - 1) - (gaps - 2) / 2)
    return np.concatenate([[edge], inner, [length - edge]])


def _to_nearest(places: Points) -> Array:
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.inf)
    return np.asarray(apart.min(axis=1))


def covered(sheets: Sequence[Sheet], length: float, height: float) -> float:
    """The share of one face."""
    return sum(sheet.count * sheet.area for sheet in sheets) / (length * height)


def fit_on(sheets: Sequence[Sheet], length: float, height: float) -> bool:
    """Sheets of over half the height must stand side by side, and those of over half the length stack."""
    length, height = _OVERHANG * length, _OVERHANG * height
    return (
        all(sheet.width_mm <= length and sheet.height_mm <= height for sheet in sheets)
        and sum(s.count * s.width_mm for s in sheets if s.height_mm > height / 2) <= length
        and sum(s.count * s.height_mm for s in sheets if s.width_mm > length / 2) <= height
        and covered(sheets, length, height) <= 1
    )
