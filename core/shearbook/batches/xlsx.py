"""A workbook that is written a frame at a time, and never held whole. Text is only ever written as text.

Polars puts the rows' XML together. XlsxWriter's call for each cell is too slow, and the compiled libraries
need the whole table in memory.
"""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import IO
from xml.sax.saxutils import escape, quoteattr

import polars as pl
from xlsxwriter.utility import xl_col_to_name

LONGEST_CELL = 32_767  # in UTF-16 units
CUT = "… [cut: a cell holds 32,767 characters. CSV and Parquet have the whole text.]"
ROWS_AT_ONCE = 10_000
# What XML cannot hold or would change, and what looks like the way in which those are written.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")
_MAY_BE_ESCAPED = r"[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}&<>]|_x[0-9a-fA-F]{4}"
_TEXT = ' t="inlineStr"><is><t xml:space="preserve">', "</t></is></c>"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_SCHEMAS}/spreadsheetml/2006/main", f"{_SCHEMAS}/officeDocument/2006/relationships"


class Style(IntEnum):
    PLAIN = 0
    HEADING = 1
    RED = 2
    AMBER = 3


COLOURS = {Style.HEADING: "F1F4F7", Style.RED: "FCD9D6", Style.AMBER: "FDE9C4"}
Mixed = tuple[pl.Series, pl.Series]  # numbers, and what stands where they are null


