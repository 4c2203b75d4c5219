"""Ready-made assets and regimes, each with its reasoning."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from outlast.plan.schema.market import US_ASSETS, Asset, InflationLevel, Matrix, Regime


@dataclass(frozen=True)
class Preset:
    """A named set of capital market assumptions."""

    title: str
    reasoning: str
    assets: tuple[Asset, ...]
    correlation: Matrix


def _asset(
    name: str, kind: str, mean: float, volatility: float, paid_out: float, real: bool = False
) -> Asset:
    return Asset.model_validate(
        {"name": name, "kind": kind, "mean": mean, "volatility": volatility, "yield": paid_out, "real": real}
    )


# The rise in principal is taxed each year along with the coupon, so nearly the whole return is yield.
TIPS = _asset("TIPS", "bonds", 0.015, 0.055, 0.04, real=True)

US = Preset(
    "US markets",
    "Round figures. For caution, stocks earn about 4 points a year less than in 1928–2025. Bonds and cash "
    "earn about what they did then, and TIPS match bonds when inflation is 3%.",
    (*US_ASSETS, TIPS),
    (
        (1.0, 0.1, 0.0, 0.1),
        (0.1, 1.0, 0.2, 0.7),
        (0.0, 0.2, 1.0, 0.1),
        (0.1, 0.7, 0.1, 1.0),
    ),
)

GLOBAL = Preset(
    "Six global assets",
    "Averages and volatilities are those of Engineer Investor's monteplan. Yields and correlations are our "
    "own round figures: stock markets move together, and emerging bonds partly follow them.",
    (
        _asset("US stocks", "stocks", 0.08, 0.16, 0.015),
        _asset("developed stocks", "stocks", 0.075, 0.18, 0.03),
        _asset("emerging stocks", "stocks", 0.085, 0.23, 0.025),
        _asset("US bonds", "bonds", 0.05, 0.07, 0.04),
        _asset("developed bonds", "bonds", 0.045, 0.09, 0.03),
        _asset("emerging bonds", "bonds", 0.06, 0.12, 0.055),
    ),
    (
        (1.0, 0.8, 0.7, 0.1, 0.2, 0.5),
        (0.8, 1.0, 0.8, 0.1, 0.4, 0.55),
        (0.7, 0.8, 1.0, 0.1, 0.35, 0.65),
        (0.1, 0.1, 0.1, 1.0, 0.6, 0.5),
        (0.2, 0.4, 0.35, 0.6, 1.0, 0.55),
        (0.5, 0.55, 0.65, 0.5, 0.55, 1.0),
    ),
)

PRESETS = {"us": US, "global": GLOBAL}

# The bull, normal and bear markets of monteplan, as departures from its normal one.
_NAMES = ("bull", "normal", "bear")
_TRANSITION = ((0.95, 0.04, 0.01), (0.03, 0.94, 0.03), (0.02, 0.05, 0.93))
_MEAN_SHIFTS = {"stocks": (0.25, 0, -0.75), "bonds": (0, 0, -0.55), "cash": (0, 0, 0)}  # in volatilities
_VOLATILITY_SCALES = {"stocks": (0.8, 1, 1.4), "bonds": (0.6, 1, 1.1), "cash": (1, 1, 1)}
_INFLATION_SHIFTS = (-0.005, 0, 0.015)
_INFLATION_SCALES = (0.8, 1, 2)


def default_regimes(assets: tuple[Asset, ...], inflation: InflationLevel) -> dict[str, Any]:
    """The keys that the regimes model adds to a market. Over the long run they keep the stated averages."""
    shares = np.linalg.matrix_power(np.array(_TRANSITION), 1000)[0]

    def around(mean: float, shifts: tuple[float, ...], size: float, regime: int) -> float:
        return round(mean + size * (shifts[regime] - float(shares @ shifts)), 3)

    regimes = [
        Regime(
            name=name,
            means=tuple(
                min(max(around(a.mean, _MEAN_SHIFTS[a.kind], a.volatility, index), -0.99), 1) for a in assets
            ),
            volatilities=tuple(
                min(round(a.volatility * _VOLATILITY_SCALES[a.kind][index], 3), 1) for a in assets
            ),
            inflation=InflationLevel(
                mean=min(max(around(inflation.mean, _INFLATION_SHIFTS, 1, index), -0.5), 0.5),
                volatility=min(round(inflation.volatility * _INFLATION_SCALES[index], 3), 0.1),
            ),
        ).model_dump(mode="json")
        for index, name in enumerate(_NAMES)
    ]
    return {"regimes": regimes, "transition": [list(row) for row in _TRANSITION], "initial_regime": 1}
