"""An SVG of a phone's width, with its own background for light and dark themes."""

import base64
import json
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path

type Point = tuple[float, float]

WIDTH = 400
LINE = 17
# No font can be embedded, so lines are broken for a letter of DejaVu Sans, which is a wide one.
LETTER = 7.6
_WORDS: dict[str, dict[str, str]] = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in Path(__file__).with_name("words").glob("*.json")
}
_STYLE = """
svg{--paper:#fff;--ink:#1d2733;--soft:#55626f;--box:#eef2f6;--blue:#1558b0;--red:#c0261d;\
--amber:#9a5200;--green:#14703c;--cells:#b9d3f5}
@media(prefers-color-scheme:dark){svg{--paper:#1c1c1c;--ink:#e6eaee;--soft:#aab4be;--box:#2c333b;\
--blue:#8ab8ff;--red:#ff8a80;--amber:#ffc061;--green:#74d69a;--cells:#27466e}}
svg{color:var(--ink);font:13px sans-serif}
path,rect,circle{fill:none;stroke:currentColor;stroke-width:1.6;stroke-linejoin:round}
text,.solid{fill:currentColor}
.paper{fill:var(--paper)}.box{fill:var(--box)}.cells{fill:var(--cells)}.bare{stroke:none}
.soft{color:var(--soft)}.blue{color:var(--blue)}.red{color:var(--red)}
.amber{color:var(--amber)}.green{color:var(--green)}
.bold{font-weight:bold}.middle{text-anchor:middle}.end{text-anchor:end}
.reversed{fill:var(--paper)}.thin{stroke-width:.7}.thick{stroke-width:3.5}
.beam{stroke-width:7;stroke-linecap:round}.dashed{stroke-dasharray:7 4}
"""


def words_of(language: str) -> dict[str, str]:
    """Return the pictures' words in this language, or else in English."""
    return _WORDS.get(language, _WORDS["en"])


def wrapped(text: str, width: float, *, bold: bool = False) -> list[str]:
    """Return the lines that a text makes in so much room."""
    return textwrap.wrap(text, int(width / LETTER / (1.14 if bold else 1)))


@dataclass(frozen=True, slots=True)
class Picture:
    """A finished drawing."""

    title: str
    svg: str

    @property
    def markdown(self) -> str:
        """The picture itself as Markdown, which a form shows with no request to a server."""
        data = base64.b64encode(self.svg.encode()).decode()
        return f"![{self.title}](data:image/svg+xml;base64,{data})"


class Canvas:
    """Shapes, of which a later one covers an earlier. A style is a list of classes."""

    def __init__(self) -> None:
        self._shapes: list[str] = []

    def _add(self, tag: str, style: str, text: str = "", **values: float | str) -> None:
        said = "".join(
            f' {name}="{value if isinstance(value, str) else _short(value)}"'
            for name, value in (values | {"class": style}).items()
            if value != ""
        )
        self._shapes.append(f"<{tag}{said}>{escape(text)}</{tag}>" if text else f"<{tag}{said}/>")

    def line(self, points: Iterable[Point], style: str = "", *, closed: bool = False) -> None:
        """Join the points."""
        path = "L".join(f"{_short(x)} {_short(y)}" for x, y in points)
        self._add("path", style, d=f"M{path}{'Z' * closed}")

    def box(self, corner: Point, size: Point, style: str = "box", radius: float = 4) -> None:
        """Draw a rectangle from its top left corner."""
        self._add("rect", style, x=corner[0], y=corner[1], width=size[0], height=size[1], rx=radius)

    def dot(self, centre: Point, radius: float = 2.5, style: str = "solid") -> None:
        """Draw a circle."""
        self._add("circle", style, cx=centre[0], cy=centre[1], r=radius)

    def text(self, at: Point, text: str, style: str = "") -> None:
        """Write a line, whose small letters are centred on this height."""
        self._add("text", style, text, x=at[0], y=at[1] + 4.5)

    def paragraph(self, at: Point, text: str, width: float, style: str = "") -> float:
        """Write from this line down, and return the height of the next."""
        x, y = at
        for line in wrapped(text, width, bold="bold" in style):
            self.text((x, y), line, style)
            y += LINE
        return y

    def picture(self, title: str, height: float) -> Picture:
        """Return all that has been drawn."""
        size = f'width="{WIDTH}" height="{height:.0f}"'
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {height:.0f}">',
            f"<title>{escape(title)}</title>",
            f"<style>{_STYLE}</style>",
            f'<rect {size} rx="8" class="paper bare"/>',
            *self._shapes,
            "</svg>\n",
        ]
        return Picture(title, "\n".join(lines))


def _short(number: float) -> str:
    return f"{round(number, 1) + 0:g}"
