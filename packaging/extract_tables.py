"""Extracts the law's long tables: life expectancies, Social Security's series and marketplace premiums."""

from itertools import pairwise
from statistics import median

from carriers import Carriers, Json, credit, in_force, number

OLDEST_AGE = 120
FIRST_WAGE_YEAR, FIRST_CREDIT_YEAR, FIRST_FORMULA_YEAR = 1951, 1978, 1979
# The carrier forecasts beyond these years.
LAST_SSA_YEAR = 2027
BENCHMARK_YEARS = range(2024, 2028)
LAST_RATED_AGE = 64

# The carrier has no price index for the COLAs of 1979 to 2014. These are SSA's, in percent.
EARLY_COLAS = """9.9 14.3 11.2 7.4 3.5 3.5 3.1 1.3 4.2 4.0 4.7 5.4 3.7 3.0 2.6 2.8 2.6 2.9 2.1 1.3 2.5 3.5 2.6 1.4 2.1
2.7 4.1 3.3 2.3 5.8 0 0 3.6 1.7 1.5 1.7"""
# From SSA's notice for 2027, which came out after the carrier did.
NEWEST_CREDIT = 1_970


def rmd_tables(carriers: Carriers) -> Json:
    uniform = carriers.literal("owlplanner", "data/irs_590b.py", "_UNIFORM_LIFETIME_DIVISORS")
    joint = carriers.literal("owlplanner", "data/irs_590b_table_ii.py", "JOINT_LIFE_TABLE")
    first_age, first_spouse_age = OLDEST_AGE + 1 - len(uniform), 20
    return credit("26 CFR 1.401(a)(9)-9(c) and (d)", "2022", "owlplanner") | {
        "unit": "years; a row of joint for each age of the owner, up to a spouse 11 years younger",
        "first_age": first_age,
        "first_spouse_age": first_spouse_age,
        "uniform": uniform,
        "joint": [
            [joint[age][spouse] for spouse in range(first_spouse_age, age - 10)]
            for age in range(first_age, OLDEST_AGE + 1)
        ],
    }


def single_life(carriers: Carriers) -> Json:
    """Nobody outlives the table's last age, so that row of the joint table is the other person's own."""
    row = carriers.literal("owlplanner", "data/irs_590b_table_ii.py", "JOINT_LIFE_TABLE")[OLDEST_AGE]
    return credit("26 CFR 1.401(a)(9)-9(b)", "2022", "owlplanner") | {
        "unit": "years, by age",
        "first_age": min(row),
        "years": [row[age] for age in sorted(row)],
    }


def wage_series(carriers: Carriers) -> Json:
    def series(path: str, first: int, last: int) -> list[float]:
        parameter = carriers.parameter(path)
        return [in_force(parameter, year) for year in range(first, last + 1)]

    def since(first: int, values: list[float]) -> Json:
        return {"first_year": first, "values": values}

    colas = [float(cola) for cola in EARLY_COLAS.split()]
    prices = series("ssa/uprating", FIRST_FORMULA_YEAR + len(colas), LAST_SSA_YEAR)
    colas += [round(100 * (after / before - 1), 1) for before, after in pairwise(prices)]
    credits = series(
        "ssa/social_security/quarters_of_coverage_threshold", FIRST_CREDIT_YEAR, LAST_SSA_YEAR - 1
    )
    maximum = series("ssa/social_security/wage_base", FIRST_WAGE_YEAR, LAST_SSA_YEAR - 1)
    maximum += series("irs/payroll/social_security/cap", LAST_SSA_YEAR, LAST_SSA_YEAR)
    source = "SSA: National Average Wage Index; Contribution and Benefit Base; Quarter of Coverage; COLAs"
    return credit(source, str(LAST_SSA_YEAR), "policyengine-us") | {
        "unit": "dollars, by year; a COLA is in percent, and is first paid in the January after its year",
        "wage_index": since(FIRST_WAGE_YEAR, series("ssa/nawi", FIRST_WAGE_YEAR, LAST_SSA_YEAR - 2)),
        "taxable_maximum": since(FIRST_WAGE_YEAR, maximum),
        "credit": since(FIRST_CREDIT_YEAR, [*credits, NEWEST_CREDIT]),
        "cola": since(FIRST_FORMULA_YEAR, colas),
    }


def marketplace(carriers: Carriers) -> Json:
    last = BENCHMARK_YEARS[-1]

    def curve(name: str) -> list[float]:
        brackets = carriers.parameter(f"aca/age_curves/{name.lower()}")["brackets"]
        steps = {in_force(step["threshold"], last): in_force(step["amount"], last) for step in brackets}
        return [steps[max(start for start in steps if start <= age)] for age in range(LAST_RATED_AGE + 1)]

    def benchmark(areas: Json, year: int) -> float:
        date = f"{year}-01-01"  # an area that no longer exists has no entry
        return median(number(area[date]) for area in areas.values() if date in area)

    costs = carriers.parameter("aca/state_rating_area_cost")
    states = sorted(state for state in costs if state.isupper())
    limits = carriers.parameter("hhs/medicaid/eligibility/categories/adult/income_limit")
    programs = ("hhs/chip/child", "hhs/medicaid/eligibility/categories/older_child")
    for_children = [carriers.parameter(f"{program}/income_limit") for program in programs]
    source = (
        "KFF: Health Insurance Marketplace Calculator; CMS: State Specific Age Curve Variations, 2017; "
        "42 U.S.C. 1396a(a)(10)(A)(i)(VIII) and the states' Medicaid and CHIP plans"
    )
    return credit(source, str(last), "policyengine-us") | {
        "unit": "benchmarks in dollars a month at age 0, by year; curves as multiples of that, by age; "
        "Medicaid and CHIP limits in multiples of the poverty line",
        "first_year": BENCHMARK_YEARS[0],
        "benchmarks": {
            state: [benchmark(costs[state], year) for year in BENCHMARK_YEARS] for state in states
        },
        "default_curve": curve("default"),
        "curves": {state: curve(state) for state in ("AL", "DC", "MA", "MN", "MS", "OR", "UT")}
        | {"NY": [1], "VT": [1]},
        "medicaid_limits": {state: max(in_force(limits[state], last), 0) for state in states},
        "chip_limits": {state: max(in_force(each[state], last) for each in for_children) for state in states},
    }
