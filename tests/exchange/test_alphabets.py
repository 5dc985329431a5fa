from pathlib import Path

import pytest

from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.errors import InputError
from g2p_fst.exchange.alphabets import Converter
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.symbols.notation import Notation

GRAMMARS = Path(__file__).parents[2] / "grammars"


def converter(language, alphabet):
    inventory = read_inventory(GRAMMARS / language / "phones.txt")
    digits = ["0", "1", "2"] if language == "en" else [""]
    nuclei = [phone + digit for phone, own in inventory.features.items() if "nucleus" in own for digit in digits]
    notation = Notation("digits" if language == "en" else "marks", language == "es", frozenset(nuclei), False, False)
    return Converter(Archive(Manifest(alphabets=inventory.alphabets, notation=notation)), alphabet)


@pytest.mark.parametrize(
    ("language", "alphabet", "given", "expected"),
    [
        ("en", "ipa", "AH0 . B AH1 V", "ə ˈ b ʌ v"),
        ("en", "ipa", "AH0 B AH1 V", "ə b ˈ ʌ v"),
        ("en", "ipa", "S T AA1 R . F IH2 SH", "ˈ s t ɑ ɹ ˌ f ɪ ʃ"),
        ("en", "x-sampa", "B AH1 . T ER0", '" b V . t @`'),
        ("en", "arpabet", "B AH1 . T ER0", "B AH1 . T ER0"),
        ("de", "x-sampa", "ˈ t͡s aɪ̯ ç n̩", '" ts aI_^ C n='),
        ("de", "arpabet", "ˈ k a t͡s n̩ ˌ k l oː", "K AA1 T S AH0 N K L OW2"),
        ("es", "arpabet", "p a ˈ p e l", "P AA0 . P EY1 L"),
    ],
)
def test_phones_and_stress_are_converted(language, alphabet, given, expected):
    assert " ".join(converter(language, alphabet).convert(given.split())) == expected


@pytest.mark.parametrize("language", ["de", "en", "es"])
def test_every_shipped_phone_has_ipa_and_x_sampa(language):
    inventory = read_inventory(GRAMMARS / language / "phones.txt")
    assert set(inventory.alphabets["ipa"]) == set(inventory.alphabets["x-sampa"]) == set(inventory.features)
    assert all(map(str.isascii, inventory.alphabets["x-sampa"].values()))


@pytest.mark.parametrize("fields", ["sampa=A", "ipa=", "ipa=a ipa=b"])
def test_a_bad_field_is_reported_with_its_line(tmp_path, fields):
    (tmp_path / "phones.txt").write_text(f"b\na nucleus {fields}\n")
    with pytest.raises(InputError, match="phones.txt:2:.*cannot be used"):
        read_inventory(tmp_path / "phones.txt")


def test_a_missing_mapping_is_named(fst, tmp_path):
    files = {"grammar.toml": "format = 1\n", "phones.txt": "a nucleus ipa=ɑ\nb\n", "spelling.rules": "c -> a\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    status, out, err = fst("decode", tmp_path, "-w", "b", "-w", "c", "--alphabet", "ipa")
    assert (status, out) == (1, "c\tɑ\n") and "'b' has no ipa=" in err
    status, out, err = fst("decode", tmp_path, "-w", "c", "--alphabet", "arpabet")
    assert (status, out) == (2, "") and "arpabet=" in err
