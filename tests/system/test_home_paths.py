"""A leading ~ means the home folder, also where the shell does not expand it."""
import os
from pathlib import Path

from programs import run

SHORT = "mg_ensemble -N 3 -m 2 -s 2 --runs 2 --steps 20"


def test_options_operands_and_job_files_expand_the_home_folder():
    home = Path("home").absolute()
    home.mkdir()
    (home / "links.txt").write_text("0 2\n1 2\n")
    (home / "job.ini").write_text("network = ~/links.txt\noutput = '~/a.h5'\n")
    for command in (f"{SHORT} --config=~/job.ini", "mg_ensemble --replay 1 --from ~/a.h5 -o ~/b.h5",
                    "mg_analyze ~/a.h5 --output=~/c.h5 --csv=~"):
        run(command, env={"HOME": str(home)})
    assert os.listdir() == ["home"] and {"a.h5", "b.h5", "c.h5", "volatility.csv"} <= set(os.listdir(home))


def test_any_other_tilde_is_part_of_the_name():
    os.mkdir("~")
    for name in ("~no such user.h5", "a~.h5", "./~/b.h5"):
        run(f"{SHORT} -o '{name}'")
        assert Path(name).is_file()
