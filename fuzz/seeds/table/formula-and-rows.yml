DATA:
  - type: formula 5
    wavelength_range: 0.4 1
    coefficients: 1.5
  - type: tabulated nk
    data: |
      0.5 1.5 0.1
      0.7 1.6 0.2
