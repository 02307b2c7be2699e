"""The appearance of the sheets of an Excel 97-2003 workbook, from its BIFF8 records ([MS-XLS], [MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from planner.files.tabular.appearance import Appearance, formatted
from planner.study.layers import Cell

_BOF, _EOF, _FILEPASS, _SHEET, _FORMAT, _XF = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_DIMENSIONS, _ROW, _NUMBER, _RK, _MULRK, _BOOLERR, _FORMULA = 0x200, 0x208, 0x203, 0x27E, 0xBD, 0x205, 0x06
_TEXTS = (0xFD, 0x204)
_BIFF8 = b"\x00\x06"
_MOST_ROWS, _MOST_COLUMNS = 65_536, 256
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 64, 4096


class XlsSurvey:
    """Raises ValueError or struct.error on a damaged file, whose sizes calamine would try to allocate."""

    def __init__(self, data: bytes) -> None:
        self._stream = _workbook_stream(data)
        self._starts: dict[str, int] = {}
        codes, styles = {9: "0%", 10: "0.00%"}, []
        for kind, body in _records(self._stream, 0):
            if kind == _FILEPASS or (kind == _BOF and not body.startswith(_BIFF8)):
                break  # calamine reports the password, and reads the values of older versions
            if kind == _SHEET:
                self._starts[_text(body[7:], body[6])] = int.from_bytes(body[:4], "little")
            elif kind == _FORMAT:
                code, length = struct.unpack_from("<HH", body)
                codes[code] = _text(body[4:], length)
            elif kind == _XF:
                styles.append(int.from_bytes(body[2:4], "little"))
        self._formats = [codes.get(code, "") for code in styles]
        for start in self._starts.values():
            _check_extent(_records(self._stream, start))

    def appearance(self, name: str, rows: Sequence[Sequence[Cell]]) -> Appearance:
        """``rows`` are the values that calamine read."""
        found = Appearance()
        for kind, body in _records(self._stream, self._starts[name]) if name in self._starts else ():
            if kind not in (_ROW, _NUMBER, _RK, _MULRK, _BOOLERR, _FORMULA):
                continue
            row, first = struct.unpack_from("<HH", body)
            if kind == _ROW:
                found.hidden_rows.update([row + 1] if body[12] & 0x20 else [])
            elif kind == _BOOLERR and body[7]:
                found.cells[row + 1, first] = _ERRORS.get(body[6], "#N/A")
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                found.cells[row + 1, first] = _ERRORS.get(body[8], "#N/A")
            else:
                for column, at in enumerate(range(4, len(body) - 2 if kind == _MULRK else 5, 6), first):
                    style = int.from_bytes(body[at : at + 2], "little")
                    code = self._formats[style] if style < len(self._formats) else ""
                    if code and (shown := formatted(rows[row][column], code)) is not None:
                        found.cells[row + 1, column] = shown
        return found


def _check_extent(records: Iterator[tuple[int, bytes]]) -> None:
    for kind, body in records:
        if kind == _DIMENSIONS and len(body) == 14:
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            if not (top <= bottom <= _MOST_ROWS and left <= right <= _MOST_COLUMNS) and bottom and right:
                raise ValueError("a sheet states an impossible size")
        elif kind in (_NUMBER, _RK, _MULRK, _BOOLERR, _FORMULA, *_TEXTS) and any(body[3:4]):
            raise ValueError("a cell lies beyond the last column")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record of one substream, less those of the charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text(data: bytes, length: int) -> str:
    is_wide = data[0] & 1
    return data[1 : 1 + length * (1 + is_wide)].decode("utf-16-le" if is_wide else "latin-1", "replace")


def _workbook_stream(data: bytes) -> bytes:
    """From the compound file, which is a small FAT file system. Empty if it holds no such stream."""
    size = 1 << min(12, int.from_bytes(data[30:32], "little"))
    fat_count, directory, _, _, small_fat, _, more, _ = struct.unpack_from("<8I", data, 44)
    sectors = data[size:]
    fat_sectors = _numbers(data[76:512])
    while more < _LAST_SECTOR and len(fat_sectors) < min(fat_count, len(sectors) // size):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        fat_sectors += listed
    if size < 512 or fat_count > len(sectors) // size + 1:
        raise ValueError("its table of sectors is not valid")
    fat = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in fat_sectors[:fat_count]))
    entries = _chain(sectors, size, fat, directory)
    for at in range(0, len(entries) - 127, 128):
        if entries[at : at + 18].decode("utf-16-le", "replace").lower() == "workbook\0":
            start, length = struct.unpack_from("<II", entries, at + 116)
            if length >= _SMALL_STREAM_BYTES:
                return _chain(sectors, size, fat, start)[:length]
            small = _chain(sectors, size, fat, struct.unpack_from("<I", entries, 116)[0])
            table = _numbers(_chain(sectors, size, fat, small_fat))
            return _chain(small, _SMALL_SECTOR_BYTES, table, start)[:length]
    return b""


def _chain(sectors: bytes, size: int, fat: list[int], at: int) -> bytes:
    pieces: list[bytes] = []
    while at < _LAST_SECTOR:
        if at >= len(fat) or len(pieces) > len(sectors) // size:
            raise ValueError("a chain of sectors has no end")
        pieces.append(sectors[at * size : (at + 1) * size])
        at = fat[at]
    return b"".join(pieces)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
