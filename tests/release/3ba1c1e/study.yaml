format: 1
name: Marking and netting
description: An invented study with prices and a yardstick.
scenario: scenario.yaml
replicates: 10
years: 4
seed: 3
parameters: {survey_rate: 25%}
factors:
  cfm_rate: [10%, 40%]
  net_rate: [10%, 30%]
yardsticks:
  Closed:
    description: No net, and every fish is tagged.
    parameters: {cfm_rate: 100%, net_rate: 0}
    estimators: none
    priced: false
estimators: [moments]
stocks: [All natural, Alder Creek]
quantity: escapement
prices:
  tagging: {per_1000: 212}
  wild_tagging: {per_fish: 0.5}
  genotyping: {per_fish: 20}
  broodstock_genotyping: {per_fish: 20}
  escapement_surveys:
    by_rate: {10%: 20000, 40%: 65000}
    at:
      Birch Creek: {per_year: 10000, per_fish: 4}
