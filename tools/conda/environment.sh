# shellcheck shell=bash disable=SC2034,SC2154  # it shares its variables with tools/common.sh, which sources it
# Makes and enters the local conda environment of tools/quickstart and tools/check.

conda_environment=$root/build/conda/env

conda_tool() {
  local tool
  for tool in micromamba mamba conda "${MAMBA_EXE:-}" "${CONDA_EXE:-}"; do
    type -P "$tool" && return 0
  done
  return 1
}

require_conda_tool() {
  conda_tool >/dev/null && return 0
  cat >&2 <<'END'
A local conda environment can provide the compiler and all libraries without root, but there is no micromamba, mamba
or conda on the path. On a cluster, "module avail" often lists one, as miniforge, mamba or anaconda. Otherwise install
micromamba into your home folder: it is a single file, and its manual explains how under "Micromamba Installation".
Then run this command again. docs/install.md describes how to build without conda.
END
  return 1
}

# create_conda_environment FOLDER PACKAGE...      Does nothing if the folder was made with these packages already.
create_conda_environment() {
  local folder=$1 wanted
  shift
  wanted=$(printf '%s\n' "$@")
  if [[ -e $folder/requested ]] && ! grep -qvxFf "$folder/requested" <<<"$wanted"; then return 0; fi
  require_conda_tool
  say "Creating a conda environment in $folder"
  rm -rf "$folder"
  "$(conda_tool)" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@" >/dev/null
  echo "$wanted" >"$folder/requested"
}

# Prints the prefix of a program that a site's module has put on the path: neither the system's, nor conda's.
site_prefix_of() {
  local name program prefix
  for name; do
    program=$(type -P "$name") || continue
    prefix=$(dirname "$(dirname "$program")")
    [[ $prefix != / && $prefix != /usr && ! -d $prefix/conda-meta ]] && echo "$prefix" && return 0
  done
  return 1
}

# use_conda_environment [PACKAGE...]      Enters the environment of environment.yml, with these further packages.
# A site's MPI knows its network and its scheduler, so a loaded module is preferred to conda's, and so is its HDF5.
use_conda_environment() {
  local packages mpi hdf5
  mapfile -t packages < <(sed -n '/^dependencies:/,$ s/^ *- //p' "$root/tools/conda/environment.yml")
  mpi=$(site_prefix_of mpicxx) || true
  hdf5=$(site_prefix_of h5cc h5pcc) || hdf5=${HDF5_ROOT:-${HDF5_DIR:-}}
  [[ -e $hdf5/include/hdf5.h ]] || hdf5=''
  if [[ -n $mpi ]]; then
    # The environment must then have no MPI, whose mpirun and library would come first.
    mapfile -t packages < <(printf '%s\n' "${packages[@]}" | grep -v '^openmpi')
    conda_environment+=-without-mpi
  fi
  create_conda_environment "$conda_environment" "${packages[@]}" "$@"

  export PATH=$conda_environment/bin:$PATH CC=$conda_environment/bin/gcc CXX=$conda_environment/bin/g++
  export CMAKE_PREFIX_PATH=$conda_environment HDF5_ROOT=${hdf5:-$conda_environment} PYTHONNOUSERSITE=1
  unset PYTHONPATH PYTHONHOME
  python=$conda_environment/bin/python3
  export MG_PYTHON=$python
  [[ -z $mpi ]] || { echo "Using the site's MPI in $mpi" && export MPI_HOME=$mpi; }
  [[ -z $hdf5 ]] || echo "Using the site's HDF5 in $hdf5"
  # A site's libraries need others, which the linker of conda's compiler does not search for. The loader finds them.
  [[ -z $mpi$hdf5 ]] || export LDFLAGS="${LDFLAGS:-} -Wl,--allow-shlib-undefined"
  conda_toolchain="$conda_environment $mpi $hdf5"
}
