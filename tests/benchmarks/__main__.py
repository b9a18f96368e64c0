"""Run the parts named, or all but the soak, and print Markdown."""

import importlib
import os
import platform
import sys

from tests.benchmarks.measure import MISSES

PARTS = [
    "depth",
    "tilings",
    "tiers",
    "store",
    "tables",
    "arrays",
    "lattices",
    "closed",
    "http",
    "sharing",
    "growth",
    "limits",
    "simulation",
]

asked = sys.argv[1:] or PARTS
if unknown := set(asked) - {*PARTS, "soak"}:
    sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(PARTS)}, soak.")
print(f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}")
for part in asked:
    print(f"\n## {part}", flush=True)
    importlib.import_module(f"tests.benchmarks.{part}").run()
print("\nMissed: " + ("; ".join(MISSES) or "none"))
