# shellcheck shell=bash
# Sourced by the scripts beside it: provides the dependencies, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=${MG_CORES:-$(env -u OMP_NUM_THREADS nproc)}  # clusters often set OMP_NUM_THREADS=1, which nproc would repeat
cmake_options=()                                    # for the next build
python=${MG_PYTHON:-/usr/bin/python3}

product_packages=(cmake ninja-build g++ libopenmpi-dev openmpi-bin libhdf5-dev libhwy-dev libboost-program-options-dev
  libboost-math-dev libfmt-dev libisal-dev python3-h5py python3-matplotlib python3-numpy python3-scipy)

# What a script needs besides the product's own dependencies. It sets these before it calls provide_dependencies.
extra_debian_packages=() extra_conda_packages=() extra_python_modules=() extra_cmake_checks=()

# shellcheck source=tools/conda/environment.sh
source "$root/tools/conda/environment.sh"

if ((EUID == 0)); then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

say() { printf '\n== %s\n' "$*"; }

# Only an administrator is asked for a password. On a cluster, a refused sudo is reported to the staff.
can_use_sudo() {
  command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { id -nG | grep -qwE 'sudo|admin' && sudo true; }; }
}

# Installs those Debian packages that are missing. If it cannot, it names them and goes on, since the machine may have
# the same software under another name.
install_packages() {
  local missing=() package as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  if command -v apt-get >/dev/null && { ((EUID == 0)) || can_use_sudo; }; then
    say "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq &&
      "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null && return 0
  fi
  echo "These Debian packages cannot be installed here: ${missing[*]}" >&2
}

# Sets `python` to the first Python that has all the modules.
find_python() {
  local modules=(h5py matplotlib numpy scipy "${extra_python_modules[@]}")
  local probe='import importlib.util as u, sys; sys.exit(sys.version_info < (3, 10) or not all(map(u.find_spec, sys.argv[1:])))'
  for python in "${MG_PYTHON:-/usr/bin/python3}" "${MG_PYTHON:-$(command -v python3)}"; do
    "$python" -c "$probe" "${modules[@]}" 2>/dev/null && return 0
  done
  echo "There is no Python 3.10 or later with ${modules[*]}." >&2
  return 1
}

# Whether the machine's own compiler, libraries and Python will do. If not, it prints what is missing.
system_is_complete() {
  local folder printed status=0
  folder=$(mktemp -d)
  printed=$(cmake -S "$root" -B "$folder" -DMG_PLOT=OFF "${extra_cmake_checks[@]}" 2>&1 >/dev/null) || status=1
  rm -rf "$folder"
  [[ $(tr -s ' \n' ' ' <<<"$printed") != *"is too old"* ]] || status=1  # CMake only warns of an old compiler
  ((status == 0)) || echo "$printed" >&2
  command -v mpirun >/dev/null || { echo "There is no mpirun on the path." >&2 && status=1; }
  find_python || status=1
  return "$status"
}

# provide_dependencies [--conda]. Takes the machine's own software if it is complete or Debian's packages make it so,
# and else a local conda environment.
provide_dependencies() {
  if [[ ${1:-} != --conda ]]; then
    install_packages "${product_packages[@]}" "${extra_debian_packages[@]}"
    system_is_complete && return 0
  fi
  use_conda_environment "${extra_conda_packages[@]}"
}

# build PRESET FOLDER [TARGET...], with a preset of CMakePresets.json.
build() {
  local folder=$root/$2 options=("${cmake_options[@]}") toolchain=${conda_toolchain:-system}
  # CMake would keep the compiler and the libraries that it found under another toolchain.
  if [[ $(cat "$folder/toolchain" 2>/dev/null || echo system) != "$toolchain" ]]; then
    rm -f "$folder/CMakeCache.txt"
  fi
  if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then options+=(-G Ninja); fi
  cmake -S "$root" -B "$folder" --preset "$1" "${options[@]}" >/dev/null
  echo "$toolchain" >"$folder/toolchain"
  cmake --build "$folder" --parallel "$cores" ${3:+--target "${@:3}"}
}
