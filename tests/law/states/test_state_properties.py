"""What holds for every state's file, and for any return in any year."""

import json
from dataclasses import fields, replace
from itertools import product

import numpy as np
import pytest

from outlast import state_tax
from outlast.arrays import select_paths
from outlast.law.files import folder
from outlast.law.states.catalog import BASE_YEAR, state_law, state_names
from outlast.law.states.form import state_return, state_worksheet
from outlast.law.states.lines import FEDERAL, PERSONAL, SCHEDULE_A, SHARED, SUMS
from outlast.law.states.rules import StepTable
from outlast.law.states.tax_return import (
    AFTER_DEDUCTIONS,
    IF_ITEMIZING,
    FederalLines,
    PersonalIncome,
    StateFiler,
    StateIncome,
)

PATHS = 400
STATUSES = ("single", "joint", "head")
each_state = pytest.mark.parametrize("code", state_names())


def years_of_change(code):
    changes = json.loads((folder() / "states" / f"{code}.json").read_bytes()).get("changes", {})
    return [BASE_YEAR, *map(int, changes)]


def random_returns(year):
    """Filers of every status and age, whose incomes run from nothing to millions and include losses."""
    rng = np.random.default_rng(year)
    scale = 10 ** rng.uniform(3, 6, PATHS)

    def amount(least=0.0):
        return scale * rng.uniform(least, 1, PATHS) * (rng.random(PATHS) < 0.5)

    def person():
        own = PersonalIncome(*(amount() for _ in fields(PersonalIncome)))
        early = own.ira_distributions * (rng.random(PATHS) < 0.3)
        return replace(
            own, early_distributions=early, social_security=np.minimum(own.social_security, 50_000)
        )

    people = person(), person()
    shared = [amount(), amount(), amount(), np.maximum(amount(-1), -3_000), amount(-0.5), amount(-0.2)]
    benefits = sum(own.social_security for own in people) * rng.uniform(0, 0.85, PATHS)
    counted = [name for name in PERSONAL if name not in ("early_distributions", "social_security")]
    agi = sum(getattr(own, name) for own in people for name in counted) + sum(shared) + benefits
    taxable = np.maximum(agi - 20_000, 0)
    filer = StateFiler(
        year,
        rng.random(PATHS) < 0.6,
        *rng.integers(45, 103, (2, PATHS)),
        head_of_household=rng.random(PATHS) < 0.3,
        dependents=rng.integers(0, 3, PATHS),
        index=rng.uniform(0.99, 1.05, PATHS) ** (year - BASE_YEAR),
    )
    federal = FederalLines(
        agi, benefits, 17_000.0, 0.0, 20_000.0, 4_000.0, taxable, taxable / 6, taxable / 200
    )
    return filer, StateIncome(*people, *shared), federal


def plain(value):
    """A record of one path, with Python's own numbers in it."""
    if isinstance(value, np.generic):
        return value.item()
    if not hasattr(value, "__dataclass_fields__"):
        return value
    return type(value)(*(plain(getattr(value, field.name)) for field in fields(value)))


RETURNS = {year: random_returns(year) for year in (2026, 2060)}


@each_state
@pytest.mark.parametrize("year", RETURNS)
def test_a_path_among_others_is_taxed_as_it_is_alone(code, year):
    together = state_return(code, *RETURNS[year])
    tax, taxable = (np.broadcast_to(line, PATHS) for line in (together.tax, together.taxable_income))
    assert np.isfinite(tax).all()
    assert (tax >= 0).all()
    for path in range(0, PATHS, 40):
        one = [plain(select_paths(part, path)) for part in RETURNS[year]]
        alone = state_return(code, *one)
        assert (alone.tax, alone.taxable_income) == pytest.approx(
            (tax[path], taxable[path]), rel=1e-12, abs=1e-9
        )
        if state_law(code).taxes_income:
            assert state_worksheet(code, *one)[-1] == ("State tax", alone.tax)
    joint = RETURNS[year][0].joint
    for paths in np.flatnonzero(joint), np.flatnonzero(~joint):
        assert (state_return(code, *select_paths(RETURNS[year], paths)).tax == tax[paths]).all()


@each_state
def test_amounts_broadcast_against_the_paths(code):
    filer, income, federal = RETURNS[2060]

    def tax(converted):
        more = replace(income, filer=replace(income.filer, conversions=income.filer.conversions + converted))
        return state_return(code, filer, more, replace(federal, agi=federal.agi + converted)).tax

    grid = np.array([0, 1e4, 5e4, 2e5]).reshape(2, 2, 1)
    assert (np.broadcast_to(tax(grid), (2, 2, PATHS))[1, 0] == tax(5e4)).all()


@each_state
def test_a_state_that_does_not_follow_itemizing_reads_none_of_it(code):
    filer, income, federal = RETURNS[2026]
    changed = replace(federal, **dict.fromkeys(AFTER_DEDUCTIONS | IF_ITEMIZING, 100.0))
    same = np.all(
        state_return(code, filer, income, federal).tax == state_return(code, filer, income, changed).tax
    )
    assert same or state_law(code).reads & (AFTER_DEDUCTIONS | IF_ITEMIZING)


@each_state
def test_a_file_is_cited_and_reads_only_lines_that_come_before(code):
    for year in years_of_change(code):
        law = state_law(code, year)
        assert law.name == state_names()[code]
        assert law.sources
        for schedule, status in product(law.schedules.values(), STATUSES):
            for row in filter(None, (schedule.starts, schedule.rates, schedule.gains_rates)):
                assert list(row.of(status)) == sorted(row.of(status))
        known = {*PERSONAL, *SHARED, *FEDERAL, *SUMS, "state_agi", "household_agi", "poverty_line"}
        known |= {"taxable_income", "tax", "split_saving", "exempt_pensions", "payroll_tax", *SCHEDULE_A}
        for name, rule in (each for section in law.sections for each in section.items()):
            assert set(rule.reads()) <= known, name
            assert name not in known
            known.add(name)
            for table in (limit for limit in rule.limits if isinstance(limit, StepTable)):
                for status in STATUSES:
                    starts = table.starts.of(status)
                    assert list(starts) == sorted(starts)
                    assert len(table.values.of(status)) == len(starts) + 1
        if rule := law.itemizing:
            assert {*rule.total, *rule.replaces, *rule.forfeits} <= known


def test_there_is_a_file_for_each_state_and_dc():
    files = {file.name for file in (folder() / "states").iterdir()} - {"names.json"}
    assert files == {f"{code}.json" for code in state_names()}
    assert len(files) == 51


@pytest.mark.parametrize("state", state_names())
def test_it_does_not_matter_which_spouse_is_listed_first(state):
    def tax(ages, pensions):
        people = {
            "age": ages[0],
            "spouse_age": ages[1],
            "pension": pensions[0],
            "spouse_pension": pensions[1],
        }
        return state_tax(state=state, year=2026, filing_status="married_jointly", **people)

    for pensions in ((20_000, 20_000), (45_000, 45_000)):
        assert tax((60, 82), pensions) == pytest.approx(tax((82, 60), pensions), abs=0.01)
