format: 1
name: The basin behind example-tags
first_year: 2014
years: 8
marking: {cfm_rate: 25%}
river:
  Mainstem: {flows_to: Ocean, km: 120}
  Alder Creek: {flows_to: Mainstem, spawning_survey: {rate: 20%}}
  Birch Creek: {flows_to: Mainstem, spawning_survey: {rate: 20%}}
life_histories:
  fall:
    survival: {2: [0.5%, 1%, 2%], 3-5: 80%}
    maturation: {2: [5%, 10%, 15%], 3: [50%, 65%, 80%], 4: 90%, 5: 100%}
    length:
      2: {mean: 23 in, sd: 2.5 in}
      3: {mean: 30 in, sd: 2.5 in}
      4-5: {mean: 35 in, sd: 2.5 in}
hatcheries:
  Alder Hatchery:
    watershed: Alder Creek
    life_history: fall
    releases:
      Alder Hatchery: {total: 160000, surrogate: 10000, returns_to: {Alder Creek: 95%, Birch Creek: 5%}}
      Bay net pens:
        total: 60000
        initial_survival: [1%, 2%, 4%]
        returns_to: {Alder Creek: 40%, Birch Creek: 60%}
    intake: {hatchery: 60%}
natural_stocks:
  Alder Creek: {recruits: 60000, surrogate: Alder Hatchery}
  Birch Creek: {recruits: 100000, surrogate: Alder Hatchery}
fisheries:
  North Port troll:
    at: Ocean
    season: Jul 1 - Jul 31
    rate: [20%, 30%, 40%]
    gear: troll
    sampling: {rate: 20%}
  North Port sport:
    at: Ocean
    season: Jun 1 - Jun 30
    rate: [5%, 10%, 15%]
    gear: ocean_sport
    sampling: {rate: 20%}
