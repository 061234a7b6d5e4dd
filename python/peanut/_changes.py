"""Tells the user that disks were shrunk or moved."""

import re
import warnings
from collections.abc import Iterable

_CHANGE = re.compile(r"All radii are scaled|The disks are moved apart|The gaps of \d+ pairs start")


def tells_of_change(note: str) -> bool:
    return _CHANGE.match(note) is not None


def warn_of_changes(notes: Iterable[str], stacklevel: int) -> None:
    """The results are then those of other disks than were given, so a note alone is too quiet."""
    for note in filter(tells_of_change, notes):
        warnings.warn(note, stacklevel=stacklevel + 1)
