format: 1
language: ja
title: Stored in format 1
units: {load: kgf, displacement: cm, angle: "%", moment: kgf·m}
figures: {formats: [png, svg], width_mm: 90, height_mm: 60, dpi: 100}
series:
  "*": {side: "+", limit: none}
  bolt:
    kind: joint
    load: {column: F, unit: kN}
    displacement: {mean: [front, back], unit: mm}
    load_at: [1, 2, 4]
    diameter_mm: 12
    factor: 0.75
  edited:
    synthetic: true
    yield_method: eeep
    criteria: [Py]
    exclude: {synthetic-1: loose}
    specimens:
      synthetic-2: {reason: first, pilot: true}
      synthetic-3: {reason: second, rows: [2, 6], skip_rows: [[4, 4]], slack: auto}
      synthetic-4: {reason: third, envelope: [[2, 5], [6, 8], [20, 10]], du: 18}
  walls: {form: table, kind: wall, length_m: 0.91, level: 50, alpha: 0.9, true_shear: false, source: Key-Tec, assumed: the length}
mixes:
  both:
    parts: [{series: nail, count: 5}, {series: bolt, count: 1, slip_mm: 2}]
    match: true
    sweep: {series: nail, from: 2, to: 4}
  fitted:
    parts: [{series: nail, slip_mm: fit}, {name: screw, Py_kN: 2, dy_mm: 1, Pmax_kN: 4, d_Pmax_mm: 21}]
    tested: bolt
comparisons:
  mine:
    model: given
    series: bolt
    needs: nail
    cases:
      first: {assumed: {values: {Pmax: 16 kN}}}
    printed:
      first: {Pmax: 16 kN}
