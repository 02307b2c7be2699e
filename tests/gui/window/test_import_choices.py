"""The import dialog offers a choice for each doubt that a file raises, and only then."""

from pathlib import Path

from planner.gui.dialogs.importing import ImportDialog
from tests.gui.window.driver import choose, wait_until

WORKBOOK = Path(__file__).parents[2] / "files/tabular/saved/sites.ods"


def ready(user):
    dialog = user.dialog(ImportDialog)
    wait_until(lambda: not dialog.is_reading)
    return dialog


def opened(user, path, contents=None):
    if contents:
        path.write_text(contents, "utf-8")
    user.menu("import-sites")
    user.pick_file(path)
    return ready(user)


def test_a_plain_file_shows_no_rare_choice(solved, tmp_path):
    dialog = opened(solved, tmp_path / "a.csv", "id,lon,lat,status\na,10.01,50.01,required\n")
    form = dialog.options
    rare = (form.columns["geometry"], form.statuses, form.o_means, form.skip_hidden, dialog.notice)
    assert not any(one.isVisible() for one in rare)


def test_an_unused_column_is_named_until_the_user_decides(solved, tmp_path):
    dialog = opened(solved, tmp_path / "a.csv", "id,lon,lat,rent,parking_cap\na,10.01,50.01,7,9\n")
    assert "'rent'" in dialog.notice.text() and "'parking_cap'" in dialog.notice.text()
    choose(dialog.options.columns["cost"], "rent")
    choose(dialog.options.columns["capacity"], "(none)")
    assert not ready(solved).notice.isVisible()
    solved.apply(dialog)
    assert (solved.study.sites.cost[0], solved.study.sites.capacity[0]) == (7, float("inf"))


def test_status_words_are_given_their_meaning(solved, tmp_path):
    dialog = opened(
        solved, tmp_path / "a.csv", "id,lon,lat,status\na,10.01,50.01,Ours\nb,10.02,50.01,Closed\n"
    )
    assert not dialog.ok.isEnabled() and "--" not in dialog.notice.text()
    choose(dialog.options.statuses.choices[0], "Required")
    solved.apply(ready(solved))
    assert solved.study.sites.status == ("required", "forbidden")


def test_a_column_of_places_and_its_letter_o(solved, tmp_path):
    dialog = opened(solved, tmp_path / "a.csv", "id,lon,lat,gate\na,10.02,50.02,50.01°N 10.01°O\n")
    choose(dialog.options.columns["geometry"], "gate")
    choose(ready(solved).options.o_means, "East")
    assert ready(solved).layer.lonlat.tolist() == [[10.01, 50.01]]


def test_hidden_rows_can_be_skipped(solved):
    dialog = opened(solved, WORKBOOK)
    assert len(dialog.layer) == 3 and dialog.options.skip_hidden.isVisible()
    dialog.options.skip_hidden.click()
    assert len(ready(solved).layer) == 2 and dialog.options.skip_hidden.isVisible()
