"""``python -m benchmarks [NAME...]``: print each measurement beside its target."""

import importlib
import os
import sys

# PyLops compiles its kernels for one thread unless this is set before it is imported.
os.environ.setdefault("NUMBA_NUM_THREADS", str(os.cpu_count()))

NAMES = (
    "commands",
    "radon",
    "demultiple",
    "learned",
    "streaming",
    "reflectivity",
    "acoustic",
    "subtraction",
    "marine_line",
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"Unknown benchmark {name!r}. Choose from: {', '.join(NAMES)}.")
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{module.__doc__}", flush=True)
    module.main()
