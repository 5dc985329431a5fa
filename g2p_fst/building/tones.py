"""The `tone` stage, and what tone.txt changes in the other stages: they pass over the tones that they do not name."""

from collections.abc import Callable

from fst.machine import Machine, with_passing
from g2p_fst.building.materials import Materials
from g2p_fst.building.prosody import cited_from, is_divided
from g2p_fst.errors import InputError
from g2p_fst.grammar import syntax
from g2p_fst.grammar.lines import content_lines
from g2p_fst.grammar.rule_files import Step, statements_of
from g2p_fst.grammar.tone import ToneFacts, tone_named
from g2p_fst.grammar.tone_tier import blind_to, composed, docking, fusing, reading_steps, splitting, tone_steps

Built = Machine | list[Step] | None
Builder = Callable[[Materials], Built]


def tone(materials: Materials) -> Built:
    if not (facts := materials.tone):
        return None
    recipe, divided = materials.recipe, is_divided(materials)
    hint = "Write syllables.txt, or use a lexicon that marks every syllable."
    if not divided and not recipe.lexicons:
        raise InputError("tones need syllables", recipe.file("tone.txt"), hint=hint)
    for line in (facts.lines[name] for name in ("default", "one") if name in facts.lines and not divided):
        raise line.error("this needs syllable boundaries", hint=hint)
    steps = tone_steps(facts, materials.phones, divided, not recipe.lexicons, materials.weight("tone"))
    tags = materials.tags if materials.has_tagged else ()
    return cited_from(materials, [step._replace(machine=with_passing(step.machine, tags)) for step in steps])


def spelling_with_tones(builder: Builder, materials: Materials) -> Built:
    built, facts = builder(materials), materials.tone
    if not facts:
        return built
    if materials.recipe.lexicons or not isinstance(built, list):
        for _, line in list(facts.spellings.values())[:1]:
            if not materials.recipe.lexicons:
                raise line.error("with a morphology, spelling.rules must write the tones", hint="Such as: á -> a ˧˥")
            materials.reporter.warn(f"{line.path}:{line.number}: not used, as the n-gram learns how tones are spelt")
        return built
    reading, *rules = built
    first = cited_from(materials, reading_steps(facts, reading.machine)) if facts.spellings else [reading]
    return [*first, *_blinded(rules, "spelling", facts, materials)]


def constraint_with_tones(source: str, builder: Builder, materials: Materials) -> Built:
    if not (facts := materials.tone):
        return builder(materials)
    path = materials.recipe.file(source)
    for line in content_lines(path) if path else ():
        if word := tone_named(syntax.statement_of(line), materials.phones):
            hint = "With tone.txt, a tone belongs to the whole syllable. Leave it out of this line."
            raise line.error(f"{word!r} cannot be matched here", line.text.rfind(word) + 1, hint)
    built = builder(materials)
    if isinstance(built, Machine):
        return composed(splitting(facts, built.inputs), blind_to(facts.tones, built))
    return built and _split(facts, [step._replace(machine=blind_to(facts.tones, step.machine)) for step in built])


def phonology_with_tones(builder: Builder, materials: Materials) -> Built:
    built, facts, phones = builder(materials), materials.tone, materials.phones
    if not facts or not isinstance(built, list):
        return built
    steps = _blinded(built, "phonology", facts, materials)
    if any(step.file for step in steps) and is_divided(materials):
        machine = docking(facts, phones.nuclei, phones.symbols, moving=True, strict=False)
        steps.append(Step(machine, "the tones go back to their places"))
    if facts.fused:
        steps.append(Step(fusing(facts, phones.symbols), "each tone is written on its nucleus"))
    return steps and _split(facts, steps)


def _split(facts: ToneFacts, steps: list[Step]) -> list[Step]:
    return [Step(splitting(facts, steps[0].machine.inputs), "tones apart"), *steps] if facts.fused else steps


def _blinded(steps: list[Step], side: str, facts: ToneFacts, materials: Materials) -> list[Step]:
    assert materials.recipe.grammar is not None
    texts: dict[object, str] = {}
    classes: dict[str, list[str]] = {}
    for rule in [*materials.inventory.classes, *statements_of(materials.recipe.grammar, side)]:
        if isinstance(rule, syntax.Rule):
            place = (rule.table or rule.line)[:2]
            texts[place] = f"{texts.get(place, '')} {syntax.statement_of(rule.line)}"
        elif tone_named(syntax.statement_of(rule.line), materials.phones, classes):
            classes[rule.name.text] = facts.tones

    def is_blind(step: Step) -> bool:
        text = texts.get((step.path, step.line))
        return text is not None and not tone_named(text, materials.phones, classes)

    return [step._replace(machine=blind_to(facts.tones, step.machine)) if is_blind(step) else step for step in steps]
