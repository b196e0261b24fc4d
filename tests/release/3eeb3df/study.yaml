format: 1
name: Three rivers, non-selective fisheries
description: The 64 designs of Hicks (2003) in which fisheries keep every fish. It has no prices.

scenario: three-rivers
replicates: 1000

factors:
  alternative: [NS1, NS2]
  cfm_rate: [20%, 50%]
  escapement_sampling: [10%, 30%]
  mainstem_sampling: [10%, 30%]
  terminal_sampling: [10%, 30%]
  surrogates: [50000, 100000]

stocks: [All natural, Watershed 1, Watershed 2, Watershed 3]
