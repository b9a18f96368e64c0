"""The questions, a family to a module. Every question that a module here declares is served."""

import pkgutil
from importlib import import_module

from hypercoord.questions.declaration import Question

# The order in which routes and operations are listed. Other modules follow these.
_FIRST = ("tiles", "neighbours", "routes", "rings", "walks", "origins", "geometry")
_MODULES = dict.fromkeys([*_FIRST, *(module.name for module in pkgutil.iter_modules(__path__))])

QUESTIONS = {
    value.name: value
    for module in _MODULES
    for value in vars(import_module(f"{__name__}.{module}")).values()
    if isinstance(value, Question)
}
