"""The built wheel holds the whole package, and only that."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_wheel(tmp_path):
    pytest.importorskip("wheel")
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "_build", "build", "*.pyc"))
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (path,) = tmp_path.glob("sage_precbounds-*-py3-none-any.whl")
    with zipfile.ZipFile(path) as wheel:
        files = {name: wheel.read(name).decode() for name in wheel.namelist()}
    about = {Path(name).name: files.pop(name) for name in list(files) if ".dist-info/" in name}

    patterns = ("**/*.py", "py.typed", "**/*.lean", "**/templates/*", "**/static/*")
    wanted = [file for pattern in patterns for file in source.glob(f"sage_precbounds/{pattern}")]
    assert files == {str(file.relative_to(source)): file.read_text("utf-8") for file in wanted}
    assert {Path(name).suffix for name in files} == {
        ".py",
        ".lean",
        ".typed",
        ".html",
        ".css",
        ".js",
    }
    assert "precbounds = sage_precbounds.cli.main:main" in about["entry_points.txt"]
    assert "GNU GENERAL PUBLIC LICENSE" in about["LICENSE"]
    assert "GPL-2.0-or-later" in about["METADATA"]
    # Installing into SageMath must not bring in a second Sage.
    required = [line for line in about["METADATA"].splitlines() if line.startswith("Requires-Dist")]
    sages = [line for line in required if "sagemath" in line]
    assert sages and all("extra ==" in line for line in sages)
