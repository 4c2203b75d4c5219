"""Two strategies in detail."""

from PySide6.QtWidgets import QGridLayout, QWidget

from outlast.questions.strategies.comparison import StrategyComparison
from outlast.simulation import Result
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.views.strategy.charts import Pair
from outlast_desktop.widgets.fields import ChoiceBox
from outlast_desktop.widgets.parts import column, side_by_side, text_label

_CHART_HEIGHT = 250


class HeadToHead(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Result, StrategyComparison, str, bool] | None = None
        self._rival: str | None = None  # chosen by the user
        self._title = text_label("", "heading")
        self.against, self.account = ChoiceBox(), ChoiceBox()
        self.against.setAccessibleName("Strategy to compare with")
        self.account.setAccessibleName("Account")
        for box in (self.against, self.account):
            box.setMinimumContentsLength(20)
            box.setMinimumWidth(120)
        self.against.chosen.connect(self._choose_rival)
        self.account.chosen.connect(self._draw)
        self.charts = [ChartCard(_CHART_HEIGHT) for _ in range(6)]
        grid = QGridLayout()
        grid.setSpacing(10)
        for index, card in enumerate(self.charts):
            row, side = divmod(index, 2)
            grid.addWidget(card, row + (row == 2), side)
            grid.setColumnStretch(side, 1)
        grid.addLayout(
            side_by_side(text_label("By account", "heading", wrap=False), self.account, None, spacing=10),
            2,
            0,
            1,
            2,
        )
        layout = column(self, spacing=10)
        layout.addLayout(side_by_side(self._title, self.against, None, spacing=10))
        layout.addLayout(grid)
        self.hide()

    def show_comparison(self, result: Result, comparison: StrategyComparison, key: str, real: bool) -> None:
        if self._shown != (result, comparison, key, real):
            self._shown = result, comparison, key, real
            self._draw()

    def _choose_rival(self, key: str) -> None:
        self._rival = key
        self._draw()

    def _draw(self) -> None:
        assert self._shown is not None
        result, comparison, key, real = self._shown
        others = [each for each in comparison.strategies if each.key != key and each.key in comparison.runs]
        # Until the winner is known the pair would keep changing, and drawing it would slow the runs.
        self.setVisible(ready := comparison.is_complete and bool(others))
        if not ready:
            return
        keys = [each.key for each in others]
        rival = next(
            each for each in (self._rival, comparison.current.key, "optimized", keys[0]) if each in keys
        )
        self._title.setText(f"Compare “{comparison[key].name}” with")
        self.against.set_choices((each.key, each.name) for each in others)
        self.against.set_value(rival)
        pair = Pair(result, comparison, key, rival, real)
        account = self.account.value() if self.account.value() in pair.accounts else pair.largest_account
        self.account.set_choices((name, name) for name in pair.accounts)
        self.account.set_value(account)
        charts = (
            pair.bequest(),
            pair.spending(),
            pair.tax(),
            pair.conversions(),
            pair.withdrawals(account),
            pair.balances(account),
        )
        for card, chart in zip(self.charts, charts, strict=True):
            card.show_chart(chart)
