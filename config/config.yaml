# The example campaign. docs/config.md describes every key.
# Series named synthetic-… are made up. The others are tables from the papers that they credit.
# An entry that matches no file is skipped, so any of the examples can be deleted.
format: 1
language: en                      # or ja
title: Example campaign
# units: {load: kgf, displacement: cm}          # in the report and the figures
# figures: {formats: [png, svg, pdf], width_mm: 85}

series:                           # folders of raw/, by name or glob; later entries override earlier ones
  # The nail, bolt and lag screw files name their columns and units, so they would need no entry.
  synthetic-bolt: {diameter_mm: 12}             # adds the yield point by a 5 % offset
  synthetic-lag-screw: {diameter_mm: 12}
  synthetic-gap:
    displacement: {mean: [front, back]}         # the mean of two gauges
    load_at: [1, 2, 4]                          # adds P_at_1, P_at_2 and P_at_4
    specimens:
      synthetic-gap-0: {pilot: true, reason: loaded monotonically to set the amplitudes}
  synthetic-wall:
    length_m: 1.82                              # for the wall multiplier

mixes:
  synthetic-nails-and-bolt:
    parts: [{series: synthetic-nail, count: 5}, {series: synthetic-bolt, count: 1, slip_mm: fit}]
    tested: synthetic-nails-with-bolt
    sweep: {series: synthetic-nail, from: 2, to: 30}
  synthetic-nails-and-lag-screw:
    parts: [{series: synthetic-nail, count: 5}, {series: synthetic-lag-screw, count: 1, slip_mm: 0.5}]
    tested: synthetic-nails-with-lag-screw
    sweep: {series: synthetic-nail, from: 2, to: 30}
  synthetic-catalogue-screws:                   # a part that is known by its values alone
    parts:
      - {series: synthetic-bolt, count: 1, slip_mm: 1}
      - {name: made-up screw, count: 4, Py_kN: 2.4, dy_mm: 1.2, Pmax_kN: 4.2, d_Pmax_mm: 20}
