"""What the user says of a download. The plan keeps it as text, for the next one."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from outlast.importers.holdings.statement import AssetMix, BrokerAccount, Position, Statement
from outlast.plan import limits

SKIP, NOT_SURE = "skip", "not sure"
_COUNT = "count"


def read_mix(text: str) -> AssetMix | None:
    """A class, or percentages such as 60/35/5."""
    if text in AssetMix._fields:
        return AssetMix(**{text: 1.0})
    if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?(/[0-9]{1,3}(\.[0-9]+)?){1,2}", text):
        shares = [float(part) / 100 for part in text.split("/")]
        if abs(sum(shares) - 1) < 1e-6:
            return AssetMix(*shares)
    return None


def mix_as_text(mix: AssetMix) -> str:
    stocks, cash = round(100 * mix.stocks, 2), round(100 * mix.cash, 2)
    return f"{stocks:g}/{round(100 - stocks - cash, 2) + 0:g}/{cash:g}"


@dataclass(frozen=True)
class PreviewLine:
    """A row of the preview."""

    key: str  # the same in next month's download, where the row's number is not
    account: int | None  # among the statement's `listed`
    position: Position


class ImportAnswers:
    """What the user has said about accounts, holdings and rows, which the plan keeps for the next import."""

    def __init__(self, kept: Mapping[str, str]) -> None:
        self._said = dict(kept)

    def to_keep(self) -> dict[str, str]:
        return dict(list(self._said.items())[-limits.IMPORT_ANSWERS :])

    def _get(self, question: str) -> str:
        return self._said.get(question[: limits.NAME_LENGTH], "")

    def _set(self, question: str, answer: str) -> None:
        question = question[: limits.NAME_LENGTH]
        self._said.pop(question, None)  # the oldest are the first to go
        if answer:
            self._said[question] = answer[: limits.NAME_LENGTH]

    def set_mix(self, holding: str, mix: AssetMix | None) -> None:
        """Record a holding's mix for every account that has it. None says that the user is not sure."""
        self._set(f"holds: {holding}", mix_as_text(mix) if mix else NOT_SURE)

    def is_not_sure(self, holding: str) -> bool:
        return self._get(f"holds: {holding}") == NOT_SURE

    def set_counted(self, line: PreviewLine, counts: bool) -> None:
        self._set(f"counts: {line.key}", _COUNT if counts else SKIP)

    def set_account(self, line: PreviewLine, account: BrokerAccount) -> None:
        self._set(f"is in: {line.key}", account.label)

    def target(self, account: BrokerAccount) -> str:
        """The name of the plan's account that it updated last time, or SKIP, or nothing."""
        return self._get(f"updates: {account.label}")

    def set_target(self, account: BrokerAccount, name: str) -> None:
        self._set(f"updates: {account.label}", name)

    def mix_of(self, name: str) -> AssetMix | None:
        """What an account of the plan held when it was last imported."""
        return read_mix(self._get(f"held: {name}"))

    def set_mix_of(self, name: str, mix: AssetMix) -> None:
        self._set(f"held: {name}", mix_as_text(mix))

    def lines(self, statement: Statement) -> list[PreviewLine]:
        """Every row of money, in the file's order and with the answers applied."""
        labels = [account.label for account in statement.listed]
        lines = []
        for key, account, position in _keyed(statement):
            moved = self._get(f"is in: {key}")
            place = labels.index(moved) if labels.count(moved) == 1 else account
            said = self._get(f"holds: {position.key}")
            row = replace(position, mix=read_mix(said), is_guess=False) if said else position
            counts = self._get(f"counts: {key}")
            if counts == _COUNT and place is not None:
                row = replace(row, role="holding")
            elif counts == SKIP and row.role in ("holding", "doubt"):
                row = replace(row, role="left_out")
            lines.append(PreviewLine(key, place, row))
        return sorted(lines, key=lambda line: line.position.row)

    def applied(self, statement: Statement) -> Statement:
        rows: dict[int | None, list[Position]] = {}
        for line in self.lines(statement):
            rows.setdefault(line.account, []).append(line.position)
        listed = [replace(account, rows=rows.get(n, [])) for n, account in enumerate(statement.listed)]
        return replace(statement, listed=listed, loose=rows.get(None, []))


def _keyed(statement: Statement) -> Iterator[tuple[str, int | None, Position]]:
    seen: Counter[str] = Counter()
    groups = [(n, account.label, account.rows) for n, account in enumerate(statement.listed)]
    for index, label, rows in [*groups, (None, "", statement.loose)]:
        for position in rows:
            words = f"{label[:60]}, {position.key[:80]}, {position.role}"
            seen[words] += 1
            yield f"{words} {seen[words]}", index, position
