"""Runs the real Lean on files that the package wrote, many at a time."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from sage_precbounds.certificates.writing import checker_source

LEAN = os.environ.get("PRECBOUNDS_LEAN") or shutil.which("lean")
ABSENT = "Lean is neither on PATH nor named by PRECBOUNDS_LEAN"
AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


def own_part(text):
    """Return what follows the checker in a file."""
    _, found, rest = text.partition(checker_source())
    assert found
    return rest


def run(text, folder, *options, name="Claim"):
    """Check a file. Return Lean's exit status, and all that it printed."""
    path = Path(folder) / f"{name}.lean"
    path.write_text(text, "utf-8")
    result = subprocess.run(
        [LEAN, *options, path.name],
        cwd=folder,
        env={**os.environ, "LEAN_PATH": str(folder)},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return result.returncode, result.stdout + result.stderr


def is_clean(output, name="claim"):
    """Whether Lean said nothing but that a theorem rests on its own axioms."""
    match = re.fullmatch(rf"'{name}' depends on axioms: \[(.*)\]\s*", output, re.DOTALL)
    return bool(match) and set(re.split(r",\s*", match[1])) <= AXIOMS


def compile_checker(folder):
    """Compile the checker, for :func:`complaints`."""
    assert run(checker_source(), folder, "-o", "Checker.olean", name="Checker") == (0, "")


def complaints(texts, folder):
    """Check some files against the compiled checker. Return "" for each that Lean accepts."""
    parts = [
        f'namespace Case{j}\n{own_part(text)}end Case{j}\n#print "next"\n'
        for j, text in enumerate(texts)
    ]
    status, output = run("import Checker\nopen PrecBounds\n" + "".join(parts), folder)
    *outputs, rest = output.split("next\n")
    assert len(outputs) == len(texts), output[-2000:]
    assert not rest
    found = ["" if is_clean(own, f"Case{j}.claim") else own for j, own in enumerate(outputs)]
    assert bool(status) == any("error" in own for own in found)
    return found
