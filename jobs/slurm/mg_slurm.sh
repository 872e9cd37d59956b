#!/bin/bash
# Functions for the batch scripts, which run a job over as many allocations as it needs.
# SLURM runs a copy of a script in another folder, so they source this file from PATH, beside mg_ensemble.
#   play OUTPUT LAUNCH_COMMAND...     returns once OUTPUT is complete; otherwise it requeues, or says why not and exits
#   analyse OUTPUT COMMAND...         runs a command that writes OUTPUT, in a later allocation if necessary
#   analyse_on_ranks OUTPUT ARG...    the same for mg_analyze, started by the words in the array $launcher

watchdog=$(dirname "$(realpath "${BASH_SOURCE[0]}")")/mg_watchdog
[[ -x $watchdog ]] || watchdog=mg_watchdog
job_name=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job_name=${job_name:-${SLURM_JOB_ID:-}}
job_start=$(date +%s)
job_end=0
((${SLURM_JOB_END_TIME:-0} <= job_start)) || job_end=$SLURM_JOB_END_TIME
made_progress=0

log_message() { echo "batch script: $*" >&2; }

# query_squeue FORMAT: ignores the variables that filter squeue's output.
query_squeue() (
  unset "${!SQUEUE_@}" SLURM_CLUSTERS
  SLURM_TIME_FORMAT=%s timeout 5 squeue --all -h -j "$job_name" -o "$1" 2>/dev/null
)

# mg_ensemble stops a margin before the end, and is done by the middle of it. The last quarter is this script's.
# The controller is asked only if the end is not known, and once near it, in case the limit was raised.
next_query=$((job_start + 10 + RANDOM % 20))
is_time_up() {
  local now answer reserve
  printf -v now '%(%s)T' -1
  reserve=$(((job_end - job_start) / 40))
  reserve=$((reserve < 3 ? 3 : reserve > 30 ? 30 : reserve))
  if ((now >= next_query && (job_end == 0 || now >= job_end - reserve - 15))); then
    answer=$(query_squeue %e)
    [[ ! $answer =~ ^[0-9]+$ ]] || job_end=$answer
    next_query=$((now + (job_end == 0 ? (now - job_start) : 20)))
  fi
  ((job_end > 0 && now >= job_end - reserve))
}

# supervise FOLDER COMMAND...: runs the command under mg_watchdog, whose status file goes into FOLDER. It sets $status
# to the exit code, and $timed_out to 1 if the command had to be ended because the allocation is about to end.
supervise() {
  local child
  if [[ $(type -t "$2") == function ]]; then
    "${@:2}" & # only this shell can run it
  else
    "$watchdog" ${expect_start:+--expect-start} --status-dir "$@" &
  fi
  child=$! timed_out=0
  trap 'kill -USR1 "$child"' USR1 # `scancel --batch --signal=USR1` reaches only this shell
  while kill -0 "$child" 2>/dev/null; do
    if ((!timed_out)) && is_time_up; then
      timed_out=1
      kill -ALRM "$child"
    fi
    sleep 0.25
  done
  trap : USR1
  status=0
  wait "$child" || status=$?
}

# Lists the saved work. A start that saves anything adds a segment or a checkpoint, and a merge makes a new file.
saved_work() {
  find "$parts/" -maxdepth 1 -size +0 \( -name '*.open' -o -name '*.seg' -o -name '*.state' \) -printf '%f\n' \
    2>/dev/null | sed 's/\.[a-z]*$//' | sort -u
  [[ -e $parts/job ]] || stat -L -c '~%i %Y' "$1" 2>/dev/null
}

# requeue REASON
requeue() {
  local state
  if ((${SLURM_RESTART_COUNT:-0} >= ${MG_MOST_REQUEUES:-1000})); then
    log_message "$1, but it has been requeued ${SLURM_RESTART_COUNT:-0} times (MG_MOST_REQUEUES); submit it again to resume"
    exit 75
  fi
  state=$(query_squeue %T)
  [[ -z $state || $state == RUNNING ]] || exit 75 # a requeue would revive a job that has just been cancelled
  log_message "$1, so job $job_name goes back into the queue. All is well if SLURM now calls it cancelled due to job requeue."
  for _ in 1 2 3; do
    scontrol requeue "$job_name" && exit 0
    sleep 1
  done
  log_message "SLURM refuses to requeue it; submit it again to resume"
  exit 75
}

# Succeeds if the command or its job file sets --overwrite.
overwrites() {
  local word previous=
  for word; do
    [[ $word == --overwrite ]] && return 0
    [[ $previous == --config ]] && grep -qsiE '^\s*(--)?overwrite\s*(=\s*"?(true|yes|on|1)\b|$)' "$word" && return 0
    previous=$word
  done
  return 1
}

play() {
  set +e
  local output parts before
  output=$(realpath -m "$1")
  parts=$output.parts
  shift
  before=$(saved_work "$output")
  supervise "${output%/*}/" "$@"
  ! saved_work "$output" | grep -qvxFf <(echo "$before") || made_progress=1

  if ((status == 0)); then
    [[ -e $parts/job ]] || return 0
    status=75
  fi
  if ((status == 2)); then
    log_message "not requeued: the input is bad; correct what mg_ensemble names above, and submit again"
  elif ((!made_progress)); then
    log_message "not requeued: this start has made no progress (exit code $status)." \
      "Correct what is named above, or raise --time if it was too short to save a run or to merge the file"
  elif overwrites "$@"; then
    log_message "not requeued: --overwrite would discard what is saved; submit again without it"
  else
    requeue "$output is not complete, and this start has made progress"
  fi
  exit "$status"
}

analyse() {
  supervise "$(dirname "$1")" "${@:2}"
  ((timed_out && status != 0)) || return "$status"
  rm -f "$1".[0-9]*.tmp
  ((made_progress)) && requeue "the analysis needs more time than is left"
  log_message "not requeued: the analysis does not fit in a whole allocation; raise --time, or run: ${*:2}"
  exit 75
}

# The allocation may have lost a node while the job ran, and the launcher would then fail or hang.
# shellcheck disable=SC2154  # the batch script sets $launcher
analyse_on_ranks() {
  local command=(mg_analyze "${@:2}" --output "$1")
  if ((${SLURM_NTASKS:-1} > 1)); then
    expect_start=1 analyse "$1" "${launcher[@]}" "${command[@]}" && return
    ((status != 2)) || return 2
    log_message "the analysis has failed on $SLURM_NTASKS ranks, and is repeated on one"
  fi
  analyse "$1" "${command[@]}"
}
