"""The maps and rules of an installed Epitran, as grammar files."""
