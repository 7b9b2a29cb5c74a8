"""Pictures of a bound beside what it bounds.

Heights are decimal logarithms, taken in balls, so no value has to fit in a float. The pictures
illustrate; they prove nothing.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsIndex

from .._sage import (
    ComplexBallField,
    Graphics,
    GraphicsArray,
    Infinity,
    Rational,
    RealBall,
    line2d,
    point2d,
    text2d,
)
from ..equations.sequence import PRecursiveSequence
from ..equations.unrolling import Ball
from ..errors import InputError
from ..expansions.statement import Statement
from ..inputs.values import read_integer, read_value
from ..limits import check_limit
from ..numbers.balls import algebraic_ball, log_size, round_up
from ..upper.shapes.envelope import Envelope

_BOUND, _TRUTH, _OTHER = "#c0392b", "#1f5fa8", "#2e8b57"
#: The most indices drawn, and the most at which a tail bound or an expansion is evaluated.
_MOST_POINTS, _MOST_TAILS, _MOST_ERRORS = 2000, 120, 400

_Points = list[tuple[int, float]]


def _heights(values: Iterable[tuple[int, Ball]]) -> _Points:
    """Return the decimal logarithms of the largest moduli, without those of zeros."""
    return [(n, log_size(ball) / math.log(10)) for n, ball in values if not ball.is_zero()]


def _indices(start: int, stop: SupportsIndex, most: int) -> range:
    end = read_integer(stop, "stop")
    if end <= start:
        raise InputError(f"the plot starts at index {start}, so stop must be larger than that")
    # An odd step does not hide every other term.
    return range(start, end + 1, (end - start) // most | 1)


def _dots(points: _Points, color: str, label: str | None = None, size: int = 14) -> Any:
    if not points:
        return Graphics()
    size = size if len(points) < 200 else size // 3
    return point2d(points, color=color, size=size, legend_label=label, zorder=3)


def _curve(points: _Points, label: str | None = None) -> Any:
    if len(points) < 2:
        return _dots(points, _BOUND, label, 50)
    return line2d(points, color=_BOUND, thickness=1.5, legend_label=label, zorder=4)


def _framed(
    picture: Any, indices: range, labels: Sequence[str], points: _Points, options: Mapping[str, Any]
) -> Any:
    """Give a picture a frame that holds ``points``, which may be few or level."""
    heights = [height for _, height in points] or [0.0]
    margin = max(max(heights) - min(heights), 0.2) / 20
    picture.set_axes_range(indices[0], indices[-1], min(heights) - margin, max(heights) + margin)
    picture.set_legend_options(loc="best", back_color="white", shadow=False, font_size=10)
    frame = {"frame": True, "axes": False, "gridlines": True, "axes_labels_size": 1.1}
    # Sage has no public way to store the options of ``show`` in an existing picture.
    picture._set_extra_kwds({**frame, "axes_labels": list(labels), **options})
    return picture


def _stacked(panels: list[list[Any]], size: Any) -> Any:
    """Return an array of pictures with a default size, which Sage's arrays do not keep."""
    array = GraphicsArray(panels)
    draw = array.matplotlib

    def sized(figure: Any = None, figsize: Any = None, **options: Any) -> Any:
        return draw(figure, figsize or size, **options)

    array.matplotlib = sized
    return array


def plot_bound(
    envelope: Envelope,
    sequence: PRecursiveSequence,
    stop: SupportsIndex | None,
    lower: Rational | None = None,
    **options: Any,
) -> Any:
    """Draw the terms beside their bound, and below them the ratio of the two.

    ``lower`` is the constant of a lower bound of the same shape, which is marked on the ratio.
    """
    indices = _indices(envelope.start, envelope.start + 100 if stop is None else stop, _MOST_POINTS)
    balls = sequence.balls(indices.stop)
    terms = _heights((n, balls[n - sequence.offset]) for n in indices)
    bounds = _heights((n, envelope.value(n)) for n in indices)
    # An exact zero can come out of the unrolling as a tiny ball, which would set the scale.
    if sequence.is_refinable:
        terms = [(n, y) for n, y in terms if not balls[n - sequence.offset].contains_zero()]
    names = sequence.names
    labels = names.index, f"|{names.term(names.index)}|", "log10 of the value"
    note = "" if bounds else "all these terms are 0"
    floor = None if lower is None else float(lower / envelope.constant)
    return _beside(indices, terms, bounds, labels, note, options, floor)


