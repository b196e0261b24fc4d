"""The tabs that stand beside the workbench. Each module offers `panel` and `serve`."""

from types import ModuleType

from salmonsim.app import lessons, my_data

PARTS: tuple[ModuleType, ...] = (my_data, lessons)
