"""What the API and the worker share as they start."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_modules() -> Iterator[None]:
    """Modules live as long as the process, so searching them for garbage only slows its start and its end."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
