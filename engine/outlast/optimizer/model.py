"""Problem (1) of Johansson and Boyd as a linear program, with the extensions of their section 6.1."""

import numpy as np

from outlast.arrays import Amount, Bools, Floats, Ints
from outlast.law.accounts.distributions import ROTH_YEARS
from outlast.optimizer.linear import ONE, Builder, Series
from outlast.optimizer.problem import AccountGroup, PeriodFlow, Problem, Starts

UNIT = 1000.0  # the solver works in thousands of dollars
_NOTHING = Series()


class FundingModel:
    """The program, and its quantities as series that a solution can be read through. Lists are by group."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._build = build = Builder(len(problem.years))
        self._first = build.periods == 0
        self._begins = np.cumsum(problem.years) - problem.years
        # What a dollar in each period grows to, at best, by the end.
        best = np.max([group.growth for group in problem.groups], axis=0) ** problem.years
        self._future_value = np.cumprod(best[::-1])[::-1] * problem.years

        self.closing = [build.variable() for _ in problem.groups]
        self.opening = [
            closing.moved(build.periods + 1) + build.given(f"balance {index}", self._first * 1.0)
            for index, closing in enumerate(self.closing)
        ]
        self.withdrawals = [_NOTHING for _ in problem.groups]
        self.conversions = [_NOTHING for _ in problem.groups]
        self.deposits = [_NOTHING for _ in problem.groups]
        self.ordinary = self._flow(problem.ordinary_income)
        self.gains = self._flow(problem.gains)
        self.penalties = _NOTHING
        self._medical = self._given = _NOTHING
        self._free = [_NOTHING for _ in problem.groups]  # the withdrawals that no rule forces or restricts
        self._balance_rows = [0 for _ in problem.groups]
        self._first_tax_rows: list[int] = []
        self._actions = 0

        add = {
            "taxable": self._taxable,
            "traditional": self._traditional,
            "roth": self._roth,
            "hsa": self._hsa,
        }
        for kind, add_group in add.items():  # a Roth needs the conversions into it
            for index, group in enumerate(problem.groups):
                if group.kind == kind:
                    add_group(index, group)
                    self._carry_forward(index, group)
        self._harvest_row = self._harvest()
        self._use_losses()
        self._limit_deposits()
        self._limit_medical()
        if self._given.terms:
            build.require_at_most(
                self._given, self._constant(problem.gifts), problem.gifts + build.periods * 0 > 0
            )
        self._limit_income()
        self.tax = self._tax()
        self.consumption = self._consumption()
        self.cash_rows = self._balance_cash()
        self.program = build.program()

    def parameters(self, starts: Starts) -> Floats:
        """The value of each parameter on each path: (parameters, paths)."""
        named: dict[str, Amount] = {
            ONE: 1.0,
            "deflator": starts.deflator,
            "target": starts.target / UNIT,
            "essential": np.minimum(starts.essential, starts.target) / UNIT,
            "owed": starts.owed / UNIT,
            "loss": starts.loss_carried / UNIT,
        }
        named |= {f"balance {index}": row / UNIT for index, row in enumerate(starts.balances)}
        for index, by_year in starts.unlocking.items():
            named |= {f"unlocking {index} {year}": row / UNIT for year, row in enumerate(by_year)}
        paths = starts.balances.shape[1]
        return np.array([np.broadcast_to(named[name], paths) for name in self.program.parameters])

    def worth(self, duals: Floats) -> Floats:
        """What a dollar of each group's first-period withdrawal and conversion adds to the later years.

        It is in dollars of today's cash, before today's tax: (2, account groups, bases).
        """
        program, prices = self.program, duals.copy()
        for closing, row in zip(self.closing, self._balance_rows, strict=True):
            # An emptied group's price includes its bound. What a dollar left in it would earn does not.
            prices[:, row] += program.reduced_cost(closing, duals)
        prices[:, self._first_tax_rows] = 0.0
        prices[:, self.cash_rows[0]] = 0.0
        worth = [
            [-program.reduced_cost(action, prices) for action in kind]
            for kind in (self._free, self.conversions)
        ]
        in_cash: Floats = np.array(worth) / np.maximum(duals[:, self.cash_rows[0]], 1e-12)
        return in_cash

    def harvest_worth(self, duals: Floats) -> Floats:
        """What a dollar of gain harvested in the first period saves later, in today's cash, for each basis."""
        if self._harvest_row is None:
            return np.zeros(len(duals))
        return np.asarray(-duals[:, self._harvest_row] / np.maximum(duals[:, self.cash_rows[0]], 1e-12))

    def is_tight(self, duals: Floats) -> Bools:
        """Whether each basis values cash in every period, and so spends none on needless tax."""
        return np.asarray(np.all(duals[:, self.cash_rows] > 0, axis=1))

    def _flow_growth(self, group: AccountGroup) -> Floats:
        """What a dollar a year, paid in through each period, has grown to by the period's end."""
        years, flat = self.problem.years, np.abs(group.growth - 1) < 1e-9
        annuity = np.where(flat, years, (group.growth**years - 1) / np.where(flat, 1.0, group.growth - 1))
        grown: Floats = annuity * group.growth ** (1 - self.problem.delay)
        return grown

    def _taxable(self, index: int, group: AccountGroup) -> None:
        sold = self._free[index] = self.withdrawals[index] = self._action(1.0)
        self.deposits[index] = self._action(3.0)
        held = (self.opening[index] + self.closing[index]) * 0.5
        self.ordinary += held * group.interest_yield
        self.gains += sold * group.gain_share + held * group.gains_yield

    def _required(self, index: int, group: AccountGroup) -> Series:
        # The mean of a period's January balances, weighted so that the RMD can never overdraw the group.
        years = self.problem.years
        safe = 1 - group.growth**years / np.maximum(1.1 * self._flow_growth(group) * group.rmd, 1e-9)
        later = np.maximum((years - 1) / (2 * years), safe * (years > 1))
        balance: Series = self.opening[index] * (1 - later) + self.closing[index] * later
        return balance * group.rmd + self._constant(group.ladder_rmd)

    def _traditional(self, index: int, group: AccountGroup) -> None:
        required = self._required(index, group)
        self._free[index] = self._action(2**0.5)
        taken = self.withdrawals[index] = required + self._free[index]
        if group.converts_to is not None:
            # The curves smooth over the tax on benefits, so room that seems free in a late year may not be.
            self.conversions[index] = self._action(5**0.5, is_best_early=self.problem.converts_early)
        self.deposits[index] = self._deposit(group, 7**0.5)
        taxed = taken + self.conversions[index]
        if np.any(group.may_give):
            given = self._action(0.1 + index / 89, group.may_give)
            self._build.require_at_most(given, taken, group.may_give * np.ones(len(self._first)) > 0)
            self._given, taxed = self._given + given, taxed - given
        self.ordinary += taxed * group.taxed_share - self.deposits[index]
        self.penalties += taken * group.penalty
        if np.any(group.rolls_out):
            rolled = self._action(0.2 + index / 83, group.rolls_out)
            self._build.require_at_most(
                rolled, self._constant(group.rolls_out), np.asarray(group.rolls_out) > 0
            )
            self.withdrawals[index] = taken + rolled

    def _roth(self, index: int, group: AccountGroup) -> None:
        free = self._free[index] = self.withdrawals[index] = self._action(3**0.5)
        self.deposits[index] = self._deposit(group, 0.3)
        if np.any(group.rmd):
            self.withdrawals[index] += self._required(index, group)
        if group.locked is None or not group.locked.any():
            return
        restricted = self._action(11**0.5, group.locked.astype(float))
        self.withdrawals[index] += restricted
        self.ordinary += restricted
        self.penalties += restricted * group.penalty

        # The basis is kept in the dollars of the first period, since it does not rise with prices.
        build, years = self._build, self.problem.years
        nominal = years * (1 + self.problem.inflation) ** (self._begins + (years - 1) / 2)
        seasoned = np.searchsorted(self._begins, self._begins + ROTH_YEARS + (years - 1) // 2)
        of_age = np.count_nonzero(group.penalty * np.ones(len(years)))
        arriving = (self._converted_to(index) * nominal).moved(
            np.minimum(seasoned, np.maximum(of_age, build.periods))
        )
        arriving += (self.deposits[index] + self._constant(group.inflow)) * nominal
        arriving += self._constant(self._crumbs(index + 0.5))
        for year in range(ROTH_YEARS):
            comes_free = min(int(np.searchsorted(self._begins, year)), of_age)
            arriving += build.given(f"unlocking {index} {year}", (build.periods == comes_free) * 1.0)
        basis = build.variable(group.locked)
        build.require_zero(basis - basis.moved(build.periods + 1) - arriving + free * nominal, group.locked)

    def _hsa(self, index: int, group: AccountGroup) -> None:
        medical, other = self._action(0.1 + index / 97, self._medical_costs()), self._action(13**0.5)
        self.withdrawals[index] = medical + other
        self._medical += medical
        self.ordinary += other
        self.penalties += other * group.penalty

    def _carry_forward(self, index: int, group: AccountGroup) -> None:
        paid_in = (
            self.deposits[index]
            + self._converted_to(index)
            + self._constant(group.inflow + group.maturing + self._crumbs(index))
        )
        paid_out = self.withdrawals[index] + self.conversions[index]
        grown = self.opening[index] * group.growth**self.problem.years
        rows = self._build.require_zero(
            self.closing[index] - grown - (paid_in - paid_out) * self._flow_growth(group)
        )
        self._balance_rows[index] = int(rows[0])
        weights = self._first[::-1] if self.problem.bequest_weights is None else self.problem.bequest_weights
        self._build.charge(self.closing[index] * (weights * -group.heirs_keep))

    def _harvest(self) -> int | None:
        """Gains taken early raise the basis, and so lower the gains of later sales. Returns the first basis's row."""
        gain_share, years = self.problem.may_harvest, self.problem.years
        if gain_share is None or not gain_share.any():
            return None
        harvested, used, raised = self._action(0.7, gain_share), self._action(0.2), self._build.variable()
        before, everywhere = self._carried(raised), years > 0
        rows = self._build.require_zero(
            raised - before - (harvested - used) * years - self._constant(self._crumbs(0.2))
        )
        self._build.require_at_most(used, before * self.problem.share_sold, everywhere)
        self._build.require_at_most(harvested * years, self.opening[0] * gain_share, gain_share > 0)
        self.gains += harvested - used
        return int(rows[0])

    def _use_losses(self) -> None:
        """A carried loss offsets later gains."""
        if self.problem.carries_losses:
            used, left = self._action(0.15), self._build.variable()
            opening = self._carried(left) + self._build.given("loss", self._first * 1.0)
            self._build.require_zero(
                left - opening + used * self.problem.years - self._constant(self._crumbs(0.7))
            )
            self.gains -= used

    def _carried(self, closing: Series) -> Series:
        """A sum that is fixed in dollars, as the next period finds it."""
        carried: Series = closing * (1 + self.problem.inflation) ** -self.problem.years
        return carried.moved(self._build.periods + 1)

    def _limit_deposits(self) -> None:
        groups, together = self.problem.groups, _NOTHING
        for owner, limit in enumerate(self.problem.deposit_limits):
            theirs = [
                index
                for index, group in enumerate(groups)
                if group.owner == owner and group.kind != "taxable"
            ]
            deposited = sum((self.deposits[index] for index in theirs), _NOTHING)
            self._build.require_at_most(deposited, self._constant(limit), limit > 0)
            together += deposited
        earned = self.problem.earned_income
        binding = sum(self.problem.deposit_limits, np.zeros(len(self._first))) > earned
        self._build.require_at_most(together, self._constant(earned), binding)

    def _limit_medical(self) -> None:
        if self._medical.terms:
            costs = self._flow(self.problem.medical)
            self._build.require_at_most(self._medical, costs, self._medical_costs() > 0)

    def _limit_income(self) -> None:
        """Charge for income over the limit. It cannot be forbidden, since an RMD may leave no choice.

        No conversion is worth the cost.
        """
        if self.problem.income_limit is not None:
            beyond = self._build.variable()
            limit = self._constant(self.problem.income_limit) + beyond
            self._build.require_at_most(self.ordinary + self.gains, limit, self._build.periods >= 0)
            self._build.charge(beyond * (0.5 * self._future_value))

    def _tax(self) -> Series:
        build, curves = self._build, self.problem.curves
        at = np.repeat(build.periods, [len(curve.tax) for curve in curves])
        weight, ordinary, gains, tax = build.variables(
            at,
            np.ones(len(at)),
            np.concatenate([curve.ordinary for curve in curves]) / UNIT,
            np.concatenate([0 * curve.tax if curve.gains is None else curve.gains for curve in curves])
            / UNIT,
            np.concatenate([curve.tax for curve in curves]) / UNIT,
        )
        top_income, top_gains = build.variable(), self.gains
        build.require_zero(weight - build.given(ONE))
        self._first_tax_rows.append(build.require_zero(ordinary + top_income - self.ordinary)[0])
        if curves[0].gains is not None:
            top_gains = build.variable()
            # Less gain than a curve starts at is taxed as that much.
            gains -= build.variable(np.array([curve.least_gains > 0 for curve in curves]))
            self._first_tax_rows.append(build.require_zero(gains + top_gains - self.gains)[0])
        tax += top_income * np.array([curve.top_rate for curve in curves])
        return tax + top_gains * np.array([curve.top_gains_rate for curve in curves])

    def _consumption(self) -> Series:
        """Consumption, which falls below the essential level only if nothing else pays the bills."""
        build, weight = self._build, self.problem.shortfall_weight
        cut, deep_cut = build.shared_variable(), build.shared_variable()
        deep_weight = 2 * max(weight, 20 * self._future_value.sum())
        build.charge((cut * weight + deep_cut * deep_weight) * (self._first * 1.0))
        if not self.problem.may_cut:
            # Money that cannot last runs out later. Until then the household spends in full.
            later: Floats = 1.0 - self._first
            return build.given("target") - cut * later - deep_cut * (1.0 - later)
        build.require_at_most(cut, build.given("target") - build.given("essential"), self._first)
        return build.given("target") - cut - deep_cut

    def _balance_cash(self) -> Ints:
        raised = sum(self.withdrawals, _NOTHING) - sum(self.deposits, _NOTHING)
        spent = self.consumption * self.problem.spending_share + self.tax + self.penalties
        spent += self._build.given("owed", self._first * 1.0)
        return self._build.require_zero(raised + self._flow(self.problem.cash_in) - spent)

    def _action(self, reluctance: float, allowed: Amount = 1.0, is_best_early: bool = False) -> Series:
        """A flow to choose. A tiny cost, different for each, breaks ties: do less and, as a rule, do it later."""
        action = self._build.variable(allowed * np.ones(len(self._first)) > 0)
        elapsed = self._begins / self.problem.years.sum()
        urgency = 1 + np.sqrt(elapsed if is_best_early else 1 - elapsed)
        self._actions += 1
        distinct = reluctance * (1 + 0.2 * self._actions**0.5)
        self._build.charge(action * (self.problem.tie_break * distinct * urgency * self._future_value))
        return action

    def _deposit(self, group: AccountGroup, reluctance: float) -> Series:
        if not np.any(group.may_deposit):
            return _NOTHING
        deposit = self._action(reluctance, group.may_deposit)
        phased_out = (group.may_deposit > 0) & (group.may_deposit < self.problem.deposit_limits[group.owner])
        self._build.require_at_most(deposit, self._constant(group.may_deposit), phased_out)
        return deposit

    def _crumbs(self, stock: float) -> Floats:
        """A tiny inflow for each period, different each time, which keeps the prices unique."""
        return np.asarray(self.problem.crumb * np.sqrt(2 + stock + 0.1 * self._begins))

    def _converted_to(self, index: int) -> Series:
        sources = zip(self.problem.groups, self.conversions, strict=True)
        return sum((converted for group, converted in sources if group.converts_to == index), _NOTHING)

    def _medical_costs(self) -> Floats:
        return self.problem.medical.indexed + self.problem.medical.fixed + np.zeros(len(self._first))

    def _constant(self, dollars: Amount) -> Series:
        return self._build.given(ONE, dollars / UNIT) if np.any(dollars) else _NOTHING

    def _flow(self, flow: PeriodFlow) -> Series:
        fixed = self._build.given("deflator", flow.fixed / UNIT) if np.any(flow.fixed) else _NOTHING
        return self._constant(flow.indexed) + fixed
