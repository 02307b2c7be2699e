"""The usual names of columns, and which column plays which role."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from planner.files.read_options import NO_COLUMN, ReadOptions, column_flag
from planner.files.tabular.address_names import usual_address_heading
from planner.files.tabular.headings import is_quantity
from planner.files.tabular.table import Source, text_of
from planner.study.layers import Cell
from planner.wording import listing

# For each role, patterns of keys from the surest to the least sure.
_NAMES = {
    "id": (
        "id",
        "(point|node|location|zone|unique)id|identifier|uid|geoid\\d*",
        "code|codigo|key|index",
        "(site|store|facility|point|location)?name|label|nome|nombre|nom",
        "(site|demand|customer|facility|store|warehouse|depot)(id)?|city|town|place|location|zone|tract",
        "objectid|fid|oid|gid|osmid|no|nr|number",
    ),
    "lon": (
        "lon",
        "long|lng|longitud[eo]?|longitudine|lange(ngrad)?|laengengrad|долгота|经度|経度|경도",
        ".*longitude.*|(lon|long|lng)(dd|deg|wgs84|[ew]|west|east)|intptlong?\\d*",
        "x|(point|coord|coordenada|centroid|utm)x|xcoord(inate)?|east(ings?)?|rechtswert",
    ),
    "lat": (
        "lat",
        "latitud[eo]?|latitudine|breite(ngrad)?|широта|纬度|緯度|위도",
        ".*latitude.*|lat(dd|deg|wgs84|[ns]|north|south)|intptlat\\d*",
        "y|(point|coord|coordenada|centroid|utm)y|ycoord(inate)?|north(ings?)?|hochwert",
    ),
    "demand": (
        "demand",
        "demand[aes]|nachfrage|bedarf|(total|annual|daily)demand",
        "(total)?pop(ulation)?([0-9]{2}|[0-9]{4})?|populacao|poblacion|einwohner|inhabitants"
        "|weight|quantity|qty|volume|amount",
    ),
    "requirement": ("requirement", "requirements|requiremen|req|sites(required|needed)|requiredsites"),
    "weights": ("weights", "rankweights"),
    "cost": (
        "cost",
        "(open(ing)?|fixed|setup|site|facility)costs?|fixedcos|openingco|costs|custo|costo|kosten",
    ),
    "handling": ("handlingcost", "handling(costs?|c)?"),
    "status": ("status", "sitestatus"),
    "capacity": ("capacity", "(max|site)capacity|capacidade?|capacite|kapazitat"),
    "failure": ("failureprobability", "fail(ure)?(prob(ability)?|pr)"),
    "geometry": ("wkt|geometry|geom|thegeom|wktgeom",),
    "matrix_demand": ("(demand(point)?|customer|client|point|incident|tract|zone)(id|name)?",),
    "matrix_site": ("(site|facility|store|warehouse|depot|candidate|cache)(id|name)?",),
    "matrix_from": ("(origin|from|source|start|input|in)(id|fid|name|node)?",),
    "matrix_to": ("(destination|dest|to|target|end|near)(id|fid|name|node)?",),
    "matrix_distance": (
        "distance",
        "(total|travel|road|network|near)?(dist(ance|ancia)?|length|time|duration|cost|latency|"
        "km|kilomet(er|re)s|miles|met(er|re)s|minutes|seconds|traveltime)(km|mi?|miles|min(utes)?|m?s)?",
    ),
}
_PATTERNS = {role: tuple(map(re.compile, tiers)) for role, tiers in _NAMES.items()}
_AXIS_WORD = {
    "lon": re.compile(
        r".+(?:[ _.-]|(?-i:[a-z](?=L)))(lon|long|lng)|(lon|lng)[ _.-].+|long[ _.-]x", re.IGNORECASE
    ),
    "lat": re.compile(r".+(?:[ _.-]|(?-i:[a-z](?=L)))lat|lat[ _.-].+", re.IGNORECASE),
}
_UNIT = re.compile(r"(?<=\S)\s*[(\[].*[)\]]\s*$")
PLANE_TIER = 3
"""Of ``lon`` and ``lat``: names such as x and y, which do not promise degrees."""


def key_of(name: str) -> str:
    """``Fixed Cost (€)`` and ``fixed_cost`` have one key."""
    letters = unicodedata.normalize("NFKD", _UNIT.sub("", name)).casefold()
    return unicodedata.normalize("NFC", "".join(filter(str.isalnum, letters)))


def tier_of(name: str, role: str) -> int | None:
    """How usual a name is for a role: 0 for the plain name, None for one that is not known."""
    key = key_of(name)
    for tier, pattern in enumerate(_PATTERNS[role]):
        if pattern.fullmatch(key):
            return tier
    return 2 if role in _AXIS_WORD and _AXIS_WORD[role].fullmatch(name) else None


def named_for(role: str, header: Iterable[str]) -> list[str]:
    """The columns with a usual name for the role, the surest first."""
    tiers = {name: tier for name in header if (tier := tier_of(name, role)) is not None}
    return sorted(tiers, key=tiers.__getitem__)


def is_id_name(name: str) -> bool:
    """A column called demand holds ids only in a distance table."""
    return tier_of(name, "id") is not None and key_of(name) != "demand"


def roles_in(cells: Sequence[Cell], options: ReadOptions) -> set[str]:
    """The roles that a row would give columns to, were it the header."""
    names = [text_of(cell) for cell in cells if isinstance(cell, str) and 0 < len(cell) < 80]
    keys = set(map(key_of, names)) - {""}
    given = {field: name for field, name in vars(options).items() if field.endswith("_column") and name}
    found = {field.removesuffix("_column") for field, name in given.items() if key_of(name) in keys}
    for name in names:
        if any(map(str.isalpha, name)):
            part = usual_address_heading(name)
            roles = [part.role] if part and part.is_sure else []
            roles += [role for role in _PATTERNS if tier_of(name, role) is not None]
            found.update((roles or ["demand"] * is_quantity(name))[:1])
    return found


def given_column(
    role: str, header: Sequence[str], options: ReadOptions, source: Source, aliases: Mapping[str, str] = {}
) -> str | None:
    """The column that the user named, whatever its letter case."""
    if not (wanted := options.column(role)):
        return None
    names = {**aliases, **{name: name for name in header}}
    for spelling in (str, str.casefold, key_of):
        matches = {name for called, name in names.items() if spelling(called) == spelling(wanted.strip())}
        if len(matches) == 1:
            return matches.pop()
    if wanted.lower() == NO_COLUMN:
        return None
    raise source.error(
        f"there is no column {wanted!r}. Give {column_flag(role)} one of {listing(header, most=30)}."
    )


def guessed_column(role: str, header: Sequence[str], source: Source) -> str | None:
    """The column with the surest name for the role. Two that are equally sure are an error."""
    if not (names := named_for(role, header)):
        return None
    rivals = [name for name in names if tier_of(name, role) == tier_of(names[0], role)]
    if len(rivals) > 1:
        raise source.error(
            f"the columns {listing(map(repr, rivals))} could each be the "
            f"{role.removeprefix('matrix_')}. Choose one with {column_flag(role)}."
        )
    return names[0]
