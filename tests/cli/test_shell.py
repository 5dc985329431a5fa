"""`fst` as a process among others."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from importlib.metadata import version

import pytest

from g2p_fst.cli.app import app
from tests import toy

FST = [sys.executable, "-c", "from g2p_fst.cli import main; main()"]
PATIENCE = 120
"""Seconds after which a process that hangs is killed, so that its test fails."""


@contextmanager
def decoding(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with subprocess.Popen(
        [*FST, "decode", *map(str, arguments)],
        encoding="utf-8",
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
        **pipes,
    ) as process:
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def ask(process, word):
    print(word, file=process.stdin, flush=True)
    return process.stdout.readline()


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_line_is_answered_before_the_next_is_sent(model, jobs):
    with decoding(model.path, "-j", jobs) as process:
        for word in list(toy.TEST)[:3]:
            assert ask(process, word) == f"{word}\t{model.pronounce(word)[0]}\n"
        process.stdin.close()
        assert process.wait() == 0


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_closed_pipe_ends_it_quietly(model, tmp_path, jobs):
    (tmp_path / "words").write_text("\n".join(list(toy.TEST) * 300))
    with decoding(model.path, tmp_path / "words", "-j", jobs) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, "")


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_ends_it_quietly(model, jobs):
    with decoding(model.path, "-j", jobs) as process:
        assert ask(process, "tala")
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, "")


@pytest.mark.parametrize("command", ["", *app.commands])
def test_every_help_has_an_example(fst, command):
    status, out, _ = fst(*command.split(), "--help")
    assert status == 0 and f"fst {command}" in " ".join(out.partition("Example:")[2].split())


def test_version(fst):
    assert fst("--version")[:2] == (0, f"g2p-fst {version('g2p-fst')}\n")


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_the_completion_script_calls_back(fst, shell):
    status, out, _ = fst("completion", shell)
    assert status == 0 and f"_FST_COMPLETE={shell}_complete" in out


def test_options_are_completed():
    asking = {"_FST_COMPLETE": "bash_complete", "COMP_WORDS": "fst decode de --format k", "COMP_CWORD": "4"}
    assert subprocess.run(FST, env=os.environ | asking, capture_output=True, text=True).stdout == "plain,kaldi\n"
