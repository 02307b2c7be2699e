"""KML, checked before GDAL passes over what it cannot use."""

import io

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from planner.files.reading.table import Source
from planner.wording import counted, listing

_SHAPES = {"coordinates", "coord", "Location"}


def check_kml(data: bytes, source: Source) -> None:
    placemarks, unplaced = 0, []
    try:
        for _, element in iterparse(io.BytesIO(data)):
            if _name(element.tag) == "Placemark":
                placemarks += 1
                if not _SHAPES & {_name(part.tag) for part in element.iter()}:
                    unplaced.append(repr(element.findtext("{*}name") or f"number {placemarks}"))
                element.clear()
    except ParseError as error:
        raise source.damaged(error) from None
    except DefusedXmlException:
        raise source.error("it declares XML entities, which KML has no use for. Export it again.") from None
    if not placemarks:
        raise source.error("it has no placemarks. If it only links to a map, export the map's own data.")
    if unplaced:
        source.note(
            f"it has {counted(len(unplaced), 'placemark')} with no coordinates: {listing(unplaced, 5)}."
        )


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]
