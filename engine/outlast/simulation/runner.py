"""The one runner of many plans. It remembers results, and keeps one failure from losing the rest."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import Any, Generic, TypeAlias, TypeVar

from outlast.plan import Plan
from outlast.process_pool import map_unordered
from outlast.progress import Cancelled, Progress, interruptible, substep
from outlast.simulation.batching import group_into_batches

T = TypeVar("T")
_OPTIMIZER_WEIGHT = 12  # roughly how many simple runs the optimizer's is worth, for the progress bar


@dataclass(frozen=True)
class Failure:
    """A plan that could not be run."""

    reason: str
    error: Exception | None = field(default=None, compare=False)  # unless it may be in another process


Evaluate: TypeAlias = Callable[[list[Plan], Progress], Sequence[T | Failure]]
# By runner, then by plan hash. Applying an answer, or coming back to a question, asks for mostly the same runs.
_results: defaultdict[object, dict[Hashable, Any]] = defaultdict(dict)
_UNKNOWN: Any = object()


def clear_results() -> None:
    _results.clear()


class Memo(Generic[T]):
    """Remembers the latest few results of something that takes many runs, until `clear_results`."""

    def __init__(self, remembered: int) -> None:
        self._remembered = remembered

    def get(self, key: Hashable, find: Callable[[], T]) -> T:
        known = _results[self]
        found: T = known.get(key, _UNKNOWN)
        if found is _UNKNOWN:
            found = known[key] = find()
            _forget_oldest(known, self._remembered)
        return found


def _forget_oldest(known: dict[Hashable, Any], remembered: int) -> None:
    for oldest in list(known)[: max(len(known) - remembered, 0)]:
        known.pop(oldest, None)


@dataclass(frozen=True, eq=False)
class Runner(Generic[T]):
    """Runs plans through `evaluate`, and remembers so many of the results.

    Quick runs share batches and other processes. Any other is made alone on this thread, where it can be stopped.
    """

    evaluate: Evaluate[T]
    remembered: int = 0
    is_quick: bool = False
    key: Callable[[Plan], str] = attrgetter("sha256")  # plans with the same one have the same result

    def run(self, plans: Sequence[Plan], progress: Progress) -> Iterator[dict[int, T | Failure]]:
        """Yield results by the plans' indices: first those that are known, then the rest as they come in."""
        keys, known = [self.key(plan) for plan in interruptible(plans, progress)], _results[self]
        found = {index: result for index, key in enumerate(keys) if (result := known.get(key))}
        yield found
        new = {key: plans[index] for index, key in enumerate(keys) if index not in found}
        new_keys = list(new)
        for ended in self._evaluate(list(new.values()), progress):
            by_key = {new_keys[place]: result for place, result in ended}
            known.update({key: each for key, each in by_key.items() if not isinstance(each, Failure)})
            _forget_oldest(known, self.remembered)
            yield {index: by_key[key] for index, key in enumerate(keys) if key in by_key}

    def _evaluate(self, plans: list[Plan], progress: Progress) -> Iterator[Iterable[tuple[int, T | Failure]]]:
        work = partial(_guarded, self.evaluate, not self.is_quick)
        if self.is_quick:
            batches = group_into_batches(interruptible(plans, progress))
            for place, results in map_unordered(
                work, [[plans[i] for i in batch] for batch in batches], progress
            ):
                yield zip(batches[place], results, strict=True)
            return
        weights = [_OPTIMIZER_WEIGHT if plan.is_optimized else 1 for plan in plans]
        for index, plan in enumerate(plans):
            step = substep(progress, sum(weights[:index]) / weights[index], sum(weights) / weights[index])
            yield enumerate(work([plan], step), index)


def unless_failed(result: T | Failure) -> T:
    """A result that an answer cannot do without. Raises whatever stopped its run."""
    if isinstance(result, Failure):
        raise result.error or RuntimeError(result.reason)
    return result


def _guarded(
    evaluate: Evaluate[T], keep_error: bool, plans: list[Plan], progress: Progress
) -> Sequence[T | Failure]:
    try:
        return evaluate(plans, progress)
    except Cancelled:
        raise
    except Exception as error:  # whatever stops one run must not lose the others
        if len(plans) == 1:
            return [Failure(str(error) or type(error).__name__, error if keep_error else None)]
        return [result for plan in plans for result in _guarded(evaluate, keep_error, [plan], progress)]
