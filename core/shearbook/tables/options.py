"""What settles a file that could be read in more than one way. Saved for many files, these are a mapping."""

import codecs
from typing import Literal, Self

from pydantic import Field, ValidationError

from shearbook.beam.notation.spelling import RIVALS, Convention
from shearbook.errors import InputError, printable
from shearbook.result import Frozen
from shearbook.tables.table import Axial


class ReadOptions(Frozen):
    sheet: str | None = Field(default=None, description="Else the one sheet that has a table of beams.")
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="Else the file's numbers show it."
    )
    fc: Literal["mean", "characteristic"] | None = Field(
        default=None, description="What `fc` or `f'c` stands for."
    )
    column: list[str] = Field(
        default_factory=list,
        description="Such as `G:fck_mpa`, `G:b (cm)` or `G:ignore`: read column G by that heading.",
    )
    notation: list[str] = Field(
        default_factory=list,
        description="What ambiguous notation means, with commas between: `us_bars`, `soft_metric_bars`, "
        "`jis_bars` or `mm_bars`; `cube` or `cylinder`; `mm`, `cm` or `in`; `legs` or `links`.",
    )
    axial: Axial | None = Field(
        default=None,
        description="The axial force's sign. Else compression is positive, except in a known layout.",
    )
    headings: dict[str, str] = Field(
        default_factory=dict,
        description='As `column`, but by the file\'s own headings, such as `{"V2": "v_ed (tonf)"}`. '
        "A unit that the file states wins.",
    )

    @classmethod
    def of_mapping_file(cls, text: bytes) -> Self:
        try:
            return cls.model_validate_json(text.removeprefix(codecs.BOM_UTF8))
        except ValidationError as error:
            wrong = error.errors()[0]
            said = printable(f"{'.'.join(map(str, wrong['loc']))} {wrong['msg']}".strip(), 200)
            raise InputError(f"is not a mapping: {said}", code="invalid_value", field="mapping") from None

    def over(self, mapping: "ReadOptions") -> "ReadOptions":
        """These options, with a saved mapping's for what they leave open."""
        own = {name: value for name, value in self if value}
        own |= {"column": mapping.column + self.column, "headings": mapping.headings | self.headings}
        return ReadOptions(**{name: getattr(mapping, name) for name in ReadOptions.model_fields} | own)

    def conventions(self) -> tuple[Convention, ...]:
        words = {word.strip().lower() for option in self.notation for word in option.split(",")}
        chosen = [[one for one in rivals if one in words] for rivals in RIVALS]
        if sum(map(len, chosen)) < len(words) or any(len(some) > 1 for some in chosen):
            groups = "; ".join(", ".join(rivals) for rivals in RIVALS)
            message = f"may have one word from each of these groups: {groups}"
            raise InputError(message, code="invalid_value", field="notation")
        return tuple(one for some in chosen for one in some)
