"""The Lessons tab: a question, a guess, something to try, and the answer."""

from salmonsim.app.lessons.classroom import serve
from salmonsim.app.lessons.layout import panel

__all__ = ["panel", "serve"]
