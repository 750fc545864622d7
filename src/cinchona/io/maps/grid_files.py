"""One GeoTIFF, or one variable of a NetCDF file, as layers that can be read a window at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from cinchona.io.maps.finding import MOST_LAYERS
from cinchona.io.maps.grid_lattice import DEGREES, Lattice, Window, check_crs_text, settle_crs
from cinchona.io.maps.grid_months import Month, months_in_names, months_of_axis
from cinchona.io.maps.grid_opening import damaged, opened_geotiff, opened_netcdf, screen_grid
from cinchona.io.maps.grid_side_cars import read_side_cars
from cinchona.problems import Findings, listing, refusal
from cinchona.units import FloatArray, IntArray

Floats = NDArray[np.floating[Any]]
Numbers = NDArray[Any]
Runs = tuple[range, ...]
MOST_CELLS_A_SIDE = 2_000_000
NO_DATA_UP_TO = -999
_IDLE: WeakKeyDictionary[GridFile, list[Any]] = WeakKeyDictionary()  # GeoTIFFs left open between windows.
_AXIS_NAMES = {"X": ("x", "lon", "long", "longitude", "easting"), "Y": ("y", "lat", "latitude", "northing")}


@dataclass(frozen=True)
class Layer:
    """A band, or a step along the time axis: where it is, and how its stored numbers become values."""

    index: int
    scale: float
    offset: float
    month: Month | None


@dataclass(frozen=True, eq=False)
class GridFile:
    """It holds no open file, so it can be sent to another process.

    `file_rows` and `file_columns` say where each row and column of the lattice is stored. `axes` has a letter for each
    dimension of a NetCDF variable: X, Y, T for the layers, and 1 for one of length one. `mask` is a GeoTIFF's
    .msk file, and `masked` says that GDAL's own mask is needed. `folder` is where relative paths start, since a worker
    runs in another. A `striped` file is unpacked in whole rows.
    """

    path: Path
    lattice: Lattice
    file_rows: Runs
    file_columns: Runs
    layers: tuple[Layer, ...]
    no_data: tuple[float, ...]
    units: str | None
    variable: str | None = None
    axes: str = ""
    mask: Path | None = None
    masked: bool = False
    striped: bool = False
    folder: Path = field(default_factory=Path.cwd)

    def read(self, windows: Sequence[Window], *, keep_open: bool = False) -> Iterator[tuple[Layer, Numbers]]:
        """Each layer's values in windows within the grid, row by row and end to end, in the smallest type that fits.

        No data is NaN, or `NO_DATA_UP_TO` or below: it is much quicker to find the low marks of all layers at once.
        With `keep_open`, a GeoTIFF stays open until `close`.
        """
        at_once = max(1, 4_000_000 // sum(window.size for window in windows))
        idle = _IDLE.setdefault(self, []) if keep_open else None
        opened = opened_netcdf if self.variable else partial(opened_geotiff, placed=False, idle=idle)
        with opened(self.path, self.folder) as dataset:
            for first in range(0, len(self.layers), at_once):
                layers = self.layers[first : first + at_once]
                stored = _joined([self._cells(dataset, layers, window) for window in windows])
                for layer, numbers in zip(layers, stored, strict=True):
                    yield layer, self._values(layer, numbers)

    def close(self) -> None:
        idle = _IDLE.pop(self, [])
        while idle:
            idle.pop().close()

    def _cells(self, dataset: Any, layers: tuple[Layer, ...], window: Window) -> Any:
        (rows,) = _part(self.file_rows, window.top, window.bottom)
        # Columns are in two runs where a grid from 0 to 360° is read across Greenwich.
        runs = _part(self.file_columns, window.left, window.right)
        return _joined([self._stored(dataset, layers, rows, run) for run in runs]).reshape(len(layers), -1)

    def _stored(self, dataset: Any, layers: tuple[Layer, ...], rows: range, columns: range) -> Any:
        top, left = min(rows[0], rows[-1]), min(columns[0], columns[-1])
        bottom, right = top + len(rows), left + len(columns)
        if self.variable is None:
            bands, window = [layer.index for layer in layers], ((top, bottom), (left, right))
            block = dataset.read(bands, window=window, masked=self.masked)
            if self.mask:
                with opened_geotiff(self.mask, self.folder) as mask:
                    if mask.shape != dataset.shape:
                        raise damaged(self.mask)
                    block[mask.read([min(band, mask.count) for band in bands], window=window) == 0] = np.ma.masked
        else:
            variable = dataset[self.variable]
            variable.set_auto_maskandscale(False)
            steps = slice(layers[0].index, layers[-1].index + 1)
            parts = {"X": slice(left, right), "Y": slice(top, bottom), "T": steps, "1": 0}
            block, kept = variable[tuple(parts[axis] for axis in self.axes)], self.axes.replace("1", "")
            if str(getattr(variable, "_Unsigned", "")).lower() == "true":
                block = np.ma.masked_array(block.view(f"u{block.itemsize}"), np.isin(block, self.no_data))
            if "T" not in kept:
                block, kept = block[None], "T" + kept
            block = block.transpose([kept.index(axis) for axis in "TYX"])
        return block[:, :: 1 if rows[0] == top else -1, :: 1 if columns[0] == left else -1]

    def _values(self, layer: Layer, stored: Any) -> Numbers:
        plain, raw = layer.scale == 1 and layer.offset == 0, np.ma.getdata(stored)
        # Numbers packed about an offset use their type's whole range.
        lowest, highest = -1e19 if layer.offset else NO_DATA_UP_TO, np.fmax.reduce(raw)
        blanks = [raw == np.float64(number) for number in self.no_data if number > lowest]
        if float(highest) >= 1e18:
            blanks.append(raw >= 1e19)
        if layer.offset == 0 and raw.dtype.kind in "iu" and raw.itemsize > 1 and highest == np.iinfo(raw.dtype).max:
            blanks.append(raw == highest)
        if np.ma.is_masked(stored):
            blanks.append(stored.mask)
        if not plain:
            blanks.append(raw <= lowest)
        if not blanks:
            return raw
        numbers = raw.astype(np.result_type(raw.dtype, np.float32) if plain else np.float64, copy=False)
        np.copyto(numbers, np.nan, where=np.logical_or.reduce(blanks))
        return numbers if plain else numbers * layer.scale + layer.offset


def _needs_mask(dataset: Any, layers: tuple[Layer, ...]) -> bool:
    """Whether GDAL's mask, which is slow, could blank a cell that its number alone would not."""
    kinds = {flag.name for flags in dataset.mask_flag_enums for flag in flags} - {"all_valid"}
    if kinds != {"nodata"}:
        return bool(kinds)
    return any(layer.offset for layer in layers) or any(n is None or -1000 < n < 1e20 for n in dataset.nodatavals)


