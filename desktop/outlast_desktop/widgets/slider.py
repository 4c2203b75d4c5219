"""A slider for a value that is costly to change."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider, QWidget

from outlast_desktop.overrides import qt_override

_MS_BETWEEN_VALUES = 70  # any oftener, and the edits would leave no time to draw the charts


class Slider(QSlider):
    """Goes to a press anywhere along it, not only on its thin groove. A passing mouse wheel leaves it alone."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setTracking(False)
        self._rest = QTimer(self, singleShot=True, interval=_MS_BETWEEN_VALUES)
        self._rest.timeout.connect(self._catch_up)
        self.sliderMoved.connect(self._follow_handle)
        self.sliderReleased.connect(self._catch_up)

    def _follow_handle(self) -> None:
        if not self._rest.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if self.value() != self.sliderPosition():
            self._rest.start()
            self.setValue(self.sliderPosition())

    @qt_override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            if not self._handle().contains(event.position().toPoint()):
                self.mouseMoveEvent(event)

    @qt_override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            size = self._handle().width()
            along = round(event.position().x() - size / 2)
            self.setSliderPosition(
                QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), along, self.width() - size)
            )

    @qt_override
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def _handle(self) -> QRect:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        return self.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )

    @qt_override
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
