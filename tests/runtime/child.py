import os
import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import numpy as np
from skanalogous import *
from skanalogous.datasets import *
"""

# AddressSanitizer reserves terabytes of addresses, and holds freed memory back.
plain_linux = pytest.mark.skipif(
    sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""),
    reason="needs Linux, and a build without AddressSanitizer",
)


def run_python(code):
    """Run code in a fresh interpreter, and return what it printed."""
    script = PRELUDE + textwrap.dedent(code)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
