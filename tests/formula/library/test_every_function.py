"""Every function, on awkward values: for many samples against one, and against two other programs."""

import itertools
import re

import ironcalc
import numpy as np
import openpyxl
import pytest
import xlsxwriter

from betasheet.formula.library import BUILT_IN
from betasheet.formula.scalars import ErrorValue
from support.cells import evaluate, sampled
from support.libreoffice import recalculated


def each(names, arguments):
    return [f"{name}({arguments})" for name in names.split()]


# A1, A2 and A3 vary. D is in order, E is not, F holds all kinds, and G, H and K follow the samples.
COLUMNS = {
    "D": [-1, 0.5, 1, 2, 7],
    "E": [3, 1.5, 4, 1.5, -9],
    "F": ["Clay", 2, None, "sand", 0.5],
    "G": ["=A1", "=A2", "=A3", 2, "=A1+A2*3"],
    "H": ['=IF(A1>1,"Clay",A1)', "=A2", None, '=IF(A3>1,"",A3)', 1],
    "I": ["=1/A1", 2, "=A2>1", "=A3", 5],
    "K": ["=A3-1", "=A3", "=A3+0.5", "=A3+2", "=A3+4"],
}
CELLS = {
    f"{column}{row}": item
    for column, items in COLUMNS.items()
    for row, item in enumerate(items, 1)
    if item is not None
}
STATISTICS = """SUM SUMSQ PRODUCT AVERAGE AVERAGEA MIN MINA MAX MAXA COUNT COUNTA MEDIAN MODE MODE.SNGL
    HARMEAN AVEDEV DEVSQ VAR VAR.S VARP VAR.P VARA VARPA STDEV STDEV.S STDEVP STDEV.P STDEVA STDEVPA SKEW
    SKEW.P KURT GEOMEAN"""
PAIRS = """SUMX2MY2 SUMX2PY2 SUMXMY2 COVAR COVARIANCE.P COVARIANCE.S CORREL PEARSON RSQ SLOPE INTERCEPT STEYX
    SUMPRODUCT"""
