format: jb-book
root: index
parts:
  - caption: The papers
    chapters:
      - { file: tenekedjiev2021, title: 1. Oscillating water column }
      - { file: mahmoodi2017, title: 2. Buoys and weather }
      - { file: wang2021, title: 3. Cone buoy }
      - { file: sfravara2024, title: 4. Savonius turbine }
      - file: ledger
      - file: errata
  - caption: Beyond the papers
    chapters:
      - { file: comparison, title: 5. Which model to trust }
      - { file: annual-energy, title: 6. Annual energy }
      - { file: explorer, title: 7. Try an OWC design }
  - caption: Using wecfit
    chapters:
      - file: own-data
      - file: formats
      - file: running
      - file: api
      - file: speed
  - caption: Methods
    chapters:
      - { file: methods-regression, title: Regression }
      - { file: methods-learning, title: "Networks, GEP and LDBOD" }
      - { file: methods-physics, title: Hydrodynamics }
      - { file: methods-turbine, title: Turbines and trees }
      - file: symbols
  - caption: About
    chapters:
      - file: cite
      - file: sources
      - file: status
      - file: adding-a-paper
