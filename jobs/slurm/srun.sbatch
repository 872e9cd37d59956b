#!/bin/bash
# For sites that launch with srun. It requeues itself until its output is complete, and then analyses it.
#   sbatch jobs/slurm/srun.sbatch [JOB_FILE [OUTPUT [OPTION...]]]
#SBATCH --job-name=mg_ensemble
#SBATCH --ntasks=256
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Site settings ----------------------------------------------------------------------------------
##SBATCH --partition=compute
##SBATCH --account=myproject
# module load openmpi hdf5 boost
# export SLURM_MPI_TYPE=pmi2  # one of `srun --mpi=list` that suits the MPI
PATH=${MG_BIN:-$PWD/build/bin}:$PATH
# -----------------------------------------------------------------------------------------------------

# Otherwise, use the programs that came with this script. SLURM runs a copy, and knows the original.
if ! command -v mg_ensemble >/dev/null || ! type -P mg_slurm.sh >/dev/null; then
  script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
  here=$(dirname "${script%%.sbatch*}")
  PATH=$PATH:$here/../../build/bin:$here/../../../../bin:$here:${0%/*}
fi
program=$(command -v mg_ensemble) || { echo "cannot find mg_ensemble; set MG_BIN to its folder" >&2; exit 2; }
bin=$(dirname "$(realpath "$program")")
for paper in {.,"$bin/../share/mg_ensemble","$bin/../.."}/jobs/paper.ini; do [[ -e $paper ]] && break; done

# shellcheck source=jobs/slurm/mg_slurm.sh
source mg_slurm.sh || exit 2

# Unless SLURM_MPI_TYPE chooses, use PMIx. Where srun lists its types without it, use the site's default.
mpi=(--mpi="${SLURM_MPI_TYPE:-pmix}")
if [[ -z ${SLURM_MPI_TYPE:-} ]] && types=$(srun --mpi=list 2>&1) && [[ $types == *none* && $types != *pmix* ]]; then
  mpi=()
fi

# With --kill-on-bad-exit, a dead rank leads to a requeue at once.
launcher=(srun "${mpi[@]}" --kill-on-bad-exit)
output=${2:-results.h5}
play "$output" "${launcher[@]}" mg_ensemble --config "${1:-$paper}" --output "$output" "${@:3}"
analyse_on_ranks "${output%.h5}_analysis.h5" "$output" --csv "${output%.h5}_tables"
