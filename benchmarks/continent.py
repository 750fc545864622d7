"""Time and memory of the geography on an invented continent: python benchmarks/continent.py [SCALE ...]

The scales are multiples of a grid of 3 million cells, by default 1, 10 and 24. The last needs 2 GB of free disk.
"""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from invented_continent import write_continent
from invented_plans import cost_of

from cinchona.io.maps.grid_lattice import Window
from cinchona.io.maps.grids import open_grid
from cinchona.io.sources import BoundarySource, GridSource, GridSources, TableSource
from cinchona.io.tables.area_table import read_areas
from cinchona.plan.geography.climate import Places, look_up
from cinchona.plan.geography.measure import Geography, measure_geography
from cinchona.plan.geography.rating import suitability_at
from cinchona.plan.workers import Workers
from cinchona.problems import Findings
from cinchona.report.scripts import vega_bundle
from cinchona.risk import ZONES, SuitabilityRule

CLIMATE = {"temperature": "tavg_*.tif", "rainfall": "rain_*.tif", "minimum_temperature": "tmin_*.tif"}
HERE = Path(__file__).parent


def geography_of(folder: Path) -> Geography:
    table = read_areas(TableSource(folder / "districts.csv"), Findings(), need_prevalence=False)
    grids = {key: GridSource(folder / name) for key, name in (CLIMATE | {"population": "population.tif"}).items()}
    return measure_geography(table, BoundarySource(folder / "districts.gpkg"), GridSources(**grids), Findings())


def best_seconds(*jobs: Callable[[], object]) -> np.ndarray:
    """The quickest of three turns each, taken in rotation."""

    def seconds(job: Callable[[], object]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return np.min([[seconds(job) for job in jobs] for _ in range(3)], axis=0)


def suitability_against_reading(folder: Path) -> None:
    """From the 36 files to every land cell's suitability, by the program's windows; against rasterio's bare read."""
    grids = {key: open_grid(GridSource(folder / name), key, None, Findings()) for key, name in CLIMATE.items()}
    lattice, files = grids["rainfall"].lattice, [file.path for grid in grids.values() for file in grid.files]

    def read(path: Path) -> np.ndarray:
        with rasterio.open(path) as file:
            return file.read(1)

    land = read(folder / "population.tif") >= 0

    def rate(window: Window) -> None:
        rows, columns = np.nonzero(land[window.top : window.bottom, window.left : window.right])
        if rows.size:
            places = Places(lattice, rows + window.top, columns + window.left)
            lookups = {key: look_up(grid, places) for key, grid in grids.items()}
            suitability_at(lookups, places, SuitabilityRule())

    def timed(workers: Workers) -> np.ndarray:
        return best_seconds(
            lambda: list(workers.map(lambda path: read(path).size, files)),
            lambda: list(workers.map(rate, lattice.extent.tiles(512, 512))),
        )

    for name, workers in (("one thread", Workers(1)), ("all cores", Workers())):
        reading, rating = timed(workers)
        print(f"Suitability on {name}: {rating:.2f} s, {rating / reading:.2f} times the {reading:.2f} s of reading")


def against_the_analyst(plan: Path) -> None:
    folder = plan.parent
    script = cost_of(folder, folder / "script", program=(str(HERE / "analysts_script.py"),))
    print(f"The analyst's script: {script}")
    costs = {name: cost_of("risk", plan, "--out", folder / "out") for name in ("cinchona risk", "Repeated")}
    for name, cost in (costs | {"Its geography alone": cost_of(folder, program=GEOGRAPHY)}).items():
        print(f"{name}: {cost}; {script.seconds / cost.seconds:.1f} times as fast")
    check_agreement(folder)


def check_agreement(folder: Path) -> None:
    """The maps must be the same. Areas differ a little, since the script gives each cell wholly to one of them."""
    with (
        rasterio.open(folder / "out/suitability.tif") as own,
        rasterio.open(folder / "script/suitability.tif") as other,
    ):
        window = other.window(*own.bounds)
        difference = own.read(1) - other.read(1, window=tuple(tuple(map(round, ends)) for ends in window.toranges()))
    ours, theirs = geography_of(folder), pd.read_csv(folder / "script/areas.csv")
    people, zones = ours.grid_population, ["none", "epidemic", "stable"]
    by_zone = people @ ours.zone_shares[:, [ZONES.index(zone) for zone in zones]]
    rain = theirs.filter(like="rain_").to_numpy()
    differences = {
        "any cell's suitability": (np.nanmax(np.abs(difference)), 1e-5),
        "any zone's people, as a share": (
            np.abs(theirs[zones].mul(theirs.population, axis=0).sum() / by_zone - 1).max(),
            0.01,
        ),
        "the mean area's suitability": (np.nanmean(np.abs(ours.suitability - theirs.suitability)), 0.005),
        "the mean area's suitable months": (np.nanmean(np.abs(ours.suitable_months - theirs.suitable_months)), 0.05),
        "the mean area's monthly rain, in mm": (np.nanmean(np.abs(ours.rain - rain)), 1),
    }
    for what, (found, allowed) in differences.items():
        print(f"  Difference in {what}: {found:.2g}")
        if not found < allowed:
            raise SystemExit("The script and the program disagree.")


GEOGRAPHY = (
    "-c",
    f"import sys; sys.path.insert(0, {str(HERE)!r}); import continent as c; c.geography_of(c.Path(sys.argv[1]))",
)


def main(scales: list[float]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        if shutil.disk_usage(scratch).free < (needed := 2e8 + 8e7 * max(scales)):
            raise SystemExit(f"This needs {needed / 1e9:.1f} GB free in {scratch}.")
        for scale in scales:
            folder = Path(scratch, "continent")
            os.environ["CINCHONA_CACHE"] = str(folder / "cache")
            plan = write_continent(folder, scale)
            vega_bundle()  # Made once on a computer, so not part of any job.
            if scale == 1:
                suitability_against_reading(folder)
                against_the_analyst(plan)
                shutil.rmtree(folder / "cache")
                vega_bundle()
            whole = cost_of("risk", plan, "--out", folder / "out")
            size = (folder / "out/suitability.tif").stat().st_size / 1e6
            print(f"{scale:g} times the grid: cinchona risk {whole}; a map of {size:.1f} MB", flush=True)
            shutil.rmtree(folder)


if __name__ == "__main__":
    main([float(scale) for scale in sys.argv[1:]] or [1, 10, 24])
