"""Caveats stand beside the headline, and name controls that are really there."""

from dataclasses import replace

from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QWidget

from planner import Suppliers
from planner.analysis.site_hues import site_hues
from planner.controls import CONTROLS, NETWORK
from planner.gui.commands.table import COMMANDS, MENUS
from planner.notes import Remark
from tests.gui.window.driver import click, press, type_into, wait_until

LONG = [
    f"{n}.csv: column 'Rent 🏠' was not used{', at all' * 20}. Name it with --cost-column." for n in range(7)
]


def solve_with_notes(user, notes):
    user.window.resize(1280, 690)
    user.window.document.edit("Import", user.study.changed(sites=replace(user.study.sites, notes=notes)))
    user.solve()
    QApplication.processEvents()
    return user.window.docks.plan


def is_in_full_view(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def test_a_caveat_is_beside_the_headline_and_a_remark_is_not(solved):
    panel = solve_with_notes(solved, ["Name it with --cost-column.", Remark("A title was passed over.")])
    assert panel.caveats.notes == ["Name it with “Opening cost” in File › Import Sites."]
    assert is_in_full_view(panel.caveats) and panel.caveats.y() < panel.costs.y()
    assert not panel.caveats.fold.isVisible()
    assert (
        panel.proof.text() == "Weighted objective proven optimal, with 1 caveat."
        and "1 caveat" in solved.window.status.message.text()
    )
    assert panel.notes.text() == "A title was passed over."
    assert (
        not solve_with_notes(solved, []).caveats.isVisible()
        and panel.proof.text() == "Weighted objective proven optimal."
    )


def test_many_long_caveats_leave_the_figures_in_sight_and_unfold(solved):
    panel = solve_with_notes(solved, LONG)
    assert all(map(is_in_full_view, (panel.mean, panel.caveats, panel.costs, panel.loads)))
    press(panel, "Read All 7")
    solved.wait()
    shown = [one for one in panel.caveats.findChildren(QLabel) if one.isVisible()]
    assert len(shown) == 7
    assert all(one.height() >= len(one.lines(one.width())) * one.fontMetrics().lineSpacing() for one in shown)
    press(panel, "Show Less")
    solved.wait()
    assert is_in_full_view(panel.loads)


def test_no_plan_comes_with_the_caveats(solved):
    study = solved.study.with_settings(cutoffs=(0.001,))
    solved.window.document.edit("Import", study.changed(sites=replace(study.sites, notes=LONG[:1])))
    solved.menu("solve")
    said = solved.answer("Close")
    assert "Rent" in said and "--" not in said


def test_sites_keep_their_colours_when_one_more_opens(solved):
    def colours(result):
        return {one: site_hues(result)[result.sites.positions([one])[0]] for one in result.open_ids}

    before = colours(solved.study.result)
    goal = solved.open_dialog("goal")
    type_into(goal.form.count, "5")
    solved.apply(goal)
    after = colours(solved.solve())
    assert before.items() <= after.items() and len(set(after.values())) == 5
    assert (solved.window.map.map_style.scene.assignment.hues == list(after.values())).all()


def words_in(parent):
    words = [parent.windowTitle()]
    for one in parent.findChildren(QWidget):
        if isinstance(one, QComboBox):
            words += map(one.itemText, range(one.count()))
        elif isinstance(one, QLabel | QAbstractButton):
            words.append(one.text())
    return [word.casefold() for word in words]


def test_each_control_that_a_message_can_name_is_where_it_is_said_to_be(solved, tmp_path):
    (table := tmp_path / "points.csv").write_text("id,lon,lat,town\na,10.01,50.01,\nb,,,Qqqzzz\n")
    (edges := tmp_path / "edges.csv").write_text("source,target,length\na,b,1\nb,c,2\n")
    texts = {one.name: one.text.replace("&", "").rstrip("…") for one in COMMANDS}
    commands = {
        f"{menu.replace('&', '')} › {texts[name]}": name
        for menu, names in MENUS.items()
        for name in names.replace("|", "").split()
    } | {"the import dialog": "import-demand"}
    docks = solved.window.docks
    words = {"the Outages tab": words_in(docks.outages), "the Layers tab": words_in(docks.layers)}
    for menu, names in MENUS.items():
        words[f"the {menu.replace('&', '')} menu"] = [
            texts[name].casefold() for name in names.split() if name in texts
        ]
    suppliers = Suppliers(["Port"], solved.study.sites.lonlat[:1])
    solved.window.document.edit("Import", solved.study.changed(suppliers=suppliers))
    solved.solve()
    for place in {control.place for control in CONTROLS.values()} - set(words):
        solved.menu(commands[place])
        if commands[place].startswith("import"):
            solved.pick_file(table)
        solved.wait()
        dialog = solved.dialog()
        if place == NETWORK:
            dialog.step.source.pick("file")
            dialog.step.take_file(edges)
            wait_until(lambda dialog=dialog: "every row is one-way" in words_in(dialog))
        wait_until(lambda dialog=dialog: not (hasattr(dialog, "tasks") and dialog.tasks.busy()))
        words[place] = words_in(dialog)
        click(dialog.cancel)
        solved.wait()
    absent = [
        one
        for one in CONTROLS.values()
        if not any(w.startswith(one.label.casefold()) for w in words[one.place])
    ]
    assert absent == []
