"""Run the main job on an installed Hitchcock: `python smoke.py rust|python`.

It needs nothing but the package, and checks that the named backend is the one that answers.
"""

import json
import subprocess
import sys
import sysconfig
import warnings
from pathlib import Path

import hitchcock as hk

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "freight.csv"

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    solution = hk.solve_transport([3, 2], [1, 4], [[2, 5], [4, 1]])
    assert hk.minimax_value([6, 4], [7, 3]) == 3.5
assert solution.objective == 14
assert solution.verify()
assert len(caught) == {"rust": 0, "python": 1}[sys.argv[1]], [str(w.message) for w in caught]
assert (Path(hk.__file__).parent / "py.typed").exists()

command = Path(sysconfig.get_path("scripts")) / "hitchcock"
report = json.loads(subprocess.check_output([command, "solve", EXAMPLE, "--json"]))
assert report["objective"] == 30525
print(f"Hitchcock {hk.__version__} works on the {sys.argv[1]} backend")
