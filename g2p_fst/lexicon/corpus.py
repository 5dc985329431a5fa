"""Word frequencies, from running text or from a frequency list."""

import re
import unicodedata
from collections import Counter
from itertools import chain, islice
from pathlib import Path

from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import read_line_batches

_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|[\u0300-\u036f\u0900-\u0dff])*")
_COUNTED = re.compile(r"(?P<word>\S+)[\t ,;]+(?P<count>[0-9]+)|(?P<count_first>[0-9]+)[\t ,;]+(?P<word_last>\S+)")
_LINES_TO_DETECT = 100


def count_words(path: Path) -> Counter[str]:
    """A file whose first lines nearly all hold one word and one number is a frequency list, perhaps with a header."""
    counts: Counter[str] = Counter()
    numbered = chain.from_iterable(enumerate(batch, first) for first, batch in read_line_batches(path))
    lines = ((number, line.strip()) for number, line in numbered if line.strip())
    head = list(islice(lines, _LINES_TO_DETECT))
    fitting = [bool(_COUNTED.fullmatch(line)) for _, line in head]
    is_list = sum(fitting) > max(0, 0.9 * len(head) - 2)
    for number, line in chain(head, lines):
        line = unicodedata.normalize("NFC", line)
        if not is_list:
            counts.update(_WORD.findall(line))
        elif match := _COUNTED.fullmatch(line):
            counts[(match["word"] or match["word_last"]).rstrip(",;")] += int(match["count"] or match["count_first"])
        elif number > head[0][0] and not line.startswith("#"):
            raise InputError("a line of a frequency list holds one word and its count", path, number, text=line)
    return +counts