def _joined(blocks: list[Any]) -> Any:
    join = np.ma.concatenate if any(map(np.ma.isMaskedArray, blocks)) else np.concatenate
    return blocks[0] if len(blocks) == 1 else join(blocks, axis=-1)


def _runs(indices: IntArray) -> Runs:
    pieces = np.split(indices, np.flatnonzero(np.abs(np.diff(indices)) != 1) + 1)
    steps = ((run, 1 if run[0] <= run[-1] else -1) for run in pieces)
    return tuple(range(run[0], run[-1] + step, step) for run, step in steps)


def _part(runs: Runs, first: int, end: int) -> Iterator[range]:
    """The runs, laid end to end and cut from `first` up to `end`."""
    for run in runs:
        if piece := run[max(first, 0) : max(end, 0)]:
            yield piece
        first, end = first - len(run), end - len(run)


def open_grid_file(path: Path, variable: str | None, usual_names: tuple[str, ...], findings: Findings) -> GridFile:
    """Describe a file without reading its cells. Its kind is told from its first bytes, never from its name."""
    netcdf = screen_grid(path)
    findings.record_file(path)
    with (opened_netcdf if netcdf else opened_geotiff)(path) as dataset:
        if netcdf:
            return _describe_netcdf(dataset, path, variable, usual_names, findings)
        return _describe_geotiff(dataset, path, variable, findings)


