"""Reading a list of tiles as people and spreadsheets save it."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from hypercoord.core.errors import TooLargeError, show
from hypercoord.formats.text import decode, read_records
from hypercoord.problems import BodyError, ListError

_HEADINGS = ("id", "tile", "index")
_DELIMITERS = ",;\t"
# How many rows may stand above the header, and how many below it show what a column holds.
_TITLE_ROWS = 20
_SAMPLE_ROWS = 20
# What a list within the limit on rows may hold, on average.
_LINES_PER_ROW = 3
_CELLS_PER_ROW = 50
_SECTOR_NAME = re.compile(r"s[0-9]+[ncp][0-9.]*", re.IGNORECASE)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Row(NamedTuple):
    """A row's line number, and the name in it or the reason why it has none."""

    line: int
    name: str
    error: ListError | None = None


def _looks_like_tile(cell: str) -> bool:
    return cell.isdecimal() or _SECTOR_NAME.fullmatch(cell) is not None


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _headed(cells: list[str]) -> list[int]:
    """The columns that this row heads as id, tile or index."""
    if any(map(_SECTOR_NAME.fullmatch, cells)):
        return []
    return [column for column, cell in enumerate(cells) if cell.lower() in _HEADINGS]


def _find_header(text: str) -> tuple[str, int] | None:
    """The delimiter, and how many rows stand above the header."""
    found = []
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in islice(read_records(text, delimiter), _TITLE_ROWS + 1)]
        header = None
        for above, cells in enumerate(rows[:_TITLE_ROWS]):
            if header is not None and any(map(_looks_like_tile, cells)):
                break
            # A title may hold a heading too, so the header is the last such row before the data.
            if _headed(cells):
                header = above
        if header is not None:
            below = rows[header + 1] if header + 1 < len(rows) else []
            fits = any(_looks_like_tile(_cell(below, column)) for column in _headed(rows[header]))
            found.append((not fits, -len(rows[header]), header, delimiter))
    if not found:
        return None
    _, _, above, delimiter = min(found, key=lambda candidate: candidate[:3])
    return delimiter, above


def _choose_column(line: int, header: list[str], sample: list[list[str]]) -> int:
    """Of the columns headed id, tile or index, the one that holds tiles beyond doubt."""
    # Bare numbers may just count rows; names like s1n7 cannot.
    named = [
        column
        for column in range(len(header))
        if any(_SECTOR_NAME.fullmatch(_cell(cells, column)) for cells in sample)
    ]
    headed = _headed(header)
    candidates = [column for column in headed if column in named] or headed
    if candidates[0] not in named and header[candidates[0]].lower() == "id":
        candidates += named
    if len(candidates) > 1 and sample:
        headings = " and ".join(show(header[column]) for column in candidates[:3])
        raise ListError(
            f"Line {line}: the columns {headings} could each hold the tiles. "
            "Head the right one `tile`, and rename or remove the others."
        )
    return candidates[0]


def _row_fault(cells: list[str], header: list[str], column: int, delimiter: str) -> str | None:
    """Why a row cannot be trusted, if it cannot."""
    if any(cells[len(header) :]):
        return (
            f"The row {show(delimiter.join(cells))} has {len(cells)} cells, but the header has "
            f"{len(header)}. Name every column, and write numbers without separators."
        )
    for place, cell in enumerate(cells):
        for line in (delimiter * place + cell).split("\n") if "\n" in cell else ():
            parts = line.split(delimiter)
            if len(parts) == len(header) > 1 and _looks_like_tile(parts[column].strip()):
                return (
                    f"A quoted cell runs on over {show(line)}, which looks like a row of its own. "
                    "Remove the stray quote."
                )
    if not _cell(cells, column):
        return f"The column {show(header[column])} is empty. Fill it in, or remove the row."
    return None


def _table_rows(text: str, delimiter: str, above: int) -> Iterator[Row]:
    records = read_records(text, delimiter)
    titles = list(islice(records, above))
    line, header = next(records)
    sample = list(islice(records, _SAMPLE_ROWS))
    column = _choose_column(line, header, [cells for _, cells in sample])
    for line, cells in titles:
        # As when a sheet is sorted together with its header.
        for name in filter(_looks_like_tile, (cells[0], _cell(cells, column))):
            raise ListError(
                f"Line {line}: {show(name)} looks like a tile, but stands above the header. "
                "Move it below, or remove it."
            )
    for line, cells in chain(sample, records):
        fault = _row_fault(cells, header, column, delimiter)
        yield Row(line, "", ListError(fault)) if fault else Row(line, cells[column])


def _plain_rows(text: str) -> Iterator[Row]:
    for count, (line, cells) in enumerate(read_records(text, "\t")):
        name = "\t".join(cells).rstrip(",;\t ")
        if (
            not count
            and re.search("[,;\t]", name)
            and not re.fullmatch(r"[0-9,.E+]+E\+[0-9]+", name)
        ):
            raise ListError(
                f"Line {line}: {show(name)} has several cells, and no column is headed id, tile "
                "or index. Add such a header, or put one tile on a line."
            )
        yield Row(line, name)


def _check_size(text: str, max_rows: int) -> None:
    """Reading costs by the line and by the cell, blank or not, so both are bounded first."""
    lines = text.count("\n")
    cells = max(lines + sum(map(text.count, _DELIMITERS)), text.count('"') // 2)
    for what, count, per_row in (
        ("lines", lines, _LINES_PER_ROW),
        ("cells", cells, _CELLS_PER_ROW),
    ):
        limit = per_row * max_rows + _TITLE_ROWS
        if count > limit:
            raise TooLargeError(
                f"The list has about {count} {what}, and the limit is {limit}. Send at most "
                f"{max_rows} rows, with fewer other columns and blank lines.",
                count,
                limit,
            )


def read_list(data: bytes, max_rows: int | None = None) -> Iterator[Row]:
    """One tile to a line, or a table with a column headed id, tile or index."""
    if data.startswith(_WORKBOOKS):
        raise BodyError("This is a workbook or an archive, not text. Save the sheet as CSV.")
    text = decode(data).replace("\r\n", "\n").replace("\r", "\n")
    # A spreadsheet may save a million blank rows at the end.
    text = text.rstrip("\x1a\n ,;\t") + "\n"
    if max_rows is not None:
        _check_size(text, max_rows)
    header = _find_header(text)
    return _table_rows(text, *header) if header else _plain_rows(text)
