"""The worked example: its page against the workbook, and against a separate model of the wall."""

import json
import re
import shlex
import shutil
import sys
from functools import cache

import numpy as np
import pytest
from scipy import stats

from betasheet.cli import main
from betasheet.hosts.file.workbook import open_bytes
from betasheet.workbook.calculation import Calculation
from support.cells import result_of
from support.worked_examples import ROOT, as_printed, current_statuses, printed

EXAMPLE = ROOT / "examples" / "retaining-wall.xlsx"
PAGE = (ROOT / "docs" / "start" / "retaining-wall.md").read_text(encoding="utf-8")
PRINTED = printed("retaining-wall")


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.hypot(1, cov))


SCALE = 3 * np.sqrt(6) / np.pi
WEIGHT, SURCHARGE = stats.norm(19, 0.95), stats.gumbel_r(10 - np.euler_gamma * SCALE, SCALE)
MARGINALS = [lognormal(34, 0.1), WEIGHT, SURCHARGE, lognormal(33, 0.1), lognormal(5, 0.4), WEIGHT]
CORRELATION = np.eye(6)
CORRELATION[[0, 1, 3, 4], [1, 0, 4, 3]] = 0.5, 0.5, -0.4, -0.4
ROOT_OF_CORRELATION = np.linalg.cholesky(CORRELATION)


def values(u):
    normals = ROOT_OF_CORRELATION @ u
    return np.array([each.isf(stats.norm.sf(n)) for each, n in zip(MARGINALS, normals, strict=True)])


def factors(x, width):
    """Sliding, overturning and bearing, with the wall as one trapezium."""
    fill, fill_weight, surcharge, ground, cohesion, weight = x
    fill, ground, height, top = np.radians(fill), np.radians(ground), 5, 0.8
    delta, tan = 2 * fill / 3, np.tan(ground)
    horizontal_ka = (np.cos(fill) / (1 + np.sqrt(np.sin(fill + delta) * np.sin(fill) / np.cos(delta)))) ** 2
    h = horizontal_ka * (fill_weight * height**2 / 2 + surcharge * height)
    overturning = horizontal_ka * (fill_weight * height**3 / 6 + surcharge * height**2 / 2)
    wall, from_heel = 24 * height * (width + top) / 2, (width**2 + width * top + top**2) / (width + top) / 3
    v, restoring = wall + h * np.tan(delta), wall * (width - from_heel) + h * np.tan(delta) * width
    arm = (restoring - overturning) / v
    effective = np.maximum(2 * np.minimum(arm, width - arm), 0)
    nq = np.exp(np.pi * tan) * (1 + np.sin(ground)) / (1 - np.sin(ground))
    tilt = np.maximum(1 - h / (v + effective * cohesion / tan), 0)
    pressure = cohesion * np.maximum(nq * tilt**2 - 1, 0) / tan + weight * nq * tilt**2
    pressure += weight * effective * (nq - 1) * tan * tilt**3
    return np.array([v * tan / h, restoring / overturning, pressure * effective / v])


@cache
def design_point(mode, width=2.2):
    """By the iteration of Hasofer, Lind, Rackwitz and Fiessler, in half steps."""
    u, steps = np.array([-1.0, 0, 1, -1, 0, 0]), 1e-5 * np.hstack([np.zeros((6, 1)), np.eye(6), -np.eye(6)])
    for _ in range(100):
        margin = np.log(factors(values(u[:, None] + steps), width)[mode])
        slope = (margin[1:7] - margin[7:]) / 2e-5
        move = slope * (slope @ u - margin[0]) / (slope @ slope) - u
        if np.linalg.norm(move) < 1e-4:
            return u + move
        u = u + move / 2
    raise AssertionError("The separate model's search did not settle.")


def system_beta(width):
    """By importance sampling about the design points of sliding and bearing."""
    centres = np.array([design_point(0, width), design_point(2, width)])
    u = np.random.default_rng(1).standard_normal((6, 100_000)) + np.tile(centres.T, 50_000)
    weights = 1 / np.exp(centres @ u - (centres**2).sum(axis=1, keepdims=True) / 2).mean(axis=0)
    return stats.norm.isf(np.mean(weights * (factors(values(u), width).min(axis=0) <= 1)))


def separately():
    """What each formula of the page should give, in its order."""
    betas = [np.linalg.norm(design_point(mode)) for mode in range(3)]
    widths = [2.0, 2.2, 2.4, 2.6, 2.8]
    sweep = [system_beta(width) for width in widths]
    gradient = -np.linalg.solve(ROOT_OF_CORRELATION.T, design_point(2))
    return [
        *factors([34, 19, 10, 33, 5, 19], 2.2),
        sweep[1],
        stats.norm.sf(sweep[1]),
        stats.norm.sf(betas),
        values(design_point(2)),
        gradient / np.linalg.norm(gradient),
        betas[0],
        np.interp(3.8, sweep, widths),
        sweep,
    ]


def test_a_separate_model_gives_what_is_printed():
    found = [np.ravel(each).tolist() for each in separately()]
    assert found == [as_printed(text) for text in PRINTED.values()]


@pytest.mark.parametrize("formula", PRINTED)
def test_the_workbook_gives_what_is_printed(formula):
    book = open_bytes(EXAMPLE.read_bytes(), "the example").book
    result = result_of(book, formula, array=True, functions=Calculation().functions)
    assert np.ravel(result).tolist() == as_printed(PRINTED[formula])


@pytest.mark.slow
def test_the_commands_run_as_printed(tmp_path, monkeypatch, capsys):
    shutil.copytree(EXAMPLE.parent, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    calc, report = re.findall(r"^betasheet .*", PAGE, re.M)
    shown = []
    for command in (f"{calc} --json", report):
        monkeypatch.setattr(sys, "argv", shlex.split(command))
        with pytest.raises(SystemExit) as stopped:
            main()
        assert stopped.value.code == 0
        shown.append(capsys.readouterr().out)
    assert [json.loads(shown[0])["names"]["beta"]] == as_printed(re.search(r"is then (\d\.\d)", PAGE)[1])
    assert shown[1].startswith("No errors and no warnings.")


def test_the_committed_workbook_is_up_to_date(tmp_path):
    assert current_statuses("retaining-wall", tmp_path) == ["ok"] * 4
