format: 1
extend: central-valley
name: Central Valley under a harvest plan
description: >-
  Thirty years in which the programme's own estimates set the harvest, with recruitment curves,
  droughts and hatcheries that can run short. The droughts, the juveniles' survival in them and the
  errors of management are those of Carvalho et al. (2023). The curves and the floor are illustrative.

years: 30
replicates: 200
yearly_persistence: 0.4
year_types: {normal: {drought: 1/8}, drought: {normal: 1/4}}

parameters:
  natural_floor: 100000
  planned_spawners: $natural_floor   # what the plan aims to leave; raise it for a safety margin
  # Until there are three years of estimates, a forecast with this error serves.
  forecast: {type: recent_mean, years: 3, estimator: moments, cv: 40%}
  # The fish that are tagged for other studies, as in central-valley.
  feather_ad_hoc: 1500000
  merced_ad_hoc: 750000
  mokelumne_ad_hoc: 500000

# central-valley's survival is that of a normal year. A drought leaves 18.9/50.8 of it.
river:
  Bay and Delta: {juvenile_mortality: {by_year_type: {normal: 0%, drought: 63%}}}

# The hatcheries spawn fish as they come, so that marking changes nothing but what people know.
hatcheries:
  Coleman: {broodstock: &broodstock {type: unsorted, fecundity: {2: 0, 3-5: 5000}}}
  Feather River Hatchery: {broodstock: *broodstock, release: {ad_hoc: $feather_ad_hoc}}
  Merced Hatchery: {broodstock: *broodstock, release: {ad_hoc: $merced_ad_hoc}}
  Mokelumne Hatchery: {broodstock: *broodstock, release: {ad_hoc: $mokelumne_ad_hoc}}
  Nimbus: {broodstock: *broodstock}

# Each river can hold 1.5 times central-valley's recruits. At low density a spawner gives 600 juveniles.
natural_stocks:
  American River: {recruitment: {type: beverton_holt, alpha: 6750000, beta: 11250, cv: 30%}}
  Feather River: {recruitment: {type: beverton_holt, alpha: 5250000, beta: 8750, cv: 30%}}
  Yuba River: {recruitment: {type: beverton_holt, alpha: 2700000, beta: 4500, cv: 30%}}
  Butte Creek: {recruitment: {type: beverton_holt, alpha: 150000, beta: 250, cv: 30%}}
  Deer Creek: {recruitment: {type: beverton_holt, alpha: 12000, beta: 20, cv: 30%}}
  Mill Creek: {recruitment: {type: beverton_holt, alpha: 150000, beta: 250, cv: 30%}}
  Battle Creek: {recruitment: {type: beverton_holt, alpha: 75000, beta: 125, cv: 30%}}
  Clear Creek: {recruitment: {type: beverton_holt, alpha: 600000, beta: 1000, cv: 30%}}
  Sacramento River: {recruitment: {type: beverton_holt, alpha: 10125000, beta: 16875, cv: 30%}}
  Mokelumne River: {recruitment: {type: beverton_holt, alpha: 150000, beta: 250, cv: 30%}}
  Stanislaus River: {recruitment: {type: beverton_holt, alpha: 135000, beta: 225, cv: 30%}}
  Tuolumne River: {recruitment: {type: beverton_holt, alpha: 300000, beta: 500, cv: 30%}}
  Merced River: {recruitment: {type: beverton_holt, alpha: 120000, beta: 200, cv: 30%}}

# These rates are full effort, which the plan cuts.
fisheries:
  Ocean fishery: {rate: {3: [50%, 60%, 70%], 4-5: [50%, 60%, 70%]}}

harvest_plans:
  Natural spawners:
    fisheries: [Ocean fishery, Heavy river sport, Moderate river sport, Light river sport]
    limits:
      - {quantity: natural_origin_spawners, at_least: $planned_spawners}
    forecast: $forecast
    implementation_cv: 32%

objectives:
  Natural floor met: {quantity: natural_origin_spawners, at_least: $natural_floor}
  Never under 50,000 for three years:
    {quantity: natural_origin_spawners, at_least: 50000, failures_running: 3}
  An ocean catch of 100,000: {fisheries: [Ocean fishery], quantity: landed, at_least: 100000}
