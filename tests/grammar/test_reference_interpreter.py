"""Random rules, applied by the compiler and by an interpreter that shares no code with it."""

import random
from itertools import product
from typing import NamedTuple

import pytest

from tests.grammar.test_rules import rewritten

PLACES = ("labial", "coronal")
FEATURES = {
    "p": {"stop", "labial"},
    "t": {"stop", "coronal"},
    "m": {"nasal", "labial"},
    "n": {"nasal", "coronal"},
    "a": {"nucleus", "back"},
    "e": {"nucleus"},
}
PHONES = "feature place = labial coronal\nC = p t m n\nV = a e\n" + "".join(
    f"{phone} {' '.join(sorted(own))}\n" for phone, own in FEATURES.items()
)
MARKS, VOWELS = (".", "ˈ", "ˌ"), ("a", "e")
ONSETS = {(), ("p",), ("t",), ("m",), ("n",), ("p", "n"), ("t", "n")}

pytestmark = pytest.mark.filterwarnings("ignore::g2p_fst.G2PWarning")


class Segment(NamedTuple):
    symbol: str
    facts: frozenset = frozenset()


class Rule(NamedTuple):
    keyword: str
    target: list
    result: list
    contexts: list
    unless: list

    def __str__(self):
        contexts, unless = (" | ".join(" ".join([*left, "_", *right]) for left, right in own) for own in self[3:])
        sides = " -> ".join(" ".join(side) or "∅" for side in (self.target, self.result))
        return f"{self.keyword} {sides} / {contexts}" + f" unless {unless}" * bool(unless)


def segments(word):
    syllables = []
    for symbol in word:
        syllables += [[]] * (symbol in MARKS or not syllables)
        syllables[-1].append(symbol)
    result = []
    for number, syllable in enumerate(syllables):
        shared = {f"σ{number + 1}", f"σ{number - len(syllables)}"}
        shared |= {"ˈ": {"stressed", "primary"}, "ˌ": {"stressed"}}.get(syllable[0], {"unstressed"})
        nucleus = next(place for place, symbol in enumerate(syllable) if symbol in VOWELS)
        for place, symbol in enumerate(syllable):
            part = "onset" if place < nucleus else "coda" if place > nucleus else "peak"
            result.append(Segment(symbol, frozenset({part, *shared})))
    return result


def has(name, segment, values):
    own = FEATURES[segment.symbol] | segment.facts
    if name.startswith("-"):
        return not has(name[1:], segment, values)
    if name == "αplace":
        return values["α"] in own
    return ("back" in own) == values["β"] if name == "βback" else name.lstrip("+") in own


def fits(item, segment, values):
    if segment.symbol in MARKS:
        return False
    if item[0] == "!":
        return not fits(item[1:], segment, values)
    if item[0] == "[":
        return all(has(name, segment, values) for name in item[1:-1].split())
    return segment.symbol in {"C": "ptmn", "V": "ae"}.get(item, item)


def begins(items, string, values):
    string = [segment for segment in string if segment.symbol not in MARKS]
    if not items or items[0] == "#":
        return not (items and string)
    item, repeats = items[0].rstrip("*"), items[0].endswith("*")
    if repeats and begins(items[1:], string, values):
        return True
    return (
        bool(string) and fits(item, string[0], values) and begins(items if repeats else items[1:], string[1:], values)
    )


def written(item, matched, values):
    if item[0] == "$":
        return matched[int(item[1]) - 1]
    if item[0] != "[":
        return Segment(item, matched[0].facts if matched else frozenset())
    own = FEATURES[matched[0].symbol]
    own = own - set(PLACES) | {values["α"]} if "α" in item else {"nucleus", *["back"] * (values["β"] != ("-" in item))}
    return matched[0]._replace(symbol=next(phone for phone in FEATURES if FEATURES[phone] == own))


def applied(rule, word):
    """All the results, each as a tuple of symbols."""
    step, found = -1 if rule.keyword == "leftward" else 1, set()
    string, size = segments(word)[::step], len(rule.target)

    def holds(context, behind, ahead, values):
        near, far = context[::step]
        return begins(near[::-step], behind[::-1], values) and begins(far[::step], ahead, values)

    def results(place, output):
        matched, behind = string[place : place + size][::step], output if "ward" in rule.keyword else string[:place]
        for context in rule.contexts:
            here = [
                [written(item, matched, values) for item in rule.result][::step]
                for values in ({"α": a, "β": b} for a, b in product(PLACES, (True, False)))
                if len(matched) == size
                and all(fits(item, segment, values) for item, segment in zip(rule.target, matched, strict=True))
                and holds(context, behind, string[place + size :], values)
                and not any(holds(own, behind, string[place + size :], values) for own in rule.unless)
            ]
            if here:
                return {tuple(own) for own in here}
        return set()

    def scan(place, output):
        if place == len(string):
            found.add(tuple(segment.symbol for segment in output[::step]))
            return
        here = results(place, output)
        for result in here:
            scan(place + size, [*output, *result])
        if not here or rule.keyword == "optional":
            scan(place + 1, [*output, string[place]])

    scan(0, [])
    return found


def random_word(rng):
    word = []
    for number in range(rng.randint(1, 4)):
        mark = rng.choice(MARKS)
        word += [mark] * (mark != "." or number > 0)
        word += [*rng.choice(sorted(ONSETS)), rng.choice(VOWELS), *rng.choices("ptmn", k=rng.randint(0, 1))]
    return word


PLAIN = ["C", "V", "p", "a", "!V", "!t", "!{p a}", "[+stop -labial]", "[nasal]"]
PROSODIC = ["[nucleus stressed]", "[nucleus -primary]", "[stop unstressed]", "[coda]", "[onset]", "[σ2]", "![σ-1]"]


