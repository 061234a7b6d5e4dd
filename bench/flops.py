"""Counts the arithmetic of a run, instruction by instruction. Needs Valgrind, objdump and AVX2."""

import re
import subprocess
from collections import Counter
from pathlib import Path

ARITHMETIC = re.compile(
    r"\s*(?P<address>[0-9a-f]+):\s+v?(?:(?P<fused>fn?m(?:add|sub)\w*?)|add|sub|addsub|mul|div|sqrt)"
    r"(?P<shape>[ps])(?P<precision>[sd])\s(?P<operands>.*)"
)


def weights(program: Path) -> dict[int, tuple[str, int]]:
    """The precision, s or d, and the flops of each instruction that has any."""
    words = ["objdump", "--disassemble", "--no-show-raw-insn", str(program)]
    listing = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    found = {}
    for match in filter(None, map(ARITHMETIC.match, listing.splitlines())):
        width = 32 if "ymm" in match["operands"] else 16
        lanes = 1 if match["shape"] == "s" else width // (4 if match["precision"] == "s" else 8)
        found[int(match["address"], 16)] = match["precision"], lanes * (2 if match["fused"] else 1)
    return found


def count(program: Path, arguments: str) -> Counter[str]:
    """Flops by precision, in the program itself and not its libraries. Idle lanes count too."""
    flags = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
    tool = ["valgrind", "--quiet", "--tool=callgrind", "--callgrind-out-file=counts", *flags]
    subprocess.run([*tool, str(program), *arguments.split()], check=True)
    known = weights(program)
    flops: Counter[str] = Counter()
    is_ours = False
    lines = iter(Path("counts").read_text().splitlines())
    for line in lines:
        if line.startswith("ob="):
            is_ours = Path(line[3:]) == program.resolve()
        elif line.startswith("calls="):
            next(lines)  # the cost of the callee, which is counted there
        elif is_ours and line.startswith("0x"):
            address, times = line.split()
            precision, each = known.get(int(address, 16), ("d", 0))
            flops[precision] += each * int(times)
    return flops
