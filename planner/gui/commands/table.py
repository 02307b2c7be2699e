"""Every command, and where it appears."""

from functools import partial

from PySide6.QtGui import QKeySequence

from planner.gui.commands import command as when
from planner.gui.commands import editing, exporting, files, scenarios, solving, today, viewing, zones
from planner.gui.commands.command import Command, Condition
from planner.gui.commands.importing import change_with, choose_layer, new_study
from planner.gui.context import Side
from planner.gui.dialogs.assumptions import AssumptionsForm
from planner.gui.dialogs.goal import GoalForm
from planner.gui.dialogs.method import MethodForm
from planner.gui.dialogs.naming import DetailsForm, DuplicateForm, RenameForm
from planner.gui.dialogs.suppliers import SuppliersForm
from planner.gui.dialogs.travel import TravelForm
from planner.gui.wizard.area import AreaStep
from planner.gui.wizard.layers import DemandStep, SitesStep

Key = QKeySequence.StandardKey


def _tool(name: str, text: str, glyph: str, keys: str, condition: Condition, hint: str) -> Command:
    use = partial(viewing.use_tool, name=name)
    return Command(f"tool-{name}", text, use, glyph, keys, condition, lambda c: c.map.tool == name, hint)


def _form(form: type) -> partial[None]:
    return partial(editing.edit_in, form=form)


def _status(status: str, text: str, glyph: str, hint: str) -> Command:
    mark = partial(editing.set_status, status=status)
    return Command(status, text, mark, glyph, when=when.has_selected_sites, hint=hint)


def _theme(choice: str, text: str) -> Command:
    return Command(
        choice,
        text,
        lambda c: c.shell.set_theme(choice),
        when=when.always,
        checked=lambda c: c.shell.theme == choice,
    )


def _dock(side: Side, text: str, glyph: str, keys: str) -> Command:
    return Command(
        side,
        text,
        lambda c: c.shell.toggle_dock(side),
        glyph,
        keys,
        checked=lambda c: not c.shell.dock(side).isHidden(),
    )


