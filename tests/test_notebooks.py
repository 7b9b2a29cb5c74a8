"""The notebooks run in a Python kernel and in Sage's, and their stored output is current.

With ``REFRESH_NOTEBOOKS=1`` in the environment, the new output is stored first.
"""

import base64
import copy
import io
import json
import os
import re
import sys
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")
pytest.importorskip("ipykernel")

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
KERNELS = {"plain": "ipykernel_launcher", "sage": "sage.repl.ipython_kernel"}
PREFERRED = ("image/png", "text/markdown", "text/latex", "text/plain")
REFRESH = "make test PYTEST_ARGS=tests/test_notebooks.py REFRESH_NOTEBOOKS=1"

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def executed(notebook, kernel, folder):
    """Run a copy in a new kernel of this interpreter, on this checkout. A cell's error raises."""
    from jupyter_client import AsyncKernelManager
    from jupyter_client.kernelspec import KernelSpecManager

    if any("from ore_algebra" in cell.source for cell in notebook.cells):
        pytest.importorskip("sage_precbounds")
        pytest.importorskip("ore_algebra")
    specification = {
        "argv": [sys.executable, "-m", KERNELS[kernel], "-f", "{connection_file}"],
        "display_name": kernel,
        "env": {
            "PYTHONPATH": os.pathsep.join([str(ROOT), *filter(None, [os.getenv("PYTHONPATH")])]),
            "IPYTHONDIR": str(folder / "ipython"),
        },
    }
    (folder / kernel).mkdir()
    (folder / kernel / "kernel.json").write_text(json.dumps(specification))
    kernels = KernelSpecManager(kernel_dirs=[str(folder)])
    client = nbclient.NotebookClient(
        copy.deepcopy(notebook),
        km=AsyncKernelManager(kernel_name=kernel, kernel_spec_manager=kernels),
        timeout=600,
        startup_timeout=300,
        record_timing=False,
        resources={"metadata": {"path": str(FOLDER)}},
    )
    return client.execute(cleanup_kc=True)


def shown(cell):
    """Return what a reader sees under a cell. Pixels depend on matplotlib, so are left out."""
    outputs = cell.get("outputs", [])
    # The kernel cuts printed text into pieces as it pleases.
    seen = ["".join(output.get("text", "") for output in outputs)]
    for data in (output.data for output in outputs if "data" in output):
        kind = next(kind for kind in PREFERRED if kind in data)
        if "text/html" in data:  # a report, whose markup depends on the converter's version
            kind = "text/plain"
        seen.append("a picture" if kind == "image/png" else data[kind])
    return seen


def with_fewer_colours(png):
    from PIL import Image

    result = io.BytesIO()
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    picture.quantize(128, method=Image.Quantize.MAXCOVERAGE).save(result, "png", optimize=True)
    return base64.b64encode(result.getvalue()).decode()


def store(notebook, path):
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = with_fewer_colours(output.data["image/png"])
    nbformat.write(notebook, path)


@each_notebook
def test_output_is_current(path, tmp_path):
    fresh = executed(nbformat.read(path, 4), "plain", tmp_path)
    if os.getenv("REFRESH_NOTEBOOKS"):
        store(fresh, path)
    for old, new in zip(nbformat.read(path, 4).cells, fresh.cells, strict=True):
        assert shown(old) == shown(new), f"stale output; run `{REFRESH}`. Cell:\n{old.source}"


@each_notebook
def test_same_output_in_the_sage_kernel(path, tmp_path):
    """There ``^`` is a power and ``1/2`` a rational, and Sage draws the pictures."""
    pytest.importorskip("sage.all_cmdline", reason="the Sage kernel needs a full SageMath")
    stored = nbformat.read(path, 4)
    for old, new in zip(stored.cells, executed(stored, "sage", tmp_path).cells, strict=True):
        assert shown(old) == shown(new), old.source


@each_notebook
def test_stored_file(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/png", "text/latex"} <= kinds
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    assert not re.search(r"/(home|root|Users|tmp|usr|opt)/|0x[0-9a-f]{6}", "\n".join(texts))
    assert path.stat().st_size < 200_000


def test_each_is_listed_in_the_manual():
    listed = re.findall(r"notebooks/(\w+\.ipynb)", (ROOT / "docs" / "index.rst").read_text("utf-8"))
    assert listed and sorted(listed) == [path.name for path in NOTEBOOKS]
