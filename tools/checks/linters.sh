# shellcheck shell=bash disable=SC2154  # it shares its variables with tools/check, which sources it
# The stages of tools/check that only read the sources.

# Runs every linter, so that one run shows all findings.
check_style() {
  install_packages "${product_packages[@]}" clang-format shellcheck python3-flake8 python3-mypy python3-pandas \
    python3-xarray python3-networkx
  local status=0
  # The baseline of the benchmarks stays as it was written.
  find src include tests docs -name '*.?pp' -not -name textbook_mg.cpp -print0 |
    xargs -0 clang-format --dry-run --Werror || status=1
  grep -rlZE '^#(!/bin/| shellcheck)' .ci tools jobs | xargs -0 shellcheck || status=1
  "$python" -m flake8 tools tests docs || status=1
  "$python" -m mypy --config-file tools/python/pyproject.toml --cache-dir build/mypy tools/python/mg_ensemble \
    tools/site tests/benchmarks || status=1
  return "$status"
}

check_tidy() {
  install_packages "${product_packages[@]}" clang clang-tidy libclang-rt-dev libgtest-dev libbenchmark-dev
  choose_one_instruction_set
  build sanitize build/sanitize mg_version
  local status=0 log=build/clang-tidy.log
  run-clang-tidy -quiet -j "$cores" -p build/sanitize &>"$log" || status=1
  # The examples are not part of the build. They see only the public headers.
  find docs/example -name '*.cpp' -print0 |
    xargs -0 -P "$cores" -I {} clang-tidy --quiet {} -- -std=c++20 -Iinclude -Wall -Wextra &>>"$log" || status=1
  ((status == 0)) || grep -vE '^(clang-tidy|[0-9]+ warnings? generated)' "$log"
  return "$status"
}

check_docs() {
  tools/docs ${conda:+"$conda"}
}
