"""Joins PDF files into one, and numbers its pages. Each is written out as it comes, so memory stays level."""

import gc
import io
from copy import copy
from typing import IO, Any

from pypdf import PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    PdfObject,
)

# As the footer of report.typ, in points. The font is one that every reader has.
RIGHT_MARGIN, BASELINE, SIZE, COLOUR = 51.02, 34.4, 7.5, "0.337 0.384 0.439"
DIGIT_WIDTH, OTHER_WIDTH = 0.556, 0.278
FONT = "/PageNumber"


class Joiner:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._written = file, 0
        self._offsets: list[int] = []  # of the objects, which are numbered from 1
        self._pages: list[tuple[int, int, float]] = []  # its object, that of its number, and its width
        self._bookmarks: list[tuple[str, int]] = []
        self._write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")
        self._tree = self._reserve()
        self._font = self._add("<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>")
        self._save_state = self._add(_stream("q"))

    def add(self, pdf: bytes) -> None:
        reader, first = PdfReader(io.BytesIO(pdf)), len(self._pages)
        copied: dict[int, int] = {}
        for page in reader.pages:
            own, number = self._reserve(), self._reserve()
            self._pages.append((own, number, float(page.mediabox.width)))
            source: Any = page
            resources = dict(source["/Resources"].items())
            fonts = DictionaryObject(resources.pop("/Font", DictionaryObject()).get_object().items())
            contents = self._copy(page.raw_get("/Contents"), copied)
            fonts = self._copy(fonts, copied)
            fonts[NameObject(FONT)] = _reference(self._font)
            others = self._copy(DictionaryObject(resources), copied)
            others[NameObject("/Font")] = fonts
            self._put(
                own,
                b"<< /Type /Page /Parent %d 0 R /MediaBox %s /Resources %s /Contents [%d 0 R %s %d 0 R] >>"
                % (
                    self._tree,
                    _bytes(page.mediabox),
                    _bytes(others),
                    self._save_state,
                    _bytes(contents),
                    number,
                ),
            )
        for item in reader.outline:
            if not isinstance(item, list) and (place := reader.get_destination_page_number(item)) is not None:
                self._bookmarks.append((str(item.title), self._pages[first + place][0]))
        # A reader and its objects refer to each other.
        del reader
        gc.collect()

    def finish(self, title: str) -> None:
        count = len(self._pages)
        for place, (_, number, width) in enumerate(self._pages, start=1):
            said = f"{place} / {count}"
            left = (
                width - RIGHT_MARGIN - SIZE * sum(DIGIT_WIDTH if c.isdigit() else OTHER_WIDTH for c in said)
            )
            drawn = f"Q BT {FONT} {SIZE} Tf {COLOUR} rg {left:.2f} {BASELINE} Td ({said}) Tj ET"
            self._put(number, _stream(drawn))
        kids = " ".join(f"{own} 0 R" for own, _, _ in self._pages)
        self._put(self._tree, f"<< /Type /Pages /Count {count} /Kids [{kids}] >>")
        root = self._add(f"<< /Type /Catalog /Pages {self._tree} 0 R /Outlines {self._outline()} 0 R >>")
        info = self._add(f"<< /Title {_string(title)} >>")
        start, size = self._written, len(self._offsets) + 1
        self._write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._write(b"".join(b"%010d 00000 n \n" % offset for offset in self._offsets))
        self._write(b"trailer\n<< /Size %d /Root %d 0 R /Info %d 0 R >>\n" % (size, root, info))
        self._write(b"startxref\n%d\n%%%%EOF\n" % start)

    def _outline(self) -> int:
        outline, items = self._reserve(), [self._reserve() for _ in self._bookmarks]
        for item, (title, page) in zip(items, self._bookmarks, strict=True):
            links = f"/Prev {item - 1} 0 R " * (item > items[0]) + f"/Next {item + 1} 0 R" * (
                item < items[-1]
            )
            self._put(
                item, f"<< /Title {_string(title)} /Parent {outline} 0 R /Dest [{page} 0 R /Fit] {links} >>"
            )
        ends = f"/First {items[0]} 0 R /Last {items[-1]} 0 R /Count {len(items)}" if items else ""
        self._put(outline, f"<< /Type /Outlines {ends} >>")
        return outline

    def _copy(self, value: Any, copied: dict[int, int]) -> Any:
        """Writes all that the value refers to, and gives the value with the new objects' numbers."""
        if isinstance(value, IndirectObject):
            if value.idnum not in copied:
                copied[value.idnum] = self._reserve()
                self._put(copied[value.idnum], _bytes(self._copy(value.get_object(), copied)))
            return _reference(copied[value.idnum])
        if isinstance(value, DictionaryObject):
            # A stream is a dictionary too, and keeps its data.
            twin = copy(value)
            twin.update({key: self._copy(inner, copied) for key, inner in value.items()})
            return twin
        if isinstance(value, ArrayObject):
            return ArrayObject(self._copy(inner, copied) for inner in value)
        return value

    def _reserve(self) -> int:
        self._offsets.append(0)
        return len(self._offsets)

    def _add(self, body: str) -> int:
        number = self._reserve()
        self._put(number, body)
        return number

    def _put(self, number: int, body: str | bytes) -> None:
        self._offsets[number - 1] = self._written
        self._write(b"%d 0 obj\n%s\nendobj\n" % (number, body.encode() if isinstance(body, str) else body))

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._written += len(data)


def _reference(number: int) -> IndirectObject:
    return IndirectObject(number, 0, None)


def _stream(operators: str) -> str:
    return f"<< /Length {len(operators)} >>\nstream\n{operators}\nendstream"


def _string(text: str) -> str:
    """In hexadecimal, so that no character of a user's can end it."""
    return f"<FEFF{text.encode('utf-16-be').hex()}>"


def _bytes(value: PdfObject) -> bytes:
    file = io.BytesIO()
    value.write_to_stream(file)
    return file.getvalue()
