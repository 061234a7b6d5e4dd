"""A study's progress bar, in a notebook or on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _notebook

WIDTH = 30


def _draw(label: str, fraction: float) -> None:
    bar = "#" * round(WIDTH * fraction)
    print(f"\r\033[K[{bar:<{WIDTH}}] {fraction:4.0%} {label}", end="", file=sys.stderr, flush=True)


@contextmanager
def counting(
    show: Callable[[str, float], None] | None, done: int, total: int
) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each further case."""
    show = show or _notebook.default_progress()
    on_terminal = show is None and sys.stderr is not None and sys.stderr.isatty()
    start, first = time.monotonic(), done

    def tell() -> None:
        label = f"{done} of {total} cases"
        if done > first:
            left = round((time.monotonic() - start) * (total - done) / (done - first))
            label += f", {left // 3600}:{left // 60 % 60:02}:{left % 60:02} left"
        if tell_to := _draw if on_terminal else show:
            tell_to(label, done / total)

    def count() -> None:
        nonlocal done
        done += 1
        tell()

    with _notebook.long_work():
        try:
            tell()
            yield count
        finally:
            if on_terminal:
                print("\r\033[K", end="", file=sys.stderr, flush=True)
