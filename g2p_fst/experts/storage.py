"""What `--best` learns beyond the n-grams, as one `.npz` file. Reading it runs no code."""

import io
import json
import math
import zipfile
import zlib
from typing import NamedTuple

import numpy as np

from g2p_fst.archive.migrations import RENAMED
from g2p_fst.experts.calibration import Calibration

FORMAT_VERSION = 3
"""Format 2 has an earlier name for one weight. Format 1, and early files of 2, lack the phone n-grams' weights."""
LARGEST = 1 << 28

DEFAULT_WEIGHTS = {
    "ngram": 0.2,
    "reversed": 0.15,
    "phones": 0.08,
    "phone-prior": 0.1,
    "tagger": 0.1,
    "tagger-left": 0.22,
    "tagger-right": 0.22,
    "morphology": 0.2,
    "morphemes": 0.6,
    "syllables": 1.0,
    "stress": 1.0,
}


class TrainedExperts(NamedTuple):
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
    def unpack(cls, packed: bytes | memoryview) -> "TrainedExperts":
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
            stored = {"phones": 0, "phone-prior": 0} if facts["format"] <= 2 else {}
            stored |= {RENAMED.get(name, name): weight for name, weight in facts["weights"].items()}
            weights = {name: float(stored[name]) for name in DEFAULT_WEIGHTS}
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
