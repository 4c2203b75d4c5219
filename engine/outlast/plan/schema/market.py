"""The views of the future that a plan can be tested against."""

import math
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, OneOf, PlanModel, plan_field
from outlast.plan.schema.history import ReturnHistory, bundled_history
from outlast.plan.schema.mixture import MixtureComponent, RateProcess
from outlast.plan.schema.stress import Stress
from outlast.plan.schema.types import (
    RATE_STEP,
    Boolean,
    Growth,
    Integer,
    Name,
    Number,
    Return,
    Share,
    Year,
    batchable_field,
    name_field,
    variant_field,
)
from outlast.wording import shorten

Matrix: TypeAlias = tuple[tuple[float, ...], ...]
_model = partial(variant_field, ("Market model", "Where the futures come from."), batchable=True)


def identity(size: int) -> Matrix:
    return tuple(tuple(float(row == column) for column in range(size)) for row in range(size))


def check_square(matrix: Matrix, size: int, of_what: str, path: tuple[str | int, ...]) -> None:
    if len(matrix) != size or any(len(row) != size for row in matrix):
        raise PlanError(f"must have {size} rows of {size} numbers, one for each {of_what}", path)


def _possible(matrix: Matrix) -> Matrix:
    check_square(matrix, len(matrix), "asset", ())
    table = np.array(matrix)
    if np.abs(table.diagonal() - 1).max() > 1e-8:
        raise PlanError("an asset's correlation with itself is 1: put 1 all down the diagonal")
    if np.abs(table - table.T).max() > 1e-8:
        raise PlanError("must be symmetric: give each pair of assets the same figure both ways")
    if np.linalg.eigvalsh(table).min() < -1e-8:
        raise PlanError("these correlations cannot all hold at once: move the strongest ones toward 0")
    return matrix


_BY_ASSET = Field(min_length=1, max_length=limits.ASSETS)
Correlation: TypeAlias = Annotated[
    tuple[Annotated[tuple[Annotated[float, Field(strict=True, ge=-1, le=1)], ...], _BY_ASSET], ...],
    _BY_ASSET,
    AfterValidator(_possible),
]


def _is_held(at: FieldRef) -> bool:
    return at.part in at.plan.held_assets


def _is_stated(at: FieldRef) -> bool:
    """Whether the plan's market model takes an average or a volatility from this field."""
    return bool(at.plan.market.states_returns) or "regimes" in at.path


def _is_correlated(at: FieldRef) -> bool:
    """Whether a correlation is used: regimes that all have their own leave the market's unused."""
    regimes = getattr(at.part, "regimes", None)
    return len(at.plan.held_assets) > 1 and not (regimes and all(regime.correlation for regime in regimes))


def _history_years(at: FieldRef) -> tuple[int, int]:
    return at.part.history.years[0], at.part.history.years[-1]


class Asset(PlanModel):
    name: Name = plan_field("Name", "As used in the mix.", affects_result=False, min_length=1)
    kind: Literal["stocks", "bonds", "cash"] = plan_field(
        "Kind",
        "Stress scenarios and limits on losses act on stocks, and their dividends are qualified.",
        "stocks",
        affects_result=_is_held,
    )
    mean: Return = batchable_field(
        "Average return",
        "The simple average of one year's return.",
        0.0,
        "percent",
        always_listed=True,
        applies=_is_stated,
        affects_result=_is_held,
        step=RATE_STEP,
        varied_from_zero=True,
    )
    volatility: Share = batchable_field(
        "Volatility",
        "The standard deviation of one year's return.",
        0.0,
        "percent",
        always_listed=True,
        applies=_is_stated,
        affects_result=_is_held,
    )
    yield_: Annotated[Share, Field(le=0.3)] = plan_field(
        "Yield",
        "The part of the return paid out, and taxed each year.",
        0.0,
        "percent",
        affects_result=lambda at: _is_held(at) and at.plan.is_taxed,
        alias="yield",
    )
    interest: Literal["taxable", "treasury", "exempt"] = plan_field(
        "Its interest is",
        "Treasury interest has no state tax. Exempt interest, as on your own state's bonds, has no tax.",
        "taxable",
        label="Tax on its interest",
        applies=lambda at: at.part.kind != "stocks",
        affects_result=lambda at: _is_held(at) and at.plan.is_taxed,
    )
    real: Boolean = batchable_field(
        "Return is after inflation",
        "As for TIPS: inflation is earned on top.",
        False,
        affects_result=lambda at: _is_held(at) and at.plan.market.draws_inflation,
    )


US_ASSETS = (
    Asset.model_validate(
        {"name": "stocks", "kind": "stocks", "mean": 0.08, "volatility": 0.16, "yield": 0.015}
    ),
    Asset.model_validate(
        {"name": "bonds", "kind": "bonds", "mean": 0.045, "volatility": 0.06, "yield": 0.04}
    ),
    Asset.model_validate({"name": "cash", "kind": "cash", "mean": 0.033, "volatility": 0.01, "yield": 0.033}),
)


