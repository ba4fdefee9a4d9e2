"""The workbook of docs/start/retaining-wall.md."""

from dataclasses import replace

from betasheet.templates.kit import look, rules
from betasheet.templates.kit.charts import Pen
from betasheet.templates.kit.document import Document
from betasheet.templates.kit.matrix import correlation_matrix
from betasheet.templates.kit.plot import Axis, Plot
from betasheet.templates.kit.results import status_cell
from betasheet.templates.kit.sketch import GROUND, WALL, Sketch

INPUTS = (
    ("Height", "height", 5, "m"),
    ("Width of the base", "width", 2.2, "m"),
    ("Width of the top", "crest", 0.8, "m"),
    ("Depth of the base, in front", "depth", 1, "m"),
    ("Concrete, unit weight", "gamma_c", 24, "kN/m³"),
    ("Fill, φ′", "phi_fill", 34, "degrees"),
    ("Fill, unit weight", "gamma_fill", 19, "kN/m³"),
    ("Surcharge", "surcharge", 10, "kPa"),
    ("Ground, φ′", "phi_ground", 33, "degrees"),
    ("Ground, c′", "cohesion", 5, "kPa"),
    ("Ground, unit weight", "gamma_ground", 19, "kN/m³"),
)
_COULOMB = "(1+SQRT(SIN(RADIANS(phi_fill)+delta_w)*SIN(RADIANS(phi_fill))/COS(delta_w)))^2"
_BEARING = "cohesion*N_c*i_c+gamma_ground*depth*N_q*i_q+0.5*gamma_ground*B_eff*N_gamma*i_q^1.5"
WORKING = (
    ("Wall friction, 2/3 of φ′", "delta_w", "=2/3*RADIANS(phi_fill)", "rad"),
    ("Active coefficient (Coulomb)", "K_a", f"=COS(RADIANS(phi_fill))^2/COS(delta_w)/{_COULOMB}", ""),
    ("Thrust of the fill", "P_fill", "=0.5*K_a*gamma_fill*height^2", "kN/m"),
    ("Thrust of the surcharge", "P_q", "=K_a*surcharge*height", "kN/m"),
    ("Weight under the top", "W_back", "=gamma_c*crest*height", "kN/m"),
    ("Weight of the sloping front", "W_front", "=gamma_c*(width-crest)*height/2", "kN/m"),
    ("Friction down the back", "P_v", "=(P_fill+P_q)*SIN(delta_w)", "kN/m"),
    ("Vertical load", "V_base", "=W_back+W_front+P_v", "kN/m"),
    ("Horizontal load", "H_base", "=(P_fill+P_q)*COS(delta_w)", "kN/m"),
    ("Restoring moment", "M_res", "=W_back*(width-crest/2)+W_front*2/3*(width-crest)+P_v*width", "kNm/m"),
    ("Overturning moment", "M_over", "=(P_fill*height/3+P_q*height/2)*COS(delta_w)", "kNm/m"),
    ("Eccentricity", "ecc", "=width/2-(M_res-M_over)/V_base", "m"),
    ("Effective width", "B_eff", "=MAX(0,width-2*ABS(ecc))", "m"),
    ("Friction on the base", "tan_phi", "=TAN(RADIANS(phi_ground))", ""),
    ("Bearing factor", "N_q", "=EXP(PI()*tan_phi)*TAN(RADIANS(45+phi_ground/2))^2", ""),
    ("Bearing factor", "N_c", "=(N_q-1)/tan_phi", ""),
    ("Bearing factor", "N_gamma", "=2*(N_q-1)*tan_phi", ""),
    ("Inclination factor", "i_q", "=MAX(0,1-H_base/(V_base+B_eff*cohesion/tan_phi))^2", ""),
    ("Inclination factor", "i_c", "=MAX(0,i_q-(1-i_q)/(N_q-1))", ""),
    ("Bearing pressure at failure", "q_ult", f"={_BEARING}", "kPa"),
)
MODES = (
    ("Sliding", "FS_sliding", "=V_base*tan_phi/H_base", ""),
    ("Overturning", "FS_overturning", "=M_res/M_over", ""),
    ("Bearing", "FS_bearing", "=q_ult*B_eff/V_base", ""),
)
VARIABLES = (
    ("phi_fill", "lognormal", 34, 0.1),
    ("gamma_fill", "normal", 19, 0.05),
    ("surcharge", "gumbel", 10, 0.3),
    ("phi_ground", "lognormal", 33, 0.1),
    ("cohesion", "lognormal", 5, 0.4),
    ("gamma_ground", "normal", 19, 0.05),
)
WIDTHS = (2.0, 2.2, 2.4, 2.6, 2.8)

