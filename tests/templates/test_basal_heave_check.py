import pytest

from support.libreoffice import recalculated

pytestmark = pytest.mark.slow

MIXED = {
    "distribution_c_ub": "Gumbel",
    "distribution_q": "Gumbel",
    "distribution_gamma": "Normal",
    "sd_H": 0,
    "M6": 0.6,
    "R5": 0.4,
    "M9": 0.3,
}


@pytest.fixture(scope="module")
def frozen(new):
    return new("basal-heave").frozen()


@pytest.fixture
def in_libreoffice(saved, tmp_path):
    def calculated(workbook):
        (tmp_path / "book.xlsx").write_bytes(workbook.data)
        (tmp_path / "out").mkdir(exist_ok=True)
        return saved(recalculated(tmp_path / "book.xlsx", tmp_path / "out").read_bytes())

    return calculated


@pytest.mark.parametrize(
    "inputs",
    [
        pytest.param(MIXED, id="mixed"),
        pytest.param({"M6": 0.8, "N5": 0.8}, id="both triangles"),
        pytest.param({f"A{row}": "normal" for row in range(5, 13)}, id="normal"),
        pytest.param({f"A{row}": "Gumbel" for row in range(5, 13)}, id="gumbel"),
        pytest.param({"mean_f_s": 0, "sd_f_s": 0}, id="no slab"),
        pytest.param({f"E{row}": 0 for row in range(6, 13)}, id="one random variable"),
        pytest.param({"sd_c_ub": None, "F5": 0.2}, id="cov typed in"),
        pytest.param({"fs_limit": 1.8, "M6": 0.5}, id="negative beta"),
        pytest.param(
            {f"E{row}": 0 for row in (5, 6, 8, 9, 10, 11, 12)} | {"A7": "Gumbel"}, id="far up a gumbel tail"
        ),
    ],
)
def test_passes_a_true_result(new, inputs):
    result = new("basal-heave").trying(inputs)
    assert result["check"] == "PASS"
    assert result["check_beta"] == pytest.approx(result["beta"], abs=1e-6)
    assert (result["check_beta"] < 0) == ("fs_limit" in inputs)


def test_says_when_it_cannot_check_a_distribution(new):
    result = new("basal-heave").trying({"distribution_f_s": "Weibull"})
    assert (result["check"], result.errors("Check")) == ("NOT CHECKED", [])


def test_fails_when_g_is_not_the_equation(new):
    result = new("basal-heave").trying({"O32": "=0.99*O31-O29"})
    assert result["Check!L7:L9"] == ["PASS", "FAIL", "PASS"]
    assert result["check"] == "FAIL"


def test_fails_a_point_on_the_limit_state_that_is_not_the_nearest(new):
    # H alone held at its mean gives a point with G = 0, to which H then turns out to matter.
    held = new("basal-heave").edited({"distribution_H": "Normal", "sd_H": 0}).frozen()
    assert held.trying({})["check"] == "PASS"
    result = held.trying({"sd_H": 0.5})
    assert result["Check!L7:L12"] == ["PASS", "PASS", "FAIL", "PASS", "PASS", "PASS"]
    assert result["check"] == "FAIL"


@pytest.mark.parametrize(
    "edit",
    [
        {"width": 20.001},
        {"fs_limit": 1.001},
        {"mean_q": 10.001},
        {"sd_q": 2.01},
        {"sd_D": 0},
        {"distribution_H": "Normal"},
        {"O6": 0.05},
        {"N7": 0.05},
        {"M6": 1},
        {"beta": 1.2},
        {"pf": 0.118},
    ],
    ids=str,
)
def test_fails_a_frozen_copy_that_was_edited(frozen, edit):
    result = frozen.trying(edit)
    assert (result["check"], result.errors("Basal heave", "Check")) == ("FAIL", [])
    assert result["P16"].startswith("Do not use")


def test_libreoffice_gets_the_same_beta_from_a_frozen_copy(frozen, in_libreoffice):
    result = in_libreoffice(frozen)
    assert result["check_beta"] == pytest.approx(1.175499, abs=1e-6)
    assert (result["check"], result.errors()) == ("PASS", [])


def test_libreoffice_passes_mixed_inputs_until_one_is_edited(new, in_libreoffice):
    mixed = new("basal-heave").edited(MIXED).frozen()
    result = in_libreoffice(mixed)
    assert (result["check"], result.errors()) == ("PASS", [])
    assert in_libreoffice(mixed.edited({"R5": 0.3}, calculate=False))["check"] == "FAIL"
