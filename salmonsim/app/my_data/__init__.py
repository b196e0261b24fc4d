"""The My data tab: a user's own files, given to the commands that analyse them."""

from salmonsim.app.my_data.desk import serve
from salmonsim.app.my_data.layout import panel

__all__ = ["panel", "serve"]
