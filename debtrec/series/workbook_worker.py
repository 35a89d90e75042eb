"""A script that turns the workbook on standard input into JSON on standard output.

It runs as a process of its own because a damaged workbook can make calamine panic, loop or ask
for so much memory that it aborts, and none of these can be handled cleanly in Python.
"""

import contextlib
import io
import json
import sys
from datetime import date

TOO_LARGE = 3
PROTECTED = 4
_MAX_CELLS = 20_000_000
_MAX_MEMORY = 2_000_000_000


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MAX_MEMORY)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(limit, (size, size))


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)[:1000]


def main() -> int:
    import python_calamine as calamine

    _limit_resources()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except calamine.PasswordError:
        return PROTECTED
    sheets = []
    cells = 0
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > _MAX_CELLS:
            return TOO_LARGE
        rows = [
            (number, [_plain(cell) for cell in row])
            for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1)
            if row.count("") < len(row)
        ]
        sheets.append((about.name, about.visible != calamine.SheetVisibleEnum.Visible, rows))
    sys.stdout.write(json.dumps(sheets))
    return 0


if __name__ == "__main__":
    sys.exit(main())
