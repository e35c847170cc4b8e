import pytest

from shiguchi.units import parse_unit


@pytest.mark.parametrize(
    ("spellings", "base", "factor"),
    [
        (["N", "Newtons"], "kN", 0.001),
        (["kN", "KN", "kn", "ｋＮ"], "kN", 1),
        (["kgf", "Kgf"], "kN", 0.00980665),
        (["tf", "tonf"], "kN", 9.80665),
        (["lbf"], "kN", 0.004448222),
        (["kip", "kips"], "kN", 4.448222),
        (["mm", "㎜", "MM"], "mm", 1),
        (["cm"], "mm", 10),
        (["m"], "mm", 1000),
        (["in", "inch", "in."], "mm", 25.4),
        (["1/100 mm"], "mm", 0.01),
        (["rad", "rad."], "rad", 1),
        (
            ["10⁻³ rad", "×10-3rad", "x10^-3 rad", "10^(-3)rad", "1/1000 rad", "mrad", "1e-3 rad"],
            "rad",
            0.001,
        ),
        (["%", "％"], "rad", 0.01),
        (["deg", "°", "度"], "rad", 0.01745329),
        (["N·m", "Nm", "N-m", "N.m"], "kN·m", 0.001),
        (["kN·m", "kNm", "kN・m", "kN m", "kN*m"], "kN·m", 1),
        (["kgf·m"], "kN·m", 0.00980665),
        (["kgf·cm"], "kN·m", 0.0000980665),
        (["lbf·ft", "ft-lb"], "kN·m", 0.001355818),
        (["kgf/cm"], "kN/mm", 0.000980665),
        (["kgf/m"], "kN/m", 0.00980665),
        (["MN/rad", "kN/10⁻³rad"], "kN/rad", 1000),
        (["kN·m/rad", "kNm/rad"], "kN·m/rad", 1),
    ],
)
def test_a_unit_has_its_size_in_any_spelling(spellings, base, factor):
    for spelling in spellings:
        unit = parse_unit(spelling)
        assert (unit.base, unit.factor) == (base, pytest.approx(factor, rel=1e-6)), spelling
        assert parse_unit(unit.name).factor == pytest.approx(unit.factor)


@pytest.mark.parametrize(
    "text", ["", "t", "ton", "kg", "mN", "nm", "M", "V", "N/mm2", "mm/min", "×10³ rad", "103rad"]
)
def test_what_is_ambiguous_or_foreign_is_no_unit(text):
    assert parse_unit(text) is None
