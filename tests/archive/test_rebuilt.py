"""Archives that were taken apart and put together again with OpenFst."""

import pytest
import pywrapfst

import g2p_fst
from fst.far import CHECKSUM
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import NGRAM_TRIE
from tests import toy

WORDS = list(toy.TEST)[:30]


def rebuilt(source, target, ngram, left_out):
    reader, writer = pywrapfst.FarReader.open(str(source)), pywrapfst.FarWriter.create(str(target), far_type="sttable")
    for name, machine in reader:
        if name not in left_out:
            writer[name] = ngram if name == "ngram" else machine
    del writer  # which ends the file
    return target


def dearer(ngram):
    """With the same states and arcs, so that nothing but its weights tells it from the trie's n-gram."""
    return pywrapfst.convert(pywrapfst.arcmap(ngram, map_type="power", power=3), "const")


@pytest.mark.parametrize("left_out", [{CHECKSUM}, {CHECKSUM, NGRAM_TRIE}], ids=["stale trie", "no trie"])
def test_a_replaced_ngram_is_the_one_that_is_searched(model, tmp_path, left_out):
    assert Archive.read(model.path).attachments[NGRAM_TRIE]
    ngram = dearer(pywrapfst.FarReader.open(str(model.path))["ngram"])
    changed = g2p_fst.load(rebuilt(model.path, tmp_path / "changed.far", ngram, left_out))
    assert NGRAM_TRIE not in Archive.read(changed.path).attachments
    before, found, exact = (
        [own.cost for (own,) in source.pronounce_all(WORDS, exact=exact, lookup=False)]
        for source, exact in ((model, False), (changed, False), (changed, True))
    )
    assert found == pytest.approx(exact, abs=1e-3) and sum(found) > 2 * sum(before)
