format: 1
scenario: three-rivers
replicates: 20
factors:
  cfm_rate: [10%, 50%]
  escapement_sampling: [10%, 40%]
prices:
  tagging: {per_1000: 212}
  escapement_surveys: {by_rate: {10%: 40000, 40%: 250000}}
