"""Size limits for network files and archives, checked before memory is allocated."""

import bz2
import gzip
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.errors import InputError
from planner.progress import Monitor

MB = 1_000_000
MOST_PBF_BYTES = 1000 * MB
MOST_XML_BYTES = 4000 * MB
MOST_GRAPH_BYTES = 500 * MB
MOST_LAYER_BYTES = 2000 * MB
MOST_ANSWER_BYTES = 600 * MB
MOST_ROAD_POINTS = 40_000_000
# Map data packs to between a 5th and a 30th. A file far past that is refused without unpacking it all.
MOST_PACKING_RATIO = 200
RATIO_COUNTS_FROM = 50 * MB


def check_size(path: Path, size: int, limit: int, *, packed_size: int | None = None) -> None:
    if size > limit:
        amount = f"is {size / MB:,.0f} MB, more than" if packed_size is None else "unpacks to more than"
        raise InputError(
            f"{path.name} {amount} the limit of {limit / MB:,.0f} MB for this kind of file. "
            "Cut out the study area first, for instance with `osmium extract` or in QGIS."
        )
    if packed_size is not None and size > max(RATIO_COUNTS_FROM, MOST_PACKING_RATIO * packed_size):
        raise InputError(
            f"{path.name} unpacks to more than {MOST_PACKING_RATIO} times its size, which is the limit. "
            "If it really holds a network, unpack it yourself and open the result."
        )


def check_archive(path: Path, limit: int) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except zipfile.BadZipFile:
        raise InputError(f"{path.name} is cut off or is not a zip file. Fetch it again.") from None
    check_size(path, size, limit, packed_size=path.stat().st_size)


@contextmanager
def unpacked(path: Path, limit: int, monitor: Monitor) -> Iterator[Path]:
    """The file itself, or a temporary plain copy if it is gzip or bzip2, whatever its name says."""
    size = path.stat().st_size
    check_size(path, size, limit)
    with path.open("rb") as packed:
        magic = packed.peek(3)[:3]
        if not magic.startswith((b"\x1f\x8b", b"BZh")):
            yield path
            return
        with tempfile.TemporaryDirectory(prefix="planner-") as folder:
            plain = Path(folder, "unpacked")
            stream = bz2.BZ2File(packed) if magic == b"BZh" else gzip.GzipFile(fileobj=packed)
            with stream, plain.open("wb") as target:
                while block := _next_block(stream, path):
                    target.write(block)
                    check_size(path, target.tell(), limit, packed_size=packed.tell())
                    monitor.raise_if_cancelled()
                    monitor.report(f"Unpacking {path.name}", packed.tell() / size)
            yield plain


def _next_block(stream: io.BufferedIOBase, path: Path) -> bytes:
    try:
        return stream.read(4 * MB)
    except (EOFError, OSError, zlib.error):
        raise InputError(f"{path.name} is cut off or damaged. Fetch it again.") from None