RANKS = "SMALL LARGE PERCENTILE PERCENTILE.INC PERCENTILE.EXC QUARTILE QUARTILE.INC QUARTILE.EXC TRIMMEAN"
WORD = 'IF(A3>1," soft  Clay","sand 2")'
SCALARS = [
    "PI()*A1",
    *each(
        """ABS SIGN SQRT SQRTPI EXP LN LOG LOG10 RADIANS DEGREES SIN COS TAN SEC CSC COT ASIN ACOS ATAN ACOT
        SINH COSH TANH SECH CSCH COTH ASINH ACOSH ATANH ACOTH FISHER FISHERINV GAMMA GAMMALN GAMMALN.PRECISE
        ERF ERF.PRECISE ERFC ERFC.PRECISE ISEVEN ISODD FACT FACTDOUBLE INT TRUNC EVEN ODD PHI GAUSS NORMSDIST
        NORMSINV NORM.S.INV CEILING.MATH FLOOR.MATH DELTA GESTEP""",
        "A1",
    ),
    *each(
        """ATAN2 LOG ERF DELTA GESTEP BESSELI BESSELJ BESSELK BESSELY COMBIN COMBINA PERMUT PERMUTATIONA GCD
        LCM MULTINOMIAL ROUND ROUNDUP ROUNDDOWN TRUNC MROUND CEILING FLOOR CEILING.PRECISE FLOOR.PRECISE
        ISO.CEILING MOD QUOTIENT T.DIST.RT T.DIST.2T T.INV T.INV.2T TINV CHISQ.INV CHISQ.INV.RT CHIINV
        CHISQ.DIST.RT CHIDIST FIXED""",
        "A1,A2",
    ),
    *each(
        """CEILING.MATH FLOOR.MATH STANDARDIZE NORM.INV NORMINV LOGNORMDIST LOGNORM.INV LOGINV GAMMA.INV
        GAMMAINV BETADIST BETA.INV BETAINV TDIST F.DIST.RT FDIST F.INV F.INV.RT FINV CONFIDENCE
        CONFIDENCE.NORM CONFIDENCE.T""",
        "A1,A2,A3",
    ),
    "NORM.S.DIST(A1,A2>1)",
    *each("EXPON.DIST EXPONDIST T.DIST CHISQ.DIST POISSON POISSON.DIST", "A1,A2,A3>1"),
    *each(
        "NORM.DIST NORMDIST LOGNORM.DIST GAMMA.DIST GAMMADIST BETA.DIST WEIBULL WEIBULL.DIST F.DIST",
        "A1,A2,2.5,A3>1",
    ),
    *each("BINOM.DIST BINOMDIST NEGBINOM.DIST", "A1,A2,0.3,A3>1"),
    *each("BINOM.INV CRITBINOM", "A1*9,0.3,A2/8"),
    *each("PMT PV FV", "A1/10,A2+3,A3*100,50,IF(A3>1,1,0)"),
    *each("PMT PV FV", "A1/10,12,A3"),
    "NPV(A1/10,H1:H5,A2)",
    *each("BITAND BITOR BITXOR", "INT(A1*9),INT(A2*5)"),
    *each("PERCENTRANK PERCENTRANK.INC", "K1:K5,A1"),
    "PERCENTRANK.EXC(K1:K5,A1+0.013)",
    "ROMAN(A1*541)",
    "DOLLAR(A1*411,A2)",
    'HYPERLINK("#A1",H1)',
    "NEGBINOMDIST(A1,A2,0.3)",
    "BETA.DIST(A1,2,3,A3>1,-3,8)",
    "SERIESSUM(A1,1,2,G1:G5)",
    *[call for cells in ("G1:G5", "H1:H5,A2", "I1:I5") for call in each(STATISTICS, cells)],
    *[call for cells in ("E1:E5,G1:G5", "G1:G5,H1:H5") for call in each(PAIRS, cells)],
    *each(RANKS, "H1:H5,A2"),
    *each("RANK RANK.EQ RANK.AVG", "A2,H1:H5,IF(A3>1,1,0)"),
    *each("FORECAST FORECAST.LINEAR", "A1,G1:G5,H1:H5"),
    "COUNTBLANK(H1:H5)",
    "MDETERM(D1:E2*A1+G1:G2)",
    *[
        call
        for criterion in ("A1", '">"&A1', '"<>"&A2', 'IF(A1>1,"c*","<=1")')
        for call in (
            *each("COUNTIF SUMIF AVERAGEIF", f"H1:H5,{criterion}"),
            f"SUMIF(D1:D5,{criterion},I1:I5)",
            f'COUNTIFS(F1:F5,{criterion},G1:G5,">0")',
            *each("SUMIFS AVERAGEIFS MINIFS MAXIFS", f'G1:G5,H1:H5,{criterion},E1:E5,"<4"'),
        )
    ],
    *[f"MATCH(A1,{column}1:{column}5,{mode})" for column in "DEFGHK" for mode in (0, 1)],
    "MATCH(A1,{7,2,0.5,-1},-1)",
    'MATCH(IF(A1>1,"S?nd",IF(A1>0,"CLAY",A1)),F1:F5,0)',
    "VLOOKUP(A1,D1:H5,A2,A3>1)",
    "HLOOKUP(A1,{0,1,2;5,6,7},A2,A3>1)",
    "LOOKUP(A1,K1:K5,E1:E5)",
    "LOOKUP(A1,D1:E5)",
    *[f"XMATCH(A1,{cells},{modes})" for cells in ("E1:E5", "G1:G5") for modes in ("0,-1", "1", "-1,-1")],
    'XLOOKUP(A1,K1:K5,G1:G5,"none",-1,2)',
    "XLOOKUP(A1,D1:D5,G1:G5,,1)",
    *each("LEN UPPER LOWER PROPER TRIM CLEAN CODE UNICODE", WORD),
    *each("LEFT RIGHT REPT", f"{WORD},A1"),
    *each("FIND SEARCH", f'"s",{WORD},A1'),
    *each("CHAR UNICHAR", "A1*30+9"),
    *each("T TYPE ERROR.TYPE", "H1"),
    *each("TYPE ERROR.TYPE", "I1"),
    f"MID({WORD},A1,A2)",
    f'REPLACE({WORD},A1,A2,"-")',
    f'SUBSTITUTE({WORD}," ","_",A1)',
    'EXACT(H1,"Clay")',
    'VALUE(H1&"")',
    "CONCATENATE(H1,A2)",
    "CONCAT(H1:H5,A2)",
    'TEXTJOIN("; ",A2>1,H1:H5)',
    "ADDRESS(A1,A2*9,A3)",
    *[f'TEXT(A1*A2*411,"{code}")' for code in ("0.00", "0%", "0.0E+00", "#,##0", "#.0#;(0);-", "##0.0E+0")],
    'CONVERT(A1,IF(A2>1,"psi","kPa"),"Pa")',
    'CONVERT(A1,"C","F")',
]
ARRAYS = [
    "MMULT(D1:E2,G1:H2)",
    "MINVERSE(D1:E2*A1+G1:G2)",
    "TRANSPOSE(G1:H2)",
    "MUNIT(2)*A1",
    "FREQUENCY(H1:H5,G1:G5)",
    "SEQUENCE(2,2,A1,A2)",
    *each("LINEST LOGEST", "G1:G5,K1:K5^{1,2},A2>1,TRUE"),
    *each("TREND GROWTH", "G1:G5,K1:K5,H1:H2"),
    "TREND(G1:G5,D1:E5,,A2>1)",
    "XLOOKUP(A1,D1:D5,G1:H5)",
    "SORT(G1:I5,A1,IF(A2>1,1,-1))",
    "SORTBY(D1:E5,H1:H5,-1,G1:G5)",
    *each("HSTACK VSTACK", "G1:H2,A3"),
    *each("TAKE DROP", "G1:I5,-2,1"),
    *each("CHOOSEROWS CHOOSECOLS", "G1:H2,A1,-1"),
    *each("TOCOL TOROW", "G1:H2"),
    *each("WRAPROWS WRAPCOLS", "G1:G5,2,A2"),
    "EXPAND(G1:H2,3,3,A3)",
]
AWKWARD = (-2.5, -1, 0, 0.3, 0.5, 1, 2, 3.7, 7)
_SHUFFLED = np.random.default_rng(5).permutation(list(itertools.product(AWKWARD, repeat=3))).tolist()
SAMPLES = [(0.3, 2, 7), (0.5, 3.7, 1), (2, 7, 2), (3.7, 2, 0.5), (1, 1, 1), (0, 0, 0), *_SHUFFLED[:14]]


