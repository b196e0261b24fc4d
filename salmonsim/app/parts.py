"""The tabs that stand beside the workbench. Each module offers `panel` and `serve`."""

from types import ModuleType

PARTS: tuple[ModuleType, ...] = ()
