"""Where the engine is."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from ._errors import RunError

MAIN = Path("dist", "cli", "main.js")
GET_NODE = "Node 20.19 or later (from nodejs.org, or `conda install -c conda-forge nodejs`)"
GET_ENGINE = (
    f"gwsweep's engine was not found. It needs {GET_NODE}. Then, in a clone of gwsweep's repository, run "
    "`npm install` and `npm link`; or `npm install` its git URL in your project. If it is installed elsewhere, "
    "set GWSWEEP_ENGINE to its folder."
)


def is_package(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / "package.json").read_text("utf-8"))["name"] == "gwsweep")
    except (OSError, ValueError, KeyError, TypeError):
        return False


def pip_source() -> list[Path]:
    """The folder from which pip installed this package, if it was a local one."""
    try:
        url = urlparse(json.loads(metadata.distribution("gwsweep").read_text("direct_url.json") or "")["url"])
    except (metadata.PackageNotFoundError, ValueError, KeyError):
        return []
    return [Path(url2pathname(url.path))] if url.scheme == "file" else []


def candidates(on_path: str | None) -> Iterator[Path]:
    for source in [Path(__file__).resolve().parent.parent, *pip_source()]:
        yield source.parent
    yield Path.cwd()
    for folder in [Path.cwd(), *Path.cwd().parents]:
        yield folder / "node_modules" / "gwsweep"
    # On Windows, npm puts a script on the PATH, and the package beside it.
    if on_path is not None:
        yield Path(on_path).parent / "node_modules" / "gwsweep"


def with_node(package: Path) -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise RunError(f"gwsweep's engine is in {package}, but `node` is not on the PATH. It needs {GET_NODE}.")
    return [node, str(package / MAIN)]


def engine_command() -> list[str]:
    """The words that run `gwsweep`."""
    named = os.environ.get("GWSWEEP_ENGINE")
    if named and not is_package(Path(named)):
        raise RunError(f"GWSWEEP_ENGINE is {named}, but that is not the folder of gwsweep's package.json.")
    on_path = None if named else shutil.which("gwsweep")
    packages = [Path(named).resolve()] if named else [path for path in candidates(on_path) if is_package(path)]
    for package in packages:
        if (package / MAIN).is_file():
            return with_node(package)
    if on_path is not None:
        return [on_path]
    if packages:
        raise RunError(f"gwsweep's engine in {packages[0]} is not built. Run `npm install` there.")
    raise RunError(GET_ENGINE)
