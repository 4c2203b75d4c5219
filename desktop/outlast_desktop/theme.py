"""The look of the app: a light and a dark set of colors, and the style sheet made from them."""

from dataclasses import asdict, dataclass
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Literal, TypeAlias, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

Appearance: TypeAlias = Literal["system", "light", "dark"]
_Widget = TypeVar("_Widget", bound=QWidget)


@dataclass(frozen=True)
class Colors:
    window: str
    surface: str  # cards, fields, charts and tables
    stripe: str
    border: str
    outline: str  # the edge of a control
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str  # the accent, faint enough to go behind text
    good: str
    warning: str
    warning_tint: str
    error: str
    error_tint: str
    series: tuple[str, ...]  # after Okabe and Ito's set, which the color-blind can tell apart
    scale: tuple[str, ...]  # five bands from bad to good: orange to blue, never red to green


LIGHT = Colors(
    window="#f3f5f8",
    surface="#ffffff",
    stripe="#f7f9fb",
    border="#dde2e9",
    outline="#b9c2ce",
    text="#1b2533",
    muted="#5a6676",
    accent="#0b66ab",
    on_accent="#ffffff",
    tint="#e1eef9",
    good="#00705a",
    warning="#855400",
    warning_tint="#fdf3dc",
    error="#b3350b",
    error_tint="#fdece5",
    series=("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#6b5ca5", "#8a8f98"),
    scale=("#c2500a", "#f5b971", "#f1eee4", "#9ccbe8", "#14669f"),
)
DARK = Colors(
    window="#14181e",
    surface="#1d232b",
    stripe="#222932",
    border="#303945",
    outline="#4b5766",
    text="#e6ebf1",
    muted="#9ca9b9",
    accent="#62b3f0",
    on_accent="#0c1620",
    tint="#213a50",
    good="#4fd1ab",
    warning="#f0c060",
    warning_tint="#382f1a",
    error="#ff9670",
    error_tint="#3d251e",
    series=("#4aa8ea", "#f0b030", "#2fc49a", "#f47b3a", "#dd92bd", "#a5dcfa", "#9d8fe0", "#98a1ad"),
    scale=("#e8772e", "#85552a", "#3a414b", "#2a6187", "#6cb8ee"),
)


def icon_file(name: str) -> Path:
    return Path(str(files("outlast_resources") / "icons" / name))


def colors() -> Colors:
    """The colors in force. A widget that paints with them repaints on PaletteChange."""
    return DARK if QApplication.palette().window().color() == QColor(DARK.window) else LIGHT


def apply_theme(appearance: Appearance) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if appearance == "dark" or (appearance == "system" and system_is_dark) else LIGHT
    sheet = _style_sheet(chosen, app.font().pointSizeF())
    if sheet != app.styleSheet():
        if not app.styleSheet():
            app.setStyle("Fusion")
        app.setPalette(_palette(chosen))
        app.setStyleSheet(sheet)


def text_scale() -> float:
    app = QApplication.instance()
    return float((app and app.property("text_size")) or 1.0)


def apply_text_size(scale: float, appearance: Appearance) -> None:
    """Set all text to `scale` times the system's size, along with the widths that were measured in text."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    if (ratio := scale / text_scale()) == 1:
        return
    app.setProperty("text_size", scale)
    font = app.font()
    font.setPointSizeF(font.pointSizeF() * ratio)
    app.setFont(font)
    for widget in app.allWidgets():
        least, most = widget.minimumWidth(), widget.maximumWidth()
        if least > 1 and not widget.isWindow():
            widget.setMinimumWidth(round(least * ratio))
            widget.setMaximumWidth(round(most * ratio) if most == least else most)
        if widget.property("role") == "card":
            widget.setMinimumHeight(round(widget.minimumHeight() * ratio))
    apply_theme(appearance)


def styled(widget: _Widget, role: str) -> _Widget:
    """Give a widget one of the roles in style.qss, now or later. The empty role is the plain look."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
            widget.update()
    return widget


def _style_sheet(chosen: Colors, points: float) -> str:
    sizes = {"small": 0.92, "heading": 1.08, "title": 1.3, "headline": 1.6}
    return Template(icon_file("style.qss").read_text(encoding="utf-8")).substitute(
        asdict(chosen),
        icons=icon_file("style.qss").parent.as_posix(),
        mode="dark" if chosen is DARK else "light",
        **{name: f"{points * scale:.1f}pt" for name, scale in sizes.items()},
    )


def _palette(chosen: Colors) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for color, roles in (
        (chosen.text, texts),
        (chosen.surface, (role.Base, role.ToolTipBase)),
        (chosen.stripe, (role.AlternateBase,)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.border, (role.Mid,)),
        (chosen.accent, (role.Highlight, role.Accent, role.Link, role.LinkVisited)),
        (chosen.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.outline))
    return palette
