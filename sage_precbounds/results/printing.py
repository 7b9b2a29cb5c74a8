"""Formulas written as in a paper, in plain text or LaTeX.

Nothing is rounded here: a decimal is printed only for the rational that it equals.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .._sage import QQ, SR, Expression, Rational, latex, lcm
from ..numbers.expressions import factors_of, operation, terms_of
from ..numbers.radicals import readable_above, tidy
from ..upper.shapes.envelope import Envelope
from ..upper.shapes.factors import Power

#: How tightly a piece of a formula holds together.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_Piece = tuple[str, int]
#: A base and its exponent. They stay apart, as Sage would rewrite their power.
_Power = tuple[Expression, Expression]


def as_decimal(number: Rational) -> tuple[str, int] | None:
    """Return ``(digits, e)`` with ``number = digits * 10^e >= 0``, unless the digits never end."""
    places = max(number.denominator().valuation(2), number.denominator().valuation(5))
    scaled = number * 10**places
    if scaled.denominator() != 1:
        return None
    digits = str(scaled)
    significant = digits.rstrip("0") or "0"
    exponent = int(len(digits) - 1 - places)
    if exponent < -4 or len(digits) - len(significant) > 5:
        return f"{significant[0]}.{significant[1:]}".rstrip("."), exponent
    digits = digits.rjust(places + 1, "0")
    return (f"{digits[:-places]}.{digits[-places:]}" if places else digits), 0


def _kind(expression: Expression) -> str:
    operator = expression.operator()
    return operator.name() if hasattr(operator, "name") else operation(expression)


def _rational(expression: Expression) -> Rational | None:
    if expression.is_numeric() and expression.is_exact() and expression.pyobject() in QQ:
        return QQ(expression.pyobject())
    return None


@dataclass(frozen=True)
class Printer:
    r"""Writes symbolic expressions, in LaTeX if ``latex``.

    With ``series``, the variable is that of a power series: sums go by increasing powers.

    EXAMPLES::

        sage: from sage_precbounds.results.printing import Printer
        sage: n, z = SR.var('n, z')
        sage: Printer().chain(113/200, [(sqrt(5)/2 + 1/2, n), (n + 17/25, SR(-1))])
        '0.565 * ((1 + sqrt(5))/2)^n * (n + 0.68)^(-1)'
        sage: print(Printer(latex=True, series=True).expression(3/(1 - 4*z)^3))
        \frac{3}{\left(1 - 4\,z\right)^{3}}
    """

    latex: bool = False
    series: bool = False

    def expression(self, expression: Expression | Rational) -> str:
        """Write any expression."""
        return self._write(SR(expression))[0]

    def name(self, name: str) -> str:
        """Write the name of a sequence or a variable."""
        return str(latex(SR.symbol(name))) if self.latex else name

    def envelope(self, envelope: Envelope, index: str) -> str:
        """Write ``envelope.formula``, but for its cut at ``stop``, with an index of that name."""
        if not envelope.constant:
            return "0"
        n = SR.symbol(index)
        constant, phi = envelope.constant, []
        for factor in envelope.factors:
            # Sage turns (n + 0.7)^(1/2) into a multiple of sqrt(10*n + 7), but leaves sqrt(n).
            shift = factor.shift if isinstance(factor, Power) else 0
            multiple, parts = self._split([factor.formula(n - shift, envelope.start)])
            constant *= multiple
            phi += [(base.subs({n: n + shift}), power) for base, power in parts]
        phi.sort(key=lambda power: {"exp": 0, "log": 2}.get(_kind(power[0]), 1))
        alpha = readable_above(envelope.alpha)
        powers = [(n.factorial(), SR(envelope.kappa))] if envelope.kappa else []
        powers += [] if _rational(alpha) == 1 else [(alpha, n)]
        return self.chain(constant, powers + phi)

    def _split(self, factors: Iterable[Expression]) -> tuple[Rational, list[_Power]]:
        """Return the rational part of a product and its other factors, as powers."""
        constant, radicals, powers = QQ.one(), [], []
        for factor in factors:
            for part in factors_of(factor):
                number = _rational(part)
                if number is not None:
                    constant *= number
                    continue
                base, exponent = part.operands() if _kind(part) == "pow" else (part, SR.one())
                if _kind(base) == "pow" and _rational(exponent) == -1:
                    base, exponent = base.operands()[0], -base.operands()[1]
                power, scale = _rational(exponent), self._scale(base)
                if power is not None and (_rational(base) or 0) > 0:
                    radicals.append((_rational(base), power))
                    continue
                if power is not None and scale != 1 and (scale > 0 or power.denominator() == 1):
                    base = sum(term / scale for term in terms_of(base))
                    if power.denominator() == 1:
                        constant *= scale**power
                    else:
                        radicals.append((scale, power))
                powers.append((base, exponent))
        if radicals and constant:
            constant, radicals = tidy(constant, radicals)
        return constant, [(SR(base), SR(power)) for base, power in radicals] + powers

    def _scale(self, base: Expression) -> Rational:
        """Return what to divide by to get n + c, or 1 - c*z, back from Sage's a*n + b."""
        variables = base.variables()
        if _kind(base) != "add_vararg" or len(variables) != 1:
            return QQ.one()
        if not base.is_polynomial(variables[0]) or base.degree(variables[0]) != 1:
            return QQ.one()
        return _rational(base.coefficient(variables[0], 0 if self.series else 1)) or QQ.one()

    def chain(self, constant: Rational, powers: Sequence[_Power]) -> str:
        """Write a constant times some powers, in the order given."""
        pieces = [self._number(constant)] if constant != 1 or not powers else []
        exponents = [b.operands()[0] * e for b, e in powers if _kind(b) == "exp"]
        for base, exponent in powers:
            if _kind(base) != "exp":
                pieces.append(self._power(base, exponent))
            elif exponents:
                terms = [term for total in exponents for term in self._ordered(total)]
                pieces.append(self._call("exp", [self._sum(terms)[0]]))
                exponents = []
        if len(pieces) == 1:
            return pieces[0][0]
        return (r" \cdot " if self.latex else " * ").join(self._wrap(p, _PRODUCT) for p in pieces)

    def _write(self, expression: Expression, fraction: bool = False) -> _Piece:
        """With ``fraction``, a rational such as 3/2 is not turned into a decimal."""
        number, kind = _rational(expression), _kind(expression)
        if number is not None:
            return self._number(number, fraction)
        if kind == "add_vararg":
            return self._total(expression)
        if kind in ("mul_vararg", "pow"):
            return self._signed(*self._split([expression]))
        if kind == "factorial":
            return self._wrap(self._write(expression.operands()[0]), _ATOM) + "!", _ATOM
        if kind in ("exp", "log", "gamma", "binomial"):
            return self._call(kind, [self.expression(part) for part in expression.operands()])
        text = str(latex(expression) if self.latex else expression)
        return text, _ATOM if expression.is_symbol() or kind or text.isalnum() else _SUM

    def _wrap(self, piece: _Piece, needed: int) -> str:
        text, strength = piece
        if strength >= needed:
            return text
        return rf"\left({text}\right)" if self.latex else f"({text})"

    def _call(self, function: str, arguments: Sequence[str]) -> _Piece:
        if not self.latex:
            return f"{function}({', '.join(arguments)})", _ATOM
        if function == "binomial":
            return r"\binom{{{}}}{{{}}}".format(*arguments), _ATOM
        command = "Gamma" if function == "gamma" else function
        return rf"\{command}\left({', '.join(arguments)}\right)", _ATOM

    def _quotient(self, top: _Piece, bottom: _Piece) -> _Piece:
        if self.latex:
            return rf"\frac{{{top[0]}}}{{{bottom[0]}}}", _PRODUCT
        return f"{self._wrap(top, _PRODUCT)}/{self._wrap(bottom, _POWER)}", _PRODUCT

    def _number(self, number: Rational, fraction: bool = False) -> _Piece:
        if number < 0:
            return "-" + self._number(-number, fraction)[0], _SUM
        top, bottom = number.numerator(), number.denominator()
        decimal = as_decimal(number)
        if bottom > 1 and (
            decimal is None or (fraction and bottom <= 64) or len(decimal[0]) > len(str(number)) + 2
        ):
            return self._quotient((str(top), _ATOM), (str(bottom), _ATOM))
        assert decimal is not None
        digits, exponent = decimal
        if not exponent:
            return digits, _ATOM
        power = self._raised("10", self._number(QQ(exponent)))
        times = r" \cdot " if self.latex else "*"
        return power if digits == "1" else (digits + times + power[0], _PRODUCT)

    def _raised(self, base: str, exponent: _Piece) -> _Piece:
        if self.latex:
            return f"{base}^{{{exponent[0]}}}", _POWER
        return f"{base}^{self._wrap(exponent, _ATOM)}", _POWER

    def _power(self, base: Expression, exponent: Expression) -> _Piece:
        power, written = _rational(exponent), self._write(base, fraction=True)
        if power == 1:
            return written
        if power == QQ((1, 2)) and not base.operands():
            return (rf"\sqrt{{{written[0]}}}" if self.latex else f"sqrt({written[0]})"), _ATOM
        above = self._write(exponent, fraction=True)
        if power is not None and r"\frac" in above[0]:
            above = str(power), _PRODUCT
        return self._raised(self._wrap(written, _ATOM), above)

    def _times(self, pieces: Sequence[_Piece]) -> _Piece:
        if len(pieces) < 2:
            return pieces[0] if pieces else ("1", _ATOM)
        text = ""
        for piece in pieces:
            factor = self._wrap(piece, _PRODUCT)
            times = "*" if not self.latex else r" \cdot " if factor[0].isdigit() else r"\,"
            text += times + factor if text else factor
        return text, _PRODUCT

    def _signed(self, constant: Rational, powers: Sequence[_Power]) -> _Piece:
        """Write a product inside a formula, with its negative powers as a denominator."""
        if constant < 0:
            return "-" + self._wrap(self._signed(-constant, powers), _PRODUCT), _SUM
        top: list[_Piece] = []
        bottom: list[_Piece] = []
        parts = [constant]
        radicals = [not (base.variables() or exponent.variables()) for base, exponent in powers]
        is_short = any(radicals) and constant.denominator() < 10
        if as_decimal(constant) is None or all(radicals) or is_short:
            parts = [QQ(constant.numerator()), QQ(constant.denominator())]
        for side, part in zip((top, bottom), parts, strict=False):
            side += [] if part == 1 else [self._number(part)]
        for base, exponent in sorted(powers, key=lambda power: bool(power[0].variables())):
            if (_rational(exponent) or 0) < 0 and _rational(base) is None:
                bottom.append(self._power(base, -exponent))
            else:
                top.append(self._power(base, exponent))
        return self._quotient(self._times(top), self._times(bottom)) if bottom else self._times(top)

    def _ordered(self, total: Expression) -> list[Expression]:
        """Return the terms of a sum: n + 1, but 1 - z and 1 + sqrt(5)."""
        terms = terms_of(total)
        if not total.variables():
            terms.reverse()
        elif self.series:
            variable = total.variables()[0]
            terms.sort(key=lambda t: t.degree(variable) if t.is_polynomial(variable) else 10**9)
        if len(terms) == 2 and self._split(terms[:1])[0] < 0 < self._split(terms[1:])[0]:
            terms.reverse()
        return terms

    def _total(self, total: Expression) -> _Piece:
        terms = self._ordered(total)
        common = lcm([self._split([term])[0].denominator() for term in terms])
        if total.variables() or common == 1:
            return self._sum(terms)
        return self._quotient(self._sum([common * term for term in terms]), (str(common), _ATOM))

    def _sum(self, terms: Sequence[Expression]) -> _Piece:
        text = ""
        for term in terms:
            written = self.expression(term)
            if text:
                written = f" - {written[1:]}" if written.startswith("-") else f" + {written}"
            text += written
        return text, _SUM
