format: 1
name: Net at the mouth
description: >-
  An invented basin with no hatchery. A net at the river mouth catches a strong stock and a weak one
  alike. All its numbers are illustrative.

years: 30
replicates: 500

parameters:
  troll_rate: 20%
  net_rate: 45%

# Weak Creek leaves the river low down, so its fish never swim the Canyon.
river:
  Estuary: {flows_to: Ocean, km: 30}
  Canyon: {flows_to: Estuary, km: 60}
  Weak Creek: {flows_to: Estuary, km: 25}
  Strong River: {flows_to: Canyon, km: 50}

# [minimum, mode, maximum] is a rate that varies from year to year.
life_histories:
  fall:
    survival: {3: [0.5%, 1.5%, 4%], 4-5: 80%}
    maturation: {3: 30%, 4: 70%, 5: 100%}

# When spawners are few, each gives alpha juveniles. Weak Creek's give fewer than half as many.
natural_stocks:
  Strong River:
    recruits: 1800000
    recruitment: {type: ricker, alpha: 400, beta: 0.00007, cv: 30%}
  Weak Creek:
    recruits: 120000
    recruitment: {type: ricker, alpha: 170, beta: 0.0004, cv: 30%}

fisheries:
  Troll: {at: Ocean, rate: $troll_rate, gear: troll}
  Net: {at: Estuary, rate: $net_rate, gear: gillnet}

objectives:
  Weak Creek floor: {stocks: [Weak Creek], quantity: spawners, at_least: 500}
  Weak Creek persists: {stocks: [Weak Creek], quantity: spawners, at_least: 100, failures_running: 4}
  A season worth opening: {fisheries: [Net], quantity: landed, at_least: 6000}
