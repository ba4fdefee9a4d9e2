"""The workbook of docs/start/cut-slope.md."""

import numpy as np

from betasheet.templates.kit.plot import Axis
from worked_examples.job import Job, field

_PF = '=REL_PF(safety,variables,,"{}","limit=1; target="&target)'
_FORM = 'REL_FORM(safety,variables,,"{}","limit=1")'
_SWEEP = 'REL_SWEEP(safety,variables,,more_tests,further,"{}","limit=1")'
_DESIGN = '=REL_DESIGN(safety,variables,,height,target,"{}","limit=1; method=pf; min=4; max=7; step=0.1")'
_FURTHER = (0, 5, 10, 20, 40)


def _site(job):
    generator, depths = np.random.default_rng(5), np.array([1.0, 2.5, 4.0, 5.5])
    tests = [
        (boring, depth, round(value))
        for boring in ("BH1", "BH2", "BH3")
        for depth, value in zip(
            depths.tolist(), 50 * np.exp(0.22 * field(generator, depths, 1.0)), strict=True
        )
    ]
    rows = [[*test, f"=vane_factor*K{row}"] for row, test in enumerate(tests, 5)]
    job.tests(("Boring", "Depth (m)", "Vane (kPa)", "c_u (kPa)"), rows)
    site = job.site
    site.page.name("I4:J16", "depths")
    site.section("From the vane to a strength")
    site.line("Correction factor", "vane_factor", 0.9, "", "For the clay's plasticity, with a COV of 8%")
    site.line(
        "Further tests, for a forecast", "more_tests", 0, "", "Leave it at 0: the sweep on Check varies it"
    )
    site.section("The depths that a slip averages over")
    site.table(("Layer", "From (m)", "To (m)"), [["c_u", 0, "=height"]], "layers")
    row = job.fitted('="distribution=lognormal; theta=1; transformation=0.08; more_tests="&more_tests', 1)
    job.profile("J5:J16", "L5:L16", Axis("Depth, m", 0, 6), Axis("c_u, kPa", 0))
    return f"=Site!D{row}"


def build():
    job = Job("A cut slope", "EX-2", "A cut at 60° in firm clay, checked undrained.", ("Characteristic",))
    characteristic = _site(job)
    check = job.check
    check.section("The slope")
    check.line("Height", "height", 6.5, "m", "Drawing")
    check.line(
        "Stability number",
        "stability",
        0.191,
        "",
        "c_u / (F γ H) of the worst circle through the toe, at 60°",
    )
    check.line(
        "Target index", "target", '=REL_TARGET("CC2",50)', "", "Consequence class 2, for 50 years", "0.0"
    )
    top = job.variables(
        [[characteristic, "kPa", "Vane tests, on the sheet Site"]],
        [
            ["weight", "normal", 19, 0.6, 19, "kN/m³", "Samples"],
            [
                "surcharge",
                "gumbel",
                10,
                3,
                15,
                "kPa",
                "Plant on the crest: the largest in the life of the cut",
            ],
            ["model", "lognormal", 1, 0.05, 1, None, "Judgement: true over calculated safety"],
        ],
    )
    c_u, weight, surcharge, model = (f"C{top + row}" for row in range(1, 5))
    check.section("Reliability")
    safety = f"={model}*{c_u}/(stability*({weight}*height+{surcharge}))"
    about = "model × c_u / (stability × (weight × height + surcharge))"
    check.line("Factor of safety, at the means", "safety", safety, "", about)
    job.verdict(_PF)
    check.section("The design point, by FORM")
    outputs = ("x", "partial_factors", "share")
    rows = [
        [f"=A{top + at}", *(f"=INDEX({_FORM.format(each)},{at},1)" for each in outputs)] for at in range(1, 5)
    ]
    check.table(("Name", "Design value", "Factor", "Share"), rows, digits="0.00")
    check.status(f"={_FORM.format('status')}", "status_form")
    check.section("What more tests would buy")
    rows = [[count, f"=INDEX({_SWEEP.format('beta')},{at},1)"] for at, count in enumerate(_FURTHER, 1)]
    top = check.table(("Further tests", "Index"), rows, digits="0.00")
    check.page.name(f"A{top + 1}:A{check.row - 1}", "further")
    check.status(f"={_SWEEP.format('summary')}", "status_forecast")
    check.section("Or a lower cut")
    check.line("Greatest height", "height_allowed", _DESIGN.format("value"), "m", "In steps of 0.1 m", "0.0")
    check.status(_DESIGN.format("status"), "status_design")
    return job.document
