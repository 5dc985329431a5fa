"""Corrects the declensions in stems-derived.tsv.gz from the dictionary's genitives and plurals.

derive_german_stems.py ends with this step. It is quick, and running it again changes nothing.
"""

import gzip
from collections.abc import Iterator
from pathlib import Path

from german_lemmas import FACTS, GRAMMAR, noun_entries, regular_plural

OUTPUT = Path("morphology", "stems-derived.tsv.gz")
COLUMNS = ("form", "category", "origin", "class", "use", "cost", "lemma", "pronunciation", "ud")
PLURAL = "Case=Acc,Dat,Gen,Nom|Number=Plur"
Stem = dict[str, str]


def forms(entry: dict[str, str], cell: str) -> list[str]:
    return [form.lower() for name in (cell, f"{cell} 1", f"{cell} 2") if (form := entry[name])]


def with_feature(stem: Stem, feature: str) -> str:
    return "|".join(dict.fromkeys([*stem["ud"].strip("-").split("|"), feature])).strip("|")


def corrected(stem: Stem, entry: dict[str, str]) -> Iterator[Stem]:
    """A weak masculine gets its class. A Latin plural gets a stem of its own, and blocks the regular one."""
    word, plurals = entry["lemma"].lower(), forms(entry, "nominativ plural")
    genitive = "".join(forms(entry, "genitiv singular")[:1]).removeprefix(word)
    roots = {word.removesuffix(ending) for ending in FACTS["latin_singulars"]} - {word}
    latin = [root for root in sorted(roots) if root + FACTS["latin_plural"] in plurals[:1]]
    if genitive in FACTS["weak"] and word + genitive in plurals:
        yield stem | {"class": FACTS["weak"][genitive], "ud": stem["ud"].replace(",Neut", "")}
    elif latin and "+" not in stem["form"] and regular_plural(word, set(plurals)) is None:
        yield stem | {"ud": with_feature(stem, "Number=Sing")}
        plural = stem | {"use": "base", "cost": str(int(stem["cost"]) + 1), "lemma": word}
        plural["ud"] = stem["ud"].replace("Number=Sing", "").strip("|") or "-"
        if latin[0].endswith(FACTS["mute_vowel"]):  # the spelling rules would drop it before the ending
            yield plural | {"form": plurals[0], "class": "-", "ud": with_feature(plural, PLURAL)}
        else:
            yield plural | {"form": latin[0], "class": "N-latin"}
    else:
        yield stem


def correct(grammar: Path) -> None:
    entries: dict[str, dict[str, str]] = {}
    for entry in noun_entries():
        if entry["genus"] or entry["genus 1"]:
            entries.setdefault(entry["lemma"].lower(), entry)
    lines = gzip.decompress((grammar / OUTPUT).read_bytes()).decode().splitlines()
    header = [line for line in lines if line.startswith("#")]
    stems = [dict(zip(COLUMNS, [*line.split("\t"), "-", "-", "-"], strict=False)) for line in lines[len(header) :]]
    plurals = {stem["lemma"] for stem in stems if stem["class"] == "N-latin"}
    rows = set()
    for stem in stems:
        known = entries.get(stem["form"].replace("+", "")) if stem["category"] == "N" and stem["use"] == "-" else None
        for own in corrected(stem, known) if known else [stem]:
            if own is stem or own["lemma"] not in plurals:
                rows.add("\t".join(own.values()).removesuffix("\t-\t-\t-"))
    partial = (grammar / OUTPUT).with_suffix(".part")
    partial.write_bytes(gzip.compress("\n".join([*header, *sorted(rows), ""]).encode(), mtime=0))
    partial.replace(grammar / OUTPUT)


if __name__ == "__main__":
    correct(GRAMMAR)
