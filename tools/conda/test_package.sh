#!/bin/bash
# Run in an environment that has the conda package: the README's Python lines and a game of the gallery, on two ranks.
set -euo pipefail
manual=$(dirname "$(command -v mg_ensemble)")/../share/doc/mg_ensemble
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

awk '/^```/ { inside = $0 == "```python"; next } inside' "$manual/README.md" |
  sed 's/mg_ensemble.run("savit.h5"/&, ranks=2/' >readme.py
grep -F ranks=2 readme.py
python readme.py
test -s savit.pdf

mg_build "$manual/docs/example/games/batch.cpp"
mpirun -n 2 ./batch --config "$manual/docs/example/games/batch.ini" --runs 4 -o batch.h5
mg_analyze batch.h5
mg_plot analysis.h5 --figure observables
