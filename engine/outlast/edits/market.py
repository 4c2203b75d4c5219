"""Changes to a plan's market that reach further than one field, and must leave the plan whole."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from typing import Any, TypeAlias

from pydantic import ValidationError

from outlast.markets.presets import TIPS, Preset, default_regimes
from outlast.plan import Plan, limits
from outlast.plan.data import as_variant
from outlast.plan.fields import fields_of
from outlast.plan.schema.history import ReturnHistory, bundled_history
from outlast.plan.schema.market import US_ASSETS, Asset, Inflation, MarketModel, RegimeMarket

Data: TypeAlias = dict[str, Any]

MODELS = fields_of(Plan)["market"].variants
_USUAL: dict[str, Data] = {asset.kind: asset.model_dump() for asset in US_ASSETS}
_LIKE_ITS_KIND = 0.8  # a correlation. At none, a second stock fund would look like a way to halve the risk
_BUNDLED_KINDS = {"stocks": "stocks", "bonds": "bonds", "cash": "cash", "corporate_bonds": "bonds"}


class MarketRevision:
    """Works on a copy of a plan's data, which need not be valid. `notes` say what else had to change."""

    def __init__(self, data: Data) -> None:
        self.data = deepcopy(data)
        self.notes: list[str] = []

    @property
    def market(self) -> Data:
        market: Data = self.data["market"]
        return market

    @property
    def _names(self) -> list[str]:
        return [asset["name"] for asset in self.market["assets"]]

    def switch_model(self, model: str, earlier: Mapping[str, Any] | None = None) -> None:
        """Change the market model, restoring its settings from an `earlier` market."""
        part = MODELS[model]
        assert issubclass(part, MarketModel)
        earlier = earlier or {}
        same_assets = [asset["name"] for asset in earlier.get("assets", ())] == self._names
        has_regimes = "regimes" in self.market or ("regimes" in earlier and same_assets)
        self.data["market"] = deepcopy(as_variant(part, {**earlier, **self.market, "model": model}))
        if issubclass(part, RegimeMarket) and not has_regimes:
            self.reset_regimes()
        if self.data["simulation"]["antithetic"] and not part.has_antithetic_pairs:
            self.data["simulation"]["antithetic"] = False
            self.notes.append("Mirrored pairs are now off: this model's futures have no mirror image.")
        self._fit_history()

    def use_preset(self, preset: Preset) -> None:
        """Replace the assets with a preset's.

        Holdings move to the preset's asset of the same name, or else of the same kind.
        """
        assets = [asset.model_dump() for asset in preset.assets]
        for old in self.market["assets"]:
            if old["name"] not in (asset["name"] for asset in assets):
                self._move_holdings(old["name"], _nearest(old, assets))
        self.market["assets"] = assets
        self.market["correlation"] = [list(row) for row in preset.correlation]
        if "regimes" in self.market:
            self.reset_regimes()
            self.notes.append("The regimes were made afresh for these assets.")
        self._fit_history()

    def use_data(self, data: str) -> None:
        before = self._history
        self.market["data"] = data
        history = self._history
        for key in ("first_year", "last_year"):
            if history and self.market[key] not in history.years:
                self.market[key] = None
        if "block" in self.market and history and before and history.frequency != before.frequency:
            self.market["block"] = None
        self._fit_history()

    def use_own_history(
        self, history: ReturnHistory, kinds: Mapping[str, str], model: str | None = None
    ) -> None:
        """Store a history and use it. `kinds` gives the kind of each series.

        The model stays if it draws on history, and is the bootstrap if not.
        """
        model = model or (self.market["model"] if "data" in self.market else "bootstrap")
        own = {
            "data": "own",
            "own_history": history.model_dump(mode="json"),
            "first_year": None,
            "last_year": None,
        }
        self.market.update(own, block=None)
        self._fit_history(kinds)
        for asset in self.market["assets"]:
            asset["kind"] = kinds.get(asset["name"], asset["kind"])
        self.switch_model(model)

    def forget_own_history(self) -> None:
        self.use_data("yearly")
        self.market["own_history"] = None

    def add_asset(self, asset: Data | None = None) -> None:
        """Add an asset that is not yet held. It moves much as the first of its kind does."""
        asset = dict(asset or {**_USUAL["stocks"], "name": "new asset"})
        asset["name"] = _unused(asset["name"], self._names)
        kinds = [(each["kind"], each["real"]) for each in self.market["assets"]]
        like = kinds.index(kind) if (kind := (asset["kind"], asset["real"])) in kinds else None
        self.market["assets"].append(asset)
        for matrix in self._correlations():
            shared = [0.0 if like is None else round(_LIKE_ITS_KIND * row[like], 6) for row in matrix]
            for row, correlation in zip(matrix, shared, strict=True):
                row.append(correlation)
            matrix.append([*shared, 1.0])
        for regime in self.market.get("regimes", ()):
            regime["means"].append(asset["mean"])
            regime["volatilities"].append(asset["volatility"])

    def add_tips(self) -> None:
        self.add_asset(TIPS.model_dump())

    def add_series(self, name: str, kind: str | None = None) -> None:
        """Add the asset that a series of history stands for.

        It takes the figures of the plan's own asset of that kind, so that going back to a model that
        uses them does not bring history's along unnoticed.
        """
        kind = kind or _BUNDLED_KINDS.get(name, "stocks")
        alike = (asset for asset in self.market["assets"] if asset["kind"] == kind and not asset["real"])
        self.add_asset({**next(alike, _USUAL[kind]), "name": name})

    def remove_asset(self, index: int) -> None:
        """Remove an asset, and move its holdings to the nearest one that is left."""
        gone = self.market["assets"].pop(index)
        for matrix in self._correlations():
            _drop(matrix, index)
        for regime in self.market.get("regimes", ()):
            del regime["means"][index], regime["volatilities"][index]
        self._move_holdings(gone["name"], _nearest(gone, self._usable_assets() or self.market["assets"]))

    def rename_asset(self, index: int, name: str) -> None:
        old = self._names[index]
        self.market["assets"][index]["name"] = name
        for allocation in self._allocations():
            renamed = {name if key == old else key: weight for key, weight in allocation.items()}
            allocation.clear()
            allocation.update(renamed)
        own = self.market.get("own_history")
        if own and name not in own["returns"]:
            own["returns"] = {name if key == old else key: series for key, series in own["returns"].items()}

    def reset_regimes(self) -> None:
        assets = tuple(_valid(Asset, asset, US_ASSETS[0]) for asset in self.market["assets"])
        self.market.update(default_regimes(assets, _valid(Inflation, self.market["inflation"], Inflation())))

    def insert_regime(self, index: int, regime: Data) -> None:
        """Add a regime with the same exits as the one before it.

        Until its column of transitions is filled in, nothing leads to it.
        """
        transition, before = self.market["transition"], index - 1
        self.market["regimes"].insert(index, deepcopy(regime))
        for row in transition:
            row.insert(index, 0.0)
        moves = list(transition[before])
        moves[before], moves[index] = 0.0, moves[before]
        transition.insert(index, moves)
        self.market["initial_regime"] += self.market["initial_regime"] >= index

    def remove_regime(self, index: int) -> None:
        """Remove a regime. The chance of moving to it becomes the chance of staying put."""
        del self.market["regimes"][index]
        _drop(self.market["transition"], index)
        for row in range(len(self.market["transition"])):
            self._stay_otherwise(row)
        first = self.market["initial_regime"]
        self.market["initial_regime"] = max(first - (first >= index), 0)

    def set_transition(self, row: int, column: int, chance: float) -> None:
        """Set one transition, and let the chance of staying put take up the difference."""
        self.market["transition"][row][column] = chance
        self._stay_otherwise(row)

    def _stay_otherwise(self, row: int) -> None:
        chances = self.market["transition"][row]
        chances[row] = max(round(1 - sum(chances) + chances[row], 12), 0.0)

    @property
    def _history(self) -> ReturnHistory | None:
        return history_of(self.market)

    def _usable_assets(self) -> list[Data]:
        history = self._history
        return [asset for asset in self.market["assets"] if not history or asset["name"] in history.returns]

    def _fit_history(self, kinds: Mapping[str, str] | None = None) -> None:
        """Move holdings that have no series to an asset that has one. The series in `kinds` all get assets."""
        history = self._history
        if history is None:
            return
        for name in history.returns:
            kind = (kinds or _BUNDLED_KINDS).get(name, "stocks")
            if name not in self._names and (kinds or all(a["kind"] != kind for a in self._usable_assets())):
                self.add_series(name, kind)
        usable = self._usable_assets()
        for asset in self.market["assets"]:
            if asset not in usable:
                self._move_holdings(asset["name"], _nearest(asset, usable))
        while len(self._names) > limits.ASSETS:
            self.remove_asset(max(i for i, name in enumerate(self._names) if name not in history.returns))

    def _correlations(self) -> list[list[list[float]]]:
        holders = (self.market, *self.market.get("regimes", ()))
        return [holder["correlation"] for holder in holders if holder["correlation"]]

    def _allocations(self) -> Iterator[dict[str, float]]:
        portfolio = self.data["portfolio"]
        holders = (portfolio, *portfolio["glide_path"], *self.data["accounts"])
        return (holder["allocation"] for holder in holders if holder.get("allocation"))

    def _move_holdings(self, old: str, new: str) -> None:
        moved = False
        for allocation in self._allocations():
            if weight := allocation.pop(old, 0):
                allocation[new] = min(round(allocation.get(new, 0) + weight, 12), 1.0)
                moved = True
        if moved:
            self.notes.append(f'What was held in "{old}" is now in "{new}".')


def history_of(market: Mapping[str, Any]) -> ReturnHistory | None:
    """The table of past returns that a market's data has chosen, if any."""
    if market.get("data") in ("yearly", "monthly"):
        return bundled_history(market["data"])
    return _valid(ReturnHistory, market.get("own_history"), None) if market.get("data") else None


def _valid(part: Any, data: Any, otherwise: Any) -> Any:
    try:
        return part.model_validate(data)
    except ValidationError:
        return otherwise


def _nearest(asset: Data, among: Sequence[Data]) -> str:
    """The first of the same kind. Failing that, bonds and cash stand in for each other."""

    def distance(other: Data) -> tuple[bool, ...]:
        as_risky = (other["kind"] == "stocks") == (asset["kind"] == "stocks")
        return other["kind"] != asset["kind"], not as_risky, other["real"] != asset["real"]

    return str(min(among, key=distance)["name"])


def _drop(matrix: list[list[float]], index: int) -> None:
    del matrix[index]
    for row in matrix:
        del row[index]


def _unused(name: str, taken: Sequence[str]) -> str:
    return next(n for n in (name, *(f"{name} {k}" for k in range(2, len(taken) + 3))) if n not in taken)
