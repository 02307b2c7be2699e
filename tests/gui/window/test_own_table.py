"""A distance table chosen in New Study."""

from planner.gui.dialogs.importing import ImportDialog
from tests.gui.window.driver import choose, click, wait_until
from tests.gui.window.test_own_lines import settle


def test_the_column_of_distances_is_asked_for_and_chosen(user, tmp_path):
    (path := tmp_path / "trips.csv").write_text(
        "site,customer,Total_Minutes,Total_Kilometers\nx,a,10,1\ny,a,50,5\nx,b,70,7\ny,b,20,2\n"
    )
    user.drop(path, on=(dialog := user.open_dialog("new")))
    settle(dialog)
    assert dialog.notice.text().endswith("Choose one with “Distance”.")
    assert dialog.step.table.roles["demand"].value() == "customer"
    choose(dialog.step.table.roles["distance"], "Total_Minutes")
    user.next_step(dialog)
    assert dialog.step.study.matrix.between(("a", "b"), ("x", "y")).tolist() == [[10, 50], [70, 20]]


def test_a_table_of_positions_takes_the_ids_of_the_next_step(user, tmp_path):
    (table := tmp_path / "answer.json").write_text('{"durations": [[60, 300], [420, 120], [540, 180]]}')
    (shops := tmp_path / "shops.csv").write_text("id,demand\na,4\nb,5\nc,6\n")
    user.drop(table, on=(dialog := user.open_dialog("new")))
    user.next_step(dialog)
    user.drop(shops, on=dialog)
    importing = user.dialog(ImportDialog)
    wait_until(lambda: not importing.is_reading)
    assert "by position, from 'a' to 'c'" in importing.notice.text()
    click(importing.ok)
    user.next_step(dialog)
    assert dialog.step.study.matrix.between(("c", "a"), ("0", "1")).tolist() == [[9, 3], [1, 5]]
