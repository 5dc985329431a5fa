import os
from pathlib import Path

import pytest

import g2p_fst
from g2p_fst.cli.app import run
from tests import toy

# Not the user's cache, but the same folder in every run, so that the kernels compile once.
os.environ.setdefault("G2P_FST_CACHE", str(Path(__file__).parents[1] / ".pytest_cache" / "g2p-fst"))


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that take minutes or download packages")
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _with_skip_as_failure((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _with_skip_as_failure((yield), collector.config)


def _with_skip_as_failure(report, config):
    if report.skipped and config.getoption("--no-skips") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"{report.longrepr[2]} (a failure under --no-skips)"
    return report


@pytest.fixture
def fst(capsys):
    """Runs a command line in this process, and gives (status, stdout, stderr)."""

    def command(*arguments):
        capsys.readouterr()
        status = run(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return command


@pytest.fixture(scope="session")
def toy_files(tmp_path_factory):
    """A folder with train.tsv, dev.tsv, test.tsv, and the test words in words.txt."""
    folder = tmp_path_factory.mktemp("toy")
    for name, entries in {"train": toy.TRAIN, "dev": toy.DEV, "test": toy.TEST}.items():
        toy.write(folder / f"{name}.tsv", entries)
    (folder / "words.txt").write_text("\n".join(toy.TEST) + "\n")
    return folder


@pytest.fixture(scope="session")
def model(toy_files):
    return g2p_fst.train(toy_files / "train.tsv", toy_files / "toy.far", dev=toy_files / "dev.tsv")
