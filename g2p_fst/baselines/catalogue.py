"""The systems by name, with their options, and how `--systems` is read."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from g2p_fst.baselines.data_oriented import Backprop, InstanceBased, OneModule, TableLookup
from g2p_fst.baselines.decision_tree import Tree
from g2p_fst.baselines.igtree_modules import MAGYS, MGS, Modular
from g2p_fst.baselines.ngram_systems import CONSTRAINTS, JointNgram, Product
from g2p_fst.baselines.pipelines import Postprocessing, Preprocessing
from g2p_fst.baselines.segmenters import SEGMENTERS
from g2p_fst.baselines.stem_stress import RuleStress, WeightStress
from g2p_fst.baselines.syllable_classes import SyllableClasses
from g2p_fst.baselines.system import System
from g2p_fst.baselines.training_set import Training
from g2p_fst.building.recipe import DEFAULT_ORDER
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.folder import HIGHEST_ORDER


class Option(NamedTuple):
    default: Any
    choices: Mapping[str, Any] | range

    def read(self, name: str, text: str) -> Any:
        if isinstance(self.choices, range):
            if text.isdecimal() and int(text[:9]) in self.choices:
                return int(text)
            raise InputError(f"{name} must be a number from {self.choices[0]} to {self.choices[-1]}, not {text!r}")
        if text not in self.choices:
            raise InputError(f"{name} cannot be {text!r}", hint=f"It can be: {', '.join(self.choices)}.")
        return self.choices[text]


def _one_of(default: str, names: Sequence[str]) -> Option:
    return Option(default, {name: name for name in names})


_ON, _OFF = (Option(default, {"yes": True, "no": False}) for default in (True, False))
_LETTERWISE = {"stress": _ON, "segmenter": _one_of("", SEGMENTERS)}
_MODULAR = {"adaptive": _ON, "labels": _one_of("", SEGMENTERS)}
_NGRAM = {
    "order": Option(DEFAULT_ORDER, range(1, HIGHEST_ORDER + 1)),
    "constraints": _one_of("both", list(CONSTRAINTS)),
}
_CLASSES = {
    "dimensions": Option(5, {"3": 3, "5": 5}),
    "counts": _one_of("tokens", ("tokens", "types")),
    "classes": Option(None, range(501)),
}

SYSTEMS: dict[str, tuple[Callable[..., System], dict[str, Option]]] = {
    "ngram": (partial(JointNgram, smoothing=""), _NGRAM | _LETTERWISE),
    "ngram-schmid": (partial(JointNgram, smoothing="schmid"), _NGRAM | _LETTERWISE),
    "ngram-variant": (partial(JointNgram, smoothing="variant"), _NGRAM | _LETTERWISE),
    "fst": (Product, {"best": _OFF}),
    "table-lookup": (TableLookup, _LETTERWISE),
    "ib1-ig": (InstanceBased, {"forget": _ON} | _LETTERWISE),
    "backprop": (Backprop, {"epochs": Option(100, range(1, 10_001))} | _LETTERWISE),
    "igtree": (OneModule, _LETTERWISE),
    "mgs": (partial(Modular, modules=MGS), _MODULAR),
    "magys": (partial(Modular, modules=MAGYS), _MODULAR),
    "tree": (partial(Tree, amsp=False), _LETTERWISE),
    "amsp-tree": (partial(Tree, amsp=True), _LETTERWISE),
    "syllable-classes": (SyllableClasses, _CLASSES),
    "pipeline-pre": (Preprocessing, {}),
    "pipeline-post": (Postprocessing, {}),
    "rule-stress": (RuleStress, {"morphology": _ON}),
    "weight-stress": (WeightStress, {"morphology": _ON}),
}


class Choice(NamedTuple):
    """A system with its options set."""

    name: str
    """As the user wrote it."""
    system: str
    options: dict[str, Any]

    def train(self, training: Training) -> System:
        return SYSTEMS[self.system][0](training, **self.options)


def choose(systems: str, segmenters: Sequence[str] = ()) -> list[Choice]:
    """From `name[:option=value]...`, between commas. A system that can take a segmenter is added once for each."""
    names = [
        name for text in systems.split(",") if text.strip() for name in (SYSTEMS if text.strip() == "all" else [text])
    ]
    if not names:
        raise InputError("--systems names no system", hint=f"The systems are: {', '.join(SYSTEMS)}.")
    choices = []
    for choice in map(_choice, names):
        is_open = choice.options.get("segmenter") == ""
        choices += [choice, *(_choice(f"{choice.name}:segmenter={name}") for name in segmenters if is_open)]
    return list({choice.name: choice for choice in choices}.values())


def choose_segmenters(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",") if name.strip()]
    for name in set(names).difference(SEGMENTERS, ["all"]):
        hint = suggestion(name, SEGMENTERS, f"The segmenters are: {', '.join(SEGMENTERS)}.")
        raise InputError(f"there is no segmenter {name!r}", hint=hint)
    return list(SEGMENTERS if "all" in names else dict.fromkeys(names))


def _choice(text: str) -> Choice:
    system, *settings = (part.strip() for part in text.split(":"))
    if system not in SYSTEMS:
        hint = f"The systems are: {', '.join(SYSTEMS)}."
        raise InputError(f"there is no system {system!r}", hint=f"{suggestion(system, SYSTEMS, '')} {hint}".strip())
    known = SYSTEMS[system][1]
    options = {name: option.default for name, option in known.items()}
    for name, _, value in (setting.partition("=") for setting in settings):
        if name not in known:
            raise InputError(f"{system} has no option {name!r}", hint=f"Its options are: {', '.join(known) or 'none'}.")
        options[name] = known[name].read(f"{system}'s {name}", value)
    return Choice(":".join([system, *settings]), system, options)
