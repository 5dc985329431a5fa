"""The engine's one exception."""


class FstError(Exception):
    """A machine or an archive that cannot be used."""