# fmt: off
COMMANDS = (
    Command("new", "&New Study…", new_study, "map-plus", Key.New, when.always),
    Command("open", "&Open…", files.choose_and_open, "folder-open-outline", Key.Open, when.always),
    Command("save", "&Save", files.save, "content-save-outline", Key.Save),
    Command("save-as", "Save &As…", files.save_as, keys="Ctrl+Shift+S"),
    Command("details", "Study &Details…", _form(DetailsForm)),
    Command("import-demand", "Import De&mand…", lambda c: choose_layer(c, "demand"), "import"),
    Command("import-sites", "&Import Sites…", lambda c: choose_layer(c, "sites")),
    Command("import-suppliers", "Import S&uppliers…", lambda c: choose_layer(c, "suppliers"),
            hint="Plants, ports or origin servers. The trip from the nearest adds to a site’s cost."),
    Command("import-hazard", "Import &Hazard…", zones.choose_hazard,
            hint="Polygons, such as a flood, whose sites fail together."),
    Command("export", "&Export Plan…", exporting.export_data, "export", "Ctrl+E", when.has_plan,
            hint="Sites, demand and links, for a GIS or a spreadsheet."),
    Command("export-map", "Export Map &Picture…", exporting.export_map, "image-outline", when=when.has_map),
    Command("report", "Write &Report…", exporting.export_report, "file-chart-outline", "Ctrl+R",
            when.has_plan),
    Command("close", "&Close Study", files.close_study, keys="Ctrl+W"),
    Command("quit", "&Quit", lambda c: c.window.close(), keys="Ctrl+Q", when=when.always),

    Command("undo", "&Undo", lambda c: c.document.history.undo(), "undo", Key.Undo,
            lambda c: c.document.history.canUndo()),
    Command("redo", "&Redo", lambda c: c.document.history.redo(), "redo", "Ctrl+Shift+Z Ctrl+Y",
            lambda c: c.document.history.canRedo()),
    Command("select-all", "Select &All", editing.select_all, keys=Key.SelectAll),
    Command("select-open", "Select &Open Sites", editing.select_open_sites, when=when.has_plan),
    Command("select-none", "Select &None", editing.select_none, keys="Ctrl+Shift+A", when=when.has_selection),
    Command("delete", "&Delete", editing.delete_selected, "delete-outline", Key.Delete, when.has_selection),
    _status("required", "Mark Re&quired", "lock-outline", "This scenario’s plan must open these sites."),
    _status("forbidden", "Mark &Forbidden", "cancel", "This scenario’s plan may not open these sites."),
    _status("candidate", "Mark &Candidate", "", "The solve decides."),
    Command("existing", "Open &Today", today.toggle_open_today, when=when.has_selected_sites,
            checked=today.are_open_today, hint="Every plan is compared with the sites that are open today."),

    _tool("select", "&Select and Pan", "cursor-default-outline", "V", when.is_open, ""),
    _tool("box", "Select by &Box", "selection-drag", "B", when.is_open,
          "Drag a box round sites and points."),
    _tool("lasso", "Select by &Lasso", "lasso", "L", when.is_open,
          "Draw a loop round sites and points."),
    _tool("add-site", "Add S&ite", "home-plus-outline", "S", when.can_place,
          "Click to add a candidate site."),
    _tool("add-point", "Add Demand &Point", "map-marker-plus-outline", "D", when.can_place,
          "Click to add a demand point."),
    _tool("add-hazard", "Draw a &Hazard", "vector-polygon", "H", when.has_map,
          "Draw round an area whose sites fail together."),
    _tool("move", "&Move", "cursor-move", "M", when.is_open, "Drag a site or a demand point."),
    _tool("fail", "&Knock Out Sites", "flash-off", "K", when.has_plan,
          "Click an open site or a zone to fail it, and again to bring it back."),
    _tool("close-road", "Close &Roads", "road-variant", "R", when.can_close_roads,
          "Click a road or link to close it, and again to reopen it."),
    _tool("close-area", "Close an &Area", "waves", "A", when.can_close_roads,
          "Draw round an area, such as a flood, to close its roads."),

    Command("network", "Net&work…", lambda c: change_with(c, AreaStep), "road-variant"),
    Command("demand", "&Demand…", lambda c: change_with(c, DemandStep), "account-group"),
    Command("sites", "S&ites…", lambda c: change_with(c, SitesStep), "warehouse"),
    Command("suppliers", "Supp&liers…", _form(SuppliersForm), "factory",
            when=lambda c: c.document.study.suppliers),
    Command("zones", "&Zones…", zones.edit_zones, "home-flood"),
    Command("weights", "&Backups and Weights…", editing.edit_weights, "shield-half-full", "Ctrl+B"),
    Command("own-weights", "Set Their Bac&kups…", partial(editing.edit_weights, for_selection=True),
            "shield-half-full", when=lambda c: c.document.selection.points),
    Command("goal", "&Goal and Rules…", _form(GoalForm), "bullseye-arrow", "Ctrl+G"),
    Command("propose", "&Plan from Today…", today.plan_from_today, when=today.has_today,
            hint="Add sites to today’s, or move or close some."),
    Command("assumptions", "Assumptio&ns…", _form(AssumptionsForm), "tune-variant",
            hint="Growth, costs, capacities and sites that must open or close, in this scenario alone."),
    Command("travel", "&Travel…", _form(TravelForm), "truck-outline", "Ctrl+T",
            lambda c: when.is_open(c) and c.document.study.matrix is None),
    Command("method", "&Method…", _form(MethodForm), "cog-outline"),
    Command("solve", "&Solve", solving.solve, "play", "F5 Ctrl+Return", when.is_free),
    Command("live", "Solve A&fter Each Edit", lambda c: c.live.switch(not c.live.is_on), "autorenew",
            "Ctrl+L", checked=lambda c: c.live.is_on,
            hint="The plan follows as you edit, drag a site or move the sliders under the map."),
    Command("cancel", "&Cancel", lambda c: c.tasks.cancel(), "stop", "Shift+F5", lambda c: c.tasks.shown,
            hint="A solve keeps its best plan so far."),
    Command("solve-all", "Solve &All", solving.solve_all, when=when.is_free,
            hint="Solve each scenario that has no current plan."),
    Command("optimise", "&Optimise This Scenario", solving.optimise,
            when=lambda c: when.is_free(c) and c.document.study.scenario.hand_picked,
            hint="Give up the hand-picked sites, and let the solve choose."),
    Command("duplicate-scenario", "D&uplicate Scenario…", _form(DuplicateForm), "content-duplicate",
            "Ctrl+D"),
    Command("rename-scenario", "&Rename Scenario…", _form(RenameForm),
            when=lambda c: when.is_open(c) and not c.today.on_map),
    Command("delete-scenario", "D&elete Scenario", scenarios.delete_scenario,
            when=lambda c: len(c.document.study.scenarios) > 1 and not c.today.on_map),

    Command("fail-selected", "Knock &Out Selected Sites", scenarios.fail_selected, "flash-off",
            when=scenarios.selected_open_sites),
    Command("restore", "R&estore", lambda c: c.outage_preview.restore(), "restore",
            when=lambda c: c.outage_preview.is_active,
            hint="Bring every failed site and closed road back."),
    Command("keep-closures", "Keep as &Barriers", scenarios.keep_closures,
            when=lambda c: c.outage_preview.has_closures,
            hint="The next solve plans round these closures."),
    Command("close-hazards", "Close a &Hazard’s Roads", zones.close_hazards, when=zones.hazards_out,
            hint="Also close the roads inside each hazard whose sites are out."),
    Command("make-safe", "Solve to Sur&vive an Outage", solving.make_safe,
            when=lambda c: when.is_free(c) and solving.missing_rules(c),
            hint="Keep room for any one outage, and backups outside the primary’s zone."),
    Command("resilience", "&Price of Resilience", lambda c: c.shell.reveal("resilience"),
            "chart-line", when=when.has_plan),
    Command("evaluate", "E&valuate Selected Sites", solving.evaluate_selected, "scale-balance",
            when=lambda c: when.is_free(c) and when.has_selected_sites(c),
            hint="Select some sites, and see what they alone would give beside the best plan."),
    Command("show-today", "Show &Today", lambda c: c.today.show_on_map(c.today.on_map is None),
            when=lambda c: c.today.today, checked=lambda c: c.today.on_map,
            hint="Today’s sites on the map, with the demand that each serves."),
    Command("compare-scenarios", "Compare &Scenarios", scenarios.compare_scenarios, "compare"),
    Command("compare-methods", "Compare &Methods", lambda c: c.shell.compare_methods(), when=when.is_free),
    Command("problems", "Show Prob&lems", lambda c: c.shell.reveal("problems"), "alert-outline"),

    Command("zoom-in", "Zoom &In", lambda c: c.map.zoom_in(), "magnify-plus-outline", "Ctrl++ Ctrl+="),
    Command("zoom-out", "Zoom &Out", lambda c: c.map.zoom_out(), "magnify-minus-outline", "Ctrl+-"),
    Command("zoom-fit", "Zoom to &Fit", lambda c: c.map.zoom_to_fit(), "fit-to-screen-outline", "Ctrl+0"),
    Command("zoom-selection", "&Zoom to Selection", editing.zoom_to_selection, "crosshairs-gps", "Ctrl+J",
            when.has_selection),
    Command("show-in-table", "Edit in the Ta&ble", editing.show_in_table, "table-edit",
            when=when.has_selection),
    _dock("left", "&Study and Layers", "", "F6"),
    _dock("bottom", "&Tables", "table", "F7"),
    _dock("right", "&Results", "", "F8"),
    Command("reset-layout", "Reset &Layout", lambda c: c.shell.reset_layout()),
    _theme("system", "Follow the S&ystem"),
    _theme("light", "Li&ght"),
    _theme("dark", "&Dark"),
    Command("servers", "Ser&vers…", viewing.edit_servers, when=when.always),

    Command("guide", "&Quick Guide", viewing.show_guide, "help-circle-outline", "F1", when.always),
    Command("about", "&About", viewing.show_about, when=when.always),
)
# fmt: on

