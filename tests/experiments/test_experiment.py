import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from cases import SOCIAL
from servers import dask_cluster

from relfci_asp import InputError, copy_rules, discover, read_model, verify
from relfci_asp.engine.rules import load_rules
from relfci_asp.experiments.running import run_experiment
from relfci_asp.parallel import Workers
from relfci_asp.simulation import simulate, write_folder


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start_experiment(folder, *flags):
    return subprocess.Popen([sys.executable, "-m", "relfci_asp", "experiment", "--models", "1", "-o", folder, *flags])


def saved(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("batches/*.json")}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    run_experiment(folder, 1, 0, load_rules(), Workers(1))
    return folder


def test_the_table_has_a_row_for_each_model_and_method(alone):
    table = pd.read_csv(alone / "results.csv")
    assert table.groupby("method").size().to_dict() == {"RCD": 36, "RelFCI": 36}
    assert table[table.method == "RelFCI"].wrong_marks.sum() == 0
    assert table[(table.method == "RCD") & (table.latents > 0)].wrong_marks.sum() > 0
    assert {path.stem for path in alone.glob("*.png")} == {"overall", "by-latents", "no-latents", "marks", "rules"}


def test_a_killed_run_resumes_without_repeating_and_gives_the_same_table(alone, tmp_path):
    run = start_experiment(tmp_path, "--workers", "2")
    wait_until(lambda: len(saved(tmp_path)) >= 3)
    run.kill()
    run.wait()
    finished = saved(tmp_path)
    assert len(finished) < 36
    run_experiment(tmp_path, 1, 0, load_rules(), Workers(2))
    assert finished.items() <= saved(tmp_path).items()
    for name in ("results.csv", "rules.csv"):
        assert (tmp_path / name).read_text() == (alone / name).read_text()


def test_runs_with_other_settings_are_not_mixed(alone):
    with pytest.raises(InputError, match="differs in seed and rules"):
        run_experiment(alone, 1, 7, load_rules().without(["r9"]), Workers(1))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("cluster"), 3) as started:
        yield started


def test_a_cluster_that_loses_a_worker_gives_the_same_table(cluster, alone, tmp_path):
    address, workers = cluster
    run = start_experiment(tmp_path, "--scheduler", address)
    wait_until(lambda: len(saved(tmp_path)) >= 3)
    workers[0].send_signal(signal.SIGKILL)
    assert len(saved(tmp_path)) < 36
    assert run.wait(timeout=180) == 0
    assert (tmp_path / "results.csv").read_text() == (alone / "results.csv").read_text()


def test_edited_rules_reach_the_workers(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the workers cannot find this folder by its relative name
    copy_rules("rules")
    (tmp_path / "rules" / "mine.lp").write_text("arrow(E) :- end(E).")
    there, here = verify("rules", quick=True, scheduler=cluster[0]), verify("rules", quick=True, workers=1)
    assert there.rule == "mine"
    assert str(there) == str(here)


def test_stability_on_a_cluster_equals_a_local_run(cluster, tmp_path):
    write_folder(simulate(read_model(SOCIAL), 300, 1), tmp_path)
    assert (
        discover(tmp_path, stability=4, scheduler=cluster[0]).edges == discover(tmp_path, stability=4, workers=1).edges
    )
