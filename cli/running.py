"""Running a library call with a command line's manners: messages, signals and exit codes."""

import contextlib
import errno
import gc
import os
import shlex
import signal
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NoReturn

import click

_REMEDIES = {
    errno.ENOSPC: "free some space, or write to another disk",
    errno.EDQUOT: "free some space, or write to another disk",
    errno.EFBIG: "raise the limit on file size, or write to another disk",
    errno.ENOENT: "check the path",
}
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class _Stopped(BaseException):
    """A signal, as an exception, so that temporary files are removed on the way out."""


def call(function: str, *arguments: object, quiet: bool, **options: Any) -> Any:
    """Call a public function of the library. Options left at None keep its defaults."""
    if more := options.pop("more_regions", ()):
        options["regions"] += more
    given = {name: value for name, value in options.items() if value not in (None, ())}
    with manners():
        from tagfmt.io.memory.buffer import reuse_freed_memory
        from tagfmt.io.notices import listening

        from .console import Console

        reuse_freed_memory()
        with contextlib.closing(Console(quiet)) as console, listening(console):
            progress = partial(console.advance, "Reading") if console.has_bars else None
            return _imported(function)(*arguments, progress=progress, **given)


def _imported(function: str) -> Any:
    """Modules are never garbage, so the collector is spared them, both now and at exit."""
    import tagfmt

    gc.disable()
    try:
        return getattr(tagfmt, function)
    finally:
        gc.freeze()
        gc.enable()


def call_writer(function: str, *arguments: object, quiet: bool, **options: Any) -> Any:
    """Call a function that writes alignments, and sum up what it did."""
    command_line = shlex.join(["tagfmt", *sys.argv[1:]])
    summary = call(function, *arguments, quiet=quiet, command_line=command_line, **options)
    say(summary.notes(), quiet)
    return summary


def report(result: Any, as_json: bool, path: str = "-") -> None:
    import json

    emit(f"{json.dumps(result.to_dict(), indent=2) if as_json else result}\n", path)


def emit(text: str, path: str = "-") -> None:
    """Write a report, whole or not at all."""
    with manners():
        from tagfmt.io.files.file_kind import text_destination
        from tagfmt.io.files.roles import Files, Role

        files, destination = Files(), text_destination(path)
        files.add(path, Role.OUTPUT)
        with files.minding_pipes(), destination.open() as output:
            output.write(destination.whole(text.encode("utf-8", "surrogateescape")))


def check_reports(reports: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Before the work, for outputs that the command line writes and the library never sees."""
    with manners():
        from tagfmt.io.files.file_kind import text_destination
        from tagfmt.io.files.roles import Files, Role

        files = Files()
        for path in filter(None, inputs):
            files.add(path, Role.ALIGNMENTS)
        for path in filter(None, reports):
            files.add(text_destination(path).path, Role.OUTPUT)


def say(lines: list[str], quiet: bool) -> None:
    from .console import Console

    for line in lines:
        Console(quiet).tell(line)


@contextlib.contextmanager
def manners() -> Iterator[None]:
    try:
        with _stopping_on_signals():
            yield
    except _Stopped as stopped:
        _die_of(stopped.args[0])
    except BrokenPipeError:
        # Python would otherwise complain of the same pipe when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    except OSError as error:
        parts = (error.filename, error.strerror or error)
        remedy = f"; {_REMEDIES[error.errno]}" if error.errno in _REMEDIES else ""
        _fail(": ".join(str(part) for part in parts if part) + remedy, error)
    except MemoryError as error:
        _fail("out of memory; lower -m or -@, or use a machine with more", error)
    except Exception as error:
        _fail(_explained(error), error)


def _explained(error: Exception) -> str:
    import tagfmt

    if isinstance(error, tagfmt.UsageError):
        raise click.UsageError(_with_notes(str(error), error) + _hint_for_files(error))
    if not isinstance(error, tagfmt.TagfmtError):
        if os.environ.get("TAGFMT_DEBUG"):
            raise error
        return f"internal error ({error!r}); please report it, with TAGFMT_DEBUG=1 for a traceback"
    options = click.get_current_context().params
    if "skip_invalid" in options and isinstance(error, tagfmt.DataError) and error.is_skippable:
        keeping = ", and --rejects FILE keeps them" if "rejects" in options else ""
        return f"{error}\n  --skip-invalid goes on past such records{keeping}."
    return str(error)


def _hint_for_files(error: Exception) -> str:
    regions = click.get_current_context().params.get("more_regions", ())
    is_about_file = any(os.path.isfile(each) and repr(each) in str(error) for each in regions)
    return "\n  This command takes one file, and regions after it." if is_about_file else ""


def _with_notes(message: str, error: Exception) -> str:
    return "\n  ".join([message, *getattr(error, "__notes__", ())])


def _fail(message: str, error: Exception) -> NoReturn:
    click.echo(f"tagfmt: error: {_with_notes(message, error)}", err=True)
    sys.exit(1)


@contextlib.contextmanager
def _stopping_on_signals() -> Iterator[None]:
    def stop(number: int, frame: object) -> None:
        for each in caught:
            signal.signal(each, signal.SIG_IGN)  # a second signal must not cut the clean-up short
        raise _Stopped(number)

    # Under nohup, or in a shell's background, a signal is meant to stay ignored.
    caught = [each for each in _STOP_SIGNALS if signal.getsignal(each) != signal.SIG_IGN]
    before = [signal.signal(each, stop) for each in caught]
    try:
        yield
    finally:
        for each, handler in zip(caught, before, strict=True):
            signal.signal(each, handler)


def _die_of(number: int) -> NoReturn:
    """End by the signal itself, so that a calling script stops too."""
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    sys.exit(128 + number)
