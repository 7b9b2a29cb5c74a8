"""Starting and stopping the server."""

from __future__ import annotations

import gc
import logging
import signal
import socket
import threading
import webbrowser
from contextlib import suppress

from ..api.reports import FUNCTIONS
from ..errors import InputError
from ..pages.parts import PREVIEW
from ..pages.pictures import load_graphics
from ..pages.question import Question
from ..pages.rendering import missing_library
from .dictionary import NAMES

_ADDRESS, _USUAL_PORT = "127.0.0.1", 8765


def _listener(port: int | None) -> socket.socket:
    if port is None:
        with suppress(InputError):
            return _listener(_USUAL_PORT)
    try:
        return socket.create_server((_ADDRESS, port or 0))
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port} ({error}); choose another") from None


def serve(
    port: int | None = None, seconds: float = 60, megabytes: int = 2048, open_browser: bool = True
) -> None:
    """Serve on the loopback address until interrupted. Call it from the main thread.

    Without ``port`` it takes the usual one, or else any that is free, as it does for 0.
    A worker is stopped after ``seconds``, or once it holds ``megabytes`` more than the server.
    """
    try:
        from werkzeug.serving import make_server

        from .application import create_application
        from .desk import Desk
    except ImportError as error:
        raise missing_library(error, "the server", "flask psutil") from error

    desk = Desk(FUNCTIONS, seconds, megabytes)
    with _listener(port) as listener, suppress(KeyboardInterrupt):
        readings = {text: list(PREVIEW.entries(Question(FUNCTIONS, text))) for text in NAMES}
        application = create_application(desk, readings)
        load_graphics()
        # No object of Sage may be freed by the collector while another thread has its turn.
        gc.collect()
        gc.freeze()
        logging.getLogger("werkzeug").setLevel(logging.WARNING)
        port = listener.getsockname()[1]
        server = make_server(_ADDRESS, port, application, threaded=True, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, daemon=True).start()
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            address = f"http://{_ADDRESS}:{port}/"
            print(f"Serving on {address} (Ctrl-C stops it)", flush=True)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            desk.run()
        finally:
            signal.signal(signal.SIGTERM, previous)
            server.shutdown()
            gc.unfreeze()
