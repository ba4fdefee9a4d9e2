"""The words that head or label a laboratory's table of results, in several languages."""

import re

from betasheet.sheet.tables.words import folded


def any_word(latin: str, chinese: str) -> re.Pattern[str]:
    """A pattern for any of these words, in a folded text. The Latin ones must stand as whole words."""
    return re.compile(rf"(?<![^\W\d_])({'|'.join(latin.split())})(?![^\W\d_])|{'|'.join(chinese.split())}")


SUMMARY_WORDS = any_word(
    r"""mean average avg ave median total sum count sd s\.d st\.?\s?dev std standard.dev\w* cov cv variance
    characteristic fractile percentile μ σ mittel\w* durchschnitt summe gesamt anzahl standardabw\w* moyenne
    mediane somme ecart.type media promedio mediana suma desviacion""",
    "平均 均值 合计 总计 标准差 变异系数 中位数 标准值",
)
EXTREME_WORDS = re.compile(r"(min|max)(imum|imo)?\W*|最[大小]值")
DEPTH_WORDS = any_word(
    r"depths? z levels? elev\w* \w*tiefe teufe profondeur profundidad cote cota", "深 标高 高程"
)
END_WORDS = any_word(r"from to top bottom base von bis desde hasta", "起 止")
NUMBERING = re.compile(
    r"(\w+[ _]+)?(no|nr|n°|number|id|index|ref)\.?|\w* ?#|\w*[序编]号|层号|土层"
    r"|layer|stratum|slice|point|node|element|sample|test|name|schicht|lamelle|couche|tranche|capa|estrato"
)
"""A whole heading, folded, of a column that only numbers its rows."""
_BELOW_GROUND = any_word(r"m?b\.?g\.?[ls] m?bml m?bsf m?bsb below unter sous bajo", "埋深")
_ABOVE_DATUM = any_word(r"m?a?od m?rl m?ahd m?nap m?pd m?cd m?a\.?m?s\.?l m?nh?n m?ngf msnm", "标高 高程")
_DEPTH = any_word(r"depths? \w*tiefe teufe profondeur profundidad", "深")
_LEVEL = any_word(r"(?<!ground\s)(?<!water\s)levels? elev\w* cote cota kote", "海拔")


def vertical_measure(heading: str) -> str | None:
    """Whether a heading is of "depths" below the ground or "levels" on a datum. None if it is unclear."""
    text = folded(heading)
    if re.search(r"\d", text):  # a remark, such as "Ground at 20 mOD"
        return None
    if _ABOVE_DATUM.search(text):
        return None if _BELOW_GROUND.search(text) else "levels"
    if _BELOW_GROUND.search(text) or _DEPTH.search(text):
        return "depths"
    return "levels" if _LEVEL.search(text) else None


def names_a_statistic(text: str) -> bool:
    """Whether a label is a word such as Mean, SD or Max."""
    label = folded(text)
    if EXTREME_WORDS.fullmatch(label):
        return True
    # A remark such as "below average" is no label.
    return bool(
        SUMMARY_WORDS.match(label)
        or (not label.isascii() and len(label) <= 6 and SUMMARY_WORDS.search(label))
    )
