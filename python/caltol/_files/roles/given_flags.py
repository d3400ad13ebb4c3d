"""The columns of flags that the options --nondetect and --runout name."""

from __future__ import annotations

from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileError, FileOptions, listed
from .names import Sense, read_name
from .role import Flag
from .vocabulary import kind_of_code, kind_of_phrase

OPTIONS = {Kind.BELOW: "--nondetect", Kind.ABOVE: "--runout"}


def settled_sides(options: FileOptions) -> dict[Kind, str]:
    """The text of each option that was given, by the side that it is for."""
    texts = {Kind.BELOW: options.nondetect, Kind.ABOVE: options.runout}
    return {side: text for side, text in texts.items() if text is not None}


def _given_flag(table: Table, side: Kind, text: str, options: FileOptions) -> Flag:
    both_given = len(settled_sides(options)) > 1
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
    if passed_over := [
        label for label in labels if label not in kinds and kind_of_code(label) is side
    ]:
        table.notes.append(
            f"Warning: {OPTIONS[side]} {text} does not name {listed(passed_over)}, so those rows "
            "count as measured."
        )
    sense = read_name(table.names[column]).sense
    return Flag(column, kinds, has_qualifiers=sense in (Sense.QUALIFIER, Sense.FLAG, Sense.REMARK))


def given_flags(table: Table, options: FileOptions) -> list[Flag]:
    asked = settled_sides(options)
    flags = [
        _given_flag(table, side, text, options) for side, text in asked.items() if text != "none"
    ]
    if len(flags) > 1 and flags[0].column == flags[1].column:
        if both := [label for label in flags[0].kinds if label in flags[1].kinds]:
            raise FileError(f"--nondetect and --runout both name {listed(both)}")
        return [flags[0]._replace(kinds=flags[0].kinds | flags[1].kinds)]
    return flags
