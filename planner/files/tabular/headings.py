"""What the words of a heading say about its column, beyond the usual names.

A heading *states* a role if it is the role's own word with nothing but a period, a unit or "total" beside
it, as ``Annual capacity (t)`` is. It *suggests* the role if it has any word of that field:
``parking_cap``.
"""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

MEASURES = (
    "units?|items?|pieces?|pcs|ea|each|pallets?|plts?|cases?|boxes|box|cartons?|parcels?|packages?|orders?|"
    "containers?|teu|loads?|kgs?|kilos?|g|t|mt|tons?|tonnes?|lbs?|l|lit(?:er|re)s?|gal(?:lons?)?|m ?3|cbm|"
    "people|persons?|patients?|beds?|visits?|calls?|requests?|[kmgt]bps|[gt]b|[kmg]wh?|"
    "stuck|stk|paletten?|unidad(?:es)?|toneladas?|unites?|palettes?"
)
CURRENCIES = (
    "usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|rmb|inr|brl|mxn|sek|nok|dkk|pln|czk|huf|ron|rub|try|zar|krw|sgd|hkd|"
    "aed|sar|ngn|kes|idr|php|thb|myr|vnd|cop|clp|ars|dollars?|euros?|pounds?|kr|zł|kc|kč|ft|fr|rs|rp|lei|руб|元|円"
)
PERIODS = (
    "(?:dai|week|month|quarter|year|hour)ly|annual|annum|days?|weeks?|wk|months?|mo|years?|yr|hour|p ?a|"
    "anual|mensual|mensal|annuel(?:le)?|mensuel(?:le)?|jahr(?:es)?|monats?|ano|mes|an"
)

