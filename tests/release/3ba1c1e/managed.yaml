format: 1
extend: scenario.yaml
name: Two creeks, managed
description: Adds run timing, size limits, harvest plans, a quota and a control rule.

year_types: {normal: {drought: 1/8}, drought: {normal: 1/4}}

river:
  Birch Creek:
    spawning_survey: {type: carcass, rate: 20%, doubles_every: 40 cm, total: {type: cv, cv: 10%}}

life_histories:
  fall:
    run: Aug 20 - Sep 16
    km_per_day: 20
    length: {3: {mean: 66 cm, sd: 6 cm, grows_to: 78 cm}}
  spring: {run: Apr 1 - Apr 14, spawning: Sep 15}

hatcheries:
  Alder Hatchery: {broodstock: {type: unsorted}}

natural_stocks:
  Birch Creek: {recruitment: {type: ricker, alpha: 400, beta: 0.0004}}

fisheries:
  Troll:
    season: [May 1 - May 31, Jul 1 - Aug 31]
    gear: {type: troll, size_limit: {by_year: {1: 26 in, 4: 28 in}}, encounters: repeat}
  Charter:
    at: South
    rate: 15%
    season: {by_year: {1: Jun 1 - Jul 31, 3: [], 4: Jun 1 - Jun 30}}
    gear: {type: ocean_sport, selectivity: {2: 40%, 3-4: 100%}}
    control: {type: quota, fish: 300}
    sampling: {rate: 20%}
  Seine:
    at: North
    rate: {3-4: 20%}
    gear: purse_seine
    control:
      type: control_rule
      share: 50%
      forecast_cv: 20%
      stocks: [Alder Creek, Alder Hatchery]
      youngest_age: 3
      low_rates: [[2000, 10%], [4000, 10%], [5000, 25%]]
      escapement_goal: 6000
      highest_rate: 60%
    sampling: {rate: 20%}
  Sport: {takes_passing: true, retention: mark_selective, gear: tangle_net}

harvest_plans:
  Shares:
    fisheries: {Troll: 60%, Net: 40%}
    limits:
      - {stocks: [Alder Creek], quantity: natural_origin_spawners, at_least: 1500}
      - stocks: [Birch Creek]
        quantity: exploitation_rate
        at_most: {low_rates: [[500, 10%], [800, 25%]], escapement_goal: 1000, highest_rate: 60%}
    forecast: {type: recent_mean, years: 2, estimator: moments, cv: 30%, bias: 10%}
    implementation_cv: 10%
  Creek:
    fisheries: [Sport]
    limits:
      - {fisheries: [Sport], quantity: landed, at_most: 200}
    forecast: {type: siblings, years: 3}

objectives:
  Long season: {fisheries: [Charter], quantity: days_open, at_least: 20}
