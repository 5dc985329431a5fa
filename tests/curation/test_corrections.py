import pytest

from g2p_fst import InputError
from g2p_fst.archive.contents import Archive
from g2p_fst.curation.corrections import as_entry, as_exception, typed_symbols
from g2p_fst.grammar.folder import LexiconFile

KNOWN = {"ˈ", "a", "aː", "aɪ̯", "k", "ɡ", "t͡s", "m", "n"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (None, "mana\tm a\n"),
        ("# mine\r\nna\tn a\r\n", "# mine\r\nna\tn a\r\nmana\tm a\r\n"),
        ("mana\tk a\tword\t# odd\nna\tn a\n", "mana\tm a\tword\t# odd\nna\tn a\n"),
        ("note\tipa\tword\nasked\tk a\tmana\n", "note\tipa\tword\nasked\tm a\tmana\n"),
        ("note\tipa\tword\n", "note\tipa\tword\n\tm a\tmana\n"),
    ],
)
def test_an_exception_changes_one_line_and_can_be_undone(tmp_path, before, after):
    path = tmp_path / "exceptions.tsv"
    if before:
        path.write_bytes(before.encode())
    edit = as_exception(path, "mana", ("m", "a"), KNOWN)
    assert path.read_bytes().decode() == after
    assert as_exception(path, "mana", ("m", "a"), KNOWN) is None
    edit.undo()
    assert path.read_bytes().decode() == before if before else not path.exists()


def test_undoing_follows_a_line_that_moved_and_leaves_one_that_was_edited(tmp_path):
    path = tmp_path / "exceptions.tsv"
    first, second = (as_exception(path, word, ("m", "a"), KNOWN) for word in ("one", "two"))
    path.write_text("# new\none\tm a\ntwo\tk a\n")
    with pytest.raises(InputError, match="edited since"):
        second.undo()
    first.undo()
    assert path.read_text() == "# new\ntwo\tk a\n"


@pytest.mark.parametrize("word", ["#a", "a\tb", "a\nb", "drop: a", "a  #b", " a", ""])
def test_a_word_that_the_table_would_misread_is_refused(tmp_path, word):
    with pytest.raises(InputError, match="cannot stand as a word"):
        as_exception(tmp_path / "exceptions.tsv", word, ("a",), KNOWN)


def test_an_entry_is_written_like_the_others_or_not_at_all(tmp_path, model):
    path, archive = tmp_path / "lexicon.tsv", Archive.read(model.path)
    for before, after in [
        ("mana\tm a n a\nmana\tm i n a\nta\tt a\n", "mana\tm a n a\nmana\tm u n a\nta\tt a\n"),
        ("tamala\tˈtamala\nkanta\tˈkanta\n", "tamala\tˈtamala\nkanta\tˈkanta\nmana\tˈmuna\n"),
    ]:
        path.write_text(before)
        as_entry(LexiconFile(path), archive, "mana", ("ˈ", "m", "u", "n", "a"), ("m", "i", "n", "a"))
        assert path.read_text() == after
    path.write_text(before := "ipa\tword\nt a\tta\nk a\tka\n")
    with pytest.raises(InputError, match="would not fit"):
        as_entry(LexiconFile(path), archive, "mana", ("m", "a"), ())
    assert path.read_text() == before


def test_typed_symbols_are_cut_as_the_grammar_writes_them():
    assert typed_symbols("ˈt͡saɪ̯ kaː", KNOWN) == ("ˈ", "t͡s", "aɪ̯", "k", "aː")
    assert typed_symbols("ʃa", KNOWN, may_be_new=True) == ("ʃ", "a")
    for text, may_be_new in (("ʃa", False), ("ga", True), ("a!", True), (" ", True)):
        with pytest.raises(InputError):
            typed_symbols(text, KNOWN, may_be_new)
