"""The arrays that the engine passes around, with paths on the last axis, and arithmetic on them.

The helpers keep a plain number plain and skip a plain zero, since arrays cost far more. Each gives the same bits
as the long way, so a path's answer never depends on its neighbors.
"""

from dataclasses import dataclass, is_dataclass
from typing import Any, Self, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# A plain number stands for the same value on every path, and costs far less than an array.
Amount: TypeAlias = float | Floats
Count: TypeAlias = int | Ints
Flag: TypeAlias = bool | Bools


T = TypeVar("T")

# Keeps a share of an empty account at 0, not NaN.
TINY = 1e-200


def is_zero(amount: Amount | Count) -> bool:
    return not isinstance(amount, np.ndarray) and amount == 0


def add(*amounts: Amount) -> Amount:
    """The sum, from left to right. It may be one of the arguments, so never change it in place."""
    total: Amount | None = None
    for amount in amounts:
        if isinstance(amount, np.ndarray) or amount:
            total = amount if total is None else total + amount
    return 0.0 if total is None else total


def less(amount: Amount, taken: Amount) -> Amount:
    return amount if is_zero(taken) else amount - taken


def times(amount: Amount, factor: Amount) -> Amount:
    if not isinstance(factor, np.ndarray) and factor in (0, 1):
        return amount if factor else 0.0
    return amount if is_zero(amount) else amount * factor


def over(amount: Amount, divisor: Amount) -> Amount:
    if is_zero(amount) or (not isinstance(divisor, np.ndarray) and divisor == 1):
        return amount
    return amount / divisor


def tally(count: Count | Flag) -> Amount:
    """A count, or a flag as 0 or 1, ready to multiply money by."""
    return count.astype(np.float64) if isinstance(count, np.ndarray) else float(count)


def by_flag(flag: Flag, unset: float, when_set: float) -> Amount:
    """One of two values, chosen by a flag. It is quicker than np.where, and exact for whole dollars."""
    if not isinstance(flag, np.ndarray):
        return when_set if flag else unset
    return unset if unset == when_set else tally(flag) * (when_set - unset) + unset


def larger(first: Amount, second: Amount) -> Amount:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.maximum(first, second)
    return max(first, second)


def smaller(first: Amount, second: Amount) -> Amount:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.minimum(first, second)
    return min(first, second)


def excess(amount: Amount, threshold: Amount) -> Amount:
    """How far `amount` is above `threshold`, or zero: the forms' "if zero or less, enter -0-"."""
    difference: Amount = amount - threshold
    if isinstance(difference, np.ndarray):
        return np.maximum(difference, 0.0, out=difference)
    return max(difference, 0.0)


def highest(amount: Amount) -> float:
    if isinstance(amount, np.ndarray):
        return amount.item(amount.argmax()) if amount.size else -np.inf  # twice as quick as max()
    return amount


def lowest(amount: Amount) -> float:
    if isinstance(amount, np.ndarray):
        return amount.item(amount.argmin()) if amount.size else np.inf
    return amount


def negated(flag: Flag) -> Flag:
    """Return a flag's opposite. A plain one stays plain, which `~` would turn into a number."""
    return ~flag if isinstance(flag, np.ndarray) else not flag


def collapse_flag(flag: Flag) -> Flag:
    """A plain bool, if every path agrees."""
    if not isinstance(flag, np.ndarray):
        return flag
    count = np.count_nonzero(flag)
    return bool(count) if count in (0, flag.size) else flag


def above_zero(amount: Amount) -> Amount:
    return np.maximum(amount, 0.0) if isinstance(amount, np.ndarray) else max(amount, 0.0)


def safe_ratio(part: Amount, whole: Amount) -> Floats:
    """The ratio of `part` to a `whole` that is not negative. It is 0 where both are."""
    return cast(Floats, part / (whole + TINY))


def any_path(flag: Flag | Amount) -> bool:
    """Whether a flag is set, or an amount is above zero, on some path."""
    return bool(flag.item(flag.argmax()) > 0 if isinstance(flag, np.ndarray) else flag > 0)


def pick(flag: Flag, if_true: Any, if_false: Any) -> Any:
    """Choose as numpy.where does, but leave plain numbers plain."""
    if not isinstance(flag, np.ndarray):
        return if_true if flag else if_false
    if not isinstance(if_true, np.ndarray) and not isinstance(if_false, np.ndarray) and if_true == if_false:
        return if_true
    return np.where(flag, if_true, if_false)


def select_paths(value: T, columns: Ints | int, done: dict[int, Any] | None = None) -> T:
    """Return a value with every array inside it cut down to some of the paths. What was shared still is."""
    done = {} if done is None else done
    cut: Any = value
    if type(value) is float or id(value) in done:
        return cast(T, done.get(id(value), value))
    if isinstance(value, np.ndarray):
        cut = value.take(columns, axis=-1)
    elif isinstance(value, list | tuple):
        cut = type(value)([select_paths(item, columns, done) for item in value])
    elif isinstance(value, dict):
        cut = {key: select_paths(item, columns, done) for key, item in value.items()}
    elif is_dataclass(value) and not isinstance(value, type):
        names = vars(value) if isinstance(value, Amounts) else value.__dataclass_fields__
        cut = type(value)(**{name: select_paths(getattr(value, name), columns, done) for name in names})
    done[id(value)] = cut
    return cast(T, cut)


def with_paths(whole: T, columns: Ints, part: T, paths: int) -> T:
    """Return a copy of a value on so many paths, with `part` on some of them. A missing key stands for zero."""
    joined: Any
    if isinstance(whole, dict) and isinstance(part, dict):
        joined = {
            key: with_paths(whole.get(key, 0.0), columns, part.get(key, 0.0), paths) for key in whole | part
        }
    elif is_dataclass(whole) and not isinstance(whole, type):
        joined = type(whole)(**with_paths(vars(whole), columns, vars(part), paths))
    elif isinstance(whole, np.ndarray) or isinstance(part, np.ndarray) or whole != part:
        joined = np.full(paths, whole, np.result_type(cast(Any, whole), cast(Any, part)))
        joined[columns] = part
    else:
        joined = whole
    return cast(T, joined)


@dataclass
class Amounts:
    """A record of amounts that adds, subtracts and scales field by field."""

    def __add__(self, other: Self) -> Self:
        total = object.__new__(type(self))
        own = total.__dict__ = vars(self).copy()
        for name, amount in vars(other).items():
            if type(amount) is not float or amount:
                own[name] = add(own[name], amount) if name in own else amount
        return total

    def __sub__(self, other: Self) -> Self:
        names = vars(self) | vars(other)
        return type(self)(**{name: less(getattr(self, name), getattr(other, name)) for name in names})

    def __mul__(self, factor: Amount) -> Self:
        return type(self)(**{name: times(amount, factor) for name, amount in vars(self).items()})

    @property
    def total(self) -> Amount:
        return add(*vars(self).values())
