# Looks for every dependency before it fails, so that one message lists all that is missing.
include(${CMAKE_CURRENT_LIST_DIR}/find_by_header.cmake)
set(missing "")
macro(mg_require found what package)
  if(NOT ${found})
    string(APPEND missing "\n  ${what} (Debian: ${package})")
  endif()
endmacro()

# The C library has iconv, but a prefix on the include path may bring GNU libiconv's header, which then needs its library.
macro(mg_find_iconv)
  foreach(folder IN ITEMS ${ARGN})
    if(NOT folder STREQUAL "/usr/include" AND EXISTS "${folder}/iconv.h" AND NOT DEFINED Iconv_IS_BUILT_IN)
      set(Iconv_IS_BUILT_IN FALSE)
      set(Iconv_INCLUDE_DIR "${folder}" CACHE PATH "The folder of iconv.h")
      find_library(Iconv_LIBRARY iconv HINTS "${folder}/.." PATH_SUFFIXES lib64 lib)
    endif()
  endforeach()
  find_package(Iconv QUIET)
endmacro()

if(NOT CMAKE_CROSSCOMPILING)
  set(fmt_binary LIBRARY fmt LIBRARY_IS_OPTIONAL)  # the headers alone do, but compile more slowly
endif()
mg_find_by_header(FMT TITLE fmt LEAST 9 DEBIAN libfmt-dev HEADER fmt/format.h ${fmt_binary}
                  VERSION_FILES fmt/base.h fmt/core.h VERSION_MACROS FMT_VERSION)

# Highway's library tells which instruction sets a CPU has. Only x86 has a choice to make.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(highway_binary LIBRARY hwy)
endif()
mg_find_by_header(HIGHWAY TITLE Highway LEAST 1.0.3 DEBIAN libhwy-dev HEADER hwy/highway.h ${highway_binary}
                  VERSION_FILES hwy/base.h hwy/highway.h VERSION_MACROS HWY_MAJOR HWY_MINOR HWY_PATCH)
if(NOT highway_binary)
  set(HIGHWAY_LIBRARY "")
  set(highway_targets HWY_COMPILE_ONLY_STATIC "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
elseif(HIGHWAY_VERSION VERSION_LESS 1.0.4)
  set(highway_targets "HWY_DISABLED_TARGETS=HWY_SSSE3")
else()
  # The bits below HWY_AVX3 are its successors: AVX3_DL, AVX3_ZEN4, AVX3_SPR, AVX10_2. Their CPUs run the AVX3 kernels.
  set(highway_targets "HWY_DISABLED_TARGETS=(HWY_SSSE3|(HWY_AVX3-1))")
endif()

if(NOT MG_GAME_ONLY)
  find_package(Threads REQUIRED)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  mg_require(MPI_CXX_FOUND "MPI" libopenmpi-dev)
  find_package(HDF5 1.10.3 QUIET COMPONENTS C HL)
  mg_require(HDF5_FOUND "HDF5 1.10.3 or later, serial or parallel, with its high-level library" libhdf5-dev)
  find_package(Boost 1.71 CONFIG QUIET COMPONENTS program_options)
  mg_require(Boost_FOUND "Boost 1.71 or later, with Program_options" libboost-program-options-dev)
  mg_find_by_header(ISAL TITLE ISA-L LEAST 2.26 DEBIAN libisal-dev HEADER isa-l/igzip_lib.h LIBRARY isal
                    VERSION_FILES isa-l.h VERSION_MACROS ISAL_MAJOR_VERSION ISAL_MINOR_VERSION ISAL_PATCH_VERSION)
  mg_find_iconv(${FMT_INCLUDE_DIR} ${HIGHWAY_INCLUDE_DIR} ${ISAL_INCLUDE_DIR}
                ${Boost_INCLUDE_DIRS} ${HDF5_INCLUDE_DIRS} ${MPI_CXX_INCLUDE_DIRS})
  mg_require(Iconv_FOUND "iconv" libc6-dev)
endif()

if(missing)
  message(FATAL_ERROR "Not found:${missing}\n"
    "Load these as modules, or name their install prefixes in CMAKE_PREFIX_PATH. See docs/install.md.")
endif()

set(header_folders ${FMT_INCLUDE_DIR} ${HIGHWAY_INCLUDE_DIR} ${ISAL_INCLUDE_DIR}
                   ${HDF5_INCLUDE_DIRS} ${Boost_INCLUDE_DIRS} ${MPI_CXX_INCLUDE_DIRS})
mg_put_first(fmt ${FMT_INCLUDE_DIR} ${header_folders})
mg_put_first(hwy ${HIGHWAY_INCLUDE_DIR} ${header_folders})
if(NOT MG_GAME_ONLY)
  mg_put_first(isa-l ${ISAL_INCLUDE_DIR} ${header_folders})
endif()

if((CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  message(WARNING "${CMAKE_CXX_COMPILER} is too old: its version is ${CMAKE_CXX_COMPILER_VERSION}. Load GCC 12 or "
    "Clang 14, or later, and configure again with --fresh.")
endif()
