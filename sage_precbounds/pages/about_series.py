"""The series: its radius, its singular points, its tails and its values."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from typing import Any

from .._sage import QQ, AlgebraicNumber, ComplexBallField, Expression, Rational
from ..errors import PrecBoundsError
from ..formulas.building import (
    INFINITY,
    ZERO,
    call,
    decimal,
    listed,
    name,
    number,
    power,
    product,
    relation,
    symbol,
    unknown,
    words,
)
from ..formulas.converting import formula
from ..formulas.decimals import magnitude
from ..formulas.latex import latex
from ..formulas.tree import Node
from ..inputs.paths import read_path
from ..inputs.reading import read_differential
from ..inputs.values import read_value
from ..numbers.balls import BALLS, algebraic_ball, log_size, round_up
from ..numbers.radicals import radical
from ..numbers.roots import Root, roots
from ..numbers.values import gaussian
from .about_equation import series_equation
from .about_size import statement
from .entries import ILLUSTRATION, PROVED, Entry, stated
from .numbers import equals, exactly, given, short
from .pictures import real_graph, singular_map
from .question import DIFFERENTIAL, Code, Question, source

_DIGITS = (10, 100, 1000)
_GRAPH_POINTS = 240
#: An entire function is drawn as far as its largest term stays below exp of this.
_GRAPH_SIZE = 10


def _scale(question: Question) -> tuple[Rational, Any] | None:
    """Return kappa and a ball for 1/alpha, to choose points by; ``None`` without a disk."""
    if not question.has_series:
        return None
    kappa, alpha = question.ask("asymptotic_growth")[0]
    question.assumed.clear()  # no statement rests on this choice
    if not alpha:
        return QQ(-2), BALLS.one()
    return None if kappa > 0 else (kappa, 1 / algebraic_ball(alpha, 64).real())


def _short(ball: Any, digits: int = 1) -> Rational:
    """Return a short decimal near a positive ball, and not above it but for its radius."""
    unit = QQ(10) ** (magnitude(ball) - digits + 1)
    return max((ball / unit + QQ((1, 10**9))).mid().floor(), 1) * unit


def _inverse_radical(alpha: AlgebraicNumber) -> Expression | None:
    if radical(alpha) is None:
        return None
    inverse = 1 / alpha
    inverse.exactify()
    return radical(inverse)


def radius(question: Question) -> Iterator[Entry]:
    """The radius: at least that of the bound, and equal to it if the bound is sharp."""
    if not question.has_series:
        return
    bound, letter = question.ask("bound_sequence")[0], name("R")
    sign = "=" if bound.is_sharp else ">="
    if bound.kappa < 0 or not bound.alpha or bound.sequence.ends_in_zeros:
        found = relation(letter, "=", symbol("infinity", r"\infty"))
    elif bound.kappa > 0:
        if not bound.is_sharp:
            return
        found = relation(letter, "=", ZERO)
    elif (exact := _inverse_radical(bound.alpha)) is not None:
        found = relation(letter, sign, formula(exact))
    else:
        near, least = short(1 / algebraic_ball(bound.alpha, 64).real(), 15), name("r")
        found = equals(letter, near)
        if not bound.is_sharp:
            found = listed([relation(letter, sign, least), equals(least, near)], ",  ")
    yield stated("Radius of convergence", PROVED, [found], question.own_line("radius"))


def _singular_roots(question: Question) -> list[Root]:
    """Return the roots of the leading coefficient of the differential equation, by modulus."""
    is_differential = question.subject.kind == DIFFERENTIAL
    posed = is_differential and read_differential(question.equation, question.ini)
    equation = posed.equation if posed else series_equation(question)[0]
    found = roots(equation.field, equation.coefficients[-1])
    return sorted(found, key=lambda root: cmath.polar(complex(root.isolated.mid())))


def _root(root: Root) -> Node:
    return exactly(root.number) if root.polynomial.degree() <= 2 else short(root.isolated, 6)


def singular_points(question: Question) -> Iterator[Entry]:
    """The singular points of the equation, which hold those of the function, and their map."""
    scale = _scale(question)
    if question.sequence is not None and scale is None:
        return
    found, line = _singular_roots(question), question.own_line("singular points")
    if not found:
        text = "The equation has no finite singular point."
        yield stated("Singular points", PROVED, [words(text)], line)
        return
    places = relation(name(question.names.variable), "=", listed(map(_root, found), ",  "))
    note = "They are those of the equation: the function can be singular nowhere else."
    yield stated("Singular points", PROVED, [places], line, notes=(note,))
    circle = float(scale[1]) if scale and scale[0] == 0 else None
    start = question.posed and question.posed.point
    centre = complex(start.ball(53).mid()) if start else 0j
    points = [complex(root.isolated.mid()) for root in found]
    if any(z != centre for z in points) and all(map(cmath.isfinite, points)):
        note = "Crosses are singular points."
        if circle:
            proviso = ", if any assumed cancellation is exact"
            is_trusting = "assume_cancellation" in question.keywords
            note += f" The series converges in the circle{proviso * is_trusting}."
        svg = singular_map(points, centre, circle)
        yield Entry("Their map", ILLUSTRATION, sage=line, notes=(note,), svg=svg)


def majorant(question: Question) -> Iterator[Entry]:
    """A majorant series, where there is a disk."""
    if _scale(question):
        yield statement(question, "Majorant", *question.ask("majorant"))


def truncation_orders(question: Question) -> Iterator[Entry]:
    """How many terms give so many decimal places, on two disks."""
    if (scale := _scale(question)) is None:
        return
    kappa, unit = scale
    radii = [_short(unit), 10 * _short(unit)]
    if kappa == 0:
        radii = [_short(unit / 2, 2), _short(9 * unit / 10, 2)]
    orders = [
        [question.ask("truncation_order", r, QQ(10) ** -d)[0] for d in _DIGITS] for r in radii
    ]
    line = question.line("truncation_order", Code("r"), Code("10^-d"))
    z = question.names.variable
    table = [(r"\text{error}", *(f"10^{{-{d}}}" for d in _DIGITS))]
    lines = []
    for r, row in zip(radii, orders, strict=True):
        disk = relation(call("modulus", name(z)), "<=", decimal(r))
        table.append((latex(disk), *map(str, row)))
        cells = ", ".join(f"{n} terms for 1e-{d}" for n, d in zip(row, _DIGITS, strict=True))
        lines.append(f"{disk}: {cells}")
    rows = " \\\\\n".join(" & ".join(row) for row in table)
    yield Entry(
        "Truncation orders",
        PROVED,
        "\n".join(lines),
        f"\\begin{{array}}{{l{'r' * len(_DIGITS)}}}\n{rows}\n\\end{{array}}",
        f"[[{line} for d in {source(_DIGITS)}] for r in {source(radii)}]",
        ("With so many terms or more, the partial sum is within the error on the whole disk.",),
        tuple(table),
    )


def graph(question: Question) -> Iterator[Entry]:
    """A truncated series on a real segment inside its disk."""
    if (scale := _scale(question)) is None or question.sequence is None:
        return
    kappa, unit = scale
    reach = BALLS(_GRAPH_SIZE / -kappa) ** -kappa if kappa else BALLS(QQ((97, 100)))
    end, sequence = _short(unit * reach, 2), question.sequence
    ring = ComplexBallField(128)
    head = sequence.balls(sequence.head_stop + 1)
    sizes = [ball.above_abs() * end**n for n, ball in enumerate(head, sequence.offset)]
    error = round_up(BALLS(max(sizes, key=log_size)), 1) / 10**9 or 1
    count = max(question.ask("truncation_order", end, error)[0], sequence.head_stop)
    terms = [
        ring(ball) * end**n for n, ball in enumerate(sequence.balls(count, 80), sequence.offset)
    ]
    polynomial, samples = ring["x"](terms), []
    for k in range(_GRAPH_POINTS + 1):
        x = QQ((2 * k, _GRAPH_POINTS)) - 1
        samples.append((float(x * end), complex((polynomial(ring(x)) * x**sequence.offset).mid())))
    if all(cmath.isfinite(x + y) for x, y in samples) and samples[0][0]:
        z = question.names.variable
        svg = real_graph(samples, [z, f"{question.function_name}({z})"])
        yield Entry("Graph", ILLUSTRATION, sage=question.own_line("graph"), svg=svg)


def _infinity(heading: Any) -> Node:
    return product([formula(gaussian(*heading).exact), INFINITY])


def value(question: Question, point: Any, digits: int, is_near: bool = False) -> Iterator[Entry]:
    """The value at a point, or at the end of a path. Outside the disk, the way there matters."""
    is_path = isinstance(point, list | tuple)
    question.warned.clear()
    result, line = question.ask("evaluate", list(point) if is_path else point, digits=digits)
    vertices = list(point) if is_path else [point]
    y = question.function_name
    notes: tuple[str, ...] = ()
    if is_path:
        notes = (f"Along the path {' -> '.join(map(str, vertices))}.",)
    elif not is_near:
        notes = (f"Along the segment from {question.posed.point if question.posed else 0}.",)
    heading = read_path([0, vertices[-1]])[1]
    last = _infinity(heading) if heading else given(read_value(vertices[-1]))
    left = symbol(f"{y}({vertices[-1]})", latex(unknown(y, last)))
    lines = [equals(left, short(result, digits)), *map(words, dict.fromkeys(question.warned))]
    yield stated("Value", PROVED, lines, line, notes=notes)


def chosen_value(question: Question, point: Any, digits: int) -> Iterator[Entry]:
    """The value at a point of the reader's and, inside the disk, how many terms give it."""
    yield from value(question, point, digits)
    if isinstance(point, list | tuple) or not question.has_series:
        return
    try:
        order, line = question.ask("truncation_order", point, Code(f"10^-{digits}"))
    except PrecBoundsError:
        return
    z = relation(name(question.names.variable), "=", given(read_value(point)))
    text = f"at {{}}, the sum of {order} or more terms of the series is within {{}} of the value"
    yield stated("Terms needed", PROVED, [words(text, z, power(number(10), -digits))], line)


