"""The base of every part of the config."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Frozen, with no unknown keys. Built on first use, since most jobs validate nothing."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )
