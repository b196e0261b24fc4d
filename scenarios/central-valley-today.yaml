# Source: coded-wire-tag releases and recoveries of run years 2008 to 2021, from the Regional Mark
# Information System of the Pacific States Marine Fisheries Commission, as kept in
# nwfsc-cb/rmis-data. Size limits and lengths are those of E. Chen's cohort reconstructions.
# Method: salmonsim cohorts --run fall --brood-years 2008-2016 --calibrate central-valley, for the
# five large hatcheries, with a quarter of the fish marked. The manual's validation page tests it.
# Battle Creek's spawners have next to no tag estimates, so Coleman's survival is too low by the
# fish that spawned there, and its intake is still that of 2004.
# From the tags: releases, survival to the youngest age, maturation, harvest, straying and intake.
# Assumed: survival at later ages, and that natural stocks live as their surrogates do.
# From the scenario that this extends: the river, marking, surveys and natural stocks' sizes.
# A list of rates is [minimum, mode, maximum] over the years. *id001 repeats what &id001 marks.
# returns_to gives the average year, and straying the spread of the share that does not go home.
format: 1
extend: central-valley
name: Central Valley today
description: California's five fall Chinook hatcheries as the tags of broods 2008 to 2016 show them, by release site. The natural stocks keep their sizes of 2004.
parameters: {cfm_rate: 25%}
life_histories:
  hatchery: null
  natural: null
  Coleman tags:
    run_type: fall
    survival:
      2: [0%, 0%, 3.13%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 0%, 35%]
      3: [17.2%, 94.9%, 100%]
      4: [80.9%, 100%, 100%]
      5: 100%
  Feather River Hatchery tags:
    run_type: fall
    survival:
      2: [0%, 2.02%, 4.73%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0.545%, 10.7%, 20.9%]
      3: [33%, 87.6%, 100%]
      4: [91.4%, 98.2%, 100%]
      5: 100%
  Merced Hatchery tags:
    run_type: fall
    survival:
      2: [0%, 0%, 1.46%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 20.7%, 53.8%]
      3: [34.1%, 68.2%, 100%]
      4: [53.8%, 100%, 100%]
      5: 100%
  Mokelumne Hatchery tags:
    run_type: fall
    survival:
      2: [0%, 0.099%, 3.67%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 9.72%, 37.1%]
      3: [38.5%, 63.5%, 88.4%]
      4: [76.4%, 84.3%, 92.1%]
      5: 100%
  Nimbus tags:
    run_type: fall
    survival:
      2: [0%, 0%, 5.14%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 4.86%, 26.7%]
      3: [35.2%, 62.7%, 90.2%]
      4: [82.2%, 85.7%, 89.2%]
      5: 100%
  Natural like Nimbus:
    run_type: fall
    survival:
      2: [0.533%, 2.81%, 5.09%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 4.86%, 26.7%]
      3: [35.2%, 62.7%, 90.2%]
      4: [82.2%, 85.7%, 89.2%]
      5: 100%
  Natural like Coleman:
    run_type: fall
    survival:
      2: [0.521%, 2.75%, 4.97%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 0%, 35%]
      3: [17.2%, 94.9%, 100%]
      4: [80.9%, 100%, 100%]
      5: 100%
  Natural like Feather River Hatchery:
    run_type: fall
    survival:
      2: [0.519%, 2.74%, 4.95%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0.545%, 10.7%, 20.9%]
      3: [33%, 87.6%, 100%]
      4: [91.4%, 98.2%, 100%]
      5: 100%
  Natural like Merced Hatchery:
    run_type: fall
    survival:
      2: [0.504%, 2.66%, 4.81%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 20.7%, 53.8%]
      3: [34.1%, 68.2%, 100%]
      4: [53.8%, 100%, 100%]
      5: 100%
  Natural like Mokelumne Hatchery:
    run_type: fall
    survival:
      2: [0.523%, 2.76%, 5%]
      3: 80%
      4: 80%
      5: 80%
    maturation:
      2: [0%, 9.72%, 37.1%]
      3: [38.5%, 63.5%, 88.4%]
      4: [76.4%, 84.3%, 92.1%]
      5: 100%