class Worksheet:
    def __init__(self, part: IO[bytes]) -> None:
        self._part = part
        self.height = self.width = self.cells_cut = 0
        self.widths: Sequence[int] = ()  # of the columns, in characters
        self.frozen = 0, 0  # the rows and the columns that stay in view
        self.is_filtered = False

    def add_row(self, values: Iterable[object], style: Style = Style.PLAIN) -> None:
        self.add_rows(
            [pl.Series([value]) for value in values] or [pl.Series([None])], pl.Series([int(style)])
        )

    def add_rows(self, columns: Sequence[pl.Series | Mixed], styles: pl.Series) -> None:
        """`styles` has a `Style` for each row."""
        self.width = max(self.width, len(columns))
        for start in range(0, len(styles), ROWS_AT_ONCE):
            style = styles.slice(start, ROWS_AT_ONCE)
            rows = pl.DataFrame({"style": style}).with_row_index("row", self.height + 1)
            rows = rows.with_columns(
                pl.col("row").cast(pl.String), end=pl.format('{}" s="{}"', "row", "style")
            )
            # An empty cell is there only to show its row's colour.
            blank = pl.when(pl.col("style") != Style.PLAIN.value).then(pl.lit("/>"))
            cells = []
            for place, column in enumerate(columns):
                kinds = column if isinstance(column, tuple) else (column,)
                contents = [self._content(kind.slice(start, ROWS_AT_ONCE)) for kind in kinds]
                opening = pl.lit(f'<c r="{xl_col_to_name(place)}')
                cells.append(pl.concat_str(opening, "end", pl.coalesce(*contents, blank)))
            whole = pl.concat_str(
                pl.format('<row r="{}">', "row"), *cells, pl.lit("</row>"), ignore_nulls=True
            )
            rows.select(whole).write_csv(self._part, include_header=False, quote_style="never")
            self.height += rows.height

    def _content(self, column: pl.Series) -> pl.Expr:
        """A cell's XML after its address and style."""
        column = column.alias("")

        def between(opening: str, values: pl.Series, closing: str) -> pl.Expr:
            return pl.concat_str(pl.lit(opening), pl.lit(values), pl.lit(closing))

        if not column.count():
            return pl.lit(None, dtype=pl.String)
        if column.dtype == pl.Boolean:
            return between(' t="b"><v>', column.cast(pl.UInt8), "</v></c>")
        if not column.dtype.is_numeric():
            return between(_TEXT[0], self._as_xml(column.cast(pl.String)), _TEXT[1])
        number = between("><v>", column, "</v></c>")
        if column.dtype.is_float() and not (is_finite := column.is_finite()).all():
            return pl.when(pl.lit(is_finite)).then(number).otherwise(between(_TEXT[0], column, _TEXT[1]))
        return number

    def _as_xml(self, texts: pl.Series) -> pl.Series:
        is_odd = texts.str.contains(_MAY_BE_ESCAPED) | (texts.str.len_bytes() > LONGEST_CELL)
        if not is_odd.any():
            return texts
        odd, written = texts.filter(is_odd), {}
        for text, count in odd.alias("text").value_counts().iter_rows():
            units = text.encode("utf-16-le")
            kept = text
            if len(units) > 2 * LONGEST_CELL:
                kept = units[: 2 * (LONGEST_CELL - len(CUT))].decode("utf-16-le", errors="ignore") + CUT
                self.cells_cut += count
            written[text] = escape(_ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", kept))
        return texts.replace(written)


class Workbook:
    """Its sheets may be written in any order, one after another."""

    def __init__(self, archive: zipfile.ZipFile, titles: Sequence[str]) -> None:
        self._archive, self._titles = archive, titles
        self._filters: dict[int, str] = {}

    @contextmanager
    def sheet(self, title: str) -> Iterator[Worksheet]:
        index = self._titles.index(title)
        # The rows wait in a file: their size says whether they need Zip64, which older programs cannot read.
        with tempfile.TemporaryFile(buffering=0) as rows:
            yield (sheet := Worksheet(rows))
            last, height = xl_col_to_name(max(sheet.width - 1, 0)), max(sheet.height, 1)
            sizes = "".join(
                f'<col min="{place}" max="{place}" width="{width + 0.71:g}" customWidth="1"/>'
                for place, width in enumerate(sheet.widths, start=1)
            )
            head = (
                f'{_XML}<worksheet xmlns="{_MAIN}"><dimension ref="A1:{last}{height}"/>'
                f'<sheetViews><sheetView workbookViewId="0">{_pane(*sheet.frozen)}</sheetView></sheetViews>'
                f"{sizes and f'<cols>{sizes}</cols>'}<sheetData>"
            )
            tail = f'<autoFilter ref="A1:{last}{height}"/>' * sheet.is_filtered
            if sheet.is_filtered:
                self._filters[index] = f"'{title}'!$A$1:${last}${height}"
            path, is_large = f"xl/worksheets/sheet{index + 1}.xml", rows.tell() > 0.95 * zipfile.ZIP64_LIMIT
            rows.seek(0)
            with self._archive.open(path, "w", force_zip64=is_large) as part:
                part.write(head.encode())
                shutil.copyfileobj(rows, part, 1 << 20)
                part.write(f"</sheetData>{tail}</worksheet>".encode())

    def close(self) -> None:
        sheets = [(f"worksheets/sheet{place + 1}.xml", "worksheet") for place in range(len(self._titles))]
        parts = [*sheets, ("styles.xml", "styles")]
        types = "".join(
            f'<Override PartName="/xl/{path}" '
            f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
            for path, kind in [("workbook.xml", "sheet.main"), *parts]
        )
        titles = "".join(
            f'<sheet name={quoteattr(title)} sheetId="{place}" r:id="rId{place}"/>'
            for place, title in enumerate(self._titles, start=1)
        )
        names = "".join(
            f'<definedName name="_xlnm._FilterDatabase" localSheetId="{index}" hidden="1">'
            f"{cells}</definedName>"
            for index, cells in self._filters.items()
        )
        defined = names and f"<definedNames>{names}</definedNames>"
        for path, content in {
            "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default '
            'Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
            "_rels/.rels": _links([("xl/workbook.xml", "officeDocument")]),
            "xl/_rels/workbook.xml.rels": _links(parts),
            "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews><workbookView/>'
            f"</bookViews><sheets>{titles}</sheets>{defined}</workbook>",
            "xl/styles.xml": _styles(),
        }.items():
            self._archive.writestr(path, _XML + content)


@contextmanager
def workbook(file: IO[bytes], titles: Sequence[str]) -> Iterator[Workbook]:
    """The titles are Shearbook's own, and each must get its sheet."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        yield (book := Workbook(archive, titles))
        book.close()


def _pane(rows: int, columns: int) -> str:
    if not rows:
        return ""
    across, active = (f'xSplit="{columns}" ', "bottomRight") if columns else ("", "bottomLeft")
    corner = f"{xl_col_to_name(columns)}{rows + 1}"
    return f'<pane {across}ySplit="{rows}" topLeftCell="{corner}" activePane="{active}" state="frozen"/>'


def _links(parts: Sequence[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{place}" Type="{_LINKS}/{kind}" Target="{path}"/>'
        for place, (path, kind) in enumerate(parts, start=1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _styles() -> str:
    font = '<font>{}<sz val="11"/><name val="Calibri"/><family val="2"/></font>'.format
    fill = '<fill><patternFill patternType="{}">{}</patternFill></fill>'.format
    form = '<xf numFmtId="0" fontId="{}" fillId="{}" borderId="0" {}/>'.format
    applied = 'xfId="0" applyFont="1" applyFill="1"'
    lists = {
        "fonts": [font(""), font("<b/>")],
        # The first two are the format's own.
        "fills": [fill("none", ""), fill("gray125", "")]
        + [fill("solid", f'<fgColor rgb="FF{colour}"/>') for colour in COLOURS.values()],
        "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
        "cellStyleXfs": [form(0, 0, "")],
        "cellXfs": [form(int(one is Style.HEADING), one + (one > 0), applied) for one in Style],
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    content = "".join(f'<{tag} count="{len(some)}">{"".join(some)}</{tag}>' for tag, some in lists.items())
    return f'<styleSheet xmlns="{_MAIN}">{content}</styleSheet>'
