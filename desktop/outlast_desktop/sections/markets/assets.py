"""The assets: presets, their figures, and adding, renaming and removing them."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from outlast import wording
from outlast.edits.market import MarketRevision, history_of
from outlast.markets.moments import ReturnStats, return_stats
from outlast.markets.presets import PRESETS, TIPS
from outlast.plan import FieldPath, limits
from outlast.plan.fields import fields_of
from outlast.plan.schema.market import US_ASSETS, Asset
from outlast.wording import shorten
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.form import Collapsible, DynamicForm, Form
from outlast_desktop.forms.grid import FieldGrid, asset_labels, named
from outlast_desktop.forms.inputs import ChoiceInput, Input, NumberInput, SwitchInput, TypedInput
from outlast_desktop.forms.rows import FieldRow, input_for
from outlast_desktop.sections.markets.revising import Reviser
from outlast_desktop.widgets.collapsible_header import CollapsibleHeader
from outlast_desktop.widgets.number_text import Unreadable
from outlast_desktop.widgets.parts import link_button, side_by_side

ASSETS: FieldPath = ("market", "assets")
_STATED = ("normal", "student_t")
_FIELDS = fields_of(Asset)
_WHERE_FROM = {
    "regimes": "These come from the regimes below, over 30,000 simulated years.",
    "mixture": "These come from the settings below, over 120,000 simulated years.",
    "bootstrap": "These are the chosen years' own.",
    "history": "These are the chosen years' own.",
}
_COMPOUND = (
    "Ups and downs make the compound growth lower than the average. Yield is the part that is "
    "paid out, and taxed each year."
)


def add_assets(form: Form, revise: Reviser) -> None:
    document, model = form.document, form.value("model")
    form.heading("Assets")
    form.skip("assets")
    if model in (*_STATED, "regimes"):
        choice = _PresetChoice(document, revise)
        form.add(FieldRow(choice, "Preset", choice.reasoning, explains=True))
    form.add(DynamicForm(document, ASSETS, partial(assets_shape, document), _add_figures))
    form.note(f"{_WHERE_FROM.get(model, '')} {_COMPOUND}".strip())
    header = CollapsibleHeader(slim=True)
    header.set_words("Add, rename or remove assets")

    def build(form: Form) -> None:
        form.add(
            DynamicForm(
                document, ASSETS, partial(_asset_list_shape, document), partial(_add_asset_list, revise)
            )
        )

    form.add(Collapsible(document, ASSETS, header, build, _is_in_asset_list))


def compound_text(mean: float, volatility: float) -> str:
    return wording.percent(ReturnStats.stated(mean, volatility).compound, 1) if mean > -1 else ""


class _PresetChoice(ChoiceInput):
    def __init__(self, document: PlanDocument, revise: Reviser) -> None:
        presets = [(key, preset.title) for key, preset in PRESETS.items()]
        super().__init__(
            document, ("market", "preset"), lambda: presets + ([(None, "My own")] if not self.value() else [])
        )
        self._revise = revise
        self.write = self._use

    def _use(self, key: str | None) -> None:
        if key:
            self._revise.after_typing("Use a preset", lambda revision: revision.use_preset(PRESETS[key]))

    def value(self, *keys: str | int) -> str | None:
        """A plan that names no assets has the US preset's, less TIPS."""
        assets = self.document.value(ASSETS)
        for key, preset in PRESETS.items():
            if assets == [asset.model_dump() for asset in preset.assets[: max(len(assets), len(US_ASSETS))]]:
                return key
        return None

    def reasoning(self) -> str:
        return PRESETS[key].reasoning if (key := self.value()) else ""


def _series(document: PlanDocument) -> tuple[str, ...] | None:
    """The assets that the chosen history has figures for, in a model that draws on one."""
    market = document.value(("market",))
    if market.get("data") == "own":
        return tuple((market["own_history"] or {}).get("returns", ()))
    return tuple(history.returns) if (history := history_of(market)) else None


def assets_shape(document: PlanDocument) -> Hashable:
    return asset_labels(document), tuple(asset["real"] for asset in document.value(ASSETS)), _series(document)


def _add_figures(form: Form) -> None:
    document, model = form.document, form.document.value(("market", "model"))
    grid = form.add(_FigureGrid(document, ASSETS, (7, 5, 5, 5, 5)))
    grid.add_headings("", "Average", "Compound", "Volatility", "Yield")
    stated, series, unusable = model in _STATED, _series(document), []
    for index, label in enumerate(asset_labels(document)):
        if series is not None and form.value(index, "name") not in series:
            unusable.append(label)
            continue
        typed_real = form.value(index, "real") and (stated or model == "mixture")

        def cell(key: str, index: int = index, label: str = label) -> Input:
            return named(
                NumberInput(document, (*ASSETS, index, key), "percent"), f"{label}: {_FIELDS[key].title}"
            )

        def derived(key: str, index: int = index) -> Callable[[], str]:
            return partial(_derived, document, index, key)

        grid.add_row(
            f"{label}, after inflation" if typed_real else label,
            cell("mean") if stated or typed_real else derived("mean"),
            partial(_stated_compound, form, index, stated) if stated or typed_real else derived("compound"),
            cell("volatility") if stated else None if typed_real else derived("volatility"),
            cell("yield"),
        )
    if unusable:
        form.note(f"Not in this data, so not to be held: {wording.listed(unusable)}.")


