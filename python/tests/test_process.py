"""The engine's process. These read /proc, and so need Linux."""

import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import gwsweep
from gwsweep import _locate

LONG = {
    "model": "pn35",
    "samples": 2e6,
    "parameters": {"m1": 4.3e6, "m2": 10, "rp": {"loguniform": [5, 500], "unit": "rs"}, "e": "thermal"},
}


def ratio(e, **options):
    return gwsweep.evaluate("peters", {"m1": 10, "m2": 10, "a": "1au", "e": e}, **options)["r"][0]


def descendants(pid=None):
    tasks = Path(f"/proc/{pid or os.getpid()}/task").glob("*/children")
    children = [int(word) for task in tasks for word in task.read_text().split()]
    return [found for child in children for found in [child, *descendants(child)]]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def until(condition):
    for _ in range(2000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("waited in vain")


@pytest.fixture(autouse=True)
def fresh_engine():
    gwsweep.close()


def test_calls_share_one_process_and_one_device_also_past_a_mistake():
    assert ratio(0.9, backend="gpu") == pytest.approx(4.235318, 2e-5)
    engine_and_device = descendants()
    with pytest.raises(gwsweep.InputError):
        ratio(2, backend="gpu")
    assert ratio(0, backend="gpu") == pytest.approx(1, 2e-5)
    assert descendants() == engine_and_device and len(engine_and_device) == 2
    gwsweep.close()
    assert not any(map(is_running, engine_and_device))


def test_an_engine_that_dies_is_an_error_and_then_replaced():
    with pytest.raises(gwsweep.RunError, match="ended"):
        gwsweep.sweep(LONG, backend="cpu", progress=lambda *_: os.kill(descendants()[0], signal.SIGKILL))
    assert ratio(0) == pytest.approx(1)


def test_threads_and_forks_get_their_own_answers():
    expected = [ratio(e / 10) for e in range(8)]
    engine = descendants()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ratio, [e / 10 for e in range(8)])) == expected
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(ratio, [e / 10 for e in range(8)]) == expected
    assert ratio(0.5) == expected[5] and descendants() == engine


def test_ctrl_c_stops_a_sweep_which_then_goes_on(tmp_path):
    script = f"""
import gwsweep
try:
    gwsweep.sweep({LONG}, out="out", backend="cpu")
except KeyboardInterrupt:
    seen = []
    summary = gwsweep.sweep({LONG}, out="out", backend="cpu", progress=lambda done, total: seen.append(done))
    print([summary["status"]["ok"], seen[0], seen[-1]])
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    python = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, start_new_session=True, **pipes)
    percent = int(python.stderr.readline().split()[1])
    os.killpg(python.pid, signal.SIGINT)
    count, first, last = json.loads(python.communicate()[0])
    assert count == last == 2e6 and first > 2e4 * percent > 0


def test_the_engine_ends_with_a_python_that_is_killed():
    script = "import gwsweep; gwsweep.evaluate('hansen', dict(power=-3, m=2, k=5, e=0.5), backend='gpu'); print(); input()"
    python = subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    python.stdout.readline()
    engine_and_device = descendants(python.pid)
    python.kill()
    python.wait()
    assert len(engine_and_device) == 2
    until(lambda: not any(map(is_running, engine_and_device)))


class TestFindingTheEngine:
    @pytest.fixture(autouse=True)
    def nowhere(self, tmp_path, monkeypatch):
        self.main = Path(_locate.engine_command()[-1])
        self.bin = tmp_path / "bin"
        self.bin.mkdir()
        (self.bin / "node").symlink_to(shutil.which("node"))
        monkeypatch.setenv("PATH", str(self.bin))
        monkeypatch.setattr(_locate, "pip_source", list)
        monkeypatch.chdir(self.bin)

    def test_without_one_the_error_says_how_to_get_it(self):
        with pytest.raises(gwsweep.RunError, match="not found.*Node 20.*npm install"):
            ratio(0)

    def test_on_the_path(self):
        (self.bin / "gwsweep").symlink_to(self.main)
        assert ratio(0) == pytest.approx(1)

    def test_in_an_npm_install_above(self, tmp_path):
        (tmp_path / "node_modules").mkdir()
        (tmp_path / "node_modules" / "gwsweep").symlink_to(self.main.parents[2])
        assert ratio(0) == pytest.approx(1)

    def test_by_a_variable(self, tmp_path, monkeypatch):
        monkeypatch.setenv("GWSWEEP_ENGINE", str(tmp_path))
        with pytest.raises(gwsweep.RunError, match="GWSWEEP_ENGINE is"):
            ratio(0)
        (tmp_path / "package.json").write_text('{"name": "gwsweep"}')
        with pytest.raises(gwsweep.RunError, match="is not built"):
            ratio(0)
        monkeypatch.setenv("GWSWEEP_ENGINE", str(self.main.parents[2]))
        (self.bin / "node").unlink()
        with pytest.raises(gwsweep.RunError, match="`node` is not on the PATH"):
            ratio(0)

    def test_one_that_cannot_serve_is_quoted(self):
        (self.bin / "gwsweep").write_text("#!/bin/sh\necho usage; echo unknown command >&2; exit 2\n")
        (self.bin / "gwsweep").chmod(0o755)
        with pytest.raises(gwsweep.RunError, match=r"ended \(2\). unknown command"):
            ratio(0)
