"""Which cell lends its climate to a place that has none, such as a town on the coast."""

import numpy as np
from numpy.typing import ArrayLike

from cinchona.arguments import checked, finite, non_negative
from cinchona.parameters import Parameter
from cinchona.units import FloatArray, IntArray

FILL_WITHIN_KM = Parameter(50, "Furthest cell from which a place without climate takes it", "km", "Assumed")
_EARTH_RADIUS_KM = 6371.0
_MOST_TIES = 4
_TIE_KM = 1e-6
_FEW_PAIRS = 10_000_000  # Of a place and a cell. So few are compared sooner than SciPy is imported.
_BLOCK = 128


def nearest_cell(
    longitude: ArrayLike,
    latitude: ArrayLike,
    cell_longitude: ArrayLike,
    cell_latitude: ArrayLike,
    *,
    within_km: float = FILL_WITHIN_KM,
) -> IntArray:
    """For each place, the index of the nearest cell centre along a great circle, or -1 if none is within reach.

    Of a grid's cells that are equally near, to a millimetre, the first is taken.
    """
    angle = min(float(non_negative("within_km", within_km)) / _EARTH_RADIUS_KM, np.pi)
    chord_km = 2 * _EARTH_RADIUS_KM * np.sin(angle / 2)
    cells, places = _in_space(cell_longitude, cell_latitude).reshape(-1, 3), _in_space(longitude, latitude)
    search = _among_all if 0 < len(cells) * places.size / 3 <= _FEW_PAIRS else _by_tree
    return search(places.reshape(-1, 3), cells, chord_km + _TIE_KM).reshape(places.shape[:-1])


def _by_tree(places: FloatArray, cells: FloatArray, within_km: float) -> IntArray:
    from scipy.spatial import KDTree

    distance, index = KDTree(cells).query(places, k=_MOST_TIES, distance_upper_bound=within_km)
    first = np.where(distance <= distance[:, :1] + _TIE_KM, index, len(cells)).min(axis=-1)
    return np.where(first < len(cells), first, -1)


def _among_all(places: FloatArray, cells: FloatArray, within_km: float) -> IntArray:
    """Each place against every cell in reach of its latitude."""
    nearest, by_latitude = np.full(len(places), -1), np.argsort(places[:, 2])
    for block in np.split(by_latitude, range(_BLOCK, len(places), _BLOCK)):
        south, north = places[block[[0, -1]], 2]
        if (near := np.flatnonzero((cells[:, 2] > south - within_km) & (cells[:, 2] < north + within_km))).size:
            km = np.sqrt(sum((places[block, axis, None] - cells[near, axis]) ** 2 for axis in range(3)))
            least = km.min(axis=1)
            nearest[block] = np.where(least < within_km, near[(km <= least[:, None] + _TIE_KM).argmax(axis=1)], -1)
    return nearest


def _in_space(longitude: ArrayLike, latitude: ArrayLike) -> FloatArray:
    east, north = np.broadcast_arrays(
        np.radians(finite("longitude", longitude)),
        np.radians(checked("latitude", latitude, lambda x: np.abs(x) <= 90, "degrees from -90 to 90")),
    )
    return _EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
