"""A stock in the making, as the URL holds it, so that no error or reload loses any of it.

upload=HASH    answer.QUESTION=CHOICE    about.CHOICE=VALUE    version_of=STOCK
"""

from functools import cached_property, lru_cache
from pathlib import PurePosixPath

from mse_app.storage import uploads
from mse_app.ui.page import View
from mse_core import importing
from mse_core.catalogue import stock_by_id
from mse_core.errors import InputError
from mse_core.i18n import _, language
from mse_core.importing import Choices, Reading
from mse_core.stocks.stock import Stock

UPLOAD, ANSWER, ABOUT, VERSION_OF = KEYS = ("upload", "answer", "about", "version_of")
PASTED = "pasted.txt"


class Request:
    def __init__(self, view: View) -> None:
        self.view, self.key = view, view.query.get(UPLOAD)
        self.files: dict[str, bytes] = {}
        self.lost = ""  # Why the files of the link are not here.
        try:
            self.files = uploads.load(self.key) if self.key else {}
        except InputError as error:
            self.lost = str(error)

    @cached_property
    def reading(self) -> Reading:
        """An answer counts only while its control is on the page: the files may have changed."""
        answers = self.view.query.under(ANSWER)
        reading = _read(self.key, tuple(answers.items()), language.get())
        asked = *reading.questions, *reading.aged.report.questions.values()
        offered = {question.key: question.choices for question in asked}
        offered |= dict.fromkeys((column.key for column in reading.columns), importing.ROLES)
        shown = tuple(pair for pair in answers.items() if pair[1] in offered.get(pair[0], ()))
        return _read(self.key, shown, language.get())

    @property
    def is_ready(self) -> bool:
        return bool(self.files) and self.reading.ready

    @cached_property
    def suggested(self) -> Choices:
        stems = [PurePosixPath(name).stem for name in self.files if name != PASTED]
        choices = importing.suggest(self.reading, stems[0] if len(stems) == 1 else _("My stock"))
        return importing.following(self.earlier, self.reading, choices) if self.earlier else choices

    @cached_property
    def earlier(self) -> Stock | None:
        """The stock of which these files are to be the next version."""
        stock_id = self.view.query.get(VERSION_OF)
        return stock_by_id(stock_id) if stock_id else None


@lru_cache(maxsize=4)
def _read(key: str, answers: tuple[tuple[str, str], ...], language: str) -> Reading:
    """Cached, because every key that is typed in the form asks for it again."""
    return importing.read_files(uploads.load(key).items(), dict(answers))
