"""The columns of flags that the options --nondetect and --runout name."""

from __future__ import annotations

from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileError, FileOptions, listed
from .contents import is_blank
from .names import Sense, read_name
from .role import Flag
from .vocabulary import are_yes_and_no, kind_in_portal, kind_of_code, kind_of_phrase

OPTIONS = {Kind.BELOW: "--nondetect", Kind.ABOVE: "--runout"}


def _texts(options: FileOptions) -> dict[Kind, tuple[str, ...]]:
    return {Kind.BELOW: options.nondetect, Kind.ABOVE: options.runout}


def denied_sides(options: FileOptions) -> set[Kind]:
    """The sides on which, by an option's "none", no column flags a value unless it is named."""
    return {side for side, texts in _texts(options).items() if "none" in texts}


def _kind_of(label: str) -> Kind | None:
    kind = kind_of_code(label)
    return kind_in_portal(label) if kind is None else kind


def _given_flag(table: Table, side: Kind, text: str, options: FileOptions) -> Flag:
    both_given = all(_texts(options).values())
    name, _, wanted = text.partition("=")
    column = table.find(name.strip(), OPTIONS[side])
    spelled = {folded(label).casefold() for label in (wanted, *wanted.split(","))}
    labels = list(map(folded, table.labels(column).distinct))
    kinds = {}
    for label in labels:
        own_side = kind_of_phrase(label)
        if label.casefold() in spelled:
            kinds[label] = (own_side if side is Kind.BELOW else None) or side
        elif own_side and own_side is not side and not both_given:
            kinds[label] = own_side
    if not (options.is_by_row or any(label.casefold() in spelled for label in labels)):
        table.notes.append(
            f"Warning: {OPTIONS[side]} {text} matches no row; the column has {listed(labels)}."
        )
    sense = read_name(table.names[column]).sense
    in_doubt = (side, None) if sense is Sense.QUALIFIER and not are_yes_and_no(labels) else (side,)
    unnamed = [label for label in labels if label not in kinds and not is_blank(label)]
    if passed_over := [label for label in unnamed if _kind_of(label) in in_doubt]:
        table.notes.append(
            f"Warning: {OPTIONS[side]} {text} does not name {listed(passed_over)}, so those rows "
            "count as measured."
        )
    return Flag(column, kinds, has_qualifiers=sense in (Sense.QUALIFIER, Sense.FLAG, Sense.REMARK))


def given_flags(table: Table, options: FileOptions) -> list[Flag]:
    """One for each column that is named, with the labels of all the options that name it."""
    flags: dict[int, Flag] = {}
    sides: dict[tuple[int, str], Kind] = {}  # of the option that named each column's label
    for side, texts in _texts(options).items():
        for flag in (_given_flag(table, side, text, options) for text in texts if text != "none"):
            if both := [
                own for own in flag.kinds if sides.setdefault((flag.column, own), side) is not side
            ]:
                raise FileError(f"--nondetect and --runout both name {listed(both)}")
            earlier = flags.get(flag.column, flag)
            flags[flag.column] = flag._replace(kinds=earlier.kinds | flag.kinds)
    return list(flags.values())
