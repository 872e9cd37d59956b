#!/bin/bash
# For sites that launch with srun. If it exits with 75, submit it again.
#   sbatch jobs/slurm/srun.sbatch [JOB_FILE [OUTPUT [OPTION...]]]
#SBATCH --job-name=mg_ensemble
#SBATCH --ntasks=256
#SBATCH --time=04:00:00
#SBATCH --open-mode=append

# ---- Site settings ----------------------------------------------------------------------------------
##SBATCH --partition=compute
##SBATCH --account=myproject
# module load openmpi hdf5 boost
PATH=${MG_BIN:-$PWD/build/bin}:$PATH
# -----------------------------------------------------------------------------------------------------

# Without --kill-on-bad-exit, the other ranks would wait for a dead one until the time limit.
srun --mpi=pmix --kill-on-bad-exit mg_ensemble --config "${1:-jobs/paper.ini}" --output "${2:-results.h5}" "${@:3}"
