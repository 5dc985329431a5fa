"""A limit on the work that one statement may cause. A short rule can need a machine of any size."""

import os
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from fst.processes import OverBudget, begin_step, within_budget
from g2p_fst.errors import InputError
from g2p_fst.grammar.lines import Line

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

SECONDS = 3
SETTING = "G2P_FST_RULE_SECONDS"
ARCS_PER_ALLOWANCE = 100_000
_HINT = (
    "Long contexts of sets, contexts with * and optional insertions multiply the states. Use fewer of them.\n"
    f"To wait longer, set {SETTING} to a number of seconds."
)


def budgeted(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Refuses the line that `function` is `working_on` for too long. It runs in a fork, so must change nothing."""

    @wraps(function)
    def limited(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return within_budget(lambda: function(*arguments, **keywords))
        except OverBudget as over:
            if over.args[0] is None:
                raise MemoryError from None
            line, subject, seconds = over.args[0]
            cause = f"{subject} would take more than {seconds} s to compile, or too much memory"
            raise InputError(cause, line.path, line.number or None, text=line.text or None, hint=_HINT) from None

    return limited


def working_on(line: Line, subject: str = "this statement", lexicon_arcs: int = 0) -> None:
    """Work on a lexicon is allowed more time, in proportion to its size."""
    setting = os.environ.get(SETTING) or str(SECONDS)
    if not setting.isdecimal() or len(setting) > 6:
        raise InputError(f"{SETTING} must be a whole number of seconds below a million, not {setting!r}")
    seconds = int(setting) * (1 + lexicon_arcs // ARCS_PER_ALLOWANCE)
    begin_step((line, subject, seconds), seconds)
