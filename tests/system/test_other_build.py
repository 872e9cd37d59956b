"""A job moves between builds with different compilers and libraries. "tools/check conda" names the other build."""
import os
import signal

import pytest
from programs import (LONG_RUNS, SMALL_JOB, assert_same_datasets, finish, run, saved_bytes, saved_states, start,
                      wait_until)


@pytest.mark.parametrize("job, has_saved", [(SMALL_JOB, saved_bytes), (LONG_RUNS, saved_states)],
                         ids=["finished runs", "checkpoints"])
def test_a_job_that_the_other_build_stopped_resumes_to_its_bits(job, has_saved):
    other = f"{os.environ['MG_OTHER_BUILD']}/bin/mg_ensemble {job}"
    process = start(f"{other} --checkpoint-every 0.01 --simd portable")
    wait_until(has_saved)
    process.send_signal(signal.SIGUSR1)
    finish(process, code=75)
    assert "resuming" in run(f"mg_ensemble {job}", ranks=2).lower()
    run(f"{other} -o uninterrupted.h5")
    assert_same_datasets("results.h5", "uninterrupted.h5")