hatcheries:
  Coleman:
    life_history: Coleman tags
    returns_to: {Battle Creek: 77.3%, Sacramento River: 6.6%, American River: 5%, Feather River: 4.5%, Clear Creek: 3%, Yuba River: 1.2%, Mokelumne River: 0.7%, Merced River: 0.6%, Mill Creek: 0.4%, Stanislaus River: 0.4%, Tuolumne River: 0.2%, Deer Creek: 0.1%}
    release: null
    releases:
      COLEMAN NFH:
        total: 9705000
        initial_survival: [0%, 0%, 3.12%]
        returns_to: {Battle Creek: 89.7%, Sacramento River: 6.5%, Clear Creek: 3.1%, Mill Creek: 0.5%, Feather River: 0.2%}
        straying: [0%, 0%, 30.8%]
        surrogate: $surrogates
        stealth: $stealth
      SAC R AT RIO VISTA:
        total: 1505000
        initial_survival: [0%, 0%, 1.23%]
        returns_to: {American River: 37%, Feather River: 30.3%, Yuba River: 12.1%, Merced River: 6.6%, Mokelumne River: 5.9%, Stanislaus River: 3.4%, Tuolumne River: 1.7%, Sacramento River: 1.5%, Battle Creek: 0.8%, Clear Creek: 0.7%}
        straying: [97.7%, 100%, 100%]
        stealth: $stealth
      SAN PABLO BAY NET PENS:
        total: 1085000
        initial_survival: [0%, 0%, 5.88%]
        returns_to: {American River: 31.6%, Feather River: 29.1%, Battle Creek: 9.2%, Sacramento River: 9.1%, Yuba River: 6.3%, Mokelumne River: 4.3%, Clear Creek: 2.9%, Merced River: 2.8%, Stanislaus River: 2.7%, Tuolumne River: 1%, Deer Creek: 0.5%, Mill Creek: 0.4%, Butte Creek: 0.1%}
        straying: [81.6%, 90.8%, 100%]
        stealth: $stealth
  Feather River Hatchery:
    life_history: Feather River Hatchery tags
    returns_to: {Feather River: 84.2%, Sacramento River: 7.2%, Clear Creek: 2.6%, Yuba River: 1.9%, American River: 1.8%, Battle Creek: 0.8%, Mokelumne River: 0.6%, Stanislaus River: 0.2%, Merced River: 0.2%, Mill Creek: 0.2%, Deer Creek: 0.1%, Tuolumne River: 0.1%, Butte Creek: 0.1%}
    release: null
    releases:
      SAN PABLO BAY NET PENS:
        total: 4103000
        initial_survival: [0%, 2.22%, 5.18%]
        returns_to: {Feather River: 82.2%, Sacramento River: 9.1%, Clear Creek: 3.2%, Yuba River: 1.9%, American River: 1.4%, Battle Creek: 0.9%, Mokelumne River: 0.4%, Mill Creek: 0.2%, Deer Creek: 0.2%, Stanislaus River: 0.2%, Merced River: 0.1%, Butte Creek: 0.1%, Tuolumne River: 0.1%}
        straying: [0%, 0%, 53.2%]
        surrogate: $surrogates
        stealth: $stealth
      WICKLAND OIL NET PEN:
        total: 1875000
        initial_survival: [0%, 0.903%, 5.28%]
        returns_to: {Feather River: 89%, Sacramento River: 5.3%, Clear Creek: 1.9%, Yuba River: 1.3%, American River: 0.9%, Battle Creek: 0.6%, Mokelumne River: 0.4%, Merced River: 0.2%, Stanislaus River: 0.2%, Mill Creek: 0.1%, Deer Creek: 0.1%}
        straying: [0%, 0%, 33.7%]
        stealth: $stealth
      MARE ISLAND NET PEN:
        total: 1095000
        initial_survival: [0.633%, 1.45%, 2.27%]
        returns_to: {Feather River: 89.6%, American River: 3.9%, Yuba River: 3%, Mokelumne River: 1.4%, Sacramento River: 0.6%, Clear Creek: 0.6%, Merced River: 0.3%, Stanislaus River: 0.3%, Tuolumne River: 0.2%, Battle Creek: 0.1%}
        straying: [0%, 0%, 31.2%]
        stealth: $stealth
      Other sites:
        total: 760900
        initial_survival: [0%, 0.793%, 7.3%]
        returns_to: {Feather River: 80.7%, Sacramento River: 6.8%, American River: 4.7%, Yuba River: 2.3%, Clear Creek: 2.3%, Mokelumne River: 1.3%, Battle Creek: 0.8%, Merced River: 0.5%, Stanislaus River: 0.3%, Mill Creek: 0.1%, Tuolumne River: 0.1%, Deer Creek: 0.1%}
        straying: [0%, 10.9%, 47.2%]
        stealth: $stealth
    intake:
      hatchery:
        by_stock:
          Feather River Hatchery: [17.1%, 41.4%, 65.7%]
          others: 37.5%
  Merced Hatchery:
    life_history: Merced Hatchery tags
    returns_to: {Mokelumne River: 25.7%, Merced River: 23.8%, American River: 20.3%, Stanislaus River: 13.3%, Feather River: 8.6%, Tuolumne River: 5%, Yuba River: 1.8%, Battle Creek: 0.7%, Sacramento River: 0.6%, Butte Creek: 0.1%, Clear Creek: 0.1%}
    release: null
    releases:
      SAN JOAQ RIV JERSEY PT:
        total: 469100
        initial_survival: [0%, 0%, 1.78%]
        returns_to: {Mokelumne River: 26.3%, American River: 21.4%, Merced River: 19.1%, Stanislaus River: 15%, Feather River: 9.5%, Tuolumne River: 4.7%, Yuba River: 2.3%, Battle Creek: 0.7%, Sacramento River: 0.6%, Butte Creek: 0.2%, Clear Creek: 0.2%}
        straying: [72.7%, 80.9%, 89.1%]
        surrogate: $surrogates
        stealth: $stealth
      MERCED R FISH FACIL:
        total: 180500
        initial_survival: [0%, 0%, 0.402%]
        returns_to: {Merced River: 88.4%, Mokelumne River: 7.5%, American River: 2.5%, Stanislaus River: 1%, Feather River: 0.6%}
        stealth: 72200
      SAN JOAQ SHRM ISL NET PEN:
        total: 46430
        initial_survival: [0%, 0%, 2.57%]
        returns_to: {Mokelumne River: 32.3%, American River: 23.4%, Merced River: 18.6%, Stanislaus River: 8.7%, Tuolumne River: 8.4%, Feather River: 7.4%, Sacramento River: 1%, Battle Creek: 0.2%}
        straying: [73.3%, 81.4%, 89.5%]
        stealth: 18572
      Other sites:
        total: 11960
        initial_survival: [0%, 0%, 0.621%]
        returns_to: {Merced River: 79.1%, Tuolumne River: 14.9%, Battle Creek: 3.7%, Feather River: 2.3%}
        straying: [12.4%, 20.9%, 29.4%]
        stealth: 4784
    intake:
      hatchery:
        by_stock:
          Merced Hatchery: [17.6%, 54.5%, 91.3%]
          others: 42.2%
  Mokelumne Hatchery:
    life_history: Mokelumne Hatchery tags
    returns_to: {Mokelumne River: 50%, American River: 24.7%, Stanislaus River: 11.6%, Merced River: 7.6%, Yuba River: 2.1%, Feather River: 1.7%, Tuolumne River: 1.7%, Sacramento River: 0.3%, Battle Creek: 0.1%, Butte Creek: 0.1%, Clear Creek: 0.1%}
    release: null
    releases:
      SAN JOAQ SHRM ISL NET PEN:
        total: 4142000
        initial_survival: [0%, 0%, 3.66%]
        returns_to: {Mokelumne River: 49.6%, American River: 23.8%, Stanislaus River: 12.6%, Merced River: 8%, Yuba River: 2%, Tuolumne River: 1.9%, Feather River: 1.6%, Sacramento River: 0.2%, Battle Creek: 0.1%, Butte Creek: 0.1%, Clear Creek: 0.1%}
        straying: [17.4%, 50.3%, 83.2%]
        surrogate: $surrogates
        stealth: $stealth
      Other sites:
        total: 463000
        initial_survival: [0%, 1.64%, 3.47%]
        returns_to: {Mokelumne River: 49.6%, American River: 35.3%, Feather River: 4.3%, Yuba River: 3.3%, Stanislaus River: 3.3%, Merced River: 2.3%, Sacramento River: 0.9%, Tuolumne River: 0.5%, Clear Creek: 0.3%, Battle Creek: 0.2%}
        straying: [0%, 51.7%, 100%]
        stealth: $stealth
      SAN JOAQ SHRM ISL OP JRSY:
        total: 288700
        initial_survival: [0%, 0%, 3.13%]
        returns_to: {Mokelumne River: 55.1%, American River: 23.2%, Merced River: 8.9%, Stanislaus River: 8%, Yuba River: 2%, Tuolumne River: 1.4%, Feather River: 1%, Butte Creek: 0.2%, Battle Creek: 0.1%, Sacramento River: 0.1%}
        straying: [3.67%, 44.8%, 86%]
        stealth: $stealth
    intake:
      hatchery:
        by_stock:
          Mokelumne Hatchery: [44.3%, 72.2%, 100%]
          others: 70.6%
  Nimbus:
    life_history: Nimbus tags
    returns_to: {American River: 91.6%, Mokelumne River: 5.3%, Yuba River: 1%, Feather River: 0.9%, Merced River: 0.5%, Stanislaus River: 0.4%, Sacramento River: 0.2%, Tuolumne River: 0.1%}
    release: null
    releases:
      MARE ISLAND NET PEN:
        total: 1569000
        initial_survival: [0%, 0%, 5.71%]
        returns_to: {American River: 88.4%, Mokelumne River: 7.2%, Yuba River: 1.3%, Feather River: 1.3%, Merced River: 0.7%, Stanislaus River: 0.6%, Sacramento River: 0.3%, Tuolumne River: 0.2%}
        straying: [0%, 0%, 34.8%]
        surrogate: $surrogates
        stealth: $stealth
      SAC R AT DISCOVERY PARK:
        total: 659500
        initial_survival: [0%, 0%, 9.16%]
        returns_to: {American River: 98.7%, Yuba River: 0.6%, Feather River: 0.4%, Clear Creek: 0.1%, Sacramento River: 0.1%, Mokelumne River: 0.1%}
        straying: [0%, 0%, 3.77%]
        stealth: $stealth
      AMERICAN R AT JIBBOOM:
        total: 621100
        initial_survival: [0%, 0%, 2.55%]
        returns_to: {American River: 96.7%, Yuba River: 1.8%, Feather River: 1.4%, Battle Creek: 0.1%}
        straying: [0%, 0%, 9.83%]
        stealth: $stealth
      WICKLAND OIL NET PEN:
        total: 541500
        initial_survival: [0%, 0%, 4.39%]
        returns_to: {American River: 75.9%, Mokelumne River: 18.2%, Merced River: 2%, Feather River: 1.4%, Stanislaus River: 1.3%, Yuba River: 0.7%, Sacramento River: 0.3%, Tuolumne River: 0.2%}
        straying: [0%, 5.41%, 66.7%]
        stealth: $stealth
      AMERICAN RIVER:
        total: 418000
        initial_survival: [0%, 0%, 2.52%]
        returns_to: {American River: 97.3%, Yuba River: 2%, Feather River: 0.7%}
        straying: [0%, 0%, 8.04%]
        stealth: $stealth
      AMERICAN R AT SUNRISE:
        total: 343500
        initial_survival: [0%, 0%, 4.2%]
        returns_to: {American River: 99.8%, Yuba River: 0.1%, Feather River: 0.1%}
        stealth: $stealth
      AMERICAN R AT HOWE:
        total: 31110
        initial_survival: [0%, 0%, 1.46%]
        returns_to: {American River: 97.4%, Feather River: 2.6%}
        straying: [0%, 0%, 7.82%]
        stealth: 12444
    intake:
      hatchery:
        by_stock:
          Nimbus: [1.9%, 38.8%, 75.7%]
          others: 31.5%