class InflationLevel(PlanModel):
    mean: Growth = batchable_field(
        "Inflation",
        "The long-run yearly rate.",
        0.03,
        "percent",
        always_listed=True,
        applies=_is_stated,
        step=RATE_STEP,
        varied_from_zero=True,
    )
    volatility: Annotated[Share, Field(le=0.1)] = batchable_field(
        "Inflation volatility",
        "The size of its shocks.",
        0.01,
        "percent",
        always_listed=True,
        applies=_is_stated,
    )


class Inflation(InflationLevel):
    reversion: Number = batchable_field(
        "Inflation's reversion",
        "How fast inflation returns to its mean, a year.",
        0.5,
        "number",
        expert=True,
        ge=0,
        le=12,
    )


class MarketModel(PlanModel):
    has_antithetic_pairs: ClassVar[bool] = True  # mirroring needs shocks that are symmetric about their mean
    states_returns: ClassVar[bool] = False  # in its assets' and its inflation's own fields
    draws_inflation: ClassVar[bool] = True  # by the process that `inflation` sets

    model: str = _model("")
    assets: tuple[Asset, ...] = plan_field(
        "Assets", "What can be held.", US_ASSETS, noun="asset", min_length=1, max_length=limits.ASSETS
    )
    correlation: Correlation = batchable_field(
        "Correlation",
        "How the assets move together, from -1 to 1. A regime may have its own.",
        identity(len(US_ASSETS)),
        shape="correlation",
        expert=True,
        applies=lambda at: at.part.draws_inflation and len(at.part.assets) > 1,
        affects_result=_is_correlated,
    )
    inflation: Inflation = plan_field(
        "Inflation", "How prices rise.", Inflation(), applies=lambda at: at.part.draws_inflation
    )
    stress: tuple[Stress, ...] = plan_field(
        "Stress scenarios",
        "Downturns that are added to every future.",
        (),
        noun="stress scenario",
        max_length=limits.STRESSES,
    )

    @model_validator(mode="before")
    @classmethod
    def _uncorrelated_by_default(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("correlation") is None:
            assets = given.get("assets", US_ASSETS)
            count = len(assets) if isinstance(assets, list | tuple) else 1
            return {**given, "correlation": identity(min(max(count, 1), limits.ASSETS))}
        return given

    @model_validator(mode="after")
    def _assets_fit(self) -> Self:
        names = [asset.name for asset in self.assets]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise PlanError(
                    f'two assets are called "{shorten(name)}": rename one', ("assets", index, "name")
                )
        check_square(self.correlation, len(names), "asset", ("correlation",))
        return self


class NormalMarket(MarketModel):
    """Each month's returns are drawn from a bell curve with the averages and volatilities that you set."""

    states_returns: ClassVar[bool] = True

    model: Literal["normal"] = _model("normal")


class StudentTMarket(MarketModel):
    """The same averages and volatilities, but with more extreme months."""

    states_returns: ClassVar[bool] = True

    model: Literal["student_t"] = _model("student_t", "Fat tails")
    degrees_of_freedom: Number = batchable_field(
        "Degrees of freedom", "The fewer, the fatter the tails. Above 2.", 5.0, "number", gt=2, le=1000
    )


class Regime(PlanModel):
    name: Name = name_field()
    means: Annotated[tuple[Return, ...], _BY_ASSET] = batchable_field(
        "Average returns",
        "One for each asset.",
        unit="percent",
        shape="by_asset",
        label="Average return",
        step=RATE_STEP,
    )
    volatilities: Annotated[tuple[Share, ...], _BY_ASSET] = batchable_field(
        "Volatilities", "One for each asset.", unit="percent", shape="by_asset", label="Volatility"
    )
    correlation: Correlation | None = batchable_field(
        "Has its own correlations",
        "",
        None,
        shape="correlation",
        label="Correlation",
        empty="The market's",
        affects_result=_is_correlated,
    )
    inflation: InflationLevel = batchable_field("Inflation", "While this regime lasts.", InflationLevel())


class RegimeMarket(MarketModel):
    """Markets switch between spells, such as bull and bear, each with its own returns and inflation."""

    model: Literal["regimes"] = _model("regimes")
    regimes: tuple[Regime, ...] = batchable_field(
        "Regimes", "From two to five.", noun="regime", min_length=2, max_length=5
    )
    transition: tuple[tuple[Share, ...], ...] = batchable_field(
        "Transitions",
        "The monthly chance of going from the row's regime to the column's.",
        unit="percent",
        shape="transitions",
    )
    initial_regime: Integer = batchable_field(
        "First regime", "The one in force at the start.", 0, shape="regime", ge=0
    )

    @model_validator(mode="after")
    def _regimes_fit(self) -> Self:
        assets = len(self.assets)
        for index, regime in enumerate(self.regimes):
            for field in ("means", "volatilities"):
                if len(getattr(regime, field)) != assets:
                    raise PlanError(
                        f"must have {assets} numbers, one for each asset", ("regimes", index, field)
                    )
            if regime.correlation is not None:
                check_square(regime.correlation, assets, "asset", ("regimes", index, "correlation"))
        check_square(self.transition, len(self.regimes), "regime", ("transition",))
        for index, row in enumerate(self.transition):
            if abs(math.fsum(row) - 1) > 1e-6:
                raise PlanError(
                    f"this row's chances add up to {math.fsum(row) * 100:.6g}%: make them add up to 100%",
                    ("transition", index),
                )
        if self.initial_regime >= len(self.regimes):
            raise PlanError(f"must be from 0 to {len(self.regimes) - 1}", ("initial_regime",))
        return self


class PastMarket(MarketModel):
    """What the models that draw on a table of past returns share."""

    has_antithetic_pairs: ClassVar[bool] = False
    draws_inflation: ClassVar[bool] = False

    data: Literal["yearly", "monthly", "own"] = batchable_field(
        "Data", "Which table of past returns.", "yearly", names={"own": "My own history"}
    )
    first_year: Year | None = batchable_field(
        "First year",
        "",
        None,
        "year",
        label="First year of history",
        empty="The earliest",
        fallback=lambda at: _history_years(at)[0],
        step=10.0,
        bounds=_history_years,
    )
    last_year: Year | None = batchable_field(
        "Last year",
        "",
        None,
        "year",
        label="Last year of history",
        empty="The latest",
        fallback=lambda at: _history_years(at)[1],
        step=10.0,
        bounds=_history_years,
    )
    own_history: ReturnHistory | None = batchable_field(
        "Your own history",
        "Imported from a CSV or .xlsx file.",
        None,
        shape="history",
        empty="None",
        applies=lambda at: at.part.data == "own",
    )

    @property
    def history(self) -> ReturnHistory:
        if self.data != "own":
            return bundled_history(self.data)
        if self.own_history is None:
            raise PlanError("there is no history of your own yet: import one from a CSV file", ("data",))
        return self.own_history

    @property
    def rows(self) -> range:
        """The rows of `history` within the chosen years."""
        history = self.history
        first, last = self.first_year or history.years[0], self.last_year or history.years[-1]
        offset, length = history.row_start(0), history.months_a_row
        return range(len(history.inflation))[
            max(0, -((offset - first * 12) // length)) : -((offset - (last + 1) * 12) // length)
        ]

    @model_validator(mode="after")
    def _years_are_in_the_table(self) -> Self:
        years = self.history.years
        for field in ("first_year", "last_year"):
            if getattr(self, field) not in (None, *years):
                raise PlanError(f"must be from {years[0]} to {years[-1]}, the years of this data", (field,))
        if not self.rows:
            raise PlanError("must not be before the first year", ("last_year",))
        return self

    @model_validator(mode="after")
    def _own_rates_cannot_overflow(self) -> Self:
        if self.data == "own":
            history, rows = self.history, self.rows
            gains = np.log1p(np.array([*history.returns.values()])[:, rows].clip(0)).mean(axis=1).max() / 4
            swings = np.abs(np.log1p(np.array(history.inflation)[rows])).mean()
            if max(gains, swings) * 12 / history.months_a_row > 0.7:
                raise PlanError(
                    "has rates too large to last a lifetime: check that 7% is 0.07, over one row",
                    ("own_history",),
                )
        return self


class BootstrapMarket(PastMarket):
    """Futures are pieced together from random stretches of the past."""

    model: Literal["bootstrap"] = _model("bootstrap")
    block: Integer | None = batchable_field(
        "Block length",
        "How many years, or months of monthly data, are taken at a time.",
        None,
        "number",
        empty="One year",
        fallback=lambda at: 12 // at.part.history.months_a_row,
        ge=1,
        le=limits.HISTORY_ROWS,
    )


class HistoryMarket(PastMarket):
    """The plan is run through the real past, once from every start date that leaves it room."""

    model: Literal["history"] = _model("history")


class MixtureMarket(MarketModel):
    """Johansson and Boyd's yearly model: good, bad and ordinary stock years, and rates that drift together."""

    has_antithetic_pairs: ClassVar[bool] = False
    draws_inflation: ClassVar[bool] = False

    model: Literal["mixture"] = _model("mixture")
    components: tuple[MixtureComponent, ...] = batchable_field(
        "Kinds of stock year",
        "The weights are scaled to add up to 100%.",
        (
            MixtureComponent(weight=0.38, mean=0.28, volatility=0.11),
            MixtureComponent(weight=0.25, mean=-0.11, volatility=0.16),
            MixtureComponent(weight=0.38, mean=0.11, volatility=0.12),
        ),
        noun="kind of stock year",
        min_length=1,
        max_length=5,
    )
    rates: RateProcess = batchable_field("Rates", "Bonds and cash earn the Treasury rate.", RateProcess())


Market: TypeAlias = Annotated[
    NormalMarket | StudentTMarket | RegimeMarket | BootstrapMarket | HistoryMarket | MixtureMarket,
    OneOf("model", default="normal"),
]
