"""Checkpoints of unfinished runs, and the merge before a time limit."""
import math
import os
import re
import signal
import struct
import time
import zlib
from pathlib import Path

import pytest
from programs import (BUILD, LONG_RUNS, assert_same_datasets, finish, run, running, runs_done, saved_states, skip_time,
                      start, wait_for_cpu_time, wait_until, with_clock, with_fault)

ONE_RUN = "mg_ensemble -m 3 -s 2 --runs 1 --record-runs 0"


def step_of(state):
    return int(re.search(r"step(\d+)of", state.name)[1])


def stop_after_new_states(command, count, ranks=0, max_left=math.inf):
    """Waits for `count` new checkpoints, and until at most `max_left` are on the disk. Returns what it printed."""
    before, seen = saved_states(), set()
    job = start(command, ranks)

    def has_enough():
        states = saved_states()
        seen.update(states - before)
        return job.poll() is not None or (len(seen) >= count and len(states) <= max_left)

    wait_until(has_enough)
    job.send_signal(signal.SIGUSR1)
    return finish(job, 75)


def test_long_runs_resume_with_any_ranks_and_instruction_set_to_the_same_bits(unbroken):
    for ranks, simd in ((3, "portable"), (0, "plain"), (2, "portable")):
        printed = stop_after_new_states(f"mg_ensemble {LONG_RUNS} --simd {simd} --checkpoint-every 0.05", 1, ranks)
        assert "checkpointed" in printed and "warning" not in printed
    printed = run(f"mg_ensemble {LONG_RUNS}")
    assert re.search(r"resuming with \d of 8 runs done, and \d runs? checkpointed", printed)
    assert "warning" not in printed
    assert_same_datasets("results.h5", unbroken)
    assert os.listdir() == ["results.h5"]


def test_a_stop_saves_a_run_and_the_next_start_resumes_from_there():
    with running(f"{with_clock()} {ONE_RUN} --steps 1e10 --time-limit 1000 --checkpoint-every 1e6") as job:
        wait_for_cpu_time(job, 1)
        skip_time(1000)
        assert "stopped by the time limit" in finish(job, 75)
    (state,) = saved_states()
    # The plain engine would need minutes to come as far.
    stop_after_new_states(f"{ONE_RUN} --steps 1e10 --simd plain --checkpoint-every 0.01", 1)
    assert all(step_of(later) > step_of(state) for later in saved_states() - {state})


def test_status_counts_the_part_played_and_superseded_states_are_removed():
    command = f"{ONE_RUN} --transient 0 --steps 1e9 --checkpoint-every 0.05"
    stop_after_new_states(command, 16, max_left=8)
    percent = max(map(step_of, saved_states())) / 1e7
    status = run("mg_ensemble --status")
    assert f"0 of 1 runs done ({int(percent)}%), 1 run checkpointed ({percent:.3g}% played)" in status
    run(f"{ONE_RUN} --steps 10 --overwrite")
    assert os.listdir() == ["results.h5"]


def damage(state):
    state.write_bytes(state.read_bytes()[:-40] + b"damage" + state.read_bytes()[-34:])


def give_another_form(state):
    """As a later release might have saved it: whole, but of another version."""
    header, body = bytearray(state.read_bytes()[:56]), bytearray(state.read_bytes()[56:])
    body[16] ^= 8
    struct.pack_into("<I", header, 48, zlib.crc32(body))
    struct.pack_into("<I", header, 52, zlib.crc32(header[:52]))
    state.write_bytes(header + body)


@pytest.mark.parametrize("spoil, said", [(damage, "is damaged"), (give_another_form, "does not fit")])
def test_a_bad_checkpoint_falls_back_on_an_earlier_one_or_the_start(spoil, said):
    command = f"{ONE_RUN} --steps 4e6"
    run(f"{command} -o unbroken.h5")
    for spoilt, fallback in ((1, "an earlier checkpoint"), (99, "their start")):
        stop_after_new_states(f"{command} --simd plain --checkpoint-every 0.01", 2)
        for state in sorted(saved_states(), key=step_of)[-spoilt:]:
            spoil(state)
        last_warning = [line for line in run(command).splitlines() if "warning" in line][-1]
        assert said in last_warning and last_warning.endswith(fallback)
        assert_same_datasets("results.h5", "unbroken.h5")
        os.remove("results.h5")


@pytest.mark.parametrize("earlier, is_taken", [("OBSERVED", True), ("COUNTS_CALLS", False)])
def test_a_state_of_an_own_game_outlasts_an_observer_but_not_a_change_in_what_the_rule_saves(earlier, is_taken):
    command = f"{BUILD}/tests/own_games -N 11 -m 2 -s 2 --runs 1 --steps 200 --transient 0 --checkpoint-every 0.01"
    stop_after_new_states(f"env SLOW_STEPS=1 {earlier}=1 {command}", 1)
    assert ("does not fit" not in run(command)) == is_taken
    run(f"{command} -o unbroken.h5")
    assert_same_datasets("results.h5", "unbroken.h5")


def test_a_run_whose_state_does_not_fit_in_memory_is_played_with_a_warning():
    command = "mg_ensemble -N 1e6 -m 2 -s 2 --runs 1 --record-runs 0 --steps 1e9"
    least = float(re.search(r"or (\S+) MiB with one run", run(f"{command} --dry-run"))[1])
    with running(command, env=with_fault(FAULT_MEMORY=str(int((least + 4) * 2 ** 20)))) as job:
        wait_for_cpu_time(job, 2)  # the loss of less than a second gets no warning
        job.terminate()
        printed = finish(job, 75)
    assert "not enough memory to checkpoint" in printed and not saved_states()


def test_a_full_disk_keeps_the_last_state():
    command = f"{ONE_RUN} --steps 1e10 --checkpoint-every 0.01"
    with running(command) as job:
        wait_until(saved_states)
        job.terminate()
        finish(job, 75)
    latest = max(saved_states(), key=step_of)
    assert "No space left" in run(command, code=1, env=with_fault(FAULT_FREE_BYTES="2000"))
    assert latest == max(saved_states(), key=step_of)


def test_a_merge_is_not_begun_if_it_cannot_end_and_is_stopped_in_time():
    command = "mg_ensemble -N 1:1000 -m 1:4 -s 2:5 --runs 1 --steps 2 --transient 0"
    assert "too little time for a merge" in run(f"{with_clock(stopped=True)} {command} --time-limit 0.1", code=75)
    assert runs_done() == 16000
    allocation = {"SLURM_JOB_END_TIME": str(int(time.time()) + 3600)}
    with running(f"{with_clock()} {command}", env=allocation) as job:
        first_line = job.stdout.readline()  # printed once the output is open, and its own temporary files are gone
        wait_until(lambda: job.poll() is not None or any(Path("results.h5.parts").glob("results.*.tmp")))
        skip_time(3600)
        assert "the time limit during the merge" in first_line + finish(job, 75)
    assert runs_done() == 16000 and not list(Path("results.h5.parts").glob("*.tmp"))
