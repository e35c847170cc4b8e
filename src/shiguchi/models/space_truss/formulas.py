"""A flat grid of square pyramids with their tops joined (HOWTEC's report of March 1992, chapter 2).

A linear, pin-jointed analysis: valid for small deflections, below buckling, in joints that do not slip.
Node `B2-3` is the second along x and the third along y in the bottom layer, `T2-3` likewise in the top.
A member is named by its ends, `T2-2:B2-3`. Tension and downward deflection are positive.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import dist, pi
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from shiguchi.curves.polyline import Array
from shiguchi.models.keys import TIMBER_MODULUS, Modulus, Usual
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text

SOURCE = Text(
    "A linear, pin-jointed analysis of the pyramid grid of HOWTEC (1992), chapter 2. Tension is positive. "
    "It has no slip in bolt holes, no crooked members and no rotation of the joints, "
    "so a real truss is softer and fails sooner."
)

Member = tuple[str, str]
Point = tuple[float, float, float]
_SINGULAR = 1e-10


class Truss(Settings):
    """The grid, its members, its supports and its load."""

    bays: Annotated[tuple[PositiveInt, PositiveInt], Text("Pyramids along x and y")]
    bay_mm: Annotated[PositiveFloat, Text("Side of a pyramid"), Usual(200, 10_000)]
    height_mm: Annotated[PositiveFloat, Text("Height of a pyramid"), Usual(150, 10_000)]
    section_mm: Annotated[tuple[PositiveFloat, PositiveFloat], Text("Section of the members"), Usual(12, 600)]
    modulus_mpa: Annotated[Modulus, Text("Young's modulus of the members"), TIMBER_MODULUS]
    compression_mpa: Annotated[PositiveFloat, Text("Compressive strength of the members"), Usual(5, 80)]
    buckling_length_mm: Annotated[PositiveFloat | None, Text("Buckling length"), Usual(150, 15_000)] = None
    """By default each member's own, from node to node."""
    joint_kn_per_mm: Annotated[
        PositiveFloat | None, Text("Axial stiffness of each end of a member"), Usual(0.3, 1000)
    ] = None
    pinned: Annotated[Literal["corners", "edges"] | tuple[str, ...], Text("Pinned nodes")] = "corners"
    loaded: Annotated[
        Literal["centre", "top"] | Annotated[tuple[str, ...], Field(min_length=1)],
        Text("Nodes that share the load"),
    ] = "centre"

    @model_validator(mode="after")
    def _nodes_exist(self) -> Self:
        known = nodes(self)
        for name in (*pinned_nodes(self), *loaded_nodes(self)):
            if name not in known:
                raise ValueError(
                    Text('The truss has no node "{name}". Nodes are named like B1-1 and T1-1.', name=name)
                )
        if set(pinned_nodes(self)) & set(loaded_nodes(self)):
            raise ValueError(Text("A pinned node cannot be a loaded one."))
        return self


@dataclass(frozen=True)
class Response:
    """The forces and deflections under a total load of 1 N."""

    forces: Mapping[Member, float]
    deflections_mm: Mapping[str, float]
    stiffness_n_per_mm: float
    """The load over the greatest deflection of a loaded node."""


def nodes(truss: Truss) -> dict[str, Point]:
    """Return the place of each node, by its name."""
    nx, ny = truss.bays
    bay = truss.bay_mm
    places = {}
    for i, j in product(range(nx + 1), range(ny + 1)):
        places[f"B{i + 1}-{j + 1}"] = (i * bay, j * bay, 0.0)
    for i, j in product(range(nx), range(ny)):
        places[f"T{i + 1}-{j + 1}"] = ((i + 0.5) * bay, (j + 0.5) * bay, truss.height_mm)
    return places


def members(truss: Truss) -> list[Member]:
    """List the chords of both layers, and the four diagonals under each top node."""
    nx, ny = truss.bays
    possible: list[Member] = []
    for i, j in product(range(1, nx + 2), range(1, ny + 2)):
        for layer in "BT":
            possible.append((f"{layer}{i}-{j}", f"{layer}{i + 1}-{j}"))
            possible.append((f"{layer}{i}-{j}", f"{layer}{i}-{j + 1}"))
        possible += [(f"T{i}-{j}", f"B{i + di}-{j + dj}") for di, dj in product((0, 1), (0, 1))]
    known = nodes(truss)
    return [(start, end) for start, end in possible if start in known and end in known]


def pinned_nodes(truss: Truss) -> tuple[str, ...]:
    """Name the supported nodes."""
    if not isinstance(truss.pinned, str):
        return truss.pinned
    last_x, last_y = truss.bays[0] + 1, truss.bays[1] + 1
    edges_needed = 2 if truss.pinned == "corners" else 1
    pinned = []
    for i, j in product(range(1, last_x + 1), range(1, last_y + 1)):
        on_edges = [i in (1, last_x), j in (1, last_y)]
        if on_edges.count(True) >= edges_needed:
            pinned.append(f"B{i}-{j}")
    return tuple(pinned)