def _beside(
    indices: range,
    values: _Points,
    bounds: _Points,
    labels: tuple[str, str, str],
    note: str,
    options: dict[str, Any],
    floor: float | None = None,
) -> Any:
    """Draw values beside their bounds, above their ratio.

    ``labels`` name the index, the values and the heights. ``floor`` is a least ratio.
    """
    index, name, height = labels
    level = dict(bounds)
    ratios = [(n, 10 ** min(y - level[n], 9)) for n, y in values if n in level]
    ratio_label, top = f"{name} / bound", 1.0
    if ratios and max(ratio for _, ratio in ratios[len(ratios) // 2 :]) < 0.02:
        ratios = [(n, y - level[n]) for n, y in values if n in level]
        ratio_label, top = f"log10({ratio_label})", 0.0
        floor = math.log10(floor) if floor else None

    size = options.pop("figsize", (7, 6))
    title = {"title": options.pop("title")} if "title" in options else {}
    upper = _curve(bounds, "bound") + _dots(values, _TRUTH, name)
    if note:
        upper += text2d(note, (0.5, 0.5), axis_coords=True)
    lower = _curve([(indices[0], top), (indices[-1], top)]) + _dots(ratios, _TRUTH)
    if floor is not None:
        lower += _curve([(indices[0], floor), (indices[-1], floor)])
        ratios = [*ratios, (0, floor)]
    panels = [
        [_framed(upper, indices, ["", height], values + bounds, options | title)],
        [_framed(lower, indices, [index, ratio_label], [*ratios, (0, top), (0, 0.0)], options)],
    ]
    return _stacked(panels, size)


def plot_error(
    statement: Statement,
    sequence: PRecursiveSequence,
    bits: int,
    stop: SupportsIndex | None,
    **options: Any,
) -> Any:
    """Draw the true error of an expansion beside its bound, both over the size of its parts.

    An error is drawn only where the balls of the constants give it to about ten percent.
    """
    start = statement.start
    indices = _indices(start, start + 100 if stop is None else stop, _MOST_ERRORS)
    balls, errors, bounds = sequence.balls(indices.stop, bits), [], []
    for n in indices if statement.errors else ():
        parts = [part.constant * part.solution(n, bits) for part in statement.parts]
        scale = sum(part.above_abs() for part in parts) or 1
        error = balls[n - sequence.offset] - sum(parts)
        errors += [(n, error / scale)] if error.accuracy() > 3 else []
        bounds.append((n, sum(envelope.value(n) for envelope in statement.errors) / scale))
    note = "" if errors else "the error is below the radii of the constants"
    labels = sequence.names.index, "true error", "log10 of the relative error"
    note = note if statement.errors else "the expansion is exact"
    return _beside(indices, _heights(errors), _heights(bounds), labels, note, options)


def _true_tails(terms: Sequence[Ball], point: Ball, count: int) -> list[Ball]:
    """Return the sums of ``terms[k] * point^k`` over ``k >= n``, for each n below ``count``."""
    total, tails = point.parent().zero(), []
    for k in reversed(range(len(terms))):
        total += terms[k] * point**k
        if k < count:
            tails.append(total)
    return tails[::-1]


def plot_tails(majorant: Any, r: Any, stop: SupportsIndex | None = None, **options: Any) -> Any:
    """Draw the tail bound of a majorant on ``|z| <= r``, beside the true tails at r and i*r.

    Without ``r`` it is half the radius of convergence, or 1 for an entire series. Without
    ``stop`` the picture ends where the bound is small. A true tail is drawn only where it is
    known to about ten percent.
    """
    if r is None:
        is_finite = majorant.radius is not Infinity and majorant.radius
        r = round_up(algebraic_ball(majorant.radius, 64).real() / 2, 2) if is_finite else 1

    def bound(n: int) -> RealBall:
        return majorant.tail(n, r)

    if stop is None:
        stop, first = 32, min(log_size(bound(0)), 0.0)
        while stop < 1024 and log_size(bound(stop)) > first - 20:
            stop = stop * 3 // 2
    indices = _indices(0, stop, _MOST_TAILS)
    bounds = _heights((n, bound(n)) for n in indices)
    picture, drawn = _curve(bounds, "tail bound"), list(bounds)
    sequence, variable = majorant.sequence, majorant.names.variable
    if bounds:
        # Terms are summed until the rest is far below the last tail drawn, or the budget ends.
        end = 2 * indices.stop
        while end < 32 * indices.stop and log_size(bound(end)) > 2.3 * bounds[-1][1] - 60:
            end *= 2
        check_limit("terms", end, "the number of terms")
        bits = 64 + int(3.4 * max(max(y for _, y in bounds), 0) * 2)
        ring = ComplexBallField(bits + 32)
        balls = sequence.balls(end, bits)
        terms = ([0] * sequence.offset + [ring(b) for b in balls[max(-sequence.offset, 0) :]])[:end]
        radius, rest = ring(read_value(r).ball(bits + 32).abs()), bound(end)
        for point, where, color, size in (
            (radius * ring(0, 1), "i*r", _OTHER, 30),
            (radius, "r", _TRUTH, 10),
        ):
            tails = _true_tails(terms, point, indices.stop)
            points = _heights(
                (n, tails[n])
                for n in _indices(0, stop, _MOST_POINTS)
                if tails[n].accuracy() > 3 and tails[n].abs() > 10 * rest
            )
            picture += _dots(points, color, f"true tail at {variable} = {where}", size)
            drawn += points
    index, shown = majorant.names.index, float(read_value(r).ball(64).abs())
    labels = [index, f"log10 |tail from {index} on|, r = {shown:g}"]
    return _framed(picture, indices, labels, drawn, {"figsize": (7, 4.5), **options})