_COST = "costs?|[a-z]*kosten|cust[oi]s?|cost[oie]s?|couts?|koszty?|kostnad|maliyet|стоимость|成本|費用|费用"
_OWN_WORDS = {
    "demand": "demand[aes]?|domanda|nachfrage|[a-z]*bedarf|popyt|vraag|спрос|需求量?|需要量?",
    "capacity": "capacit(?:y|ies|e|a|eit)|capacidade?|[a-z]*kapazita?e?t|kapacitet|kapasite|pojemnosc|"
    "вместимость|емкость|容量|产能",
    "cost": _COST,
    "handling": f"{_COST}|handling",
    "failure": "(?:fail(?:ure)?|outage|disruption)s?",
}
_ASIDES = {
    "demand": "forecast|expected|estimated?|est|customer|qty|quantity|volume|weight|amount",
    "capacity": "max(?:imum|imal?)?|limit|throughput|storage|qty|quantity|volume|weight|design",
    "cost": "fix(?:ed|e|es|o|os)?|fij[oa]s?|fisso|open(?:ing)?|set ?up|to|estimated?|est|amount",
    "handling": "variable|variavel|var|handling|unit(?:ari[oa]|aire)|throughput|processing|rate|fee",
    "failure": "prob(?:ability)?|chance|likelihood|risk|p|pct|percent",
}
_NEUTRAL = (
    f"{MEASURES}|{CURRENCIES}|{PERIODS}|total[e]?|totaal|gesamt|sum(?:me)?|avg|average|mean|per|in|of|de|(?:19|20)\\d\\d|"
    "site|facility|warehouse|depot|dc|plant"
)
_RELATED_WORDS = {
    "demand": "dem|dmd|pop|population|inhabitants|residents|weight|quantity|qty|volume|amount|menge|cantidad",
    "capacity": "cap|capy|[ck]apa[csz]i[a-z]*|throughput|storage|^size|^max(?:imum)?$|"
    "(?:max(?:imum)?|limit) ?(?:load|vol|volume|menge|demand|flow|output|qty|"
    f"quantity|supply|stock|{MEASURES})|(?:volume|load|supply|{MEASURES}) (?:limit|max|positions|"
    "spaces|slots)|supply|bandwidth",
    "cost": "[a-z]+costs?|rent(?:al)?|lease|price|cap ?ex|op ?ex|invest[a-z]*|expenses?|fees?|"
    "charges?|overheads?|budget|fixed|setup|miete|preis|alquiler|aluguel|loyer|prix|precio|preco",
    "failure": "prob(?:ability)?|downtime|down|risk|(?:un)?reliability|(?:un)?availability|uptime",
    "requirement": "req|requirements?|^required$|redundancy|replicas?|backups?$|"
    "(?:n|num|number|min|no)(?: of)? (?:sites|facilities|sources|caches)|(?:sites|facilities) needed",
    "weights": "(?:rank|backup|primary) weights?|weights",
}
_LIKE_DEMAND = re.compile(
    rf"\b(?:sales|revenue|households|customers|shipments|deliveries|traffic|users|load|tonnage|"
    rf"consumption|forecast|{MEASURES})\b"
)
_QUANTITY = (
    "qty|quantit(?:y|ies|e|a)|qte|qtd[e]?|quantidade|cantidad|[a-z]*menge|anzahl|stuck(?:zahl)?|aantal|"
    "hoeveelheid|antal|ilosc|mnozstvi|количество|数量|vol|volumen?|weight|gewicht|poids|peso|tonnage|"
    "tons|tonnes|tonnen|toneladas|kgs?|lbs|cbm|m 3|teu|units|unidades|unites|pieces|pcs|items|pallets?|"
    "plts|paletten|palettes|palets|pales|paletes|cases|cartons|boxes|cajas|caixas|parcels|packages|pakete|"
    "colis|colli|(?:truck)?loads|containers|orders|order count|auftr[a]e?ge|bestellungen|pedidos|"
    "commandes|ordini|encomendas|shipments|sendungen|envios|deliveries|lieferungen|entregas|livraisons"
)
_BESIDE_QUANTITY = (
    f"{MEASURES}|{PERIODS}|total|gesamt|sum(?:me)?|avg|average|per|pro|por|par|in|of|de|von|(?:19|20)\\d\\d|fy|ytd|"
    "no|n|num|number|nb|nombre|count|order(?:ed)?|ship(?:ped|ment)?|deliver(?:ed|y)|sold|sales|net|gross|forecast"
)
# A heading that ends in one of these labels or dates something: cost_centre, demand_zone_id, lease_end.
_LABELS = re.compile(
    r"\b(?:ids?|codes?|cent(?:er|re)|class|type|category|group|zone|tier|band|rank|date|years?|term|start|"
    r"end|expiry|name|notes?|comments?|source|node|point|temp|temperature)$"
)
_DESCRIPTIONS = re.compile(
    r"\b(?:zip[a-z]*|post[a-z]*|plz|cp|cep|fips|(?:tele)?phone|tel|fax|number|no|nr|opened|built|founded|"
    r"elev[a-z]*|alt|altitude|height|radius|dist|distance|shape|[xyz])\b"
)
_ASIDE_AT_THE_END = re.compile(r"\b(?:per|by|each|a) \w+$")
_MONEY = re.compile(r"[$€£¥₹]|\b(?:usd|eur|gbp|chf|cad|aud|brl|inr)\b")
_PER = re.compile(r"\b(?:per|pro|por|par|je) (\w+)")
_BY_THE_UNIT = re.compile(r"\b(?:handling|variable|variavel|var|unit|unit(?:ari[oa]|aire)|stuckkosten)\b")
_SCALE = re.compile(
    r"\b(?:thousands?|millions?|mio|tsd|teur|[km](?:eur|usd|gbp)|000s?|1000s|x 1000|in 1 ?000)\b|"
    r"(?<!\w)[km] ?[$€£]|[$€£] ?(?:k|m|mm|mn)\b|[(\[]k[)\]]"
)
_OFTEN_MISSPELT = ("capacity", "demand", "handling", "population", "probability")
_SHAPEFILE_NAME_LENGTH = 10


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """``FixedCost_€/yr`` is ``fixed cost per yr``."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", name)
    letters = unicodedata.normalize("NFKD", parted.replace("/", " per ")).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(one for one in letters if not unicodedata.combining(one))))


@lru_cache(maxsize=4096)
def stated_role(name: str) -> str | None:
    words = words_of(name)
    for role, own in _OWN_WORDS.items():
        rest, count = re.subn(rf"\b(?:{own})\b", "", words)
        is_plain = not re.sub(rf"\b(?:{_ASIDES[role]}|{_NEUTRAL})\b", "", rest).strip()
        if count and is_plain and _agrees(role, name):
            return role
    return None


def _agrees(role: str, name: str) -> bool:
    words = words_of(name)
    if role == "failure":
        return "%" in name or bool(re.search(rf"\b(?:{_ASIDES[role]})\b", words))
    if role == "handling":
        return is_by_the_unit(name)
    # A total cost is a result, not what opening costs.
    return not (
        is_rate(name) or "%" in name or (role == "cost" and (is_by_the_unit(name) or words == "total cost"))
    )


@lru_cache(maxsize=4096)
def suggested_roles(name: str) -> frozenset[str]:
    words = " ".join(_mended(word, name) for word in words_of(name).split())
    if _is_label(words):
        return frozenset()
    roles = {role for role, own in _OWN_WORDS.items() if re.search(rf"\b(?:{own})\b", words)}
    roles |= {role for role, related in _RELATED_WORDS.items() if re.search(rf"\b(?:{related})\b", words)}
    roles |= {role for role in ("capacity", "demand") if role in words}
    if re.fullmatch(rf"(?:{MEASURES}|limit)(?: per (?:{PERIODS}))?", words) and len(words) > 2:
        roles.add("capacity")
    is_price = says_money(name) and not roles and (is_rate(name) or not is_like_demand(name))
    if is_price or roles & {"cost", "handling"}:
        return frozenset({"handling" if is_by_the_unit(name) else "cost"})
    return frozenset(roles)


def says_money(name: str) -> bool:
    return bool(_MONEY.search(name) or _MONEY.search(words_of(name)))


def _is_label(words: str) -> bool:
    return _LABELS.search(_ASIDE_AT_THE_END.sub("", words)) is not None


def _mended(word: str, name: str) -> str:
    """The word that a slip of the hand, or a shapefile's short names, would have left like this."""
    if len(name) == _SHAPEFILE_NAME_LENGTH and len(word) > 1 and name.lower().endswith(word):
        return next((whole for whole in (*_OFTEN_MISSPELT, "cost") if whole.startswith(word)), word)
    return next(iter(get_close_matches(word, _OFTEN_MISSPELT, 1, 0.83)), word) if len(word) > 4 else word


