"""Give a virtual environment the dependencies and some extras: environment.py FOLDER EXTRA...

The package itself is not installed, so one environment serves any number of checkouts.
Nothing is ever removed from it.
"""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("sage_precbounds needs Python 3.11 to 3.13; name one, as in make PYTHON=python3.12")

import tomllib


def main(folder: Path, extras: list[str]) -> int:
    if not (folder / "bin" / "pip").exists():
        print(f"Creating an environment in {folder}", flush=True)
        venv.create(folder, with_pip=True, symlinks=True)
    settings = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    project = tomllib.loads(settings)["project"]
    groups = project["optional-dependencies"] | {"core": project["dependencies"]}
    for group in ["core", *extras]:
        requirements = groups[group]
        digest = hashlib.sha256(" ".join(requirements).encode()).hexdigest()
        stamp = folder / f"installed-{group}"
        if stamp.exists() and stamp.read_text() == digest:
            continue
        print(f"Installing the '{group}' libraries, which can take a few minutes", flush=True)
        pip = [str(folder / "bin" / "python"), "-m", "pip", "--disable-pip-version-check"]
        if status := subprocess.call([*pip, "install", "--quiet", *requirements]):
            return status
        stamp.write_text(digest)
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).expanduser(), sys.argv[2:]))
