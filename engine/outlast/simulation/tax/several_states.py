"""State tax in the year of a move, and on property in another state.

Each state takes its tax on the whole return, times its share of the income that it would tax.
"""

from dataclasses import dataclass
from typing import TypeAlias

from outlast.arrays import TINY, Amount, above_zero, add, is_zero, larger, less, safe_ratio, smaller
from outlast.law.federal.gross_income import split_gains
from outlast.law.federal.worksheet import WorksheetLine
from outlast.law.states.tax_return import FederalLines
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.state import FlatState, OwnState

State: TypeAlias = FlatState | OwnState


@dataclass
class Stay:
    """The months of a year that are lived in one state."""

    state: str  # a key of `SeveralStates.states`
    share_of_year: float
    dated: TaxableIncome  # the income that belongs to these months
    elsewhere: dict[
        str, TaxableIncome
    ]  # the part of that which is from property, by the other state that it is in


@dataclass
class SeveralStates:
    """The tax of a year in which more than one state has a claim."""

    states: dict[str, State]  # without those that tax no income
    stays: list[Stay]

    @property
    def reads(self) -> frozenset[str]:
        return frozenset().union(*(state.reads for state in self.states.values()))

    def tax(self, income: TaxableIncome, federal: FederalLines) -> Amount:
        return add(*self._by_state(income, federal).values())

    def worksheet(self, income: TaxableIncome, federal: FederalLines) -> list[WorksheetLine]:
        lines = []
        for key, tax in self._by_state(income, federal).items():
            if own := self.states[key].worksheet(income, federal):
                lines += [
                    *own,
                    own[-1]._replace(label="Its share of that, after any credit", amount=float(tax)),
                ]
        return lines

    def _by_state(self, income: TaxableIncome, federal: FederalLines) -> dict[str, Amount]:
        whole = {key: state.tax(income, federal) for key, state in self.states.items()}

        def tax_on(key: str, part: TaxableIncome) -> Amount:
            if key not in self.states:
                return 0.0
            own, rest = (_taxed(self.states[key], each, income, federal) for each in (part, income - part))
            return whole[key] * safe_ratio(own, own + rest)

        parts = dict.fromkeys(self.states, TaxableIncome())
        credits: dict[str, Amount] = dict.fromkeys(self.states, 0.0)
        for stay, lived in zip(self.stays, self._incomes(income), strict=True):
            for key, part in ((stay.state, lived), *stay.elsewhere.items()):
                if key in parts:
                    parts[key] += part
            for key, part in stay.elsewhere.items() if stay.state in credits else ():
                credits[stay.state] += smaller(tax_on(key, part), tax_on(stay.state, part))
        return {key: above_zero(tax_on(key, part) - credits[key]) for key, part in parts.items()}

    def _incomes(self, income: TaxableIncome) -> list[TaxableIncome]:
        """Return each stay's part of an income. Conversions are December's, and what has no date is spread evenly."""
        if len(self.stays) == 1:
            return [income]
        first, second = income.first_conversions, income.second_conversions
        converted = TaxableIncome(
            first_retirement=first,
            first_conversions=first,
            second_retirement=second,
            second_conversions=second,
        )
        parts = [TaxableIncome() for _ in self.stays]
        for line, amount in vars(income - converted).items():
            if is_zero(amount):
                continue
            dated = [getattr(stay.dated, line) for stay in self.stays]
            # A trial's income may hold less than the schedule does.
            kept = smaller(larger(amount / (add(*dated) + TINY), 0.0), 1.0)
            undated = less(amount, add(*dated) * kept)
            for part, stay, own in zip(parts, self.stays, dated, strict=True):
                setattr(part, line, own * kept + undated * stay.share_of_year)
        return [*parts[:-1], parts[-1] + converted]


def _taxed(state: State, part: TaxableIncome, whole: TaxableIncome, federal: FederalLines) -> Amount:
    """Return how much of a part of the year's income a state would tax."""
    benefits = federal.taxable_social_security * safe_ratio(part.social_security, whole.social_security)
    agi = add(part.ordinary, part.dividends, split_gains(part.gains)[0], benefits)
    return above_zero(state.agi(part, FederalLines(agi, benefits)))
