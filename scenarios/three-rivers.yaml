format: 1
name: Three rivers
description: Two hatcheries and three natural stocks, with the figures of Hicks (2003).

replicates: 1000

parameters:
  cfm_rate: 50%
  surrogates: 100000
  stealth: 100000              # released only where fisheries are mark-selective
  shaker_mortality: 30%
  freshwater_sampling: 30%     # the default of the next three
  mainstem_sampling: $freshwater_sampling
  terminal_sampling: $freshwater_sampling
  escapement_sampling: $freshwater_sampling

marking: {alternative: NS2, cfm_rate: $cfm_rate}

# The lengths are illustrative. Spawner totals are exact: the thesis describes Petersen estimates,
# but its results match exact totals.
river:
  Mainstem: {flows_to: Ocean, km: 120}
  Watershed 1: {flows_to: Mainstem, km: 40, spawning_survey: {rate: $escapement_sampling}}
  Watershed 2: {flows_to: Mainstem, km: 40, spawning_survey: {rate: $escapement_sampling}}
  Watershed 3: {flows_to: Mainstem, km: 40, spawning_survey: {rate: $escapement_sampling}}

# [minimum, mode, maximum] is a rate that varies from year to year.
life_histories:
  early:
    survival: {2: [1%, 3.5%, 8%], 3: [45%, 50%, 70%], 4-5: [75%, 80%, 90%]}
    maturation: {2: [1%, 4%, 7%], 3: [20%, 30%, 40%], 4: [70%, 80%, 85%], 5: 100%}
  late:
    survival: {2: [1%, 3.5%, 8%], 3: [45%, 50%, 70%], 4-5: [75%, 80%, 90%]}
    maturation: {2: [0.3%, 0.5%, 1%], 3: [5%, 10%, 20%], 4: [40%, 50%, 70%], 5: 100%}

# The thesis does not print the intake rates; these reproduce its results.
hatcheries:
  Hatchery 1:
    watershed: Watershed 1
    life_history: early
    release: {total: 4000000, ad_hoc: 40000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Watershed 1: 20%, Watershed 2: 60%, Watershed 3: 20%}
    intake: {hatchery: 90%, natural: 20%}
  Hatchery 2:
    watershed: Watershed 2
    life_history: late
    release: {total: 12000000, ad_hoc: 960000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Watershed 1: 15%, Watershed 2: 80%, Watershed 3: 5%}
    intake: {hatchery: 90%, natural: 20%}

natural_stocks:
  Watershed 1: {recruits: 300000, surrogate: Hatchery 1}
  Watershed 2: {recruits: 300000, surrogate: Hatchery 2}
  Watershed 3: {recruits: 300000, surrogate: Hatchery 2}

fisheries:
  Ocean fishery:
    at: Ocean
    season: May 1 - Aug 31
    rate: {3: [55%, 60%, 65%], 4-5: [40%, 50%, 60%]}
    gear: {shaker_mortality: $shaker_mortality}
    sampling: {rate: 20%, total: {type: creel, sport_share: 1/3}}
  Mainstem fishery:
    at: Mainstem
    rate: [10%, 20%, 30%]
    gear: {shaker_mortality: $shaker_mortality}
    sampling: {rate: $mainstem_sampling, total: creel}
  Terminal fishery:
    at: Watershed 1
    rate: [10%, 20%, 30%]
    gear: {shaker_mortality: $shaker_mortality}
    sampling: {rate: $terminal_sampling, total: creel}

estimators:
  moments: {assumed_survival: {3: 50%, 4-5: 80%}, other_stocks: none}
  # All the tagged groups of a hatchery share their rates. The two hatcheries mature differently.
  joint: {shared_ocean_rates: hatchery, other_stocks: none}
