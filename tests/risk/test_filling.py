import numpy as np
import pyproj
import pytest

from cinchona.risk import filling, nearest_cell


@pytest.fixture(autouse=True, params=["among all", "by tree"])
def either_search(request, monkeypatch):
    if request.param == "by tree":
        monkeypatch.setattr(filling, "_FEW_PAIRS", 0)


def test_agrees_with_geodesics_on_a_sphere():
    random = np.random.default_rng(2)
    places, cells = random.uniform(10, 16, (2, 300, 1)), random.uniform(10, 15, (2, 80))
    km = pyproj.Geod(a=6371, f=0).inv(*np.broadcast_arrays(*places, *cells))[2]
    expected = np.where(km.min(axis=1) <= 50, km.argmin(axis=1), -1)
    assert nearest_cell(*places, *cells).tolist() == expected[:, None].tolist() and 30 < (expected < 0).sum() < 270


def test_reach_is_along_a_great_circle():
    # A degree of longitude is 111.2 km at the equator, and half that at 60°.
    assert nearest_cell([0, 0], [0, 60], [1, 1], [0, 60], within_km=111).tolist() == [-1, 1]
    assert nearest_cell([0, 0], [0, 60], [1, 1], [0, 60], within_km=112).tolist() == [0, 1]


def test_ties_go_to_the_first_cell():
    assert nearest_cell(0, 0, [0.1, -0.1], [0, 0]) == nearest_cell(0, 0, [-0.1, 0.1], [0, 0]) == 0


def test_no_cells():
    assert nearest_cell([0], [0], [], []).tolist() == [-1]
    assert nearest_cell([], [], [0], [0]).tolist() == []
