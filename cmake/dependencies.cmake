# An active conda environment comes before the system, if the compiler is its own.
if(DEFINED ENV{CONDA_PREFIX})
  cmake_path(SET environment NORMALIZE "$ENV{CONDA_PREFIX}")
  cmake_path(IS_PREFIX environment "${CMAKE_CXX_COMPILER}" NORMALIZE compiles_in_environment)
  if(compiles_in_environment)
    list(APPEND CMAKE_PREFIX_PATH "${environment}")
  endif()
endif()

set(missing "")
# Some packages accept only their own major version, so the lower bounds are checked here.
macro(peanut_find package least version)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND OR "${${version}}" VERSION_LESS ${least})
    list(APPEND missing "${package} ${least}")
  endif()
endmacro()

find_package(Threads REQUIRED)
peanut_find(hwy 1.0.3 hwy_VERSION CONFIG)
peanut_find(fmt 8.1 fmt_VERSION CONFIG)
peanut_find(CLI11 2.1 CLI11_VERSION CONFIG)
peanut_find(nlohmann_json 3.11 nlohmann_json_VERSION CONFIG)
peanut_find(ZLIB 1.2.11 ZLIB_VERSION_STRING)
peanut_find(PNG 1.6.37 PNG_VERSION_STRING)
peanut_find(Freetype 2.10 FREETYPE_VERSION_STRING)
find_file(PEANUT_FONT DejaVuSans.ttf DOC "The font of the command's pictures"
  PATHS /usr /usr/local ENV CONDA_PREFIX
  PATH_SUFFIXES fonts share/fonts/truetype/dejavu share/fonts/dejavu share/fonts/dejavu-sans-fonts
    share/fonts/TTF share/fonts/truetype)
if(NOT PEANUT_FONT)
  list(APPEND missing "the font DejaVuSans.ttf")
endif()

if(missing)
  list(JOIN missing ", " missing)
  message(FATAL_ERROR "Peanut needs these, or later versions: ${missing}. There are three ways on.\n"
    "Without root, build in an environment from conda-forge:\n"
    "  conda env create -f environment.yml && conda activate peanut\n"
    "Without root or a compiler, install a wheel, which `make wheel` builds on another machine:\n"
    "  pip install peanut_stokes-*.whl\n"
    "On Debian or Ubuntu:\n"
    "  apt-get install g++ libhwy-dev libfmt-dev libcli11-dev nlohmann-json3-dev zlib1g-dev "
    "libpng-dev libfreetype-dev fonts-dejavu-core")
endif()
