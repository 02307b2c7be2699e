"""Atomic writes: files are drafted beside their targets, then renamed into place."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from os import PathLike
from pathlib import Path

from planner.errors import InputError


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

    A staged file has its target's name, in a hidden folder beside it. ``remove`` names files
    that the new ones make stale. After any failure the earlier files are as they were.
    """
    paths = [Path(target) for target in targets]
    for path in paths:
        check_target(path)
    try:
        with ExitStack() as cleanup:
            folders = {
                parent: Path(cleanup.enter_context(_hidden_folder(parent)))
                for parent in {path.parent for path in paths}
            }
            drafts = [folders[path.parent] / path.name for path in paths]
            yield drafts
            _move_in(drafts, [path.resolve() for path in paths], [one for one in remove if one.is_file()])
    except OSError as error:
        raise _unwritable(paths[0], error) from error


def _hidden_folder(parent: Path) -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix=".planner-", dir=parent, ignore_cleanup_errors=True)


def _move_in(drafts: list[Path], targets: list[Path], stale: list[Path]) -> None:
    for draft, target in zip(drafts, targets, strict=True):
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # a new target has no mode to keep, nor has any on some file systems
            shutil.copymode(target, draft)
    if len(drafts) == 1 and not stale:
        drafts[0].replace(targets[0])
    else:
        _swap_all(drafts, targets, stale)
    for folder in {target.parent for target in targets}:
        _sync_folder(folder)


def _swap_all(drafts: list[Path], targets: list[Path], stale: list[Path]) -> None:
    # Outside the staging folder, so that the earlier files outlive even a rollback that fails.
    aside = Path(tempfile.mkdtemp(prefix=".planner-earlier-", dir=drafts[0].parent.parent))
    with ExitStack() as undo:
        undo.callback(aside.rmdir)
        for position, earlier in enumerate([*targets, *stale]):
            if earlier.exists():
                kept = earlier.replace(aside / f"{position}-{earlier.name}")
                undo.callback(kept.replace, earlier)
        for draft, target in zip(drafts, targets, strict=True):
            undo.callback(draft.replace(target).unlink)
        undo.pop_all()
    shutil.rmtree(aside, ignore_errors=True)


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
