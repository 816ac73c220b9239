"""How one parameter is declared and described."""

from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

FRACTION = "fraction"


@dataclass(frozen=True)
class About:
    """What a reader is told about a parameter, beyond its meaning and range."""

    unit: str = ""
    symbol: str = ""  # TeX, without dollar signs
    source: str = ""
    neutral: bool = False  # changing it leaves the comparison with the paper valid
    form: str = ""  # the values that it accepts, where its type and limits do not say


def parameter(
    default: Any,
    meaning: str,
    *,
    unit: str = "",
    symbol: str = "",
    source: str = "",
    neutral: bool = False,
    form: str = "",
    **limits: Any,
) -> Any:
    """Declare a parameter. `limits` are pydantic's ge, gt, le and lt.

    A parameter whose unit is FRACTION lies from 0 to 1 unless `limits` say otherwise.
    """
    if unit == FRACTION:
        limits |= {} if limits.keys() & {"ge", "gt"} else {"ge": 0}
        limits |= {} if limits.keys() & {"le", "lt"} else {"le": 1}
    field = Field(default, description=meaning, **limits)
    field.metadata.append(About(unit, symbol, source, neutral, form))
    return field


def column_names() -> Any:
    """Declare `columns: dict[str, str] | None`, for a chapter that reads a user's table."""
    return parameter(
        None, "Your table's headers, where they are not the book's names", neutral=True
    )


class Group(BaseModel):
    """Named, checked values: a chapter's parameters, or a mapping among them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _keep_booleans_out_of_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and bool not in kinds(
            cls.model_fields[str(info.field_name)]
        ):
            raise ValueError("it is not a true-or-false parameter")
        if isinstance(value, str) and int in kinds(cls.model_fields[str(info.field_name)]):
            return _number_if_possible(value)
        return value


def about(field: FieldInfo) -> About:
    """The description that `parameter` attached."""
    return next((item for item in field.metadata if isinstance(item, About)), About())


def kinds(field: FieldInfo) -> tuple[Any, ...]:
    """The types that a parameter accepts."""
    annotation = field.annotation
    is_union = get_origin(annotation) not in (None, Literal, tuple, list, dict)
    return get_args(annotation) if is_union else (annotation,)


def group_of(field: FieldInfo) -> type[Group] | None:
    """The class of a parameter that is itself a mapping of parameters."""
    return next(
        (k for k in kinds(field) if isinstance(k, type) and issubclass(k, Group)), None
    )


def flat_fields(group: type[Group]) -> dict[str, FieldInfo]:
    """Every parameter by name; one inside a mapping is called mapping.name."""
    flat = {}
    for name, field in group.model_fields.items():
        flat[name] = field
        if inner := group_of(field):
            flat |= {f"{name}.{key}": value for key, value in inner.model_fields.items()}
    return flat


def allowed(field: FieldInfo) -> str:
    """The values that a parameter accepts, in words."""
    if form := about(field).form:
        return form
    kind = kinds(field)[0]
    if get_origin(kind) is Literal:
        return "one of " + ", ".join(map(str, get_args(kind)))
    if group := group_of(field):
        return "a mapping with any of " + ", ".join(group.model_fields)
    if get_origin(kind) is dict:
        return "a mapping such as {name: Your header}"
    words = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
    limits = [
        f"{word} {getattr(item, name):,.10g}"
        for name, word in words.items()
        for item in field.metadata
        if getattr(item, name, None) is not None
    ]
    nouns = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
    return ", ".join(filter(None, [nouns.get(kind, "a list"), " and ".join(limits)]))


def shown(value: Any) -> str:
    """A parameter's value as one would type it."""
    if isinstance(value, Group):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{name}: {shown(item)}" for name, item in value.items()) + "}"
        )
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(shown, value)) + "]"
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def as_list(value: Any) -> Any:
    """Lets a list of numbers be typed as text, with or without brackets, or as one number."""
    if isinstance(value, str):
        return value.strip().strip("[]").replace(",", " ").split()
    if isinstance(value, list | tuple) and any(isinstance(item, bool) for item in value):
        raise ValueError("true and false are not numbers")
    return [value] if isinstance(value, int | float) else value


def _number_if_possible(text: str) -> float | str:
    """Lets a whole number be written 1e3; pydantic then refuses one with a fraction."""
    try:
        return float(text)
    except ValueError:
        return text
