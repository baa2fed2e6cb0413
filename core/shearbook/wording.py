"""Lists in messages."""

from collections.abc import Sequence


def listed(texts: Sequence[str], most: int = 20, between: str = ", ") -> str:
    """The first of them, and how many more there are."""
    return between.join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
