"""Break each proof on purpose, in a copy of the tree, and see a test fail: ``make mutations``.

Arguments, if any, select the breaks whose name contains one of them.
"""

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
MUTATIONS = [
    mutation
    for file in sorted((ROOT / "tests" / "data" / "mutations").glob("*.json"))
    for mutation in json.loads(file.read_text("utf-8"))
]


def is_caught(mutation, copy):
    path = copy / mutation["file"]
    original = path.read_text("utf-8")
    path.write_text(original.replace(mutation["old"], mutation["new"]), "utf-8")
    command = [sys.executable, "-B", "-m", "pytest", "-x", *shlex.split(mutation["test"])]
    status = subprocess.run(command, cwd=copy, capture_output=True).returncode
    path.write_text(original, "utf-8")
    return status == 1  # Any other status means that no test failed, or that none ran.


def main(words):
    chosen = [m for m in MUTATIONS if not words or any(word in m["name"] for word in words)]
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "tree"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "_build"))
        for mutation in chosen:
            caught = is_caught(mutation, copy)
            missed += not caught
            print(f"{'caught' if caught else 'MISSED'}  {mutation['name']}", flush=True)
    print(f"{len(chosen) - missed} of {len(chosen)} caught")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
