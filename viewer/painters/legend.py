"""The title and legend along the foot of a picture."""

import io
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from ..palette import BACKGROUND, INK, Swatch


def finish(image: Image.Image, title: str, legend: Sequence[Swatch]) -> bytes:
    """The picture with its legend, as a PNG."""
    size = max(10, round(image.width / 80))
    font = ImageFont.load_default(size)
    pitch = round(1.6 * size)
    x, row, places = 2.5 * size + font.getlength(title), 0, []
    for swatch in legend:
        width = 2.7 * size + font.getlength(swatch.label)
        if x + width > image.width:
            x, row = size, row + 1
        places.append((x, row))
        x += width
    top = image.height - (row + 1) * pitch - size // 2
    draw = ImageDraw.Draw(image, "RGBA")
    draw.rectangle((0, top - size // 2, image.width, image.height), fill=BACKGROUND + "e6")
    draw.text((size, top + pitch / 2), title, INK, font, anchor="lm")
    for swatch, (x, row) in zip(legend, places, strict=True):
        y = top + (row + 0.5) * pitch
        draw.rectangle((x, y - size / 2, x + size, y + size / 2), swatch.colour, INK)
        draw.text((x + 1.4 * size, y), swatch.label, INK, font, anchor="lm")
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()
