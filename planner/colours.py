"""Mixing colours written as #rrggbb, for the map and for the styles of exports."""


def blend(first: str, second: str, share: float) -> str:
    """The colour that lies ``share`` of the way from the first to the second."""
    start, end = bytes.fromhex(first[1:]), bytes.fromhex(second[1:])
    return "#" + bytes(round(a + (b - a) * share) for a, b in zip(start, end, strict=True)).hex()


def along(ramp: tuple[str, ...], share: float) -> str:
    """The colour that lies ``share`` of the way along a ramp of them."""
    place = share * (len(ramp) - 1)
    step = min(int(place), len(ramp) - 2)
    return blend(ramp[step], ramp[step + 1], place - step)
