"""Gives a call's arguments to the procedure's parameters."""

from collections.abc import Sequence

from betasheet.formula.vba.data import MISSING, Array, Refusal, RunTimeError, VbaValue
from betasheet.formula.vba.expressions import ExpressionTranslator
from betasheet.formula.vba.states import Key
from betasheet.formula.vba.syntax import Declaration
from betasheet.formula.vba.variables import OBJECTS, Frame, Place, as_type


def bind(
    caller: ExpressionTranslator,
    frame: Frame,
    given: Sequence[Place | VbaValue],
    named: dict[str, Place | VbaValue],
) -> dict[Key, VbaValue]:
    """Put the parameters among a new frame's places, and return the values of those that are its own."""
    parameters, own = frame.procedure.parameters, {}
    takes_any = bool(parameters) and "paramarray" in parameters[-1].marks
    if (len(given) > len(parameters) and not takes_any) or named.keys() - {each.name for each in parameters}:
        raise _mismatch(frame)
    for position, parameter in enumerate(parameters):
        type_ = caller.type_of(parameter)
        argument = given[position] if position < len(given) else named.get(parameter.name, MISSING)
        if "paramarray" in parameter.marks:
            items = [_copied(caller, each, "variant") for each in given[position:]]
            argument = Array("variant", ((0, len(items) - 1),), items)
        elif caller.content(argument) is MISSING and (
            "optional" in parameter.marks or position >= len(given)
        ):
            argument = _default(caller, frame, parameter)
        elif (
            isinstance(argument, Place)
            and "byval" not in parameter.marks
            and _may_share(argument.type, type_)
        ):
            frame.places[parameter.name] = argument._replace(is_variant=type_ == "variant")
            continue
        frame.places[parameter.name] = place = Place((frame.depth, parameter.name), type_)
        own[place.key] = _copied(caller, argument, type_)
    return own


def _mismatch(frame: Frame) -> Exception:
    """The exception for wrong arguments. From a cell they give #VALUE!, and from VBA they do not compile."""
    return Refusal(f"gives {frame.procedure.name} the wrong arguments") if frame.depth > 1 else RunTimeError()


def _may_share(argument: str, parameter: str) -> bool:
    return parameter in (argument, "variant") or (argument in OBJECTS and parameter in OBJECTS)


def _copied(caller: ExpressionTranslator, argument: Place | VbaValue, type_: str) -> VbaValue:
    held = caller.content(argument)
    if isinstance(held, Array):
        held.owner = None
    return as_type(caller.recorder, held, type_)


def _default(caller: ExpressionTranslator, frame: Frame, parameter: Declaration) -> VbaValue:
    if "optional" not in parameter.marks:
        raise _mismatch(frame)
    if parameter.value:
        return caller.constant_in(frame.procedure, parameter.value)
    return MISSING if parameter.type == "variant" else caller.first_value(parameter)
