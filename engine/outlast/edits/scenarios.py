"""Saving, renaming, removing and loading a plan's named variants. Each gives a new plan, or raises PlanError."""

from outlast.plan import limits
from outlast.plan.errors import FieldPath, PlanError
from outlast.plan.io.parsing import edited
from outlast.plan.model import Plan
from outlast.wording import shorten


def without_scenarios(plan: Plan) -> Plan:
    return with_scenarios_of(plan, None)


def with_scenarios_of(plan: Plan, other: Plan | None) -> Plan:
    return plan.model_copy(update={"scenarios": other.scenarios if other else ()})


def with_scenario_saved(plan: Plan, name: str) -> Plan:
    if len(plan.scenarios) >= limits.SCENARIOS:
        raise PlanError(
            f"a plan holds at most {limits.SCENARIOS} scenarios: remove one first", ("scenarios",)
        )
    saved = {"name": _free_name(plan, name), "plan": without_scenarios(plan).to_data()}
    return edited(plan, {("scenarios",): [*plan.to_data()["scenarios"], saved]})


def with_scenario_updated(plan: Plan, index: int) -> Plan:
    """The scenario becomes the plan as it now stands."""
    return edited(plan, {("scenarios", index, "plan"): without_scenarios(plan).to_data()})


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


def _free_name(plan: Plan, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise PlanError("a scenario needs a name: type one", ("scenarios",))
    if any(scenario.name == name for scenario in plan.scenarios):
        raise PlanError(f'there is a scenario called "{shorten(name)}": choose another name', ("scenarios",))
    return name
