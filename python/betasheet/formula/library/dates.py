"""The date and time functions.

They are not in BUILT_IN, as each takes first the day of the 1900 system that the workbook calls day 0.
"""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from betasheet.formula.coercion import certain_number_in, each_scalar, to_logical, to_number, with_text_read
from betasheet.formula.function import Function, Takes, numeric
from betasheet.formula.library.arguments import ArgumentReader, flat, only, or_else, strict, whole
from betasheet.formula.library.calendar import (
    LAST_DAY,
    Dates,
    dates,
    days_in_month,
    days_in_year,
    serial,
    since_monday,
)
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import ErrorValue, Scalar
from betasheet.formula.values import (
    BLANK,
    OMITTED,
    Floats,
    Value,
    error_where,
    finite,
    first_error,
    inherit_errors,
)

DATE_FUNCTIONS: dict[str, Function] = {}

_Compute = TypeVar("_Compute", bound=Callable[..., Any])
_SECONDS = 86_400
_UNITS = ("Y", "M", "D", "YM", "YD", "MD")
_DATE = r"(?P<year>\d{4})(?P<mark>[-/])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)"
_TIME = r"(?P<hour>\d\d?):(?P<minute>[0-5]?\d)(?::(?P<second>[0-5]?\d(?:\.\d+)?))?(?: (?P<half>[AP])M)?"
_MOMENT = re.compile(rf"(?:{_DATE})? *(?:(?<!\d){_TIME})?", re.IGNORECASE | re.ASCII)


def _day(value: Value) -> Value:
    """An argument that is a date. The function is given it as a whole day of the 1900 system."""
    return to_number(value)


def _strict_day(value: Value) -> Value:
    """A day as `_day` reads it, but refusing a logical, as the functions of the Analysis ToolPak do."""
    return strict(value)


def _strict_whole(value: Value) -> Value:
    return whole(strict(value))


def _declare(name: str, *readers: ArgumentReader, optional: int = 0) -> Callable[[_Compute], _Compute]:
    """Declare an elementwise function of day 0 and float arrays, with a reader for each argument."""

    def declare(compute: _Compute) -> _Compute:
        plain = numeric(name, compute, len(readers) + 1)

        def on_values(zero: Value, *arguments: Value) -> Value:
            arguments += (OMITTED,) * (len(readers) - len(arguments))
            values = [
                _as_day(each, zero, read) if read in (_day, _strict_day) else read(each)
                for read, each in zip(readers, arguments, strict=True)
            ]
            return plain.compute(zero, *values)

        DATE_FUNCTIONS[name] = Function(name, on_values, plain.takes, optional, elementwise=True)
        return compute

    return declare


def _as_day(value: Value, zero: Value, read: ArgumentReader = strict) -> Value:
    """A date, which may be text with its year first, as a whole day of the 1900 system."""

    def in_text(text: str) -> Scalar:
        is_date = re.match(_DATE, text) and _MOMENT.fullmatch(text)
        return _read_moment("DATEVALUE", text, zero.numbers.item(0)) if is_date else certain_number_in(text)

    value = read(with_text_read(value, in_text))
    # Excel rounds to the second first, so the last half second of a day belongs to the next.
    day = np.floor(value.numbers + 0.5 / _SECONDS) + zero.numbers
    return inherit_errors(finite(only((value.numbers >= 0) & (day <= LAST_DAY), day)), value)


def _shown(day: Floats, zero: Floats) -> Floats:
    """A day of the 1900 system as the workbook numbers it."""
    return only((day >= zero) & (day <= LAST_DAY), day - zero)


_declare("YEAR", _day)(lambda zero, day: dates(day).year)
_declare("MONTH", _day)(lambda zero, day: dates(day).month)
_declare("DAY", _day)(lambda zero, day: dates(day).day)
_declare("DAYS", _day, _day)(lambda zero, end, start: end - start)


