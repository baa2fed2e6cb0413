"""Writes a workbook's or a Parquet file's cells as text. It runs as a process of its own, under a memory cap.

A small file can ask these readers for any amount of memory, and they abort when it is refused.
It imports nothing of Shearbook, so that it starts quickly.
Arguments: the file, the greatest rows, columns and bytes of memory, and optionally a sheet's name.
"""

import json
import re
import struct
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any
from xml.etree import ElementTree

BETWEEN_CELLS, TYPED, END_OF_ROW, BETWEEN_SHEETS = "\0", "\1", "\2", "\3"
HIDDEN = TYPED  # before the title of a sheet that was left unread because it is hidden
UNCALCULATED = "#FORMULA WITHOUT A VALUE"
PENDING = rb"""fullCalcOnLoad=["'](1|true)|calc(OnSave|Completed)=["'](0|false)"""
REFUSED = 3  # the exit code, with the code and the message as JSON on standard error
SEPARATORS = re.compile("[\0-\3]")
ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}%s"

Rows = Iterable[Iterable[str]]
Merge = tuple[int, int, int]  # a column, and its first and last row


class RefusedError(Exception):
    pass


def cell(value: object, *, is_percentage: bool = False) -> str:
    """A number that the file types as one is marked, since its point is a decimal point in any locale."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        shown = f"{value * 100:.13g}%" if is_percentage else repr(value).removesuffix(".0")
        return TYPED + shown
    return SEPARATORS.sub("\ufffd", str(value))


def is_percent_format(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def filled_down(rows: Iterable[list[str]], merges: Iterable[Merge]) -> Rows:
    """A value that is merged over several rows belongs to each of them, unless it is in a header."""
    starts: dict[int, list[Merge]] = {}
    for merge in merges:
        starts.setdefault(merge[1], []).append(merge)
    held: dict[int, tuple[int, str]] = {}
    for index, row in enumerate(rows):
        for column, (last, value) in list(held.items()):
            if index > last:
                del held[column]
            else:
                row += [""] * (column + 1 - len(row))
                row[column] = value
        for column, _, last in starts.get(index, ()):
            if column < len(row) and any(re.fullmatch(rf"{TYPED}.*|[\d.,]+", one) for one in row):
                held[column] = last, row[column]
        yield row


def _if_wanted(title: str, rows: Rows, wanted: str | None, *, is_hidden: bool) -> tuple[str, Rows]:
    title = cell(title)
    if wanted is None and is_hidden:
        return HIDDEN + title, ()
    return title, rows if wanted in (None, title) else ()


def xlsx(path: Path, wanted: str | None) -> Iterator[tuple[str, Rows]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with zipfile.ZipFile(path) as archive, path.open("rb") as file:
        book, parts, percent = (
            CalamineWorkbook.from_filelike(file),
            _sheet_parts(archive),
            _percent_styles(archive),
        )
        is_pending = bool(re.search(PENDING, archive.read("xl/workbook.xml")))

        def rows(title: str) -> Rows:
            with archive.open(parts[title]) as xml:
                odd = _odd_cells(xml, percent, is_pending=is_pending)
            sheet = book.get_sheet_by_name(title)
            merges = [(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            if sheet.start:
                # Its rows start at the first of the sheet, but their cells at the first that is used.
                indent = [""] * sheet.start[1]
                values = (indent + row for row in sheet.iter_rows())
                yield from filled_down(
                    (_xlsx_row(row, odd.get(index)) for index, row in enumerate(values)), merges
                )

        for one in book.sheets_metadata:
            yield _if_wanted(
                one.name, rows(one.name), wanted, is_hidden=one.visible != SheetVisibleEnum.Visible
            )


def _xlsx_row(values: list[Any], odd: dict[int, str] | None) -> list[str]:
    row = [cell(value) for value in values]
    for column, kind in (odd or {}).items():
        if kind != "%":
            row += [""] * (column + 1 - len(row))
            row[column] = kind
        elif column < len(values):
            row[column] = cell(values[column], is_percentage=True)
    return row


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.attrib["Id"]: str(PurePosixPath("xl", link.attrib["Target"])).lstrip("/") for link in links
    }
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        sheet.attrib["name"]: targets[link]
        for sheet in sheets
        for key, link in sheet.attrib.items()
        if key.endswith("}id")
    }


def _percent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {
        own.attrib["numFmtId"]: own.attrib["formatCode"] for own in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % index for index, code in enumerate(used) if is_percent_format(code)]


def _odd_cells(xml: IO[bytes], percent: list[bytes], *, is_pending: bool) -> dict[int, dict[int, str]]:
    """What calamine hides: percentages, errors, and formulas that were never calculated.

    In a workbook whose calculation `is_pending`, a formula's 0 or empty text only holds the place of a value.
    """
    tag = rb"(?:\w+:)?"
    start, formula = rb"<%sc\b" % tag, rb">\s*<%sf\b([^>]*?)(?:/>|>[^<]*</%sf>)\s*" % (tag, tag)
    of_cell, value = (rb"([^>]*)", rb"0?(?:\.0+)?") if is_pending else (rb'((?![^>]*t="str")[^>]*)', b"")
    nothing = rb"(?:<%sv\s*/>|<%sv>%s</|</%sc>)" % (tag, tag, value, tag)
    kinds = {
        "%": (rb' s="', start + rb'([^>]* s="(?:%s)"[^>]*)(?<!/)>()' % b"|".join(percent or [b"none"])),
        "#ERROR": (rb't="e"', start + rb'([^>]* t="e"[^>]*)>()'),
        UNCALCULATED: (rb"[<:]f[ >/]", start + of_cell + formula + nothing),
    }
    odd: dict[int, dict[int, str]] = {}
    rest = b""
    while piece := xml.read(4_000_000):
        whole, end, rest = (rest + piece).rpartition(b"row>")
        for kind, (sign, pattern) in kinds.items():
            if end and (percent or kind != "%") and re.search(sign, whole):
                for found in re.finditer(pattern, whole):
                    for row, column in _places(found[1], found[2]):
                        odd.setdefault(row, {})[column] = kind
    return odd


def _places(of_cell: bytes, of_formula: bytes) -> Iterator[tuple[int, int]]:
    """From their attributes. An array formula stands in the first of the cells that it fills."""
    address = rb"([A-Z]{1,3})(\d{1,7})"
    if not (place := re.search(rb' r="%s"' % address, of_cell)):
        raise RefusedError("unsupported_format", "Its cells have no addresses. Save it again, or as CSV.")
    last = b't="array"' in of_formula and re.search(rb' ref="\w+:%s"' % address, of_formula)
    (left, top), (right, bottom) = (
        (sum((letter - 64) * 26**power for power, letter in enumerate(reversed(one[1]))), int(one[2]))
        for one in (place, last or place)
    )
    return ((row, column) for row in range(top - 1, bottom) for column in range(left - 1, right))


def xls(path: Path, wanted: str | None) -> Iterator[tuple[str, Rows]]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, logfile=sys.stderr)
    percent = [is_percent_format(book.format_map[style.format_key].format_str) for style in book.xf_list]
    pending = _uncalculated_in_xls(path)

    def text(one: xlrd.sheet.Cell) -> str:
        if one.ctype == xlrd.XL_CELL_DATE:
            return _xls_date(one.value, book.datemode)
        value = bool(one.value) if one.ctype == xlrd.XL_CELL_BOOLEAN else one.value
        is_error = one.ctype == xlrd.XL_CELL_ERROR
        return "#ERROR" if is_error else cell(value, is_percentage=percent[one.xf_index or 0])

    def rows(sheet: xlrd.sheet.Sheet) -> Iterator[list[str]]:
        for index, cells in enumerate(sheet.get_rows()):
            row = [text(one) for one in cells]
            for column in pending.get((sheet.number, index), ()):
                row[column] = UNCALCULATED
            yield row

    for sheet in book.sheets():
        merges = [(left, top, below - 1) for top, below, left, _ in sheet.merged_cells]
        yield _if_wanted(
            sheet.name, filled_down(rows(sheet), merges), wanted, is_hidden=bool(sheet.visibility)
        )


def _xls_date(days: float, epoch: int) -> str:
    """As an xlsx file's is written."""
    from xlrd import xldate_as_datetime

    with suppress(OverflowError, ValueError):
        if days >= 0:
            when = xldate_as_datetime(days, epoch)
            return str(when.time() if days < 1 else when if days % 1 else when.date())
    return "#DATE"


