"""Fail if the tests reach a smaller share of a package's branches than its floor.

python packaging/check_coverage.py build/coverage.json
"""

import json
import sys
from pathlib import Path

FLOORS = {"engine": 0.953, "desktop": 0.87}  # a few of the window's branches depend on timing


def main(report: str) -> int:
    files = json.loads(Path(report).read_bytes())["files"]
    is_short = False
    for folder, floor in FLOORS.items():
        counts = [each["summary"] for name, each in files.items() if Path(name).parts[0] == folder]
        reached, missed = (
            sum(each[key] for each in counts) for key in ("covered_branches", "missing_branches")
        )
        share = reached / max(reached + missed, 1)
        print(
            f"{folder}: the tests reach {share:.2%} of {reached + missed:,} branches. The floor is {floor:.1%}."
        )
        is_short |= share < floor
    return int(is_short)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
