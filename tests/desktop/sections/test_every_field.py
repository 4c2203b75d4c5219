"""Every field of every plan model is set through its editor, saved, reopened, and undone."""

import pytest
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog

from outlast.plan import load_plan, parse_plan
from outlast.plan.data import part_at
from outlast.plan.fields import fields_of
from outlast.plan.model import Plan
from outlast.plan.schema.so_far import YearSoFar
from outlast.plan.walk import values_of
from outlast_desktop.forms.editor import Editor
from outlast_desktop.forms.inputs import NamedAmountInput
from outlast_desktop.window.file_actions import FileActions
from tests.desktop.driving import activate, answering, fill, named, open_panel, pick, press, type_in
from tests.plan.samples import FROZEN
from tests.plans import declared_in

# The market has tests of its own, scenarios are edited where they are compared, and the format is fixed.
ELSEWHERE = ("market", "scenarios", "format", "import_answers")
BARE = {"format": 1, "start": "2090-01", "people": [{"born": "2030-01-02"}]}
WIDOWED = {"pia": 9, "former_spouse": {"status": "died", "pia": 8, "benefit": 7}}
SINGLE = BARE | {"people": [{"born": "2030-01-02", "health_cover": "other", "social_security": WIDOWED}]}
GROWN = {"growth": 0.01, "from_age": 66, "until_age": 80.5, "indexed": False, "owner": 1}
EVERYTHING = {
    "format": 1,
    "name": "Ours <b>& more",
    "start": "2090-06",
    "advice": {"heirs": "much", "target": 0.85},
    "people": [
        {
            "name": "Pat",
            "born": "2031-03-14",
            "sex": "male",
            "retire_at": 62.5,
            "plan_to": 97,
            "salary": 120_000,
            "salary_growth": 0.015,
            "life_table": "annuitant",
            "social_security": {"pia": 2900, "claim_at": 68 + 2 / 12, "survivor_claim_at": 63},
        },
        {
            "name": "Lee",
            "born": "2026-09-02",
            "retire_at": 60,
            "social_security": {"benefit": 1500.4, "claim_at": 62},
        },
    ],
    "accounts": [
        {
            "name": "Brokerage",
            "balance": 1_200_000,
            "basis": 180_000,
            "joint": True,
            "allocation": {"stocks": 0.7, "cash": 0.3},
            "collar": {"min_real_return": -0.05},
        },
        {
            "kind": "traditional",
            "workplace": True,
            "contribution": 24_000,
            "employer_match": 5000,
            "contribution_growth": 0.01,
            "contribute_until": "retirement",
            "penalty_free_from": 55,
            "rmd_taken": 100,
            "december_balance": 5_000,
        },
        {"kind": "roth", "owner": 1, "opened": 2087, "past_conversions": {"2088": 20_000}},
    ],
    "incomes": [
        {
            "name": "Rent",
            "kind": "work",
            "amount": 14_000,
            "survivor_share": 0.5,
            "taxable_share": 0.8,
            **GROWN,
        }
    ],
    "expenses": [{"name": "Care", "amount": 12_000, "medical": True, **GROWN}],
    "events": [
        {"name": "Sale", "amount": 30_000, "at_age": 70, "owner": 1, "indexed": False, "taxed_as": "gain"}
    ],
    "spending": {
        "rule": "guardrails",
        "amount": 90_000,
        "essential": 60_000,
        "from_age": 61,
        "while_working": 95_000,
        "survivor_share": 0.8,
        "upper_band": 0.25,
        "cut": 0.05,
        "lower_band": 0.3,
        "raise": 0.06,
        "initial_rate": 0.045,
    },
    "withdrawals": {
        "order": ["roth", "hsa", "taxable", "traditional"],
        "timing": "year_end",
        "harvest_gains": True,
        "harvest_losses": True,
    },
    "ladders": [
        {
            "name": "Bridge",
            "account": 1,
            "amount": 9_000,
            "from_age": 62,
            "until_age": 70,
            "real_yield": 0.015,
            "owned": True,
            "off": True,
        }
    ],
    "conversions": {
        "rule": "fill_bracket",
        "rate": 0.12,
        "from_age": "retirement",
        "until_age": 75,
        "magi_limit": 2e5,
    },
    "portfolio": {
        "allocation": {"stocks": 0.55, "bonds": 0.45},
        "glide_path": [
            {"age": 55, "allocation": {"stocks": 1}},
            {"age": "retirement", "allocation": {"stocks": 0.5, "cash": 0.5}},
            {"age": 90, "allocation": {"bonds": 1}},
        ],
        "rebalancing": {"months": [3, 7]},
        "expense_ratio": 0.0004,
        "advisory_fee": 0.01,
        "aum_fee": 0.002,
    },
    "tax": {
        "heir_tax_rate": 0.32,
        "state": {
            "rate": 0.05,
            "deduction": 5000,
            "retirement_exclusion": 20_000,
            "taxes_social_security": True,
        },
        "aca_benchmark": 12_000,
        "prior_magi": [150_000, 160_000],
        "prior_joint": False,
        "irmaa_appeal": True,
        "rate_change": {"from_year": 2095, "points": 0.03},
        "social_security_cut": {"from_year": 2096, "share": 0.2},
    },
    "simulation": {"paths": 700, "seed": 2**62 + 1, "sampling": "sobol", "antithetic": True},
}
OTHER_VARIANTS = [
    {
        "simulation": EVERYTHING["simulation"] | {"lifespan": "random"},
        "withdrawals": EVERYTHING["withdrawals"]
        | {
            "rule": "optimized",
            "magi_limit": "irmaa",
            "growth": {"taxable": 0.03, "traditional": 0.04, "roth": 0.05},
            "growth_percentile": 30,
            "gains_rate": 0.15,
            "horizon_factor": 1.25,
            "shortfall_weight": 250,
            "weigh_lifespans": False,
        },
        "spending": {"rule": "risk_guardrails", "amount": 9, "target": 0.7, "cut_at": 0.4, "raise_at": 0.9},
    },
    {
        "spending": {"rule": "percent", "amount": 1, "rate": 0.05, "review": "monthly"},
        "withdrawals": EVERYTHING["withdrawals"] | {"rule": "proportional"},
        "conversions": {"rule": "fixed", "amount": 30_000},
        "tax": {"model": "flat", "rate": 0.18},
        "portfolio": {"rebalancing": {"rule": "threshold", "drift": 0.1}},
    },
    {
        "spending": {"rule": "floor_ceiling", "amount": 2, "rate": 0.06, "floor": 50_000, "ceiling": 99_000},
        "conversions": {
            "rule": "schedule",
            "schedule": [{"age": 66, "amount": 10_000}, {"age": 70, "amount": 5}],
        },
        "tax": {"model": "custom", "brackets": [[0, 0.1], [40_000, 0.2]], "gains_brackets": [[0, 0.15]]},
    },
    {
        "spending": {"rule": "vpw", "amount": 3, "expected_return": 0.02, "min_rate": 0.02, "max_rate": 0.2},
        "conversions": {"rule": "none"},
        "tax": {"model": "none"},
    },
    {
        "people": [
            EVERYTHING["people"][0]
            | {"self_employed": True, "social_security": {"earnings": {"2089": 50_000}}},
            EVERYTHING["people"][1],
        ],
        "children": [{"name": "Sam", "born": "2079-02-03", "dependent_until": 24}],
        "accounts": [
            *EVERYTHING["accounts"],
            {
                "kind": "traditional",
                "workplace": True,
                "plan_type": "457b",
                "after_tax": 9,
                "last_four": "0042",
                "sepp": {"from_age": 60, "rate": 0.04, "payment": 7},
            },
            {
                "kind": "traditional",
                "inherited": {"died": 2085, "had_started_rmds": True, "stretch": True, "pace": "minimum"},
            },
        ],
        "expenses": [{"amount": 5, "charity": True}],
        "properties": [
            {"name": "Ours", "value": 9, "buy_at": 70, "sell_at": 80, "selling_cost": 0.05, "growth": 0.01},
            {"kind": "rental", "value": 9, "basis": 8, "building": 7, "rented_since": 2080, "rent": 6},
            {
                "state": "OH",
                "reverse_mortgage": {"share": 0.45, "real_rate": 0.03, "cost": 0.05},
                "upkeep": 5,
                "property_tax": 4,
                "loan": {"balance": 3, "rate": 0.02, "years": 12},
            },
        ],
        "loans": [{"name": "Car", "balance": 3, "rate": 0.02, "years": 12}],
        "events": [{"amount": -5, "at_age": "retirement+2", "every": 8, "until_age": 90, "account": 0}],
        "portfolio": {"location": "bonds_pretax", "surplus_to": 0},
        "checkins": [{"month": "2089-03", "wealth": 7, "success": 0.5, "accounts": 1}],
        "tax": {
            "state": {
                "code": "NY",
                "local_rate": 0.03,
                "moves": [{"at_age": 70, "code": "MD", "local_rate": 0.02}],
            },
            "aca_estimate": True,
            "so_far": dict.fromkeys(fields_of(YearSoFar), 200),
            "loss_carried": 3,
            "rental_loss_carried": 4,
            "aca_benchmark": 12_000,
        },
    },
    {
        "incomes": [
            {
                "kind": "pension",
                "from_age": "retirement",
                "by_age": {"62": 30_000, "65": 41_000},
                "raises_from_age": 66,
                "lump_sum": 10_000,
                "employer": "federal",
                "option": "Monthly",
                "offers": [
                    {"name": "Later", "amount": 45_000, "survivor_share": 0.5, "from_age": 65, "lump_sum": 5},
                    {"name": "By age", "by_age": {"62": 32_000, "63": 33_000}},
                ],
            }
        ],
    },
    {"spending": {"rule": "constant"}, "withdrawals": EVERYTHING["withdrawals"], "portfolio": {}},
]


