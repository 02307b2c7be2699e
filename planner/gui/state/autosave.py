"""Autosave: a copy of unsaved edits, which the next start offers after a crash."""

import json
import uuid
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from planner.files.study_file.archive import SUFFIX, save_study
from planner.gui.state.document import Document
from planner.gui.state.tasks import Tasks
from planner.paths import state_folder
from planner.progress import Monitor

DELAY_MS = 3000
LANE = "Autosaving"


def _folder() -> Path:
    return state_folder() / "autosave"


@dataclass(frozen=True)
class Spare:
    """An autosaved copy, a note of the study's own path, and a lock held while its window runs."""

    file: Path

    @property
    def note(self) -> Path:
        return self.file.with_suffix(".json")

    def lock(self) -> QLockFile:
        lock = QLockFile(str(self.file.with_suffix(".lock")))
        lock.setStaleLockTime(0)
        return lock

    def describe(self) -> tuple[str, Path | None, datetime]:
        """The study's name, its own file if it has one, and when the copy was made."""
        made = datetime.fromtimestamp(self.file.stat().st_mtime)
        try:
            note = json.loads(self.note.read_text(encoding="utf-8"))
            return str(note["name"]), Path(note["path"]) if note["path"] else None, made
        except (OSError, ValueError, KeyError, TypeError):
            return "A study", None, made

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)
        self.note.unlink(missing_ok=True)


def abandoned_spares() -> list[Spare]:
    """The autosaved copies whose window no longer runs, the latest first."""
    found = []
    for file in sorted(_folder().glob(f"[!.]*{SUFFIX}"), key=lambda one: one.stat().st_mtime, reverse=True):
        lock = Spare(file).lock()
        if lock.tryLock(0):
            lock.unlock()
            found.append(Spare(file))
    return found


class Autosave(QObject):
    """Writes a copy of the modified study in the background after edits."""

    failed = Signal(object)

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self.spare = Spare(_folder() / f"{uuid.uuid4().hex}{SUFFIX}")
        self._lock = self.spare.lock()
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self.timer.timeout.connect(self._write)
        document.changed.connect(self._schedule)
        document.stored.connect(self._schedule)

    def adopt(self, spare: Spare) -> None:
        """Take over a recovered copy, so that there is no moment without one."""
        self._hold_lock()
        spare.file.replace(self.spare.file)
        if spare.note.exists():
            spare.note.replace(self.spare.note)

    def finish(self) -> None:
        """Delete the copy on a clean exit. Call it once no task runs."""
        self.timer.stop()
        if self._lock.isLocked():
            self.spare.discard()
            self._lock.unlock()

    def _schedule(self) -> None:
        if not self._document.is_modified:
            self.timer.stop()
            if self._lock.isLocked():
                self._tasks.refresh(
                    LANE, lambda _: self.spare.discard(), lambda _: None, failed=self.failed.emit
                )
        elif not self.timer.isActive():
            self.timer.start()

    def _hold_lock(self) -> None:
        _folder().mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def _write(self) -> None:
        study, path, spare = self._document.study, self._document.path, self.spare

        def write(_: Monitor) -> None:
            note = {"name": study.name, "path": path and str(path.resolve())}
            spare.note.write_text(json.dumps(note), encoding="utf-8")
            save_study(study, spare.file)

        try:
            self._hold_lock()
        except OSError as error:
            self.failed.emit(error)
        else:
            self._tasks.refresh(LANE, write, lambda _: None, failed=self.failed.emit)
