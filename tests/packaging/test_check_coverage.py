import json

import pytest

from tests.packaging.scripts import load_script


@pytest.mark.parametrize(("missed", "status"), [(1, 0), (20, 1)])
def test_one_package_under_its_floor_fails_whatever_the_other_has(missed, status, tmp_path):
    files = {
        "engine/outlast/a.py": {"summary": {"covered_branches": 100, "missing_branches": missed}},
        "desktop/outlast_desktop/b.py": {"summary": {"covered_branches": 9_000, "missing_branches": 0}},
    }
    (tmp_path / "report").write_text(json.dumps({"files": files}))
    assert load_script("check_coverage").main(tmp_path / "report") == status
