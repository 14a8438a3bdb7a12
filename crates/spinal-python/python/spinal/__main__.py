"""The `spinal` command, which is the same code as the program of that name."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command with the arguments of this process, and give its exit code."""
    # Python's own handler would only take note of Ctrl-C until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["spinal", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
