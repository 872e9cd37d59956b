#!/bin/bash
# A job array in which each task plays its own runs, and a job that pools them once all are complete.
#   jobs/slurm/array.sbatch [SHARDS [RUNS_PER_SHARD [JOB_FILE [FOLDER [SBATCH_OPTION...]]]]]
# Run it from a shell: it submits itself. Run the same command again to resume any shard that has stopped.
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

# Otherwise, use the programs that came with this script.
here=$(dirname "$(realpath "$0")")
PATH=$PATH:$here/../../build/bin:$here/../../../../bin:$here
program=$(command -v mg_ensemble) || { echo "cannot find mg_ensemble; set MG_BIN to its folder" >&2; exit 2; }
bin=$(dirname "$(realpath "$program")")
for paper in {.,"$bin/../share/mg_ensemble","$bin/../.."}/jobs/paper.ini; do [[ -e $paper ]] && break; done

set -eu
shards=${1:-8} runs=${2:-64} job=${3:-$paper} folder=${4:-shards}
[[ $shards =~ ^[1-9][0-9]*$ && $runs =~ ^[1-9][0-9]*$ ]] || {
  echo "SHARDS and RUNS_PER_SHARD must be whole numbers in plain digits, not '$shards' and '$runs'" >&2
  exit 2
}
# The folder may hold further shards, of an earlier job. Only these belong to this one.
outputs=()
for ((shard = 0; shard < shards; ++shard)); do outputs+=("$folder/shard$shard.h5"); done

# options_of SHARD
options_of() { options=(--config "$job" --runs "$runs" --first-run "$(($1 * runs))" --output "${outputs[$1]}"); }

if [[ ${MG_STAGE:-submit} != submit ]]; then
  # shellcheck source=jobs/slurm/mg_slurm.sh
  source mg_slurm.sh || exit 2
  # Shards may share a node. Open MPI 4 fails to start if another mpirun removes their common folder at that moment.
  export OMPI_MCA_orte_top_session_dir=${TMPDIR:-/tmp}/ompi.$SLURM_JOB_ID.$$
  launcher=(mpirun -n "$SLURM_NTASKS" --bind-to none)
fi

case ${MG_STAGE:-submit} in
  submit)
    mkdir -p "$folder"
    # Bad input, or an existing shard of another job, is refused now instead of after a wait in the queue.
    for shard in "${!outputs[@]}"; do
      ((shard < 2)) || [[ -e ${outputs[shard]} ]] || continue
      options_of "$shard"
      mg_ensemble "${options[@]}" --dry-run >/dev/null
    done
    [[ ! -e $folder/shard$shards.h5 ]] ||
      echo "$folder/shard$shards.h5 and any after it are not of this job: they are kept, and not pooled" >&2
    export MG_BIN=$bin PATH
    settings=("${@:5}" --export=ALL --parsable)
    array=$(MG_STAGE=play sbatch "${settings[@]}" --array="0-$((shards - 1))" "$0" "$shards" "$runs" "$job" "$folder")
    MG_STAGE=pool sbatch "${settings[@]}" --job-name=mg_analyze --dependency="afterok:${array%;*}" \
      --kill-on-invalid-dep=yes "$0" "$shards" "$runs" "$job" "$folder"
    ;;
  play)
    options_of "$SLURM_ARRAY_TASK_ID"
    play "${outputs[SLURM_ARRAY_TASK_ID]}" "${launcher[@]}" mg_ensemble "${options[@]}"
    ;;
  pool)
    set +e
    analyse_on_ranks "$folder/analysis.h5" "${outputs[@]}" --csv "$folder"
    ;;
esac
