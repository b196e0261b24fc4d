# A new gear inherits the keys of every gear, so selectivity cuts the catch to a tenth.
format: 1
river: {Lower: {flows_to: Ocean, km: 25}, Upper: {flows_to: Lower, km: 25}, Creek: {flows_to: Upper}}
life_histories: {c: {survival: {4: 100%}, maturation: {4: 100%}, length: {4: {mean: 70 cm, sd: 7 cm}}}}
natural_stocks: {Creek: {recruits: 10000}}
fisheries: {Trap: {at: Lower, rate: 50%, gear: {type: pound, selectivity: 10%}}}
