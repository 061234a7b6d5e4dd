"""A function over a grid of parameters and seeds."""

import inspect
import itertools
import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from typing import Any

import numpy as np

from . import _arguments, _core
from ._arguments import ArgumentError, Path, flag, public, whole, wrong
from ._case import Outcome, cause_of, run_case
from ._engines import Engine
from ._fingerprint import fingerprint
from ._result import report_miss
from ._same_code import CheckedCase, OtherCodeError, describe_doubts
from ._study_progress import counting
from ._study_table import StudyTable, column_of

WAY_OUT = "Pass overwrite=True to start anew, or trust_saved=True if its results still hold"
# Enough that a cluster which adapts its size sees the work ahead.
LEAST_AHEAD = 500


def _plain(value: object, name: str) -> object:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(_plain(entry, name) for entry in value)
    if not isinstance(value, int | float | str | None):
        raise wrong(name, "numbers, texts, None or tuples of them", value)
    return value


def _values(given: object, name: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping | set) or not isinstance(given, Iterable):
        raise wrong(name, "a list of values", given)
    values = [_plain(value, name) for value in given]
    if not values or len(set(values)) < len(values):
        raise wrong(name, "one or more values, each once", values)
    return values


def _axes(grid: object, seeds: object) -> dict[str, list[Any]]:
    if not isinstance(grid, Mapping) or not all(isinstance(name, str) for name in grid):
        raise wrong("grid", "a dict from names to lists of values", grid)
    for name in grid.keys() & {"seed", "converged", "cause"}:
        raise ArgumentError(f"the grid may not have {name!r}, which names a column of the table")
    axes = {name: _values(values, f"the grid's {name!r}") for name, values in grid.items()}
    if seeds is not None:
        listed = (
            _values(seeds, "seeds")
            if isinstance(seeds, Iterable)
            else range(whole(seeds, "seeds", 1))
        )
        axes["seed"] = [whole(seed, "seeds", most=2**63 - 1) for seed in listed]
    if not axes:
        raise ArgumentError("a study needs a grid or seeds")
    return axes


def _check_call(function: Any, names: Iterable[str]) -> None:
    if not callable(function):
        raise wrong("function", "a function", function)
    try:
        # Some compiled functions have no signature.
        with suppress(ValueError):
            inspect.signature(function).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise ArgumentError(f"the function does not fit the grid and the seeds: {error}") from None


def _key(case: Mapping[str, object]) -> str:
    return json.dumps(case, sort_keys=True)


def _table(cases: list[dict[str, Any]], outcomes: list[Outcome]) -> StudyTable:
    columns = {name: column_of([case[name] for case in cases]) for name in cases[0]}
    for name in dict.fromkeys(name for outcome in outcomes for name in outcome["results"]):
        columns[name] = column_of([outcome["results"].get(name) for outcome in outcomes])
    columns["converged"] = column_of([not outcome["cause"] for outcome in outcomes])
    columns["cause"] = column_of([outcome["cause"] for outcome in outcomes])
    return StudyTable(columns, [name for name in cases[0] if name != "seed"])


@public()
def study(
    function: Callable[..., object],
    grid: Mapping[str, Iterable[object]] | None = None,
    seeds: int | Iterable[int] | None = None,
    *,
    path: Path | None = None,
    executor: Any = None,
    threads: int = 0,
    overwrite: bool = False,
    trust_saved: bool = False,
    retry_failed: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> StudyTable:
    """Calls `function(**parameters, seed=seed)` for each point of a grid and each seed.

    A case that raises an exception or misses a tolerance is marked in its row, and the others go
    on. The study then ends with one `ToleranceWarning`.

    Args:
        function: Returns a number, a small array, or a dict of those or of texts.
        grid: The values of each parameter, such as {"fraction": [0.4, 0.5]}.
        seeds: So many from 0, or a list. Without them the function gets no seed.
        path: Saves each finished case there at once. The same call then runs only what is missing.
        executor: Any of `concurrent.futures`, or a Dask client. Without one, cases run in turn.
            A worker that has missed an edit ends the study with an error. Other values that differ
            from this process's give a warning.
        threads: For each case. By default they share the cores of their worker.
        overwrite: Drops the saved cases.
        trust_saved: Keeps them, although the function or a value that it reads has changed.
        retry_failed: Runs the saved cases that are marked again.
        progress: Called with a text and the share that is done. By default a bar shows in a
            notebook or on a terminal.
    """
    axes = _axes({} if grid is None else grid, seeds)
    _check_call(function, axes)
    engine = Engine(executor)
    threads = whole(threads, "threads", most=1024) or engine.threads
    overwrite, trust_saved = flag(overwrite, "overwrite"), flag(trust_saved, "trust_saved")
    retry_failed = flag(retry_failed, "retry_failed")
    progress = _arguments.function(progress, "progress")
    cases = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    outcomes: dict[str, Outcome] = {}

    with ExitStack() as stack:
        log = None
        if path is not None:
            shared: Any = fingerprint(function) | {
                "the list of parameters": ", ".join(sorted(axes))
            }
            log = _core.CaseLog(_arguments.path(path), shared, overwrite, trust_saved, WAY_OUT)
            stack.enter_context(closing(log))
            outcomes = {
                _key(saved["case"]): saved
                for saved in map(json.loads, log.saved)
                if "case" in saved
            }
        finished = {
            key for key, outcome in outcomes.items() if not (retry_failed and outcome["cause"])
        }
        missing = [case for case in cases if _key(case) not in finished]
        count = stack.enter_context(counting(progress, len(cases) - len(missing), len(cases)))
        is_here = not missing or isinstance(executor, ThreadPoolExecutor | None)
        call: Callable[[dict[str, Any]], tuple[Outcome, list[str]]] = (
            (lambda case: (run_case(function, threads, case), []))
            if is_here
            else CheckedCase(function, threads)
        )
        told: list[str] = []
        results = engine.completed(call, ((case, case) for case in missing), LEAST_AHEAD)
        for case, result in stack.enter_context(closing(results)):
            if isinstance(result, OtherCodeError):
                raise _core.InputError(str(result))
            if isinstance(result, BaseException):
                outcome: Outcome = {"results": {}, "cause": cause_of(result)}
            else:
                outcome, doubts = result
                # At once, since a long study may be killed, or be worth stopping.
                if untold := [doubt for doubt in doubts if doubt not in told]:
                    told += untold
                    warnings.warn(describe_doubts(untold), stacklevel=3)
                if log is not None:
                    log.add(json.dumps({"case": case, **outcome}))
            outcomes[_key(case)] = outcome
            count()

    ordered = [outcomes[_key(case)] for case in cases]
    marked = [(case, o["cause"]) for case, o in zip(cases, ordered, strict=True) if o["cause"]]
    if marked:
        (case, cause), *_ = marked
        report_miss(
            f"{len(marked)} of {len(cases)} cases failed or missed their tolerance, "
            f"first {case}: {cause}",
            stacklevel=3,
        )
    return _table(cases, ordered)
