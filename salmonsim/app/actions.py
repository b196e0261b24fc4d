"""What the page's buttons, sliders, forms and editor do to the bench."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from shiny import Inputs, reactive

from salmonsim.app import kit, sidebar
from salmonsim.app.bench import Bench
from salmonsim.app.document import EMPTY_BASIN, MEND_FIRST, Document, bundled_scenarios, text_of
from salmonsim.app.editing.paths import put
from salmonsim.app.forms.dialog import Dialog
from salmonsim.app.sliders import sliders
from salmonsim.core.errors import InputError
from salmonsim.files.bundled import bundled


def _as_sent(value: Any) -> Any:
    """Restore the lists of a message. Shiny makes them tuples, which a scenario cannot hold."""
    if isinstance(value, dict):
        return {key: _as_sent(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_as_sent(item) for item in value]
    return value


class Actions:
    def __init__(self, bench: Bench, given: Inputs, text: str) -> None:
        """Listen to a page, which opens with `text` unless its browser has kept earlier work."""
        self.bench = bench
        dialog = Dialog(bench)
        actions: dict[str, Callable[..., None]] = {
            "start": lambda work: bench.restore(work or {"text": text}),
            "type": lambda text: bench.change(Document.of(text), "text"),
            "new": lambda: self._open(EMPTY_BASIN),
            "pick": self._pick,
            "set": self._set,
            "run": bench.run,
            "stop": bench.task.stop,
            "undo": lambda: bench.step(back=True),
            "redo": lambda: bench.step(back=False),
            "pin": bench.pin,
            "open": dialog.open,
            "save": dialog.save,
            "remove": dialog.remove,
        }
        self._on(given.act, lambda asked: actions[asked.pop("act")](**asked))
        self._on(given.upload, self._upload)
        reactive.effect(reactive.event(given.draft)(lambda: dialog.grey(_as_sent(given.draft()))))
        kit.grey(self._reasons)

    def _on(self, source: Any, action: Callable[[Any], None]) -> None:
        @reactive.effect
        @reactive.event(source)
        def _() -> None:
            self.bench.complaint.set("")
            self.bench.notice.set("")
            try:
                action(_as_sent(source()))
            except InputError as error:
                self.bench.complaint.set(str(error))

    def _open(self, text: str) -> None:
        self.bench.change(Document.of(text), "file")

    def _pick(self, name: str) -> None:
        if name in bundled_scenarios():
            self._open(text_of(bundled()[name], name))

    def _upload(self, files: list[dict[str, Any]]) -> None:
        self._open(text_of(Path(files[0]["datapath"]), files[0]["name"]))

    def _set(self, key: str, value: str) -> None:
        bench = self.bench
        if key == sidebar.ESTIMATOR:
            bench.estimator.set(value)
            bench.run_if_quick()
            return
        try:
            document = bench.document()
            moved = next((own for own in sliders(bench.sound()) if own.id == key), None)
            path = moved.path if moved else tuple(key.split("."))
            written = moved.written(value) if moved else value.strip() or None
            bench.change(document.edited(put(document.data, path, written)), "sidebar")
        except InputError:
            # The control goes back to the value that the text still has.
            bench.revision.set(bench.revision() + 1)
            raise

    def _reasons(self) -> dict[str, str]:
        bench, document = self.bench, self.bench.document()
        unfit = "" if document.scenario else "There are no fish yet."
        unfit = unfit if document.basin else f"Please {MEND_FIRST}."
        running = bench.task.job() is not None
        return {
            "run": unfit or "It is running." * running or "It is up to date." * bench.is_fresh(),
            "stop": "" if running else "Nothing is running.",
            "undo": "" if bench.past() else "There is nothing to undo.",
            "redo": "" if bench.future() else "There is nothing to redo.",
            "pin": "" if bench.pinned() else unfit,
        }
