"""What the engine raises and warns of."""


class FstError(Exception):
    """A machine or an archive that cannot be used."""


class KernelError(RuntimeError):
    """A kernel cannot be compiled in this environment."""


class CacheWarning(UserWarning):
    """Work will have to be done again, because the cache cannot keep it."""
