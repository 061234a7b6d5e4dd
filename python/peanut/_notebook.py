"""Tables and a progress bar for notebooks. IPython is used only if it is running already."""

import html
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arrays import Array
from ._case import running

PATIENCE = 0.5
"""Seconds of work before a bar appears."""


def table(title: str, columns: Mapping[str, Array | list[str]], notes: list[str]) -> str:
    """HTML for the first and the last rows."""
    count = len(next(iter(columns.values())))
    shown: list[int | None] = [*range(count)]
    if count > 8:
        shown = [0, 1, 2, 3, None, count - 2, count - 1]

    def line(tag: str, cells: list[object]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, np.floating) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    rows = [
        line(
            "td",
            ["…"] * (len(columns) + 1) if k is None else [k, *(c[k] for c in columns.values())],
        )
        for k in shown
    ]
    return (
        f"<div><p><b>{html.escape(title.strip('<>'))}</b></p>"
        f"<table><thead>{line('th', ['', *columns])}</thead><tbody>{''.join(rows)}</tbody></table>"
        + "".join(f"<p>{html.escape(note)}</p>" for note in notes)
        + "</div>"
    )


class _Bar(threading.local):
    due = float("inf")
    handle: Any = None


_bar = _Bar()


def _show(stage: str, fraction: float) -> None:
    if time.monotonic() < _bar.due:
        return
    _bar.due = time.monotonic() + 0.2
    label = f"{stage} {fraction:.0%}"
    bar = f'<progress value="{fraction:.3f}" max="1"></progress> {html.escape(label)}'
    content = {"text/html": bar, "text/plain": label}
    if _bar.handle is None:
        _bar.handle = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
    else:
        _bar.handle.update(content, raw=True)


def default_progress() -> Callable[[str, float], None] | None:
    """A bar under a notebook's kernel, and nothing elsewhere or within the case of a study."""
    if running.misses is not None:
        return None
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    return _show if hasattr(shell, "kernel") else None


@contextmanager
def long_work() -> Iterator[None]:
    """The bar may show within this, and is gone after it."""
    if _bar.due < float("inf"):
        yield
        return
    _bar.due = time.monotonic() + PATIENCE
    try:
        yield
    finally:
        if _bar.handle is not None:
            _bar.handle.update({"text/html": "", "text/plain": ""}, raw=True)
        _bar.due, _bar.handle = float("inf"), None