# Names of commands, with | for a separator.
MENUS = {
    "&File": "new open | save save-as details | import-demand import-sites import-suppliers import-hazard "
    "| export export-map report | close quit",
    "&Edit": "undo redo | select-all select-open select-none "
    "| show-in-table own-weights required forbidden candidate existing delete",
    "&View": "zoom-in zoom-out zoom-fit zoom-selection | left bottom right reset-layout "
    "| system light dark | servers",
    "&Tools": "tool-select tool-box tool-lasso | tool-add-site tool-add-point tool-add-hazard tool-move",
    "&Plan": "network demand sites suppliers zones | weights goal assumptions propose travel method "
    "| solve live make-safe solve-all optimise cancel "
    "| duplicate-scenario rename-scenario delete-scenario",
    "&Analyse": "tool-fail fail-selected tool-close-road tool-close-area close-hazards keep-closures restore "
    "| resilience show-today evaluate compare-scenarios compare-methods | problems",
    "&Help": "guide about",
}
TOOLBAR = (
    "new open save | undo redo | tool-select tool-box tool-lasso | tool-add-site tool-add-point tool-move "
    "| tool-fail tool-close-road tool-close-area"
)
EXPORT_MENU = "export export-map report"
SELECTION_MENU = (
    "zoom-selection show-in-table | required forbidden candidate | existing | fail-selected evaluate "
    "| own-weights | delete"
)
