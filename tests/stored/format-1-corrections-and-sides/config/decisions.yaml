# Decisions made in `shiguchi review`. They are applied after config.yaml, and may be edited by hand.
title: Synthetic campaign
report:
  number: S-7
  formats: [html, docx]
  client: null
units:
  load: kN
photos:
  raw/nail/IMG_01.jpg: synthetic-nail-2
mixes:
  two-nails:
    parts:
    - series: nail
      count: 2
plots:
  fig-1:
    series: [nail]
    dpi: 72
comparisons:
  wall-from-screws:
    model: sheathed-wall
    fastener_series: screw
    parameters:
      height_mm: 2730
      length_mm: 1820
      thickness_mm: 12
      shear_modulus_mpa: 400
      sheets:
      - width_mm: 910
        height_mm: 2730
        count: 2
        pitch_mm: 150
series:
  wall:
    side: mean
    envelope_rule: new-highs
    length_m: 1.82
    alpha: 0.9
    specimens:
      synthetic-wall-2:
        sides:
          mean:
            du: 0.04
        reason: the sill split
      synthetic-wall-3:
        sides:
          '-':
            Py: 5
        reason: read from the loop
    checksums:
      raw/wall/synthetic-wall-2.csv: e19c40c94e94f3c55f3149a9b0e851eb284284c8c5adda850accd5beac7e48d6
      raw/wall/synthetic-wall-3.csv: c3a6764c32837e124549ac9183638b7110a2adb255ef4f736cfe2bed6835a52a
  stopped:
    side: weaker
    length_m: 0.91
    specimens:
      synthetic-stopped-1:
        sides:
          '-':
            counted: true
        reason: the frame had failed
    checksums:
      raw/stopped/synthetic-stopped-1.csv: 2da48ce1726ea9b8d73cf0997b9c139d85feca4f3e3d30d7a8d2173220ebbf22
  screw:
    accept:
      two-groups: two batches of timber
    seen:
      two-groups: [synthetic-screw-1.csv, synthetic-screw-2.csv, synthetic-screw-3.csv, synthetic-screw-4.csv]
    checksums:
      raw/screw/synthetic-screw-1.csv: 81767c48b02980579425c334851e469498e96885d677c5280899da94ff2479b9
      raw/screw/synthetic-screw-2.csv: c0eb761df37ec5f9ce01a18e31ac3c43a5ae9286e07000f1fc0fc86e1166cfe1
      raw/screw/synthetic-screw-3.csv: b997d6f0e59f49dd5bb6149ec762cf9412dcdf11b197b1a171e8c0dd4a93cd15
      raw/screw/synthetic-screw-4.csv: 07f3d3f88c33b2045d0a4bfc5f46e7ebcedb21a8a873df03e8d94cd1c967f54b
  nail:
    specimens:
      synthetic-nail-2:
        jump_rows: [42]
        reason: the gauge was knocked
      synthetic-nail-4:
        sides:
          +:
            accept: [drop]
        reason: the photo shows the crack
      synthetic-nail-3:
        lag_rows: 2
        reason: the gauge is on a second logger
      synthetic-nail-1:
        sides:
          +:
            du: 20
            Py: 6.5
        reason: yield read from the figure
        reasons:
          sides.+.du: split at 20 mm
      synthetic-nail-5:
        sides:
          +:
            du: null
        reason: no crack on the video
    checksums:
      raw/nail/synthetic-nail-1.csv: cd3a9548cbc39d4488d4f041de908e03e8a82e9b55791f9d7d73d5a58ca8c6e9
      raw/nail/synthetic-nail-2.csv: 52dd61bf4a0cff40a7b5834e7c21321c35907348fe44efb98a60b201f1772cef
      raw/nail/synthetic-nail-3.csv: f54c52b29a365d6ed73c2ed65c91080cb8a4c0e1dd51c132199c8537f986c168
      raw/nail/synthetic-nail-4.csv: d95aa3f0fae69e213a55451fd8a166ae302cf4c45bb0139fdb4da4a4023a22b1
      raw/nail/synthetic-nail-5.csv: 625234a609a6087c3ace5f221eb6e07f142559c44b697879c055ef7ee26d2b94
