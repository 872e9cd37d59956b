# shellcheck shell=bash
# Sourced by the scripts beside it: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(nproc)
cmake_options=()  # for the next build

# shellcheck disable=SC2034  # the other scripts read it
product_packages=(cmake ninja-build g++ libopenmpi-dev openmpi-bin libhdf5-dev libhwy-dev
  libboost-program-options-dev libboost-math-dev libfmt-dev libisal-dev python3-h5py python3-matplotlib python3-numpy)

if ((EUID == 0)); then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

say() { printf '\n== %s\n' "$*"; }

# Where it cannot install, it says what is needed and lets the build find out whether that is there.
install_packages() {
  local missing=() package as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  if command -v apt-get >/dev/null && "${as_root[@]}" true 2>/dev/null; then
    say "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq &&
      "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null && return 0
  fi
  echo "Cannot install packages here. Load what stands for these, as docs/install.md describes: ${missing[*]}" >&2
}

# build PRESET FOLDER [TARGET...], with a preset of CMakePresets.json and its folder.
build() {
  local folder=$root/$2 generator=()
  [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null && generator=(-G Ninja)
  cmake -S "$root" --preset "$1" "${generator[@]}" "${cmake_options[@]}" >/dev/null
  cmake --build "$folder" --parallel "$cores" ${3:+--target "${@:3}"}
}
