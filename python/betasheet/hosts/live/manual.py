"""Where the manual's site is, which Help opens. tools/build_manual.py builds it during an install."""

from pathlib import Path

from betasheet.errors import FileError

_PACKAGE = Path(__file__).parents[2]
_FOLDERS = (_PACKAGE / "manual", _PACKAGE.parents[1] / "build" / "manual")  # from a wheel, and in a checkout
_INSTEAD = "The same pages are in the docs folder of betasheet's download, starting at index.md."


def first_page() -> str:
    """The path of the site's first page. Raises FileError, with the reason, if there is no site."""
    for folder in _FOLDERS:
        if (page := folder / "index.html").is_file():
            return str(page)
        if (log := folder / "failed.txt").is_file():
            raise FileError(
                f"The manual could not be built when betasheet was installed: see {log}. {_INSTEAD}"
            )
    raise FileError(f"The manual is missing. Installing betasheet builds it, so install it again. {_INSTEAD}")
