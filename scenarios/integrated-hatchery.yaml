format: 1
name: An integrated hatchery
description: >-
  One river and one hatchery that spawns natural fish with its own, in the setting of salmonMSE's
  example. All fish return at age 3. Fitness takes some hundreds of years to settle.

years: 60
replicates: 200

parameters:
  hatchery_survival: 1%     # from release to return
  release_target: 500000
  mark_rate: 100%           # the share of the release that is clipped
  target_pnob: 50%          # the share of the broodstock that should be of natural origin
  max_natural_take: 30%     # the most of the unclipped fish that may be taken for it
  share_to_hatchery: 80%    # of the hatchery's own adults
  weir: 0%                  # the share of the other clipped fish that is removed
  rrs: 0.8                  # what a hatchery-origin spawner counts for in the river
  ford: true                # whether fitness changes

marking: {cfm_rate: $mark_rate}
fitness: $ford

river:
  River: {flows_to: Ocean, weir: {removes: clipped, efficiency: $weir}}

life_histories:
  chinook: {survival: {3: 1%}, maturation: {3: 100%}}

natural_stocks:
  River:
    recruits: 500000
    recruitment: {type: beverton_holt, alpha: 1000000, beta: 10000/3}
    relative_reproductive_success: $rrs

hatcheries:
  Hatchery:
    watershed: River
    life_history: chinook
    release: {total: $release_target, initial_survival: $hatchery_survival}
    intake: {hatchery: $share_to_hatchery}
    broodstock:
      target_pnob: $target_pnob
      max_natural_take: $max_natural_take
      fecundity: 5000
      female_share: 50%
      holding_survival: 95%
      egg_to_release: 80%

fisheries:
  Terminal fishery: {at: River, rate: 30%}

# Common standards for a hatchery beside a stock that matters most.
objectives:
  The river leads selection: {quantity: pni, at_least: 0.67}
  Few hatchery spawners: {quantity: phos, at_most: 30%}
