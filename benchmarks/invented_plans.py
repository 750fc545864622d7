"""Large plans of invented areas, and the time and memory that a command takes on them."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

NETS, SPRAYING = 'nets = { use = 0.7, type = "dual" }', "irs = { coverage = 0.8 }"
DRUGS, VACCINE = "smc = { coverage = 0.85, rounds = 4 }", "vaccine = { coverage = 0.8 }"
CHANGES = (
    NETS,
    'nets = { use = 0.8, type = "pbo", campaigns = [2027, 2030, 2033], month = 5 }',
    SPRAYING,
    DRUGS,
    VACCINE,
    "treatment = 0.7\nlarval_control = 0.2",
    "\n".join([NETS, SPRAYING, DRUGS, VACCINE]),
    "nets = false",
)


def area_table(areas: int) -> pd.DataFrame:
    """Every area has its own prevalence, net use and rain, so that no work can be shared between them."""
    random = np.random.default_rng(0)
    peak, sharpness = random.uniform(6, 9, (areas, 1)), random.uniform(0.3, 3, (areas, 1))
    rain = 250 * np.exp(sharpness * (np.cos((np.arange(1, 13) - peak) * np.pi / 6) - 1))
    table = {
        "area": [f"Invented {number}" for number in range(areas)],
        "population": random.integers(50_000, 500_000, areas),
        "prevalence": random.uniform(0.02, 0.6, areas),
        "net_use": random.uniform(0.2, 0.7, areas),
    }
    return pd.DataFrame(table | {f"rain_{month + 1}": rain[:, month] for month in range(12)}).round(4)


def write_plan(folder: Path, table: pd.DataFrame, blocks: str = "") -> Path:
    """Ten years of eight scenarios beside `current`, central values only. `blocks` continues `[areas]`."""
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / "districts.csv", index=False)
    scenarios = "".join(f'[[scenario]]\nname = "Mix {n}"\n{change}\n' for n, change in enumerate(CHANGES, 1))
    head = 'title = "Invented areas"\nstart_year = 2027\nyears = 10\ndraws = 0\n[areas]\ntable = "districts.csv"\n'
    (folder / "plan.toml").write_text(f"{head}{blocks}\n[current]\ntreatment = 0.4\n{scenarios}", encoding="utf-8")
    return folder / "plan.toml"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.1f} s of CPU), {self.megabytes:,.0f} MB"


def against(value: float, unit: str, *, least: float | None = None, most: float | None = None) -> str:
    """A figure, and whether it meets its aim if it has one."""
    text = f"{value:,.{2 if value < 10 else 0}f} {unit}"
    if least is not None:
        return f"{text} (aim: at least {least:g}, {'met' if value >= least else 'MISSED'})"
    return text if most is None else f"{text} (aim: at most {most:g}, {'met' if value <= most else 'MISSED'})"


# A process inherits its parent's peak memory, so a small one stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, megabytes)
sys.exit(status)
"""


def cost_of(*arguments: object, program: tuple[str, ...] = ("-m", "cinchona")) -> Cost:
    """Run a Python program in a process of its own. This needs Linux or macOS."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *program, *map(str, arguments)]
    # Modules are compiled once, as they are in any installed copy.
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run(command, capture_output=True, text=True, env=settings)
    if done.returncode:
        raise SystemExit(done.stderr)
    return Cost(*map(float, done.stdout.split()))
