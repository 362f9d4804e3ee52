COMMENTS: "made up"
DATA:
  - type: tabulated nk
    data: |
        0.4 1.5 1.9
        0.6 0.2 3.0
