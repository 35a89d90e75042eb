"""A script that turns the workbook on standard input into a marked line of JSON.

It runs as a process of its own because a damaged workbook can make calamine panic, loop or ask
for so much memory that it aborts, and none of these can be handled cleanly in Python. The answer
is the sheets, or the name of the file's fault. A failure that is not the file's gives no answer.
"""

import contextlib
import io
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

XLS_MARK = b"\xd0\xcf\x11\xe0"
# Whatever else Python runs at start-up or exit may print too.
ANSWER_MARK = b"\n\0workbook\0"
MAX_MEMORY = 2_000_000_000
_MAX_CELLS = 20_000_000

# A sheet's name, whether it is hidden, its number of cells, and its rows.
_Sheet = tuple[str, bool, int, Iterable[Sequence[object]]]


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MAX_MEMORY)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(limit, (size, size))


def _with_calamine(data: bytes) -> Iterator[_Sheet]:
    import python_calamine as calamine

    def rows(sheet: calamine.CalamineSheet) -> Iterator[Sequence[object]]:
        yield from sheet.to_python(skip_empty_area=False)

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            yield about.name, hidden, (last_row + 1) * (last_column + 1), rows(sheet)


def _with_xlrd(data: bytes) -> Iterator[_Sheet]:
    """It forgives the slips of programs that write .xls, as Excel does and calamine does not."""
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            with contextlib.suppress(OverflowError):
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    for sheet in book.sheets():
        rows = (list(map(value, row)) for row in sheet.get_rows())
        yield sheet.name, bool(sheet.visibility), sheet.nrows * sheet.ncols, rows


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)[:1000]


def _collected(sheets: Iterable[_Sheet]) -> object:
    collected = []
    cells = 0
    for name, hidden, size, rows in sheets:
        if (cells := cells + size) > _MAX_CELLS:
            return "large"
        filled = [
            (number, list(map(_plain, row)))
            for number, row in enumerate(rows, 1)
            if row.count("") < len(row)
        ]
        collected.append((name, hidden, filled))
    return collected


def _answer(data: bytes) -> object:
    from python_calamine import PasswordError

    for reader in (_with_calamine, _with_xlrd) if data.startswith(XLS_MARK) else (_with_calamine,):
        try:
            return _collected(reader(data))
        except PasswordError:
            return "protected"
        except (ImportError, MemoryError, KeyboardInterrupt):
            raise
        except BaseException:  # a panic in calamine is no Exception
            continue
    return "damaged"


if __name__ == "__main__":
    _limit_resources()
    answer = json.dumps(_answer(sys.stdin.buffer.read()))
    with open(1, "wb", closefd=False) as output:
        output.write(ANSWER_MARK + answer.encode() + b"\n")
