import pytest

from g2p_fst.archive import contents, parts
from g2p_fst.building import cache, locate


@pytest.fixture
def archives(tmp_path_factory, monkeypatch):
    """An empty cache of archives, in which even a toy's machines are parts."""
    root = tmp_path_factory.mktemp("cache")
    for module in (cache, contents, locate):
        monkeypatch.setattr(module, "cache_folder", lambda: root)
    monkeypatch.setattr(parts, "SMALLEST_PART", 1000)
    return root / "archives"
