"""The variants of a model: those of its grammar, and those that its lexicon shows."""

import json
import re
from collections.abc import Collection
from dataclasses import asdict

from zlib_ng.zlib_ng import crc32

from fst.strings import SortedText
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.variant_table import read_variants
from g2p_fst.lexicon.census import Census, take_census
from g2p_fst.symbols.variants import Variant, Variation, is_mark, marks_in, omitting, plain_forms


def surveyed(recipe: Recipe, listing: bytes | memoryview) -> tuple[Census, str]:
    """The lexicon's census, and its look-up keys, one a line."""

    def make() -> Archive:
        keys = (lines := SortedText(listing)).keys()
        census = json.dumps(asdict(take_census(keys, lines)))
        return Archive(attachments={"census": census.encode(), "keys": "\n".join(keys).encode()})

    is_kept = recipe.grammar and listing
    found = cache.remembered("censuses", [], (len(listing), crc32(listing)), make) if is_kept else make()
    return Census(**json.loads(bytes(found.attachments["census"]))), str(found.attachments["keys"], "utf-8")


def add_variation(archive: Archive, recipe: Recipe, census: Census, keys: str, ruled: Collection[str]) -> None:
    """Nothing is inferred about the `ruled` letters, which spelling.rules reads, or those that variants.tsv names."""
    orthography = archive.manifest.orthography._replace(decompose=False)
    stated = read_variants(recipe.grammar.folder, orthography) if recipe.grammar else []
    exceptions = "\n".join(key for key, _ in SortedText(archive.attachments.get("exceptions", b"")).items())
    characters = set(orthography.letters(archive.manifest.characters) + exceptions)
    named = {side for own in stated for side in (own.written, own.listed) if len(side) == 1 and marks_in(side)}
    essential = {*census.essential, *ruled, *named}
    inferred = [
        Variant(plain, own)
        for own in sorted(characters)
        if marks_in(own)
        for plain in plain_forms(own, essential, characters)
    ]
    for own in sorted(set(census.omissible) - named - set(ruled)):
        inferred += [Variant(*sides) for plain in plain_forms(own, "", "") for sides in ((plain, own), (own, plain))]
    omissions: dict[str, Variant] = {}
    replacements = []
    for variant in dict.fromkeys(stated + inferred):
        if variant.written != variant.listed and characters.issuperset(variant.listed):
            if _leaves_no_trace(variant) and variant.listed not in omissions:
                omissions[variant.listed] = variant
            elif variant.written:
                replacements.append(variant)
    archive.manifest.variation = Variation("".join(sorted(essential)), replacements, list(omissions.values()))
    if omissions:
        archive.attachments["variants"] = _index(f"\n{keys}\n{exceptions}\n", omissions.values())


def _leaves_no_trace(variant: Variant) -> bool:
    if len(variant.listed) != 1 or len(variant.written) > 1:
        return False
    return not variant.written or (marks_in(variant.written) < marks_in(variant.listed) and not is_mark(variant.listed))


def _index(keys: str, omissions: Collection[Variant]) -> bytes:
    """From each key with all that can be omitted taken off, to the keys that become it."""
    rest_of_line = re.compile(f"[{re.escape(''.join(own.listed for own in omissions))}].*")
    bearers = [keys[keys.rfind("\n", 0, found.start()) + 1 : found.end()] for found in rest_of_line.finditer(keys)]
    index: dict[str, list[str]] = {}
    for bare, key in zip(omitting("\n".join(bearers), omissions).split("\n"), bearers, strict=False):
        index.setdefault(bare, []).append(key)
    return bytes(SortedText.of({bare: "\t".join(own) for bare, own in index.items() if bare}).text)
