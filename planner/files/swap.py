"""Replaces several files of one folder as one, even if the process is killed half way.

No system renames several files at once. So each name first becomes a symbolic link to ``shown/<name>``, where
``shown`` leads to the earlier files. One rename turns ``shown`` to the new files, which then take the links'
places. Where there are no links, as on Windows, the earlier files all leave before a new one arrives: a kill
may leave some missing until the next write, but never the two sets mixed.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

_PREFIX = ".planner-"
_EARLIER, _NEW, _NAMES = "earlier", "new", "names"
_MOST_LINKS = 40  # in a chain, as on Linux


class Swap:
    """A hidden folder beside the targets, which holds the drafts and, for a moment, the earlier files."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._shown = folder, folder / "shown"
        self.drafts = folder / _NEW

    @classmethod
    def inside(cls, parent: Path) -> "Swap":
        return cls(Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent.resolve())))

    def run(self, names: Sequence[str], stale: Sequence[str]) -> None:
        """Move the drafts of these names in and the stale files out. After an error, all is as it was."""
        (self._folder / _EARLIER).mkdir()
        (self._folder / _NAMES).mkdir()
        for name in (*names, *stale):
            (self._folder / _NAMES / name).touch()
        self._show(_EARLIER)
        try:
            for name in (*names, *stale):
                self._withdraw(name, _EARLIER)
            self._show(_NEW)
            self._settle()
        except BaseException:
            for name in names:
                if not (self.drafts / name).exists():
                    self._withdraw(name, _NEW)
            self._show(_EARLIER)
            self._settle()
            self._shown.unlink()
            raise
        self._shown.unlink()

    def discard(self) -> None:
        """Remove the folder, unless a swap that could be neither finished nor undone still needs it."""
        if not os.path.lexists(self._shown):
            shutil.rmtree(self._folder, ignore_errors=True)

    def finish(self, names: Iterable[str]) -> None:
        """Settle a swap that was cut short. One that concerns other names may still be running."""
        if os.path.lexists(self._shown) and not set(self._names()).isdisjoint(names):
            self._settle()
            self._shown.unlink()
            self.discard()

    def _names(self) -> list[str]:
        """Kept as empty files, so that a folder from elsewhere can name no path outside its parent."""
        return sorted(file.name for file in (self._folder / _NAMES).iterdir())

    def _show(self, side: str) -> None:
        pointer = self._spare()
        try:
            _link(pointer, side)
        except OSError:
            pointer.write_text(side, encoding="ascii")
        pointer.replace(self._shown)

    def _withdraw(self, name: str, side: str) -> None:
        """Take a file into this folder, and if possible leave a link that still leads to it."""
        place, kept = self._place(name), self._folder / side / name
        has_links = self._shown.is_symlink()
        if has_links:
            with suppress(OSError):
                kept.hardlink_to(place)
        if place.exists() and not kept.exists():
            place.replace(kept)
        if has_links:
            link = self._spare()
            _link(link, os.path.relpath(self._shown / name, place.parent.resolve()))
            link.replace(place)

    def _settle(self) -> None:
        """Put the files that are shown in their places. A file that has come there since is left alone."""
        said = self._shown.readlink().name if self._shown.is_symlink() else self._shown.read_text("latin-1")
        side = self._folder / (_NEW if said == _NEW else _EARLIER)
        for name in self._names():
            place = self._place(name)
            if place.is_symlink() or not place.exists():
                if (side / name).exists():
                    (side / name).replace(place)
                else:
                    place.unlink(missing_ok=True)

    def _place(self, name: str) -> Path:
        """Where the file belongs: the user's own links are followed, and ours is not."""
        place = self._folder.parent / name
        for _ in range(_MOST_LINKS):
            if not place.is_symlink() or self._folder.name in place.readlink().parts:
                break
            place = place.parent / place.readlink()
        return place

    def _spare(self) -> Path:
        (spare := self._folder / "spare").unlink(missing_ok=True)
        return spare


def finish_swaps(parent: Path, names: Sequence[str]) -> None:
    """Put back in place any files of these names that a killed process left half swapped."""
    for folder in parent.resolve().glob(f"{_PREFIX}*"):
        with suppress(OSError):  # another user's, or one that has just ended
            Swap(folder).finish(names)


def _link(path: Path, target: str) -> None:
    if os.name != "posix":
        raise OSError("a link to a folder cannot be replaced in one step")
    path.symlink_to(target)