def _uncalculated_in_xls(path: Path) -> dict[tuple[int, int], list[int]]:
    """By sheet and row, the formulas' columns, if no program has signed a calculation and none has a value.

    xlrd gives only a formula's result, so this reads the records of [MS-XLS] 2.4.
    """
    from xlrd.compdoc import CompDoc

    bound_sheet, recalc_id, formula, empty_text = 0x85, 0x1C1, 0x06, b"\3\0\0\0\0\0\xff\xff"
    document = CompDoc(path.read_bytes(), logfile=sys.stderr)
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    found: dict[tuple[int, int], list[int]] = {}
    starts: dict[int, int] = {}
    place = sheet = 0
    while place + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, place)
        sheet, data = starts.get(place, sheet), stream[place + 4 : place + 4 + size]
        place += 4 + size
        if kind == bound_sheet and data[5] == 0:
            starts[int.from_bytes(data[:4], "little")] = len(starts)
        elif kind == formula and data[6:14] in (bytes(8), empty_text):
            row, column = struct.unpack_from("<HH", data)
            found.setdefault((sheet, row), []).append(column)
        elif kind == formula or (kind == recalc_id and any(data[4:])):
            return {}
    return found


def ods(path: Path, wanted: str | None, most_rows: int, most_columns: int) -> Iterator[tuple[str, Rows]]:
    """Calamine reads this format's percentages and errors as plain numbers and empty cells."""
    rows: list[list[str]] = []
    merges: list[Merge] = []
    empty, hidden_styles = 0, set()
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as xml:
        for _, element in ElementTree.iterparse(xml):
            if element.tag == ODS % ("style", "style"):
                if any(one.get(ODS % ("table", "display")) == "false" for one in element):
                    hidden_styles.add(element.get(ODS % ("style", "name"), ""))
            elif element.tag == ODS % ("table", "table-row"):
                repeats = int(element.get(ODS % ("table", "number-rows-repeated"), 1))
                if row := _ods_row(element, len(rows) + empty, merges, most_columns):
                    _check(len(rows) + empty + repeats, most_rows, "rows")
                    rows += [[] for _ in range(empty)] + [list(row) for _ in range(repeats)]
                empty = 0 if row else empty + repeats
                element.clear()
            elif element.tag == ODS % ("table", "table"):
                title = element.get(ODS % ("table", "name"), "")
                is_hidden = element.get(ODS % ("table", "style-name")) in hidden_styles
                yield _if_wanted(title, filled_down(rows, merges), wanted, is_hidden=is_hidden)
                rows, merges, empty = [], [], 0
                element.clear()


