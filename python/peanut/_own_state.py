"""The variables that each process keeps for itself, such as caches, as the source shows them."""

import ast
import datetime
import inspect
import os
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

CHANGING_METHODS = {"add", "append", "clear", "extend", "pop", "popitem", "setdefault", "update"}
# What tells the time, the process, the host or the folder.
PROCESS_FACTS = {
    *("time", "now", "monotonic", "perf_counter", "getpid", "gethostname"),
    *("__file__", "cwd", "getcwd", "mkdtemp"),
}
FACT_TYPES = (int, float, str, os.PathLike, datetime.date)


def _changed_in_place(tree: ast.AST) -> Iterator[ast.expr]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            yield node
        elif isinstance(node, ast.Attribute) and node.attr in CHANGING_METHODS:
            yield node.value


def _declared(tree: ast.AST) -> set[str]:
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Global | ast.Nonlocal))
    return {name for node in nodes for name in node.names}


def _changed_by(function: FunctionType) -> set[str]:
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function.__code__)))
    except (OSError, SyntaxError):
        return set()
    code = function.__code__
    local = {*code.co_varnames, *code.co_cellvars} - {"self", "cls", *defaults_of(function)}
    names = _declared(tree)
    for node in _changed_in_place(tree):
        attribute = None
        while isinstance(node, ast.Subscript | ast.Attribute):
            attribute = "." + node.attr if isinstance(node, ast.Attribute) else attribute
            node = node.value
        if isinstance(node, ast.Name) and node.id not in local:
            names.add(attribute or node.id)
    return names


def _left_to_each_process(namespace: Mapping[str, Any]) -> set[str]:
    names: set[str] = set()
    with suppress(KeyError, OSError, SyntaxError, TypeError, ValueError):
        tree = ast.parse(Path(namespace["__file__"]).read_bytes())
        # These wait for a function that sets a worker up.
        names = {name for name in _declared(tree) if namespace.get(name) is None}
        for line in tree.body:
            if not isinstance(line, ast.Assign | ast.AnnAssign) or line.value is None:
                continue
            words = {
                getattr(node, "attr", getattr(node, "id", "")) for node in ast.walk(line.value)
            }
            if words & (PROCESS_FACTS | names):
                targets = line.targets if isinstance(line, ast.Assign) else [line.target]
                made = (target.id for target in targets if isinstance(target, ast.Name))
                names |= {name for name in made if isinstance(namespace.get(name), FACT_TYPES)}
    return names


def defaults_of(function: FunctionType) -> dict[str, object]:
    code = function.__code__
    names = reversed(code.co_varnames[: code.co_argcount])
    by_position = zip(names, reversed(function.__defaults__ or ()), strict=False)
    return dict(by_position) | (function.__kwdefaults__ or {})


def own_state(functions: Iterable[FunctionType]) -> frozenset[str]:
    """Their names, given the functions that workers call. Attributes start with a dot."""
    changed = set()
    namespaces = {}
    for function in functions:
        namespaces[id(function.__globals__)] = function.__globals__
        if function.__name__ not in ("__init__", "__post_init__"):
            changed |= _changed_by(function)
    return frozenset(changed.union(*map(_left_to_each_process, namespaces.values())))
