"""python -m tests.benchmarks [NAME ...]: run each bench_NAME.py, or all of them."""

import argparse
import importlib
from pathlib import Path

from tests.benchmarks.harness import DATA, machine


def main():
    names = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description="Print Markdown tables.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := [name for name in chosen if name not in names]:
        parser.error(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(names)}")
    if chosen != ["plans"] and not DATA.is_dir():
        parser.error(f"the public test data is not at {DATA}")
    print(f"{machine()}\n")
    for name in chosen:
        print(f"## {name}\n", flush=True)
        importlib.import_module(f"tests.benchmarks.bench_{name}").run()


if __name__ == "__main__":
    main()
