import re

from PySide6.QtCore import Qt

from planner.gui.commands.table import COMMANDS, MENUS
from planner.gui.widgets.table import SmallTable
from planner.gui.widgets.table_model import Column


def test_a_long_name_makes_only_its_own_row_tall(qtbot):
    qtbot.addWidget(table := SmallTable("Sites"))
    table.setFixedWidth(200)
    table.show()
    table.show_columns([Column("Site", ["Zone of logistics " * 4, "Lille", "Lyon"])])
    tall, low, last = map(table.rowHeight, range(3))
    assert tall > low == last and table.viewport().height() - (tall + 2 * low) in range(low // 2)
    table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert list(map(table.rowHeight, range(3))) == [low, low, tall]


def test_no_two_items_of_a_menu_share_a_letter():
    texts = {one.name: one.text.lower() for one in COMMANDS}
    for names in MENUS.values():
        letters = re.findall("&(.)", " ".join(texts.get(name, "") for name in names.split()))
        assert len(letters) == len(set(letters)) > 0