def inputs(sample):
    return {f"A{row}": float(number) for row, number in enumerate(sample, 1)}


def alike(first, second, tolerance):
    if isinstance(first, float) and isinstance(second, float):
        return first == pytest.approx(second, rel=tolerance, abs=tolerance)
    return type(first) is type(second) and first == second


def test_the_tables_leave_no_function_out():
    called = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join(SCALARS + ARRAYS)))
    tested_elsewhere = r"\W.*|last.|NEGATE|POWER|TRUE|FALSE|NA?|IF.*|IS.*|SWITCH|CHOOSE|NOT|AND|X?OR"
    assert {name for name in set(BUILT_IN) - called if not re.fullmatch(tested_elsewhere, name)} == set()


def check_samples(formula, samples):
    columns = dict(zip(("A1", "A2", "A3"), zip(*samples, strict=True), strict=True))
    together = sampled(formula, columns, array=True, **CELLS)
    for sample, result in zip(samples, together, strict=True):
        alone = evaluate(formula, array=True, **CELLS, **inputs(sample))
        alone = alone[0][0] if isinstance(alone, list) else alone
        assert alike(result, alone, 1e-14), (formula, sample, result, alone)


@pytest.mark.parametrize("formula", SCALARS)
def test_many_samples_give_what_each_gives_alone(formula):
    check_samples(
        formula, [*SAMPLES, (1e300, -1e300, 1e-300), (1e-300, 1e15, 2**27)][: 20 if '"' in formula else 22]
    )
    check_samples(formula, SAMPLES[:1] * 2)  # with no error among them, the short cuts run


