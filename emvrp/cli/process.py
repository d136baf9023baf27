"""The life of the process: signals, errors and the exit code."""

import atexit
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from typing import Any

from emvrp.cli import streams
from emvrp.errors import InputError
from emvrp.messages import FileName, Message

SUCCESS, NO_PLAN, BAD_INPUT, PARTIAL, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 70, 130

_INSISTENT = 3  # signals, after which the user wants out even at the cost of the plan


class Interrupts:
    """Ctrl-C and SIGTERM stop the process at once, until there is a plan to lose. Then they are counted."""

    def __init__(self) -> None:
        self.count = 0
        self.deferred = False

    def handle(self, *_: object) -> None:
        self.count += 1
        if not self.deferred or self.count >= _INSISTENT:
            raise KeyboardInterrupt

    def poll(self) -> None:
        """Called where a solve can stop and keep its plan."""
        self.deferred = True
        if self.count:
            raise KeyboardInterrupt


interrupts = Interrupts()


def run(command: Callable[[], object]) -> None:
    """Run the command and exit. Whatever goes wrong is told in one line."""
    code = INTERRUPTED
    streams.prepare()
    atexit.register(lambda: _abandon_threads(code))
    warnings.showwarning = lambda message, *_, **__: streams.tell(message)
    sys.unraisablehook = _unraisable
    _on_signals(interrupts.handle)
    try:
        command()
    except SystemExit as request:
        code = int(request.code or SUCCESS)
    except BaseException as error:
        code = _explain(error)
    _on_signals(signal.SIG_IGN)
    if code == INTERRUPTED:
        streams.tell("interrupted")
    sys.exit(code)


def _on_signals(handler: Any) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _explain(error: BaseException) -> int:
    if isinstance(error, InputError):
        return _refuse(error)
    if isinstance(error, OSError):
        files = [FileName(str(error.filename))] if error.filename else []
        return _refuse(InputError(Message("system-error", "{}", error).about(*files)))
    # An interrupt in the middle of an import or a compilation can surface as any error.
    if (interrupts.count and not interrupts.deferred) or isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    if isinstance(error, MemoryError):
        return _refuse(InputError("too-large", "there is not enough memory for this problem"))
    if os.environ.get("EMVRP_TRACEBACK"):
        raise error
    streams.tell(f"{type(error).__name__}: {error} (set EMVRP_TRACEBACK=1 to see where)", "internal error")
    return INTERNAL_ERROR


def _refuse(error: InputError) -> int:
    streams.tell(error, "error")
    streams.say_refused(error.messages)
    return BAD_INPUT


def _unraisable(event: Any) -> None:
    """Python drops an interrupt that lands in a callback from C, as it often does during compilation."""
    if issubclass(event.exc_type, KeyboardInterrupt):
        threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()


def _abandon_threads(code: int) -> None:
    """A solver still in native code would abort the process as the interpreter shuts down under it."""
    if threading.active_count() > 1:
        os._exit(code)
