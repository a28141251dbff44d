"""The `tupik` command."""

import signal
import sys

from tupik import _native


def main() -> int:
    """Runs the command line, which handles signals itself and may end the process by one."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["tupik", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
