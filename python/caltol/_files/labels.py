"""One column's cells as labels."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .. import _core
from .._inputs.labels import Codes, recode
from .cells import FULL_WIDTH, as_text
from .grid import BETWEEN, Block

_SAME = FULL_WIDTH | {0xB5: 0x3BC, 0xA0: 0x20, 0x202F: 0x20}
_SAME_OR_UNSEEN = _SAME | dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])


class Labels(NamedTuple):
    distinct: list[str]  # in the order of their appearance
    codes: Codes
    merged: list[str]  # those that were written in more than one way


def folded(label: str) -> str:
    """One text for all the ways to encode it. Not NFKC, which would make 10² of 102."""
    if label.isascii():
        return label.strip()
    wide = re.sub("[\uff61-\uff9f]+", lambda kana: unicodedata.normalize("NFKC", kana[0]), label)
    return unicodedata.normalize("NFC", wide.translate(_SAME_OR_UNSEEN)).strip()


def caseless(label: str) -> str:
    """The same for labels that differ only in form, case or spaces."""
    return " ".join(folded(label).casefold().split())


def _joined(blocks: Iterable[Block]) -> Iterator[str]:
    """Many at a time, so that each label is seldom seen anew."""
    remaining = iter(blocks)
    while texts := [block.text for block in itertools.islice(remaining, 32)]:
        yield BETWEEN.join(texts)


def read_labels(blocks: Iterable[Block]) -> Labels:
    seen: defaultdict[str, int] = defaultdict(itertools.count().__next__)
    parts = []
    for block in _joined(blocks):
        cells, own = _core.encode_cells(block, False)
        parts.append(np.fromiter(map(seen.__getitem__, cells), np.uint32, len(cells))[own])
    codes = np.concatenate(parts)
    spellings: dict[str, list[str]] = {}
    keys = [folded(as_text(cell)) for cell in seen]
    for key, cell in zip(keys, seen, strict=True):
        spellings.setdefault(key, []).append(as_text(cell))
    if len(spellings) < len(seen):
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
