from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray


class Columns(dict[str, NDArray[Any]]):
    """Arrays of one shape, by name. `pandas.DataFrame(columns)` makes a table of them.

    `units` has the unit of each that has one, and `details` what else the engine says of the run.
    """

    def __init__(
        self, arrays: Mapping[str, NDArray[Any]], units: Mapping[str, str], details: Mapping[str, Any]
    ) -> None:
        super().__init__(arrays)
        self.units = dict(units)
        self.details = dict(details)

    def __missing__(self, name: str) -> NDArray[Any]:
        raise KeyError(f"{name} is not among {', '.join(self)}")
