format: 1
name: Two creeks
description: An invented basin with no run timing, size limits or management.
years: 6
replicates: 20
seed: 2

parameters: {cfm_rate: 25%, net_rate: 23%, survey_rate: 20%}

marking:
  alternative: NS2
  cfm_rate: $cfm_rate
  achieved: [96%, 98%, 100%]
  tag_loss: 2%
  parentage_tag_rate: {actual: 90%, believed: 91%, standard_error: 1%}
  juveniles_per_parent: 1900
aging:
  rate: 50%
  read_as: {4: {3: 10%, 4: 90%}}
  otoliths: true
  otolith_miss_rate: {actual: 2%, believed: 3%, standard_error: 1%}
  genotyping_rate: 50%
  genotype_failure: 10%

ocean_areas: [North, South]
year_types: {by_year: {1: normal, 3: drought, 5: normal}}
yearly_correlation: 80%
yearly_persistence: 30%
spawner_weights: {2: 0.2}
fitness: {heritability: 40%, floor: 60%, natural_start: 95, hatchery_start: 90}
life_cycle: [survival, {type: mortality, rate: 3%, date: Mar 1}, ocean_fishing, maturation]

river:
  Mainstem:
    flows_to: Ocean
    km: 90
    juvenile_mortality: {by_year_type: {normal: 21%, drought: 47%}}
  Dam: {flows_to: Mainstem, mortality: 4%}
  Alder Creek:
    flows_to: Dam
    km: 20
    spawning_survey: {type: random, rate: $survey_rate, total: petersen, tag_detection: 97%}
  Birch Creek:
    flows_to: Mainstem
    km: 30
    weir: {removes: clipped, efficiency: 61%, sampling: {rate: 50%}}
    spawning_survey: {type: random, rate: 20%, total: {type: cv, cv: 10%}}

life_histories:
  fall:
    survival: {2: [1%, 3%, 6%], 3: 53%, 4: 81%}
    maturation: {2: 7%, 3: 43%, 4: 100%}
    length: {2: {mean: 55 cm, sd: 5 cm}, 3: {mean: 72 cm, sd: 6 cm}, 4: {mean: 86 cm, sd: 7 cm}}
    ocean_areas: {North: 30%, South: 70%}
  spring:
    run_type: spring
    survival: {2: 2.3%, 3: 53%, 4: 81%}
    maturation: {2: 3%, 3: 37%, 4: 100%}
    length: {2: {mean: 50 cm, sd: 5 cm}, 3: {mean: 68 cm, sd: 6 cm}, 4: {mean: 80 cm, sd: 7 cm}}
    holding_mortality: 9%

hatcheries:
  Alder Hatchery:
    watershed: Alder Creek
    life_history: fall
    releases:
      On site: {total: 700000, ad_hoc: 20000, surrogate: 60000, stealth: 60000}
      Trucked:
        total: 300000
        at: Ocean
        cfm_rate: 50%
        initial_survival: 4.1%
        straying: 33%
        returns_to: {Birch Creek: 100%}
    intake: {hatchery: 71%, natural: 6%, cap: 5000}
    broodstock:
      type: integrated
      target_pnob: 40%
      max_natural_take: 20%
      fecundity: {2: 2500, 3-4: 5200}
      female_share: 48%
      holding_survival: 93%
      egg_to_release: 78%

natural_stocks:
  Alder Creek:
    life_history: fall
    recruits: 410000
    surrogate: Alder Hatchery
    recruitment: {type: beverton_holt, alpha: {ramp: {2: 700000, 6: 900000}}, beta: 1500, cv: 20%}
    relative_reproductive_success: 0.8
    juvenile_survey: {cv: 20%}
  Birch Creek:
    life_history: fall
    recruits: 230000
    surrogate: Alder Hatchery
    straying: 4%
    returns_to: {Alder Creek: 100%}
  Birch Spring:
    watershed: Birch Creek
    life_history: spring
    recruits: 170000
    surrogate: Birch Spring
    tagged: 30000

other_stocks:
  Elsewhere: {recruits: 190000, life_history: fall, clipped: 30%}

fisheries:
  Troll:
    at: [North, South]
    rate: {3-4: [20%, 31%, 40%]}
    gear:
      type: basic
      shaker_mortality: 26%
      drop_off: 5%
      clipped_released: 6%
      unclipped_kept: 2%
    sampling: {rate: 20%}
  Net:
    at: Mainstem
    rate: {by_stock: {Birch Spring: 7%, others: $net_rate}}
    gear: gillnet
    sampling: {type: random, rate: 20%, aging: {rate: 30%}}
  Sport:
    at: Alder Creek
    rate: 11%
    gear: river_sport
    sampling: {type: random, rate: 30%, total: {type: creel, anglers: 20%, sport_share: 90%}}

objectives:
  Enough spawners: {stocks: [Alder Creek], quantity: spawners, at_least: 1000, mean_of: 3}
  Few strays: {stocks: [Birch Creek], quantity: phos, at_most: 50%, years: 3-6}
  Steady catch: {fisheries: [Troll, Net], quantity: landed, at_least: 5000, failures_running: 2}

risk: {over: 25%, over_weight: 3, under: 15%, under_weight: 1}
estimators:
  moments: {assumed_survival: {3: 53%, 4: 81%}}
