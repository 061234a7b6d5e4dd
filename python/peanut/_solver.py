"""Disks and options, with the compiled solver that is built from them when it is needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core, _notebook, _pickling
from ._arrays import Array, Box, Point, Walls, labels
from ._forcing import Loading, problem_of
from ._stage import Stage


@dataclass(frozen=True, eq=False)
class Solver:
    """Every value has been checked. The names but `progress` belong to the pickled state."""

    disks: Array
    box: Box | None
    origin: Point
    tol: float
    viscosity: float
    reference_length: float | None
    threads: int
    method: str
    network: str
    expert: tuple[int, int, int, int, float, float]
    progress: Callable[[str, float], None] | None = field(
        default_factory=_notebook.default_progress
    )
    walls: Walls = (None, None, None)
    rigid: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        self.disks.flags.writeable = False

    @property
    def stage(self) -> Stage:
        return Stage(self.box, self.origin, self.walls)

    @property
    def options(self) -> _core.Options:
        return _core.make_options(
            self.tol,
            self.viscosity,
            self.reference_length,
            self.box,
            self.threads,
            self.method,
            self.network,
            _core.Expert(*self.expert),
            self.progress,
            self.walls,
        )

    # Before Python 3.12, cached_property holds one lock for all instances. Threads would take
    # turns, and a forked child could wait for ever.
    @property
    def compiled(self) -> _core.Suspension:
        if "_compiled" not in vars(self):
            vars(self)["_compiled"] = _core.Suspension(self.disks, self.options)
        compiled: _core.Suspension = vars(self)["_compiled"]
        return compiled

    def solve(self, loading: Loading) -> _core.Solution:
        with _notebook.long_work():
            return self.compiled.solve(problem_of(loading, self.rigid))

    def file(self, ids: Sequence[object] | None) -> _core.DiskFile:
        return _core.make_file(
            self.disks, self.box, self.origin, labels(ids, len(self.disks)), None, ()
        )

    def state(self) -> dict[str, Any]:
        names = [name for name in self.__dataclass_fields__ if name != "progress"]
        return _pickling.stored({name: getattr(self, name) for name in names})

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Solver":
        return cls(**_pickling.restored(state))
