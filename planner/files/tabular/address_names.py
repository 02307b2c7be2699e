"""The usual headings of the parts of an address, and whose address it is."""

import re
from functools import lru_cache
from typing import NamedTuple

from planner.files.tabular.headings import words_of

ADDRESS_ROLES = ("address", "city", "state", "postcode", "country")

# For each part, the words that are sure, and those that are often something else.
_WORDS = {
    "address": (
        "(street|full|postal|complete)?add?r(ess?e?s?)?|street|strasse|str|anschrift|strasse(und)?(haus)?n(umme)?r|"
        "direccion|domicilio|calle|endereco|morada|logradouro|rua|rue|indirizzo|straat|ulica|ulice|gatuadress|"
        "osoite|адрес|улица|地址|住所|주소",
        "via|voie|road",
    ),
    "number": (
        "(house|street|building|door|civic)(number|num|no|nr)|haus(nummer|nr)|hnr|huis(nummer|nr)|(numero)?civico",
        "no|nr|n|num|number|nummer|numero",
    ),
    "city": (
        "city|cities|towns?|citytown|town(or)?city|cityortown|posttown|village|suburb|municipality|locality|"
        "city(and)?state(zip)?|citycountry|(plz|wohn|post)?ort|stadt|gemeinde|ville|commune|localite|ciudad|"
        "municipio|localidade?|cidade|concelho|citta|comune|localita|(woon)?plaats|stad|gemeente|miasto|"
        "miejscowosc|mesto|obec|oras|localitate|varos|telepules|kaupunki|sehir|kota|город|місто|城市|市区町村|도시",
        "locations?|places?|destinations?|dest|markets?|shipto|standort|lieu|lugar|ubicacion|local|poblacion|by",
    ),
    "state": (
        "state|province|prov|state(or)?(province|prov|region)|provincestate|bundesland|kanton|canton|provincia|"
        "provincie|estado|uf|etat|wojewodztwo|prefecture|область|省份?|都道府県",
        "st|region[e]?|regiao|county|territory|district|distrito|departe?ment|departamento|comunidad",
    ),
    "postcode": (
        "zip(code)?s?5?|zcta5?|post(al)?codes?|postal|zippostal(code)?|plz|postleitzahl|codepostal|"
        "cod(igo)?postal|cep|codicepostale|kodpocztowy|psc|postn(umme)?r|postinumero|pincode|индекс|邮编|郵便番号|"
        "우편번호",
        "cp|cap|npa|pin|pc",
    ),
    "country": (
        "country|countries|countryregion|ctry|cntry|nation|land|lander|lkz|pays|pais|paese|nazione|kraj|ulke|страна|"
        "国家|国|국가",
        "iso[23]?|cc",
    ),
}
# Whose address it is, from the likeliest to be the place that is served to the least likely.
_PARTIES = (
    "(ship(ping|ment)?|deliver(y)?)(to)?|dest(ination|ino)?|to|consignee|recipient|receiver|liefer(ung)?|"
    "(waren)?empfanger|ziel|livraison|entrega|envio|consegna|aflever",
    "cust(omer)?|client[e]?|kunden?|store|site|warehouse|facility|depot|dc|plant|location|physical|addr(ess)?|",
    "bill(ing)?(to)?|soldto|invoice|mail(ing)?|rechnungs?|facturation|facturacion|"
    "(ship)?from|origin|origen|source|sender|shipper|pickup|supplier|vendor|absender|versand",
)
OWN_PARTY, OTHER_PARTY = 1, 2
_ENDING = "(name|code|kurzel|abbr(ev(iation)?)?|iso[23]?|ascii|line|(line)?1)?"
_PARTY = "|".join(_PARTIES)
_HEADINGS = [
    (role, is_sure, re.compile(rf"(?P<before>{_PARTY})(?:{words}){_ENDING}(?:(?:de|di)?(?P<after>{_PARTY}))"))
    for is_sure in (True, False)
    for role, tiers in _WORDS.items()
    for words in [tiers[0 if is_sure else 1]]
]
_NO_PLACE = re.compile(r"\b(e ?mail|ip|mac|web|url|birth|order|payment|geocod\w+|match(ed)?|per|by|of)\b")


class AddressHeading(NamedTuple):
    role: str
    """One of ``ADDRESS_ROLES``, or ``number`` for a house number."""
    is_sure: bool
    party: str
    """As in ``shipto``; empty in a plain heading."""
    rank: int
    """Of the party: 0 for where goods go, then ``OWN_PARTY`` and ``OTHER_PARTY``."""


@lru_cache(maxsize=4096)
def usual_address_heading(name: str) -> AddressHeading | None:
    """What a heading such as ``Ship To City`` or ``Lieferort`` says."""
    words = words_of(name).replace(" per ", " ") if "/" in name else words_of(name)
    key = words.replace(" ", "")
    for role, is_sure, pattern in _HEADINGS:
        if found := pattern.fullmatch(key):
            party = found["before"] or found["after"]
            rank = next(at for at, parties in enumerate(_PARTIES) if re.fullmatch(parties, party))
            return AddressHeading(role, is_sure, party, rank)
    return None


def address_heading(name: str) -> AddressHeading | None:
    """Also with any other words in front, as in ``Dealer City``, or an aside in brackets."""
    bare = re.sub(r"(?<=\S)\s*[(\[].*[)\]]\s*$", "", name)
    if usual := usual_address_heading(name) or usual_address_heading(bare):
        return usual
    words = words_of(bare).split()
    for cut in range(1, min(len(words), 4)):
        party, rest = " ".join(words[:cut]), usual_address_heading(" ".join(words[cut:]))
        if rest and rest.is_sure and not _NO_PLACE.search(party):
            return rest._replace(party=party)
    return None