class _FigureGrid(FieldGrid):
    def covers(self, path: FieldPath) -> bool:
        return super().covers(path) and not _is_in_asset_list(path)


def _stated_compound(form: Form, index: int, swings: bool) -> str:
    return compound_text(form.value(index, "mean"), form.value(index, "volatility") if swings else 0)


def _derived(document: PlanDocument, index: int, key: str) -> str:
    market, shown = document.plan.market, document.value(("market",))
    asset = next((a for a in market.assets if a.name == shown["assets"][index]["name"]), None)
    figures = return_stats(market, asset) if asset and market.model == shown["model"] else None
    return wording.percent(getattr(figures, key), 1) if figures else ""


def _is_in_asset_list(path: FieldPath) -> bool:
    return path[:2] == ASSETS and path[3:] in (("name",), ("kind",), ("real",), ("interest",))


def _asset_list_shape(document: PlanDocument) -> Hashable:
    # Renaming must not rebuild the row that the keyboard is moving through.
    names, series = [asset["name"] for asset in document.value(ASSETS)], _series(document)
    missing = tuple(name for name in series or () if name not in names)
    has_data = tuple(series is None or name in series for name in names)
    pays_interest = tuple(asset["kind"] != "stocks" for asset in document.value(ASSETS))
    return has_data, missing, document.value(("market", "data")), TIPS.name in names, pays_interest


def _add_asset_list(revise: Reviser, form: Form) -> None:
    document = form.document
    names, series = [asset["name"] for asset in form.value()], _series(document)
    usable = [name for name in names if series is None or name in series]
    bundled = document.value(("market", "data")) in ("yearly", "monthly")
    grid = form.add(_AssetList(document, ASSETS, (8, 5, 0, 0)))
    grid.add_headings("Name", "Kind", "Real" if series is None else "")
    for index, name in enumerate(names):
        real = SwitchInput(document, (*ASSETS, index, "real")) if series is None else None
        if real:
            real.control.setAccessibleName(f"Asset {index + 1}: {_FIELDS['real'].title}")
        remove = link_button(
            "Remove",
            partial(revise.after_typing, "Remove asset", partial(MarketRevision.remove_asset, index=index)),
        )
        remove.setAccessibleName(f"Remove asset {index + 1}")
        remove.setEnabled(usable != [name])
        grid.add_row(
            # The name is what ties an asset to a bundled series.
            name
            if bundled and name in usable
            else named(_NameInput(index, revise), f"Asset {index + 1}: Name"),
            named(input_for(document, (*ASSETS, index, "kind"), _FIELDS["kind"]), f"Asset {index + 1}: Kind"),
            real,
            remove,
        )
    form.note(
        _FIELDS["kind"].help
        + (" A real asset, such as TIPS, earns inflation on top." if series is None else "")
    )
    taxes, interest = form.add(_InterestList(document, ASSETS, (8, 5))), _FIELDS["interest"]
    for index, label in enumerate(asset_labels(document)):
        if form.value(index, "kind") != "stocks":
            choice = input_for(document, (*ASSETS, index, "interest"), interest)
            taxes.add_row(
                partial(_interest_title, document, index), named(choice, f"{label}: {interest.label}")
            )
    form.note(interest.help)
    if len(names) < limits.ASSETS:
        for words, change in _additions(names, series):
            button = link_button(words.replace("&", "&&"), partial(_add_asset, revise, form, change))
            form.column.addLayout(side_by_side(button, None))


def _add_asset(revise: Reviser, form: Form, change: Callable[[MarketRevision], None]) -> None:
    # The button is rebuilt with the list, and the keyboard would pass to the first asset's return.
    page = form.outermost
    revise.after_typing("Add asset", change)
    added = (*ASSETS, len(revise.document.value(ASSETS)) - 1)
    if control := page.reveal((*added, "name")) or page.reveal((*added, "kind")):
        control.setFocus()


def _interest_title(document: PlanDocument, index: int) -> str:
    return f"Interest on {asset_labels(document)[index]}"


class _AssetList(FieldGrid):
    def covers(self, path: FieldPath) -> bool:
        return _is_in_asset_list(path) and path[-1] != "interest"


class _InterestList(FieldGrid):
    def covers(self, path: FieldPath) -> bool:
        return _is_in_asset_list(path) and path[-1] == "interest"


def _additions(
    names: list[str], series: tuple[str, ...] | None
) -> list[tuple[str, Callable[[MarketRevision], None]]]:
    if series is not None:
        missing = (name for name in series if name not in names)
        return [
            (f"+ Add {shorten(name, 30)}", partial(MarketRevision.add_series, name=name)) for name in missing
        ]
    tips = [] if TIPS.name in names else [("+ Add TIPS", MarketRevision.add_tips)]
    return [("+ Add asset", MarketRevision.add_asset), *tips]


class _NameInput(TypedInput):
    def __init__(self, index: int, revise: Reviser) -> None:
        super().__init__(revise.document, (*ASSETS, index, "name"))
        self._index = index
        self.write = lambda name: revise("Rename asset", lambda revision: revision.rename_asset(index, name))

    def parse(self, text: str) -> Any:
        name = super().parse(text)
        if not name:
            raise Unreadable("Type a name.")
        if any(a["name"] == name and i != self._index for i, a in enumerate(self.document.value(ASSETS))):
            raise Unreadable("Another asset has this name.")
        return name
