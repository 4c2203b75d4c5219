"""The help for whichever field has the focus. It keeps one place, so that forms neither repeat it nor jump."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from outlast_desktop.forms.form import Page
from outlast_desktop.forms.rows import FieldRow
from outlast_desktop.theme import styled
from outlast_desktop.widgets.parts import column, plain_label

_LINES = 2
_IDLE = "Click in a field, and its help appears here."


class HelpBar(QFrame):
    def __init__(self, page: Page) -> None:
        super().__init__()
        styled(self, "note")
        self._page = page
        self.label = plain_label(_IDLE)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = column(self)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.addWidget(self.label)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)
        page.document.data_changed.connect(self._follow)

    def _follow(self) -> None:
        widget: QWidget | None = self._page.focusWidget()
        while widget is not None and not (isinstance(widget, FieldRow) and widget.words[1]):
            widget = widget.parentWidget()
        words = widget.words if isinstance(widget, FieldRow) and widget.isVisible() else None
        self.label.setText("{}: {}".format(*words) if words else _IDLE)
        self.label.setMinimumHeight(_LINES * self.fontMetrics().lineSpacing())