_SYSTEM = '=REL_SYSTEM(modes,variables,correlation,"{}","limit=1")'
_DESIGN = '=REL_DESIGN(modes,variables,correlation,width,target,"{}","limit=1; method=system")'
_SWEEP = '=REL_SWEEP(modes,variables,correlation,width,widths,"{}","limit=1; method=system; cov=0.05")'
_BEARING_ALONE = '=REL_FORM(FS_bearing,variables,correlation,"{}","limit=1")'


def _wall(document):
    page = document.page("Wall", (28, 15, 9, 9, 3, 28, 11, 9, 8, 76))
    page.title("A1:J1", "Gravity retaining wall")
    about = "A dry, level fill behind a vertical back, with no passive resistance. The inputs are made up."
    page.put("A2:J2", f"{about} {look.LEGEND}", look.NOTE)

    def lines(columns, top, title, rows):
        label, symbol, value, unit = columns[:4]
        page.section(f"{label}{top}:{columns[-1]}{top}", title)
        for row, (text, name, content, units) in enumerate(rows, top + 1):
            page.put(f"{label}{row}", text, look.TEXT)
            page.put(f"{symbol}{row}", name, look.NAME)
            page.put(f"{unit}{row}", units or None, look.TEXT)
            if isinstance(content, str):
                page.put(f"{value}{row}", content, look.NUMBER.showing("0.00"), name=name)
            else:
                page.input(f"{value}{row}", content, name)
                page.accept(f"{value}{row}", rules.not_negative())

    lines("ABCD", 3, "Inputs", INPUTS)
    lines("ABCD", 15, "Factors of safety", MODES)
    page.name("C16:C18", "modes")
    lines("FGHIJ", 3, "Working, with moments about the toe", WORKING)
    for row, (_, _, formula, _) in enumerate(WORKING, 4):
        page.put(f"J{row}", formula[1:], replace(look.TEXT, size=8, colour=look.MUTED))
    source = "Bearing is for a strip on drained ground, after EN 1997-1, Annex D."
    page.put("F24:J24", source, look.NOTE)
    sizes = {"H": ("height", 5), "B": ("width", 2.2), "b": ("crest", 0.8), "D": ("depth", 1)}
    sketch = Sketch(document, page, "A20:D34", sizes, ((-2, -0.3), ("{B}+3", "{H}+0.8")))
    sketch.line([(0, "{H}"), ("{B}-{b}", 0), ("{B}", 0), ("{B}", "{H}"), (0, "{H}")], WALL)
    sketch.line([("{B}", 0), ("{B}+3", 0)], GROUND)
    sketch.line([(-2, "{H}-{D}"), ("({B}-{b})*{D}/{H}", "{H}-{D}")], GROUND)
    sketch.dimension((0, "{H}+0.4"), ("{B}", "{H}+0.4"), "B", "below")
    sketch.dimension(("{B}+0.6", 0), ("{B}+0.6", "{H}"), "H", "right")


