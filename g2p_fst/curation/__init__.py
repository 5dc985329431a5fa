"""Finding the mistakes in a lexicon."""
