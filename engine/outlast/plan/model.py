"""A whole plan, checked."""

import hashlib
import json
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import PlanModel, Section, plan_field
from outlast.plan.migrations import migrated
from outlast.plan.schema.inputs import PlanInputs
from outlast.plan.schema.types import Name
from outlast.plan.validation import check_consistency


def _no_scenarios(plan: Any) -> Any:
    if plan.get("scenarios") if isinstance(plan, dict) else getattr(plan, "scenarios", None):
        raise PlanError("a scenario cannot hold scenarios of its own: move them up", ("scenarios",))
    return plan


class Scenario(PlanModel):
    name: Name = plan_field("Name", "What sets this variant apart.", min_length=1)
    plan: Annotated["Plan", BeforeValidator(_no_scenarios)] = plan_field("Plan", "The whole variant.")


class Plan(PlanInputs):
    """Everything that a household says about itself. Make one with `load_plan` or `parse_plan`."""

    scenarios: tuple[Scenario, ...] = plan_field(
        "Scenarios",
        "Named variants to compare.",
        (),
        shape="scenarios",
        section=Section.HOUSEHOLD,
        applies=False,
        batchable=True,
        retirement_only=True,
        max_length=limits.SCENARIOS,
    )

    import_answers: dict[Name, Name] = plan_field(
        "Answers to imports",
        "What you said of a download's accounts and holdings, so that the next import need not ask.",
        {},
        shape="answers",
        section=Section.HOUSEHOLD,
        applies=False,
        affects_result=False,
        batchable=True,
        retirement_only=True,
        max_length=limits.IMPORT_ANSWERS,
    )

    @model_validator(mode="before")
    @classmethod
    def _in_this_format(cls, given: Any) -> Any:
        return migrated(given) if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        check_consistency(self)
        return self

    def to_data(self) -> dict[str, Any]:
        """The plan as JSON data, every value spelled out."""
        return self.model_dump(mode="json")

    @property
    def sha256(self) -> str:
        text = json.dumps(self.to_data(), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()


Scenario.model_rebuild()
