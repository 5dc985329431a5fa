"""From words to pronunciations, with an archive."""
