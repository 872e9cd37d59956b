# shellcheck shell=bash
# Runs the stages of tools/check and counts their results. A stage is a function check_NAME. It writes a JUnit report
# for each run of a test program into the folder $reports. A stage without reports, such as a linter, counts as one test.

passed=0 failed=0 skipped=0 failed_stages=()
stage_skipped=77  # the exit code of a stage that cannot run on this machine

# Prints the numbers of passed, failed and skipped tests in the reports of a folder.
count_reports() {
  find "$1" -name '*.xml' -exec cat {} + | { grep -o '<testsuite [^>]*>' || true; } | awk '
    function number(name) {
      return match($0, " " name "=\"[0-9]+") ? substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 3) : 0
    }
    { tests += number("tests"); bad += number("failures") + number("errors"); left += number("skipped") + number("disabled") }
    END { print tests - bad - left, bad + 0, left + 0 }'
}

# count_stage NAME EXIT_CODE
count_stage() {
  local good bad left
  read -r good bad left < <(count_reports "$reports")
  if (($2 == stage_skipped)); then
    left=$((left + 1))
  elif (($2 != 0 && bad == 0)); then
    bad=1  # the build failed, or a test program crashed before it wrote its report
  elif ((good + bad + left == 0)); then
    good=1
  fi
  passed=$((passed + good)) failed=$((failed + bad)) skipped=$((skipped + left))
  ((bad == 0)) || failed_stages+=("$1")
}

print_verdict() {
  [[ -z $running ]] || count_stage "$running (interrupted)" 1
  rm -rf "$all_reports"
  say "Ended after $SECONDS s.${failed_stages[*]:+ Failed: ${failed_stages[*]}}"
  echo "check: $passed passed, $failed failed, $skipped skipped"
  exit $((failed > 0))
}

# Runs every stage, also after one has failed, and exits with the verdict.
run_stages() {
  local status
  all_reports=$(mktemp -d) running=''
  trap print_verdict EXIT
  trap exit INT TERM HUP
  for running; do
    say "$running, at $SECONDS s"
    reports=$(mktemp -d -p "$all_reports")
    # After "if" or "||", bash would ignore failures inside the stage.
    set +e
    (
      set -e
      "check_$running"
    )
    status=$?
    set -e
    count_stage "$running" "$status"
  done
  running=''
}
