"""A guard for the methods that Qt itself calls."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def qt_override(method: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Lets an error in the method reach the error dialog.

    Python 3.11 makes an error's object only when something catches it, and PySide crashes on one not yet made.
    """

    @wraps(method)
    def guarded(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Returned:
        try:
            return method(*arguments, **keywords)
        except BaseException:
            raise

    return guarded