def some_values(question: Question, digits: int) -> Iterator[Entry]:
    """Values at a few round points, of which one is outside the disk if a segment leads there."""
    if question.posed and (start := question.posed.point):
        gaps = [abs(root.isolated - start.ball(64)) for root in _singular_roots(question)]
        step = _short(min((gap / 2 for gap in gaps if gap > 0), key=log_size, default=BALLS.one()))
        is_rational = start.is_exact and start.exact in QQ
        for sign, move in (("+", step), ("-", -step)):
            point = QQ(start.exact) + move if is_rational else f"{start} {sign} {step}"
            yield from value(question, point, digits, is_near=True)
    if (scale := _scale(question)) is None:
        return
    kappa, unit = scale
    near = _short(unit if kappa else unit / 2)
    far = 10 * near if kappa else _short(3 * unit)
    singular = [complex(root.isolated.mid()) for root in _singular_roots(question)]
    points: list[Any] = [near, -near]
    for direction, point in ((1, far), (-1, -far), (1j, "I" if far == 1 else f"{far}*I")):
        turned = [z / direction / float(far) for z in singular if z]
        if not any(abs(z.imag) < 0.05 * z.real and z.real < 1.1 for z in turned):
            points.append(point)
            break
    for position, point in enumerate(points):
        yield from value(question, point, digits, is_near=kappa < 0 or position < 2)
