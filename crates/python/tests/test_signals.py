"""A signal ends a run, but not before its checkpoint is saved. Every child sets its own handlers."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
import tupik

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these signals are POSIX's")

# The limit is for a run that fails to stop.
SECONDS = 120
PREAMBLE = """
import os, signal, sys, tupik
for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
    signal.signal(number, signal.SIG_DFL)
"""
COMMAND = "from tupik.__main__ import main; sys.exit(main())"
SOLVE = f"""
def progress(state):
    if state.nodes:
        os.kill(os.getpid(), int(sys.argv[1]))
        calls.append(state)
    if len(calls) > 3:
        raise StopIteration

calls = []
tupik.solve(instance="hard.json", checkpoint="saved", checkpoint_interval=1e6, progress=progress, time_limit={SECONDS})
"""


@pytest.fixture(autouse=True)
def hard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tupik.generate("koerkel-ghosh-b", sites=300).save("hard.json")


@contextmanager
def started(script, *arguments):
    command = [sys.executable, "-c", PREAMBLE + script, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            yield child
        finally:
            child.kill()


@contextmanager
def searching(*flags, setup=""):
    with started(setup + COMMAND, "solve", "hard.json", "-v", "--time-limit", SECONDS, *flags) as child:
        assert any(b"dead end" in line for line in child.stderr)
        yield child


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_the_command_saves_and_prints_and_then_ends_by_the_signal(name):
    with searching("--checkpoint", "saved", "--checkpoint-interval", "1e6") as child:
        child.send_signal(signal.Signals[name])
        assert b"interrupted" in child.communicate(timeout=SECONDS)[0]
    assert child.returncode == -signal.Signals[name] and os.path.exists("saved")


def test_the_command_honours_nohup():
    with searching(setup="signal.signal(signal.SIGHUP, signal.SIG_IGN)\n") as child:
        child.send_signal(signal.SIGHUP)
        child.send_signal(signal.SIGTERM)
        assert child.wait(SECONDS) == -signal.SIGTERM


def test_a_pipe_that_nobody_opens_holds_up_neither_the_files_nor_the_end():
    os.mkfifo("pipe.json")
    with searching("--output", "pipe.json", "--output", "plan.csv") as child:
        child.terminate()
        assert child.wait(SECONDS) == -signal.SIGTERM and os.path.exists("plan.csv")


def test_a_full_pipe_does_not_hold_up_the_end():
    fill = """
os.set_blocking(1, False)
try:
    while True:
        os.write(1, bytes(4096))
except BlockingIOError:
    os.set_blocking(1, True)
"""
    with searching(setup=fill) as child:
        child.terminate()
        assert child.wait(SECONDS) == -signal.SIGTERM


@pytest.mark.parametrize(
    ("name", "handler", "code"),
    [
        ("SIGTERM", "signal.SIG_DFL", -15),
        ("SIGHUP", "signal.SIG_DFL", -1),
        ("SIGHUP", "signal.SIG_IGN", 0),
        ("SIGTERM", "lambda *_: sys.exit(7)", 7),
        ("SIGTERM", "lambda *_: None", 0),
    ],
)
def test_python_saves_its_checkpoint_and_keeps_to_the_users_handler(name, handler, code):
    with started(f"signal.signal(signal.{name}, {handler})" + SOLVE, int(signal.Signals[name])) as child:
        assert child.wait(SECONDS) == code and os.path.exists("saved")
