"""The public functions. Each mirrors the JavaScript library's of the same name."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._columns import Columns
from ._engine import ENGINE, logger
from ._errors import GwsweepWarning, InputError
from ._evaluation import Evaluation
from ._progress import ProgressLine
from ._values import plain

Progress = Union[bool, Callable[[float, float], object]]
Path = Union[str, "os.PathLike[str]"]

ENGINE_OPTIONS = ("backend", "adapter", "tolerance", "threads")


def call(
    name: str, subject: object, own: dict[str, Any], shared: dict[str, Any], progress: Progress, **listeners: Any
) -> Any:
    """`own` are the function's options, by their names in JavaScript, and `shared` the engine's."""
    for key in shared:
        if key not in ENGINE_OPTIONS:
            raise TypeError(f"{name}() got an unexpected keyword argument {key!r}")
    options = {key: plain(value, key) for key, value in {**own, **shared}.items() if value is not None}
    if "adapter" in options:
        options["adapter"] = str(options["adapter"])
    line = ProgressLine()
    report: Any = progress if callable(progress) else line
    notices: list[str] = []
    listeners.update(log=logger.info, warning=notices.append, progress=lambda state: progress and report(*state))
    try:
        return ENGINE.call(name, subject, options, listeners)
    finally:
        line.clear()
        for notice in notices:
            warnings.warn(notice, GwsweepWarning, stacklevel=3)


def arrays(columns: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    return {name: np.array(cells, object) if isinstance(cells, list) else cells for name, cells in columns.items()}


def evaluate(
    model: str,
    inputs: Any,
    outputs: str | Sequence[str] | None = None,
    *,
    constants: Mapping[str, Any] | None = None,
    units: Mapping[str, Any] | None = None,
    columns: Mapping[str, Any] | None = None,
    derived: Mapping[str, Any] | None = None,
    where: str | None = None,
    seed: int | None = None,
    progress: Progress = True,
    **options: Any,
) -> Columns:
    """Computes a model at every point, and gives its `outputs` (by default all), `derived` and `status`.

    `inputs` is a dict of arrays, numbers and expressions, which broadcast as in NumPy; or a DataFrame, an astropy
    table or a structured array, whose other columns are left alone. `constants` adds inputs to a table, and
    `columns` says which column is an input, as in {"m1": "primary"}.

    Masses are in solar masses unless they have a unit. Lengths, times and frequencies need one: a Quantity's, or
    in the name as in "a[au]", in the value as in "0.1au", or in `units` as in {"a": "au"}.

    Where the status is not "ok" the outputs are NaN, and a warning says so.
    """
    if columns and isinstance(inputs, Mapping):
        raise InputError("columns is for a table. The keys of a dict are the inputs' own names")
    evaluation = Evaluation(inputs, constants or {})
    stated = {name: str(unit) for name, unit in (units or {}).items()}
    chosen = {name: str(label) for name, label in (columns or {}).items()}
    request = {"model": model, **evaluation.request(), "units": stated, "columns": chosen}
    wanted = [outputs] if isinstance(outputs, str) else outputs
    if wanted is not None and len(wanted) > 0:
        wanted = [name for name in dict.fromkeys([*wanted, *(derived or {})]) if name != "status"] or None
    own = {"outputs": wanted, "derived": derived, "where": where, "seed": seed}
    result = call("evaluate", request, own, options, progress, read=evaluation.read, rows=evaluation.store)
    return evaluation.columns(result)


def sweep(
    spec: Mapping[str, Any] | Path, *, out: Path | None = None, progress: Progress = True, **options: Any
) -> dict[str, Any]:
    """Runs a spec, given as a file or as the dict that its YAML would be, and gives its summary.json.

    If each node of a grid is reduced on its own, "nodes" has the columns of nodes.csv as arrays. With the folder
    `out` it writes the files and the report too, and a run that Ctrl-C has stopped goes on where it was.
    """
    summary: dict[str, Any] = call("sweep", plain(spec), {"out": out}, options, progress)
    if "nodes" in summary:
        summary["nodes"] = arrays(summary["nodes"])
    return summary


def emri(
    parameters: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    target_error: float | None = None,
    seed: int | None = None,
    draws: int | None = None,
    species: Mapping[str, Any] | None = None,
    scale_with_mass: bool | None = None,
    table: Mapping[str, Any] | Path | None = None,
    title: str | None = None,
    out: Path | None = None,
    progress: Progress = True,
    **options: Any,
) -> dict[str, Any]:
    """Gives the summary.json of `gwsweep emri`, as for emri({"cusp": "relaxed", "m_bh": 1e6}, target_error=0.01).

    `parameters` and `table` are written as in a spec, so lists make a grid. Several nuclei have their rates under "nuclei".
    """
    own = {
        "samples": samples,
        "targetError": target_error,
        "seed": seed,
        "draws": draws,
        "species": species,
        "scaleWithMass": scale_with_mass,
        "table": table,
        "title": title,
        "out": out,
    }
    summary: dict[str, Any] = call("emri", plain({} if parameters is None else parameters, "parameters"), own, options, progress)
    return summary


def track(
    model: str,
    parameters: Mapping[str, Any],
    *,
    points: int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    progress: Progress = True,
    **options: Any,
) -> Columns:
    """Gives t, t_left, a, e, rp and the frequencies at `points` places along a decay.

    `parameters` are written as in a spec. Lists give up to 8 decays, one after another, numbered in "track".
    """
    subject = {"model": model, "parameters": plain(parameters)}
    result = call("track", subject, {"points": points, "draws": draws, "seed": seed}, options, progress)
    return Columns(arrays(result["columns"]), result["units"], {"stopped_by": result["stoppedBy"]})


def close() -> None:
    """Ends the engine's process, which frees its GPU and memory. The next call starts another."""
    ENGINE.close()
