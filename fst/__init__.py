"""The finite-state engine: archives, array views and search. It knows no linguistics, and is not a public API."""
