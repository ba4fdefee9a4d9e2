"""Reports on small workbooks in memory, as a browser would parse them."""

from lxml import html

from betasheet.report.page import render
from betasheet.report.subject import Subject
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.summarise import named_cells, summarise
from support.analyses import MARGIN_OF_THREE
from support.cells import book_of


def report_of(rows=MARGIN_OF_THREE, names=(), **cells):
    return report_on(book_of(cells, rows=rows, names=names))


def report_on(book, **given):
    done = recalculate(book)
    made = render(Subject("book.xlsx", done.book, summarise(done), named_cells(done.book), book, **given))
    page = html.fromstring(made.html)
    assert "a fault in betasheet" not in page.text_content()
    return page


def texts(page, path):
    return [" ".join(found.text_content().split()) for found in page.xpath(path)]


def rows_of(page, within="*"):
    """Of the tables in the element with that id."""
    start = "" if within == "*" else f"//*[@id='{within}']"
    return [texts(row, "td") for row in page.xpath(f"{start}//tr[td]")]


def messages(page):
    return texts(page, "//*[@id='summary']//li")
