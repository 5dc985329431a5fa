"""What the FormTable of a CLDF word list (`forms.csv`) has beyond other tables."""

from collections.abc import Sequence

from g2p_fst.lexicon.segmenting import Written
from g2p_fst.lexicon.text import warn

_BOUNDARIES = ("+", "_", "#")  # of morphemes and words


def is_form_table(heading: Sequence[str], sound_at: int) -> bool:
    return "Form" in heading and list(heading[sound_at : sound_at + 1]) == ["Segments"]


def sounds_only(written: Sequence[Written]) -> list[Written]:
    """A segment `u/w` is written u in the source, and is the sound w."""

    def sounds(segments: str) -> str:
        found = (segment.rpartition("/")[2] for segment in segments.split())
        return " ".join(sound for sound in found if sound and sound not in _BOUNDARIES) or segments

    return [(number, word, sounds(text)) for number, word, text in written]


def warn_of_several_languages(heading: Sequence[str], rows: Sequence[tuple[int, list[str]]], source: str) -> None:
    if "Language_ID" in heading:
        at, first_rows = heading.index("Language_ID"), dict[str, int]()
        for number, cells in rows:
            if len(cells) == len(heading) and cells[at]:
                first_rows.setdefault(cells[at], number)
        if len(first_rows) > 1:
            first, second, *_ = first_rows
            message = f"{len(first_rows):,} languages, such as {first} and {second}, are read as one"
            warn(f"{message}. For a model of one, keep only the rows with its Language_ID", source, first_rows[second])
