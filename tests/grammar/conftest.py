import pytest

PHONES = """
p consonant stop labial voiceless
b consonant stop labial voiced
t consonant stop coronal voiceless
d consonant stop coronal voiced
s consonant fricative coronal voiceless
n consonant nasal coronal voiced
r consonant liquid voiced
t͡s consonant affricate voiceless
ʔ consonant glottal
a nucleus vowel
i nucleus vowel
ə nucleus vowel reduced
Stop = [stop]
"""


@pytest.fixture
def folder(tmp_path):
    """Writes a grammar folder. `spelling_rules="..."` becomes the file spelling.rules."""

    def write(**files):
        grammar = tmp_path / "grammar"
        grammar.mkdir(exist_ok=True)
        defaults = {"grammar_toml": "format = 1\n", "phones_txt": PHONES, "spelling_rules": "h -> ∅\n"}
        for name, text in (defaults | files).items():
            (grammar / name.replace("_", ".")).write_text(text, encoding="utf-8")
        return grammar

    return write
