"""What `--best` learns beyond the n-grams, as one `.npz` file. Reading it runs no code."""

import io
import json
import math
import zipfile
import zlib
from typing import NamedTuple

import numpy as np

FORMAT_VERSION = 2
"""Format 1 is the same, but has no taggers with decoders."""
LARGEST = 1 << 28

DEFAULT_WEIGHTS = {
    "ngram": 0.2,
    "reversed": 0.15,
    "phones": 0.08,
    "phones-refund": 0.1,
    "tagger": 0.1,
    "tagger-left": 0.22,
    "tagger-right": 0.22,
    "morphology": 0.2,
    "morphemes": 0.6,
    "syllables": 1.0,
    "stress": 1.0,
}


class Calibration(NamedTuple):
    sharpness: float = 1.0
    """Multiplies costs before they become shares."""
    coverage: float = 50.0
    slope: float = 0.0
    """The log odds that the truth is among the candidates at all: coverage - slope * their entropy."""
    overlap: float = 0.0
    """The chance that the first is right given that some rival is, as when a lexicon lists both."""

    def probabilities(self, words: np.ndarray, costs: np.ndarray, twins: np.ndarray | None = None) -> np.ndarray:
        """Rows are grouped by word, cheapest first. `twins` marks later rows that are right whenever the first is."""
        shares, entropy = self.shares(words, costs, twins)
        return np.asarray(shares * self.covered(entropy))

    def shares(self, words: np.ndarray, costs: np.ndarray, twins: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """Each row's share, and its word's entropy.

        The first gets what it has in common with later rows, and they divide what is left, so that the order stays.
        """
        firsts = np.searchsorted(words, words)
        behind = self.sharpness * np.maximum(costs - costs[firsts].astype(float), 0)
        masses, is_later = np.exp(-behind), firsts < np.arange(len(words))
        totals = np.bincount(words, masses)[words]
        entropy = np.bincount(words, masses / totals * (behind + np.log(totals)))[words]
        common = is_later * np.maximum(self.overlap, 0 if twins is None else twins)
        moved, later = (np.bincount(words, masses * part)[words] for part in (common, is_later))
        return np.where(is_later, masses * (1 - moved / np.maximum(later, 1e-300)), masses + moved) / totals, entropy

    def covered(self, entropy: np.ndarray) -> np.ndarray:
        return np.asarray(1 / (1 + np.exp(np.minimum(self.slope * entropy - self.coverage, 50))))


class Bundle(NamedTuple):
    members: list[dict[str, np.ndarray]]
    letters: list[str]
    classes: list[str]
    has_nucleus: np.ndarray
    has_stress: np.ndarray
    weights: dict[str, float] = DEFAULT_WEIGHTS
    calibration: Calibration = Calibration()

    def pack(self) -> bytes:
        facts = {"format": FORMAT_VERSION, "members": len(self.members)}
        facts |= {name: getattr(self, name) for name in ("letters", "classes", "weights", "calibration")}
        arrays = {f"{n}/{name}": array for n, member in enumerate(self.members) for name, array in member.items()}
        arrays |= {"has_nucleus": self.has_nucleus, "has_stress": self.has_stress}
        arrays["facts"] = np.frombuffer(json.dumps(facts, sort_keys=True).encode(), np.uint8)
        file = io.BytesIO()
        np.savez(file, allow_pickle=False, **arrays)
        return file.getvalue()

    @classmethod
    def unpack(cls, packed: bytes | memoryview) -> "Bundle":
        """Raises ValueError if it is damaged or too new."""
        try:
            with np.load(io.BytesIO(packed), allow_pickle=False) as file:
                if sum(entry.file_size for entry in file.zip.infolist()) > LARGEST:
                    raise ValueError("it is too large")
                arrays = dict(file)
            facts = json.loads(arrays["facts"].tobytes())
            if facts["format"] > FORMAT_VERSION:
                raise ValueError("it was made by a newer g2p-fst")
            members: list[dict[str, np.ndarray]] = [{} for _ in range(min(facts["members"], len(arrays)))]
            for key in (key for key in arrays if "/" in key):
                members[int(key.partition("/")[0])][key.partition("/")[2]] = arrays[key]
            weights = {name: float(facts["weights"][name]) for name in DEFAULT_WEIGHTS}
            calibration = Calibration(*map(float, facts["calibration"]))
            if not all(0 <= weight < math.inf for weight in weights.values()) or not np.isfinite(calibration).all():
                raise ValueError("a weight is out of range")
            if not 0 <= calibration.overlap <= 1:
                raise ValueError("the overlap is out of range")
            names, flags = (facts["letters"], facts["classes"]), (arrays["has_nucleus"], arrays["has_stress"])
            return cls(members, *names, *flags, weights, calibration)
        except (
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            LookupError,
            TypeError,
            AttributeError,
            RuntimeError,
        ) as error:
            raise ValueError("it is damaged") from error
