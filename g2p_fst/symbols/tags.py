"""Tags stand among the phones where morphemes begin, for rules that name them: `Suffix`, `Stem:N`, `Ending:Pl`."""

import re
from collections.abc import Iterable

ANY_KIND = "Boundary"
KINDS = ("Stem", "Prefix", "Suffix", "Link", "Ending")
TAG_NAME = re.compile(rf"(?<![\w:])(?:{'|'.join((*KINDS, ANY_KIND))})(?::[\w=-]+)*(?![\w:])")


def tag_symbol(kind: str, properties: Iterable[str]) -> str:
    return "<" + ":".join([kind, *sorted(properties)]) + ">"


def is_tag(symbol: str) -> bool:
    return symbol.startswith("<") and bool(TAG_NAME.fullmatch(symbol[1:-1]))


def tags_matching(name: str, tags: Iterable[str]) -> list[str]:
    wanted = set(name.split(":")) - {ANY_KIND}
    return [tag for tag in tags if wanted <= set(tag[1:-1].split(":"))]
