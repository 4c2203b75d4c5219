"""A state's figures as they stand for one filer: by filing status, and at the year's prices."""

from collections.abc import Callable

from outlast.arrays import Amount, Flag, any_path, collapse_flag, highest, is_zero, larger, pick, smaller
from outlast.law.states.catalog import BASE_YEAR
from outlast.law.states.rules import Number, Row, StateLaw, Status
from outlast.law.states.tax_return import StateFiler


class FilerFigures:
    """Looks up a state's figures by filing status, and indexes them."""

    def __init__(self, law: StateLaw, filer: StateFiler, unmarried: Status = "single") -> None:
        self.joint = collapse_flag(filer.joint)
        self._years = max(filer.year - BASE_YEAR, 0)
        self._index = filer.index
        if law.indexing_cap is not None:
            self._index = smaller(self._index, (1 + law.indexing_cap) ** self._years)
        self._statuses: list[tuple[Status, Flag]] = [
            (unmarried, True),
            ("head", collapse_flag(filer.head_of_household)),
            ("joint", self.joint),
        ]
        # Each status overrides those before it, so keep only the ones that some path has.
        last_for_all = max(i for i, (_, paths) in enumerate(self._statuses) if paths is True)
        self._statuses = [each for each in self._statuses[last_for_all:] if any_path(each[1])]

    def by_status(self, figure: Callable[[Status], Amount]) -> Amount:
        """Each path's value of something that depends on the filing status."""
        value: Amount = 0.0
        for status, paths in self._statuses:
            value = pick(paths, figure(status), value)
        return value

    def index(self, since: int | None) -> Amount:
        """What a figure that is indexed after the year `since` is multiplied by."""
        if since is None:
            return 1.0
        if since == BASE_YEAR:
            return self._index
        # Only this year's price level is known, so take prices to have risen evenly since the base year.
        years_indexed = self._years - (since - BASE_YEAR)
        return self._index ** (years_indexed / self._years) if years_indexed > 0 else 1.0

    def number(self, figure: Number) -> Amount:
        value = self.by_status(figure.of) if figure.all is None else figure.all
        return value if figure.indexed is None or is_zero(value) else value * self.index(figure.indexed)

    def schedule_tax(self, starts: Row, rates: Row, income: Amount, status: Status | None = None) -> Amount:
        """The tax on `income` by a schedule, for each path's own status unless one is given."""
        index = self.index(starts.indexed)
        deflated = income / index if starts.indexed else income
        reach = highest(deflated) + 1

        def tax(status: Status) -> Amount:
            # Rates only rise, so the tax is the highest of the brackets' straight lines.
            found: Amount = 0.0
            offset = rate_below = 0.0
            for start, rate in zip(starts.of(status), rates.of(status), strict=True):
                if start > reach:
                    break
                offset, rate_below = offset + (rate - rate_below) * start, rate
                found = larger(found, deflated * rate - offset)
            return found

        same_for_all = starts.all is not None and rates.all is not None
        found = tax(status or "single") if status or same_for_all else self.by_status(tax)
        return found * index if starts.indexed else found
