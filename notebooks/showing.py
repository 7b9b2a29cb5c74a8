"""Pictures, tables and formulas that look the same in a Python kernel and in Sage's."""

from pathlib import Path
from tempfile import TemporaryDirectory

from IPython.display import Image, Markdown, Math


def picture(graphics, **options):
    """Show Sage graphics, which a Python kernel of SageMath would only name."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "picture.png"
        graphics.save(str(path), dpi=90, **options)
        return Image(path.read_bytes())


def table(header, rows):
    lines = [header, [":--"] + ["--:"] * (len(header) - 1), *rows]
    return Markdown("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))


def math(*parts):
    """Typeset a mix of LaTeX text and Sage objects."""
    return Math(" ".join(part if isinstance(part, str) else part._latex_() for part in parts))


def rounded(ball):
    """Write a positive ball of any size to four digits, for a table."""
    logarithm = ball.log(10).mid()
    exponent = int(logarithm.floor())
    if -3 <= exponent < 4:
        return f"{float(ball):#.4g}".rstrip(".")
    return rf"${10 ** float(logarithm - exponent):.3f} \cdot 10^{{{exponent}}}$"