natural_stocks:
  American River: {life_history: Natural like Nimbus}
  Battle Creek: {life_history: Natural like Coleman}
  Butte Creek: {life_history: Natural like Feather River Hatchery}
  Clear Creek: {life_history: Natural like Feather River Hatchery}
  Deer Creek: {life_history: Natural like Coleman}
  Feather River: {life_history: Natural like Feather River Hatchery}
  Merced River: {life_history: Natural like Merced Hatchery}
  Mill Creek: {life_history: Natural like Coleman}
  Mokelumne River: {life_history: Natural like Mokelumne Hatchery}
  Sacramento River: {life_history: Natural like Coleman}
  Stanislaus River: {life_history: Natural like Merced Hatchery}
  Tuolumne River: {life_history: Natural like Merced Hatchery}
  Yuba River: {life_history: Natural like Feather River Hatchery}
fisheries:
  Ocean fishery:
    at: Ocean
    rate:
      by_stock:
        Coleman: &id002
          2: [0%, 0%, 7.97%]
          3: [8.18%, 36.6%, 65%]
          4: [5.05%, 49.5%, 93.9%]
          5: [9.7%, 96.7%, 100%]
        Feather River Hatchery: &id003
          2: [0%, 0.303%, 8.6%]
          3: [11.7%, 34.9%, 58.1%]
          4: [18.9%, 46.5%, 74.1%]
          5: 82.7%
        Merced Hatchery: &id004
          2: [0%, 0%, 15.7%]
          3: [17.8%, 38.1%, 58.4%]
          4: [18.4%, 73.4%, 100%]
          5: [0%, 79.9%, 100%]
        Mokelumne Hatchery: &id005
          2: [0%, 0%, 10.8%]
          3: [21.6%, 41.1%, 60.6%]
          4: [27.4%, 77.9%, 100%]
          5: [88.9%, 92.7%, 96.6%]
        Nimbus: &id001
          2: [0%, 0%, 6.97%]
          3: [15.5%, 35.3%, 55%]
          4: [22.3%, 60.7%, 99%]
          5: [88.5%, 90.7%, 92.9%]
        others:
          2: [0%, 0%, 10.1%]
          3: [15%, 37.2%, 59.4%]
          4: [20%, 57.8%, 95.7%]
          5: [49.5%, 87.5%, 100%]
        American River: *id001
        Battle Creek: *id002
        Butte Creek: *id003
        Clear Creek: *id003
        Deer Creek: *id002
        Feather River: *id003
        Merced River: *id004
        Mill Creek: *id002
        Mokelumne River: *id005
        Sacramento River: *id002
        Stanislaus River: *id004
        Tuolumne River: *id004
        Yuba River: *id003
    gear:
      type: basic
      drop_off: {2: 29.1%, 3: 7.88%, 4: 5.38%, 5: 5%}
      shaker_mortality: $ocean_shaker_mortality
    sampling:
      rate: $catch_sampling
      total: {type: creel, sport_share: 1/3}
    season: null
  Heavy river sport: null
  Moderate river sport: null
  Light river sport: null
  River fishery:
    at: [American River, Battle Creek, Butte Creek, Clear Creek, Deer Creek, Feather River, Merced River, Mill Creek, Mokelumne River, Sacramento River, San Joaquin River, Stanislaus River, Tuolumne River, Yuba River]
    rate:
      by_stock:
        Coleman: &id007 [0.732%, 24.4%, 48%]
        Feather River Hatchery: &id008 [1.63%, 14.4%, 27.1%]
        Merced Hatchery: &id009 [0%, 0%, 36%]
        Mokelumne Hatchery: &id010 [0.264%, 12.7%, 25.2%]
        Nimbus: &id006 [2.51%, 25.2%, 47.9%]
        others: [0%, 15.2%, 38%]
        American River: *id006
        Battle Creek: *id007
        Butte Creek: *id008
        Clear Creek: *id008
        Deer Creek: *id007
        Feather River: *id008
        Merced River: *id009
        Mill Creek: *id007
        Mokelumne River: *id010
        Sacramento River: *id007
        Stanislaus River: *id009
        Tuolumne River: *id009
        Yuba River: *id008
    gear: {type: basic, shaker_mortality: $river_shaker_mortality}
    sampling: {rate: $catch_sampling, total: creel}
estimators:
  moments:
    assumed_survival: {3: 80%, 4: 80%, 5: 80%}
  joint:
    assumed_survival: {3: 80%, 4: 80%, 5: 80%}
