"""The lists of stress scenarios and of long-term care."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.plan.data import blank
from outlast.plan.fields import fields_of
from outlast.plan.schema.market import MarketModel
from outlast.plan.schema.stress import USUALLY_REPLACED, LongTermCare
from outlast_desktop.forms.fill import add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.widgets.list_columns import ListColumn

_FIELD = fields_of(MarketModel)["stress"]


_COLUMNS = (ListColumn("Scenario", 27), ListColumn("What happens", 73))
_CARE_COLUMNS = (ListColumn("Name", 36), ListColumn("A year", 22, is_amount=True), ListColumn("How long", 42))


def add_stress(form: Form) -> None:
    form.heading(_FIELD.title)
    form.note(_FIELD.help)
    kinds = [
        (_FIELD.variant_names[name], partial(blank, part))
        for name, part in _FIELD.variants.items()
        if part is not LongTermCare
    ]
    add_list(
        form, "stress", _describe, kinds, _fill, shows=lambda stress: not _is_care(stress), columns=_COLUMNS
    )


def add_care(form: Form) -> None:
    """Add the list of long-term care. The file keeps it among the stress scenarios."""
    form.heading("A nursing home, or other long-term care")
    care = [("", partial(blank, LongTermCare, replaces=USUALLY_REPLACED))]
    add_list(
        form,
        "market.stress",
        _describe,
        care,
        _fill,
        noun="long-term care",
        shows=_is_care,
        columns=_CARE_COLUMNS,
    )


def _is_care(stress: Any) -> bool:
    return bool(stress["kind"] == "long_term_care")


def _fill(form: Form) -> None:
    form.note(_FIELD.variants[form.value("kind")].__doc__ or "")
    form.skip("kind")
    fill(form)


def _describe(stress: Any) -> tuple[str, ...]:
    title, months = _FIELD.variant_names[stress["kind"]], stress["months"]
    length = wording.counted(months, "month") if months % 12 else wording.counted(months // 12, "year")
    if _is_care(stress):
        chance = wording.percent(stress["probability"])
        return title, wording.dollars(stress["cost"]), f"{length}, {chance} chance"
    match stress["kind"]:
        case "crash":
            what = f"Stocks fall {wording.percent(stress['loss'])} in"
        case "lost_decade":
            what = f"{wording.percent(stress['real_return'])} real for"
        case "bad_first_years":
            what = f"{wording.percent(stress['yearly_return'])} a year for"
        case _:
            what = f"{wording.percent(stress['rate'])} a year for"
    age = stress["from_age"]
    return title, f"{what} {length}, from {age if isinstance(age, str) else wording.age(age)}"
