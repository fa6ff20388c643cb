# Three tents on a lawn, a crate, and three rays to trace.
side:
  strip: [[-1, 0, 1], [1, 0, 1], [0, 1.6, 0]]

tent:
  data:
  - side
  - {instance: side, rotate: [0, 90, 0]}
  - {instance: side, rotate: [0, 180, 0]}
  - {instance: side, rotate: [0, 270, 0]}

orange: [240, 130, 30]

data:
- strip: [[-4, 0, 3], [4, 0, 3], [-4, 0, -3], [4, 0, -3]]
  color: [140, 190, 120]
- {instance: tent, translate: [-2, 0, 1], color: [180, 140, 220]}
- {instance: tent, scale: [1.2, 1.8, 1.2], rotate: [0, 20, 0], translate: [0.5, 0, -1], color: [120, 90, 200]}
- {instance: tent, scale: [0.6, 0.6, 0.6], translate: [2.8, 0, -1.5], color: [230, 200, 90]}
- {min: [1.5, 0, 1.2], max: [2.5, 1, 2.2]}
- color: orange
  data:
  - {origin: [-2, 0.5, 5], direction: [0, 0, -1], max: 3.4}
  - {origin: [2, 3, 1.5], direction: [0, -1, 0], max: 2.5}
  - {origin: [-3, 2.5, 0], direction: [1, 0.5, 0], max: 2}
