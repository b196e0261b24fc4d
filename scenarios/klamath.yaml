format: 1
name: Klamath
description: >-
  Klamath River fall Chinook, with fingerling and yearling releases, two ocean areas, a tribal half
  of the catch, a river quota and a floor on natural spawners. The floor is the one that the Klamath
  River Technical Team's 2010 report gives for 2009. All other numbers are illustrative.

years: 30
replicates: 200
yearly_persistence: 0.4

parameters:
  spawner_floor: 40700
  river_quota: 6000
  forecast_cv: 30%
  cfm_rate: 25%

marking: {cfm_rate: $cfm_rate}
ocean_areas: [North coast, South coast]

river:
  Lower Klamath: {flows_to: Ocean, km: 70}
  Upper Klamath:
    flows_to: Lower Klamath
    km: 230
    mortality: [0%, 2%, 10%]
    spawning_survey: &survey {rate: 20%, total: {type: cv, cv: 15%}}
  Trinity: {flows_to: Lower Klamath, km: 180, spawning_survey: *survey}

life_histories:
  fall:
    survival: {2: [0.6%, 2%, 4%], 3: 50%, 4-5: 80%}
    maturation: {2: 5%, 3: 40%, 4: 90%, 5: 100%}
    length: &lengths
      2: {mean: 50 cm, sd: 5 cm}
      3: {mean: 69 cm, sd: 6 cm}
      4-5: {mean: 82 cm, sd: 6 cm}
    ocean_areas: &areas {North coast: 60%, South coast: 40%}
    run: &run Sep 1 - Sep 28
  # Fish that are reared until autumn survive better, and mature later.
  yearling:
    survival: {2: [1.5%, 4%, 8%], 3: 50%, 4-5: 80%}
    maturation: {2: 1%, 3: 20%, 4: 85%, 5: 100%}
    length: *lengths
    ocean_areas: *areas
    run: *run

hatcheries:
  Iron Gate:
    watershed: Upper Klamath
    life_history: fall
    releases:
      Fingerlings: {total: 5000000, initial_survival: [0.2%, 0.7%, 1.5%]}
      Yearlings: {total: 900000, life_history: yearling}
    intake: {hatchery: 75%}
  Trinity Hatchery:
    watershed: Trinity
    life_history: fall
    releases:
      Fingerlings: {total: 2000000, initial_survival: [0.2%, 0.7%, 1.5%]}
      Yearlings: {total: 900000, life_history: yearling}
    intake: {hatchery: 60%}

natural_stocks:
  Upper Klamath:
    recruits: 4500000
    surrogate: Iron Gate
    recruitment: {type: ricker, alpha: 450, beta: 0.000035, cv: 35%}
  Trinity:
    recruits: 3000000
    surrogate: Trinity Hatchery
    recruitment: {type: ricker, alpha: 400, beta: 0.000045, cv: 35%}

# Each rate is the fishery's full effort. The plan below cuts it.
fisheries:
  Troll: {at: South coast, rate: 70%, gear: troll, sampling: {rate: 20%}}
  Ocean sport: {at: North coast, rate: 20%, gear: ocean_sport, sampling: {rate: 20%}}
  Tribal net:
    at: Lower Klamath
    rate: {2: 5%, 3-5: 50%}
    gear: gillnet
    sampling: {rate: 30%}
  River sport:
    at: [Upper Klamath, Trinity]
    rate: 15%
    gear: river_sport
    control: {type: quota, fish: $river_quota}
    sampling: {rate: 20%, total: creel}

harvest_plans:
  Klamath:
    fisheries: {Tribal net: 50%, Troll: 32%, Ocean sport: 8%, River sport: 10%}
    limits:
      - {stocks: [Upper Klamath, Trinity], quantity: spawners, at_least: $spawner_floor}
    forecast: {cv: $forecast_cv}
    implementation_cv: 15%

objectives:
  Floor met: {stocks: [Upper Klamath, Trinity], quantity: spawners, at_least: 40700}
  A tribal catch of 10,000: {fisheries: [Tribal net], quantity: landed, at_least: 10000}
  A troll season worth opening: {fisheries: [Troll], quantity: landed, at_least: 10000}
