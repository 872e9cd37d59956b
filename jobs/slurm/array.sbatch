#!/bin/bash
# A job array in which each task plays its own runs, and a job that pools them once all are complete.
#   jobs/slurm/array.sbatch [SHARDS [RUNS_PER_SHARD [JOB_FILE [FOLDER [SBATCH_OPTION...]]]]]
# Run it from a shell: it submits itself. The same command goes on with any shard that has stopped.
#SBATCH --job-name=mg_shard
#SBATCH --ntasks=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Site settings ----------------------------------------------------------------------------------
##SBATCH --partition=compute
##SBATCH --account=myproject
# module load openmpi hdf5 boost
PATH=${MG_BIN:-$PWD/build/bin}:$PATH
# -----------------------------------------------------------------------------------------------------

set -eu
shards=${1:-8} runs=${2:-64} job=${3:-jobs/paper.ini} folder=${4:-shards}

case ${MG_STAGE:-submit} in
  submit)
    mg_ensemble --config "$job" --runs "$runs" --output "$folder.h5" --dry-run --overwrite >/dev/null
    mkdir -p "$folder"
    settings=("${@:5}" --export=ALL --parsable)
    array=$(MG_STAGE=play sbatch "${settings[@]}" --array="0-$((shards - 1))" "$0" "$shards" "$runs" "$job" "$folder")
    MG_STAGE=pool sbatch "${settings[@]}" --job-name=mg_analyze --ntasks=1 --dependency="afterok:${array%;*}" \
      --kill-on-invalid-dep=yes "$0" "$shards" "$runs" "$job" "$folder"
    ;;
  play)
    mpirun -n "$SLURM_NTASKS" --bind-to none mg_ensemble --config "$job" --runs "$runs" \
      --first-run "$((SLURM_ARRAY_TASK_ID * runs))" --output "$folder/shard$SLURM_ARRAY_TASK_ID.h5" || {
      status=$?
      ((status == 75 && ${SLURM_RESTART_COUNT:-0} < ${MG_MOST_REQUEUES:-100})) || exit "$status"
      scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    }
    ;;
  pool)
    mg_analyze "$folder"/shard*.h5 --output "$folder/analysis.h5" --csv "$folder"
    ;;
esac
