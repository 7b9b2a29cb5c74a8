"""Run the ``sage:`` examples of the source, the README and the manual under pytest.

Sage's own runner differs too much between SageMath and passagemath. As there, ``...`` matches
anything, and an example may be marked ``# random``, ``# not tested``, ``# abs tol 1e-9``,
``# rel tol 1e-9`` or ``# optional - ore_algebra``. A marker alone on a ``sage:`` line holds
until the next blank line.
"""

import ast
import doctest
import importlib
import importlib.util
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent
PROMPT = re.compile(r"( *)sage: ?(.*)")
OPTIONAL = re.compile(r"#.*?\b(?:optional\s*[-:]*|needs)\s+([\w.]+)")
TRACEBACK = re.compile(r"Traceback \(most recent call last\):.*?^(\w.*)", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def is_present(module):
    return importlib.util.find_spec(module) is not None


def pytest_report_header():
    state = "present" if is_present("ore_algebra") else "absent, so its tests are skipped"
    return f"ore_algebra: {state}"


def pytest_collect_file(file_path, parent):
    in_source = file_path.suffix == ".py" and ROOT / "sage_precbounds" in file_path.parents
    if in_source or file_path.suffix == ".rst":
        return ExampleFile.from_parent(parent, path=file_path)
    return None


def docstrings(node, name):
    """Yield the name, first line and text of each docstring under a node."""
    if ast.get_docstring(node):
        yield name or "module", node.body[0].lineno, ast.get_docstring(node, clean=False)
    for child in node.body:
        if isinstance(child, ast.ClassDef | ast.FunctionDef):
            yield from docstrings(child, f"{name}.{child.name}".lstrip("."))


def examples(text):
    """Yield the line, source, expected output and block marker of each example."""
    lines, position, marker = [*text.splitlines(), ""], 0, ""
    while position < len(lines):
        prompt, first = PROMPT.fullmatch(lines[position]), position
        position += 1
        if not prompt:
            marker = ""
            continue
        indent, source, want = len(prompt[1]), prompt[2], ""
        if source.startswith("#"):
            marker = source
            continue
        while lines[position].lstrip().startswith("....:"):
            source += "\n" + lines[position][indent + len("....: ") :]
            position += 1
        while lines[position].strip() and not PROMPT.fullmatch(lines[position]):
            want += lines[position][indent:] + "\n"
            position += 1
        yield first, source, want, marker


def sage_namespace():
    """Return the global names of a Sage session."""
    importlib.import_module("sage_precbounds._sage")
    parts = ("repl", "plot", "symbolics")
    modules = ["sage.all"] if is_present("sage.all") else [f"sage.all__sagemath_{p}" for p in parts]
    namespace = {"__name__": "__main__"}
    for module in modules:
        names = vars(importlib.import_module(module))
        namespace.update({key: value for key, value in names.items() if key[0] != "_"})
    return namespace


class ExampleFile(pytest.File):
    def collect(self):
        text = self.path.read_text("utf-8")
        is_source = self.path.suffix == ".py"
        for name, line, part in (
            docstrings(ast.parse(text), "") if is_source else [("all", 1, text)]
        ):
            if any(examples(part)):
                yield Examples.from_parent(self, name=name, line=line, text=part)


class Examples(pytest.Item):
    """The examples of one docstring or page, run in one namespace."""

    def __init__(self, *, line, text, **arguments):
        super().__init__(**arguments)
        self.line, self.text = line, text

    def runtest(self):
        namespace = sage_namespace()
        from sage.doctest.parsing import SageOutputChecker, parse_tolerance
        from sage.repl.preparse import preparse
        from sage.repl.user_globals import set_globals

        chosen, missing = [], set()
        for line, source, want, marker in examples(self.text):
            marked = f"{source} {marker}"
            absent = {module for module in OPTIONAL.findall(marked) if not is_present(module)}
            missing |= absent
            if absent or re.search(r"#.*\bnot tested", marked):
                continue
            example = doctest.Example(preparse(source), want, lineno=line)
            example.want = parse_tolerance(source + "\n", example.want)
            if raised := TRACEBACK.match(want):
                example.exc_msg = "..." + raised[1]  # Python puts the module before the class
            chosen.append(example)
        test = doctest.DocTest(chosen, namespace, self.name, str(self.path), self.line - 1, None)
        set_globals(test.globs)
        report = []
        runner = doctest.DocTestRunner(SageOutputChecker(), verbose=False, optionflags=FLAGS)
        if runner.run(test, out=report.append).failed:
            pytest.fail("".join(report), pytrace=False)
        if missing:
            pytest.skip(f"{self.nodeid}: the examples that need {', '.join(sorted(missing))}")

    def reportinfo(self):
        return self.path, self.line - 1, f"examples of {self.name}"