def every_field(part):
    for key, spec in fields_of(part).items():
        if part is not Plan or key not in ELSEWHERE:
            yield declared_in(part, key)
            for inner in spec.parts:
                yield from every_field(inner)


class Typist:
    """Brings the document to a target through the controls alone, and notes each field that it changed."""

    def __init__(self, document, panel):
        self.document, self.panel, self.changed = document, panel, set()

    def control(self, path):
        control = self.panel.reveal(path)
        assert control and control.isVisible(), f"nothing edits {path}"
        editor = control.parent()
        while not isinstance(editor, Editor):
            editor = editor.parent()
        assert path in (editor.path, editor.path[: len(path)], (*editor.path, "off")), f"nothing edits {path}"
        return control

    def part(self, path, target):
        # Some choices decide which other fields are in view, and a glide path hides the fixed mix.
        first = (
            "rule",
            "model",
            "kind",
            "owner",
            "people",
            "start",
            "simulation",
            "code",
            "state",
            "medical",
            "indexed",
            "offers",
            "earnings",
        )
        if target.get("glide_path") == []:
            first = ("glide_path",)
        for key in sorted(target, key=lambda key: key not in first):
            if self.document.value((*path, key)) != target[key]:
                part = part_at(self.document.data, path)
                self.field((*path, key), fields_of(part)[key], target[key])
                now = part_at(self.document.data, path)
                self.changed.add(declared_in(now, key))

    def field(self, path, spec, target):
        now = self.document.value(path)
        switched = spec.key == "glide_path" or (spec.optional and isinstance(target or now, dict | list))
        if switched and bool(now) != bool(target):
            press(self.control(path))
        if switched and not target:
            return
        if spec.key == "months":
            boxes = self.control(path).parent().boxes
            for month in set(now) ^ set(target):
                press(boxes[month - 1])
        elif spec.is_list:
            for _ in target[len(self.document.value(path)) :]:
                self.append(path)
            for index, item in enumerate(target):
                self.part((*path, index), item) if spec.parts else self.cells((*path, index), spec, item)
        elif spec.parts:
            self.part(path, target)
        else:
            self.cells(path, spec, target)

    def append(self, path):
        if path == ("people",):
            self.panel.reveal(("start",))
            answers = {"Date of birth": "1/1/2030", "Retire at age": "65"}
            with answering(lambda dialog: fill(dialog, answers, "Add")):
                press(named(self.panel, "+ Add a spouse"))
            activate(self.panel)
        elif path[-1] == "glide_path":
            press(named(self.panel, "Add glide path point"))
        else:
            button = self.control(path)
            menu = getattr(button.parent(), "menu", None)
            menu.actions()[0].trigger() if menu else press(button)

    def cells(self, path, spec, target):
        if isinstance(target, dict):
            for key in {**self.document.value(path), **target}:
                self.cells((*path, key), spec, target.get(key))
        elif isinstance(target, list):
            for index, cell in enumerate(target):
                self.single((*path, index), cell, is_rate=index == 1)
        else:
            self.single(path, target, spec.unit == "percent")

    def single(self, path, target, is_rate):
        control = self.control(path)
        if isinstance(limit := control.parent(), NamedAmountInput):
            pick(limit.box, target if isinstance(target, str) else None)
            if not isinstance(target, str):
                type_in(limit.field, str(target or ""))
        elif path[-1] == "indexed" and isinstance(control, QComboBox):
            pick(control, "prices" if target else "fixed")
        elif isinstance(control, QComboBox):
            pick(control, target)
        elif isinstance(control, QCheckBox):
            press(control)
        elif target is None:
            type_in(control, "")
        elif path[0] == "events" and path[-1] == "amount":
            type_in(control, f"{target:+}")
        else:
            type_in(control, f"{target * 100:.6f}%" if is_rate else str(target))
        assert self.document.value(path) == target, path


