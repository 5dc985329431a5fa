"""The examples of the shipped German and English, with their morphologies and experts."""

import gzip
import re
import shutil
import tomllib
import unicodedata
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest

from fst.native import kernel
from g2p_fst.building.warming import rehearse

GRAMMARS = Path(__file__).parents[2] / "grammars"
KEEP_ONE_IN = 25
JOINED_FROM_PIECES = ("dritte", "dreifach")  # what examples with digits are read as
# Words that are in no dictionary, with their analyses and pronunciations. Model-labelled.
COMPOUNDS = {
    "de": ("Nebelgurke", "Nebel+gurke", "ˈ n eː b l̩ ɡ ʊ ʁ k ə"),
    "en": ("frogboats", "frog+boat+s", "F R AA1 G B OW2 T S"),
}


def plain(word):
    """The same for a word and its spelling variants."""
    return word if word.isascii() else unicodedata.normalize("NFD", word.casefold()).encode("ascii", "ignore").decode()


def with_a_cut_of_the_dictionary(language, folder):
    """A copy of the grammar. The examples' words and parts stay listed if they were, and no character is lost."""
    shutil.copytree(GRAMMARS / language, folder)
    settings = (folder / "grammar.toml").read_text(encoding="utf-8")
    (source,) = tomllib.loads(settings)["lexicon"]
    path = Path(find_spec(source["package"]).submodule_search_locations[0], source["path"])
    lines = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode().splitlines()
    examples = (folder / "examples.tsv").read_text(encoding="utf-8").lower().replace("’", "'")
    wanted = set(re.findall(r"^\*?(.+?)\t", examples, re.MULTILINE))
    read_for_tokens = "".join(path.read_text(encoding="utf-8") for path in (folder / "tokens").iterdir()).lower()
    wanted = set(
        map(plain, {*wanted, *JOINED_FROM_PIECES, *re.findall(r"[^\W\d_]+", " ".join([*wanted, read_for_tokens]))})
    )
    kept, seen = [], set()
    for number, line in enumerate(lines):
        word = re.split(r"[\s(]", line)[0].lower()
        if number % KEEP_ONE_IN == 0 or plain(word) in wanted or not seen.issuperset(line):
            kept.append(line)
            seen.update(line)
    (folder / "cut.txt").write_text("\n".join(kept) + "\n", encoding="utf-8")
    settings = settings.replace(f'package = "{source["package"]}"\n', "").replace(source["path"], "cut.txt")
    (folder / "grammar.toml").write_text(settings, encoding="utf-8")
    return folder


@pytest.mark.parametrize("language", COMPOUNDS)
def test_on_a_cut_of_the_dictionary(fst, tmp_path, language):
    grammar = with_a_cut_of_the_dictionary(language, tmp_path / language)
    needed = kernels_called_by(lambda: fst("decode", grammar, "-w", COMPOUNDS[language][0]))
    assert needed and needed <= kernels_called_by(lambda: rehearse(grammar / "experts.npz"))
    assert_the_examples_hold(fst, language, grammar)


def kernels_called_by(work):
    """Each with its argument's types. A first run must stop and compile any that was not rehearsed."""
    called, call = set(), kernel.Kernel.__call__

    def recording(self, argument):
        kernel._pack(argument, [], types := [])
        called.add((self.name, *types))
        return call(self, argument)

    with patch.object(kernel.Kernel, "__call__", recording):
        work()
    return called


@pytest.mark.slow
@pytest.mark.parametrize("language", COMPOUNDS)
def test_as_shipped(fst, monkeypatch, language):
    # In the common cache, models this large would evict those that other tests are using.
    with TemporaryDirectory() as cache:
        monkeypatch.setenv("G2P_FST_CACHE", cache)
        assert_the_examples_hold(fst, language, grammar=language)


def assert_the_examples_hold(fst, language, grammar):
    status, failures, errors = fst("test", grammar)
    assert status == 0, failures + errors

    word, segmented, symbols = COMPOUNDS[language]
    assert fst("analyze", grammar, "-w", word)[1].split("\t")[1] == segmented
    with_experts, without = (fst("decode", grammar, "-w", word, "--scores", *fast)[1] for fast in ([], ["--fast"]))
    _, pronunciation, cost, _, source = with_experts.rstrip().split("\t")
    assert (re.sub(" [.ˌ]", "", pronunciation), source) == (symbols, "model")
    assert cost != without.split("\t")[2]
