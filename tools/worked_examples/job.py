"""What the examples that start from site data share: a sheet of tests, and one for the check."""

from dataclasses import replace

import numpy as np

from betasheet.templates.kit import look, rules
from betasheet.templates.kit.charts import Pen
from betasheet.templates.kit.document import Document
from betasheet.templates.kit.plot import Plot
from betasheet.templates.kit.results import status_cell

POINTS = Pen(width=0, marker="circle")
_SOURCE = replace(look.TEXT, size=9, colour=look.MUTED)
_FITTED = ("Name", "Distribution", "Mean", "SD", "Degrees of freedom")
_VERDICTS = {"PASS": look.GREEN, "UNDECIDED": look.AMBER, "FAIL": look.RED}


def field(generator, depths, theta):
    """Standard normal values at these depths, whose correlation is exp(-2 r / theta)."""
    correlation = np.exp(-2 * abs(np.subtract.outer(depths, depths)) / theta)
    return np.linalg.cholesky(correlation) @ generator.standard_normal(len(depths))


class SectionWriter:
    """Writes sections one under another, on a sheet's columns from A to `last`."""

    def __init__(self, page, row, last):
        self.page, self.row, self._last = page, row, last

    def section(self, title):
        self.page.section(f"A{self.row + 1}:{self._last}{self.row + 1}", title)
        self.row += 2

    def line(self, label, name, content, unit="", source="", digits="0.00"):
        """A named input or formula, with its unit and where it comes from."""
        page, row = self.page, self.row
        page.put(f"A{row}:B{row}", label, look.TEXT)
        if isinstance(content, str):
            page.put(f"C{row}", content, look.RESULT.showing(digits), name=name)
        else:
            page.input(f"C{row}", content, name)
            page.accept(f"C{row}", rules.not_negative())
        page.put(f"D{row}", unit or None, look.TEXT)
        page.put(f"E{row}:{self._last}{row}", source or None, _SOURCE)
        self.row += 1

    def status(self, formula, name):
        status_cell(self.page, f"A{self.row}:{self._last}{self.row + 1}", formula, name)
        self.row += 2

    def table(self, header, rows, name=None, digits="General"):
        """A table in which numbers are inputs. Returns the row of its header."""
        page, top = self.page, self.row
        for column, (heading, *items) in enumerate(zip(header, *rows, strict=True)):
            letter = chr(ord("A") + column)
            is_text = heading in ("Name", "Distribution", "Variable", "With", "Layer", "Unit", "Source")
            page.put(f"{letter}{top}", heading, look.HEADING if is_text else look.NUMBER_HEADING)
            plain = _SOURCE if heading == "Source" else look.TEXT if is_text else look.NUMBER.showing(digits)
            for row, item in enumerate(items, top + 1):
                page.put(
                    f"{letter}{row}", item, look.NUMBER_INPUT if isinstance(item, int | float) else plain
                )
        self.row += len(rows) + 1
        if name:
            page.name(f"A{top}:{letter}{self.row - 1}", name)
        return top


