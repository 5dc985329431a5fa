"""One of Epitran's rule files, as spelling rules."""

from contextlib import suppress

import regex

from g2p_fst.induction.from_epitran.expressions import (
    Expression,
    Group,
    Maybe,
    OneOf,
    Unconvertible,
    is_bounded,
    literals,
    parse,
    strings,
)
from g2p_fst.induction.from_epitran.overlaps import application_of
from g2p_fst.induction.from_epitran.patterns import EDGE, Choice, Context, Pattern, choice, pattern_of, proper_prefixes
from g2p_fst.induction.from_epitran.segments import Alphabet, Segments
from g2p_fst.induction.from_epitran.source import RuleFile, Substitution, composed
from g2p_fst.induction.from_epitran.writing import RuleWriter

MATCH = "<match>"
_ANYTHING = Maybe(OneOf("."), unbounded=True)


def texts_in(file: RuleFile, results: bool) -> list[str]:
    """What the rules read, and perhaps what they write."""
    texts: list[str] = []
    for rule in file.rules:
        try:
            texts += literals(parse(rule.left) + parse(rule.target) + parse(rule.right))
        except Unconvertible as error:
            raise _refusal(rule, error) from None
        texts += [rule.result] * results
    return texts


def convert_rules(file: RuleFile, alphabet: Alphabet, writer: RuleWriter) -> None:
    """Leaves in `alphabet` what a word can have afterwards."""
    for rule in file.rules:
        writer.offered = _classes(file, alphabet)
        try:
            applies = _convert(rule, alphabet, writer)
        except Unconvertible as error:
            raise _refusal(rule, error) from None
        if not applies:
            writer.lines.append(f"# Left out, as it can never apply: {composed(' '.join(rule.line.text.split()))}")


def _refusal(rule: Substitution, error: Unconvertible) -> Exception:
    return rule.line.error(f"this rule cannot be converted: it has {error}")


def _classes(file: RuleFile, alphabet: Alphabet) -> list[tuple[str, tuple[Pattern, ...]]]:
    """At the far end of a context a class has more members, such as t͡s for t."""
    classes: list[tuple[str, tuple[Pattern, ...]]] = [("Any", tuple((own,) for own in sorted(alphabet.segments)))]
    for name, source in file.classes.items():
        name = "".join(word.capitalize() for word in regex.findall(r"[^\W_]+", composed(name)))
        for ends in ((False, False), (False, True), (True, False)):
            with suppress(Unconvertible):  # it is refused if a rule uses it
                pattern = pattern_of(parse(source), alphabet, *ends)
                if pattern and len(pattern) == 1 and isinstance(pattern[0], Choice) and all(pattern[0].members):
                    classes.append(
                        (name if len(name) > 1 and name[0].isupper() else f"Class{name}", pattern[0].members)
                    )
    return classes


def _convert(rule: Substitution, alphabet: Alphabet, writer: RuleWriter) -> bool:
    before, body, after = parse(rule.left), parse(rule.target), parse(rule.right)
    if body and isinstance(body[0], Group) and body[0].looks_around:
        before, body = before + body[:1], body[1:]
    barred: list[tuple[Expression, Expression]] = []
    if before and isinstance(last := before[-1], Group) and last.opening == "(?<!":
        before, barred = before[:-1], [((Group(last.options),), ())]
    if after and isinstance(first := after[0], Group) and first.opening == "(?!":
        after, barred = after[1:], [*barred, ((), (Group(first.options),))]
    # A greedy .* takes in every other match, so the rule applies once: at the last place, or at the first.
    if before[-1:] == (_ANYTHING,):
        barred.append(((), (_ANYTHING, *body, *after)))
    elif after[:1] == (_ANYTHING,):
        barred.append(((*before, *body, _ANYTHING), ()))
    unless = [context for own in barred if (context := _context(*own, alphabet))]
    if not (context := _context(before, after, alphabet)):
        return False
    left, right = context
    target, result = pattern_of(body, alphabet), alphabet.split(rule.result)
    if is_bounded(body):
        changes = _changes(rule, body, alphabet, not left, not right)
        target = choice(changes)
    elif target is not None:
        changes, right = {}, right or _after_longest(body, alphabet)
        if rule.is_metathesis:
            raise Unconvertible("a metathesis of any length")
    if target is None:
        return False
    application = "" if unless else application_of(rule, alphabet.characters)
    is_free = not (left or right or unless)
    if is_free and (rule.is_metathesis and len(changes) > 1 or _has_prefixes(changes)):
        writer.table(changes)
    else:
        results = set(changes.values()) or {result}
        if len(results) > 1:
            texts = writer.listed(changes), writer.listed(changes.values())
        else:
            texts = writer.pattern(target), writer.pattern(results.pop())
        if application == "in turn" and is_bounded(before + body + after):
            _mark_matches(left, target, right, after, alphabet, writer)
            writer.rule(writer.pattern((MATCH,)) + f" {texts[0]}" * bool(target), texts[1])
        else:
            writer.rule(*texts, (left, right), "rightward" if application else "", unless)
    if is_free:
        alphabet.segments.difference_update(key[0] for key in changes if len(key) == 1)
    alphabet.segments.update(*changes.values() or [result])
    return True


def _context(before: Expression, after: Expression, alphabet: Alphabet) -> Context | None:
    left, right = pattern_of(before, alphabet, open_left=True), pattern_of(after, alphabet, open_right=True)
    return None if left is None or right is None else (left, right)


def _changes(
    rule: Substitution, body: Expression, alphabet: Alphabet, open_left: bool, open_right: bool
) -> dict[Segments, Segments]:
    """With no context on one side, the target may be part of a segment: z -> s also turns d͡z into d͡s."""
    changes: dict[Segments, Segments] = {}
    texts = strings(body, alphabet.characters)
    for place, text in enumerate(texts):
        if open_right and text.startswith(tuple(texts[:place])):  # the first that matches wins, not the longest
            continue
        result = rule.written(regex.fullmatch(rule.target, text)) if rule.is_metathesis else rule.result
        for cover in alphabet.covers(text, open_left, open_right):
            changes.setdefault(cover.segments, alphabet.split(cover.before + result + cover.after))
    return changes


def _has_prefixes(changes: dict[Segments, Segments]) -> bool:
    return any(key[:length] in changes for key in changes for length in range(1, len(key)))


def _after_longest(body: Expression, alphabet: Alphabet) -> Pattern:
    """A target that ends in a repetition takes all that it can."""
    if not isinstance(last := body[-1], Maybe):
        return ()
    repeated = pattern_of((last.body,), alphabet) or ()
    members = repeated[0].members if repeated and isinstance(repeated[0], Choice) else (repeated,)
    return choice([(EDGE,), *((own,) for own in sorted(alphabet.segments) if (own,) not in members)]) or ()


def _mark_matches(
    left: Pattern, target: Pattern, right: Pattern, after: Expression, alphabet: Alphabet, writer: RuleWriter
) -> None:
    used = tuple(node for node in after if not (isinstance(node, Group) and node.looks_around))
    inside = proper_prefixes(target + (pattern_of(used, alphabet, open_right=True) or ())) or ()
    mark = writer.pattern((MATCH,))
    writer.rule("∅", mark, (left, target + right))
    writer.rule(mark, "∅", ((MATCH, *inside, *left), ()), "rightward", note="skip an overlap")
