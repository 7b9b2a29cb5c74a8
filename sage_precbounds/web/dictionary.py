"""Classical functions by their equations, and famous sequences by their usual definitions."""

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
    "Factorials": "a(n) = n!",
    "Fibonacci numbers": "F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1",
    "Tribonacci numbers": "T(n) = T(n-1) + T(n-2) + T(n-3), T(0) = 0, T(1) = 0, T(2) = 1",
    "Harmonic numbers": "H(n) = Sum_{k=1..n} 1/k",
    "Central binomial coefficients": "b(n) = binomial(2*n, n)",
    "Catalan numbers": "c(n+1) = Sum_{k=0..n} c(k)*c(n-k), c(0) = 1",
    "Motzkin numbers": "M(x) = 1 + x*M(x) + x^2*M(x)^2",
    "Large Schröder numbers": "G.f.: (1 - x - sqrt(1 - 6*x + x^2))/(2*x)",
    "Central Delannoy numbers": "d(n) = Sum_{k=0..n} binomial(n,k)*binomial(n+k,k)",
    "Central trinomial coefficients": "t(n) = [x^n] (1 + x + x^2)^n",
    "Derangements": "d(n) = n! * Sum_{k=0..n} (-1)^k/k!",
    "Involutions": "E.g.f.: exp(x + x^2/2)",
    "Sets of lists": "E.g.f.: exp(x/(1 - x))",
    "Labelled 2-regular graphs": "E.g.f.: exp(-x/2 - x^2/4)/sqrt(1 - x)",
    "Apéry numbers for ζ(3)": "A(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k)^2",
    "Apéry numbers for ζ(2)": "A(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k)",
    "Franel numbers": "f(n) = Sum_{k=0..n} binomial(n,k)^3",
    "Domb numbers": "d(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(2*k,k)*binomial(2*n-2*k,n-k)",
    "Baxter permutations": (
        "B(n) = Sum_{k=1..n} 2*binomial(n+1,k-1)*binomial(n+1,k)*binomial(n+1,k+1)/(n*(n+1)^2) "
        "for n >= 1, B(0) = 1"
    ),
    "Legendre polynomials at 1/3": "P(n) = LegendreP(n, 1/3)",
}

OTHERS = {
    "Terms to guess from": "1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786, 208012, 742900",
    "Apéry's series for ζ(3)": "5/2 * Sum_{n>=1} (-1)^(n-1)/(n^3*binomial(2*n,n))",
    "Wallis's product": "Product_{n>=1} 4*n^2/(4*n^2 - 1)",
}

SHELVES = {"Sequences": SEQUENCES, "Functions": FUNCTIONS, "Terms and numbers": OTHERS}
#: The name of each text.
NAMES = {text: name for shelf in SHELVES.values() for name, text in shelf.items()}
