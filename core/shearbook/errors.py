"""The error for input that cannot be used at all. A wrong row in a table is a result, not an error."""

from functools import partial


class InputError(ValueError):
    def __init__(self, message: str, *, code: str, field: str | None = None) -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.message = message
        self.code = code
        self.field = field

    def __reduce__(self) -> tuple[object, ...]:
        """So that it can be raised in one process and handled in another."""
        return partial(type(self), code=self.code, field=self.field), (self.message,)


def printable(text: str, length: int = 60) -> str:
    """A user's text, made short and safe to quote in a one-line message."""
    shown = "".join(character if character.isprintable() else "?" for character in text[:length])
    return shown.replace("|", "?") + ("…" if len(text) > length else "")