def _ods_row(element: ElementTree.Element, index: int, merges: list[Merge], most_columns: int) -> list[str]:
    row: list[str] = []
    empty = 0
    for one in element:
        repeats = int(one.get(ODS % ("table", "number-columns-repeated"), 1))
        value, is_percentage = (
            one.get(ODS % ("office", "value")),
            one.get(ODS % ("office", "value-type")) == "percentage",
        )
        shown = "\n".join("".join(line.itertext()) for line in one.iterfind(ODS % ("text", "p")))
        is_error = shown.startswith(("#", "Err:")) and "###" not in shown
        text = cell(shown) if value is None or is_error else cell(float(value), is_percentage=is_percentage)
        if text in ("", f"{TYPED}0") and one.get(ODS % ("table", "formula")) and not len(one):
            text = UNCALCULATED
        if text:
            _check(len(row) + empty + repeats, most_columns, "columns")
            if (spanned := int(one.get(ODS % ("table", "number-rows-spanned"), 1))) > 1:
                merges.append((len(row) + empty, index, index + spanned - 1))
            row += [""] * empty + [text] * repeats
        empty = 0 if text else empty + repeats
    return row


def parquet(path: Path, most_rows: int, most_columns: int) -> None:
    import polars as pl

    def text(column: pl.Series) -> pl.Expr:
        column = column.alias("cells")
        if column.dtype.is_numeric():
            numbers = column.fill_nan(None) if column.dtype.is_float() else column
            return TYPED + pl.lit(numbers.cast(pl.String).str.strip_suffix(".0"))
        if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Duration):
            written = [
                None if value is None else json.dumps(value, default=str) for value in column.to_list()
            ]
            column = pl.Series(written, dtype=pl.String)
        return pl.lit(column.cast(pl.String).str.replace_all(r"[\x00-\x03]", "\ufffd"))

    scan = pl.scan_parquet(path, glob=False)
    names = scan.collect_schema().names()
    _check(len(names), most_columns, "columns")
    _check(scan.select(pl.len()).collect().item(), most_rows, "rows")
    _write(BETWEEN_SHEETS + END_OF_ROW + BETWEEN_CELLS.join(map(cell, names)) + END_OF_ROW)
    for block in scan.collect().iter_slices(20_000):
        line = pl.concat_str([text(column).fill_null("") for column in block], separator=BETWEEN_CELLS)
        _write(pl.select(line.str.join(END_OF_ROW)).item() + END_OF_ROW)


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise RefusedError("table_too_large", f"It has {count:,} {what} or more; the limit is {limit:,}.")


def _write(text: str) -> None:
    sys.stdout.buffer.write(text.encode(errors="replace"))


def unpack(path: Path, most_rows: int, most_columns: int, wanted: str | None) -> None:
    with path.open("rb") as file:
        signature = file.read(4)
    if signature == b"PAR1":
        return parquet(path, most_rows, most_columns)
    if not signature.startswith(b"PK"):
        sheets = xls(path, wanted)
    else:
        with zipfile.ZipFile(path) as archive:
            is_ods = "content.xml" in archive.namelist()
        sheets = ods(path, wanted, most_rows, most_columns) if is_ods else xlsx(path, wanted)
    for title, rows in sheets:
        _write(BETWEEN_SHEETS + title + END_OF_ROW)
        for count, row in enumerate(rows, start=1):
            _check(count, most_rows, "rows")
            _write(BETWEEN_CELLS.join(row).rstrip(BETWEEN_CELLS) + END_OF_ROW)
    return None


def main(file: str, rows: str, columns: str, memory: str, wanted: str | None = None) -> None:
    with suppress(ImportError, ValueError):
        import resource

        for limit, most in (
            (resource.RLIMIT_DATA, int(memory)),
            (resource.RLIMIT_FSIZE, int(memory) // 5),
            (resource.RLIMIT_CORE, 0),
        ):
            resource.setrlimit(limit, (most, most))
    try:
        unpack(Path(file), int(rows), int(columns), wanted)
    except RefusedError as error:
        print("\n" + json.dumps(error.args), file=sys.stderr)
        sys.exit(REFUSED)


if __name__ == "__main__":
    main(*sys.argv[1:])
