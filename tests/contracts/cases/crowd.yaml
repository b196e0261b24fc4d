format: 1
parameters: {f: 0%}
marking: {cfm_rate: $f}
river: {Creek: {flows_to: Ocean}}
life_cycle: [survival, crowd, ocean_fishing, maturation]
life_histories: {c: {survival: {3: 10%}, maturation: {3: 100%}}}
hatcheries: {H: {watershed: Creek, life_history: c, release: {total: 1000000}}}
