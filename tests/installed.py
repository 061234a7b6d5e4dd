"""Run outside the checkout: the package runs the README's example, and its command works."""

import re
import subprocess
import sys
from pathlib import Path

example = re.search(r"```python\n(.*?)```", Path(sys.argv[1]).read_text(), re.DOTALL)[1]
subprocess.run([sys.executable, "-I", "-c", example], check=True)
command = [
    Path(sys.executable).with_name("peanut"),
    "mobility",
    "-",
    "--torque=1",
    "--plot=pair.png",
]
subprocess.run(command, input=b"x,y\n0,0\n2.1,0\n", check=True)
frames = [*command[:4], "--frames=all", "--summary=-", "--jobs=2"]
rows = subprocess.check_output(frames, input=b"time,x,y\n0,0,0\n1,0,0\n")
assert rows.count(b"\n") == 3
for picture in ("flow.png", "pair.png"):
    assert Path(picture).read_bytes().startswith(b"\x89PNG")
