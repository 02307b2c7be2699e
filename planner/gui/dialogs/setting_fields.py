"""Number fields made from the table of settings."""

from typing import Any

from planner.gui.widgets.fields import NumberField, Rule
from planner.study.settings import SETTINGS


class SettingField(NumberField):
    """A number field with its setting's label, range and meaning of blank. ``blank`` replaces the last."""

    def __init__(self, name: str, value: float | None, blank: str = "") -> None:
        self.setting = setting = SETTINGS[name]
        kind = setting.kind
        words = f"{kind.noun}{',' if kind.bounds[0].isdigit() else ''} {kind.bounds}"
        rule = Rule(words, lambda typed: kind.holds(typed) and kind.type(typed) == typed)
        super().__init__(f"The {setting.label}", rule, value, empty=blank or setting.blank)


def typed_settings(*fields: SettingField) -> dict[str, Any]:
    """Each field's value under its setting's name. Raises InputError if one is out of range."""
    values = {one.setting: one.optional() if one.placeholderText() else one.number() for one in fields}
    return {one.name: None if value is None else one.kind.type(value) for one, value in values.items()}
