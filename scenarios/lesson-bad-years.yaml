format: 1
name: Bad years in a row
description: "Lesson 7: one natural stock meets six droughts in thirty years. The numbers are illustrative."

years: 30
replicates: 200

# Each type of year holds until the next one that is listed.
parameters:
  harvest: 50%
  survival_in_drought: 0.2%
  droughts:
    by_year: {1: normal, 3: drought, 4: normal, 7: drought, 8: normal, 11: drought, 12: normal,
              15: drought, 16: normal, 19: drought, 20: normal, 23: drought, 24: normal}

year_types: $droughts

river:
  Alder Creek: {flows_to: Ocean}

# A drought kills the young fish, so each one ruins a single brood.
life_histories:
  fall:
    survival: {2: {by_year_type: {normal: 2%, drought: $survival_in_drought}}, 3-5: 80%}
    maturation: {2: 0%, 3: 35%, 4: 65%, 5: 100%}

natural_stocks:
  Alder Creek:
    recruits: 600000
    recruitment: {type: beverton_holt, alpha: 1000000, beta: 2700}

fisheries:
  Net: {at: Alder Creek, rate: $harvest}

objectives:
  Enough spawners: {quantity: spawners, at_least: 1500}
