"""The scenarios of a batch: the rows of a table, or every combination in a grid of settings."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.files.layers.values import Values
from planner.files.opening import open_table
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Source, Table, text_of
from planner.study.settings import SETTINGS, STATUS_LISTS, id_list, least_and_most, typed_share
from planner.wording import listing

# Each setting that may be a column, with its type. Messages list them by type.
COLUMN_TYPES = {
    name: type_
    for type_ in (str, int, float, tuple, range, set, bool)
    for name, setting in SETTINGS.items()
    if setting.in_batch and setting.kind.type is type_
}
MOST_SCENARIOS = 100_000
_SPELLINGS = {"cutoff": "cutoffs", "scenario": "name", "id": "name"}
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class Variant:
    """The settings that one scenario of a batch overrides. The others are the study's."""

    name: str
    settings: dict[str, Any]


def read_variants(path: Path, options: ReadOptions) -> tuple[list[Variant], list[str]]:
    """The variants, and the reader's warnings."""
    table = open_table(path, "scenarios", options, Source(path.name))
    if not len(table):
        raise table.source.error("it has no rows. Add one for each scenario.")
    return _variants(table, options), table.source.notes


def grid_variants(axes: Sequence[str]) -> list[Variant]:
    """Each axis is ``setting=a,b,c``; lists such as weights are set apart by semicolons."""
    values: dict[str, list[str]] = {}
    source = Source("--grid")
    for axis in axes:
        title, _, text = axis.partition("=")
        setting = _setting(title, source)
        if not text.strip() or setting in values:
            raise InputError(
                f"--grid {axis}: name each setting once, with its values, as in site-count=3,4,5."
            )
        values[setting] = text.split(";" if COLUMN_TYPES[setting] in (tuple, range, set) else ",")
    if (count := math.prod(map(len, values.values()))) > MOST_SCENARIOS:
        raise InputError(
            f"The grid has {count:,} scenarios; the limit is {MOST_SCENARIOS:,}. Use fewer values."
        )
    columns = zip(*itertools.product(*values.values()), strict=True)
    table = Table(source, dict(zip(values, columns, strict=True)), range(1, count + 1), "scenario")
    return _variants(table, ReadOptions(decimal="."))


def _variants(table: Table, options: ReadOptions) -> list[Variant]:
    settings = [_setting(title, table.source) for title in table.columns]
    if len(set(settings)) < len(settings):
        raise table.source.error("two columns hold the same setting. Remove one.")
    table.columns = dict(zip(settings, table.columns.values(), strict=True))
    # Commas in a list are no evidence of the file's decimal mark.
    lists = ("cutoffs", "per_region", "hand_picked", *STATUS_LISTS.values())
    figures = {name: cells for name, cells in table.columns.items() if name not in lists}
    values = Values(Table(table.source, figures, table.row_numbers, table.row_noun), options)
    values.table = table
    columns = [_column(values, setting) for setting in settings]
    variants = []
    for position, row in enumerate(zip(*columns, strict=True), 1):
        stated = {setting: value for setting, value in zip(settings, row, strict=True) if value is not None}
        variants.append(Variant(stated.pop("name", f"Scenario {position}"), stated))
    return variants


def _setting(title: str, source: Source) -> str:
    setting = re.sub(r"[\s_-]+", "_", title.strip(" -").lower())
    setting = _SPELLINGS.get(setting, setting)
    if setting not in COLUMN_TYPES:
        raise source.error(f"{title!r} is not a setting. Use {listing(COLUMN_TYPES, len(COLUMN_TYPES))}.")
    return setting


def _parsed(table: Table, setting: str, parse: Callable[[str], Any], kind: str) -> list[Any]:
    texts = [text_of(cell) for cell in table.columns[setting]]
    parsed = list(map(parse, texts))
    if bad := [at for at, text in enumerate(texts) if text and parsed[at] is None]:
        raise table.source.error(f"{setting} must be {kind}, but is not in {table.rows(bad, texts)}.")
    return parsed


def _column(values: Values, setting: str) -> Iterable[Any]:
    table, type_ = values.table, COLUMN_TYPES[setting]
    if type_ is tuple:
        return [by_rank or None for by_rank in values.rank_weights(setting)]
    if setting == "service_level":
        return _parsed(table, setting, typed_share, "a share of the demand, as in 0.9 or 90%")
    if type_ is range:
        return _parsed(table, setting, least_and_most, "a least and a greatest number, as in 1 to 3")
    if type_ in (int, float):
        numbers = [None if math.isnan(one) else one for one in values.numbers(setting).tolist()]
        return [int(one) if one is not None and one.is_integer() else one for one in numbers]
    texts = [text_of(cell) for cell in table.columns[setting]]
    if type_ is set:
        return [id_list(text) if text else None for text in texts]
    if type_ is str:
        return [(text if setting == "name" else text.lower()) or None for text in texts]
    if bad := [at for at, text in enumerate(texts) if text and text.lower() not in _ANSWERS]:
        raise table.source.error(f"{setting} must be yes or no, but is not in {table.rows(bad, texts)}.")
    return [_ANSWERS.get(text.lower()) for text in texts]
