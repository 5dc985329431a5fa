"""An estimated n-gram as plain dictionaries."""


def grams_of(levels):
    """For each level, its n-grams as tuples, after the empty one."""
    rows = [[()]]
    for level in levels:
        rows.append([(*rows[-1][c], t) for c, t in zip(level.contexts, level.tokens.tolist(), strict=True)])
    return rows


def as_dict(rows, columns):
    return {gram: value for row in zip(rows, columns, strict=True) for gram, value in zip(*row, strict=True)}


def backing_off(ngram):
    rows = grams_of(ngram.levels)
    listed, backoffs = as_dict(rows[1:], ngram.probabilities), as_dict(rows[:-1], ngram.backoffs)
    contexts = {gram[:-1] for gram in listed}

    def probability(gram):
        if gram in listed:
            return listed[gram]
        return (backoffs[gram[:-1]] if gram[:-1] in contexts else 1) * probability(gram[1:])

    return probability