@_declare("DATE", to_number, to_number, to_number)
def _date(zero: Floats, year: Floats, month: Floats, day: Floats) -> Floats:
    year = np.floor(year)
    result = serial(np.where(year < 1900, year + 1900, year), np.floor(month), np.floor(day))
    return only((year >= 0) & (year < 10_000), _shown(result, zero))


@_declare("TIME", whole, whole, whole)
def _time(zero: Floats, hour: Floats, minute: Floats, second: Floats) -> Floats:
    seconds = hour * 3600 + minute * 60 + second
    is_valid = (seconds >= 0) & (np.maximum(np.maximum(hour, minute), second) < 32_768)
    return only(is_valid, seconds % _SECONDS / _SECONDS)


def _declare_clock(name: str, seconds: int, cycle: int) -> None:
    @_declare(name, to_number)
    def part(zero: Floats, moment: Floats) -> Floats:
        since_midnight = np.floor(moment % 1 * _SECONDS + 0.5)
        return only((moment >= 0) & (moment + zero < LAST_DAY + 1), since_midnight // seconds % cycle)


_declare_clock("HOUR", 3600, 24)
_declare_clock("MINUTE", 60, 60)
_declare_clock("SECOND", 1, 60)


def _months_later(start: Dates, months: Floats) -> Floats:
    month = start.month + months
    return serial(start.year, month, np.minimum(start.day, days_in_month(start.year, month)))


@_declare("EDATE", _strict_day, _strict_whole)
def _same_day(zero: Floats, start: Floats, months: Floats) -> Floats:
    return _shown(_months_later(dates(start), months), zero)


@_declare("EOMONTH", _strict_day, _strict_whole)
def _end_of_month(zero: Floats, start: Floats, months: Floats) -> Floats:
    year, month, _ = dates(start)
    return _shown(serial(year, month + months + 1, 0), zero)


def _start_of_week(kind: Floats) -> Floats:
    """The day, from 0 for Monday, on which WEEKDAY and WEEKNUM start a week of this kind."""
    return np.select([kind == 1, kind == 2, (kind >= 11) & (kind <= 17)], [6.0, 0.0, kind - 11], np.nan)


@_declare("WEEKDAY", _day, or_else(1.0, whole), optional=1)
def _weekday(zero: Floats, day: Floats, kind: Floats) -> Floats:
    return np.where(kind == 3, since_monday(day), (since_monday(day) - _start_of_week(kind)) % 7 + 1)


@_declare("ISOWEEKNUM", _day)
def _iso_week(zero: Floats, day: Floats) -> Floats:
    thursday = day - since_monday(day) + 3
    return np.where(thursday < 1, 52.0, (thursday - serial(dates(thursday).year, 1, 1)) // 7 + 1)


@_declare("WEEKNUM", _strict_day, or_else(1.0, _strict_whole), optional=1)
def _week(zero: Floats, day: Floats, kind: Floats) -> Floats:
    first = serial(dates(day).year, 1, 1)
    week = (day - first + (since_monday(first) - _start_of_week(kind)) % 7) // 7 + 1
    return np.where(kind == 21, _iso_week(zero, day), week)


def _by_thirties(start: Dates, end: Dates, start_day: Floats, end_day: Floats) -> Floats:
    return (end.year - start.year) * 360 + (end.month - start.month) * 30 + end_day - start_day


@_declare("DAYS360", _day, _day, to_logical, optional=1)
def _days_360(zero: Floats, first: Floats, last: Floats, european: Floats) -> Floats:
    start, end = dates(first), dates(last)
    start_day = np.where(start.ends_february & (european == 0), 30.0, np.minimum(start.day, 30))
    end_day = np.where((european != 0) | (start_day == 30), np.minimum(end.day, 30), end.day)
    return _by_thirties(start, end, start_day, end_day)


def _mean_year(first: Floats, last: Floats) -> Floats:
    """The length of a year in YEARFRAC's actual/actual basis."""
    start, end = dates(first), dates(last)
    mean = (serial(end.year + 1, 1, 1) - serial(start.year, 1, 1)) / (end.year - start.year + 1)
    is_short = (end.year == start.year + 1) & (end.month * 32 + end.day <= start.month * 32 + start.day)
    leap_days = [
        np.where(days_in_year(year) == 366, serial(year, 2, 29), -1) for year in (start.year, end.year)
    ]
    has_leap_day = (leap_days[0] >= first) | ((leap_days[1] >= 0) & (leap_days[1] <= last))
    return np.where(is_short, 365.0 + has_leap_day, mean)


@_declare("YEARFRAC", _strict_day, _strict_day, _strict_whole, optional=1)
def _year_fraction(zero: Floats, one: Floats, other: Floats, basis: Floats) -> Floats:
    first, last = np.minimum(one, other), np.maximum(one, other)
    start, end, days = dates(first), dates(last), last - first
    start_day = np.minimum(start.day, 30)
    is_cut = ((start.day >= 30) & (end.day == 31)) | (start.ends_february & end.ends_february)
    american = _by_thirties(
        start, end, np.where(start.ends_february, 30.0, start_day), np.where(is_cut, 30.0, end.day)
    )
    european = _by_thirties(start, end, start_day, np.minimum(end.day, 30))
    fractions = [american / 360, days / _mean_year(first, last), days / 360, days / 365, european / 360]
    return np.asarray(np.select([basis == each for each in range(5)], fractions, np.nan))


def _unit(value: Value) -> Value:
    def position(unit: Scalar) -> Scalar:
        word = unit.upper() if isinstance(unit, str) else ""
        return float(_UNITS.index(word)) if word in _UNITS else ErrorValue.NUM

    return inherit_errors(each_scalar(position, value), value)


@_declare("DATEDIF", _day, _day, _unit)
def _difference(zero: Floats, first: Floats, last: Floats, unit: Floats) -> Floats:
    start, end = dates(first), dates(last)
    is_short = end.day < start.day
    months = (end.year - start.year) * 12 + end.month - start.month - is_short
    years = months // 12
    since_month = last - serial(end.year, end.month - is_short, start.day)
    since_year = last - serial(start.year + years, start.month, start.day)
    in_first_year = serial(start.year + (end.year - start.year - years), end.month, end.day) - first
    if ((unit == _UNITS.index("YD")) & (first <= last) & (since_year != in_first_year)).any():
        raise Unsupported('gives DATEDIF "YD" dates for which programs differ, by a leap day')
    results = [years, months, last - first, months % 12, since_year, since_month]
    return only(first <= last, np.select([unit == each for each in range(len(_UNITS))], results, np.nan))


def _read_moment(name: str, text: Scalar, zero: float) -> Scalar:
    """The day or the time in a text whose reading is the same under all regional settings."""
    if not isinstance(text, str) or not re.search(r"\d", text):
        return text if isinstance(text, ErrorValue) else ErrorValue.VALUE
    match = _MOMENT.fullmatch(text.strip(" "))
    if match is None or (name == "DATEVALUE" and not match["year"]):
        raise Unsupported(
            f'gives {name} "{text[:30]}", which Excel reads by its regional settings; write it as '
            "2024-03-31 or 14:30, or use DATE or TIME"
        )
    year, month, day, hour, minute, second = (
        np.array(float(match[part] or 0)) for part in ("year", "month", "day", "hour", "minute", "second")
    )
    found = float(serial(year, month, day))
    is_day = year >= 1900 and 1 <= month <= 12 and 1 <= day <= days_in_month(year, month) and found >= zero
    if (match["year"] and not is_day) or (match["half"] and hour > 12):
        return ErrorValue.VALUE
    hours = float(hour % 12 + 12 * (match["half"] in "Pp") if match["half"] else hour)
    if name == "DATEVALUE":
        return found - zero + hours // 24
    return float(hours % 24 * 3600 + minute * 60 + second) / _SECONDS


def _declare_reader(name: str) -> None:
    def compute(zero: Value, text: Value) -> Value:
        return each_scalar(lambda each: _read_moment(name, each, zero.numbers.item(0)), text)

    DATE_FUNCTIONS[name] = Function(name, compute, (Takes.SCALAR,) * 2, elementwise=True)


_declare_reader("DATEVALUE")
_declare_reader("TIMEVALUE")


def _working_week(weekend: Value) -> str | Value:
    """Seven digits from Monday, with 1 for a working day, or the error that a weekend's code gives."""
    if weekend.numbers.size > 1:
        raise Unsupported("has a weekend that depends on the variables")
    code = 1.0 if weekend is OMITTED else weekend.scalar()
    if isinstance(code, str) and re.fullmatch("[01]{7}", code):
        return code.translate(str.maketrans("01", "10"))
    if isinstance(code, float) and (1 <= code < 8 or 11 <= code < 18):
        free = {(int(code) + 4) % 7, (int(code) + 5) % 7} if code < 8 else {(int(code) - 5) % 7}
        return "".join("0" if day in free else "1" for day in range(7))
    error = ErrorValue.VALUE if isinstance(code, str | bool) else ErrorValue.NUM
    return inherit_errors(error_where(True, error, weekend), weekend)


def _as_numpy(serials: Floats) -> Any:
    """Days for numpy's business days, which need only the right day of the week."""
    return (serials.astype(np.int64) + 2).astype("datetime64[D]")


def _count_working(zero: Floats, start: Floats, end: Floats, week: str, holidays: Any) -> Value:
    if "1" not in week:
        return Value(start * end * 0.0)
    first, last = _as_numpy(np.minimum(start, end)), _as_numpy(np.maximum(start, end) + 1)
    return finite(np.busday_count(first, last, week, holidays) * np.where(end < start, -1.0, 1.0))


def _offset_working(zero: Floats, start: Floats, days: Floats, week: str, holidays: Any) -> Value:
    if "1" not in week:
        return error_where(True, ErrorValue.VALUE, Value(start * days))
    steps = np.clip(days, -2 * LAST_DAY, 2 * LAST_DAY).astype(np.int64)
    later = np.busday_offset(_as_numpy(start), steps, "backward", week, holidays)
    earlier = np.busday_offset(_as_numpy(start), steps, "forward", week, holidays)
    day = np.where(steps > 0, later, earlier).astype(np.int64) - 2.0
    return finite(_shown(np.where(steps == 0, start, day), zero))


def _declare_working(name: str, compute: Callable[..., Value], second_is_day: bool) -> None:
    def with_weekend(
        zero: Value, start: Value, second: Value, weekend: Value = OMITTED, holidays: Value = OMITTED
    ) -> Value:
        start = _as_day(start, zero)
        second = _as_day(second, zero) if second_is_day else strict(second)
        if not second_is_day and (second.numbers < 0).any() and (second.numbers.clip(max=0) % 1).any():
            raise Unsupported(f"gives {name} a negative fraction of days, on which programs differ")
        week, free = _working_week(weekend), _as_day(holidays, zero)
        if flat(free).numbers.shape[1] > 1:
            raise Unsupported("has holidays that depend on the variables")
        if isinstance(week, Value):
            return inherit_errors(week, start, second)
        listed = _as_numpy(flat(free).numbers[flat(holidays).each_kind() != BLANK])
        result = compute(zero.numbers, start.numbers, second.numbers, week, listed)
        return inherit_errors(result, start, second, first_error(free))

    def usual(zero: Value, start: Value, second: Value, holidays: Value = OMITTED) -> Value:
        return with_weekend(zero, start, second, OMITTED, holidays)

    three = (Takes.SCALAR,) * 3
    DATE_FUNCTIONS[name] = Function(name, usual, (*three, Takes.ARRAY), optional=1)
    name += ".INTL"
    DATE_FUNCTIONS[name] = Function(name, with_weekend, (*three, Takes.FIXED, Takes.ARRAY), optional=2)


_declare_working("NETWORKDAYS", _count_working, second_is_day=True)
_declare_working("WORKDAY", _offset_working, second_is_day=False)