def only_describes(name: str) -> bool:
    """Whether the heading is known to label, date or measure a place, as a postcode or a height does."""
    return _is_label(words := words_of(name)) or _DESCRIPTIONS.search(words) is not None


def is_like_demand(name: str) -> bool:
    """Whether the heading counts something that could stand for demand, such as orders or sales."""
    words = words_of(name)
    return bool(_LIKE_DEMAND.search(words)) and not _is_label(words)


@lru_cache(maxsize=4096)
def is_quantity(name: str) -> bool:
    """Whether the heading counts goods, as ``Pallets per week`` does and ``Pallet no`` does not."""
    words = words_of(name)
    rest, count = re.subn(rf"\b(?:{_QUANTITY})\b", "", words)
    is_plain = not re.sub(rf"\b(?:{_BESIDE_QUANTITY})\b", "", rest).strip()
    return bool(count) and is_plain and not (is_rate(name) or re.search(r"\b(?:no|num|number)$", words))


def is_by_the_unit(name: str) -> bool:
    words = words_of(name)
    return bool(_BY_THE_UNIT.search(words)) or any(re.fullmatch(MEASURES, one) for one in _PER.findall(words))


def is_rate(name: str) -> bool:
    """Whether it is for each pallet, kilometre or square foot, and not for each year or site."""
    per = _PER.findall(words_of(name))
    return any(
        not re.fullmatch(f"{PERIODS}|site|facility|location|customer|store|point|a|d|h|s", one) for one in per
    )


def scale_of(name: str) -> str | None:
    """The part of a heading which says that its numbers are thousands or millions."""
    found = _SCALE.search(name.casefold()) or _SCALE.search(words_of(name))
    return found[0] if found else None
