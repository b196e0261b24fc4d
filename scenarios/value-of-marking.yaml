format: 1
extend: central-valley-design
name: The value of marking
description: >-
  What does a marking programme buy in catch and spawners, when its own estimates set the harvest?
  Each year's forecast is the mean of the last three years' estimates. Prices are those of the 2004
  study, in 2004 dollars, and include the tags of the surrogate and ad hoc groups.

scenario: central-valley-managed
parameters: {scale_misreading: null}   # Scales are misread, as in the scenario.
replicates: 500

factors:
  cfm_rate: [1/20, 1/4, 1]
  escapement_cv: [20%, 40%]
  catch_sampling: null                 # These two stay as the 2004 study recommended.
  escapement_sampling: null

yardsticks:
  No marking:
    description: >-
      No fish is clipped or tagged. Catches and spawners are still counted, the spawners with a CV
      of 20%. The forecast comes from the agencies' run reconstruction, which assumes a fixed
      hatchery share in each river and divides the ocean catch in proportion to the runs.
    parameters:
      cfm_rate: 0
      surrogates: 0
      feather_ad_hoc: 0
      merced_ad_hoc: 0
      mokelumne_ad_hoc: 0
      escapement_cv: 20%
      forecast: {type: recent_mean, years: 3, estimator: reconstruction, cv: 40%}
    estimators: reconstruction

  Census:
    description: >-
      Every hatchery fish is meant to be tagged, and every fish landed or spawning is counted and
      aged without error. The forecast is still a mean of past years, so this shows about the most
      that better marking and sampling could do for it.
    parameters:
      cfm_rate: 1
      catch_sampling: 100%
      escapement_sampling: 100%
      escapement_cv: 0
      aging_rate: 100%
      scale_misreading: false
    priced: false

  Perfect knowledge:
    description: >-
      Managers know how many fish are at sea before each season, which no mean of past estimates
      can tell them. The fisheries still miss their planned effort, as in every other design.
    parameters: {forecast: plain}
    estimators: none
    priced: false
