# The conda package. "tools/check package" builds and tests it; docs/install.md describes how to install it.
context:
  version: "1.1.0"  # a test holds it to tools/python/mg_ensemble/version.py

package:
  name: mg_ensemble
  version: ${{ version }}

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    env:
      MG_COMMIT: ${{ env.get("MG_COMMIT", default="") }}
    content:
      - cmake --preset release -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib
        -DMG_GAME_COMPILER="$PREFIX/bin/g++" -DMG_PYTHON="$PYTHON"
      - cmake --build build --parallel "$CPU_COUNT"
      - cmake --install build
      # The Python package moves to where this environment's Python finds it.
      - '"$PYTHON" -m pip install --no-deps --no-build-isolation "$PREFIX/share/mg_ensemble/python"'
      - rm -r "$PREFIX/share/mg_ensemble/python"

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - cmake >=3.25
    - ninja
  host:
    - openmpi
    - hdf5
    - fmt >=9
    - isa-l >=2.26
    - libboost-devel
    - libhwy >=1.0.3
    - libiconv
    - python >=3.10
    - pip
    - setuptools
    # mg_plot's man page is written by mg_plot's own code.
    - h5py
    - matplotlib-base >=3.6
    - scipy
  run:
    - gxx  # for mg_build
    - python
    - h5py
    - matplotlib-base >=3.6
    - numpy
    - scipy

tests:
  - script:
      - mg_ensemble --version | grep -F "mg_ensemble ${{ version }} "
      - bash tools/conda/test_package.sh
    files:
      source:
        - tools/conda/test_package.sh

about:
  summary: MPI ensemble runner for the Minority Game, with the Crowd-Anticrowd theory beside it
