format: jb-book
root: book/intro
parts:
  - caption: The papers
    chapters:
      - file: chapters/looker2015
  - caption: Reference
    chapters:
      - file: book/scorecard
      - file: book/references
