import csv
import re
import shutil
import subprocess

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from outlast.plan.io.parsing import edited


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def export_csv(qtbot, window, monkeypatch, tmp_path):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))

    def export():
        window.exports.ask_for_csv()
        qtbot.waitUntil(lambda: not window.exports.worker.is_busy, timeout=30_000)

    return export


def test_type_in_a_field_wait_and_read_the_exported_csv(qtbot, window, export_csv, tmp_path):
    field = window.inputs.reveal(("spending", "amount"))
    qtbot.keyClicks(field, "6k")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: window.runner.is_current and window.document.plan.spending.amount == 6_000)
    export_csv()
    summary = {row["measure"]: row["value"] for row in read(tmp_path / "summary.csv")}
    assert float(summary["terminal_wealth.real.p50"]) == 40_000
    assert summary["plan_hash"] == window.document.plan.sha256
    assert [float(row["end_balance"]) for row in read(tmp_path / "ledger.csv")] == list(
        range(94_000, 39_000, -6_000)
    )
    assert {"percentiles.csv", "ruin.csv", "paths.csv"} <= {path.name for path in tmp_path.iterdir()}
    assert str(tmp_path) in window.status.currentMessage()


def test_an_export_is_of_the_newest_plan_even_before_its_results_arrive(window, export_csv, tmp_path):
    window.document.set_value(("spending", "amount"), 1_000)
    export_csv()
    assert float(read(tmp_path / "ledger.csv")[-1]["end_balance"]) == 90_000


def test_an_invalid_plan_is_not_exported(window, export_csv, tmp_path):
    window.document.set_value(("accounts", 0, "balance"), -1)
    export_csv()
    assert "Balance" in window.findChild(QMessageBox).text()
    assert not list(tmp_path.iterdir())


def test_files_in_the_folder_are_not_replaced_unasked(export_csv, monkeypatch, tmp_path):
    (tmp_path / "ledger.csv").write_text("my own")
    monkeypatch.setattr(QMessageBox, "question", lambda *_, **__: QMessageBox.StandardButton.No)
    export_csv()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my own"]


def test_a_folder_that_cannot_be_written_says_so(qtbot, window, tmp_path):
    (tmp_path / "file").touch()
    window.exports.write_csv(tmp_path / "file" / "inside")
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)
    assert "could not be written" in window.findChild(QMessageBox).text()


@pytest.fixture
def report(qtbot, open_window, simple_plan, tmp_path):
    window = open_window(edited(simple_plan, {("name",): "<b>Ours</b> & more"}))
    window.exports.write_report(tmp_path / "report.pdf")
    qtbot.waitUntil((tmp_path / "report.pdf").exists, timeout=30_000)
    return tmp_path / "report.pdf", window.document.plan


def test_the_report_is_on_letter_paper(report):
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", report[0].read_bytes())
    assert set(sizes) == {(b"612", b"792"), (b"792", b"612")}


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_the_report_holds_the_answer_the_inputs_the_years_and_the_hash(needs_font, report):
    path, plan = report
    text = " ".join(subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8").split())
    for part in (
        "<b>Ours</b> & more",
        "Your money lasts",
        "=1+1",
        "2035 74 $8,000 $8,000 $20,000",
        plan.sha256,
    ):
        assert part in text
