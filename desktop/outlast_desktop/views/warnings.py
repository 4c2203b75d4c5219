"""The warnings: what deserves a second look, each with a way to its field."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QMouseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from outlast import wording
from outlast.reporting.warnings import PlanWarning
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import icon_file, styled
from outlast_desktop.widgets.parts import text_label


class WarningCard(QFrame):
    clicked = Signal()

    def __init__(self, message: str, offer: float | None) -> None:
        super().__init__()
        styled(self, "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        icon = QLabel()
        icon.setPixmap(QIcon(str(icon_file("warning.svg"))).pixmap(18))
        self.label = text_label(message)
        self.button = styled(QPushButton("Show the field"), "link")
        self.button.setAccessibleDescription(message)
        self.button.clicked.connect(self.clicked)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 10, 10, 10)
        layout.setSpacing(10)
        layout.addWidget(icon)
        layout.addWidget(self.label, 1)
        self.offer = styled(QPushButton(f"Fill in {wording.dollars(offer or 0)}"), "link")
        layout.addWidget(self.offer)
        self.offer.setHidden(offer is None)
        layout.addWidget(self.button)

    @qt_override
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()


class WarningList(QWidget):
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        self.document = document
        self.cards: list[WarningCard] = []
        self._lead = text_label("Checking the plan…", "muted")
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addWidget(self._lead)

    def show_warnings(self, warnings: Sequence[PlanWarning]) -> None:
        for card in self.cards:
            card.hide()
            card.deleteLater()
        self.cards = [WarningCard(warning.message, warning.offer) for warning in warnings]
        for place, (card, warning) in enumerate(zip(self.cards, warnings, strict=True), 1):
            card.clicked.connect(partial(self.field_requested.emit, warning.path))
            card.offer.clicked.connect(partial(self._take_offer, warning))
            self._column.insertWidget(place, card)
        self._lead.setText(
            "These deserve a second look. The plan runs as you entered it."
            if warnings
            else "Outlast found nothing in this plan to warn about."
        )

    def _take_offer(self, warning: PlanWarning) -> None:
        self.document.set_value(warning.path, warning.offer)
        self.field_requested.emit(warning.path)
