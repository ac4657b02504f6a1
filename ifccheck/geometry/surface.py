"""How a mesh's faces join, whatever its size and place. Members of one profile share the answers."""

from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..model.arrays import Ints

FOLLOWING = [1, 2, 0]  # the next corner of a triangle
_MOST_SHARED = 2000  # faces; larger meshes seldom repeat, and would fill the memory


class Surface:
    def __init__(self, faces: Ints) -> None:
        self.faces = faces

    @staticmethod
    def of(faces: Ints) -> "Surface":
        small = len(faces) <= _MOST_SHARED
        return _shared(faces.astype(np.int64, copy=False).tobytes()) if small else Surface(faces)

    @property
    def sides(self) -> tuple[Ints, Ints]:
        """Where each side of each face starts and ends."""
        return self.faces.ravel(), self.faces[:, FOLLOWING].ravel()

    @cached_property
    def _count(self) -> int:
        return int(self.faces.max(initial=0)) + 1

    def _keys(self) -> Ints:
        start, end = self.sides
        return np.minimum(start, end) * self._count + np.maximum(start, end)

    @cached_property
    def edges(self) -> Ints:
        """Each pair of joined vertices once."""
        return np.column_stack(np.divmod(np.unique(self._keys(), return_counts=True)[0], self._count))

    def uses(self) -> Ints:
        """For each side of each face, how many faces meet there."""
        _, edge, counts = np.unique(self._keys(), return_inverse=True, return_counts=True)
        return counts[edge].reshape(-1, 3)

    @cached_property
    def is_manifold(self) -> bool:
        return bool((np.unique(self._keys(), return_counts=True)[1] == 2).all())

    @cached_property
    def is_closed(self) -> bool:
        """Every edge is run once each way, so the signed volume can be trusted."""
        start, end = self.sides
        return np.array_equal(np.sort(start * self._count + end), np.sort(end * self._count + start))

    @cached_property
    def patches(self) -> Ints:
        """For each face, the number of the connected surface that it belongs to."""
        return components(*self.sides, self._count)[self.faces[:, 0]]


@lru_cache(maxsize=256)
def _shared(faces: bytes) -> Surface:
    return Surface(np.frombuffer(faces, dtype=np.int64).reshape(-1, 3))


def components(start: Ints, end: Ints, count: int) -> Ints:
    """Numbers the connected sets of `count` points, given the two ends of each link."""
    links = sparse.csr_array((np.ones(len(start)), (start, end)), (count, count))
    return np.asarray(connected_components(links, directed=False)[1])
