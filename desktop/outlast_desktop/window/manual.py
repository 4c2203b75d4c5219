"""The guide, read from the files that come with the app."""

import re
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from outlast import wording
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors
from outlast_desktop.widgets.parts import plain_label

_CONTENTS = "contents"  # the page whose links give the order of the others
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"
_PICTURE_WIDTH = 700


def manual_folder() -> Path:
    bundled = Path(str(files("outlast_resources") / "manual"))
    return bundled if bundled.is_dir() else Path(__file__).parents[3] / "docs" / "guide"


class _Page(QTextBrowser):
    @qt_override
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """A picture, made to fit the page. Qt's own scaling is coarse."""
        picture, ratio = QImage(str(manual_folder() / QUrl(name).path())), self.devicePixelRatioF()
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(
                round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Outlast guide")
        self.resize(1040, 680)
        texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(manual_folder().glob("*.md"))}
        order = re.findall(r"\]\(([\w-]+)\.md\)", texts.pop(_CONTENTS, ""))
        self._texts = {name: texts[name] for name in (*order, *texts) if name in texts}
        self._pages = QListWidget()
        self._pages.setAccessibleName("Pages")
        self._pages.setWordWrap(True)
        self._pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self._pages.currentRowChanged.connect(self._show_page)
        self.search = QLineEdit(placeholderText="Search the guide", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the guide")
        self.search.returnPressed.connect(self._find_next)
        self.search.textChanged.connect(self._narrow)
        self.found = plain_label(role="help")
        self.page = _Page(openLinks=False)
        self.page.setAccessibleName("Page")
        self.page.anchorClicked.connect(self._follow)
        side = QVBoxLayout()
        for widget in (self.search, self.found, self._pages):
            widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 34))
            side.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.page, 1)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)

    def open_at(self, name: str, anchor: str = "") -> None:
        """A page, by its file's name, and a heading on it, by its anchor."""
        self.show()
        self.raise_()
        self.activateWindow()
        if name in self._texts:
            self._pages.setCurrentRow(-1)
            self._pages.setCurrentRow(list(self._texts).index(name))
        for block in _blocks(self.page.document()):
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                self.page.setTextCursor(QTextCursor(block))
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top) - 8)

    def _show_page(self, row: int) -> None:
        if row >= 0:
            self.page.setMarkdown(list(self._texts.values())[row])
            _typeset(self.page.document())

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.open_at(Path(url.path()).stem, url.fragment())

    def _narrow(self) -> None:
        """List only the pages that hold what is being typed."""
        wanted = self.search.text().strip().casefold()
        shown = (re.sub(r"\]\(.*?\)|[\[*]", "", text) for text in self._texts.values())  # less links' targets
        holds = [wanted in " ".join(text.casefold().split()) for text in shown]
        for row, is_held in enumerate(holds):
            self._pages.setRowHidden(row, not is_held)
        count = (
            f"Found on {wording.counted(sum(holds), 'page')}. Press Enter."
            if any(holds)
            else "Nothing found. Try another word."
        )
        self.found.setText(count if wanted else "")

    def _find_next(self) -> None:
        wanted, count = self.search.text().strip(), len(self._texts)
        if not wanted or self.page.find(wanted):
            return
        for step in range(1, count + 1):
            row = (self._pages.currentRow() + step) % count
            if not self._pages.isRowHidden(row):
                self.open_at(list(self._texts)[row])
                self.page.find(wanted)
                return


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return (document.findBlockByNumber(number) for number in range(document.blockCount()))


def _typeset(document: QTextDocument) -> None:
    """Space out a page. Qt sets Markdown tight, and takes no style sheet for it."""
    editing = QTextCursor(document)
    editing.beginEditBlock()
    document.setDocumentMargin(22)
    for block in _blocks(document):
        cursor, look = QTextCursor(block), block.blockFormat()
        if look.headingLevel():
            look.setTopMargin(20 if block.blockNumber() else 0)
            look.setBottomMargin(8)
        elif look.nonBreakableLines():
            look.setNonBreakableLines(False)
            look.setBackground(QColor(colors().window))
        elif cursor.currentTable() is None and block.text() != _PICTURE:
            look.setLineHeight(125, look.LineHeightTypes.ProportionalHeight.value)
        cursor.setBlockFormat(look)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table = frame.format().toTableFormat()
            table.setBorderCollapse(False)
            table.setCellSpacing(0)
            table.setBorderStyle(table.BorderStyle.BorderStyle_Solid)
            table.setBorder(0.5)
            table.setBorderBrush(QColor(colors().border))
            table.setCellPadding(5)
            table.setTopMargin(6)
            table.setBottomMargin(10)
            frame.setFormat(table)
    editing.endEditBlock()
