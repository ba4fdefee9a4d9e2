"""GEO_CORES: the posterior of a site's strength statistics, from its cores."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace
from functools import partial

from betasheet.formula.scalars import Grid
from betasheet.models.column.arguments import read_cores, read_priors
from betasheet.models.column.cores.chain import DRAWS, DROPPED
from betasheet.models.column.cores.forecast import COUNTS, Criterion, Forecast, forecast
from betasheet.models.column.cores.posterior import BINS, CHAINS, PARAMETERS, Posterior, infer
from betasheet.models.column.cores.site import FEWEST_CORES, MOST_CORES, Cores, Priors, Site
from betasheet.sheet.answer import TABLE, Answer, Status
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import SEED, STRICT, Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.output import Column, Format, Output, columns
from betasheet.sheet.paired_blocks import paired_blocks
from betasheet.sheet.presenting import STATUS_OUTPUTS, present
from betasheet.sheet.solves import solved
from betasheet.sheet.tables.options import Choice, Count, Number

_Rows = Sequence[Sequence[float | None]]

_SUMMARY = columns("mean", "SD", "5%", "95%")
_PLANS = ("same borings", "new borings")
FORECAST_COLUMNS = [
    *columns("cores", "borings", format=Format.COUNT),
    *columns(*(f"SD of μ, {plan}" for plan in _PLANS)),
    *columns(*(f"{event}, {plan}" for event in ("meets", "final") for plan in _PLANS), format=Format.RATIO),
]
"""The columns of `forecast_rows`."""
_WITHOUT_LIMIT = 4  # how many of them need no limit
SITE_PARAMETERS = (
    Parameter("strengths", f"A column of {FEWEST_CORES} to {MOST_CORES:,} core strengths, in any one unit."),
    Parameter("positions", "Where each core was taken, in m: depth, or x and depth, or x, y and depth."),
    Parameter(
        "priors",
        "Six numbers: mean and SD of mu, shape and scale for sigma squared, mean and SD of theta. "
        "Left out, weak ones.",
        True,
    ),
)
SUMMARY = Option(Choice("warn", "ok"), "Whether to warn of a core that looks like a typed mean.")
DISTRIBUTION = Option(
    Choice("normal", "lognormal"),
    "Of the strength: normal by default. Mu, sigma and their priors are always those of the strength itself.",
)


def read_site(call: Call) -> tuple[Site, Status]:
    """The site that a call describes, and the warnings and notes from reading it.

    It is read from the SITE_PARAMETERS and the options `distribution` and `summary`.
    """
    lognormal = call.options.get("distribution") == "lognormal"
    summary_ok = call.options.get("summary") == "ok"

    def read() -> tuple[Site, Status]:
        table = read_cores(
            *paired_blocks(call, "strengths", "positions"), lognormal=lognormal, summary_ok=summary_ok
        )
        priors, by_default = read_priors(call.block("priors"), table.cores, lognormal=lognormal)
        which = "Default priors." if priors == Priors.default(table.cores) else "Some priors are defaults."
        notes = (which, *table.notes) if by_default else table.notes
        return Site(table.cores, priors, lognormal), Status("", table.warnings, notes)

    key = (Site, lognormal, summary_ok, call.identity("strengths", "positions", "priors"))
    return call.calculation.once(key, read)


def forecast_rows(outlook: Forecast) -> _Rows:
    """A forecast as a table under FORECAST_COLUMNS, with a row for each number of further cores.

    A row has that number, the new borings that they take, and then each figure for both plans.
    """
    return [
        [
            count,
            -(-count // outlook.cores_per_boring),
            *(plan.sd_of_mu if plan else None for plan in plans),
            *(plan.chance if plan else None for plan in plans),
            *(plan.settled if plan else None for plan in plans),
        ]
        for count, *plans in zip(COUNTS, outlook.same_borings, outlook.new_borings, strict=True)
    ]


def _more_cores(call: Call, posterior: Posterior, seed: int) -> _Rows:
    limit = call.options.get("limit")
    rows = forecast_rows(
        solved(forecast, posterior, None if limit is None else Criterion(float(limit)), seed)
    )
    return [row[:_WITHOUT_LIMIT] for row in rows] if limit is None else rows


def _histogram(posterior: Posterior, parameter: int) -> _Rows:
    return [*posterior.histogram(parameter).tolist()]


def _as_read(cores: Cores) -> _Rows:
    return [[strength, at[-1]] for strength, at in zip(cores.strengths, cores.positions, strict=True)]


def _answer(call: Call) -> Answer:
    site, so_far = read_site(call)
    draws, seed = int(call.options.get("draws", DRAWS)), int(call.options.get("seed", 0))
    posterior = solved(infer, site, draws, seed)
    cores = site.cores
    grids: dict[str, Callable[[], _Rows]] = {
        "ml": lambda: [posterior.maximum_likelihood],
        "sample": lambda: [[cores.mean, cores.sd]],
        "priors": lambda: [astuple(site.priors)],
        "cores": partial(_as_read, cores),
        "more_cores": partial(_more_cores, call, posterior, seed),
    }
    for index, name in enumerate(PARAMETERS):
        grids[name] = posterior.summaries[index : index + 1].tolist
        grids[f"{name}_histogram"] = partial(_histogram, posterior, index)
    findings = Findings(
        {
            "count": cores.count,
            "equivalent": posterior.equivalent_cores,
            "predictive_mean": posterior.predictive[0],
            "predictive_sd": posterior.predictive[1],
            "cov": posterior.cov,
            "ground_theta": posterior.ground_theta,
            "r_hat": posterior.r_hat,
            "effective_draws": round(posterior.effective_draws),
        },
        warnings=lambda: posterior.warnings,
        notes=(
            f"{cores.count:,} cores, worth {posterior.equivalent_cores:.1f} independent ones; "
            f"{'lognormal' if site.lognormal else 'normal'}. R-hat {posterior.r_hat:.3f}, "
            f"{posterior.effective_draws:,.0f} effective draws, seed {seed}.",
        ),
        grids=grids,
        grids_in_table=("sample", "ml", "priors"),
        columns={} if "limit" in call.options else {"more_cores": FORECAST_COLUMNS[:_WITHOUT_LIMIT]},
    )
    answer = present(call, findings, so_far)
    if call.output != TABLE:
        return answer
    status, *others = answer.rows
    summaries = [findings.value(name, call.function.outputs[name]) for name in PARAMETERS]
    rows: Grid = [["posterior", *(column.label for column in _SUMMARY)]]
    rows += [[each.keyword, *each.rows[0]] for each in summaries]
    return replace(answer, rows=[status, *rows, *others], values=[*summaries, *answer.values])


_ROW = "as a row: posterior mean, SD, and 5% and 95% points."

GEO_CORES = WorksheetFunction(
    "GEO_CORES",
    "The posterior of a site's mean strength, SD and correlation length, from its cores (Namikawa).",
    (
        *SITE_PARAMETERS,
        Parameter(
            "output", 'One result, such as "mu", "theta" or "status". Left out, a table of them.', True
        ),
        Parameter("options", 'Text such as "distribution=lognormal", or a range of keys and values.', True),
    ),
    _answer,
    details=(
        "Strengths are jointly normal, with mean mu, SD sigma and correlation exp(-r / theta). "
        "By default mu has a normal prior whose mean and SD both equal the cores' mean m, sigma squared an "
        "inverse gamma of shape 1 and scale (m / 4)^2, and theta a normal of 1 ± 1 m, cut off at 0. "
        "Use a result as a variable's Mean or SD, not inside a limit state.",
    ),
    outputs={
        "mu": Output("μ", f"The site's mean strength, {_ROW}", columns=_SUMMARY),
        "sigma": Output("σ", f"The SD from point to point, {_ROW}", columns=_SUMMARY),
        "theta": Output(
            "θ", f"The correlation length in m (of ln q, if lognormal), {_ROW}", unit="m", columns=_SUMMARY
        ),
        "ml": Output(
            "maximum likelihood",
            "The maximum-likelihood mu, sigma and theta, as a row. A theta of 0 means independent cores.",
            columns=[*columns("μ", "σ"), Column("θ", unit="m")],
        ),
        "sample": Output(
            "sample", "The plain mean and SD of the cores, side by side.", columns=columns("mean", "SD")
        ),
        "count": Output("cores", "How many cores were read.", Format.COUNT),
        "equivalent": Output(
            "equivalent independent cores",
            "How many independent cores would fix mu as well, at the median of theta.",
            Format.RATIO,
        ),
        "predictive_mean": Output(
            "predictive mean", "For a variables table: the mean strength at a point far from the cores."
        ),
        "predictive_sd": Output("predictive SD", "Its SD, which includes the doubt about mu and sigma."),
        "cov": Output(
            "COV", "For treated-ground: the COV from point to point, at the posterior means.", Format.RATIO
        ),
        "ground_theta": Output(
            "θ for treated ground",
            "For treated-ground: theta in m, converted to exp(-2 r / theta) on ln q.",
            unit="m",
        ),
        "more_cores": Output(
            "further cores",
            f"A row for each of {', '.join(map(str, COUNTS))} further cores: their number, the new "
            "borings that they would take, and the SD of mu to expect from taking them in the same borings, "
            "and in new ones. Mu is the mean strength in the cores' unit, for a lognormal too. "
            "With `limit`, two more pairs: the chance that mu's 5% point then reaches it, and "
            "the chance that the answer then, either way, is the true one.",
            columns=FORECAST_COLUMNS,
        ),
        **{
            f"{name}_histogram": Output(
                f"histogram of {name}",
                f"{BINS} bin centres and densities of {name}.",
                columns=columns(name, "density"),
                is_for_drawing=True,
            )
            for name in PARAMETERS
        },
        "priors": Output(
            "priors",
            "The six numbers in use, as a row.",
            columns=columns("mean of μ", "SD of μ", "shape for σ²", "scale for σ²", "mean of θ", "SD of θ"),
        ),
        "cores": Output(
            "cores as read",
            "The cores as they were read: a column of strengths, and one of depths.",
            columns=[Column("strength"), Column("depth", unit="m")],
        ),
        "r_hat": Output("R-hat", "The worst split R-hat. Over 1.01 is a warning."),
        "effective_draws": Output(
            "effective draws", "The fewest of any parameter. Under 400 is a warning.", Format.COUNT
        ),
        **STATUS_OUTPUTS,
    },
    options={
        "distribution": DISTRIBUTION,
        "summary": SUMMARY,
        "draws": Option(
            Count(DROPPED + 100, 101_000),
            f"In each of {CHAINS} chains: {DRAWS:,} by default. The first {DROPPED:,} are dropped.",
        ),
        "limit": Option(Number(1e-12), "For `more_cores`: the mean strength that must be shown."),
        "seed": SEED,
        "strict": STRICT,
    },
)
