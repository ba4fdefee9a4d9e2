"""Build the manual's site into build/manual, and fail on any warning: `python tools/build_manual.py`.

This is also hatchling's hook, which builds the site whenever betasheet is installed.
"""

import os
import re
import shutil
import sys
import traceback
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parents[1]
IN_CHECKOUT = ROOT / "build" / "manual"
STRICT_VARIABLE = "BETASHEET_STRICT_MANUAL"
_NEEDLESS = (".buildinfo", "objects.inv", "genindex.html", "*.map", "debug.css", "skeleton.css", "_sources")


def build(folder: Path) -> str:
    """Replace the folder with the site, and return Sphinx's warnings."""
    from sphinx.application import Sphinx
    from sphinx.util.docutils import docutils_namespace, patch_docutils

    docs, warnings = ROOT / "docs", StringIO()
    with TemporaryDirectory() as scratch, patch_docutils(docs), docutils_namespace():
        site, doctrees = Path(scratch, "site"), Path(scratch, "doctrees")
        Sphinx(docs, docs, site, doctrees, "html", status=None, warning=warnings).build()
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(site, folder, ignore=shutil.ignore_patterns(*_NEEDLESS), dirs_exist_ok=True)
    return re.sub(r"\x1b\[[\d;]*m", "", warnings.getvalue())  # without colours


class ManualHook(BuildHookInterface[Any]):
    """Puts the site in a wheel, or in the checkout for an editable install.

    If Sphinx fails, the install goes on unless STRICT_VARIABLE is set. The hook says so on stderr, and Help
    names failed.txt.
    """

    _scratch: Path | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder = IN_CHECKOUT
        if version != "editable":  # the source's folder may be read-only
            folder = self._scratch = Path(mkdtemp())
            build_data["force_include"][str(folder)] = "betasheet/manual"
        try:
            trouble = build(folder)
        except Exception as error:
            trouble = traceback.format_exc()
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "failed.txt").write_text(trouble, encoding="utf-8")
            print(
                f"warning: betasheet's manual could not be built, so read docs/ instead: {error!r}",
                file=sys.stderr,
            )
        if trouble and os.environ.get(STRICT_VARIABLE):
            raise RuntimeError(f"The manual did not build cleanly.\n{trouble}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)


if __name__ == "__main__":
    sys.exit(build(IN_CHECKOUT) or None)
