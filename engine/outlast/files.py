"""Writes files whole or not at all, readable by their owner alone."""

import errno
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
# On Windows, a sync client or a virus scanner holds a file for a moment after each change.
_SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.2, 0.4)


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file. On OSError, whose `filename` is `path`, the old file is as it was."""
    with _naming(path):
        # A rename would replace a pipe or a device, and would pay no heed to a file's being read-only.
        if path.exists() and not path.is_file():
            path.write_bytes(content)
            return
        check_writable(path)
        target = Path(os.path.realpath(path))  # through a link, not over it
        # Not tempfile's: on Windows it takes a refusal for a name in use, and tries two billion others.
        temporary = target.with_name(f".outlast-{uuid.uuid4().hex}.tmp")
        try:
            with open(temporary, "xb", opener=private_opener) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _patiently(lambda: temporary.replace(target))
        finally:
            with suppress(OSError):
                temporary.unlink()


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write several files. On OSError, whose `filename` is the one at fault, all are as they were."""
    before: dict[Path, bytes] = {}
    for path in contents:
        with _naming(path):
            if path.is_file():
                check_writable(path)
                before[path] = _patiently(partial(_read_for_update, path))
    with ExitStack() as undo:
        for path, content in contents.items():
            is_new = not path.exists()
            write_atomically(path, content)
            if is_new or path in before:
                undo.callback(_restore, path, before.get(path))
        undo.pop_all()


def check_writable(path: Path) -> None:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))


def cure_for(error: OSError) -> str:
    """What to do about a failure to write."""
    if not isinstance(error, PermissionError) or not error.filename:
        return "choose another place"
    if not os.access(Path(error.filename).parent, os.W_OK):
        return "its folder is read-only, so choose another"
    if os.access(error.filename, os.W_OK):
        return "close it in any other program, such as Excel, and try again, or choose another place"
    return "choose another place"


def private_opener(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _read_for_update(path: Path) -> bytes:
    """A file's content. Opening it to write as well finds any lock before a file has been changed."""
    with path.open("r+b") as file:
        return file.read()


def _restore(path: Path, content: bytes | None) -> None:
    with suppress(OSError):
        path.unlink() if content is None else write_atomically(path, content)


def _patiently(act: Callable[[], T]) -> T:
    for seconds in _SECONDS_BETWEEN_TRIES:
        with suppress(PermissionError):
            return act()
        time.sleep(seconds)
    return act()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Make an error name the file that was wanted, and not a temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
