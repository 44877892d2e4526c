"""Draw a figure as PNG and as SVG."""

import io
import sys
from typing import NamedTuple

from matplotlib import font_manager, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image, ImageDraw, ImageFont, ImageOps, PngImagePlugin

DPI = 140
_BANNER_HEIGHT = 36
_BANNER_COLOUR = "#fbe9c4"


class Images(NamedTuple):
    """A figure's files, and the PNG's size in pixels."""

    png: bytes
    svg: bytes
    width: int
    height: int


def render(figure: Figure, banner: str = "") -> Images:
    """Return both images. A ``banner`` is added above, hiding nothing."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or the notebook would draw it again
    figure.set_dpi(DPI)
    figure.set_facecolor("white")
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    notes = PngImagePlugin.PngInfo()
    if banner:
        image = ImageOps.expand(image, (0, _BANNER_HEIGHT, 0, 0), fill=_BANNER_COLOUR)
        font = ImageFont.truetype(str(font_manager.findfont("DejaVu Sans")), 20)
        middle = (image.width / 2, _BANNER_HEIGHT / 2)
        ImageDraw.Draw(image).text(middle, banner, fill="black", font=font, anchor="mm")
        notes.add_text("Warning", banner)
    file = io.BytesIO()
    image.save(file, "PNG", pnginfo=notes, dpi=(DPI, DPI))
    return Images(file.getvalue(), _as_svg(figure, banner), image.width, image.height)


def _as_svg(figure: Figure, banner: str) -> bytes:
    # The PNG has settled the layout. With any engine, even "none", savefig would draw twice.
    with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
    width, height = figure.get_size_inches()
    area = None
    if banner:
        strip = _BANNER_HEIGHT / DPI
        look = {"facecolor": _BANNER_COLOUR, "edgecolor": "none"}
        figure.text(0.5, 1 + strip / height / 2, banner, ha="center", va="center", bbox=look)
        area = Bbox.from_bounds(0, 0, width, height + strip)
    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "pvrepro"}):  # the same figure gives the same bytes
        figure.savefig(file, format="svg", bbox_inches=area, metadata={"Date": None})
    return file.getvalue()
