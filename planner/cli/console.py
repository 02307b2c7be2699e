"""Progress, warnings and the log on standard error, and Ctrl+C as Cancel."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext

from tqdm import tqdm

from planner.notes import Remark
from planner.progress import Monitor, Progress
from planner.wording import number


@contextmanager
def console(*, quiet: bool, verbose: bool) -> Iterator[Monitor]:
    """The first Ctrl+C keeps the best plan so far; the second stops at once."""

    def interrupt(*_: object) -> None:
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()

    interrupted = threading.Event()
    on_main_thread = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, interrupt) if on_main_thread else None
    shown = _ProgressLine(quiet)
    try:
        with _log_shown() if verbose else nullcontext():
            yield Monitor(shown.update, interrupted.is_set)
    finally:
        shown.bar.close()
        if usual is not None:
            signal.signal(signal.SIGINT, usual)


def say(text: str) -> None:
    """Write a line to standard output, clear of the progress line."""
    tqdm.write(text, file=sys.stdout)


def tell(text: str) -> None:
    """Write a line to standard error, clear of the progress line."""
    tqdm.write(text, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"{'Note' if isinstance(warning, Remark) else 'Warning'}: {warning}")


def also_warn(warnings: Iterable[str]) -> None:
    """For what standard output holds too: repeat it on standard error, unless both go to one place."""
    try:
        is_shared = sys.stdout.isatty() and sys.stderr.isatty()
        is_shared = is_shared or os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):  # a stream that is no file
        is_shared = sys.stdout is sys.stderr
    if not is_shared:
        warn(warnings)


class _LogLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(self.format(record))


@contextmanager
def _log_shown() -> Iterator[None]:
    """Write the package's INFO records to standard error, clear of the progress line."""
    logger, handler = logging.getLogger("planner"), _LogLines()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)


class _ProgressLine:
    """A live line on a terminal; in a log, each stage once."""

    def __init__(self, quiet: bool) -> None:
        self.bar = tqdm(bar_format="{elapsed} {desc}", leave=False, disable=quiet or None, dynamic_ncols=True)
        self._quiet = quiet
        self._stages: set[str] = set()

    def update(self, progress: Progress) -> None:
        if not self.bar.disable:
            parts = [progress.stage]
            if progress.fraction is not None:
                parts.append(f"{progress.fraction:.0%}")
            for name, value in (("objective", progress.cost), ("bound", progress.lower_bound)):
                if value is not None:
                    parts.append(f"{name} {number(value, 6)}")
            self.bar.set_description_str(", ".join(parts), refresh=False)
            self.bar.update()
        elif not self._quiet and progress.stage not in self._stages:
            self._stages.add(progress.stage)
            tell(progress.stage)
