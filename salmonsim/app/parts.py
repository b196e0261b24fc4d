"""The tabs that stand beside the workbench. Each module offers `panel` and `serve`."""

from types import ModuleType

from salmonsim.app import lessons, my_data
from salmonsim.app.my_data import study

PARTS: tuple[ModuleType, ...] = (study, my_data, lessons)
