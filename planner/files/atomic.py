"""Atomic writes: files are drafted beside their targets, then renamed into place."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from planner.errors import InputError
from planner.files.swap import Swap, finish_swaps


def check_target(target: str | PathLike[str]) -> None:
    """Refuse a path that cannot be written, before any work is spent on it."""
    path = Path(target)
    try:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
        with suppress(FileNotFoundError):
            path.stat()  # fails on a link that leads round in a circle
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device. Give a file name.")
        if not all(os.access(one, os.W_OK) for one in (path.parent, path) if one.exists()):
            raise InputError(f"Cannot write {path}: it is read-only. Choose another name or folder.")
    except OSError as error:
        raise _unwritable(path, error) from error


@contextmanager
def staged(*targets: str | PathLike[str], remove: Iterable[Path] = ()) -> Iterator[list[Path]]:
    """Yield a path to write for each target, and move them all in when the block ends well.

    The targets share a folder. A staged file has its target's name, in a hidden folder beside it. ``remove``
    names files that the new ones make stale. After any failure the earlier files are as they were.
    """
    paths = [Path(target) for target in targets]
    for path in paths:
        check_target(path)
    try:
        finish_swaps(paths[0].parent, [path.name for path in paths])
        swap = Swap.inside(paths[0].parent)
        try:
            swap.drafts.mkdir()
            yield [swap.drafts / path.name for path in paths]
            _move_in(swap, paths, [one.name for one in remove if one.is_file()])
        finally:
            swap.discard()
    except OSError as error:
        raise _unwritable(paths[0], error) from error


def _move_in(swap: Swap, targets: list[Path], stale: list[str]) -> None:
    for target in targets:
        with (draft := swap.drafts / target.name).open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # a new target has no mode to keep, nor has any on some file systems
            shutil.copymode(target, draft)
    if len(targets) == 1 and not stale:
        draft.replace(targets[0].resolve())
    else:
        swap.run([target.name for target in targets], stale)
    for folder in {target.resolve().parent for target in targets}:
        _sync_folder(folder)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot write {path}: {error.strerror or error}. Earlier files are unchanged. "
        "Close it in other programs, free some disk space, or choose another folder."
    )
