format: 1
name: Lower Columbia
description: >-
  Spring Chinook below and above a dam, with mark-selective sport and tangle-net fisheries, weirs
  that remove hatchery fish, and a cap on the deaths of wild ones. The gears' release mortalities
  are salmonsim's defaults. All other numbers are illustrative.

years: 30
replicates: 200

parameters:
  wild_cap: 5%
  weir_efficiency: 70%
  tangle_net_mortality: 42.5%

# Every hatchery fish is clipped, and a tenth also carry a tag.
marking: {alternative: NS1, cfm_rate: 10%}

river:
  Estuary: {flows_to: Ocean, km: 110}
  Lower river: {flows_to: Estuary, km: 125}
  Dam: {flows_to: Lower river, mortality: 2%, juvenile_mortality: 10%}
  Lower tributary:
    flows_to: Estuary
    km: 40
    weir: &weir {removes: clipped, efficiency: $weir_efficiency}
    spawning_survey: &survey {rate: 25%, total: {type: cv, cv: 15%}}
  Upper tributary: {flows_to: Dam, km: 60, weir: *weir, spawning_survey: *survey}

life_histories:
  spring:
    run_type: spring
    survival: {3: [0.5%, 1.5%, 3%], 4-5: 80%}
    maturation: {3: 8%, 4: 70%, 5: 100%}
    run: Mar 20 - May 14
    spawning: Sep 10
    holding_mortality: [3%, 8%, 20%]

hatcheries:
  Lower Hatchery:
    watershed: Lower tributary
    life_history: spring
    release: {total: 1500000, stealth: 50000}
    intake: {hatchery: 75%}
  Upper Hatchery:
    watershed: Upper tributary
    life_history: spring
    release: {total: 3000000, stealth: 50000}
    intake: {hatchery: 75%}

natural_stocks:
  Lower tributary:
    recruits: 120000
    surrogate: Lower Hatchery
    recruitment: {type: beverton_holt, alpha: 200000, beta: 900, cv: 30%}
  Upper tributary:
    recruits: 300000
    surrogate: Upper Hatchery
    recruitment: {type: beverton_holt, alpha: 500000, beta: 2200, cv: 30%}

fisheries:
  Tangle net:
    at: Estuary
    season: Apr 3 - Apr 30
    rate: 30%
    gear: {type: tangle_net, shaker_mortality: $tangle_net_mortality}
    retention: mark_selective
    sampling: {rate: 30%}
  Mainstem sport:
    at: [Estuary, Lower river]
    rate: 40%
    gear: river_sport
    retention: mark_selective
    sampling: {rate: 20%, total: creel}
  Tributary sport:
    at: [Lower tributary, Upper tributary]
    season: Jun 1 - Jul 31
    rate: 15%
    gear: river_sport
    retention: mark_selective
    sampling: {rate: 20%, total: creel}

harvest_plans:
  Wild impacts:
    fisheries: {Mainstem sport: 75%, Tangle net: 25%}
    limits:
      - {stocks: [Upper tributary], quantity: exploitation_rate, at_most: $wild_cap}
    implementation_cv: 20%

objectives:
  Wild cap held: {stocks: [Upper tributary], quantity: exploitation_rate, at_most: 5%}
  Few hatchery spawners: {quantity: phos, at_most: 30%}
  A mainstem catch of 10,000:
    {fisheries: [Mainstem sport, Tangle net], quantity: landed, at_least: 10000}