def _variables(page):
    page.section("A3:G3", "Variables")
    page.across("A4", ["Name", "Distribution"], look.HEADING)
    page.across("C4", ["Mean", "COV", "Cell"], look.NUMBER_HEADING)
    page.put("F4", "Unit", look.HEADING)
    units = {name: unit for _, name, _, unit in INPUTS}
    for row, (name, distribution, mean, cov) in enumerate(VARIABLES, 5):
        page.put(f"A{row}", name, look.NAME)
        page.put(f"B{row}", distribution, look.TEXT_INPUT)
        page.across(f"C{row}", [mean, cov], look.NUMBER_INPUT)
        page.put(f"E{row}", f"={name}", look.NUMBER)
        page.put(f"F{row}", units[name], look.TEXT)
    page.accept("B5:B10", rules.one_of(("normal", "lognormal", "gumbel", "gamma", "weibull", "uniform")))
    page.accept("C5:D10", rules.not_negative())
    page.name("A4:F10", "variables")
    page.section("A11:G11", "Correlation")
    correlation_matrix(page, "A12", [f"A{row}" for row in range(5, 11)])
    page.sheet["B14"], page.sheet["E17"] = 0.5, -0.4
    page.name("A12:G18", "correlation")


def _reliability(document):
    page = document.page("Reliability", (*[14] * 7, 3, 24, 12, 12, 12, 12))
    page.title("A1:M1", "Reliability of the wall")
    page.put("A2:M2", f"{look.LEGEND} A variable takes the place of its cell on the sheet Wall.", look.NOTE)
    _variables(page)
    two, probability = look.RESULT.showing("0.00"), look.RESULT.showing("0.0E+00")

    def result(row, label, formula, style, name):
        page.put(f"I{row}", label, look.TEXT)
        page.put(f"J{row}", formula, style, name=name)

    page.section("I3:M3", "The wall as drawn")
    result(4, "Reliability index", _SYSTEM.format("beta"), two, "beta")
    result(5, "Pf, in any mode", _SYSTEM.format("pf"), probability, "pf")
    for part, (mode, *_) in enumerate(MODES, 1):
        formula = f"=INDEX({_SYSTEM.format('parts')[1:]},{part},1)"
        result(5 + part, f"Pf, {mode.lower()} alone", formula, probability, f"pf_{mode.lower()}")
    status_cell(page, "I9:M10", _SYSTEM.format("status"), "status")
    page.section("I11:M11", "Design")
    result(12, "Target index", 3.8, look.NUMBER_INPUT, "target")
    page.accept("J12", rules.positive())
    result(13, "Width needed, m", _DESIGN.format("value"), two, "width_needed")
    status_cell(page, "I14:M16", _DESIGN.format("status"), "status_design")

    page.section("A19:G19", "Design point of bearing, by FORM")
    page.put("A20", "Name", look.HEADING)
    page.across("B20", ["Value", "Over mean", "α"], look.NUMBER_HEADING)
    for place in range(1, len(VARIABLES) + 1):
        page.put(f"A{20 + place}", f"=A{4 + place}", look.NAME)
        calls = (_BEARING_ALONE.format(output)[1:] for output in ("x", "factors", "alpha"))
        page.across(f"B{20 + place}", [f"=INDEX({c},{place},1)" for c in calls], look.NUMBER.showing("0.00"))
    status_cell(page, "E20:G26", _BEARING_ALONE.format("status"), "status_bearing")

    page.section("A27:G27", "Other widths")
    page.put("A28", "Width, m", look.NAME)
    page.across("B28", WIDTHS, look.NUMBER_INPUT.showing("0.0"))
    page.name("B28:F28", "widths")
    page.put("A29", "Index", look.NAME)
    sweep = _SWEEP.format("beta")[1:]
    page.across("B29", [f"=INDEX({sweep},{place},1)" for place in range(1, 6)], look.NUMBER.showing("0.00"))
    status_cell(page, "A30:G31", _SWEEP.format("summary"), "status_widths")
    across = Axis("Width of the base, m", digits="0.0")
    plot = Plot(document, page, "I17:M31", across, Axis("Reliability index", digits="0.0"))
    plot.curve("Any mode", "B28:F28", "B29:F29", Pen(marker="circle"))
    plot.threshold("Target", "target")
    page.sheet.parent.active = page.sheet
    document.pages[0].sheet.sheet_view.tabSelected = False


def build():
    document = Document("Gravity retaining wall", blank=False)
    _wall(document)
    _reliability(document)
    return document
