"""National Instruments' TDMS: a sheet for each group, with the names in row 1 and the units in row 2."""

import io
from typing import Any

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.cells import BLANK, MARK, NUMBER, TEXT, Floats, Kinds, is_reading
from shiguchi.files.sheet import Sheet
from shiguchi.files.workbooks.excel import opening
from shiguchi.text import Text

_DAMAGED = Text("the TDMS file cannot be read ({cause}). Copy it again, or export it as CSV.")
_UNIT_KEYS = ("unit_string", "NI_UnitDescription", "Unit", "unit", "Units", "units")
_HEAD = 2
_LEAD_IN = 28  # bytes before each segment
_TO_THE_END = 2**64 - 1  # as the length of a segment
_SKEW = 0.1  # of a step: a scanner reads its channels one after another, and that is no delay


def read_tdms(data: bytes, spec: ReadSpec) -> list[Sheet]:
    """Return a sheet for each group of channels."""
    from nptdms import TdmsFile

    with opening(_DAMAGED), TdmsFile.open(io.BytesIO(data)) as file:
        statuses = (file.file_status.channel_statuses or {}).values()
        if _is_cut(data) or any(each.read_length < each.expected_length for each in statuses):
            raise EOFError("it ends in the middle of a segment")
        return [_sheet(group.name, group.channels()) for group in file.groups()]


def _is_cut(data: bytes) -> bool:
    """Tell whether the segments' stated lengths miss the file's end. npTDMS would only log that."""
    end = 0
    while end + _LEAD_IN <= len(data):
        is_big_endian = data[end + 4] & 64
        length = int.from_bytes(data[end + 12 : end + 20], "big" if is_big_endian else "little")
        end = len(data) if length == _TO_THE_END else end + _LEAD_IN + length
    return end != len(data)


def _start(channel: Any) -> tuple[tuple[float, bool], float] | None:
    """Return a channel's clock, and its start counted in readings. Return None if it has no rate.

    Two channels have the same clock if they have the same rate, and both or neither have a date.
    """
    step = channel.properties.get("wf_increment")
    if not step or not len(channel):
        return None
    date = channel.properties.get("wf_start_time")
    # LabVIEW writes its year zero, 1904, for no date.
    has_date = bool(isinstance(date, np.datetime64) and date > np.datetime64("1905"))
    seconds = (date - np.datetime64("2020")) / np.timedelta64(1, "s") if has_date else 0
    return (step, has_date), (seconds + channel.properties.get("wf_start_offset", 0)) / step


def _delays(channels: list[Any]) -> list[float]:
    """Return by how many readings each channel starts later than the first that has the same clock."""
    starts = [_start(channel) for channel in channels]
    earliest: dict[tuple[float, bool], float] = {}
    for clock, start in filter(None, starts):
        earliest[clock] = min(start, earliest.get(clock, start))
    return [each[1] - earliest[each[0]] if each else 0 for each in starts]


def _unit(channel: Any) -> object:
    """Return a channel's unit. It is blank if npTDMS cannot apply its scale, and gives the raw numbers."""
    from nptdms.scaling import get_scaling

    keys = channel.properties
    needs_scale = "NI_Scale[0]_Scale_Type" in keys and keys.get("NI_Scaling_Status") != "scaled"
    if needs_scale and get_scaling(keys, {}, {}) is None:
        return ""
    return next(filter(None, map(keys.get, _UNIT_KEYS)), "")


def _sheet(name: str, channels: list[Any]) -> Sheet:
    longest = max(map(len, channels), default=0)
    columns, clocks, notes = [], [], []
    for channel, delay in zip(channels, _delays(channels), strict=True):
        values, step = channel[:], channel.properties.get("wf_increment")
        # A channel that starts after the others have ended cannot be paired with them.
        is_apart = delay >= longest
        clock = f"{step:.6g} {round(delay) if is_apart else 0}" if step else None
        clocks.append((len(values), clock))
        if delay > _SKEW and not is_apart and _is_numeric(values):
            if abs(delay - round(delay)) <= _SKEW:
                delay = round(delay)
            values = _delayed(values, delay)
            note = Text(
                'Channel "{name}" starts {seconds:.3g} s later than the first. Readings were paired by time.',
                name=channel.name,
                seconds=delay * step,
            )
            notes.append(note)
        columns.append(values)
    names = [str(channel.name).strip() for channel in channels]
    units = [str(_unit(channel)).strip() for channel in channels]
    numbers, kinds = _cells([names, units], columns)

    def texts(row: int) -> list[str]:
        if row < _HEAD:
            return (names, units)[row]
        return [str(values[row - _HEAD]) if row - _HEAD < len(values) else "" for values in columns]

    return Sheet(name, numbers, kinds, texts, notes=tuple(notes), clocks=tuple(clocks))


def _is_numeric(values: Any) -> bool:
    return values.dtype.kind in "fiu"


def _delayed(values: Floats, delay: float) -> Floats:
    """Return a channel's values at the times of one that started `delay` readings earlier."""
    times = delay + np.arange(len(values))
    return np.interp(np.arange(int(times[-1]) + 1), times, values, left=np.nan)


def _cells(head: list[list[str]], columns: list[Any]) -> tuple[Floats, Kinds]:
    height = _HEAD + max(map(len, columns), default=0)
    limits.check_shape(height, len(columns), limits.MAX_TEXT_CELLS)
    numbers, kinds = np.zeros((len(columns), height)), np.zeros((len(columns), height), np.uint8)
    for index, values in enumerate(columns):
        kinds[index, :_HEAD] = [TEXT if row[index] else BLANK for row in head]
        rows = slice(_HEAD, _HEAD + len(values))
        if _is_numeric(values):
            numbers[index, rows] = values
            kinds[index, rows] = np.where(is_reading(numbers[index, rows]), NUMBER, MARK)
        else:
            kinds[index, rows] = TEXT
    return numbers, kinds
