"""A first grammar folder, induced from a lexicon or copied."""
