"""One column's cells as labels."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from ..._inputs.arrays import Mask
from ..._inputs.labels import Codes, recode
from .cells import FULL_WIDTH, as_text
from .column import Column

_SAME = FULL_WIDTH | {0xB5: 0x3BC, 0xA0: 0x20, 0x202F: 0x20}
_SAME_OR_UNSEEN = _SAME | dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])


class Labels(NamedTuple):
    distinct: list[str]  # in the order of their appearance
    codes: Codes
    merged: list[str]  # those that were written in more than one way

    def at(self, row: int) -> str:
        return self.distinct[int(self.codes[row])]

    def rows_with(self, test: Callable[[str], object]) -> Mask:
        """Those whose label passes the test."""
        passes: Mask = np.array([bool(test(label)) for label in self.distinct])[self.codes]
        return passes

    def rows_among(self, labels: Collection[str]) -> Mask:
        """Those that have one of these labels, which are `folded`."""
        return self.rows_with(lambda label: folded(label) in labels)


def folded(label: str) -> str:
    """One text for all the ways to encode it. Not NFKC, which would make 10² of 102."""
    if label.isascii():
        return label.strip()
    wide = re.sub("[\uff61-\uff9f]+", lambda kana: unicodedata.normalize("NFKC", kana[0]), label)
    return unicodedata.normalize("NFC", wide.translate(_SAME_OR_UNSEEN)).strip()


def caseless(label: str) -> str:
    """The same for labels that differ only in form, case or spaces."""
    return " ".join(folded(label).casefold().split())


def read_labels(column: Column) -> Labels:
    cells, codes = column.distinct()
    texts = list(map(as_text, cells))
    keys = list(map(folded, texts))
    spellings: dict[str, list[str]] = {}
    for key, text in zip(keys, texts, strict=True):
        spellings.setdefault(key, []).append(text)
    if len(spellings) < len(cells):
        places = {key: place for place, key in enumerate(spellings)}
        recode(codes, np.array([places[key] for key in keys]))
    distinct = [key and unicodedata.normalize("NFC", ways[0]) for key, ways in spellings.items()]
    merged = [
        label
        for label, ways in zip(distinct, spellings.values(), strict=True)
        if len(set(ways)) > 1
    ]
    return Labels(distinct, codes, merged)


def label_notes(labels: Labels, name: str) -> list[str]:
    notes = []
    if labels.merged:
        notes.append(
            f"In {name!r}, labels that differ only in their Unicode form are one group: "
            f"{', '.join(map(repr, labels.merged[:5]))}."
        )
    cases: dict[str, list[str]] = {}
    for label in labels.distinct:
        cases.setdefault(caseless(label), []).append(label)
    if twins := [" and ".join(map(repr, same)) for same in cases.values() if len(same) > 1]:
        more = f"; and {len(twins) - 5:,} more" if len(twins) > 5 else ""
        notes.append(
            f"Warning: in {name!r}, labels that differ only in case or inner spaces were kept "
            f"apart: {'; '.join(twins[:5])}{more}."
        )
    return notes
