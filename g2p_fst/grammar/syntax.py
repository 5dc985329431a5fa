"""The syntax of patterns and rules. Nothing here knows what a name means."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import lark

from g2p_fst.errors import InputError
from g2p_fst.grammar.lines import Line

DEEPEST_NESTING = 20
LONGEST_STATEMENT = 20_000
LARGEST_COST = 1000

_NAME = r'(?:(?!->)[^\s{}()\[\],*+_\/<>#"→∅])+'
_QUOTED = r'"\S+?"(?![^\s,{}()\[\]*+_\/<])'
_GRAMMAR = rf"""
rule: sequence ("->" | "→") sequence (SLASH side UNDERSCORE side)? (UNDERSCORE side)* COST?
side: item*
weighted: sequence COST?
sequence: item+
?item: atom | atom STAR -> repeat | atom PLUS -> repeat
?atom: NAME -> name | QUOTED -> quoted | NOTHING -> name | EDGE -> edge
     | LSQB (_feature (","? _feature)*)? "]" -> features | NOT atom -> negation
     | LBRACE sequence ("," sequence)* "}}" -> choice | "(" sequence ")" -> optional
_feature: "+"? NAME
NOT.2: /[!¬](?=[{{\[(#"])/
SLASH: "/"
UNDERSCORE: "_"
NAME: /{_NAME}/
QUOTED: /{_QUOTED}/
COST: /<[^<>]*>/
NOTHING: "∅"
EDGE: "#"
STAR: "*"
PLUS: "+"
LSQB: "["
LBRACE: "{{"
%ignore /\s+/
"""
_WANTED = {"UNDERSCORE": "_", "RBRACE": "}", "RPAR": ")", "RSQB": "]"}
_RULE_HINT = "A rule reads: target -> result / left _ right <cost>. The context and the cost may be left out."
_CONTEXT_HINT = "Contexts read: / left _ right | left _ right unless left _ right, with spaces around the |."
_NAMED_PATTERN = re.compile(r"\s*pattern(?=\s+[^\W\d_][^\W_]*\s*=)(?!.*(->|→))")
_CLASS_DEFINITION = re.compile(r"\s*([^\W\d_][^\W_]*)\s*=(?=\s|$)(?<=\s=)|\s*([A-Z][^\W_]+)=")


class Name(NamedTuple):
    text: str
    column: int
    quoted: bool = False


class Edge(NamedTuple):
    column: int


class Features(NamedTuple):
    names: tuple[Name, ...]
    column: int


class Choice(NamedTuple):
    members: tuple["Pattern", ...]
    column: int


class Repeat(NamedTuple):
    body: "Pattern"
    optional: bool
    unbounded: bool


class Negation(NamedTuple):
    item: "Item"
    column: int


class Copy(NamedTuple):
    """`$2`, in a result."""

    number: int
    column: int


Item = Name | Edge | Features | Choice | Repeat | Negation | Copy
Pattern = tuple[Item, ...]


class Context(NamedTuple):
    left: Pattern = ()
    right: Pattern = ()


class Rule(NamedTuple):
    line: Line
    keywords: frozenset[str]
    target: Pattern
    result: Pattern
    contexts: tuple[Context, ...]
    """At least one. The rule applies in any of them, and in none of `unless`."""
    unless: tuple[Context, ...]
    cost: float | None
    table: Line | None = None
    """The line that opens the table of which this is a row."""


class ClassDefinition(NamedTuple):
    line: Line
    name: Name
    members: Choice
    is_pattern: bool = False
    """Then its one member is a sequence, which stands wherever it is named."""


def within(pattern: Pattern) -> Iterator[Item]:
    """The items, and those inside them."""
    for item in pattern:
        yield item
        if isinstance(item, Choice):
            yield from within(sum(item.members, ()))
        elif isinstance(item, Repeat | Negation):
            yield from within(item.body if isinstance(item, Repeat) else (item.item,))


def written(item: Item) -> str:
    """The same for two items that differ only in spacing, or in the order of features."""
    if isinstance(item, Name):
        return f'"{item.text}"' if item.quoted else item.text
    if isinstance(item, Features):
        return f"[{' '.join(sorted(name.text for name in item.names))}]"
    if isinstance(item, Choice):
        return "{" + ", ".join(" ".join(map(written, member)) for member in item.members) + "}"
    if isinstance(item, Repeat):
        body = " ".join(map(written, item.body))
        return body + "+*"[item.optional] if item.unbounded else f"({body})"
    if isinstance(item, Negation):
        return "!" + written(item.item)
    return f"${item.number}" if isinstance(item, Copy) else "#"


def quoted(symbol: str) -> str:
    """The symbol as a pattern must write it."""
    is_special = re.fullmatch(r"[0.=|]|(\$[0-9]+)+", symbol)
    return symbol if re.fullmatch(_NAME, symbol) and not is_special else f'"{symbol}"'


def statement_of(line: Line) -> str:
    """The line without its comment. A `#` after two spaces is still a word edge where only pattern follows it."""
    for match in re.finditer(r"(?:  |\t)#", line.text):
        before, after = line.text[: match.start()], line.text[match.end() :]
        opens_context = ("/" in before and "_" not in before) or before.split()[-1:] in (["onset"], ["sequence"])
        in_brackets = sum(map(before.count, "{(")) > sum(map(before.count, "})")) and not re.search('"[{(]', before)
        after_separator = re.fullmatch(r".*(_.*\s\||(->|→).*\sunless)\s*", before) and "_" in after
        among_contexts = after_separator or ("_" in before and re.match(r"\s*(\||unless)\s[^_]*(?<!\w)_(?!\w)", after))
        if not (opens_context or among_contexts or in_brackets or re.match(r"\s*($|<[^<>]*>\s*($|#)|#)", after)):
            return before
    return line.text


def take_keywords(text: str, keywords: tuple[str, ...]) -> tuple[list[str], str]:
    """The keywords that open `text`, and `text` with spaces in their place, so that columns stay as they were."""
    taken = []
    while (match := re.match(r"\s*(\S+)(?=\s|$)(?!\s*(->|→))", text)) and match[1] in keywords:
        taken.append(match[1])
        text = " " * match.end() + text[match.end() :]
    return taken, text


def parse_class(line: Line) -> ClassDefinition | None:
    """None if the line defines neither a class nor a named pattern."""
    text = statement_of(line)
    if keyword := _NAMED_PATTERN.match(text):
        text = " " * keyword.end() + text[keyword.end() :]
    if not (match := _CLASS_DEFINITION.match(text)):
        return None
    name = Name(match[1] or match[2], match.start(1 if match[1] else 2) + 1)
    if not name.text[0].isupper():
        raise line.error("a class name starts with a capital letter", name.column, f"Write {name.text.title()!r}.")
    # Braces in place of the `=` and at the end let the members be read as a set.
    hint = "A class reads: Name = member member ..."
    (members, *rest), _ = parse_pattern(line, " " * (match.end() - 1) + "{" + text[match.end() :] + " }", hint)
    if rest or not isinstance(members, Choice):
        raise line.error("'}' is out of place here", line.column_of("}"), hint)
    # The items that stand in a row, as they do if there are no commas.
    row = parse_pattern(line, " " * match.end() + text[match.end() :], hint)[0] if _is_row(text) else ()
    if row and (keyword or any(isinstance(item, Repeat) for item in row)):
        return ClassDefinition(line, name, Choice((row,), members.column), True)
    return ClassDefinition(line, name, members)


def _is_row(text: str) -> bool:
    """Whether no comma parts the members."""
    text = re.sub(_QUOTED, "x", text)
    for _ in range(DEEPEST_NESTING):
        text = re.sub(r"\{[^{}]*\}|\[[^\]]*\]", "x", text)
    return "," not in text


def parse_rule(line: Line) -> Rule:
    keywords, text = take_keywords(statement_of(line), ("optional", "binding", "rightward", "leftward"))
    target, result, *rest = _parse(line, text, "rule", _RULE_HINT)
    cost = _cost(line, rest.pop()) if rest and isinstance(rest[-1], lark.Token) else None
    sides, contexts, unless = rest[1::2], [Context()], list[Context]()
    if rest and rest[0] == "/":
        contexts, left, sides = [], sides[0], sides[1:]
        current, blanks = contexts, rest[2::2]
    elif rest:
        current, blanks = unless, rest[::2]
        result, _, left = _parted(result, ("unless",), line, blanks[0].column)
    for side, blank in zip(sides[:-1], blanks[1:], strict=True) if rest else ():
        right, separator, following = _parted(side, ("|", "unless"), line, blank.column)
        current.append(Context(left, right))
        current, left = unless if separator == "unless" else current, following
    if rest:
        current.append(Context(left, sides[-1]))
    if not result:
        raise line.error("the result is missing", line.column_of("unless"), "Write ∅ for nothing.")
    result = tuple(own for item in result for own in _copies(item))
    return Rule(line, frozenset(keywords), target, result, tuple(contexts), tuple(unless), cost)


def _parted(side: Pattern, separators: tuple[str, ...], line: Line, blank: int) -> tuple[Pattern, str, Pattern]:
    """`|` and `unless` are symbols like any other, except before a `_` that needs one of them."""
    places = [place for place, item in enumerate(side) if written(item) in separators]
    if len(places) != 1:
        raise line.error("'_' is out of place here", blank, _CONTEXT_HINT if "|" in separators else _RULE_HINT)
    return side[: places[0]], written(side[places[0]]), side[places[0] + 1 :]


def _copies(item: Item) -> Pattern:
    if isinstance(item, Name) and not item.quoted and re.fullmatch(r"(\$[0-9]{1,4})+", item.text):
        return tuple(Copy(int(own[1]), item.column + own.start()) for own in re.finditer(r"\$([0-9]+)", item.text))
    return (item,)


def parse_pattern(line: Line, text: str, hint: str) -> tuple[Pattern, float | None]:
    """The pattern in `text`, which is the line with what is not pattern blanked out, and its cost."""
    pattern, *rest = _parse(line, text, "weighted", hint)
    return pattern, _cost(line, rest[0]) if rest else None


def _parse(line: Line, text: str, start: str, hint: str) -> list[Any]:
    if len(text) > LONGEST_STATEMENT:
        raise InputError(f"the line is longer than {LONGEST_STATEMENT:,} characters", line.path, line.number)
    depth = 0
    for match in re.finditer(_QUOTED + "|[{}()]", text):
        depth += (match[0] in ("{", "(")) - (match[0] in ("}", ")"))
        if depth > DEEPEST_NESTING:
            raise line.error(f"brackets are nested more than {DEEPEST_NESTING} deep", match.start() + 1)
    try:
        return list(_parser().parse(text, start=start).children)
    except lark.UnexpectedCharacters as error:
        raise line.error(f"{text[error.column - 1]!r} is out of place here", error.column, hint) from None
    except lark.UnexpectedToken as error:
        missing = [f"{text!r}" for terminal, text in _WANTED.items() if terminal in (error.accepts or error.expected)]
        if "$END" in (error.accepts or error.expected):  # a `_` may come here, but need not
            missing = [text for text in missing if text != "'_'"]
        cause, column = f"{str(error.token)!r} is out of place here", error.column
        if error.token.type == "$END" or column > len(line.text):
            cause, column = "the line ends too soon", len(line.text.rstrip()[: len(text.rstrip())]) + 1
        if error.token.type == "COST":
            cause = "the cost is out of place here"
        raise line.error(cause + (f": {missing[0]} is missing" if len(missing) == 1 else ""), column, hint) from None


def _cost(line: Line, token: Any) -> float:
    text = token[1:-1].strip().replace("\N{MINUS SIGN}", "-")
    if not re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)", text) or abs(float(text)) > LARGEST_COST:
        hint = "Write it with a decimal point, such as <1.5>."
        raise line.error(f"a cost is a number from -{LARGEST_COST} to {LARGEST_COST}", token.column, hint)
    return float(text)


@lark.v_args(inline=True)
class _Builder(lark.Transformer):
    def name(self, token: Any) -> Name:
        return Name(str(token), token.column)

    def quoted(self, token: Any) -> Name:
        return Name(token[1:-1], token.column, True)

    def edge(self, token: Any) -> Edge:
        return Edge(token.column)

    def features(self, opening: Any, *names: Any) -> Features:
        return Features(tuple(Name(str(name), name.column) for name in names), opening.column)

    def choice(self, opening: Any, *members: Pattern) -> Choice:
        return Choice(members if len(members) > 1 else tuple((item,) for item in members[0]), opening.column)

    def negation(self, sign: Any, item: Item) -> Negation:
        return Negation(item, sign.column)

    def optional(self, body: Pattern) -> Repeat:
        return Repeat(body, True, False)

    def repeat(self, item: Item, operator: str) -> Repeat:
        return Repeat((item,), operator == "*", True)

    def sequence(self, *items: Item) -> Pattern:
        return items

    side = sequence


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr", start=["rule", "weighted"], transformer=_Builder())
