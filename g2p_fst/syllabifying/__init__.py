"""Stand-alone syllable and stress taggers, for pronunciations and spellings that already exist."""
