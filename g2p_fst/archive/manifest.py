"""What an archive says about itself. No other code knows the keys."""

import json
from dataclasses import dataclass, field

import msgspec

from fst.errors import FstError
from g2p_fst.archive.migrations import FORMAT_VERSION, migrated
from g2p_fst.archive.stages import STAGES
from g2p_fst.symbols.notation import Notation
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.symbols.variants import Variation

BEAM = 11.0
"""For a model whose training had too few dev words to find its own."""
RULES_NOTATION = Notation("marks", syllables=False, nuclei=frozenset(), one_stress=False, one_nucleus=False)


@dataclass(frozen=True)
class StepSource:
    """One factor of a machine made of rules. An internal one has no file."""

    machine: str
    text: str
    file: str | None = None
    line: int | None = None
    classes: dict[str, list[str]] | None = None
    """The symbols of those that the rule names."""

    def __str__(self) -> str:
        return f"{self.file}{f':{self.line}' * bool(self.line)}: {self.text}" if self.file else ""


@dataclass(frozen=True)
class Training:
    entries: int
    unaligned: list[str]
    order: int
    ngrams: int
    graphones: int


@dataclass(frozen=True)
class LetterName:
    name: str
    sounds: str


@dataclass(frozen=True)
class Clitic:
    form: str
    sounds: str
    after: list[str]
    """The host's last phones that it fits, or the first ones if the form ends in `=`. With none, all."""


@dataclass(frozen=True)
class TextSettings:
    """Where a full stop in running text belongs to the token before it."""

    ordinal_stop: bool = True
    before_ordinals: tuple[str, ...] = ()
    after_ordinals: tuple[str, ...] = ()
    also_words: tuple[str, ...] = ()


@dataclass(frozen=True)
class TokenSettings:
    """How the pieces of a reading are pronounced and joined."""

    part_stress: str = "first"
    letter_stress: str = "last"
    demoted: str = "secondary"
    unstressed: list[str] = field(default_factory=list)
    vowel_onset: str = ""
    resyllabify: bool = False
    unlisted: float = 0.0
    letters: dict[str, LetterName] = field(default_factory=dict)
    clitics: list[Clitic] = field(default_factory=list)
    abbreviations: list[str] = field(default_factory=list)
    vowels: str = ""
    text: TextSettings = TextSettings()


@dataclass
class Manifest:
    format: int = FORMAT_VERSION
    machines: list[str] = field(default_factory=list)
    attachments: list[str] = field(default_factory=list)
    stages: list[str] = field(default_factory=list)
    """The machines that pronounce a word, in order."""
    before_words: list[str] = field(default_factory=list)
    """The stages that turn a token into words."""
    tokens: TokenSettings = TokenSettings()
    after_lookup: list[str] = field(default_factory=list)
    """The stages that a lexicon entry passes through."""
    language: str = ""
    """A BCP 47 tag, if it is known."""
    notation: Notation = RULES_NOTATION
    fold_case: bool = True
    decompose: bool = False
    case_pairs: tuple[str, ...] = ()
    variation: Variation | None = None
    characters: str = ""
    symbols: list[str] = field(default_factory=list)
    beam: float = BEAM
    sharpness: float = 1.0
    """Multiplies costs before they become probabilities, where no experts do that."""
    proposing: bool = False
    """Whether the n-gram reads the phones that the spelling rules propose, and not letters."""
    lending: float = 0.0
    """What a lent stem gains for a letter."""
    backoff: bool = True
    """Whether the n-gram's epsilon arcs mean the same as failure arcs. Those of an imported model do not."""
    alphabets: dict[str, dict[str, str]] = field(default_factory=dict)
    classes: dict[str, list[str]] = field(default_factory=dict)
    steps: dict[str, list[StepSource]] = field(default_factory=dict)
    training: Training | None = None

    @property
    def orthography(self) -> Orthography:
        return Orthography(self.fold_case, self.decompose, self.case_pairs)

    @property
    def finishing_routes(self) -> list[list[str]]:
        """What is tried on an entry, in turn. One that a constraint rejects is still what the lexicon says."""
        lifted = ((), ("stress",), ("stress", "tone"), [name for name, stage in STAGES.items() if stage.constraint])
        routes = (tuple(name for name in self.after_lookup if name not in own) for own in lifted)
        return [list(route) for route in dict.fromkeys(routes) if route]

    @property
    def inserts_syllables(self) -> bool:
        return "syllables" in self.after_lookup

    def encode(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self, order="sorted"), indent=1)

    @classmethod
    def decode(cls, text: memoryview) -> "Manifest":
        try:
            manifest = msgspec.convert(migrated(json.loads(bytes(text))), cls)
        except (ValueError, KeyError, TypeError, RecursionError, msgspec.ValidationError):
            raise FstError("its manifest is damaged") from None
        if unknown := [name for name in manifest.stages if name not in STAGES]:
            raise FstError(f"it has the stage {unknown[0]!r}, which this g2p-fst does not know; upgrade g2p-fst")
        steps = [step.machine for own in manifest.steps.values() for step in own]
        if not {*manifest.before_words, *manifest.stages, *manifest.after_lookup, *steps} <= set(manifest.machines):
            raise FstError("its manifest does not fit its machines")
        return manifest
