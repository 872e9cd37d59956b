"""The version of the whole project. CMake and pyproject.toml read it from here."""
import subprocess
from pathlib import Path

__version__ = "1.1.0"


def commit() -> str | None:
    """The commit of this package: the one that the installation recorded, or else that of the checkout."""
    package = Path(__file__).resolve().parent
    if (package / "COMMIT").exists():
        return (package / "COMMIT").read_text().strip() or None
    if package.parent.parts[-2:] != ("tools", "python") or not (package.parents[2] / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=package, capture_output=True, text=True).stdout.strip() or None
    except OSError:
        return None
