"""A run that says where its time goes: `python benchmarks/whole_run.py PLAN OUT`."""

import sys
import time
from collections import Counter
from pathlib import Path


def time_steps(plan: Path, out: Path) -> None:
    """Run, and write the seconds spent in each step beside the outputs."""
    seconds: Counter[str] = Counter()
    step, since = "Importing", time.perf_counter()

    def progress(name: str, done: float) -> None:
        nonlocal step, since
        seconds[step] += time.perf_counter() - since
        step, since = name, time.perf_counter()

    import cinchona

    cinchona.run(plan, out, progress=progress)
    progress("", 1)
    lines = [f"  {name}: {spent:.1f} s, {spent / seconds.total():.0%}\n" for name, spent in seconds.items()]
    (out / "steps.txt").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    time_steps(*map(Path, sys.argv[1:]))
