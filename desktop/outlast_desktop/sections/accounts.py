"""The savings."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.edits.account_types import account_types, may_use_rule_of_55
from outlast.edits.accounts import with_account, without_account
from outlast.plan import FieldPath
from outlast.plan.data import blank
from outlast.plan.schema.accounts import Account, Inherited, Sepp
from outlast.plan.walk import ref_at
from outlast_desktop.dialogs.import_holdings import import_holdings
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.lists import ListEditor
from outlast_desktop.forms.tables import AllocationEditor
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.list_columns import ListColumn
from outlast_desktop.widgets.parts import link_button

_SURPLUS_TO = ("portfolio", "surplus_to")
_RULE_OF_55 = "It is at my last job: use the rule of 55"
_KINDS = {
    "taxable": "A brokerage or bank account. Dividends, interest and gains are taxed.",
    "traditional": "A pre-tax 401(k), 403(b) or IRA. Withdrawals are taxed as income.",
    "roth": "Already taxed. Withdrawals in retirement are free of tax.",
    "hsa": "A health savings account. It pays medical expenses free of tax.",
}


_COLUMNS = (ListColumn("Name", 36), ListColumn("Balance", 23, is_amount=True), ListColumn("Kind", 41))


class _AccountList(ListEditor):
    def insert(self, index: int, item: Any) -> None:
        self.document.set_values({(): with_account(self.document.data, index, item)}, "Add account")

    def remove(self, index: int) -> None:
        self.document.set_values({(): without_account(self.document.data, index)}, "Remove account")


def build(form: Form) -> None:
    def describe(account: dict[str, Any]) -> tuple[str, ...]:
        kind = wording.KIND_NAMES[account["kind"]] + (", inherited" if account["inherited"] else "")
        whose = "Joint" if account["joint"] else summaries.owner(form.document, account)
        return (
            account["name"] or f"{kind} account",
            wording.dollars(account["balance"]),
            summaries.joined(kind, whose),
        )

    def new(name: str) -> dict[str, Any]:
        return account_types(form.document.plan)[name]

    templates = [(name, partial(new, name)) for name in account_types(form.document.plan)]
    add_list(form, "accounts", describe, templates, _account, _AccountList, columns=_COLUMNS)
    form.add(link_button("Import from my broker’s download…", lambda: import_holdings(form, form.document)))


def _account(form: Form) -> None:
    def set_kind(kind: Any) -> None:
        if kind != form.value("kind"):
            # A Roth's basis and a taxable account's are different things.
            unused = {
                key: new
                for key, new in blank(Account).items()
                if key in ("basis", "december_balance", "rmd_taken") or not Account.uses(kind, key)
            }
            changes: dict[FieldPath, Any] = {form.path: form.value() | unused | {"kind": kind}}
            if form.document.value(_SURPLUS_TO) == form.path[-1]:
                changes[_SURPLUS_TO] = None
            form.document.set_values(changes, "Change Kind")

    def by_kind(taxable: str, roth: str) -> str:
        return roth if form.value("kind") == "roth" else taxable

    def offers_rule_of_55() -> bool:
        ref = ref_at(form.document.plan, (*form.path, "penalty_free_from"))
        return bool(ref and ref.value is None and may_use_rule_of_55(form.document.plan, ref.part))

    def use_rule_of_55() -> None:
        form.document.set_value((*form.path, "penalty_free_from"), "retirement")

    add_fields(form, "name", "balance")
    form.field("kind", help=lambda: _KINDS[form.value("kind")], write=set_kind)
    form.field("owner", help="")
    form.field(
        "basis",
        title=partial(by_kind, "Cost basis", "Contributions so far"),
        help=partial(
            by_kind,
            "What you paid for the holdings, from your statement. Empty means no gains yet.",
            "What you have paid in. It can come out before 59½ with no penalty.",
        ),
    )
    add_fields(form, "contribution", "employer_match")
    form.add(link_button(_RULE_OF_55, use_rule_of_55), offers_rule_of_55)
    plan = form.document.plan
    # What makes an account what it is stays in view.
    form.optional(
        "inherited",
        fill,
        lambda: blank(Inherited, died=plan.start_year - 1),
        expert=not form.value("inherited"),
    )
    form.field("penalty_free_from", expert=not form.value("penalty_free_from"))
    form.skip("allocation", "sepp")
    fill(form)
    form.optional("sepp", fill, lambda: blank(Sepp, from_age="retirement"))
    form.optional(
        "allocation",
        lambda own: own.add(AllocationEditor(own.document, own.path)),
        lambda: form.document.value(("portfolio", "allocation")),
    )
