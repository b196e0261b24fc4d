format: 1
name: Central Valley
description: >-
  California's fall Chinook, in five hatcheries and 14 watersheds, under the programme that the 2004
  marking, tagging and recovery study recommended.

replicates: 3000

parameters:
  cfm_rate: 1/3
  catch_sampling: 20%          # at sea and in fresh water
  escapement_sampling: 10%
  escapement_cv: 20%
  aging_rate: 5%
  scale_misreading: true
  otoliths: false
  parentage_tag_rate: 0        # the share of hatchery fish whose parents were genotyped
  genotyping_rate: 0           # the share of the sampled unclipped fish that is genotyped
  surrogates: 100000
  # These three matter only under AS1 and AS2, which the study did not simulate. The stealth
  # number is illustrative; the mortalities are those published for troll and river sport gear.
  stealth: 100000
  ocean_shaker_mortality: 26%
  river_shaker_mortality: 10%

marking:
  alternative: NS2
  cfm_rate: $cfm_rate
  achieved: [96%, 98%, 100%]   # [minimum, mode, maximum]
  parentage_tag_rate: $parentage_tag_rate
  juveniles_per_parent: 2000   # illustrative; it sets only the cost of genotyping the parents

aging:
  rate: $aging_rate
  otoliths: $otoliths
  genotyping_rate: $genotyping_rate
  misreading: $scale_misreading
  read_as:
    2: {2: 98%, 3: 2%}
    3: {3: 98%, 4: 2%}
    4: {3: 10%, 4: 90%}
    5: {4: 40%, 5: 60%}

# Each reach runs up to the mouth of the stream in its name. Lengths are approximate.
river:
  Bay and Delta: {flows_to: Ocean, km: 75}
  Sacramento to American: {flows_to: Bay and Delta, km: 99}
  Sacramento to Feather: {flows_to: Sacramento to American, km: 32}
  Sacramento to Butte: {flows_to: Sacramento to Feather, km: 92}
  Sacramento to Deer: {flows_to: Sacramento to Butte, km: 127}
  Sacramento to Mill: {flows_to: Sacramento to Deer, km: 17}
  Sacramento to Battle: {flows_to: Sacramento to Mill, km: 65}
  Sacramento to Clear: {flows_to: Sacramento to Battle, km: 29}
  Feather to Yuba: {flows_to: Sacramento to Feather, km: 44}
  San Joaquin to Mokelumne: {flows_to: Bay and Delta, km: 33}
  San Joaquin to Stanislaus: {flows_to: San Joaquin to Mokelumne, km: 82}
  San Joaquin to Tuolumne: {flows_to: San Joaquin to Stanislaus, km: 15}
  San Joaquin to Merced: {flows_to: San Joaquin to Tuolumne, km: 57}

  # &survey gives these settings a name, and *survey repeats them.
  American River:
    flows_to: Sacramento to American
    spawning_survey: &survey {rate: $escapement_sampling, total: {type: cv, cv: $escapement_cv}}
  Feather River: {flows_to: Feather to Yuba, spawning_survey: *survey}
  Yuba River: {flows_to: Feather to Yuba, spawning_survey: *survey}
  Butte Creek: {flows_to: Sacramento to Butte, spawning_survey: *survey}
  Deer Creek: {flows_to: Sacramento to Deer, spawning_survey: *survey}
  Mill Creek: {flows_to: Sacramento to Mill, spawning_survey: *survey}
  Battle Creek: {flows_to: Sacramento to Battle, spawning_survey: *survey}
  Clear Creek: {flows_to: Sacramento to Clear, spawning_survey: *survey}
  Sacramento River: {flows_to: Sacramento to Clear, spawning_survey: *survey}
  Mokelumne River: {flows_to: San Joaquin to Mokelumne, spawning_survey: *survey}
  Stanislaus River: {flows_to: San Joaquin to Stanislaus, spawning_survey: *survey}
  Tuolumne River: {flows_to: San Joaquin to Tuolumne, spawning_survey: *survey}
  Merced River: {flows_to: San Joaquin to Merced, spawning_survey: *survey}
  San Joaquin River: {flows_to: San Joaquin to Merced}

