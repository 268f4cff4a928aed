"""The `dagrta` command, also as `python -m dagrta`."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would hold Ctrl-C back until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["dagrta", *sys.argv[1:]], _native.__file__)


if __name__ == "__main__":
    sys.exit(main())