def loaded_nodes(truss: Truss) -> tuple[str, ...]:
    """Name the nodes that share the load. `centre` is the middle top node, or the two or four around it."""
    if not isinstance(truss.loaded, str):
        return tuple(dict.fromkeys(truss.loaded))
    if truss.loaded == "top":
        along_x, along_y = (range(1, bays + 1) for bays in truss.bays)
    else:
        along_x, along_y = (range((bays + 1) // 2, bays // 2 + 2) for bays in truss.bays)
    return tuple(f"T{i}-{j}" for i, j in product(along_x, along_y))


def axial_stiffness(truss: Truss, length_mm: float) -> float:
    """The stiffness of a member in series with its two joints, in N/mm."""
    width, depth = truss.section_mm
    joints = 0 if truss.joint_kn_per_mm is None else 2 / (1e3 * truss.joint_kn_per_mm)
    return 1 / (length_mm / (truss.modulus_mpa * width * depth) + joints)


def crushing_load(truss: Truss) -> float:
    """The strength of a short column, in N (section 5.2)."""
    width, depth = truss.section_mm
    return truss.compression_mpa * width * depth


def euler_load(truss: Truss, length_mm: float) -> float:
    """The buckling load about the weaker axis, in N (section 5.2)."""
    inertia = max(truss.section_mm) * min(truss.section_mm) ** 3 / 12
    return pi**2 * truss.modulus_mpa * inertia / (truss.buckling_length_mm or length_mm) ** 2


def critical_member(truss: Truss, response: Response) -> tuple[Member, float]:
    """The member that buckles or crushes first, and the total load at which it does, in N."""
    at = nodes(truss)
    loads = {}
    for (start, end), force in response.forces.items():
        if force < -_SINGULAR:
            strength = min(euler_load(truss, dist(at[start], at[end])), crushing_load(truss))
            loads[start, end] = strength / -force
    if not loads:
        raise InputError(Text("No member is in compression. Check pinned and loaded."))
    return min(loads.items(), key=lambda item: float(f"{item[1]:.9g}"))  # the first of symmetric twins


def full_size(load: float, deflection: float, scale: float) -> tuple[float, float]:
    """A scale model's load and deflection in the real structure, at equal stress (section 5.1)."""
    return load / scale**2, deflection / scale


def analyse(truss: Truss) -> Response:
    """Solve the truss for a total load of 1 N, by the stiffness method."""
    from scipy.sparse import coo_array, diags_array

    at, bars = nodes(truss), members(truss)
    index = {name: i for i, name in enumerate(at)}
    ends = np.array([(index[start], index[end]) for start, end in bars])
    points = np.array(list(at.values()))
    spans = points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.linalg.norm(spans, axis=1)
    stiffness = np.array([axial_stiffness(truss, length) for length in lengths])

    # Each row of `stretch` turns the nodes' movements into one member's extension.
    cosines = np.hstack([-spans, spans]) / lengths[:, None]
    columns = (3 * ends[:, :, None] + np.arange(3)).ravel()
    stretch = coo_array((cosines.ravel(), (np.arange(len(bars)).repeat(6), columns))).tocsc()

    pinned, loaded = set(pinned_nodes(truss)), loaded_nodes(truss)
    free = np.flatnonzero(np.repeat([name not in pinned for name in at], 3))
    load, movement = np.zeros(points.size), np.zeros(points.size)
    load[[3 * index[name] + 2 for name in loaded]] = -1 / len(loaded)
    movement[free] = _solve(stretch[:, free].T @ diags_array(stiffness) @ stretch[:, free], load[free])

    forces = dict(zip(bars, (stiffness * (stretch @ movement)).tolist(), strict=True))
    deflections = dict(zip(at, (0 - movement[2::3]).tolist(), strict=True))
    return Response(forces, deflections, 1 / max(deflections[name] for name in loaded))


def _solve(stiffness: Any, load: Array) -> Array:
    """Solve for the movements of the free nodes. A mechanism is an error."""
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    mechanism = InputError(
        Text("The truss is a mechanism: it can move without straining a member. Pin more of its nodes.")
    )
    try:
        factors = splu(csc_array(stiffness), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    except RuntimeError:
        raise mechanism from None
    # Rounding leaves a mechanism's pivot a hair above zero, and the solver would return huge deflections.
    pivots = np.abs(factors.U.diagonal())
    if pivots.min() < _SINGULAR * pivots.max():
        raise mechanism
    return np.asarray(factors.solve(load))
