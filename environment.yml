# conda env create -f environment.yml && conda activate wecfit
name: wecfit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[test]
