"""A mapping: the options that read one kind of file, week after week."""

import re
from collections import Counter

from pydantic import ConfigDict

from shearbook.beam.fields import NUMBERS
from shearbook.errors import InputError, printable
from shearbook.tables.chosen import IGNORE, is_choice
from shearbook.tables.options import ReadOptions
from shearbook.tables.symbols import stem
from shearbook.tables.table import Heading, Layout


class Mapping(ReadOptions):
    """A misspelt option would change how every later file is read, so it is refused."""

    model_config = ConfigDict(extra="forbid")


def proposed_mapping(layout: Layout, options: ReadOptions) -> ReadOptions:
    """It names each column that is read, with its unit, so a file that loses one is refused.

    What was only assumed stays out, and goes on warning: a unit, a sign, and a column that is not used.
    """
    counts, seen = Counter(one.text.strip() for one in layout.headings), Counter[str]()
    headings, columns = {}, []
    for one in layout.headings:
        seen[title := one.text.strip()] += 1
        if not (one.letter and (choice := _choice(one))):
            continue
        # Among the headings, a column would yield to the unit that its option has overruled.
        if not title or (one.remark and any(option.endswith(f":{one.choice}") for option in options.column)):
            is_clear = counts[title] == 1 and not re.fullmatch("[A-Z]{0,2}", title)
            columns.append(f"{title if is_clear else one.letter}:{choice}")
        else:
            headings[title if counts[title] == 1 else f"{title} ({seen[title]} of {counts[title]})"] = choice
    axial = options.axial or next((one.axial for one in layout.headings if one.axial), None)
    return options.model_copy(update={"headings": headings, "column": columns, "axial": axial})


def _choice(heading: Heading) -> str | None:
    if not heading.field:
        return IGNORE if heading.choice == IGNORE else None
    if not heading.unit or heading.doubt:
        return stem(heading.field) if heading.field in NUMBERS and not heading.choice else heading.field
    return f"{stem(heading.field)} ({heading.unit})"


def read_mapping(text: bytes) -> ReadOptions:
    return checked(Mapping.of_mapping_file(text))


def checked(mapping: ReadOptions) -> ReadOptions:
    """As far as it can be without a file."""
    mapping.conventions()
    for text in (*mapping.headings.values(), *(option.rpartition(":")[2] for option in mapping.column)):
        if not is_choice(text.strip()):
            message = f'must give each column a field or ignore, unlike "{printable(text)}"'
            raise InputError(message, code="invalid_value", field="mapping")
    return mapping