def test_every_field_is_set_through_its_editor_saved_reopened_and_undone(qtbot, tmp_path, monkeypatch):
    first = parse_plan(BARE)
    document, panel = open_panel(qtbot, first)
    files, typist, file = FileActions(panel, document), Typist(document, panel), tmp_path / "all.outlast"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(file), ""))
    data = {}
    for change in (SINGLE, EVERYTHING, *OTHER_VARIANTS):
        data |= change
        target = parse_plan(data)
        typist.part((), target.to_data())
        assert document.problem is None
        assert document.plan.to_data() == target.to_data()
        assert files.save()
        assert load_plan(file) == document.plan

    assert set(every_field(Plan)) - typist.changed == {("UsTax", "income_so_far")}  # it is no longer offered

    last = document.plan
    for _ in range(document.undo_stack.count()):
        document.undo_stack.undo()
    assert (document.plan, document.data, document.problem) == (first, first.to_data(), None)
    document.undo_stack.setIndex(document.undo_stack.count())
    assert document.plan == last
    assert files.open(file)
    assert document.plan == last
    files.close()


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.stem)
def test_every_field_that_applies_has_a_control_in_its_own_section(qtbot, file):
    document, panel = open_panel(qtbot, load_plan(file))
    for ref in values_of(document.plan):
        is_chosen_on_adding = (
            ref.holder and ref.holder.spec.is_list and ref.holder.spec.variant_key == ref.spec.key
        )
        if ref.affects_result and not is_chosen_on_adding:
            control = panel.page.reveal(ref.path)
            assert control and panel.sections[ref.section].isAncestorOf(control), ref.path
