"""Colours written as #rrggbb, and their mixing, for the map and for the styles of exports."""

SITE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#4b3a9e")
INK, SOFT_INK, ALARM = "#1f2733", "#626b78", "#d1142f"


def blend(first: str, second: str, share: float) -> str:
    """The colour that lies ``share`` of the way from the first to the second."""
    start, end = bytes.fromhex(first[1:]), bytes.fromhex(second[1:])
    return "#" + bytes(round(a + (b - a) * share) for a, b in zip(start, end, strict=True)).hex()


def along(ramp: tuple[str, ...], share: float) -> str:
    """The colour that lies ``share`` of the way along a ramp of them."""
    place = share * (len(ramp) - 1)
    step = min(int(place), len(ramp) - 2)
    return blend(ramp[step], ramp[step + 1], place - step)