def _describe_geotiff(dataset: Any, path: Path, band: str | None, findings: Findings) -> GridFile:
    from rasterio import Affine

    _check_size(path, dataset.width, dataset.height, dataset.count)
    beside = read_side_cars(path, findings)
    numbers = beside.place or (beside.fallback_place if dataset.transform.is_identity else None)
    place = Affine.from_gdal(*numbers) if numbers else dataset.transform
    if place.is_identity or not np.isfinite(place[:6]).all():
        raise refusal("It does not say where on Earth it lies.", "Export it from a GIS as a GeoTIFF.", file=path)
    if place.b or place.d:
        raise refusal("The grid is rotated.", "Warp it in a GIS so that north is up.", file=path)
    x, y = place.c + place.a * (np.arange(dataset.width) + 0.5), place.f + place.e * (np.arange(dataset.height) + 0.5)
    crs = beside.crs or (dataset.crs.to_wkt() if dataset.crs else beside.fallback_crs)
    arranged = _arrange(x, y, crs, path, findings, (abs(place.a), abs(place.e)))
    names = [beside.texts.get((i, "Description"), name or "") for i, name in enumerate(dataset.descriptions, 1)]
    months: Sequence[Month | None] = months_in_names(names, numbered=False) or [None] * dataset.count
    scales = [beside.numbers.get((i, "Scale"), scale) for i, scale in enumerate(dataset.scales, 1)]
    offsets = [beside.numbers.get((i, "Offset"), offset) for i, offset in enumerate(dataset.offsets, 1)]
    layers = tuple(map(Layer, dataset.indexes, scales, offsets, months))
    if band is not None and dataset.count > 1:
        layers = tuple(layer for layer, name in zip(layers, names, strict=True) if band in (name, str(layer.index)))
        if not layers:
            mend = "Leave `variable` out, or give one band's name or number."
            raise refusal(f'It has no band "{band}".', mend, file=path)
    tags = {key.lower(): value for key, value in (dataset.tags() | dataset.tags(layers[0].index)).items()}
    units = beside.texts.get((layers[0].index, "UnitType")) or dataset.units[layers[0].index - 1] or tags.get("units")
    no_data = {number for (_, tag), number in beside.numbers.items() if tag == "NoDataValue"}
    no_data |= {float(np.float32(number)) for number in no_data if abs(number) < 1e19}
    masked, striped = bool(beside.mask) or _needs_mask(dataset, layers), dataset.block_shapes[0][1] == dataset.width
    return GridFile(path, *arranged, layers, tuple(no_data), units, mask=beside.mask, masked=masked, striped=striped)


def _describe_netcdf(
    dataset: Any, path: Path, name: str | None, usual_names: tuple[str, ...], findings: Findings
) -> GridFile:
    import netCDF4

    variable = _choose_variable(dataset, path, name, usual_names, findings)
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    axes = "".join(_axis(dataset, dimension) or ("T" if size != 1 else "1") for dimension, size in sizes.items())
    named = dict(zip(axes, sizes, strict=True))
    if axes.count("T") > 1 or axes.count("X") + axes.count("Y") > 2 or 0 in variable.shape:
        message = f'"{variable.name}" has the dimensions {listing([f"{key} ({n})" for key, n in sizes.items()])}.'
        raise refusal(message, "Save it with only latitude, longitude and time.", file=path)
    steps = sizes[named["T"]] if "T" in named else 1
    _check_size(path, sizes[named["X"]], sizes[named["Y"]], steps)
    x, y = (_coordinates(dataset[named[axis]]) for axis in "XY")
    arranged = _arrange(x, y, _netcdf_crs(dataset, variable, path), path, findings)
    dated = (key for key in sizes if re.match(r"(second|hour|day)s since ", _units(dataset.variables.get(key))))
    time = dataset.variables.get(named.get("T") or next(dated, None))
    months = months_of_axis(time, path) if time is not None and time.shape == (steps,) else None
    scale, offset = (float(str(getattr(variable, *pair))) for pair in (("scale_factor", 1), ("add_offset", 0)))
    layers = tuple(Layer(step, scale, offset, months[step] if months else None) for step in range(steps))
    unwritten = netCDF4.default_fillvals[variable.dtype.str[1:]] if variable.dtype.itemsize > 1 else np.nan
    no_data = np.hstack([getattr(variable, "_FillValue", unwritten), getattr(variable, "missing_value", [])])
    units = _units(variable) or None
    return GridFile(path, *arranged, layers, tuple(map(float, no_data)), units, variable.name, axes)


