# shellcheck shell=bash disable=SC2034,SC2154  # it shares its variables with tools/check, which sources it
# The stages of tools/check that run tests: as built for use, under the sanitizers, and for other instruction sets.

extra_debian_packages=(make procps time file dpkg-dev libgtest-dev python3-pytest python3-pytest-xdist python3-pip
  python3-setuptools python3-wheel python3-nbclient python3-ipykernel python3-pandas python3-xarray python3-netcdf4
  python3-h5netcdf python3-networkx netcdf-bin octave hdf5-tools libhdf5-java libslf4j-java default-jdk-headless)
extra_conda_packages=(make gtest pytest pytest-xdist pip setuptools wheel nbclient ipykernel pandas xarray netcdf4
  h5netcdf networkx)
extra_python_modules=(pytest xdist pip nbclient ipykernel pandas xarray netCDF4 h5netcdf networkx)
extra_cmake_checks=(-DMG_TESTS=ON)

# run_unit_tests FOLDER [CTEST_OPTION...]
run_unit_tests() {
  local folder=$root/$1 status=0
  rm -rf "$folder/tests/reports"
  ctest --test-dir "$folder" --parallel "$cores" --output-on-failure --no-tests=error "${@:2}" || status=$?
  [[ ! -d $folder/tests/reports ]] || mv "$folder/tests/reports" "$(mktemp -d -p "$reports")"
  return "$status"
}

# run_system_tests FOLDER PYTEST_ARGUMENT...
# The tests wait about half of the time, so there are more workers than cores. Each file goes to one worker, so that
# its fixtures are made once.
run_system_tests() {
  local workers=$((cores < 8 ? 2 * cores + 1 : 16))
  MG_BUILD=$root/$1 "$python" -B -m pytest -q --numprocesses "$workers" --dist loadfile --durations=10 \
    --junitxml="$(mktemp -p "$reports" --suffix .xml)" "${@:2}"
}

# Each further instruction set would add minutes, for the same source. MG_ALL_TARGETS=1 takes them all.
choose_one_instruction_set() {
  local flags=''
  if [[ -z ${MG_ALL_TARGETS:-} ]] && grep -qw avx2 /proc/cpuinfo; then
    flags='-DHWY_COMPILE_ONLY_STATIC -march=haswell -maes'
  fi
  cmake_options=(-DCMAKE_CXX_FLAGS="$flags")
}

check_unit() {
  provide_dependencies "$conda"
  build check build
  run_unit_tests build
}

check_system() {
  provide_dependencies "$conda"
  build check build
  run_system_tests build tests/system
}

check_sanitize() {
  install_packages "${product_packages[@]}" clang libclang-rt-dev libgtest-dev libbenchmark-dev
  choose_one_instruction_set
  build sanitize build/sanitize game_tests unit_tests
  run_unit_tests build/sanitize
}

check_threads() {
  provide_dependencies "$conda"
  choose_one_instruction_set
  build threads build/threads mg_ensemble mg_analyze
  run_system_tests build/threads tests/threads
}

check_aarch64() {
  install_packages "${product_packages[@]}" g++-aarch64-linux-gnu qemu-user googletest
  build aarch64 build/aarch64
  run_unit_tests build/aarch64
}

check_avx512() {
  provide_dependencies "$conda"
  build check build game_tests
  tools/with-avx512 build/tests/game_tests --gtest_brief=1
}
