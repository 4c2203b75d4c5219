"""Finds the commands, and turns whatever stops one into a line on standard error and an exit code."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from outlast.plan.errors import PlanError

INTERRUPTED = 130  # what a shell reports for Ctrl-C
OPEN_FILE = "outlast.open_file"  # in the context's meta: the plan that a later PlanError is about


class BadInput(click.ClickException):
    """Something that the user can fix. The message names it, and the fix."""

    exit_code = 2


class Commands(click.Group):
    """The group of commands, which imports each only when it is asked for."""

    def __init__(self, *args: Any, find: Callable[[], Iterable[click.Command]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._find = find

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [command.name or "" for command in self._find()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return next((command for command in self._find() if command.name == cmd_name), None)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a console may lack the letters of a name
        with _one_message(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _one_message(ctx):
            return super().invoke(ctx)


@contextmanager
def _one_message(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        hint = f" See `{error.ctx.command_path} --help`." if error.ctx else ""
        raise BadInput(" ".join(error.format_message().split()) + hint) from None
    except PlanError as error:
        raise BadInput(str(error.within(file=ctx.meta.get(OPEN_FILE)))) from None
    except KeyboardInterrupt:
        click.echo("Stopped.", err=True)
        raise click.exceptions.Exit(INTERRUPTED) from None
    except MemoryError:
        raise click.ClickException("there is not enough memory for this run: use fewer paths") from None
    except OSError as error:
        if error.errno == errno.EPIPE:
            raise  # the reader has gone, and click ends quietly
        _drop_unwritten_output()
        raise click.ClickException(
            f"{error.filename or 'standard output'}: {error.strerror or error}"
        ) from None


def _drop_unwritten_output() -> None:
    """Discard buffered output, which Python would retry at exit and report again."""
    with suppress(OSError, AttributeError):
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
