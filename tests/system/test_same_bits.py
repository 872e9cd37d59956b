"""Every dataset depends on the seed, the cell and the run, and on nothing else."""
import numpy as np
import pytest
from programs import BUILD, SMALL_JOB, assert_same_datasets, datasets, run


@pytest.mark.parametrize("ranks", [1, 2, 7])
def test_any_rank_count_gives_the_same_datasets(undisturbed, ranks):
    printed = run(f"mg_ensemble {SMALL_JOB}", ranks)
    assert_same_datasets("results.h5", undisturbed)
    assert "worker utilisation" in printed.splitlines()[-1]


def test_more_ranks_than_units_and_the_plain_engine_give_the_same_datasets():
    job = "-m 3 -s 3 --theta 0.1 --horizon 20 --runs 2 --steps 500"
    run(f"mg_ensemble {job} -o vector.h5", ranks=5)
    run(f"mg_ensemble {job} -o plain.h5 --simd plain")
    assert_same_datasets("vector.h5", "plain.h5")


def test_a_run_does_not_depend_on_the_grid_the_shard_or_the_recording(undisturbed):
    run("mg_ensemble -m 5 -s 3 --first-run 10 --runs 30 --record-runs 0")
    whole, shard = datasets(undisturbed), datasets("results.h5")
    assert len(shard) == 12
    for name, values in shard.items():
        np.testing.assert_array_equal(values, whole[name][10:40])


def test_every_run_has_a_seed_of_its_own(undisturbed):
    run(f"mg_ensemble {SMALL_JOB} --seed 2")
    seeds = [data for path in (undisturbed, "results.h5") for name, data in datasets(path).items() if "seed" in name]
    assert len(np.unique(seeds)) == 2 * 6 * 700


def test_long_messages_go_in_pieces():
    assert run(f"{BUILD}/tests/communicator_test", ranks=3).count("PASSED") == 3
