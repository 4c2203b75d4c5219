"""Brings the data of any released format up to the present one. The data that are given are never changed."""

from collections.abc import Callable
from typing import Any, Final, TypeAlias

from outlast.plan.errors import PlanError
from outlast.wording import shorten

Data: TypeAlias = dict[str, Any]
FORMAT: Final = 3

# MIGRATIONS[n] turns the data of format n into those of format n + 1, all but the number itself.
MIGRATIONS: dict[int, Callable[[Data], Data]] = {
    1: lambda data: data,  # format 2 only adds keys, and leaving them out keeps a plan's meaning
    2: lambda data: data,  # and so does format 3
}


def migrated(data: Data) -> Data:
    """One plan's data in the present format. Each scenario has a format of its own. Raises PlanError."""
    version = data.get("format")
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise PlanError(f'is missing or wrong: a plan starts with "format": {FORMAT}', ("format",))
    if version > FORMAT:
        raise PlanError(
            f"this plan has format {shorten(str(version), 30)}, from a newer Outlast; this one reads up to {FORMAT}. "
            "Update Outlast to open it",
            ("format",),
        )
    for older in range(version, FORMAT):
        data = MIGRATIONS[older](data) | {"format": older + 1}
    return data
