"""Files that are written together are seen together, wherever the writer is killed or fails."""

import errno
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from planner import InputError
from planner.files.atomic import staged
from planner.files.swap import finish_swaps

EARLIER = {"a.shp": "earlier a", "b.dbf": "earlier b", "c.qix": "stale"}
LATER = {"a.shp": "later a", "b.dbf": "later b", "d.prj": "later d"}
needs_links = pytest.mark.skipif(os.name != "posix", reason="links are used only on POSIX")


def filled(folder, files):
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def write(folder):
    with staged(*(folder / name for name in LATER), remove=[folder / "c.qix"]) as drafts:
        for draft in drafts:
            draft.write_text(LATER[draft.name])


def seen(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def assert_plain(folder, *choices):
    assert seen(folder) in choices
    assert all(path.is_file() and not path.is_symlink() for path in folder.iterdir())


def left_by_kills(tmp_path, monkeypatch, earlier):
    """A copy of the folder after each rename, which is what a kill at that moment would leave."""
    folder, copies, replace = filled(tmp_path / "out", earlier), [], Path.replace

    def copying(*ends):
        moved = replace(*ends)
        copies.append(shutil.copytree(folder, tmp_path / str(len(copies)), symlinks=True))
        return moved

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copying)
        write(folder)
    assert_plain(folder, LATER)
    assert len(copies) > len(LATER)
    return copies


@needs_links
@pytest.mark.parametrize("earlier", [EARLIER, {}], ids=["over earlier files", "the first time"])
def test_a_kill_leaves_one_whole_set(tmp_path, monkeypatch, earlier):
    for folder in left_by_kills(tmp_path, monkeypatch, earlier):
        assert seen(folder) in (earlier, LATER)
        write(folder)
        assert_plain(folder, LATER)


def test_without_links_the_sets_never_mix_and_one_is_restored(tmp_path, monkeypatch, without_links):
    for folder in left_by_kills(tmp_path, monkeypatch, EARLIER):
        assert seen(folder).items() <= EARLIER.items() or seen(folder).items() <= LATER.items()
        finish_swaps(folder, list(LATER))
        assert_plain(folder, EARLIER, LATER)


def test_a_file_saved_since_the_kill_is_kept(tmp_path, monkeypatch):
    for folder in left_by_kills(tmp_path, monkeypatch, EARLIER):
        (folder / "a.shp").unlink(missing_ok=True)
        (folder / "a.shp").write_text("mine")
        finish_swaps(folder, list(LATER))
        assert seen(folder)["a.shp"] == "mine"


@pytest.mark.parametrize("has_links", [True, False])
def test_a_failure_of_any_rename_leaves_the_earlier_files(tmp_path, monkeypatch, request, has_links):
    if not has_links:
        request.getfixturevalue("without_links")
    replace = Path.replace
    for failing in count():
        folder, calls = filled(tmp_path / str(failing), EARLIER), count()

        def flaky(*ends, calls=calls, failing=failing):
            if next(calls) == failing:
                raise OSError(errno.EIO, "Input/output error")
            return replace(*ends)

        monkeypatch.setattr(Path, "replace", flaky)
        try:
            write(folder)
        except InputError:
            assert_plain(folder, EARLIER)
        else:
            break
    assert failing > len(LATER)
    assert_plain(folder, LATER)


@needs_links
def test_a_users_link_is_written_through(tmp_path):
    folder, elsewhere = filled(tmp_path / "out", {}), filled(tmp_path / "elsewhere", {"real": "earlier a"})
    (folder / "a.shp").symlink_to("../elsewhere/real")
    write(folder)
    assert (folder / "a.shp").is_symlink()
    assert_plain(elsewhere, {"real": "later a"})
