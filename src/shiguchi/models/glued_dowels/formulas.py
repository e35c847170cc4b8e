"""A post-to-sill joint with two rows of glued-in dowels, under moment.

Koizumi, Sasaki, Jensen, Iijima and Komatsu, "Moment-resisting properties of post-to-sill joints connected
with hardwood dowels". Valid while the sill stays elastic across the grain and the dowels fail by withdrawal.
"""

from math import pi, sqrt, tanh
from typing import Annotated, Self

from pydantic import PositiveFloat, PositiveInt, model_validator

from shiguchi.curves.polyline import Array
from shiguchi.models.keys import Modulus, Usual
from shiguchi.models.prediction import Prediction
from shiguchi.settings import Settings
from shiguchi.text import Text

SOURCE = Text(
    "Glued-in dowels after Koizumi et al., equations 1–14, with 6 and 12 corrected: plane sections, "
    "an elastic sill, and failure by withdrawal of the dowels. The predictions are means, not design values."
)


class Joint(Settings):
    """The dowels, the post, the sill and the glue."""

    diameter_mm: Annotated[PositiveFloat, Text("Dowel diameter d"), Usual(6, 40)]
    dowels_per_row: Annotated[PositiveInt, Text("Dowels in each of the two rows n")]
    edge_distance_mm: Annotated[PositiveFloat, Text("Edge distance g"), Usual(6, 300)]
    sill_embedment_mm: Annotated[PositiveFloat, Text("Embedment in the sill ls"), Usual(30, 1000)]
    post_embedment_mm: Annotated[PositiveFloat, Text("Embedment in the post lp"), Usual(30, 1000)]
    post_width_mm: Annotated[PositiveFloat, Text("Post width b"), Usual(45, 600)]
    post_depth_mm: Annotated[PositiveFloat, Text("Post depth H"), Usual(45, 1500)]
    bond_strength_mpa: Annotated[PositiveFloat, Text("Shear strength of the bond line fv"), Usual(2, 20)]
    bond_stiffness_n_per_mm3: Annotated[
        PositiveFloat, Text("Shear stiffness of the bond line Γ"), Usual(2, 100)
    ]
    dowel_modulus_mpa: Annotated[Modulus, Text("Young's modulus of the dowel Ed"), Usual(4000, 40_000)]
    sill_modulus_mpa: Annotated[Modulus, Text("Modulus of the sill across the grain Es"), Usual(100, 1500)]
    sill_crushing_mpa: Annotated[
        PositiveFloat, Text("Crushing limit of the sill across the grain"), Usual(1.5, 18)
    ]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not self.diameter_mm / 2 <= self.edge_distance_mm <= self.post_depth_mm / 2:
            raise ValueError(
                Text("edge_distance_mm must lie between half of diameter_mm and half of post_depth_mm.")
            )
        if self.dowels_per_row * self.diameter_mm > self.post_width_mm:
            raise ValueError(Text("A row of dowels is wider than post_width_mm."))
        if self.dowel_modulus_mpa <= self.sill_modulus_mpa:
            raise ValueError(Text("dowel_modulus_mpa must exceed sill_modulus_mpa."))
        return self


def _effective_area(joint: Joint, embedment_mm: float) -> float:
    """The bond area times tanh ω / ω, in mm² (eq. 3)."""
    d = joint.diameter_mm
    omega = 2 * embedment_mm * sqrt(joint.bond_stiffness_n_per_mm3 / (d * joint.dowel_modulus_mpa))
    return tanh(omega) / omega * pi * d * embedment_mm


def withdrawal_strength(joint: Joint) -> float:
    """Qmax of one dowel at its shorter end, in N (eq. 1)."""
    embedment = min(joint.sill_embedment_mm, joint.post_embedment_mm)
    return _effective_area(joint, embedment) * joint.bond_strength_mpa


def slip_modulus(joint: Joint, embedment_mm: float) -> float:
    """Ks of one end of one dowel, in N/mm (eq. 2)."""
    return _effective_area(joint, embedment_mm) * joint.bond_stiffness_n_per_mm3


def _row_in_tension(joint: Joint) -> float:
    """n·ls·Kss: a row's force per unit of the sill's strain, in N (eq. 5)."""
    return joint.dowels_per_row * joint.sill_embedment_mm * slip_modulus(joint, joint.sill_embedment_mm)


def _row_in_compression(joint: Joint) -> float:
    """Ad·(Ed − Es): the same for a row that bears on its end grain, in N (eq. 4)."""
    area = joint.dowels_per_row * pi * joint.diameter_mm**2 / 4
    return area * (joint.dowel_modulus_mpa - joint.sill_modulus_mpa)


