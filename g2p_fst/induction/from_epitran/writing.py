"""The text of spelling.rules: patterns as a linguist would write them, with classes defined before their first use."""

from collections.abc import Iterable, Mapping
from itertools import count

from g2p_fst.grammar.syntax import quoted
from g2p_fst.induction.from_epitran.patterns import EDGE, Choice, Context, Item, Pattern, Starred
from g2p_fst.induction.from_epitran.segments import Segments, is_modifier
from g2p_fst.induction.from_epitran.source import composed

LONGEST_SET = 12
"""A longer one becomes a class."""


def written_symbol(segment: str) -> str:
    """A lone accent is quoted, or it would be shown on the space before it."""
    return (
        quoted(composed(segment)) if segment[0].isalpha() and not is_modifier(segment[0]) else f'"{composed(segment)}"'
    )


class RuleWriter:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.symbols: set[str] = set()
        """All that the lines name."""
        self.offered: list[tuple[str, tuple[Pattern, ...]]] = []
        """Classes that are defined if a rule has a use for them."""
        self._classes: dict[str, tuple[Pattern, ...]] = {}

    def heading(self, text: str) -> None:
        self.lines += ["", f"# {text}"]

    def rule(
        self,
        target: str,
        result: str,
        context: Context = ((), ()),
        keyword: str = "",
        unless: Iterable[Context] = (),
        note: str = "",
    ) -> None:
        text, barred = f"{keyword} {target} -> {result}", " | ".join(map(self._context, unless))
        text += f" / {self._context(context)}" if any(context) or barred else ""
        text += f" unless {barred}" if barred else ""
        self.lines.append(" ".join(text.split()) + (note and f"  # {note}"))

    def table(self, rows: Mapping[Segments, Segments]) -> None:
        self.lines.append("table")
        self.rows(rows)

    def rows(self, rows: Mapping[Segments, Segments]) -> None:
        self.lines += [f"  {self.pattern(key)} -> {self.pattern(own)}" for key, own in rows.items()]

    def listed(self, members: Iterable[Pattern]) -> str:
        """A set whose order matters."""
        return "{" + self._members([self.pattern(member) for member in members]) + "}"

    def pattern(self, pattern: Pattern, empty: str = "∅") -> str:
        texts: list[str] = []
        for text in map(self._item, pattern):
            if texts and text == texts[-1] + "*":
                texts[-1] += "+"
            else:
                texts.append(text)
        return " ".join(texts) or empty

    def _context(self, context: Context) -> str:
        return " _ ".join(self.pattern(side, "") for side in context)

    def _item(self, item: Item) -> str:
        if isinstance(item, Starred):
            text = self.pattern(item.body)
            return f"{text}*" if len(item.body) == 1 and not text.endswith("*") else f"({text})*"
        if isinstance(item, Choice):
            members = tuple(member for member in item.members if member)
            text = self.pattern(members[0]) if len(members) == 1 else self._set(members)
            return f"({text})" if () in item.members else text
        if item == EDGE:
            return "#"
        self.symbols.add(item)
        return written_symbol(item)

    def _set(self, members: tuple[Pattern, ...]) -> str:
        names, rest = [], set(members)
        candidates = [*self._classes.items(), *self.offered]
        while fitting := [
            (name, own) for name, own in candidates if set(own) <= set(members) and len(rest & set(own)) > 1
        ]:
            name, own = max(fitting, key=lambda pair: len(rest.intersection(pair[1])))
            names.append(self._define(name, own))
            rest.difference_update(own)
        plain = tuple(own for own in members if own in rest and all(isinstance(i, str) and i != EDGE for i in own))
        if len(plain) > LONGEST_SET:
            names.append(self._define("Set", plain))
            rest.difference_update(plain)
        texts = names + [self.pattern(member) for member in members if member in rest]
        return texts[0] if len(texts) == 1 else "{" + self._members(texts) + "}"

    def _define(self, stem: str, members: tuple[Pattern, ...]) -> str:
        if known := [name for name, own in self._classes.items() if own == members]:
            return known[0]
        names = (stem if number == 1 else f"{stem}{number}" for number in count(1))
        name = next(name for name in names if name not in self._classes)
        self._classes[name] = members
        self.lines.append(f"{name} = {self._members([self.pattern(member) for member in members])}")
        return name

    def _members(self, texts: list[str]) -> str:
        return (", " if any(" " in text for text in texts) else " ").join(texts)
