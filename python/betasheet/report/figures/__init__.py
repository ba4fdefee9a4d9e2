"""Which figures an analysis has, and what they are drawn from."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from betasheet.errors import NoSolution
from betasheet.formula.address import Area
from betasheet.formula.compiler import what_if
from betasheet.methods.evidence.spread import moments_and_histogram
from betasheet.methods.form import form
from betasheet.methods.form_check import check_form
from betasheet.methods.monte_carlo import DEFAULT_BINS
from betasheet.methods.problem import Envelope, Problem
from betasheet.methods.sampling.plan import Plan
from betasheet.methods.system import SystemResult
from betasheet.reliability.functions import conditional
from betasheet.reliability.model import Model
from betasheet.report import wording
from betasheet.report.figures import charts
from betasheet.report.figures.canvas import attempted
from betasheet.report.figures.ellipse import against_variable, low_ellipse
from betasheet.report.gather import DESIGN, MethodRun, ReportedProblem, method_of, model_of, options_of
from betasheet.report.limit_state import source_name
from betasheet.report.parts import Figure, Part
from betasheet.report.subject import Subject
from betasheet.sheet.output import OutputValue
from betasheet.sheet.solves import solved

_SAMPLES, _FEW_SAMPLES = 50_000, 2_000
_SENSITIVITIES, _DISTRIBUTION = "The figure of sensitivities", "The figure of the distribution of g"


def figures(subject: Subject, analysis: ReportedProblem) -> Part:
    """The part "Figures": the sensitivities, the distribution of g and Low's ellipse, where they apply."""
    if analysis.is_external:
        note = "There are no sensitivities and no ellipse, as g is known only at the runs."
        return Part("Figures", [note], (), [attempted(_DISTRIBUTION, partial(_fitted, analysis.direct[0]))])
    model, notes = (analysis.model, []) if analysis.direct else _designed(subject, analysis.by(DESIGN)[0])
    if model is None or not any(run.is_solved for run in analysis.runs):
        return Part("Figures", figures=[Figure("The figures are missing, as the analysis has no result.")])
    part = 0
    if len(model.problems) > 1:
        systems = (run.result for run in analysis.direct or analysis.by(DESIGN)[:1])
        governs = next((each.governs for each in systems if isinstance(each, SystemResult)), None)
        part, which = (0, "the first part") if governs is None else (governs, "the part that governs")
        notes.append(
            f"These are of {which}, alone: {source_name(subject, model.limit_states.sources[part])}."
        )
    problem, nested = model.problems[part], bool(model.limit_states.functions[part].nested)
    if model.observed:
        return _after_evidence(analysis, model, problem, notes)
    if not _has_form(analysis):
        notes += _form_for_figures(problem)
    drawn = [
        attempted(_SENSITIVITIES, partial(_sensitivities, analysis, problem)),
        attempted(_DISTRIBUTION, partial(_distribution, analysis, problem, nested)),
        attempted("Low's ellipse", partial(_ellipse, problem, nested)),
    ]
    return Part("Figures", notes, (), drawn, layout="trio")


def _after_evidence(analysis: ReportedProblem, model: Model, problem: Problem, notes: list[str]) -> Part:
    """The figures of an analysis with observed rows. Low's ellipse is of the prior, so it is left out."""

    def distribution() -> Figure:
        plan = Plan(samples=_FEW_SAMPLES if isinstance(problem.g, Envelope) else _SAMPLES)
        posterior = conditional.posterior_of(model, plan)
        centres, densities = moments_and_histogram(problem.within(1e-3).g, posterior, plan, DEFAULT_BINS)[2].T
        caption = "The distribution of g given the evidence, without its far tails."
        return charts.distribution(centres, densities, problem.limit, problem.fail, caption)

    drawn = [attempted(_DISTRIBUTION, distribution)]
    runs = [run for run in analysis.direct or analysis.by(DESIGN)[:1] if "share" in run.values]
    if runs and len(model.problems) == 1:
        shares, method = _by_name(runs[0].values["share"]), method_of(runs[0].call).name
        drawn.insert(0, attempted(_SENSITIVITIES, partial(_bars, problem, shares, method)))
    return Part("Figures", [*notes, "These are conditional on the observed rows."], (), drawn)


def _designed(subject: Subject, run: MethodRun) -> tuple[Model | None, list[str]]:
    """The model at a design's answer, if it has one, and a note that says so."""
    call, change, value = run.call, run.call.arguments["change"], run.number("value")
    if not isinstance(change, Area) or not isinstance(value, float):
        return None, []
    cells = what_if(call.cells, call.calculation.functions, {change.first: value})
    note = f"These are at the value needed, {subject.place(change)} = {wording.result(value)}."
    return model_of(replace(call, cells=cells)), [note]


def _has_form(analysis: ReportedProblem) -> bool:
    """Whether some cell has FORM's result on this problem, and so its warnings."""
    runs = analysis.by("REL_FORM", "REL_SORM") if analysis.direct else analysis.by(DESIGN)[:1]
    return any("u" in run.values for run in runs)


def _form_for_figures(problem: Problem) -> Iterator[str]:
    """A note on a solve by FORM that no cell has made, with its warnings."""
    try:
        result = solved(form, problem)
        warnings = [*result.warnings, *solved(check_form, problem, result).warnings]
    except NoSolution:
        return  # each figure that needs it says why
    found = f"The design point was found by FORM for these figures alone, at β = {result.beta:.4f}."
    yield " ".join([found, *warnings])


def _sensitivities(analysis: ReportedProblem, problem: Problem) -> Figure:
    joint = problem.joint
    shares = next((run.values["share"] for run in analysis.by("REL_FOSM") if "share" in run.values), None)
    if shares and not _has_form(analysis):
        return _bars(problem, _by_name(shares), "FOSM")
    return _bars(problem, dict(zip(joint.names, solved(form, problem).share, strict=True)), "FORM")


def _by_name(shares: OutputValue) -> dict[str, object]:
    return {name: share for name, (share,) in zip(shares.row_labels, shares.rows, strict=True)}


def _bars(problem: Problem, by_name: Mapping[str, object], method: str) -> Figure:
    joint = problem.joint
    random = {joint.names[row] for row in joint.random_rows}
    bars = {name: share for name, share in by_name.items() if name in random and isinstance(share, float)}
    return charts.sensitivities(bars, method)


def _distribution(analysis: ReportedProblem, problem: Problem, nested: bool) -> Figure:
    for run in analysis.by("REL_MC"):
        if histogram := run.values.get("histogram"):
            centres, densities = np.array(histogram.rows, dtype=float).T
            caption = f"The distribution of g, from REL_MC in {run.cells}, without its far tails."
            return charts.distribution(centres, densities, problem.limit, problem.fail, caption)
    return charts.sampled_distribution(problem, _FEW_SAMPLES if nested else _SAMPLES)


def _fitted(run: MethodRun) -> Figure:
    mean, sd, options = run.number("mean"), run.number("sd"), options_of(run.call)
    if not (isinstance(mean, float) and isinstance(sd, float) and "beta" in run.values):
        raise NoSolution("The analysis has no result.")
    limit, fail = options.get("limit", 0.0), options.get("fail", "below")
    return charts.fitted_distribution(mean, sd, options.get("fit", "normal"), limit, fail)


def _ellipse(problem: Problem, nested: bool) -> Figure:
    result = solved(form, problem)
    if problem.joint.dimension == 1:
        return against_variable(problem, result)
    return low_ellipse(problem, result, nested=nested)
