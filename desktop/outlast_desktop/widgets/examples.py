"""The menu of example plans."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from outlast.plan.io.examples import example_titles

_IN_VIEW = 5


def list_examples(menu: QMenu, open_example: Callable[[str], object]) -> None:
    """Fill an empty menu with the first few examples, and a menu of the rest."""
    if not menu.isEmpty():
        return
    for place, (key, title) in enumerate(example_titles().items()):
        if place == _IN_VIEW:
            menu = menu.addMenu("More examples")
        menu.addAction(title.replace("&", "&&"), partial(open_example, key))
