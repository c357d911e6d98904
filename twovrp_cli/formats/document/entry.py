"""The base of every part of a document that has keys."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

_NULL_HAS_A_MEANING = ("id", "start", "end", "forward", "backward")


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)  # only the whole document needs a validator

    @model_validator(mode="before")
    @classmethod
    def _null_is_the_default(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        return {
            key: value
            for key, value in data.items()
            if value is not None or key in _NULL_HAS_A_MEANING or key not in cls.model_fields
        }
