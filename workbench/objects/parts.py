"""A class for each body, and Loading, Material, Cycling and Growth. parts.pyi spells them out."""

from dataclasses import MISSING, field, make_dataclass

from workbench.objects import inputs
from workbench.objects.fields import Part, parts


def _made(name: str, part: Part) -> type:
    keywords = [
        (
            k.name,
            k.annotation,
            field(default=MISSING if k.required else None, kw_only=not k.positional),
        )
        for k in part.keywords
    ]
    namespace = {"__doc__": part.about, "_solution": part.solution}
    base = getattr(inputs, part.base)
    made = make_dataclass(
        name, keywords, bases=(base,), namespace=namespace, frozen=True, repr=False, eq=False
    )
    made.__module__ = "workbench"  # where a pickle finds it in every later release
    return made


globals().update({name: _made(name, part) for name, part in parts().items()})
