"""Sage graphics as inline SVG, and the two pictures that only a page has."""

from __future__ import annotations

import hashlib
import importlib
import math
import re
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from .._sage import line2d, point2d

_CURVE, _MARK, _OTHER = "#1f5fa8", "#c0392b", "#2e8b57"
_FRAME = {"frame": True, "axes": False, "gridlines": True, "axes_labels_size": 1.1}
#: In inches. It is small, so that the labels can still be read on a phone.
WIDTH = 5.6


def load_graphics() -> None:
    """Import what drawing needs once, so that each worker need not."""
    for module in ("sage.plot.all", "matplotlib.pyplot", "matplotlib.backends.backend_svg"):
        importlib.import_module(module)


def inline_svg(picture: Any, **options: Any) -> str:
    """Return the ``svg`` element of a picture, with identifiers and styles of its own only."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "picture.svg"
        picture.save(str(path), **options)
        text = path.read_text("utf-8")
    text = text[text.index("<svg") :]
    text = re.sub(r"(?s)<(metadata|style)\b.*?</\1>|<!--.*?-->", "", text)
    prefix = "s" + hashlib.sha256(text.encode()).hexdigest()[:6]
    text = re.sub(r'(\bid="|href="#|url\(#)', rf"\1{prefix}-", text)
    return re.sub(r"\s+", " ", re.sub(r"(\d\.\d{3})\d+(?=[ \n\"])", r"\1", text))


def singular_map(points: Sequence[complex], centre: complex, radius: float | None) -> str:
    """Draw points of the complex plane, the centre of the series, and its circle if finite."""
    picture = point2d([(centre.real, centre.imag)], color=_CURVE, size=25, zorder=3)
    picture += point2d(
        [(z.real, z.imag) for z in points], color=_MARK, marker="X", size=70, zorder=4
    )
    extent = [*points, centre]
    if radius:
        turns = (2 * math.pi * k / 120 for k in range(121))
        circle = [centre + radius * complex(math.cos(t), math.sin(t)) for t in turns]
        picture += line2d([(z.real, z.imag) for z in circle], color=_CURVE, thickness=1.2)
        extent += circle
    xs, ys = [z.real for z in extent], [z.imag for z in extent]
    half = 0.58 * max(max(xs) - min(xs), 1.8 * (max(ys) - min(ys))) or 1.0
    x, y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    picture.set_axes_range(x - half, x + half, y - half / 1.8, y + half / 1.8)
    labels = ["real part", "imaginary part"]
    return inline_svg(picture, aspect_ratio=1, figsize=(WIDTH, 3.4), axes_labels=labels, **_FRAME)


def real_graph(samples: Sequence[tuple[float, complex]], labels: Sequence[str]) -> str:
    """Draw a function on a segment, cut off where it is far larger than elsewhere."""
    real = [(x, y.real) for x, y in samples]
    if any(y.imag for _, y in samples):
        imaginary = [(x, y.imag) for x, y in samples]
        picture = line2d(real, color=_CURVE, thickness=1.8, legend_label="real part")
        picture += line2d(imaginary, color=_OTHER, thickness=1.8, legend_label="imaginary part")
        picture.set_legend_options(loc="best", back_color="white", shadow=False, font_size=10)
        real += imaginary
    else:
        picture = line2d(real, color=_CURVE, thickness=1.8)
    sizes = [abs(y) for _, y in samples]
    middle = sizes[2 * len(sizes) // 5 : 3 * len(sizes) // 5]
    cut = max(6 * median(sizes), 1.2 * max(middle))
    low, high = max(min(y for _, y in real), -cut), min(max(y for _, y in real), cut)
    margin = (high - low) / 15 or abs(high) / 10 or 1.0
    picture.set_axes_range(samples[0][0], samples[-1][0], low - margin, high + margin)
    return inline_svg(picture, figsize=(WIDTH, 3.2), axes_labels=list(labels), **_FRAME)
