# Random walks of compact objects that start at 0.01 pc in the default nucleus.
model: capture
samples: 3e5
seed: 1
parameters:
  a: 0.01pc
histograms:
  - { of: inspiral, range: [-0.5, 1.5], bins: 2 }
