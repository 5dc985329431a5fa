"""Word errors against the size of the lexicon, and what further words would buy."""

import math
import random
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.evaluation.mismatch import mismatches
from g2p_fst.evaluation.report import chosen_level
from g2p_fst.evaluation.runs import Examiner
from g2p_fst.evaluation.scores import score
from g2p_fst.evaluation.statistics import wilson_interval
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.splits import Split
from g2p_fst.progress import Reporter, Silent

SHARES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1)
FEWEST_WORDS = 10
FITTED_POINTS = 4
NEXT_WORDS = 200


class Point(NamedTuple):
    words: int
    error: float
    interval: tuple[float, float]


class Curve(NamedTuple):
    points: list[Point]
    level: str
    tested: int
    """The number of different test words."""
    lexicon: int
    """The number of words that the whole lexicon has."""

    def estimate(self, words: int) -> float:
        """Errors fall about as a power of the size. The last points give the exponent."""
        sizes, errors = (np.array(own[-FITTED_POINTS:], float) for own in list(zip(*self.points, strict=True))[:2])
        exponent = np.polyfit(np.log(sizes), np.log(np.maximum(errors, 50 / self.tested)), 1)[0]
        return round(float(errors[-1] * (words / sizes[-1]) ** min(exponent, 0)), 2)

    def outlook(self) -> list[tuple[int, float]]:
        """Sizes and estimated errors: for the lexicon as it is, with the next words, and doubled if that is more."""
        sizes = [self.lexicon, self.lexicon + NEXT_WORDS, *[2 * self.lexicon] * (self.lexicon > NEXT_WORDS)]
        return [(size, self.estimate(size)) for size in sizes]

    def as_dict(self) -> dict[str, Any]:
        estimates = [{"words": words, "error": error} for words, error in self.outlook()]
        points = [point._asdict() for point in self.points]
        return {"level": self.level, "words": self.tested, "curve": points, "estimates": estimates}


def learning_curve(
    train: Callable[[list[Entry]], Decoder],
    splits: Sequence[Split],
    lexicon: int,
    level: str | None,
    seed: int,
    reporter: Reporter,
) -> Curve:
    """Each split's words to learn from are shuffled once, so that a smaller part lies within every larger one."""
    chance = random.Random(seed)
    orders = [sorted({entry.word.lower() for entry in training}) for training, _ in splits]
    for order in orders:
        chance.shuffle(order)
    shares = [share for share in SHARES if share * min(map(len, orders)) >= FEWEST_WORDS]
    if len(shares) < 3:
        raise InputError(f"a curve needs at least {2 * FEWEST_WORDS} words to learn from, besides those to test on")
    reference = [entry for _, own in splits for entry in own]
    examiner = Examiner(Request(lookup=False), Silent(), lambda words, problems: None)
    runs = []
    with reporter.task("Training on parts of the lexicon", len(shares) * len(splits)) as tick:
        for share in shares:
            for (training, held_out), order in zip(splits, orders, strict=True):
                part = set(order[: math.ceil(share * len(order))])
                decoder = train([entry for entry in training if entry.word.lower() in part])
                runs.append((len(part), held_out, examiner.test("", decoder, 0, held_out)))
                tick()
    last = runs[-1][2]
    guesses = [guess for own in last.guesses.values() for guess in own]
    for mismatch in mismatches([entry.symbols for entry in splits[-1][1]], guesses):
        reporter.warn(mismatch)
    used, tested, points = chosen_level(reference, [last], level, reporter), len({own.word for own in reference}), []
    for first in range(0, len(runs), len(splits)):
        own = runs[first : first + len(splits)]
        scores = [score(held_out, run.guesses).as_dict() for _, held_out, run in own]
        error = fmean([figures[used] for figures in scores], [figures["words"] for figures in scores])
        interval = wilson_interval(round(error * tested / 100), tested)
        points.append(Point(round(fmean(size for size, _, _ in own)), round(error, 2), interval))
    return Curve(points, used, tested, lexicon)
