#!/bin/bash
# One job on 256 ranks that requeues itself until its output is complete, and then analyses it.
#   sbatch jobs/slurm/paper.sbatch [JOB_FILE [OUTPUT [OPTION...]]]
#SBATCH --job-name=mg_ensemble
#SBATCH --ntasks=256
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Site settings ----------------------------------------------------------------------------------
##SBATCH --partition=compute
##SBATCH --account=myproject
# module load openmpi hdf5 boost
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

job=${1:-$paper}
output=${2:-results.h5}

# shellcheck source=jobs/slurm/mg_slurm.sh
source mg_slurm.sh || exit 2

# mg_ensemble stops by itself before the time limit. Never add --overwrite: each requeue would start afresh.
launcher=(mpirun -n "${SLURM_NTASKS:-256}" --bind-to none)
play "$output" "${launcher[@]}" mg_ensemble --config "$job" --output "$output" "${@:3}"
analyse_on_ranks "${output%.h5}_analysis.h5" "$output" --csv "${output%.h5}_tables"
