"""The verdict of tools/check, with stages that stand in for the real ones."""
import shlex

import pytest
from programs import ROOT, run

STAGES = r"""
set -euo pipefail
say() { echo "$*"; }
report() { echo "<testsuites tests=\"99\"><testsuite name=\"x\" $1></testsuite></testsuites>" >"$(mktemp -p "$reports" --suffix .xml)"; }
check_good() { report 'tests="5" failures="0" skipped="1"'; report 'errors="0" tests="3"'; }
check_bad() { report 'errors="1" failures="2" skipped="0" tests="7"'; return 1; }
check_linter() { true; }
check_early_failure() { false; true; }
check_crash() { report 'tests="2"'; return 139; }
check_impossible() { return "$stage_skipped"; }
check_interrupted() { kill -TERM $$; }
"""  # noqa: E501


@pytest.mark.parametrize("stages, passed, failed, skipped", [
    ("good linter", 8, 0, 1), ("bad good", 11, 3, 1), ("early_failure linter", 1, 1, 0), ("crash", 2, 1, 0),
    ("impossible", 0, 0, 1), ("linter interrupted good", 1, 1, 0)])
def test_the_last_line_and_the_exit_code_are_the_true_verdict(stages, passed, failed, skipped):
    script = f"{STAGES} source {ROOT}/tools/checks/verdict.sh; run_stages {stages}"
    printed = run(f"bash -c {shlex.quote(script)}", code=int(failed > 0))
    assert printed.splitlines()[-1] == f"check: {passed} passed, {failed} failed, {skipped} skipped"
