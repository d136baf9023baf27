"""A figure as a file's bytes, without TeX, warnings or any change to Matplotlib's settings."""

import io
from typing import Any

from matplotlib import font_manager
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.text import Text

from emvrp.report.picture.style import PLAIN_TEXT

_DOTS_PER_INCH, _POINTS_PER_INCH = 130, 72


def as_png(figure: Figure) -> bytes:
    for text in _plain_texts(figure):
        text.set_text(_drawable(text.get_text(), text.get_fontproperties()))
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=_DOTS_PER_INCH)
    return buffer.getvalue()


def as_svg(figure: Figure) -> bytes:
    _plain_texts(figure)
    figure.set_dpi(_POINTS_PER_INCH)
    canvas = _TextCanvas(figure)
    figure.draw(canvas.renderer)
    canvas.renderer.finalize()
    return canvas.document.getvalue().encode()


def _plain_texts(figure: Figure) -> list[Text]:
    """Switch TeX off in every text, and return them. Ticks that are made later copy the first."""
    for axes in figure.axes:
        axes.xaxis.get_minor_ticks(1)
    texts = figure.findobj(Text)
    for text in texts:
        text.set(**PLAIN_TEXT)
    return texts


def _drawable(text: str, properties: font_manager.FontProperties) -> str:
    """The text with a mark for each letter that its fonts lack, which Matplotlib would warn of."""
    if text.isascii():
        return text
    fonts = []
    for family in properties.get_family():
        (single := properties.copy()).set_family(family)
        fonts.append(font_manager.get_font(font_manager.findfont(single)))
    return "".join(
        letter if letter.isascii() or any(font.get_char_index(ord(letter)) for font in fonts) else "?"
        for letter in text
    )


class _TextRenderer(RendererSVG):
    """Writes text as text, so that the viewer's fonts show any script. Matplotlib offers that only as a setting."""

    def _draw_text_as_path(self, *arguments: Any) -> None:
        self._draw_text_as_text(*arguments)

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        return super().get_text_width_height_descent(_drawable(s, prop), prop, ismath)


class _TextCanvas(FigureCanvasSVG):
    """Lays the figure out with the renderer that draws it."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self.document = io.StringIO()
        self.renderer = _TextRenderer(*figure.bbox.size, self.document)

    def get_renderer(self) -> _TextRenderer:
        return self.renderer
