format: 1
extend: central-valley-design
name: Wire, otoliths and parentage
description: >-
  Can otoliths or parentage tags count Battle Creek's small natural run, which spawns beside the
  largest hatchery, for less than more wire tags would cost? Prices are those of the 2004 study,
  which has none for otoliths or genotypes, so the report gives their break-even prices.

# The tag rate is illustrative. It matters only in the designs that genotype sampled fish.
parameters: {parentage_tag_rate: 95%, aging_rate: 25%}
replicates: 1000

factors:
  cfm_rate: [1/20, 1/5, 1/3, 1/2, 3/4, 9/10, 1]
  otoliths: [false, true]              # read from the aged fish
  genotyping_rate: [0, 25%, 100%]
  catch_sampling: null                 # These three stay as the 2004 study recommended.
  escapement_sampling: null
  escapement_cv: null

stocks: [Battle Creek, All natural]
