"""The base of every table in a model: immutable, validated, and plain-spoken when it refuses."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from agsfem.errors import InputError, suggest

_LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_SHAPES = {
    "tuple_type": "a list in [brackets]",
    "dict_type": "a table",
    "model_type": "a table",
    "string_type": "a text in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}


class Refusal(InputError):
    """An InputError that keeps each fault apart from its place, so that an enclosing table can place it."""

    def __init__(self, faults: list[tuple[tuple[str | int, ...], str]]) -> None:
        self.faults = faults
        super().__init__("\n".join(f"{_path(at)}: {text}" if at else text for at, text in faults))

    def __reduce__(self) -> tuple[Any, ...]:
        return Refusal, (self.faults,)


def _path(place: tuple[str | int, ...]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in place).lstrip(".")


def _explain(fault: Mapping[str, Any]) -> str:
    kind, context, value = fault["type"], fault.get("ctx", {}), fault["input"]
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        if isinstance(fault["loc"][-1], int):
            return f"{value!r} is too short. Give a pair, such as [x, y]."
        return "this key is missing. It has no default: give it a value."
    if kind == "literal_error":
        return f"{value!r} is not allowed. Choose {context['expected']}."
    if kind in _SHAPES:
        return f"{value!r} must be {_SHAPES[kind]}."
    for key, words in _LIMITS.items():
        if key in context:
            return f"{value!r} must be {words} {context[key]:g}."
    return f"{value!r} is not allowed. {fault['msg']}."


def _refusal(error: ValidationError) -> Refusal:
    faults: list[tuple[tuple[str | int, ...], str]] = []
    for fault in error.errors():
        inner = fault.get("ctx", {}).get("error")
        if isinstance(inner, Refusal):
            faults += [((*fault["loc"], *at), text) for at, text in inner.faults]
        elif not (fault["type"] == "too_short" and faults):  # an echo of the faults of its items
            faults.append((fault["loc"], _explain(fault)))
    return Refusal(faults)


class _RefusesPlainly(type(BaseModel)):  # type: ignore[misc]
    def __call__(cls, *args: Any, **values: Any) -> Any:
        try:
            return super().__call__(*args, **values)
        except ValidationError as error:
            raise _refusal(error) from None


class Table(BaseModel, metaclass=_RefusesPlainly):
    """A table of a model file, or the same thing built in Python."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            unknown = [str(key) for key in values if key not in cls.model_fields]
            if unknown:
                raise Refusal([((key,), f"unknown key. {suggest(key, cls.model_fields)}") for key in unknown])
        return values

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed."""
        return type(self)(**{key: getattr(self, key) for key in self.model_fields_set} | changes)
