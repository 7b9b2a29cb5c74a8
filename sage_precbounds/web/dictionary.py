"""Classical functions and sequences, each given only by its equation and its initial values."""

FUNCTIONS = {
    "Exponential": "y' = y, y(0) = 1",
    "Sine": "y'' + y = 0, y(0) = 0, y'(0) = 1",
    "Cosine": "y'' + y = 0, y(0) = 1, y'(0) = 0",
    "Logarithm of 1 + x": "(1 + x)*y' = 1, y(0) = 0",
    "Square root of 1 + x": "2*(1 + x)*y' = y, y(0) = 1",
    "Arctangent": "(1 + x^2)*y' = 1, y(0) = 0",
    "Arcsine": "(1 - x^2)*y'' = x*y', y(0) = 0, y'(0) = 1",
    "Error function": "y'' + 2*x*y' = 0, y(0) = 0, y'(0) = 2/sqrt(pi)",
    "Dawson's integral": "y' + 2*x*y = 1, y(0) = 0",
    "Sine integral": "x*y''' + 2*y'' + x*y' = 0, y(0) = 0, y'(0) = 1",
    "Airy function Ai": (
        "y'' = x*y, y(0) = 1/(3^(2/3)*gamma(2/3)), y'(0) = -1/(3^(1/3)*gamma(1/3))"
    ),
    "Airy function Bi": "y'' = x*y, y(0) = 1/(3^(1/6)*gamma(2/3)), y'(0) = 3^(1/6)/gamma(1/3)",
    "Bessel function J₀": "x*y'' + y' + x*y = 0, y(0) = 1",
    "Bessel function J₁": "x^2*y'' + x*y' + (x^2 - 1)*y = 0, y'(0) = 1/2",
    "Modified Bessel function I₀": "x*y'' + y' - x*y = 0, y(0) = 1",
    "Dilogarithm": "x*(1 - x)*y'' + (1 - x)*y' = 1, y(0) = 0",
    "Elliptic integral K(m = x)": ("4*x*(1 - x)*y'' + 4*(1 - 2*x)*y' - y = 0, y(0) = pi/2"),
    "Elliptic integral E(m = x)": "4*x*(1 - x)*y'' + 4*(1 - x)*y' + y = 0, y(0) = pi/2",
    "Gauss's ₂F₁(1/3, 2/3; 1; x)": "9*x*(1 - x)*y'' + 9*(1 - 2*x)*y' - 2*y = 0, y(0) = 1",
    "Kummer's ₁F₁(1/3; 1; x)": "3*x*y'' + 3*(1 - x)*y' - y = 0, y(0) = 1",
}

SEQUENCES = {
    "Factorials": "a(n) = n*a(n-1), a(0) = 1",
    "Fibonacci numbers": "F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1",
    "Tribonacci numbers": "T(n) = T(n-1) + T(n-2) + T(n-3), T(0) = 0, T(1) = 0, T(2) = 1",
    "Harmonic numbers": "H(n) = H(n-1) + 1/n, H(0) = 0",
    "Central binomial coefficients": "n*b(n) = (4*n - 2)*b(n-1), b(0) = 1",
    "Catalan numbers": "(n + 1)*c(n) = (4*n - 2)*c(n-1), c(0) = 1",
    "Motzkin numbers": "(n + 2)*M(n) = (2*n + 1)*M(n-1) + 3*(n - 1)*M(n-2), M(0) = 1, M(1) = 1",
    "Large Schröder numbers": (
        "(n + 1)*S(n) = 3*(2*n - 1)*S(n-1) - (n - 2)*S(n-2), S(0) = 1, S(1) = 2"
    ),
    "Central Delannoy numbers": "n*d(n) = 3*(2*n - 1)*d(n-1) - (n - 1)*d(n-2), d(0) = 1, d(1) = 3",
    "Central trinomial coefficients": (
        "n*t(n) = (2*n - 1)*t(n-1) + 3*(n - 1)*t(n-2), t(0) = 1, t(1) = 1"
    ),
    "Derangements": "d(n) = n*d(n-1) + (-1)^n, d(0) = 1",
    "Involutions": "t(n) = t(n-1) + (n - 1)*t(n-2), t(0) = 1, t(1) = 1",
    "Sets of lists": "a(n) = (2*n - 1)*a(n-1) - (n - 1)*(n - 2)*a(n-2), a(0) = 1, a(1) = 1",
    "Labelled 2-regular graphs": (
        "2*g(n) = 2*(n - 1)*g(n-1) + (n - 1)*(n - 2)*g(n-3), g(0) = 1, g(1) = 0, g(2) = 0"
    ),
    "Apéry numbers for ζ(3)": (
        "n^3*A(n) = (2*n - 1)*(17*n^2 - 17*n + 5)*A(n-1) - (n - 1)^3*A(n-2), A(0) = 1, A(1) = 5"
    ),
    "Apéry numbers for ζ(2)": (
        "n^2*A(n) = (11*n^2 - 11*n + 3)*A(n-1) + (n - 1)^2*A(n-2), A(0) = 1, A(1) = 3"
    ),
    "Franel numbers": (
        "n^2*f(n) = (7*n^2 - 7*n + 2)*f(n-1) + 8*(n - 1)^2*f(n-2), f(0) = 1, f(1) = 2"
    ),
    "Domb numbers": (
        "n^3*d(n) = 2*(2*n - 1)*(5*n^2 - 5*n + 2)*d(n-1) - 64*(n - 1)^3*d(n-2), d(0) = 1, d(1) = 4"
    ),
    "Baxter permutations": (
        "(n + 2)*(n + 3)*B(n) = (7*n^2 + 7*n - 2)*B(n-1) + 8*(n - 1)*(n - 2)*B(n-2), "
        "B(0) = 1, B(1) = 1"
    ),
    "Legendre polynomials at 1/3": (
        "3*n*P(n) = (2*n - 1)*P(n-1) - 3*(n - 1)*P(n-2), P(0) = 1, P(1) = 1/3"
    ),
}
