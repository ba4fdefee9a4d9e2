"""The table of known answers in docs/theory/limit-analysis.md.

python tests/benchmarks/limit_answers.py
"""

import runpy
import time
from pathlib import Path

import numpy as np

from betasheet.mechanics.limit import bounds, refined_bounds

KNOWN = runpy.run_path(str(Path(__file__).parents[1] / "support" / "limit_problems.py"))
footing, passive_wall = KNOWN["footing"], KNOWN["passive_wall"]
CASES = [
    ("Rough strip, N_c", footing(), 2 + np.pi),
    ("Smooth strip, N_c", footing(0.0), 2 + np.pi),
    ("Vertical cut, γH / c", KNOWN["vertical_cut"](), 3.776),
    ("Passive wall, adhesion 0.5, p / c", passive_wall(0.5), 1 + np.pi / 6 + np.cos(np.pi / 6)),
    ("Passive wall, adhesion 1, p / c", passive_wall(1.0), 1 + np.pi / 2),
    ("Rough circle, N_c", footing(axisymmetric=True), 6.05),
    ("Smooth circle, N_c", footing(0.0, axisymmetric=True), 5.69),
]

if __name__ == "__main__":
    bounds(footing())
    print("| problem | known | lower | upper | gap | elements | CPU, s |")
    for name, problem, known in CASES:
        start = time.process_time()
        found = refined_bounds(problem, gap=0.01)
        seconds = time.process_time() - start
        figures = f"{known:.4g} | {found.lower.value:.3f} | {found.upper.value:.3f} | {found.gap:.2%}"
        print(f"| {name} | {figures} | {len(found.problem.mesh):,} | {seconds:.1f} |")
