import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QFont, QFontMetrics

from tests.desktop.offscreen import offscreen_variables


@pytest.mark.parametrize(
    ("system", "environment", "folder"),
    [
        ("win32", {"WINDIR": r"D:\Win"}, r"D:\Win\Fonts"),
        ("win32", {}, r"C:\Windows\Fonts"),
        ("win32", {"QT_QPA_FONTDIR": r"E:\Mine"}, r"E:\Mine"),
        ("linux", {}, None),
        ("darwin", {}, None),
    ],
)
def test_only_windows_is_told_where_its_fonts_are(system, environment, folder):
    assert (environment | offscreen_variables(system, environment)).get("QT_QPA_FONTDIR") == folder


def test_text_is_drawn_in_letters_and_not_in_boxes(needs_font):
    metrics = QFontMetrics(QFont())
    assert metrics.horizontalAdvance("i") < metrics.horizontalAdvance("W")


@pytest.mark.skipif(sys.platform != "linux", reason="it hides the fonts from fontconfig")
@pytest.mark.slow
def test_with_no_font_a_test_that_needs_one_says_so(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", __file__, "-k", "boxes"]
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    run = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    assert run.returncode == 1
    assert "Qt finds no font" in run.stdout
