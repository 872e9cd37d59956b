# All that tools/quickstart needs: the compiler, the libraries, MPI and Python.
name: mg_ensemble
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cmake >=3.25
  - ninja
  - gcc
  - gxx
  - openmpi
  - hdf5
  - fmt >=9
  - isa-l >=2.26
  - libboost-devel
  - libhwy >=1.0.3
  - python >=3.10
  - h5py
  - matplotlib-base >=3.6
  - numpy
  - scipy
