"""The same rows however a study is run, stopped or harmed."""

import json
import os
import signal
import socket
import sys

import psutil
import pytest

import msefe
from msefe import InputError, SetupError
from msefe.api.studies import run_study
from msefe.study.definition import load_study
from msefe.study.execution.executors import run_on_cluster
from msefe.study.execution.store import opened

pytestmark = [pytest.mark.usefixtures("no_charts")]
posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

SWEEP = '[vary]\n"wall.levels.0.length" = [3.6, 4.8]\n"soils.select.phi" = [30, 34, 38]'
GATED = '[vary]\ntitle = ["a", "b", "c", "wait", "d", "e"]'
# Listed cases, samples and searches together, whose order of ending differs from run to run.
MIXED = """
vary."wall.levels.0.length" = [4.2, 4.8]
sensitivity."wall.traffic" = [6, 18]
[reliability]
methods = ["sobol", "form"]
samples = 8
limits = { "design.sliding.cdr" = 1, "design.pullout.cdr" = 1 }
inputs."soils.select.phi" = { distribution = "lognormal", sd = 2 }
"""


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def left_alone(bench):
    run_study(bench.folder / "study.toml", "alone", jobs=1)
    return bench.rows("alone")


def test_each_row_is_what_a_single_run_gives(bench):
    results = run_study(bench.study(SWEEP), jobs=1)
    assert results.folder == bench.folder / "study-results"
    for row, written in zip(results.rows(), bench.rows("study-results"), strict=True):
        model = msefe.load(bench.wall).changed({key: row[key] for key in ("wall.levels.0.length", "soils.select.phi")})
        checks = msefe.run(model, "design").design.checks
        assert row["design.cdr"] == float(written["design.cdr"]) == min(check.cdr for check in checks)
        assert row["design.pullout.cdr"] == min(check.cdr for check in checks if check.id == "pullout")
        assert results.model(row["case"]).to_dict() == model.to_dict()
    with pytest.raises(InputError, match="the cases are 1 to 6"):
        results.model(7)


@posix
def test_one_worker_two_workers_and_a_cluster_that_loses_a_worker_agree(bench, faults):
    distributed = pytest.importorskip("distributed")
    path = bench.study(f'cases.a.title = "a"\ncases.b.title = "wait"\n{MIXED}')
    (bench.folder / "elsewhere").mkdir()
    options = ["--host", "127.0.0.1", "--no-dashboard"]
    scheduler = [*options, "--port", "0", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "address"]
    bench.start("-m", "distributed.cli.dask_scheduler", *scheduler)
    file = bench.folder / "address"
    address = json.loads(bench.wait_for(lambda: file.exists() and file.read_text().strip()))["address"]
    worker = [address, *options, "--dashboard-address", "127.0.0.1:0", "--nthreads", "1", "--no-nanny"]
    workers = [bench.start("-m", "distributed.cli.dask_worker", *worker, cwd="elsewhere").pid for _ in range(2)]
    with distributed.Client(address) as client:
        client.wait_for_workers(2)
    study, killed = load_study(path), []
    bench.wall.rename("hidden.toml")  # the workers have no model file to read

    def kill_the_worker_that_waits(done, total):
        if not killed and any(line[-1] == "wait" for line in bench.started()):
            killed.extend(bench.waiting())
            assert killed[1] in workers
            os.kill(killed[1], signal.SIGKILL)
            bench.release()

    assert run_study(study, "cluster", scheduler=address, progress=kill_the_worker_that_waits).finished
    assert {int(line[1]) for line in bench.started()} == set(workers)
    bench.wait_for(lambda: all(is_gone(int(line[0])) for line in bench.started()))
    run_study(study, "one", jobs=1)
    run_study(study, "two", jobs=2)
    assert bench.rows("one") == bench.rows("two") == bench.rows("cluster")
    for name in ("sensitivity.csv", "reliability.csv"):
        assert bench.table(f"one/{name}") == bench.table(f"two/{name}") == bench.table(f"cluster/{name}")


@posix
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_does_only_what_is_missing(bench, faults, stop):
    path = bench.study(GATED)
    process = bench.start("-m", "msefe", "study", path, "--jobs", "1", "--out", "out")
    worker, _ = bench.waiting()
    # Each save writes the page that holds every answer so far, so three saves leave 1 + 2 + 3 copies in the log.
    bench.wait_for(lambda: (bench.folder / "out/cases.sqlite-wal").read_bytes().count(b'"design.cdr": ') >= 6)
    if stop == "SIGINT":
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        said = process.communicate()[1]
        assert (process.returncode, "Traceback" in said) == (130, False)
        assert [row["title"] for row in bench.table("out/partial.csv")] == ["a", "b", "c"]
    else:
        process.kill()
        process.wait()
    bench.wait_for(lambda: is_gone(worker))
    assert not (bench.folder / "out/results.csv").exists()
    bench.release()
    assert run_study(path, "out", jobs=1).ran == 3
    assert [line[-1] for line in bench.started()] == ["a", "b", "c", "wait", "wait", "d", "e"]
    assert not (bench.folder / "out/partial.csv").exists()
    assert bench.rows("out") == left_alone(bench)


