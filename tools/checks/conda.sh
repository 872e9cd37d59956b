# shellcheck shell=bash disable=SC2034,SC2154  # it shares its variables with tools/check, which sources it
# The stages of tools/check that use conda-forge's current compiler and libraries.

# Compiles and links the programs, without the optimiser, which would take most of the time.
check_headers() {
  conda_tool >/dev/null || { echo "Skipped: there is no micromamba, mamba or conda." && return "$stage_skipped"; }
  use_conda_environment
  choose_one_instruction_set
  build headers build/conda/headers mg_ensemble mg_analyze
}

# MPICH comes from an environment of its own, as a site's module would. Only the code that calls MPI is compiled again.
test_with_mpich() {
  local mpich=$root/build/conda/mpich
  create_conda_environment "$mpich" mpich
  export PATH=$mpich/bin:$PATH CMAKE_PREFIX_PATH=$mpich:$CMAKE_PREFIX_PATH
  cmake_options=(-U 'MPI*')
  build check build/conda/check mg_ensemble mg_analyze own_games communicator_test
  ldd build/conda/check/bin/mg_ensemble | grep -F "$mpich/lib/libmpi"
  run_system_tests build/conda/check tests/system -m any_mpi
}

check_conda() {
  [[ -x build/bin/mg_ensemble ]] || tools/check unit  # the build whose stopped job is resumed
  use_conda_environment "${extra_conda_packages[@]}"
  cmake_options=(-U 'MPI*')
  build check build/conda/check
  local status=0
  run_unit_tests build/conda/check || status=1
  export MG_OTHER_BUILD=$root/build
  run_system_tests build/conda/check tests/system || status=1
  test_with_mpich
  return "$status"
}

# Builds the conda package into build/conda/package. rattler-build then installs it into a new environment, and runs
# the recipe's tests there.
check_package() {
  create_conda_environment "$root/build/conda/rattler" rattler-build
  MG_COMMIT=$(git describe --always --dirty --abbrev=12 --exclude='*' 2>/dev/null || true) CPU_COUNT=$cores \
    build/conda/rattler/bin/rattler-build build --recipe tools/conda/recipe.yaml --channel conda-forge \
    --output-dir build/conda/package
}