@pytest.mark.parametrize("formula", ARRAYS)
def test_arrays_keep_their_shape_and_match_sample_by_sample(formula):
    shapes = {np.shape(evaluate(formula, array=True, **CELLS, **inputs(sample))) for sample in SAMPLES}
    ((height, width),) = shapes
    for row, column in ((1, 1), (1, width), (height, 1), (height // 2 + 1, width)):
        check_samples(f"INDEX({formula},{row},{column})", SAMPLES[:12])


IRONCALC_DIFFERS = {
    r"SUMX|COVAR": "it does not drop a pair in which one cell is not a number",
    r"MATCH\(A1,[EFGH]1:.5,1": "its binary search takes other turns among mixed or unsorted cells",
    r"[VH]LOOKUP": "it gives #REF! for a column below 1, and before it has looked for the key",
    r"BESSEL[IK]": "it keeps seven digits, as Excel does",
    r"LARGE": "it rounds a fractional k down",
    r"FACTDOUBLE|SERIESSUM": "it gives 1 for FACTDOUBLE(-1), and #NUM! for a series at 0",
    r"TEXTJOIN": "it leaves blanks out even when asked to keep them",
    r"TEXT\(.*##0": "it rounds halves to even, and has no engineering exponents",
    r"TREND\(G1:G5,D|XLOOKUP\(A1,D1:D5,G1:H5|SORTBY": "it lacks these variants",
    r"GROWTH|LOGEST|SORT|CHOOSE": "it gives one error, or another one, where we fill the array",
}
LIBREOFFICE_DIFFERS = {
    r".*I1:I5|MODE|TYPE": "logicals are numbers, the least mode wins, and a formula is a type of its own",
    r"MATCH\(A1,[FGH]1:.5,1": "its binary search takes other turns among mixed or unsorted cells",
    r"BESSELK|CONVERT": "it keeps seven digits",
    r"LARGE": "older versions round a fractional k down",
    r"SUMXMY2": "it does not drop a pair in which one cell is not a number",
    r"COMBINA|POISSON|F\.INV": "it has other limits to these functions' domains",
    r"PERCENTRANK": "it rounds, where Microsoft's examples cut the digits off",
    r"FREQUENCY": "of equal bins, it may fill a later one",
    r"DOLLAR": "it writes a minus sign for Excel's parentheses",
    r"(UNI)?CHAR": "control characters are escaped in the file",
    r"TEXT\(.*E\+": "it shows a negative zero",
}


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    """A file with a sheet for each sample, and our own result for each of its formulas' cells."""
    path, ours = tmp_path_factory.mktemp("library") / "calls.xlsx", {}
    with xlsxwriter.Workbook(path, {"use_future_functions": True}) as book:
        for number, sample in enumerate(SAMPLES):
            sheet, top, cells = book.add_worksheet(), 10, CELLS | inputs(sample)
            for address, content in cells.items():
                sheet.write(address, content)
            for formula in SCALARS + ARRAYS:
                result = evaluate(formula, array=True, **cells)
                grid = result if isinstance(result, list) else [[result]]
                if formula in ARRAYS or formula.startswith("MDETERM"):
                    sheet.write_array_formula(top, 0, top + len(grid) - 1, len(grid[0]) - 1, formula)
                else:
                    sheet.write_formula(top, 0, formula)
                for row, column in np.ndindex(len(grid), len(grid[0])):
                    ours[number, top + row + 1, column + 1] = formula, grid[row][column]
                top += len(grid)
    return path, ours


def disagreements(ours, theirs, known):
    def plain(value):
        return float(value) if type(value) is int else str(value) if isinstance(value, ErrorValue) else value

    return [
        (formula, SAMPLES[place[0]], result, theirs(*place))
        for place, (formula, result) in ours.items()
        if not re.match("|".join(known), formula)
        and not alike(plain(result), plain(theirs(*place)), 1e-9)
        and not (result in ("", None) and not theirs(*place))
    ]


@pytest.mark.slow
def test_ironcalc_gives_the_same_values_and_errors(workbook):
    path, ours = workbook
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.evaluate()
    assert disagreements(ours, model.get_cell_value, IRONCALC_DIFFERS) == []


@pytest.mark.slow
def test_libreoffice_gives_the_same_values(workbook, tmp_path):
    """Its errors are of other kinds, and older versions lack the newest functions."""
    path, ours = workbook
    sheets = openpyxl.load_workbook(recalculated(path, tmp_path), data_only=True).worksheets

    def theirs(sheet, row, column):
        return sheets[sheet].cell(row, column).value

    values = {
        place: (formula, result)
        for place, (formula, result) in ours.items()
        if not isinstance(result, ErrorValue) and theirs(*place) != "#NAME?"
    }
    assert len(values) > len(ours) / 2
    assert disagreements(values, theirs, LIBREOFFICE_DIFFERS) == []
