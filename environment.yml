# Everything that building and using Peanut needs, without root:
#   conda env create -f environment.yml && conda activate peanut && pip install .
name: peanut
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - cmake>=3.25
  - ninja
  - git
  - cli11>=2.1
  - fmt>=8.1
  - libhwy>=1.0.3
  - nlohmann_json>=3.11
  - zlib>=1.2.11
  - libpng>=1.6.37
  - freetype>=2.10
  - font-ttf-dejavu-sans-mono
  - python>=3.10
  - pip
  - numpy>=1.23
  - matplotlib-base>=3.6
  - scipy>=1.9
