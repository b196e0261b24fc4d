"""What a job has to say while it works. A program gets a warning, and a command prints a line."""

import warnings


class SalmonsimWarning(UserWarning):
    """Something that the user should know, and that does not stop the work."""


def notify(news: str) -> None:
    warnings.warn(news, SalmonsimWarning, stacklevel=2)