def random_context(rng, items, binder=None):
    sides = [rng.choices(items, k=rng.randint(0, 1)) for _ in range(2)]
    if binder:
        sides[rng.randrange(2)] = ["C*"] * (rng.random() < 0.5) + [binder]
    left, right = (side + ["#"] * (rng.random() < 0.15) for side in sides)
    return left[::-1], right


def random_rule(rng, items):
    keyword, binder = rng.choice(["", "", "rightward", "leftward", "optional"]), None
    match rng.randrange(4):
        case 0:
            target, result, binder = [rng.choice(["C", "[nasal]"])], ["[αplace]"], "[stop αplace]"
        case 1:
            target, result, binder = ["V"], [rng.choice(["[βback]", "[-βback]"])], "[nucleus βback]"
        case 2:
            target, result = [rng.choice(items)], [rng.choice("tme")]
        case _:
            target, result = rng.choices(PLAIN if "ward" in keyword else items, k=2), rng.choice([[], ["$1"], ["$2"]])
            keyword = keyword if items == PLAIN or "ward" not in keyword else ""
    contexts = [random_context(rng, items, binder) for _ in range(rng.randint(1, 2))]
    unless = [random_context(rng, items) for _ in range(rng.choice([0, 0, 1, 2]))]
    return Rule(keyword, target, result, contexts, [own for own in unless if own != ([], [])])


def compare(folder, rule, words, expected, **files):
    grammar = folder(phones_txt=PHONES, phonology_rules=str(rule), **files)
    found = rewritten(grammar, [" ".join(word) for word in words])
    for word, results, wanted in zip(words, found, expected, strict=True):
        assert len(wanted) >= 20 or {tuple(text.split()) for text, _ in results} == wanted, (str(rule), " ".join(word))
    return sum(wanted != {tuple(word)} for word, wanted in zip(words, expected, strict=True))


@pytest.mark.parametrize("items", [PLAIN, PLAIN + PROSODIC * 2], ids=["plain", "prosodic"])
def test_variables_negations_contexts_and_directions(folder, items):
    rng, changed = random.Random(5), 0
    for _ in range(40):
        rule, words = random_rule(rng, items), [random_word(rng) for _ in range(30)]
        changed += compare(folder, rule, words, [applied(rule, word) for word in words], syllables_txt="onset C")
    assert changed > 200


def divided(phones):
    """With a boundary before the longest onset between each two vowels."""
    nuclei, word = [place for place, phone in enumerate(phones) if phone in VOWELS], list(phones)
    for first, second in list(zip(nuclei, nuclei[1:], strict=False))[::-1]:
        word.insert(next(p for p in range(first + 1, second + 1) if tuple(phones[p:second]) in ONSETS), ".")
    return word


def test_copies_are_written_by_number_or_by_class_and_divided_into_syllables(folder):
    rng, changed = random.Random(7), 0
    shapes = [("C", "11"), ("C V", "1212"), ("[stop] [nasal]", "21"), ("[nasal] V [stop]", "321"), ("V C", "122")]
    for _ in range(20):
        target, order = rng.choice(shapes)
        target, keyword = target.split(), rng.choice(["", "optional"])
        rule = Rule(keyword, target, [f"${digit}" for digit in order], [random_context(rng, PLAIN)], [])
        words = [
            [*(p for _ in range(2) for p in (*rng.choices("ptmn", k=rng.randint(1, 2)), rng.choice(VOWELS))), "t"]
            for _ in range(30)
        ]
        expected = [{tuple(divided(result)) for result in applied(rule, word)} for word in words]
        if rng.random() < 0.5:
            rule = rule._replace(result=[target[int(digit) - 1] for digit in order])
        changed += compare(folder, rule, list(map(divided, words)), expected, syllables_txt="onset C\nonset [stop] n")
    assert changed > 100


def test_insertions_and_copies_from_the_context(folder):
    rng, changed = random.Random(11), 0
    for _ in range(20):
        copied = rng.choice([[], ["[stop]"], ["[nasal]", "[nucleus]"]])
        contexts = [(left, copied + right) for left, right in (random_context(rng, "pa") for _ in range(2))]
        rule = Rule("", [], copied or ["m"], contexts, [(["t"], rng.choices(PLAIN))])
        words = [[p for _ in range(3) for p in (rng.choice("ptmn"), rng.choice(VOWELS))] for _ in range(20)]
        expected = []
        for word in words:
            string, result = list(map(Segment, word)), []
            for place in range(len(word) + 1):
                holding = [
                    [
                        begins(left[::-1], string[:place][::-1], {}) and begins(right, string[place:], {})
                        for left, right in own
                    ]
                    for own in (rule.contexts, rule.unless)
                ]
                if any(holding[0]) and not any(holding[1]):
                    result += word[place : place + len(copied)] or ["m"]
                result += word[place : place + 1]
            expected.append({tuple(result)})
        changed += compare(folder, rule, words, expected)
    assert changed > 100


def test_a_named_pattern_is_the_pattern_written_out(folder):
    rng = random.Random(13)
    for _ in range(15):
        rule, words = random_rule(rng, PLAIN), [random_word(rng) for _ in range(20)]
        sides = [side for context in rule.contexts for side in context]
        names = "".join(f"pattern Side{n} = {' '.join(side)}\n" for n, side in enumerate(sides) if side)
        named = [[f"Side{n}"] * bool(side) for n, side in enumerate(sides)]
        text = names + str(rule._replace(contexts=list(zip(named[::2], named[1::2], strict=True))))
        compare(folder, text, words, [applied(rule, word) for word in words])
