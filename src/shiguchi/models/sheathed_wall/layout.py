"""The keys of a sheet, and where its nails are. x runs along the wall and y up it, from a sheet's corner."""

from collections.abc import Sequence
from math import ceil
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from shiguchi.curves.polyline import Array
from shiguchi.models.keys import Needed, Usual
from shiguchi.models.sheathed_wall.nailing import Nailing, distances_to_nearest
from shiguchi.models.sheathed_wall.solver import Points
from shiguchi.settings import Settings
from shiguchi.text import Text

_USUAL_EDGE_MM = 10.0  # as in the manual's tables
_MOST_NAILS = 2000  # on one sheet; more is a typing error
_SAME_PLACE_MM = 1.0
_OVERHANG = 1.02  # a wall is measured between the centres of its frame, and a sheet may reach past them

USUAL_PITCH = Usual(25, 650)
_PITCH = Needed(Text("Needed unless every nail is given by its place."))

Pitch = Annotated[float, Field(ge=10)]
Size = Annotated[float, Field(ge=50, le=100_000)]
"""The least values catch a length given in metres."""


class Sheet(Settings):
    """One type of sheet: its size, its number, and its nails."""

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
        describes_edges = self.edge_mm or self.nailing
        if not self.pitch_mm and (describes_edges or not self.nails_mm):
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
        nearest = distances_to_nearest(places)
        if nearest.min() < _SAME_PLACE_MM:
            twice = places[nearest.argmin()]
            raise ValueError(
                Text("Two nails are at ({x:g}, {y:g}). Remove one from nails_mm.", x=twice.real, y=twice.imag)
            )
        return self

    @property
    def area(self) -> float:
        """The sheet's area, in mm²."""
        return self.width_mm * self.height_mm

    @property
    def edge(self) -> float:
        """The distance from the sheet's edge to its nails, in mm."""
        return self.edge_mm or _USUAL_EDGE_MM

    def places(self) -> Points:
        """Return the places of all nails: those that are given, and those at the pitch."""
        found = [complex(x, y) for x, y in self.nails_mm]
        if self.pitch_mm:
            xs = along(self.width_mm, self.edge, self.pitch_mm)
            ys = along(self.height_mm, self.edge, self.pitch_mm)
            for x in (xs[0], xs[-1]):
                found += [complex(x, y) for y in ys]
            if self.nailing != "upright-edges":
                for y in (ys[0], ys[-1]):
                    found += [complex(x, y) for x in xs[1:-1]]
        return np.array(found)

    def arrangement(self) -> Nailing:
        """Return the nails with the sheet's size, to find their rows and pitch."""
        return Nailing(self.places(), self.width_mm, self.height_mm)

    def closed_form_places(self) -> Points:
        """Return the places of the nails that the closed form counts: all but those on inner studs."""
        nailing = self.arrangement()
        return nailing.places[~nailing.on_studs]

    def pitch(self) -> float:
        """Return the least pitch. For nails that are given by coordinates, it is measured."""
        measured = self.arrangement().pitch if self.nails_mm else np.inf
        return min(self.pitch_mm or np.inf, measured)

    def is_nailed_all_round(self) -> bool:
        if self.nailing == "upright-edges" and not self.nails_mm:
            return False
        return self.arrangement().is_all_round


def along(length: float, edge: float, pitch: float) -> Array:
    """Place the nails on one edge: one at each end, and the two end gaps share what the pitch leaves over."""
    gaps = ceil(round((length - 2 * edge) / pitch, 9))
    inner = length / 2 + pitch * (np.arange(gaps - 1) - (gaps - 2) / 2)
    return np.concatenate([[edge], inner, [length - edge]])


def covered(sheets: Sequence[Sheet], length: float, height: float) -> float:
    """Return the share of one face that the sheets cover."""
    return sum(sheet.count * sheet.area for sheet in sheets) / (length * height)


def fit_on(sheets: Sequence[Sheet], length: float, height: float) -> bool:
    """Tell whether the sheets can fit on one face of a wall."""
    length, height = _OVERHANG * length, _OVERHANG * height
    if any(sheet.width_mm > length or sheet.height_mm > height for sheet in sheets):
        return False
    # Sheets of over half the height must stand side by side, and those of over half the length must stack.
    side_by_side = sum(s.count * s.width_mm for s in sheets if s.height_mm > height / 2)
    stacked = sum(s.count * s.height_mm for s in sheets if s.width_mm > length / 2)
    return side_by_side <= length and stacked <= height and covered(sheets, length, height) <= 1
