"""A document as HTML. Every text is escaped, and a page can fetch nothing."""

from __future__ import annotations

import dataclasses
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from html import escape

from .._base.optional import MissingExtraError, require
from .axes import laid_out
from .document import Document, Picture, Section, Table
from .verdict import Verdict

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
body { font: 14px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 56em;
  margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 1.5em; margin: 0 0 .1em }
h2 { font-size: 1.15em; margin: 1.5em 0 .5em; border-bottom: 1px solid #bbb }
h3 { font-size: 1em; margin: 1.2em 0 .3em }
h2, h3 { break-after: avoid }
p { margin: .4em 0 }
table { border-collapse: collapse; margin: .6em 0; font-variant-numeric: tabular-nums }
th, td { padding: .15em .6em; text-align: right; vertical-align: top; white-space: nowrap;
  border-bottom: 1px solid #e2e2e2 }
th { border-bottom-color: #777 }
.text { text-align: left; white-space: normal }
td.long { overflow-wrap: anywhere }
tr, figure, .verdict { break-inside: avoid }
.bad { color: #a33b00; font-weight: 700 }
.verdict { border: 2px solid #777; border-left-width: 10px; padding: .4em .9em; margin: 1em 0 }
.verdict p:first-child { font-size: 1.15em; font-weight: 700 }
.verdict.met { border-color: #0072b2 }
.verdict.unmet { border-color: #d55e00 }
figure { margin: .8em 0 }
svg { max-width: 100%; height: auto; max-height: 24cm }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2em 1.2em }
dd { margin: 0; font-family: ui-monospace, monospace; overflow-wrap: anywhere }
@page { margin: 16mm;
  @bottom-right { content: counter(page) " of " counter(pages); font: 8pt sans-serif } }
@media print { body { font-size: 9.5pt; margin: 0; padding: 0; max-width: none } }
"""
# A notebook has its own style, which a fragment must not disturb.
_FRAGMENT_STYLE = """
.caltol td, .caltol th { text-align: right }
.caltol .text { text-align: left }
.caltol .bad { font-weight: 700 }
.caltol p { margin: .3em 0 }
"""
_SVG_SETTINGS = {
    "savefig.format": "svg",
    "svg.fonttype": "none",
    "svg.hashsalt": "caltol",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_BAD = re.compile(r"outside|no answer|FAILED|.*\d\*")
_LONG = 24  # letters in a word that may be broken
_NO_VERDICT = "No specification was given, so there is no verdict."


def _heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text.removesuffix(':'))}</h{level}>" if text else ""


def _paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _verdict_box(verdict: Verdict | None, doubts: Iterable[str]) -> str:
    if verdict is None:
        return f'<div class="verdict">{_paragraphs([_NO_VERDICT, *doubts])}</div>'
    kind = "met" if verdict.is_met else "unmet"
    return f'<div class="verdict {kind}">{_paragraphs([*verdict.lines, *doubts])}</div>'


def _table(table: Table | None) -> str:
    """A failure is marked by weight too, so that it shows in black and white."""
    if table is None:
        return ""

    def cell(tag: str, column: int, content: str) -> str:
        classes = {
            "text": column in table.left,
            "bad": column > 0 and _BAD.fullmatch(content),
            "long": any(len(word) > _LONG for word in content.split()),
        }
        names = " ".join(name for name, applies in classes.items() if applies)
        opening = f'{tag} class="{names}"' if names else tag
        return f"<{opening}>{escape(content)}</{tag}>"

    def line(tag: str, row: Iterable[str]) -> str:
        return f"<tr>{''.join(cell(tag, column, text) for column, text in enumerate(row))}</tr>"

    body = "\n".join(line("td", row) for row in table.rows)
    return f"<table><thead>{line('th', table.header)}</thead><tbody>\n{body}\n</tbody></table>"


def _definitions(entries: Iterable[tuple[str, str]]) -> str:
    items = (f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in entries)
    return "<dl>" + "\n".join(items) + "</dl>"


def _picture(picture: Picture) -> str:
    """As inline SVG whose labels are text, which the browser draws in its own fonts."""
    try:
        matplotlib = require("matplotlib", "plot", "a plot")
    except MissingExtraError as error:
        return _paragraphs([f"Not drawn: {error}."])
    drawn = io.StringIO()
    with matplotlib.rc_context(_SVG_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        laid_out(picture.draw()).savefig(drawn, format="svg", metadata=blank, dpi=150)
    opening, _, rest = drawn.getvalue().partition("<svg ")[2].partition(">")
    opening = re.sub(r'xmlns(:xlink)?="[^"]*" ?', "", opening)
    rest = re.sub(r'<g id="[^"]*"', "<g", rest)  # they would repeat from picture to picture
    label = escape(picture.description)
    return f'<figure><svg role="img" aria-label="{label}" {opening}>{rest}</figure>'


def _section(section: Section, level: int = 2) -> Iterator[str]:
    yield _heading(section.heading, level)
    if section.verdict:
        yield _paragraphs(section.verdict.lines)
    yield _paragraphs(section.lead)
    yield _table(section.table)
    yield _paragraphs([*section.claims, *section.notes])
    if section.command:
        yield f"<p><code>{escape(section.command)}</code></p>"
    yield from map(_picture, section.pictures)


def _page_body(document: Document) -> Iterator[str]:
    """The first printed page has the verdict, a lone section's claims, the data and the record."""
    sections, verdict = document.sections, document.verdict
    claims = None
    if len(sections) == 1 and (only := sections[0]).claims:
        verdict = verdict or only.verdict
        claims = Section(only.heading or "Claim and assumption", claims=only.claims)
        sections = [dataclasses.replace(only, heading="Limits", claims=(), verdict=None)]
    yield _heading(document.title, 1)
    yield _paragraphs([document.subject])
    if verdict or document.takes_spec:
        yield _verdict_box(verdict, document.doubts)
    if claims:
        yield from _section(claims)
    if document.data:
        yield _heading("Data, and what was left out") + _paragraphs(document.data)
    if document.record:
        yield _heading("Record") + _definitions(document.record)
    for section in (*document.closing, *sections, *document.appendix):
        if section.table or section.pictures or section.claims or section.notes:
            yield from _section(section)


def as_page(document: Document) -> str:
    body = "\n".join(filter(None, _page_body(document)))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(document.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"{body}\n</body>\n</html>\n"
    )


def as_fragment(document: Document) -> str:
    """For a notebook: what the text has, and no plots."""
    parts = [_paragraphs([*document.data, document.subject])]
    for section in document.sections:
        parts += _section(dataclasses.replace(section, pictures=()), level=4)
    body = "\n".join(filter(None, parts))
    return f'<div class="caltol"><style>{_FRAGMENT_STYLE}</style>\n{body}\n</div>'