class Job:
    """A workbook of two sheets. `site` has the tests and their fit, and `check` has the rest."""

    def __init__(self, title, number, about, extra, *, with_layers=True):
        """`extra` heads the one or two columns that the table of variables has after the fit's."""
        self._extra, last = extra, "GHI"[len(extra)]
        self.document = Document(title, blank=False)
        self._layers = "depths,layers" if with_layers else ","
        check = self.document.page("Check", (15, 15, 13, 10, 18, 13, *[9] * len(extra), 48))
        check.sheet.page_setup.orientation = "portrait"
        site = self.document.page("Site", (17, 15, 13, 13, 13, 13, 13, 3, 10, 11, 13, 13))
        check.title(f"A1:{last}1", title)
        check.put(f"A2:{last}2", f"{about} The job and all its data are made up. {look.LEGEND}", look.NOTE)
        block = {"Project": title, "Job number": number, "Revision": "A", "Prepared by": "The designer"}
        for row, (label, text) in enumerate({**block, "Checked by": None}.items(), 3):
            check.put(f"A{row}", label, look.NAME)
            check.put(f"B{row}:E{row}", text, look.TEXT_INPUT)
        site.title("A1:L1", "Site data")
        site.put("A2:L2", f"The tests are synthetic, from a seeded generator. {look.LEGEND}", look.NOTE)
        self.check, self.site = SectionWriter(check, 8, last), SectionWriter(site, 2, "G")

    def fit(self, output):
        return f'REL_FIT(tests,{self._layers},"{output}",fit_options)'

    def tests(self, header, rows):
        """The tests, from I4 on. The last column is what is fitted."""
        page = self.site.page
        page.section("I3:L3", "Tests")
        page.across("I4", header, look.NUMBER_HEADING)
        for row, items in enumerate(rows, 5):
            for letter, item in zip("IJKL", items, strict=False):
                style = look.NUMBER.showing("0.0") if str(item).startswith("=") else look.NUMBER_INPUT
                page.put(f"{letter}{row}", item, style)
        page.name(f"{letter}4:{letter}{row}", "tests")
        if len(rows) > 30:
            page.run_on()
            page.sheet.page_setup.orientation = "portrait"

    def fitted(self, options, layers):
        """The fit's options, results and status, for so many layers."""
        site, page = self.site, self.site.page
        site.section("The fit")
        page.put(f"A{site.row}", "Options", look.TEXT)
        style = look.TEXT if options.startswith("=") else look.TEXT_INPUT
        page.put(f"B{site.row}:G{site.row}", options, style, name="fit_options")
        site.row += 1
        header = ("Name", "Mean", "SD", "Characteristic", "Spatial", "Statistical", "Transformation")
        rows = [
            [
                f"=INDEX({self.fit('variables')},{layer + 1},1)",
                *(f"=INDEX({self.fit(each)},{layer},1)" for each in ("mean", "sd", "characteristic")),
                *(f"=INDEX({self.fit('parts')},{layer},{part})" for part in (1, 2, 3)),
            ]
            for layer in range(1, layers + 1)
        ]
        top = site.table(header, rows, digits="0.0")
        page.paint(f"E{top + 1}:G{site.row - 1}", look.NUMBER.showing("0%"))
        site.row += 1
        site.status(f"={self.fit('status')}", "status_fit")
        return top + 1

    def profile(self, x, y, across, down):
        """A chart of the tests, under the fit."""
        area = f"A{self.site.row + 1}:G{self.site.row + 15}"
        plot = Plot(self.document, self.site.page, area, across, down, legend=False)
        plot.curve("Tests", x, y, POINTS)

    def variables(self, fitted, typed):
        """The table `variables`: the fit's rows, and then the typed ones.

        A fitted row gives only its extra columns, Unit and Source. A typed one has no degrees of freedom.
        """
        check = self.check
        check.section("Variables")
        rows = [*([*[None] * 5, *row] for row in fitted), *([*row[:4], None, *row[4:]] for row in typed)]
        top = check.table((*_FITTED, *self._extra, "Unit", "Source"), rows, "variables", "0.00")
        for row in range(2, len(fitted) + 2):
            for column, letter in enumerate("ABCDE", 1):
                check.page.sheet[f"{letter}{top + row - 1}"] = (
                    f"=INDEX({self.fit('variables')},{row},{column})"
                )
        return top

    def verdict(self, call):
        """Beta, pf, the verdict and the status. `call` has {} for the output."""
        check = self.check
        check.line("Reliability index", "beta", call.format("beta"))
        check.line("Probability of failure", "pf", call.format("pf"), digits="0.0E+00")
        check.line("Against the target", "outcome", call.format("verdict"))
        check.page.colour_by_start(f"C{check.row - 1}", _VERDICTS)
        check.status(call.format("status"), "status")
