format: 1
name: The Central Valley's four runs
description: >-
  Fall, late fall, winter and spring Chinook in the Sacramento River, with a cap on the exploitation
  of the winter run, and a hatchery that trucks some of its fish. The survival of juveniles in the
  river is from Michel et al. (2021), as Carvalho et al. (2023) used it, and the droughts are theirs
  too. The stray rates are Coleman's, for broods of 2007 to 2015 in RMIS. The rest is illustrative.

years: 30
replicates: 200
year_types: {normal: {drought: 1/8}, drought: {normal: 1/4}}

parameters:
  released_on_site: 9000000
  trucked: 3000000
  winter_cap: 20%

marking: {cfm_rate: 25%}

# Of the juveniles that swim both reaches, 50.8% survive at high flows and 18.9% at low ones.
# Each reach has its part of that, by length.
river:
  Bay: {flows_to: Ocean, km: 75}
  Lower Sacramento:
    flows_to: Bay
    km: 223
    juvenile_mortality: {by_year_type: {normal: 29.5%, drought: 57.7%}}
  Middle Sacramento:
    flows_to: Lower Sacramento
    km: 209
    juvenile_mortality: {by_year_type: {normal: 27.9%, drought: 55.3%}}
  Butte Creek:
    flows_to: Lower Sacramento
    spawning_survey: &survey {rate: 20%, total: {type: cv, cv: 20%}}
  Battle Creek: {flows_to: Middle Sacramento, spawning_survey: *survey}
  Upper Sacramento: {flows_to: Middle Sacramento, spawning_survey: *survey}

life_histories:
  fall:
    survival: &survival {2: [1%, 3%, 7%], 3: 50%, 4: 80%}
    maturation: {2: 5%, 3: 55%, 4: 100%}
    run: Sep 1 - Oct 26
  late fall:
    run_type: late fall
    survival: *survival
    maturation: {2: 5%, 3: 45%, 4: 100%}
    run: Nov 1 - Jan 23
  winter:
    run_type: winter
    survival: *survival
    maturation: {2: 3%, 3: 90%, 4: 100%}
    run: Dec 15 - Mar 22
    spawning: Jun 15
    holding_mortality: {by_year_type: {normal: 2%, drought: 10%}}
  spring:
    run_type: spring
    survival: *survival
    maturation: {2: 2%, 3: 55%, 4: 100%}
    run: Mar 1 - Apr 25
    spawning: Sep 25
    holding_mortality: {by_year_type: {normal: 5%, drought: 30%}}

hatcheries:
  Coleman:
    watershed: Battle Creek
    life_history: fall
    releases:
      On site:
        total: $released_on_site
        returns_to: {Battle Creek: 91%, Upper Sacramento: 9%}
      Trucked:
        total: $trucked
        at: Bay
        returns_to: {Battle Creek: 7%, Upper Sacramento: 93%}
    intake: {hatchery: 70%}

# Coleman's tags stand in for the fall run. The other runs have tagged juveniles of their own.
natural_stocks:
  Fall run:
    watershed: Upper Sacramento
    life_history: fall
    surrogate: Coleman
    recruits: 7000000
    recruitment: {type: beverton_holt, alpha: 10000000, beta: 15000, cv: 30%}
  Late fall run:
    watershed: Upper Sacramento
    life_history: late fall
    recruits: 1300000
    tagged: 50000
    surrogate: Late fall run
    recruitment: {type: beverton_holt, alpha: 2000000, beta: 3000, cv: 30%}
  Winter run:
    watershed: Upper Sacramento
    life_history: winter
    recruits: 600000
    tagged: 50000
    surrogate: Winter run
    recruitment: {type: beverton_holt, alpha: 1000000, beta: 2500, cv: 30%}
  Spring run:
    watershed: Butte Creek
    life_history: spring
    recruits: 800000
    tagged: 50000
    surrogate: Spring run
    recruitment: {type: beverton_holt, alpha: 1200000, beta: 2000, cv: 30%}

# The runs that leave the sea in winter and spring are caught in the summer before, a year younger.
fisheries:
  Troll:
    at: Ocean
    season: [May 1 - May 31, Jul 1 - Aug 31]
    rate: {2: 2%, 3-4: 35%}
    gear: {type: troll, size_limit: null}
    sampling: {rate: 20%}
  Ocean sport:
    at: Ocean
    season: Apr 1 - Aug 31
    rate: {by_stock: {Winter run: 25%, others: {2: 5%, 3-4: 15%}}}
    gear: {type: ocean_sport, size_limit: null}
    sampling: {rate: 20%}
  River sport:
    at: [Lower Sacramento, Middle Sacramento]
    season: Jul 16 - Dec 16
    rate: 14%
    sampling: {rate: 20%, total: creel}

harvest_plans:
  Winter-run rule:
    fisheries: [Troll, Ocean sport]
    limits:
      - {stocks: [Winter run], quantity: exploitation_rate, at_most: $winter_cap}
    implementation_cv: 20%

objectives:
  Winter-run cap held: {stocks: [Winter run], quantity: exploitation_rate, at_most: 20%}
  Winter run persists: {stocks: [Winter run], quantity: spawners, at_least: 500, failures_running: 4}
  Fall spawners mostly natural: {stocks: [Fall run], quantity: phos, at_most: 50%}
  An ocean catch of 40,000: {fisheries: [Troll, Ocean sport], quantity: landed, at_least: 40000}
