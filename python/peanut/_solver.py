"""Disks and options, with the compiled solver that is built from them when it is needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core, _notebook, _pickling
from ._arguments import filled
from ._arrays import Array, Box, Point, Walls, labels
from ._forcing import Loading, problem_of
from ._stage import Stage


@dataclass(frozen=True, eq=False)
class Solver:
    """The pickled state has the names of the fields and of the settings, but not `progress`."""

    disks: Array
    box: Box | None
    origin: Point
    settings: dict[str, Any]
    """The other fields of the compiled options, in Python's own types."""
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
        given = self.settings | {"expert": _core.Expert(*self.settings["expert"])}
        return filled(
            _core.Options(), box=self.box, walls=self.walls, progress=self.progress, **given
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

    def composite(self, conductivities: Array) -> _core.Composite:
        """The set-up for the last conductivities is kept."""
        kept: tuple[bytes, _core.Composite] | None = vars(self).get("_composite")
        if kept is None or kept[0] != conductivities.tobytes():
            built = _core.Composite(self.disks, conductivities, self.options)
            kept = vars(self)["_composite"] = conductivities.tobytes(), built
        return kept[1]

    def file(self, ids: Sequence[object] | None = None, **more: object) -> _core.DiskFile:
        more |= {"disks": self.disks, "box": self.box, "origin": self.origin}
        return filled(_core.DiskFile(), ids=labels(ids, len(self.disks)), **more)

    def state(self) -> dict[str, Any]:
        # Saved cases hold digests of this, so its order must stay.
        first = {"disks": self.disks, "box": self.box, "origin": self.origin}
        return _pickling.stored(first | self.settings | {"walls": self.walls, "rigid": self.rigid})

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Solver":
        values = _pickling.restored(state)
        own = {name: values.pop(name) for name in cls.__dataclass_fields__.keys() & values.keys()}
        return cls(settings=values, **own)
