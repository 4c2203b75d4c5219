"""Warnings where a rule that Outlast leaves out probably matters to this household."""

from collections.abc import Iterator

from outlast import wording
from outlast.law.accounts.distributions import rmd_start_age
from outlast.law.states.catalog import state_law
from outlast.plan import FieldPath, Plan
from outlast.plan.schema.tax import Move, UsTax
from outlast.simulation.results.ledger import Ledger

# Today's dollars. Less is not worth a warning.
_A_YEAR, _ONCE = 500.0, 5_000.0
_CHILD_BENEFIT_AGE = 18
_LOWEST_ESTATE_RATE = 0.1  # about what the states take of the first dollars over their thresholds
_IRA_WORTH_DEFERRING = 100_000.0
_CODE: FieldPath = ("tax", "state", "code")


def omitted_rule_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    yield from _childs_benefit(plan)
    yield from _late_spouses_ira(plan)
    for index, income in enumerate(plan.incomes):
        laws = [state_law(code) for code in plan.state_codes if income.employer == "federal"]
        if law := next((law for law in laws if law.exempts_older_federal_service), None):
            yield (
                ("incomes", index, "employer"),
                f"{law.name} exempts some pensions for older federal service, or under CSRS, and Outlast does not. If "
                "yours is one, add the tax that you save as an untaxed income.",
            )


def omitted_tax_warnings(plan: Plan, ledger: Ledger) -> Iterator[tuple[FieldPath, str]]:
    """Yield those that go by the `ledger` of the steady future."""
    yield from _local_tax(plan, ledger)
    if not (code := plan.state_in(int(ledger.year[-1]))):
        return
    law = state_law(code)
    estate = float((ledger.end_balance + ledger.property_value - ledger.debt)[-1] / ledger.price_index[-1])
    left_out = f"Outlast leaves that out, so heirs get less than the {wording.about_dollars(estate)} shown"
    if law.estate_tax_from and (estate - law.estate_tax_from) * _LOWEST_ESTATE_RATE > _ONCE:
        yield (
            _CODE,
            f"{law.name} taxes estates over {wording.about_dollars(law.estate_tax_from)}. {left_out}. "
            "Ask an estate lawyer what it would be.",
        )
    elif estate * law.inheritance_tax_on_children > _ONCE:
        rate = wording.percent(law.inheritance_tax_on_children)
        yield (
            _CODE,
            f"{law.name} taxes what children inherit, at up to {rate}. {left_out}. Take that share off it.",
        )


def _childs_benefit(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    for index, child in enumerate(plan.children):
        grown = 12 * (child.born.year + _CHILD_BENEFIT_AGE) + child.born.month - 1 - plan.start_month
        for person, claim in enumerate(map(plan.claimant, plan.everyone)):
            pia, first = (
                claim.pia,
                min(plan.month_of(age, person) for age in (claim.claim_at, plan.people[person].plan_to)),
            )
            if claim.former and claim.former.has_died:
                pia, first = claim.former.pia, 0
            if pia / 2 * (grown - max(first, 0)) > _A_YEAR:
                yield (
                    ("children", index, "born"),
                    f"Until 18, a child of a retired or late parent is due about {wording.about_dollars(pia / 2)} "
                    "a month or more from Social Security. Outlast leaves that out, and it favors an earlier claim. "
                    "Add it as an untaxed income.",
                )
                break


def _late_spouses_ira(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    if not plan.is_couple or plan.has_random_lifespans:
        return
    rmds = [who.born.year + rmd_start_age(who.born.year) for who in plan.people]
    deaths = [
        (plan.start_month + plan.month_of(who.plan_to, index)) // 12 for index, who in enumerate(plan.people)
    ]
    for index, account in enumerate(plan.accounts):
        late, survivor = account.owner, 1 - account.owner
        years_early = min(rmds[late], deaths[survivor]) - max(deaths[late], rmds[survivor])
        if account.kind == "traditional" and account.balance > _IRA_WORTH_DEFERRING and years_early > 1:
            yield (
                ("accounts", index, "owner"),
                f"After its owner's death, Outlast takes RMDs by the survivor's age. Kept as an inherited account, it "
                f"could wait until {rmds[late]:.0f}, so the tax of those years is overstated.",
            )


def _local_tax(plan: Plan, ledger: Ledger) -> Iterator[tuple[FieldPath, str]]:
    assert isinstance(plan.tax, UsTax)
    told, state = set(), plan.tax.state
    for row, filed in enumerate(ledger.returns):
        home = plan.residence(int(ledger.year[row]))
        if (
            home is None
            or not home.code
            or home.code in told
            or not (law := state_law(home.code)).usual_local_rate
        ):
            continue
        at: FieldPath = ("moves", state.moves.index(home)) if isinstance(home, Move) else ()
        pay, agi = (
            float(each / ledger.price_index[row])
            for each in (filed.income.wages + filed.income.profit, ledger.agi[row])
        )
        usual, message = wording.percent(law.usual_local_rate), ""
        if law.local_tax_is_on_pay and not home.local_rate and pay * law.usual_local_rate > _A_YEAR:
            message = (
                f"Most cities in {law.name} tax pay, at about {usual}. If yours does, add it as an expense."
            )
        elif law.local_tax_is_on_pay and not pay and agi * home.local_rate > _A_YEAR:
            message = (
                f"Local tax in {law.name} is mostly on pay alone, but this rate is charged in retirement too. "
                "Enter it as an expense until you retire instead."
            )
        elif (
            not (law.local_tax_is_on_pay or home.local_rate)
            and ledger.state_tax[row] > 0
            and agi * law.usual_local_rate > 2 * _A_YEAR
        ):
            where = "New York City adds" if home.code == "NY" else f"The counties of {law.name} add"
            message = f"{where} an income tax of about {usual}, and the plan has none. If you pay one, enter its rate."
        if message:
            told.add(home.code)
            yield ("tax", "state", *at, "local_rate"), message
