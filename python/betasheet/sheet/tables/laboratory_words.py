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
