"""Text in bulk, outside the interpreter lock."""

from fst.kernels.basics import inlined, kernel
from fst.layout import KeySearch, Spelling

TAB, NEWLINE, SPACE = 9, 10, 32


@kernel
def spell(job: Spelling) -> int:
    """Writes each string of labels as a line of names with spaces between. Gives the length of the text."""
    end = 0
    for string in range(job.strings.total):
        for place in range(job.strings.bounds[string], job.strings.bounds[string + 1]):
            if place > job.strings.bounds[string]:
                job.text[end] = SPACE
                end += 1
            label = job.strings.items[place]
            for byte in range(job.names.bounds[label], job.names.bounds[label + 1]):
                job.text[end] = job.names.items[byte]
                end += 1
        job.text[end] = NEWLINE
        end += 1
    return end


@kernel
def find_keys(job: KeySearch) -> int:
    """Bisects sorted `key<TAB>value` lines. Writes the span of each key's value, or an empty one; gives the hits."""
    hits = 0
    for key in range(job.keys.total):
        first, length = job.keys.bounds[key], job.keys.bounds[key + 1] - job.keys.bounds[key] - 1
        job.spans[2 * key] = job.spans[2 * key + 1] = 0
        low, high = 0, job.size
        while low < high:
            line = (low + high) >> 1
            while line > low and job.text[line - 1] != NEWLINE:
                line -= 1
            same = 0
            while same < length and line + same < job.size and job.text[line + same] == job.keys.items[first + same]:
                same += 1
            if line + same == job.size:
                break
            wanted = TAB if same == length else job.keys.items[first + same]
            if job.text[line + same] > wanted:
                high = line
            elif job.text[line + same] < wanted:
                low = _line_end(job, line + same) + 1
            else:
                job.spans[2 * key], job.spans[2 * key + 1] = line + same + 1, _line_end(job, line + same)
                hits += 1
                break
    return hits


@inlined
def _line_end(job: KeySearch, place: int) -> int:
    while place < job.size and job.text[place] != NEWLINE:
        place += 1
    return place
