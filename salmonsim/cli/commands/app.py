"""salmonsim app"""

from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import options, terminal


def command(
    scenario: Annotated[str, Argument(help="The scenario to start with.")] = "three-rivers",
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="The port; 0 takes any that is free.")
    ] = 8765,
    browser: Annotated[
        bool, Option("--browser/--no-browser", help="Open the page, if run from a terminal.")
    ] = True,
    plugins: options.Plugins = None,
) -> None:
    """Open the workbench in your browser."""
    import sys
    import webbrowser
    from contextlib import suppress

    from salmonsim.core.extras import require

    require("app", "salmonsim app")

    from salmonsim.app import server
    from salmonsim.app.document import text_of
    from salmonsim.files.bundled import find

    options.load_plugins(plugins)
    app = server.build(text_of(find(scenario), scenario))
    with server.listen(port) as listener, suppress(KeyboardInterrupt):
        address = f"http://{server.HOST}:{listener.getsockname()[1]}"
        terminal.say(f"The workbench is at {address} (press Ctrl-C here to stop it)")
        if browser and sys.stdout.isatty():
            webbrowser.open(address)
        server.serve(app, listener)
