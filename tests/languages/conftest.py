import pytest

from mse_core import i18n
from scripts.pseudo_language import write_catalogues


@pytest.fixture(scope="session")
def mock_catalogues(tmp_path_factory):
    write_catalogues(folder := tmp_path_factory.mktemp("locale"))
    return folder


@pytest.fixture(scope="module")
def pseudo(mock_catalogues):
    """Every message is ⟦dîsgûîséd⟧, so that no test depends on a translation's wording."""

    def forget():
        for cached in (i18n._messages, i18n._catalogue, i18n._retold):
            cached.cache_clear()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(i18n, "LOCALE", mock_catalogues)
        forget()
        yield
    forget()


@pytest.fixture(autouse=True)
def english_afterwards():
    with i18n.speaking(i18n.ENGLISH):
        yield
