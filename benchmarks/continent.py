"""Time and memory on an invented continent: `python benchmarks/continent.py [PART ...]`.

Every part is run unless some are named. Together they take about ten minutes, and 2.2 GB of free disk.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from invented_continent import write_continent
from invented_plans import Cost, against, area_table, cost_of, write_plan
from yardsticks import against_the_analyst, start_afresh, suitability_against_reading

MOST_MEGABYTES = 2000
WHOLE_RUN = Path(__file__).with_name("whole_run.py")


def suitability(folder: Path) -> None:
    """Suitability against only reading its files"""
    suitability_against_reading(write_continent(folder).parent)


def risk(folder: Path) -> None:
    """cinchona risk, at 5 km with 5,000 areas, against an analyst's script"""
    against_the_analyst(write_continent(folder))


def grids(folder: Path) -> None:
    """cinchona risk on 1, 10 and 24 times 3 million cells"""
    if shutil.disk_usage(folder).free < 2.2e9:
        raise SystemExit(f"This needs 2.2 GB free in {folder}.")
    first = None
    for scale in (1, 10, 24):
        plan = write_continent(folder / "maps", scale)
        start_afresh(folder / "cache")
        cost = cost_of("risk", plan, "--out", plan.parent / "out")
        first = first or cost
        size = (plan.parent / "out/suitability.tif").stat().st_size / 1e6
        print(f"{scale} times: {_growth(cost, first, scale)}; a map of {size:.1f} MB")
        shutil.rmtree(plan.parent)


def areas(folder: Path) -> None:
    """cinchona run on 1 and 10 times 774 areas, with 8 scenarios, 10 years and central values"""
    _compile(folder)
    first = None
    for scale in (1, 10):
        cost = cost_of("run", write_plan(folder / "plan", area_table(774 * scale)), "--out", folder / "out")
        first = first or cost
        print(f"{scale} times: {_growth(cost, first, scale)}")


def draws(folder: Path) -> None:
    """cinchona run on 24 areas, with 1 and 8 times 32 draws"""
    plan, first = _compile(folder), None
    for scale in (1, 8):
        cost = cost_of("run", plan, "--out", folder / "out", "--draws", 32 * scale)
        first = first or cost
        print(f"{scale} times: {_growth(cost, first, scale)}")


def whole(folder: Path) -> None:
    """5,000 areas, 8 scenarios and 10 years with central values, from the grids to the report"""
    _compile(folder)
    cost = cost_of(write_continent(folder / "maps"), folder / "whole", program=(str(WHOLE_RUN),))
    print(f"{cost}: {against(cost.seconds / 60, 'minutes', most=4)}")
    print((folder / "whole/steps.txt").read_text(encoding="utf-8"), end="")


def _compile(folder: Path) -> Path:
    """Run a small plan, so that compiling the models is in no other's time."""
    plan = write_plan(folder / "small", area_table(24))
    cost_of("run", plan, "--out", folder / "out")
    return plan


def _growth(cost: Cost, first: Cost, scale: int) -> str:
    if cost is first:
        return str(cost)
    time = against(cost.seconds / first.seconds, "times as long", most=scale)
    return f"{cost}; {time}; {against(cost.megabytes, 'MB', most=MOST_MEGABYTES)}"


PARTS = {part.__name__: part for part in (suitability, risk, grids, areas, draws, whole)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        raise SystemExit(f"The parts are {', '.join(PARTS)}.")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{PARTS[name].__doc__}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            start_afresh(Path(scratch, "cache"))
            PARTS[name](Path(scratch))
