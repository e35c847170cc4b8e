"""How the nails of a sheet are arranged: the rows along its edges, and the nails inside them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiguchi.curves.polyline import Array
from shiguchi.models.sheathed_wall.solver import Points

Chosen = NDArray[np.bool_]
"""One entry for each nail."""

_IN_LINE_MM = 5  # nails this near to a line are on it
_NEAR_EDGE_MM, _WIDEST_GAP_MM = 60, 300  # what counts as a nailed edge
_SECOND_ROW_MM = 150  # from an edge: a line of nails farther in is on another member
_CROSS_GAP_MM = 200  # nails on a joist are at most this far apart, and studs are farther apart


class _Edge(NamedTuple):
    depth: Array
    """Each nail's distance from this edge."""
    along: Array
    length: float

    @property
    def first_row(self) -> Chosen:
        """Which nails are in the row that is nearest to the edge."""
        return np.asarray(self.depth <= self.depth.min() + _IN_LINE_MM)


class Nailing:
    """The nails of one sheet, at `places` from its lower left corner."""

    def __init__(self, places: Points, width: float, height: float) -> None:
        self.places = places
        x, y = places.real, places.imag
        upright = (_Edge(x, y, height), _Edge(width - x, y, height))
        level = (_Edge(y, x, width), _Edge(height - y, x, width))
        self._long_edges, self._short_edges = (upright, level) if height >= width else (level, upright)
        self._edges = (*upright, *level)

    @property
    def edge_distance(self) -> float:
        """The least distance from a nail to an edge."""
        return min(float(edge.depth.min()) for edge in self._edges)

    @property
    def is_all_round(self) -> bool:
        """Whether each of the four edges is nailed along its whole length."""
        for edge in self._edges:
            if _widest_gap(edge.along[edge.depth <= _NEAR_EDGE_MM], edge.length) > _WIDEST_GAP_MM:
                return False
        return True

    @property
    def pitch(self) -> float:
        """The least gap in a line of nails.

        A gap at the end of a line counts twice, because the two end gaps share what the pitch leaves over.
        """
        pitch = 2 * float(distances_to_nearest(self.places).min())
        for edge in (self._long_edges[0], self._short_edges[0]):
            for line in _lines(edge):
                inner_gaps = np.diff(np.sort(edge.along[line]))[1:-1]
                pitch = float(inner_gaps.min(initial=pitch))
        return pitch

    @property
    def has_second_row(self) -> bool:
        """Whether another row of nails runs beside the first row of an edge."""
        lengthwise = self._inner & ~self._crosswise
        crosswise = self._inner & self._crosswise
        beside_long_edge = lengthwise & _near(self._long_edges, _SECOND_ROW_MM)
        beside_short_edge = crosswise & _near(self._short_edges, _SECOND_ROW_MM)
        return bool(beside_long_edge.any() or beside_short_edge.any())

    @cached_property
    def on_studs(self) -> Chosen:
        """The inner nails that the closed form leaves out: those on members along the sheet's long side."""
        on_studs = self._inner & ~self._crosswise & ~_near(self._long_edges, _SECOND_ROW_MM)
        others = self.places[~on_studs]
        if min(np.ptp(others.real), np.ptp(others.imag)) <= _IN_LINE_MM:  # they could not hold the sheet
            return np.zeros_like(on_studs)
        return on_studs

    @cached_property
    def _inner(self) -> Chosen:
        """The nails that are not in the first row of any edge."""
        return np.asarray(~np.any([edge.first_row for edge in self._edges], axis=0))

    @cached_property
    def _crosswise(self) -> Chosen:
        """The nails in lines that cross the whole sheet along its short side, as on a joist."""
        edge = self._short_edges[0]
        crosswise = np.zeros(len(self.places), dtype=bool)
        for line in _lines(edge):
            crosswise[line] = _widest_gap(edge.along[line], edge.length) <= _CROSS_GAP_MM
        return crosswise


def distances_to_nearest(places: Points) -> Array:
    """Find the distance from each nail to its nearest neighbour."""
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.inf)
    return np.asarray(apart.min(axis=1))


def _near(edges: tuple[_Edge, _Edge], distance: float) -> Chosen:
    return np.asarray(np.minimum(edges[0].depth, edges[1].depth) <= distance)


def _lines(edge: _Edge) -> list[NDArray[np.intp]]:
    """Group the nails into lines that are parallel to an edge. Each group holds the nails' indices."""
    order = edge.depth.argsort()
    breaks = np.flatnonzero(np.diff(edge.depth[order]) > _IN_LINE_MM) + 1
    return np.split(order, breaks)


def _widest_gap(positions: Array, length: float) -> float:
    """Find the widest gap in a line of nails, with the gaps to both ends of the sheet."""
    return float(np.diff(np.sort([0, *positions, length])).max().round())
