# Hansen coefficients around the f-mode resonance.
model: hansen
samples: 2e6
seed: 1
parameters:
  power: -3
  m: 2
  k: { loguniform: [100, 3000] }
  k_im: 0
  e: { uniform: [0.9, 0.99] }
histograms:
  - { of: re, range: [-50, 450], bins: 100 }
