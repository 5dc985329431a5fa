"""What the dictionaries made of records share: PLS, LIFT and Toolbox. Also tells them, and lexc, from tables."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from g2p_fst.errors import InputError
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Written, style_of
from g2p_fst.lexicon.text import visible, warn

_OPENING_LINES = 2000  # a lexc file may declare its symbols at length
_LEXC_SECTION = re.compile(r"\s*(?:LEXICON\s+\S+|Multichar_Symbols\b.*)\s*(?:!.*)?")
_LEXC_ENTRY = re.compile(r"[^!]*\S\s*;\s*(?:!.*)?")
_MOST_LETTERS_A_PHONE = 1.5  # on average


def record_format(lines: list[str]) -> str | None:
    opening = [line.strip() for line in lines[:_OPENING_LINES] if line.strip()]
    if opening and opening[0].startswith("<") and any(re.search(r"<lift(?:[\s>]|$)", line) for line in opening):
        return "lift"
    if any(re.match(r"\\(?:lx|_sh)\s", line) for line in opening[:SAMPLE_SIZE]):
        return "toolbox"
    sections = [line for line in opening if _LEXC_SECTION.fullmatch(line)]
    if sections and (sections[0].startswith("Multichar") or any(map(_LEXC_ENTRY.fullmatch, opening))):
        return "lexc"
    return None


def lexc_refusal(source: str) -> InputError:
    hint = "A lexicon gives each word's pronunciation. Stems and affixes go in a grammar's morphology/ folder."
    return InputError("this is a lexc file, which lists morphemes and continuation classes", source, hint=hint)


def xml_records(lines: list[str], source: str, root: str, name: str) -> Iterator[tuple[int, Element, Element]]:
    """Each `name` element after its line and the root, without namespaces. Nothing is fetched or expanded."""
    builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator=" ")
    opened: list[tuple[int, Element]] = []
    finished: list[tuple[int, Element, Element]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        if not opened and tag != root:
            hint = "The lexicons in XML that are read are PLS and LIFT."
            raise InputError(f"this XML is a <{tag}>, not a <{root}>", source, parser.CurrentLineNumber, hint=hint)
        opened.append((parser.CurrentLineNumber, builder.start(tag, attributes)))

    def end(_: str) -> None:
        line, element = opened.pop()
        builder.end(element.tag)
        if element.tag == name:
            finished.append((line, opened[0][1], element))
            opened[-1][1].remove(element)  # a large dictionary is never in memory as one tree

    def refuse_entity(entity: str, *_: object) -> None:
        raise InputError(f"XML entities such as {entity!r} are not read", source, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    try:
        for index, line in enumerate(lines):
            # The text is decoded already, and a typist may have left blank lines above the declaration.
            parser.Parse((re.sub(r"^\s*<\?xml\s[^>]*\?>", "", line) if index == first else line) + "\n", False)
            yield from finished
            finished.clear()
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, source, min(error.lineno, len(lines))) from None
    yield from finished


def text_in(element: Element) -> str:
    """With that of the elements inside it."""
    return " ".join(unicodedata.normalize("NFC", visible("".join(element.itertext()))).split())


def style_in(written: Sequence[Written], alphabet: str | None) -> str:
    """`alphabet` is ipa or sampa, if the file says so. Its spaces may part phones, or only words."""
    sample = written[:SAMPLE_SIZE]
    pieces = [piece for _, _, text in sample for piece in text.split()]
    letters = sum(unicodedata.category(character) in ("Ll", "Lo") for character in "".join(pieces))
    more_than_words = sum(len(text.split()) > len(word.split()) for _, word, text in sample)
    if 2 * more_than_words > len(sample) and letters < _MOST_LETTERS_A_PHONE * len(pieces):
        return "spaced"
    joined = [(line, word, text.replace(" ", "")) for line, word, text in sample]
    return alphabet or ("sampa" if style_of(joined) == "sampa" else "ipa")


def whole_words(written: list[Written], silent: list[tuple[int, str]], source: str, hint: str) -> list[Written]:
    """Leaves out affixes, and says so. `silent` are the entries with no pronunciation, which `hint` says how to add."""
    if silent and not written:
        raise InputError(f"no entry has a pronunciation (there are {len(silent):,})", source, hint=hint)
    affixes = {(line, word): None for line, word, _ in written if word != word.strip("-=~")}
    for kind, skipped in (("entries with no pronunciation", silent), ("affixes and other bound forms", list(affixes))):
        if skipped:
            warn(f"{kind} are skipped: {len(skipped):,}, the first {skipped[0][1]!r}", source, skipped[0][0])
    return [row for row in written if row[:2] not in affixes]