@posix
def test_a_killed_worker_costs_nothing(bench, faults, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    killed = []

    def kill_the_worker_that_waits(done, total):
        if not killed and any(line[-1] == "wait" for line in bench.started()):
            killed.extend(bench.waiting())
            os.kill(killed[0], signal.SIGKILL)
            bench.wait_for(lambda: is_gone(killed[0]))
            bench.release()

    assert run_study(bench.study(GATED), "out", jobs=2, progress=kill_the_worker_that_waits).finished
    assert [line[-1] for line in bench.started()].count("wait") == 2
    assert {line[2] for line in bench.started()} == {"1"}
    assert bench.rows("out") == left_alone(bench)


def test_a_search_that_is_stopped_resumes_on_the_same_path(bench):
    def stop(done, total):
        if done > 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(bench.study(MIXED), "out", jobs=1, progress=stop)
    seen = []
    results = run_study(bench.folder / "study.toml", "out", jobs=1, progress=lambda *now: seen.append(now))
    assert 0 < results.ran == results.cases - 31
    assert seen[-1] == (results.cases, results.cases)
    assert bench.rows("out") == left_alone(bench)


@posix
def test_a_case_that_fails_hangs_or_kills_its_worker_gets_a_row(bench, faults):
    path = bench.study('time_limit = 2\nvary.title = ["hang", "raise", "die", "fine"]')
    results = run_study(path, "out", jobs=2)
    assert [(row["status"], row["note"]) for row in bench.rows("out")] == [
        ("timed_out", "stopped at the time limit, 2 s"),
        ("error", "ZeroDivisionError: no way"),
        ("crashed", "the worker was killed by signal 9"),
        ("converged", ""),
    ]
    assert (results.failed, results.finished) == (3, False)
    assert "3 of 4 cases" in results.warnings[0]
    study = load_study(path)
    with opened(results.folder, study) as store:
        for limit, kept in ((2, [True, False, False, True]), (3, [False, False, False, True])):
            store.begin(limit)
            assert [store.has(store.key(case)) for case in study.each_point()] == kept


def test_old_results_are_never_served(bench, monkeypatch):
    first = run_study(bench.study('vary."wall.traffic" = [0, 10]'), jobs=1).rows()
    path = bench.study('vary."wall.traffic" = [0, 5, 10]')
    assert run_study(path, jobs=1).ran == 1
    bench.wall.write_text(bench.wall.read_text().replace("strength = 35", "strength = 70"))
    stronger = run_study(path, jobs=1).rows()
    assert stronger[0]["design.rupture.cdr"] == pytest.approx(2 * first[0]["design.rupture.cdr"])
    study = load_study(path)
    for name, changed in (
        ("msefe.study.execution.store.VERSION", "99"),
        ("msefe.study.execution.store.source_digest", lambda: "edited"),
    ):
        monkeypatch.setattr(name, changed)
        with opened(bench.folder / "study-results", study) as store:
            assert store.begin(1) == ["version of msefe"]
            assert not any(store.has(store.key(case)) for case in study.each_point())


def test_a_folder_takes_one_study_at_a_time_and_damage_is_named(bench):
    study = load_study(bench.study(SWEEP))
    with opened(bench.folder / "out", study), pytest.raises(InputError, match="still running"):
        run_study(study, "out")
    (bench.folder / "out/cases.sqlite").write_text("not a database" * 99)
    with pytest.raises(InputError, match="damaged"):
        run_study(study, "out")


def test_a_script_needs_no_main_guard(bench):
    bench.study('cases.only = { "wall.traffic" = 5 }')
    script = bench.folder / "script.py"
    script.write_text("from msefe.api.studies import run_study\nprint(run_study('study.toml', jobs=2).cases)")
    assert bench.start(script).communicate() == ("1\n", "")


def test_a_missing_scheduler_and_a_worker_of_another_version_are_named(bench, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("msefe.study.execution.executors.CONNECTING", 0.2)
    with socket.socket() as deaf, pytest.raises(SetupError, match="No dask scheduler answers"):
        deaf.bind(("127.0.0.1", 0))
        run_study(bench.study(SWEEP), scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    with pytest.raises(SetupError, match="Make them the same"):
        run_on_cluster("0.1", None)
