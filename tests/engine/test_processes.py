import subprocess
import sys

PROGRAM = """
import os, signal
from fst.processes import supervised, within_budget

def program():
    os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGTERM))
    within_budget(lambda: None)
    return 0

supervised(program)
"""


def test_an_interrupt_within_a_hook_ends_the_program_quietly():
    process = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (process.returncode, process.stderr) == (130, "")