def _choose_variable(
    dataset: Any, path: Path, name: str | None, usual_names: tuple[str, ...], findings: Findings
) -> Any:
    grids = [
        key
        for key, variable in dataset.variables.items()
        if np.dtype(variable.dtype).kind in "iuf" and {_axis(dataset, d) for d in variable.dimensions} >= {"X", "Y"}
    ]
    if not grids:
        raise refusal("It has no variable along latitude and longitude.", "Save it on a regular grid.", file=path)
    if name in grids:
        return dataset[name]
    fitting = [key for key in grids if key.lower() in ((name.lower(),) if name else usual_names)]
    fitting = grids if name is None and len(grids) == 1 else fitting
    if len(fitting) != 1:
        message = f'It has no grid named "{name}".' if name else "It holds several grids."
        raise refusal(message, f"Set `variable` to one of {listing(grids)}.", file=path)
    findings.interpret(path, f'the variable "{fitting[0]}" is read.')
    return dataset[fitting[0]]


def _units(variable: Any) -> str:
    return str(getattr(variable, "units", ""))


def _axis(dataset: Any, dimension: str) -> str | None:
    coordinate = dataset.variables.get(dimension)
    if coordinate is None or coordinate.dimensions != (dimension,) or np.dtype(coordinate.dtype).kind not in "iuf":
        return None
    units = _units(coordinate).lower()
    for axis, towards in (("X", "e"), ("Y", "n")):
        said = getattr(coordinate, "axis", "") == axis or re.match(f"degrees?_?{towards}", units)
        if said or dimension.lower() in _AXIS_NAMES[axis]:
            return axis
    return None


def _coordinates(variable: Any) -> FloatArray:
    stored = np.asarray(variable[:])
    # By way of text, a single-precision 10.1 stays 10.1.
    values = (stored.astype(str) if stored.dtype == np.float32 else stored).astype(np.float64)
    return values * 1000 if getattr(variable, "units", "") == "km" else values


def _netcdf_crs(dataset: Any, variable: Any, path: Path) -> str | None:
    import pyproj

    name = getattr(variable, "grid_mapping", "spatial_ref" if "spatial_ref" in dataset.variables else "crs")
    if any(key.lower().startswith("lat") for key in variable.dimensions) and name not in dataset.variables:
        return DEGREES
    if name not in dataset.variables:
        return None
    check_crs_text(" ".join(map(str, dataset[name].__dict__.values())), path)
    try:
        return pyproj.CRS.from_cf(dataset[name].__dict__).to_wkt()
    except (pyproj.exceptions.CRSError, KeyError):
        return None


def _check_size(path: Path, columns: int, rows: int, layers: int) -> None:
    if max(rows, columns) > MOST_CELLS_A_SIDE or layers > MOST_LAYERS:
        message = f"It has {rows:,} rows, {columns:,} columns and {layers:,} layers."
        mend = f"Cut it down to at most {MOST_CELLS_A_SIDE:,} cells a side and {MOST_LAYERS:,} layers."
        raise refusal(message, mend, file=path)


def _arrange(
    x: FloatArray,
    y: FloatArray,
    declared_crs: str | None,
    path: Path,
    findings: Findings,
    cell: tuple[float, float] | None = None,
) -> tuple[Lattice, Runs, Runs]:
    """The lattice of these cell centres, and the order in which to read the file's rows and columns."""
    crs = settle_crs(declared_crs, (x.min(), y.min(), x.max(), y.max()), path, findings)
    if crs == DEGREES and x.max() > 180:
        wrapped = np.round((x + 180) % 360 - 180, 10)
        if _step(np.unique(wrapped)):
            findings.interpret(path, "longitudes from 0 to 360 are read as -180 to 180.")
            x = wrapped
    (x, columns), (y, rows) = np.unique(x, return_index=True), np.unique(y, return_index=True)
    width, height = cell or (_step(x), _step(y))
    if not width or not height:
        message = "Its cells are not evenly spaced, or it is only one cell wide or high."
        raise refusal(message, "Save it on a regular grid of at least two cells each way.", file=path)
    lattice = Lattice(crs, float(x[0] - width / 2), float(y[-1] + height / 2), width, height, len(y), len(x))
    return lattice, _runs(rows[::-1]), _runs(columns)


def _step(centres: FloatArray) -> float | None:
    if len(centres) < 2:
        return None
    even, step = np.linspace(centres[0], centres[-1], len(centres), retstep=True)
    return float(step) if np.abs(centres - even).max() < 0.05 * step else None
