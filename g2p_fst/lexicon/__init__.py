"""Entries, the file formats that hold them, and splits."""
