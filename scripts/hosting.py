"""Write Config's table of settings in docs/hosting/hosting.md: `python -m scripts.hosting`."""

import re
from pathlib import Path

from mse_app.config import PREFIX, Config
from scripts.reference import table

PATH = Path(__file__).parent.parent / "docs" / "hosting" / "hosting.md"
_PLACE = re.compile(r"(?<=scripts.hosting` -->\n).*(?=<!-- End of the settings)", re.DOTALL)


def manual() -> str:
    rows = (
        [f"`{PREFIX}{name.upper()}`", _default(field.default), str(field.description)]
        for name, field in Config.model_fields.items()
    )
    lines = "\n".join(["", *table(["Variable", "Default", "Meaning"], rows), ""])
    return _PLACE.sub(lambda place: lines, PATH.read_text("utf-8"))


def _default(value: object) -> str:
    return "" if value in (None, "", ()) else f"`{str(value).lower()}`"


if __name__ == "__main__":
    PATH.write_text(manual(), encoding="utf-8")
