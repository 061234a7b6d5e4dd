from collections.abc import Callable, Sequence

from ._arrays import Array, Box, Triple, Walls

version: str

class Error(RuntimeError): ...
class InputError(Error, ValueError): ...
class GapError(InputError): ...
class TooLargeError(InputError): ...
class CollisionError(Error): ...
class Options: ...
class Problem: ...
class Schedule: ...
class FileOptions: ...
class DiskFile: ...

class Expert:
    def __init__(
        self, coarse: int, fine: int, ellipse: int, nodes: int, gap: float, gmres: float, /
    ) -> None: ...

class Report:
    converged: bool
    error_estimate: float
    iterations: int
    order: int
    close_pairs: int
    unknowns: int
    setup_seconds: float
    solve_seconds: float
    notes: list[str]

class Solution:
    report: Report
    container_torque: float | None
    def motions(self) -> Array: ...
    def loads(self) -> Array: ...
    def stresslets(self) -> Array: ...
    def flow_at_infinity(self) -> list[float]: ...
    def bulk(self) -> tuple[float, float, float, float, float | None] | None: ...
    def channel(self) -> tuple[list[float], float, float] | None: ...
    def force_chains(self) -> Array: ...
    def body_links(self) -> Array: ...
    def bodies(self) -> Array: ...
    def boundary_residuals(self) -> Array: ...
    def flow_report(self) -> Report: ...
    def flow_at(self, points: Array, /) -> tuple[Array, Array, Array]: ...

class Conduction:
    report: Report
    constant_potential: float
    def voltages(self) -> Array: ...
    def charges(self) -> Array: ...
    def conductivity(self) -> tuple[list[float], float | None, float | None] | None: ...
    def boundary_residuals(self) -> Array: ...
    def field_report(self) -> Report: ...
    def field_at(self, points: Array, /) -> tuple[Array, Array]: ...
    def save(self, path: bytes, file: DiskFile, conductivities: Array, /) -> None: ...

class Suspension:
    def __init__(self, disks: Array, options: Options, /) -> None: ...
    def solve(self, problem: Problem, /) -> Solution: ...
    def permeability(self) -> tuple[float, float, float, float, Report]: ...

def make_options(
    tol: float,
    viscosity: float,
    reference_length: float | None,
    box: Box | None,
    threads: int,
    method: str,
    network: str,
    expert: Expert,
    progress: Callable[[str, float], None] | None,
    walls: Walls,
    /,
) -> Options: ...
def make_problem(
    loads: Array,
    motions: Array,
    held: Sequence[bool],
    squirmers: Array,
    gradient: Array,
    velocity: Sequence[float] | None,
    net_force: Sequence[float] | None,
    slip: Callable[[int, Array], Array] | None,
    flow: Callable[[Array], Array] | None,
    by_walls: Sequence[float],
    bodies: Sequence[int],
    /,
) -> Problem: ...
def shrink_factor(disks: Array, gap: float, box: Box | None, walls: Walls, /) -> float: ...
def separate_to_gap(
    disks: Array, gap: float, box: Box | None, walls: Walls, /
) -> tuple[Array, float, float]: ...
def describe_shrinking(disks: Array, factor: float, box: Box | None, walls: Walls, /) -> str: ...
def describe_moves(largest: float, mean: float, /) -> str: ...
def make_file_options(
    columns: Sequence[str],
    type_radius: dict[str, float],
    frame: int | None,
    plane: str,
    skip_lines: int | None,
    shear: float | None,
    rigid: str,
    /,
) -> FileOptions: ...
def read_table(
    path: bytes, options: FileOptions, /
) -> tuple[
    dict[str, Array],
    list[str],
    list[str],
    list[float] | None,
    list[float],
    list[str],
    list[float] | None,
]: ...
def inspect(path: bytes, options: FileOptions, /) -> str: ...
def make_file(
    disks: Array,
    box: Box | None,
    origin: Sequence[float],
    ids: Sequence[bytes],
    channel: Triple | None,
    bodies: Sequence[int],
    /,
) -> DiskFile: ...
def write_disks(path: bytes, file: DiskFile, solution: Solution | None, /) -> None: ...
def conduct(
    disks: Array,
    conductivities: Array,
    options: Options,
    kind: str,
    given: Array,
    field: Sequence[float],
    net_charge: float | None,
    /,
) -> Conduction: ...
def write_flow(path: bytes, solution: Solution, points: Array, columns: int, /) -> None: ...
def packing(
    count: int,
    fraction: float,
    min_gap: float,
    seed: int,
    radii: Sequence[float],
    spread: bool,
    periodic: bool,
    sweeps: int,
    power_law: float,
    jammed: bool,
    progress: Callable[[str, float], None] | None,
    walls: Walls,
    shape: Array,
    /,
) -> tuple[Array, float]: ...
def cluster(count: int, gap: float, seed: int, radius: float, /) -> Array: ...
def hexagon(count: int, gap: float, radius: float, /) -> Array: ...
def line(count: int, gap: float, radius: float, /) -> Array: ...
def make_schedule(
    until: float,
    every: float,
    contact_gap: float,
    friction: float,
    shear_period: float,
    reverse_at: Sequence[float],
    loads: Callable[[float, Array, Array], Array] | None,
    shear_rate: Callable[[float], float] | None,
    /,
) -> Schedule: ...
def simulate(
    disks: Array,
    problem: Problem,
    options: Options,
    schedule: Schedule,
    paths: Sequence[bytes],
    resume: bool,
    overwrite: bool,
    origin: Sequence[float],
    on_frame: Callable[
        [dict[str, Array], dict[str, Array], list[float] | None, Solution, bool, str], None
    ],
    on_note: Callable[[str], None],
    /,
) -> None: ...

class CaseLog:
    def add(self, json: str, /) -> None: ...
    def close(self) -> None: ...

class Threads:
    def __init__(self, count: int, /) -> None: ...
    def close(self) -> None: ...

def open_cases(
    path: bytes, input: dict[str, str], overwrite: bool, trust: bool, way_out: str, /
) -> tuple[CaseLog, list[str]]: ...
def usable_threads() -> int: ...
def keep_free_memory(bytes: int, /) -> None: ...
