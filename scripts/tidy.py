"""Runs clang-tidy on the given sources, with the flags of the develop build.

Nearly all of its time goes to the system's headers, so each folder is read as one unit.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path("build")


def shared_flags() -> list[str]:
    flags = {"-std=c++20": None, "-fopenmp-simd": None, "-DHWY_COMPILE_ONLY_STATIC": None}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags |= {word: None for word in words if word.startswith(("-I", "-isystem", "-DPEANUT"))}
    return list(flags)


def check(folder: Path, sources: list[Path], flags: list[str]) -> bool:
    unit = BUILD / "tidy" / f"{'-'.join(folder.parts)}.cpp"
    unit.write_text("".join(f'#include "{source.resolve()}"\n' for source in sources))
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(unit), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    print(f"clang-tidy: {folder}\n{result.stdout}", end="", flush=True)
    if result.returncode != 0:
        print(result.stderr, file=sys.stderr)
    return result.returncode == 0


def main() -> int:
    (BUILD / "tidy").mkdir(exist_ok=True)
    folders: dict[Path, list[Path]] = {}
    for source in sorted(map(Path, sys.argv[1:])):
        folders.setdefault(source.parent, []).append(source)
    flags = shared_flags()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda folder: check(folder, folders[folder], flags), folders))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
