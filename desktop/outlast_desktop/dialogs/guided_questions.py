"""The guided start's questions, page by page, and the plan that their answers make."""

import math
from operator import itemgetter
from typing import Any

from PySide6.QtWidgets import QWidget

from outlast import wording
from outlast.dates import absolute_month
from outlast.edits.first_plan import (
    HEALTH_PREMIUM_A_MONTH,
    HomeAnswers,
    MoneyAnswers,
    PensionAnswers,
    PersonAnswers,
    first_plan,
)
from outlast.law.health.medicare import MEDICARE_AGE
from outlast.law.social_security.benefits import EARLIEST_CLAIM_AGE, LATEST_CLAIM_AGE
from outlast.law.states.catalog import state_names
from outlast.plan import Plan, edited
from outlast.plan.errors import FieldPath
from outlast.plan.limits import current_month
from outlast.reporting.take_home import describe_saving
from outlast_desktop.dialogs.dialog import DialogForm
from outlast_desktop.dialogs.fields import RAISES, age_field, ask_birth_date, ask_retirement_age, dollar_field
from outlast_desktop.dialogs.import_earnings import EarningsDialog
from outlast_desktop.dialogs.import_holdings import revise_from_holdings
from outlast_desktop.widgets.fields import ChoiceBox, NumberField, ParsedField

WHO, SAVINGS, SPENDING, PENSION_AND_HOME, WORK = range(5)
_NO_STATE = ""


class _PersonFields:
    """One person's fields, which are spread over the pages."""

    def __init__(self, forms: list[DialogForm], whose: str, retires: str, start: int) -> None:
        self._forms, self._start = forms, start
        self.earnings: dict[str, float] | None = None  # imported
        self.born = ask_birth_date(forms[WHO], f"{whose} date of birth", start)
        self.sex = forms[WHO].ask(
            f"{whose} sex, for life tables",
            ChoiceBox((("female", "Female"), ("male", "Male"))),
            required=True,
        )
        self.retire_at = ask_retirement_age(forms[WHO], retires, self.born)
        self._still_works = forms[WHO].ask(
            f"{whose} last day of work",
            ChoiceBox(((True, "Is still to come"), (False, "Is past"))),
            required=True,
        )
        self.salary = forms[SAVINGS].ask(f"{whose} pay, before tax", dollar_field(None, "a year"))
        self.benefit = forms[SPENDING].ask(
            f"{whose} Social Security", dollar_field(None, "a month"), self._benefit_help()
        )
        # Few who still work have claimed, so for them the question waits among the details.
        self._claimed_at = {
            page: forms[page].ask(
                f"{whose} Social Security began at age",
                age_field(self.born.value, (EARLIEST_CLAIM_AGE, LATEST_CLAIM_AGE)),
            )
            for page in (SPENDING, WORK)
        }
        self.self_employed = forms[WORK].ask(
            f"{whose} pay is from", ChoiceBox(((False, "An employer"), (True, "Self-employment")))
        )

    @property
    def age(self) -> float:
        return (self._start - absolute_month(self.born.value())) / 12 if self.born.value() else 0

    @property
    def _is_in_doubt(self) -> bool:
        """Whether the age of retiring is past, but is the one that they would say they are."""
        return bool(self.age) and self.retire_at.value() == math.floor(self.age)

    @property
    def _retires_at(self) -> float:
        is_next_month = self._is_in_doubt and self._still_works.value()
        return round(self.age + 1 / 12, 4) if is_next_month else self.retire_at.value() or math.inf

    @property
    def works(self) -> bool:
        return self.age < self._retires_at

    @property
    def is_paid(self) -> bool:
        return self.works and bool(self.salary.value())

    def show_fields(self, present: bool, is_couple: bool) -> None:
        forms = self._forms
        for control in (self.born, self.sex, self.retire_at):
            forms[WHO].show_row(control, present)
        forms[WHO].show_row(self._still_works, present and self._is_in_doubt)
        forms[SAVINGS].show_row(self.salary, present and self.works)
        forms[WORK].show_row(self.self_employed, present and self.is_paid)
        asks_benefit, has_claimed = present and not self.earnings, self.age >= LATEST_CLAIM_AGE
        forms[SPENDING].show_row(self.benefit, asks_benefit)
        forms[SPENDING].set_help(self.benefit, self._benefit_help())
        # Once benefits are paid, the age matters only to what a spouse gets.
        asks_age = asks_benefit and self.age >= EARLIEST_CLAIM_AGE and (is_couple or not has_claimed)
        for page, control in self._claimed_at.items():
            forms[page].show_row(control, asks_age and self.works == (page == WORK))
            control.setPlaceholderText("Full retirement age" if has_claimed else "Not claimed yet")

    def refuses(self, page: int) -> bool:
        """Mark an age of claiming that is still to come."""
        control = self._claimed_at.get(page)
        if control and _given(control) > self.age:
            self._forms[page].refuse(control, "That is still to come. Leave it empty until you have claimed.")
            return True
        return False

    def answers(self) -> PersonAnswers:
        return PersonAnswers(
            self.born.value(),
            self._retires_at,
            self.sex.value(),
            _given(self.salary),
            bool(_given(self.self_employed)),
            _given(self.benefit),
            max(map(_given, self._claimed_at.values())) or None,
            self.earnings,
        )

    def _benefit_help(self) -> str:
        paid = "What is being paid, before Medicare is taken out."
        if self.age >= LATEST_CLAIM_AGE:
            return paid
        statement = "At full retirement age, from the statement at ssa.gov"
        return f"{statement}." if self.age < EARLIEST_CLAIM_AGE else f"{statement}, or what is being paid."


