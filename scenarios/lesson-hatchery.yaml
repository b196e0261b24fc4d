format: 1
name: Why hatchery spawners matter
description: >-
  Lesson 6: a new hatchery spawns only its own fish, and some of its adults spawn in the river. The
  rates are those of integrated-hatchery, and all fish return at age 3.

years: 100
replicates: 200

parameters:
  share_to_hatchery: 80%    # of the hatchery's adults; the others spawn in the river
  target_pnob: 0%           # the share of its parents that should be of natural origin
  # Both stocks start fully suited to the river. With false, they never change.
  inheritance: {natural_start: 100, hatchery_start: 100}

marking: {cfm_rate: 100%}
fitness: $inheritance

river:
  Alder Creek: {flows_to: Ocean}

life_histories:
  fall: {survival: {3: 1%}, maturation: {3: 100%}}

natural_stocks:
  Alder Creek:
    recruits: 524000
    recruitment: {type: beverton_holt, alpha: 1000000, beta: 10000/3}
    relative_reproductive_success: 0.8

hatcheries:
  Alder Hatchery:
    watershed: Alder Creek
    life_history: fall
    release: {total: 500000}
    intake: {hatchery: $share_to_hatchery}
    broodstock: {target_pnob: $target_pnob}

fisheries:
  Net: {at: Alder Creek, rate: 30%}
