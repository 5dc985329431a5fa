"""A morphology's stems and lemmas, kept in the cache: their tables are long, and checking them is slow."""

from functools import cache
from pathlib import Path

import msgspec

from g2p_fst.archive.contents import Archive
from g2p_fst.building.cache import remembered
from g2p_fst.errors import InputError
from g2p_fst.grammar.lines import files_read
from g2p_fst.morphology.compiling import packed_lemmas
from g2p_fst.morphology.morphemes import Stem
from g2p_fst.morphology.tables import LEMMA_FILES, STEM_FILES, Morphology, read_stems
from g2p_fst.symbols.orthography import Orthography


def remembered_stems(orthography: Orthography, tables: Morphology) -> list[Stem]:
    @cache
    def number_of(path: Path) -> int:
        if not any(map(path.samefile, files)):
            raise InputError("the grammar's files changed while it was being compiled", path)
        return next(number for number, own in enumerate(files) if own.samefile(path))

    def make() -> Archive:
        packed = msgspec.msgpack.encode(read_stems(tables), enc_hook=number_of)
        return Archive(attachments={"stems": packed})

    files = files_read(tables.folder / STEM_FILES)
    # These were read before the files are hashed, and an edit may have come between.
    facts = tables.categories, tables.origins, sorted(tables.inflections), sorted(tables.archiphonemes), tables.costs
    packed = remembered("stems", files, ([path.name for path in files], orthography, facts), make).attachments["stems"]
    return msgspec.msgpack.decode(packed, type=list[Stem], dec_hook=lambda _, number: files[number])


def remembered_lemmas(orthography: Orthography, tables: Morphology) -> bytes | memoryview:
    files = files_read(tables.folder / LEMMA_FILES)
    facts = [path.name for path in files], orthography, tables.categories
    return remembered(
        "lemmas", files, facts, lambda: Archive(attachments={"lemmas": packed_lemmas(tables)})
    ).attachments["lemmas"]
