"""Reruns every table and figure of Pourmohamad, Richardson and Sansó's paper.

    python examples/reproduce_paper.py [--quick] [--longleaf longleaf.csv] [--out paper-results]

It prints the tables, with the paper's figures beside ours, and saves them with the plots.
"""

import argparse
import time
from pathlib import Path

from paper import applications, regimes, simulations
from paper.common import Settings


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "--quick", action="store_true", help="a few repetitions, to see that it runs"
    )
    parser.add_argument(
        "--longleaf", type=Path, help="CSV file of the 584 tree diameters, with a header"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("paper-results"), help="folder for the results"
    )
    arguments = parser.parse_args()
    if arguments.longleaf and not arguments.longleaf.is_file():
        parser.error(f"--longleaf {arguments.longleaf} is not a file")
    arguments.out.mkdir(parents=True, exist_ok=True)
    settings = Settings(8 if arguments.quick else 1000, arguments.out, arguments.longleaf)
    start = time.perf_counter()
    with (arguments.out / "results.md").open("w", encoding="utf-8") as file:
        for part in (
            simulations.one_sided,
            simulations.two_sided,
            simulations.sweep,
            regimes.regimes,
            applications.joint_posterior,
            applications.applications,
        ):
            text = part(settings)
            print(text, flush=True)
            print(text, file=file)
    took = time.perf_counter() - start
    print(f"{settings.repetitions:,} repetitions in {took:.0f} s; saved in {arguments.out}")


if __name__ == "__main__":
    main()
