"""Where further cores would be taken. Each list is in order, so that its start is a plan for fewer."""

import heapq
from collections import defaultdict
from itertools import count, islice, pairwise

import numpy as np

from betasheet.models.column.cores.site import Cores
from betasheet.probability.distribution import Floats

MOST_PER_BORING = 10
"""The most cores in a new boring. Closer ones would mostly repeat each other."""
_SHORTEST_GAP = 0.1 - 1e-9  # m: no further core fits in less
_FAR = 1e9


def borings(cores: Cores) -> list[Floats]:
    """Each boring's positions, from the top, with the fullest first. Its cores differ only in depth."""
    groups = defaultdict(list)
    for position in sorted(cores.positions):
        groups[position[:-1]].append(position)
    return sorted(map(np.array, groups.values()), key=len, reverse=True)


def in_same_borings(cores: Cores, most: int) -> Floats:
    """Positions for further cores in the present borings, each halving the widest gap that is left.

    There are fewer than `most` if the borings fill up.
    """
    gaps: list[tuple[float, int, Floats, Floats]] = []
    order = count()

    def add(top: Floats, bottom: Floats) -> None:
        if (length := float(np.abs(bottom - top).max())) >= _SHORTEST_GAP:
            heapq.heappush(gaps, (-round(length, 6), next(order), top, bottom))

    for boring in borings(cores):
        for top, bottom in pairwise(boring):
            add(top, bottom)
    added: list[Floats] = []
    while gaps and len(added) < most:
        _, _, top, bottom = heapq.heappop(gaps)
        added.append((top + bottom) / 2)
        add(top, added[-1])
        add(added[-1], bottom)
    return np.reshape(added, (-1, len(cores.positions[0])))


def cores_per_new_boring(cores: Cores) -> int:
    """How many cores a further boring is supposed to give."""
    return min(len(borings(cores)[0]), MOST_PER_BORING)


def in_new_borings(cores: Cores, most: int) -> Floats:
    """Positions for `most` further cores, in new borings that are too far apart to be correlated.

    They lie evenly over the depths of the fullest boring. They have one more coordinate than the cores, which
    is what sets the borings apart.
    """
    fullest = borings(cores)[0]
    boring = np.linspace(fullest[0], fullest[-1], cores_per_new_boring(cores))
    rows = np.arange(len(boring))
    order, nearest = [0], rows
    while len(order) < len(boring):  # the farthest from those taken, to spread a part of a boring
        order.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.abs(rows - order[-1]))
    return np.array(list(islice(([*boring[row], _FAR * copy] for copy in count(1) for row in order), most)))
