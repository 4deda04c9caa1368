"""Build the wheel for machines without Rust: `python scripts/pure_wheel.py [FOLDER]`.

It is the same package with the same metadata, less the extension.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD_SYSTEM = '[build-system]\nrequires = ["hatchling>=1.27"]\nbuild-backend = "hatchling.build"\n'


def build(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        stage = Path(temporary)
        compiled = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        shutil.copytree(ROOT / "python" / "hitchcock", stage / "hitchcock", ignore=compiled)
        for name in ("README.md", "LICENSE"):
            shutil.copy(ROOT / name, stage)
        project = (ROOT / "pyproject.toml").read_text("utf-8")
        project = re.sub(r"\[build-system\]\n(.+\n)+", BUILD_SYSTEM, project)
        (stage / "pyproject.toml").write_text(project, "utf-8")
        wheel = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir"]
        subprocess.run([*wheel, folder, stage], check=True)


if __name__ == "__main__":
    build(Path(sys.argv[1] if len(sys.argv) > 1 else "dist"))
