"""The workbook of docs/start/monitored-wall.md."""

import numpy as np

from betasheet.templates.kit import look
from betasheet.templates.kit.plot import Axis
from worked_examples.job import Job

_LIMIT = '"fail=above; limit="&allowed'
_PF = f'=REL_PF(final,variables,,"{{}}",{_LIMIT}&"; target="&target)'
_SEARCH = "method=pf; min=20; max=45; step=0.5"
_DESIGN = f'=REL_DESIGN(final,variables,,last_reading,target,"{{}}",{_LIMIT}&"; {_SEARCH}")'
_STAGES = (4, 6, 8, 10)


def _site(job, generator):
    moduli = np.round(60 * np.exp(0.25 * generator.standard_normal(10)))
    job.tests(("Test", "E (MPa)"), list(enumerate(moduli.tolist(), 1)))
    job.fitted("distribution=lognormal; of=mean; transformation=0.3", 1)
    job.profile("I5:I14", "J5:J14", Axis("Pressuremeter test", 0, 11, step=1), Axis("E, MPa", 0))


def _readings(generator):
    """Readings of a wall whose E is 66 MPa, with a surcharge of 18, a growth of 0.25 and a zero of 0.5."""
    depths = np.array(_STAGES)
    true = 0.75 * (20 * depths + 18) * depths / 66 * (depths / 4) ** 0.25
    return np.round(true + 0.5 + generator.standard_normal(len(depths)), 1).tolist()


def build():
    about = "A propped wall whose movement is read at each stage of the dig."
    job = Job("A monitored wall", "EX-3", about, ("Cell",), with_layers=False)
    generator = np.random.default_rng(2)
    _site(job, generator)
    check, page = job.check, job.check.page
    check.section("The wall")
    check.line("Final depth", "final_depth", 12, "m", "Drawing")
    check.line("Unit weight", "unit_weight", 20, "kN/m³", "Samples")
    check.line(
        "Movement factor",
        "flexibility",
        0.75,
        "",
        "Stands for a fit to the designer's analyses of the stages",
    )
    check.line("Allowed movement", "allowed", 60, "mm", "Agreed with the neighbour")
    check.line("Target index", "target", 2.3, "", "The client's: about one chance in a hundred")
    first_stage = check.row + 15  # under the variables
    observed = [
        [f"at {depth} m", "observed", reading, 1.5, f"=C{first_stage + at}", "mm", "Inclinometer"]
        for at, (depth, reading) in enumerate(zip(_STAGES, _readings(generator), strict=True))
    ]
    top = job.variables(
        [[None, "MPa", "Pressuremeter tests, on the sheet Site"]],
        [
            [
                "surcharge",
                "lognormal",
                15,
                5,
                None,
                "kPa",
                "The building next door, the same at every stage",
            ],
            [
                "growth",
                "normal",
                0.25,
                0.1,
                None,
                None,
                "Judgement: how the ground softens as it strains",
            ],
            ["zero", "normal", 0, 1, None, "mm", "The base reading's error, which all readings share"],
            [
                "last_stage",
                "lognormal",
                1,
                0.08,
                None,
                None,
                "Judgement: what the earlier stages cannot show",
            ],
            *observed,
        ],
    )
    page.name(f"C{check.row - 1}", "last_reading")
    modulus, surcharge, growth, zero, last_stage = (f"$C${top + row}" for row in range(1, 6))

    def movement(depth):
        return f"flexibility*(unit_weight*{depth}+{surcharge})*{depth}/{modulus}*({depth}/4)^{growth}"

    check.section("Movement, at the means")
    rows = [
        [depth, f"={movement(f'A{row}')}", f"=B{row}+{zero}"]
        for row, depth in enumerate(_STAGES, check.row + 1)
    ]
    assert (
        check.table(("Depth dug (m)", "Movement (mm)", "Reading (mm)"), rows, digits="0.0") + 1 == first_stage
    )
    equation = "movement = factor × (unit weight × depth + surcharge) × depth / E × (depth / 4 m) ^ growth"
    page.put(f"E{first_stage}:H{first_stage + 1}", equation, look.NOTE)
    final = f"={last_stage}*{movement('final_depth')}"
    check.line("At the final depth", "final", final, "mm", "last_stage × the movement", "0.0")
    check.section("Reliability, given the readings")
    check.line("Probability without them", "prior_pf", _PF.format("prior_pf"), digits="0.0E+00")
    job.verdict(_PF)
    check.section("The trigger level")
    check.line(
        "Largest reading at 10 m", "trigger", _DESIGN.format("value"), "mm", "In steps of 0.5 mm", "0.0"
    )
    check.status(_DESIGN.format("status"), "status_design")
    return job.document
