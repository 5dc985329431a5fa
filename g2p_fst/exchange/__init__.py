"""What other tools read and write: lexicon formats, phonetic alphabets, ARPA, single FSTs, Phonetisaurus models."""
