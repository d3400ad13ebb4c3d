"""The parts of a self-contained page. Every text is escaped, and the page can fetch nothing."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
_BAD = re.compile(r"outside|no answer|FAILED|.*\d\*")
_LONG = 24  # letters in a word that may be broken


def heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def paragraphs(texts: Iterable[str]) -> str:
    """Each as one paragraph, whatever its line breaks."""
    return "\n".join(f"<p>{escape(' '.join(text.split()))}</p>" for text in texts if text)


def verdict(texts: Iterable[str], met: bool | None) -> str:
    kind = {True: " met", False: " unmet", None: ""}[met]
    return f'<div class="verdict{kind}">{paragraphs(texts)}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text: Iterable[int] = (0,)) -> str:
    """As text.table. A failure is marked by weight too, so that it shows in black and white."""
    left = set(text)

    def cell(tag: str, index: int, content: str) -> str:
        kinds = ["text"] * (index in left) + ["bad"] * bool(index and _BAD.fullmatch(content))
        kinds += ["long"] * any(len(word) > _LONG for word in content.split())
        opening = f'{tag} class="{" ".join(kinds)}"' if kinds else tag
        return f"<{opening}>{escape(content)}</{tag}>"

    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(cell(tag, *one) for one in enumerate(row))}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>\n{body}\n</tbody></table>"


def definitions(entries: Iterable[tuple[str, str]]) -> str:
    items = (f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in entries)
    return "<dl>" + "\n".join(items) + "</dl>"


def picture(figure: Figure, description: str) -> str:
    """As inline SVG whose labels are text, which the browser draws in its own fonts."""
    import matplotlib

    drawn = io.StringIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "caltol"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(drawn, format="svg", metadata=blank, dpi=150)
    opening, _, rest = drawn.getvalue().partition("<svg ")[2].partition(">")
    opening = re.sub(r'xmlns(:xlink)?="[^"]*" ?', "", opening)
    rest = re.sub(r'<g id="[^"]*"', "<g", rest)  # they would repeat from picture to picture
    return f'<figure><svg role="img" aria-label="{escape(description)}" {opening}>{rest}</figure>'


def page(title: str, parts: Iterable[str]) -> str:
    body = "\n".join(filter(None, parts))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"{heading(title, 1)}\n{body}\n</body>\n</html>\n"
    )
