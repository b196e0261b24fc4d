format: 1
scenario: ../scenario.yaml
replicates: 5
years: 1
factors:
  cfm_rate: [10%, 50%]
search:
  survey_rate: {lowest: 10%, highest: 40%}
prices:
  tagging: {per_1000: 212}
  escapement_surveys: {by_rate: {10%: 40000, 40%: 250000}}
