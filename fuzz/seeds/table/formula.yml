A: &a [1, {b: 2}]
B: *a
DATA:
  - type: formula 2
    wavelength_range: 0.3 2.5
    coefficients: 0 1.1 0.006 0.2 0.02
  - type: tabulated k
    data: |
        0.4 1e-8
        0.9 2e-8