class GuidedQuestions:
    """Makes a form for each page. A question that the earlier answers make needless is hidden."""

    def __init__(self) -> None:
        self._start = current_month()
        self._suggested: float | None = None
        self._imported: list[dict[str, Any]] = []
        self._from_import: dict[FieldPath, Any] = {}  # what else a download set
        self.forms = forms = [DialogForm() for _ in range(5)]
        self._count = forms[WHO].ask("The plan is for", ChoiceBox(((2, "A married couple"), (1, "Just me"))))
        states = [*sorted(state_names().items(), key=itemgetter(1)), (_NO_STATE, "Leave out state tax")]
        self._state = forms[WHO].ask("State", ChoiceBox(states), required=True)
        self._spending = forms[SPENDING].ask(
            "Spending in retirement",
            dollar_field(None, "a year"),
            "For the whole household, without income tax, health insurance and mortgage payments. "
            "You can type “7k a month”.",
            required=True,
        )
        self._people = [
            _PersonFields(forms, "Your", "You retire at age", self._start),
            _PersonFields(forms, "Your spouse's", "Your spouse retires at age", self._start),
        ]
        self._ask_about_savings(forms[SAVINGS])
        self._pension = forms[SPENDING].ask(
            "A pension", dollar_field(None, "a month"), "Before tax, now or later."
        )
        self._home = forms[SPENDING].ask("What your home is worth", dollar_field(), "Skip it if you rent.")
        self._ask_about_work(forms[WORK])
        self._ask_about_pension_and_home(forms[PENSION_AND_HOME])
        self._count.chosen.connect(self._change_household)
        self._pension_rises.chosen.connect(self.show_fields)
        self._while_working.committed.connect(self._show_saving)
        for person in self._people:
            person.born.committed.connect(self.show_fields)
            person.retire_at.committed.connect(self.show_fields)

    def _ask_about_savings(self, form: DialogForm) -> None:
        self._sums = {
            "traditional": form.ask("Pre-tax savings", dollar_field(), "401(k), 403(b) and traditional IRA."),
            "roth": form.ask("Roth savings", dollar_field()),
            "taxable": form.ask(
                "Brokerage accounts", dollar_field(), "Stocks, bonds and funds outside retirement accounts."
            ),
            "cash": form.ask("Bank accounts and CDs", dollar_field()),
            "saved_a_year": form.ask(
                "What you pay into a 401(k)",
                dollar_field(None, "a year"),
                "From pay, without the employer's match. For a couple, both together.",
            ),
        }

    def _ask_about_work(self, form: DialogForm) -> None:
        self._sums["matched_a_year"] = form.ask(
            "What employers add to a 401(k)", dollar_field(None, "a year")
        )
        self._while_working = form.ask(
            "Spending while you work",
            dollar_field(None, "a year"),
            required=True,
        )
        self._sums["monthly_health_premium"] = form.ask(
            "Health insurance until 65",
            dollar_field(HEALTH_PREMIUM_A_MONTH, "a month"),
            "For one person once nobody works, before any credit. This is a round estimate.",
        )

    def _pensioner_born(self) -> Any:
        return self._people[self._pensioner.value()].born.value()

    def _ask_about_pension_and_home(self, form: DialogForm) -> None:
        self._pensioner = form.ask("The pension is", ChoiceBox(((0, "Yours"), (1, "Your spouse's"))))
        self._pension_from = form.ask("The pension starts at age", age_field(self._pensioner_born))
        self._pension_from.setPlaceholderText("Retirement")
        self._pension_rises = form.ask("The pension rises", ChoiceBox(RAISES))
        self._raise = form.ask("Its yearly raise", _percent_field(0.2), required=True)
        self._survivor_share = form.ask("A survivor keeps", _percent_field(1), "Of the pension.")
        self._cost = form.ask(
            "What your brokerage holdings cost", dollar_field(), "The cost basis, from your statement."
        )
        self._owed = form.ask("Owed on the home", dollar_field())
        self._rate = form.ask("Interest rate", _percent_field(0.5))
        self._years = form.ask("Years left to pay", NumberField("number", optional=True, within=(0.1, 50)))

    @property
    def _present(self) -> list[_PersonFields]:
        return self._people[: self._count.value()]

    def show_fields(self) -> None:
        people, forms, sums = self._present, self.forms, self._sums
        for person in self._people:
            person.show_fields(person in people, len(people) > 1)
        works = any(person.works for person in people)
        forms[SAVINGS].show_row(sums["saved_a_year"], works)
        forms[WORK].show_row(sums["matched_a_year"], works)
        forms[WORK].show_row(self._while_working, any(person.is_paid for person in people))
        is_young = any(person.age < MEDICARE_AGE for person in people)
        forms[WORK].show_row(sums["monthly_health_premium"], is_young and not self._state.value())
        has_pension, has_home = bool(self._pension.value()), bool(self._home.value())
        for control, shown in (
            (self._pensioner, has_pension and len(people) > 1),
            (self._pension_from, has_pension and (works or is_young)),
            (self._pension_rises, has_pension),
            (self._raise, has_pension and self._pension_rises.value() == "fixed"),
            (self._survivor_share, has_pension and len(people) > 1),
            (self._cost, bool(sums["taxable"].value())),
            *((control, has_home) for control in (self._owed, self._rate, self._years)),
        ):
            forms[PENSION_AND_HOME].show_row(control, shown)

    def suggest_spending(self) -> None:
        """Start from what they said that they spend, but never over a figure of their own."""
        if self._while_working.value() == self._suggested:
            self._suggested = self._spending.value()
            self._while_working.set_value(self._suggested)
        self._show_saving()

    def _show_saving(self) -> None:
        said = f"{describe_saving(self.plan())} If that is not so, correct your spending."
        self.forms[WORK].set_help(self._while_working, said)

    def accepts(self, page: int) -> bool:
        for field in (each for person in self._present for each in (person.born, person.retire_at)):
            field.commit()  # it may raise a question
        if not self.forms[page].is_complete() or any(person.refuses(page) for person in self._present):
            return False
        has_loan = page == PENSION_AND_HOME and _given(self._owed)
        missing = [control for control in (self._years, self._rate) if has_loan and control.value() is None]
        for control in missing:
            self.forms[page].refuse(control, "This is needed for the loan.")
        return not missing

    def plan(self) -> Plan:
        """The plan so far. The first page must be complete."""
        sums = {key: _given(control) for key, control in self._sums.items()}
        money = MoneyAnswers(
            _given(self._spending),
            taxable_cost=self._cost.value(),
            state=self._state.value() or None,
            imported=self._imported,
            **sums,
        )
        pension = PensionAnswers(
            _given(self._pension),
            int(_given(self._pensioner)),
            _given(self._pension_from) or None,
            self._pension_rises.value() == "prices",
            _given(self._raise),
            _given(self._survivor_share),
        )
        owed = _given(self._owed) if _given(self._years) else 0.0
        home = HomeAnswers(_given(self._home), owed, _given(self._rate), _given(self._years))
        people = [person.answers() for person in self._present]
        plan = first_plan(
            self._start, people, money, pension if pension.monthly else None, home if home.value else None
        )
        return edited(
            plan,
            {
                ("spending", "while_working"): None
                if self._while_working.isHidden()
                else self._while_working.value()
            }
            | self._from_import,
        )

    def import_holdings(self, parent: QWidget) -> None:
        data = self.plan().to_data() | {"accounts": self._imported}
        if (revised := revise_from_holdings(parent, data)) is not None:
            self._imported, self.forms[SAVINGS].holds_answers = revised["accounts"], True
            self._from_import = {
                ("portfolio", "allocation"): revised["portfolio"]["allocation"],
                ("import_answers",): revised["import_answers"],
            }

    def import_earnings(self, parent: QWidget) -> None:
        dialog = EarningsDialog(self.plan(), parent, None if len(self._present) > 1 else 0)
        if dialog.exec() and dialog.revised:
            for fields, person in zip(self._present, dialog.revised.to_data()["people"], strict=True):
                fields.earnings = person["social_security"]["earnings"]
        self.show_fields()

    def imported_on(self, page: int) -> str:
        if page == SAVINGS and self._imported:
            total = wording.dollars(sum(account["balance"] for account in self._imported))
            accounts = wording.counted(len(self._imported), "account")
            return f"Imported: {total} in {accounts}. Above, type only what is not among them."
        records = sum(bool(person.earnings) for person in self._present)
        return (
            f"Imported: {wording.counted(records, 'earnings record')}."
            if page == SPENDING and records
            else ""
        )

    def _change_household(self) -> None:
        if len(self._present) == 1:
            self._imported = [own | {"joint": False, "owner": 0} for own in self._imported]
        self.show_fields()


def _percent_field(most: float) -> NumberField:
    return NumberField("percent", optional=True, within=(0, most))


def _given(control: ParsedField | ChoiceBox) -> float:
    """Its value, or 0 if it is empty or was not asked."""
    return 0.0 if control.isHidden() else control.value() or 0.0