def _balance(joint: Joint, near_row: float) -> float:
    """The λ at which C = T, given the stiffness of the row nearer the compressed edge."""
    g = joint.edge_distance_mm
    far_row = _row_in_tension(joint)
    sill = joint.post_width_mm * joint.sill_modulus_mpa
    rows = near_row + far_row
    rows_about_edge = near_row * g + far_row * (joint.post_depth_mm - g)
    return (sqrt(rows**2 + 2 * sill * rows_about_edge) - rows) / sill


def _near_row(joint: Joint) -> float:
    """The stiffness of the row nearer the compressed edge, in N.

    That row is pulled where g ≥ λ (section 2.2.2), and pressed otherwise (2.2.1).
    """
    pulled = _row_in_tension(joint)
    return pulled if joint.edge_distance_mm >= _balance(joint, pulled) else _row_in_compression(joint)


def neutral_axis(joint: Joint) -> float:
    """λ from the compressed edge, in mm (eq. 6 with its missing g, and eq. 12 with its missing n)."""
    return _balance(joint, _near_row(joint))


def measured_axis(compressed: Array, lifted: Array, apart_mm: float, post_depth_mm: float) -> Array:
    """λ from two vertical gauges, in mm: where the line between their readings passes zero (Figure 8)."""
    return apart_mm * compressed / (compressed - lifted) - (apart_mm - post_depth_mm) / 2


def _lever(joint: Joint) -> float:
    """H − λ − g: from the neutral axis to the row that pulls out, in mm."""
    return joint.post_depth_mm - neutral_axis(joint) - joint.edge_distance_mm


def _curvature(joint: Joint) -> float:
    """The sill's strain per mm from the neutral axis when the far row reaches Qmax (eq. 5)."""
    return joint.dowels_per_row * withdrawal_strength(joint) / (_row_in_tension(joint) * _lever(joint))


def maximum_moment(joint: Joint) -> float:
    """Mmax, in N·mm (eqs. 7 and 13)."""
    axis = neutral_axis(joint)
    sill = joint.post_width_mm * joint.sill_modulus_mpa * axis**3 / 3
    near = _near_row(joint) * (axis - joint.edge_distance_mm) ** 2
    return _curvature(joint) * (sill + near + _row_in_tension(joint) * _lever(joint) ** 2)


def rotation(joint: Joint) -> float:
    """θ at Mmax, in rad (eq. 8, which eqs. 9 and 14 restate)."""
    ends = (joint.sill_embedment_mm, joint.post_embedment_mm)
    return sum(withdrawal_strength(joint) / slip_modulus(joint, end) for end in ends) / _lever(joint)


def edge_stress(joint: Joint) -> float:
    """σ0 in the sill at Mmax, in MPa (eqs. 5 and 11)."""
    return joint.sill_modulus_mpa * _curvature(joint) * neutral_axis(joint)


def flags(joint: Joint) -> tuple[str, ...]:
    """Flag a joint whose sill crushes before the dowels pull out."""
    return ("sill-crushing",) if edge_stress(joint) > joint.sill_crushing_mpa else ()


def predict(joint: Joint) -> tuple[Prediction, ...]:
    """Predict the joint's moment and rotation, and the steps that lead to them."""
    moment = maximum_moment(joint) / 1e6
    angle = rotation(joint)
    crushing = flags(joint)
    pull = withdrawal_strength(joint) / 1e3
    sill = slip_modulus(joint, joint.sill_embedment_mm) / 1e3
    post = slip_modulus(joint, joint.post_embedment_mm) / 1e3
    early = moment / angle / 120 if angle >= 1 / 120 else None
    return (
        Prediction("Mmax", Text("Maximum moment Mmax"), moment, "kN·m", crushing, column="Pmax"),
        Prediction("theta", Text("Rotation at Mmax θ"), angle, "rad", crushing, column="d_Pmax"),
        Prediction("M_at_1/120", Text("Moment at 1/120 rad"), early, "kN·m", column="P_at_1/120"),
        Prediction("lambda", Text("Neutral axis λ"), neutral_axis(joint), "mm", crushing),
        Prediction("sigma0", Text("Edge stress σ0"), edge_stress(joint), "MPa", crushing),
        Prediction("Qmax", Text("Withdrawal of one dowel Qmax"), pull, "kN"),
        Prediction("Q_joint", Text("Withdrawal of all dowels"), 2 * joint.dowels_per_row * pull, "kN"),
        Prediction("Kss", Text("Slip modulus in the sill Kss"), sill, "kN/mm"),
        Prediction("Ksp", Text("Slip modulus in the post Ksp"), post, "kN/mm"),
    )
