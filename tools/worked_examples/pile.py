"""The workbook of docs/start/proof-loaded-pile.md."""

import numpy as np

from betasheet.templates.kit.plot import Axis
from worked_examples.job import Job, field

_PF = '=REL_PF(margin,variables,correlation,"{}","target="&target)'
_SEARCH = "method=pf; min=1000; max=2000; step=50"
_DESIGN = f'=REL_DESIGN(margin,variables,correlation,proof_load,target,"{{}}","{_SEARCH}")'


def _site(job):
    depths = np.arange(10, 101) / 5
    strengths = 60 + 5 * depths + 14 * field(np.random.default_rng(3), depths, 1.0)
    cone = np.round((15 * strengths + 20 * depths) / 1000, 2)
    rows = [
        [depth, q_t, f"=(1000*J{row}-unit_weight*I{row})/N_kt"]
        for row, (depth, q_t) in enumerate(zip(depths.tolist(), cone.tolist(), strict=True), 5)
    ]
    job.tests(("Depth (m)", "q_t (MPa)", "c_u (kPa)"), rows)
    site, last = job.site, 4 + len(rows)
    site.page.name(f"I4:I{last}", "depths")
    site.section("From the cone to a strength")
    site.line("Cone factor", "N_kt", 15, "", "Local experience, with a COV of 12%")
    site.line("Unit weight", "unit_weight", 20, "kN/m³", "Samples")
    site.section("The depths that the pile averages over")
    layers = [["c_shaft", 2, "=toe"], ["c_base", "=toe-diameter", "=toe+2*diameter"]]
    site.table(("Layer", "From (m)", "To (m)"), layers, "layers")
    job.fitted("trend=linear; transformation=0.12", 2)
    job.profile(f"I5:I{last}", f"K5:K{last}", Axis("Depth, m", 0, 20), Axis("c_u, kPa", 0))


def build():
    about = "A bored pile in stiff clay, which has carried a test load."
    job = Job("A proof-loaded pile", "EX-1", about, ("Min", "Cell"))
    _site(job)
    check = job.check
    check.section("The pile")
    check.line("Diameter", "diameter", 0.6, "m", "Drawing")
    check.line("Depth of the toe", "toe", 18, "m", "Drawing. The top 2 m carry nothing")
    check.line("Adhesion factor", "adhesion", 0.5, "", "Local experience")
    check.line("Load that it has survived", "proof_load", 1400, "kN", "Load test")
    check.line(
        "Target index", "target", '=REL_TARGET("CC2",50)', "", "Consequence class 2, for 50 years", "0.0"
    )
    top = job.variables(
        [[None, None, "kPa", "Cone sounding, on the sheet Site"]] * 2,
        [
            [
                "model",
                "lognormal",
                1,
                0.15,
                None,
                None,
                None,
                "Judgement: measured over calculated resistance",
            ],
            ["permanent", "normal", 800, 60, None, None, "kN", "Structural engineer"],
            ["imposed", "gumbel", 250, 50, None, None, "kN", "Structural engineer: the largest in 50 years"],
            ["test", "observed", None, None, "=proof_load", "=resistance", "kN", "Load test"],
        ],
    )
    c_shaft, c_base, model, permanent, imposed = (f"C{top + row}" for row in range(1, 6))
    check.section("Correlation, from the fit")
    pair = [f"=INDEX({job.fit('pairs')},1,{column})" for column in (1, 2, 3)]
    check.table(("Variable", "With", "Correlation"), [pair], "correlation", "0.00")
    check.section("Resistance, at the means")
    shaft = f"=adhesion*{c_shaft}*PI()*diameter*(toe-INDEX(layers,2,2))"
    check.line("Shaft", "shaft", shaft, "kN", "adhesion × c_shaft × the shaft's area", "0")
    check.line("Base", "base", f"=9*{c_base}*PI()*diameter^2/4", "kN", "9 × c_base × the base's area", "0")
    check.line("Resistance", "resistance", f"={model}*(shaft+base)", "kN", "model × (shaft + base)", "0")
    check.line("Margin", "margin", f"=resistance-{permanent}-{imposed}", "kN", "resistance − the loads", "0")
    check.section("Reliability, given the test")
    check.line("Probability without the test", "prior_pf", _PF.format("prior_pf"), digits="0.0E+00")
    job.verdict(_PF)
    check.section("The least test that would do")
    check.line("Proof load needed", "proof_needed", _DESIGN.format("value"), "kN", "In steps of 50 kN", "0")
    check.status(_DESIGN.format("status"), "status_design")
    return job.document
