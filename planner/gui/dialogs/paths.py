"""Asking for a file."""

from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QFileDialog, QFileSystemModel, QWidget

from planner.files.read_formats import GEODATABASE_CATALOG
from planner.gui.messages import ask, in_front
from planner.gui.state.preferences import Preferences
from planner.gui.theme import redraw_icons
from planner.network.kinds import whole_dataset
from planner.wording import listing

SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".qml")


def choose_file(
    parent: QWidget, title: str, kind: str, suffixes: Collection[str], then: Callable[[Path], object]
) -> None:
    """A geodatabase is chosen by going into its folder, or where a system dialog hides that, by any file."""
    has_folders = ".gdb" in suffixes
    patterns = " ".join(f"*{suffix}" for suffix in (*suffixes, *[".gdbtable"] * has_folders))
    dialog = _dialog(parent, title, [f"{kind} ({patterns})", "All files (*)"], then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)

    def entered(folder: str) -> None:
        if dialog.isVisible() and has_folders and _is_geodatabase(Path(folder)):
            dialog.reject()
            _take(Path(folder), then)

    dialog.directoryEntered.connect(entered)
    # Qt's own dialog does not emit that when its Open button goes into a folder.
    for model in dialog.findChildren(QFileSystemModel):
        model.rootPathChanged.connect(entered)
    dialog.open()


def choose_target(
    parent: QWidget,
    title: str,
    formats: Mapping[str, str],
    name: str,
    then: Callable[[Path], object],
    *,
    written: Callable[[Path], Iterable[Path]] = lambda path: [path],
) -> None:
    """``formats`` has a title for each suffix. ``written`` gives the files that a choice would write."""
    suffix_of = {f"{kind} (*{suffix})": suffix for suffix, kind in formats.items()}

    def confirm(path: Path) -> None:
        if path.suffix.lower() not in formats:
            path = path.with_name(path.name + suffix_of[dialog.selectedNameFilter()])
        if there := [one.name for one in written(path) if one.exists()]:
            ask(
                parent,
                "Replace what is there?",
                f"The folder has {listing(there)}.",
                {"Replace": lambda: then(path)},
            )
        else:
            then(path)

    dialog = _dialog(parent, title, list(suffix_of), confirm)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.selectFile("".join(letter if letter.isalnum() or letter in " -_" else "_" for letter in name[:80]))
    dialog.open()


def dropped_files(data: QMimeData) -> list[Path]:
    """Of a shapefile that is dropped with its parts, only the .shp. Of a geodatabase's files, its folder."""
    paths = dict.fromkeys(whole_dataset(Path(url.toLocalFile())) for url in data.urls() if url.isLocalFile())
    shapefiles = {path.with_suffix("") for path in paths if path.suffix.lower() == ".shp"}
    return [
        one
        for one in paths
        if not (one.suffix.lower() in SHAPEFILE_PARTS and one.with_suffix("") in shapefiles)
    ]


def _dialog(parent: QWidget, title: str, filters: list[str], then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(in_front(parent), title, Preferences().text("folder", str(Path.home())))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(filters)
    dialog.resize(760, 480)
    redraw_icons(dialog)
    dialog.accepted.connect(lambda: _take(whole_dataset(Path(dialog.selectedFiles()[0])), then))
    return dialog


def _is_geodatabase(folder: Path) -> bool:
    return folder.suffix.lower() == ".gdb" and (folder / GEODATABASE_CATALOG).is_file()


def _take(path: Path, then: Callable[[Path], object]) -> None:
    Preferences().keep("folder", str(path.parent))
    then(path)
