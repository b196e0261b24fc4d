# Written by salmonsim cohorts --calibrate.
# From the tags: releases, survival to the youngest age, maturation, harvest, straying and intake.
# Assumed: survival at later ages, and that natural stocks live as their surrogates do.
# From the scenario that this extends: the river, marking, surveys and natural stocks' sizes.
# A list of rates is [minimum, mode, maximum] over the years. *id001 repeats what &id001 marks.
# returns_to gives the average year, and straying the spread of the share that does not go home.
format: 1
extend: scenario.yaml
name: Two creeks, calibrated
description: The hatcheries and fisheries as the tags of brood 2019 show them.
life_histories:
  Alder Hatchery tags:
    run_type: fall
    survival: {2: 1.09%, 3: 80%, 4: 80%}
    maturation: {2: 3.41%, 3: 49.7%, 4: 100%}
  Natural like Alder Hatchery:
    run_type: fall
    survival:
      2: [0.571%, 2.33%, 4.09%]
      3: 80%
      4: 80%
    maturation: {2: 3.41%, 3: 49.7%, 4: 100%}
hatcheries:
  Alder Hatchery:
    life_history: Alder Hatchery tags
    returns_to: {Alder Creek: 100%}
    releases:
      On site: null
      Trucked: null
      Alder Hatchery:
        total: 100000
        initial_survival: 1.09%
        returns_to: {Alder Creek: 100%}
        at: Ocean
        surrogate: 40000
        stealth: 40000
    intake:
      hatchery:
        by_stock: {Alder Hatchery: 71.2%, others: 71.2%}
natural_stocks:
  Alder Creek: {life_history: Natural like Alder Hatchery}
  Birch Creek: {life_history: Natural like Alder Hatchery}
fisheries:
  Troll: null
  Net: null
  Sport: null
  Ocean fishery:
    at: Ocean
    rate:
      by_stock:
        Alder Hatchery: &id001 {2: 1.62%, 3: 20.1%, 4: 29.7%}
        others: {2: 1.62%, 3: 20.1%, 4: 29.7%}
        Alder Creek: *id001
        Birch Creek: *id001
    gear:
      type: basic
      drop_off: {2: 100%, 3: 9.03%, 4: 5.08%}
      shaker_mortality: 26%
    sampling: {rate: 20%}
  River fishery:
    at: [Alder Creek, Birch Creek]
    rate:
      by_stock: {Alder Hatchery: 0%, others: 0%, Alder Creek: 0%, Birch Creek: 0%}
    gear: {type: basic}
    sampling:
      type: random
      rate: 20%
      aging: {rate: 30%}
objectives:
  Steady catch:
    fisheries: [Ocean fishery, River fishery]
estimators:
  moments:
    assumed_survival: {3: 80%, 4: 80%}
  joint:
    assumed_survival: {3: 80%, 4: 80%}
life_cycle: null
