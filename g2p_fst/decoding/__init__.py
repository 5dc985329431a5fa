"""From words to pronunciations, with the parts of a model."""
