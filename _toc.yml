format: jb-book
root: book/intro
parts:
  - caption: Before you start
    chapters:
      - file: book/primer
  - caption: The papers
    chapters:
      - file: chapters/lewis2020
        title: "Lewis 2020: positivity and prevalence"
      - file: chapters/looker2015
        title: "Looker 2015: the cost of testing"
      - file: chapters/ali2015
        title: "Ali 2015: incidence from notifications"
      - file: chapters/smid2018
        title: "Smid 2018: immunity and screening"
      - file: chapters/dorey2012
        title: "Dorey 2012: a retracted model"
  - caption: From counts to estimates
    chapters:
      - file: chapters/surveillance
        title: Prevalence from routine counts
      - file: chapters/comparison
        title: The methods compared
      - file: chapters/targeting
        title: When testing is targeted
  - caption: What is known
    chapters:
      - file: chapters/policy
        title: What would more screening do?
  - caption: Manual
    chapters:
      - file: book/rerunning
      - file: book/own-data
      - file: book/layouts
      - file: book/teaching
      - file: book/data-sources
      - file: book/library
      - file: book/performance
      - file: book/contributing
  - caption: Reference
    chapters:
      - file: book/scorecard
      - file: book/glossary
      - file: book/notation
      - file: book/references
