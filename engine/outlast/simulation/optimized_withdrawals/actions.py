"""The first year of each path's plan."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Bools, Floats, Ints

_BY_ACCOUNT = ("withdrawals", "conversions", "deposits", "withdrawal_worth", "conversion_worth")


@dataclass
class Actions:
    """What each path does in the year. Tables are (accounts, paths), in nominal dollars."""

    planned: Bools
    consumption: Floats  # real, for the whole household
    withdrawals: Floats
    conversions: Floats
    deposits: Floats
    # What one more dollar of each does to the later years, in dollars of today's cash, before today's tax.
    withdrawal_worth: Floats
    conversion_worth: Floats
    harvest_worth: Floats  # (paths,)

    @classmethod
    def none(cls, accounts: int, paths: int) -> "Actions":
        tables = {name: np.zeros((accounts, paths)) for name in _BY_ACCOUNT}
        return cls(np.zeros(paths, bool), np.zeros(paths), harvest_worth=np.zeros(paths), **tables)

    def put(self, part: "Actions", paths: Ints) -> None:
        for name, values in vars(part).items():
            getattr(self, name)[..., paths] = values
