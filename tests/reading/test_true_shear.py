"""A synthetic wall, 2,700 mm between its horizontal gauges and 1,800 mm between its vertical ones."""

import numpy as np
import pytest
from pydantic import ValidationError
from reading.lab_files import keys_of, read, refusal, write

from shiguchi.config.reading import DisplacementChannel, ReadSpec
from shiguchi.records.reader import read_records

GAUGES = {"top": "d1", "bottom": "d2", "left": "d3", "right": "d4", "height_mm": 2700, "distance_mm": 1800}
SHARE = np.concatenate([np.linspace(0, 0.5, 30), np.linspace(0.5, -0.5, 60), np.linspace(-0.5, 1, 90)])
# Top 30 mm and sill 3 mm, less 5 + 1 mm of uplift: 27/2700 − 6/1800 = 1/150 rad.
AT_THE_END = {"d1": 30, "d2": 3, "d3": 5, "d4": -1}


def wall(folder, **other):
    columns = {name: end * SHARE for name, end in AT_THE_END.items()} | other
    header = ",".join(["P (kN)", *(f"{name} (mm)" for name in columns)])
    rows = (",".join(map(str, row)) for row in zip(8 * np.tanh(2 * SHARE), *columns.values(), strict=True))
    return write(folder, "\n".join([header, *rows]))


def test_four_gauges_give_the_angle_without_slip_and_rocking(tmp_path):
    record = read(wall(tmp_path), displacement={"shear_gauges": GAUGES})
    assert (record.kind, record.flags) == ("wall", ())
    assert record.displacement == pytest.approx(SHARE / 150)
    assert record.source["displacement_column"] == "(d1 - d2 - 1.5 × d3 + 1.5 × d4) / 2700 mm"
    assert {gauge.column: gauge.values[-1] for gauge in record.gauges} == AT_THE_END


@pytest.mark.parametrize(
    ("columns", "places"), [(["d2"], ["bottom"]), (["d4"], ["right"]), (["d3", "d4"], ["left", "right"])]
)
def test_a_gauge_that_reads_the_other_way_is_asked_about(tmp_path, columns, places):
    path = wall(tmp_path, **{name: 12 - AT_THE_END[name] * SHARE for name in columns})
    channel = {"shear_gauges": GAUGES, "zero": True}
    (asked,) = (each for each in read(path, displacement=channel).findings if each.asks)
    answer = keys_of(asked.answers[0])["displacement"]
    assert (asked.flag, answer["shear_gauges"]["reversed"]) == ("gauge-reversed", places)
    record = read(path, displacement=answer)
    assert (record.displacement[-1], record.flags) == (pytest.approx(1 / 150), ())


def test_with_swapped_columns_the_gauge_that_moves_little_is_reversed_too(tmp_path):
    swapped = GAUGES | {"left": "d4", "right": "d3"}
    (asked,) = read(wall(tmp_path, d4=-0.1 * SHARE), displacement={"shear_gauges": swapped}).questions("a")
    assert keys_of(asked.answers[0])["displacement"]["shear_gauges"]["reversed"] == ["left", "right"]


def test_a_column_that_only_lifts_and_a_sill_that_only_jitters_are_not_asked_about(tmp_path):
    jitter = np.random.default_rng(1).normal(0, 0.02, len(SHARE))
    path = wall(tmp_path, d2=jitter, d3=5 * SHARE.clip(min=0), d4=-5 * SHARE.clip(max=0))
    assert read(path, displacement={"shear_gauges": GAUGES}).flags == ()


def test_a_second_gauge_takes_over_from_the_top_and_rocking_is_still_taken_out(tmp_path):
    path = wall(tmp_path, d1=np.minimum(30 * SHARE, 20), wire=100 - 30 * SHARE)
    (asked,) = read(path, displacement={"shear_gauges": GAUGES}).questions("a")
    assert keys_of(asked.answers[0]) == {"displacement": {"then": "wire"}}
    record = read(path, displacement={"shear_gauges": GAUGES, "then": "wire"})
    assert record.displacement == pytest.approx(SHARE / 150)


def test_a_specimens_own_gauges_bring_their_own_height(tmp_path):
    spec = ReadSpec.model_validate({"displacement": {"difference": ["d1", "d2"], "over_mm": 3000}})
    own = DisplacementChannel.model_validate({"shear_gauges": GAUGES})
    (record,) = read_records(wall(tmp_path), spec, own={"a": (None, own)})
    assert record.displacement[-1] == pytest.approx(1 / 150)


@pytest.mark.parametrize(
    ("channel", "message"),
    [
        ({"shear_gauges": GAUGES, "over_mm": 2700}, "Remove `over_mm`"),
        ({"shear_gauges": GAUGES, "column": "d1"}, "only one of"),
        ({"shear_gauges": GAUGES | {"right": "d3"}}, "a different column"),
        ({"shear_gauges": GAUGES | {"height_mm": 2.7}}, "greater than or equal to 100"),
    ],
)
def test_settings_that_would_give_another_angle_are_refused(channel, message):
    with pytest.raises(ValidationError, match=message):
        DisplacementChannel.model_validate(channel)


def test_gauges_in_radians_are_refused(tmp_path):
    path = write(tmp_path, wall(tmp_path).read_text().replace("(mm)", "(rad)"))
    assert "`shear_gauges` cannot be applied" in refusal(path, displacement={"shear_gauges": GAUGES})
