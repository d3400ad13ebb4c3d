"""Tables as the docs have them, and the command line of a benchmark that has several."""

import argparse
import itertools
from collections.abc import Callable, Iterable, Sequence


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def parts_parser(
    description: str | None, parts: Sequence[Callable[..., None]]
) -> argparse.ArgumentParser:
    """Its `parts` are those of the functions that are named, or else all."""
    by_name = {part.__name__: part for part in parts}

    def named(name: str) -> Callable[..., None]:
        if name not in by_name:
            raise argparse.ArgumentTypeError(f"there is no part named {name!r}")
        return by_name[name]

    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", type=named, default=parts, help=", ".join(by_name))
    return parser