life_histories:
  hatchery:
    survival: {2: [0.5%, 1.5%, 7%], 3: [45%, 50%, 70%], 4: [70%, 75%, 80%], 5: [75%, 80%, 90%]}
    maturation: {2: [5%, 10%, 15%], 3: [20%, 30%, 40%], 4: [60%, 70%, 80%], 5: 100%}
  natural:
    survival: {2: [1%, 4%, 8%], 3: [45%, 50%, 70%], 4: [70%, 75%, 80%], 5: [75%, 80%, 90%]}
    maturation: {2: [5%, 10%, 15%], 3: [20%, 30%, 40%], 4: [60%, 70%, 80%], 5: 100%}

hatcheries:
  Coleman:
    watershed: Battle Creek
    life_history: hatchery
    release: {total: 12000000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Battle Creek: 85%, Feather River: 5%, Sacramento River: 10%}
    intake: {hatchery: 50%, natural: 2%}
  Feather River Hatchery:
    watershed: Feather River
    life_history: hatchery
    release: {total: 8000000, ad_hoc: 1500000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Feather River: 85%, American River: 10%, Sacramento River: 5%}
    intake: {hatchery: 50%, natural: 2%}
  Merced Hatchery:
    watershed: Merced River
    life_history: hatchery
    release: {total: 1000000, ad_hoc: 750000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Merced River: 85%, Mokelumne River: 10%, American River: 5%}
    intake: {hatchery: 60%, natural: 2%}
  Mokelumne Hatchery:
    watershed: Mokelumne River
    life_history: hatchery
    release: {total: 5400000, ad_hoc: 500000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {Mokelumne River: 85%, Merced River: 10%, American River: 5%}
    intake: {hatchery: 60%, natural: 2%}
  Nimbus:
    watershed: American River
    life_history: hatchery
    release: {total: 4600000, surrogate: $surrogates, stealth: $stealth}
    returns_to: {American River: 85%, Sacramento River: 10%, Mokelumne River: 5%}
    intake: {hatchery: 60%, natural: 2%}

# The study does not print the surrogates; these match its published biases.
natural_stocks:
  American River: {recruits: 4500000, life_history: natural, surrogate: Nimbus}
  Feather River: {recruits: 3500000, life_history: natural, surrogate: Feather River Hatchery}
  Yuba River: {recruits: 1800000, life_history: natural, surrogate: Feather River Hatchery}
  Butte Creek: {recruits: 100000, life_history: natural, surrogate: Feather River Hatchery}
  Deer Creek: {recruits: 8000, life_history: natural, surrogate: Coleman}
  Mill Creek: {recruits: 100000, life_history: natural, surrogate: Coleman}
  Battle Creek: {recruits: 50000, life_history: natural, surrogate: Coleman}
  Clear Creek: {recruits: 400000, life_history: natural, surrogate: Feather River Hatchery}
  Sacramento River: {recruits: 6750000, life_history: natural, surrogate: Coleman}
  Mokelumne River: {recruits: 100000, life_history: natural, surrogate: Mokelumne Hatchery}
  Stanislaus River: {recruits: 90000, life_history: natural, surrogate: Merced Hatchery}
  Tuolumne River: {recruits: 200000, life_history: natural, surrogate: Merced Hatchery}
  Merced River: {recruits: 80000, life_history: natural, surrogate: Merced Hatchery}

# As in the study, all freshwater harvest is terminal. Each watershed is sampled on its own.
fisheries:
  Ocean fishery:
    at: Ocean
    season: May 1 - Aug 31
    rate: {3: [35%, 40%, 55%], 4-5: [35%, 45%, 55%]}
    gear: {shaker_mortality: $ocean_shaker_mortality}
    sampling: {rate: $catch_sampling, total: {type: creel, sport_share: 1/3}}
  Heavy river sport:
    at: [American River, Feather River]
    rate: [20%, 30%, 35%]
    gear: {shaker_mortality: $river_shaker_mortality}
    sampling: {rate: $catch_sampling, total: creel}
  Moderate river sport:
    at: [Sacramento River, Mokelumne River]
    rate: [5%, 9%, 15%]
    gear: {shaker_mortality: $river_shaker_mortality}
    sampling: {rate: $catch_sampling, total: creel}
  Light river sport:
    at: [Yuba River, Butte Creek, Deer Creek, Mill Creek, Battle Creek, Clear Creek,
         Stanislaus River, Tuolumne River, Merced River]
    rate: [2%, 5%, 8%]
    gear: {shaker_mortality: $river_shaker_mortality}
    sampling: {rate: $catch_sampling, total: creel}

estimators:
  moments: {assumed_survival: &modes {3: 50%, 4: 75%, 5: 80%}, other_stocks: none}
  joint: {assumed_survival: *modes, shared_ocean_rates: all, other_stocks: none}
