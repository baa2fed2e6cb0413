"""A pydantic model's fields as query parameters, so that each option is declared once."""

from collections.abc import Callable, Iterable, Mapping
from inspect import Parameter, Signature
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, get_args, get_origin

from litestar.params import QueryParameter
from pydantic import BaseModel, ValidationError

from shearbook_service.api.conventions.problems import wrong_fields

Options = TypeVar("Options", bound=BaseModel)


def provider_of(model: type[BaseModel], names: Iterable[str]) -> Callable[..., dict[str, Any]]:
    """A dependency that gives those that were sent. A list of numbers may have commas between them."""
    kinds = {name: _without_none(model.model_fields[name].annotation) for name in names}
    of_numbers = {name for name, kind in kinds.items() if get_origin(kind) is list and kind != list[str]}

    def provide(**sent: Any) -> dict[str, Any]:
        return {
            name: ",".join(value).split(",") if name in of_numbers else value
            for name, value in sent.items()
            if value is not None
        }

    declared: dict[str, Any] = {
        name: Annotated[
            (list[str] if name in of_numbers else kind) | None,
            QueryParameter(description=model.model_fields[name].description),
        ]
        for name, kind in kinds.items()
    }
    provide.__annotations__ = {**declared, "return": dict[str, Any]}
    provide.__signature__ = Signature(  # type: ignore[attr-defined]
        [
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=one)
            for name, one in declared.items()
        ]
    )
    return provide


def validated(model: type[Options], sent: Mapping[str, Any]) -> Options:
    try:
        return model.model_validate(sent, strict=False)
    except ValidationError as error:
        raise wrong_fields(error) from error


def _without_none(annotation: Any) -> Any:
    others = [one for one in get_args(annotation) if one is not NoneType]
    return others[0] if isinstance(annotation, UnionType) and len(others) == 1 else annotation
