"""What a workbook shows in a cell, where that is not the value that its reader gives."""

from __future__ import annotations

import operator
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from .cells import FileError, is_non_detect

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|([<>\u2264\u2265])')
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_COMPARISONS |= {"<": operator.lt, ">": operator.gt, "=": operator.eq}


@dataclass
class Shown:
    """Rows and columns count from 1."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # errors and non-detects
    rows: int = 0  # the extent of the cells that hold a value
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)


def _shown_by(section: str, value: str) -> str | None:
    """What one section of a number format makes of a value, if that is a non-detect."""
    words = "".join("".join(parts) for parts in _LITERAL.findall(section)).strip()
    has_digits = re.search(r"[0#?]|General", _LITERAL.sub("", section), re.I)
    candidates = (words + value, f"{value} {words}") if has_digits else ()
    return next((text for text in (*candidates, words) if words and is_non_detect(text)), None)


def _sections(code: str) -> list[str]:
    return re.findall(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)', code)[:-1][:3] or [code]


def _hides(code: str) -> bool:
    return any(_shown_by(section, "1") for section in _sections(code))


def _formatted(code: str, text: str) -> str | None:
    sections, value = _sections(code), float(text)
    conditions = [re.search(r"\[(<=|>=|<>|<|>|=) *([-+.\deE]+)\]", one) for one in sections]
    if not any(conditions):
        index = 1 if value < 0 else 2 if value == 0 else 0
        return _shown_by(sections[index if index < len(sections) else 0], f"{value:.15g}")
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return _shown_by(section, f"{value:.15g}")
    return None


def _scan(
    source: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str, str], None],
) -> None:
    """Calls back with each element's name less its prefix, and at its end with its text."""
    text: list[str] = []

    def begin(name: str, attributes: dict[str, str]) -> None:
        start(name.rpartition(":")[2], attributes)

    def finish(name: str) -> None:
        end(name.rpartition(":")[2], "".join(text).strip())
        text.clear()

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = begin, finish
    parser.CharacterDataHandler = text.append
    parser.Parse(source, True)


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        links = list(ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")))
        paths = {
            link.attrib["Id"]: "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/")
            for link in links
        }
        self._paths = {
            sheet.attrib["name"]: paths[link]
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
                ".//{*}sheet"
            )
            for key, link in sheet.attrib.items()
            if key.endswith("}id") and link
        }
        has_styles = "xl/styles.xml" in archive.namelist()
        styles = ElementTree.fromstring(archive.read("xl/styles.xml") if has_styles else "<none/>")
        codes = {
            one.get("numFmtId"): code
            for one in styles.iterfind("{*}numFmts/{*}numFmt")
            if _hides(code := one.get("formatCode", ""))
        }
        self._hiding = {
            str(index): codes[style.get("numFmtId")]
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if style.get("numFmtId") in codes
        }
        self._hiding_rules = {
            str(index)
            for index, rule in enumerate(styles.iterfind("{*}dxfs/{*}dxf"))
            if any(_hides(one.get("formatCode", "")) for one in rule.iterfind("{*}numFmt"))
        }

    def shown(self, sheet: str) -> Shown:
        shown, row, column = Shown(), 0, 0
        cell: dict[str, str] = {}

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal row, column, cell
            if name == "row":
                row, column = int(attributes.get("r", row + 1)), 0
            elif name == "c":
                cell, column = attributes, column + 1
                if place := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "").upper()):
                    letters = enumerate(place[1][::-1].encode())
                    row, column = int(place[2]), sum(26**i * (one - 64) for i, one in letters)
            elif name == "cfRule" and attributes.get("dxfId") in self._hiding_rules:
                raise FileError(
                    f"sheet {sheet!r} has a conditional format that shows some numbers as "
                    "non-detects; save the sheet as CSV, which keeps what is shown"
                )

        def end(name: str, text: str) -> None:
            if name not in ("v", "t") or not text:
                return
            shown.reach(row, column)
            kind = cell.get("t", "n")
            if kind == "e":
                shown.cells[row, column] = text
            elif kind == "n" and (code := self._hiding.get(cell.get("s", "0"))):
                shown.cells[row, column] = _formatted(code, text) or ""

        if sheet in self._paths:
            _scan(self._archive.read(self._paths[sheet]), start, end)
        shown.cells = {place: text for place, text in shown.cells.items() if text}
        return shown


class Ods:
    """An OpenDocument cell holds the text that it shows."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._sheets: dict[str, Shown] = {}
        shown, rows, columns = Shown(), range(1), range(1)
        cell: dict[str, str] = {}

        def start(name: str, given: dict[str, str]) -> None:
            nonlocal shown, rows, columns, cell
            attributes = {key.rpartition(":")[2]: value for key, value in given.items()}
            if name == "table":
                shown, rows = self._sheets.setdefault(attributes.get("name", ""), Shown()), range(1)
            elif name == "table-row":
                rows = range(rows.stop, rows.stop + int(attributes.get("number-rows-repeated", 1)))
                columns = range(1)
            elif name.endswith("table-cell"):
                repeats = int(attributes.get("number-columns-repeated", 1))
                columns, cell = range(columns.stop, columns.stop + repeats), attributes

        def end(name: str, text: str) -> None:
            if name != "p" or not text:
                return
            shown.reach(rows[-1], columns[-1])
            hidden = cell.get("value-type") == "error" or ("value" in cell and is_non_detect(text))
            if hidden and len(rows) * len(columns) <= 10**6:
                shown.cells.update({(row, column): text for row in rows for column in columns})

        _scan(archive.read("content.xml"), start, end)

    def shown(self, sheet: str) -> Shown:
        return self._sheets.get(sheet, Shown())
