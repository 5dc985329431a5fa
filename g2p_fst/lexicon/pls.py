"""The W3C's Pronunciation Lexicon Specification."""

from g2p_fst.errors import InputError
from g2p_fst.lexicon.records import style_in, text_in, xml_records
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Written, style_of
from g2p_fst.lexicon.text import warn


def read_pls(lines: list[str], source: str) -> tuple[list[Written], str]:
    """Every spelling of a lexeme with each of its pronunciations, the preferred ones first, and their style."""
    written: list[Written] = []
    skipped: list[int] = []
    alphabets: set[str] = set()
    for line, lexicon, lexeme in xml_records(lines, source, "lexicon", "lexeme"):
        words = list(filter(None, map(text_in, lexeme.findall("grapheme"))))
        phonemes = sorted(filter(text_in, lexeme.findall("phoneme")), key=lambda own: own.get("prefer") != "true")
        alphabets.update(own.get("alphabet", lexicon.get("alphabet", "")).lower() for own in phonemes)
        if len(alphabets) > 1:
            raise InputError(f"the lexicon mixes alphabets: {', '.join(sorted(alphabets))}", source, line)
        written += [(line, word, text_in(phoneme)) for word in words for phoneme in phonemes]
        if not (words and phonemes):
            skipped.append(line)
    if skipped:
        warn(f"lexemes with no grapheme or no phoneme are skipped: {len(skipped):,}", source, skipped[0])
    alphabet, sample = "".join(alphabets), written[:SAMPLE_SIZE]
    if alphabet == "ipa" or "sampa" in alphabet:
        return written, style_in(written, "ipa" if alphabet == "ipa" else "sampa")
    return written, "spaced" if 2 * sum(" " in text for _, _, text in sample) > len(sample) else style_of(sample)
