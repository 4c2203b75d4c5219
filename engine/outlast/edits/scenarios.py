"""A plan's scenarios. Each is stored whole, and means its differences from the plan. Edits raise PlanError."""

from typing import Any

from outlast.edits.merging import merged
from outlast.plan import limits
from outlast.plan.errors import FieldPath, PlanError
from outlast.plan.io.parsing import edited, parse_plan
from outlast.plan.model import Plan, Scenario
from outlast.wording import shorten


def without_scenarios(plan: Plan) -> Plan:
    return with_scenarios_of(plan, None)


def with_scenarios_of(plan: Plan, other: Plan | None) -> Plan:
    return plan.model_copy(update={"scenarios": other.scenarios if other else ()})


def with_scenarios_carried(plan: Plan, earlier: Plan) -> Plan:
    """Return an edited plan with the scenarios of an `earlier` version, each making the same changes as it did there.

    One whose changes no longer fit stays as it was.
    """
    if not earlier.scenarios:
        return plan
    base, new = (without_scenarios(each).to_data() for each in (earlier, plan))

    def carried(scenario: Scenario) -> Scenario:
        try:
            moved = parse_plan(merged(base, scenario.plan.to_data(), new))
        except PlanError:
            return scenario
        return scenario.model_copy(update={"plan": moved})

    return plan.model_copy(update={"scenarios": tuple(map(carried, earlier.scenarios))})


def with_scenario_saved(plan: Plan, name: str) -> Plan:
    if len(plan.scenarios) >= limits.SCENARIOS:
        raise PlanError(
            f"a plan holds at most {limits.SCENARIOS} scenarios: remove one first", ("scenarios",)
        )
    saved = {"name": _free_name(plan, name), "plan": without_scenarios(plan).to_data()}
    return edited(plan, {("scenarios",): [*plan.to_data()["scenarios"], saved]})


def with_scenario_updated(plan: Plan, index: int, variant: Plan) -> Plan:
    return edited(plan, {("scenarios", index, "plan"): without_scenarios(variant).to_data()})


def with_scenario_renamed(plan: Plan, index: int, name: str) -> Plan:
    return edited(plan, {("scenarios", index, "name"): _free_name(with_scenario_removed(plan, index), name)})


def with_scenario_removed(plan: Plan, index: int) -> Plan:
    return plan.model_copy(update={"scenarios": plan.scenarios[:index] + plan.scenarios[index + 1 :]})


def as_loaded(plan: Plan, index: int) -> Plan:
    """A scenario in the plan's place. It takes over the plan's name, aims, scenarios, seed and number of futures."""
    variant, draws = plan.scenarios[index].plan, plan.simulation
    changes: dict[FieldPath, object] = {
        ("name",): plan.name,
        ("advice",): plan.advice.model_dump(mode="json"),
        ("simulation", "seed"): draws.seed,
        ("simulation", "paths"): draws.paths,
        ("simulation", "sampling"): draws.sampling,
        ("simulation", "antithetic"): draws.antithetic and variant.market.has_antithetic_pairs,
    }
    return with_scenarios_of(edited(variant, changes), plan)


def without_invalid_scenarios(data: Any) -> tuple[Plan, list[PlanError]]:
    """Return the plan in some data less each scenario that is at fault, and their faults."""
    faults: list[PlanError] = []
    while True:
        try:
            return parse_plan(data), faults
        except PlanError as error:
            if len(error.path) < 2 or error.path[0] != "scenarios":
                raise
            faults.append(error)
            data = data | {
                "scenarios": [each for at, each in enumerate(data["scenarios"]) if at != error.path[1]]
            }


def _free_name(plan: Plan, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise PlanError("a scenario needs a name: type one", ("scenarios",))
    if any(scenario.name == name for scenario in plan.scenarios):
        raise PlanError(f'there is a scenario called "{shorten(name)}": choose another name', ("scenarios",))
    return name
