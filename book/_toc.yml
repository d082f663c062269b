format: jb-book
root: index
parts:
  - caption: The papers
    chapters:
      - file: tenekedjiev2021
      - file: ledger
  - caption: Methods
    chapters:
      - file: methods-regression
  - caption: Using wecfit
    chapters:
      - file: running
      - file: own-data
      - file: api
  - caption: About
    chapters:
      - file: status
      - file: references
