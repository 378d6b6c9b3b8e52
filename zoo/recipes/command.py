"""Runs a recipe as a command."""

import sys
from collections.abc import Callable

from .data import DataError
from .export.graph import ExportError
from .processes import joined


def run(main: Callable[[], None]) -> None:
    """Reports bad input in one line, without a traceback."""
    try:
        with joined():
            main()
    except (DataError, ExportError, OSError) as error:
        sys.exit(f"error: {error}")
