data:
- instance: {strip: [[0, 0, 0], [1.5, 0, 0], [0, 1, 0]], color: [255, 0, 0]}
  translate: [0, 0, 0.5]
- {min: [2, 0, 0], max: [3, 1, 1]}
- {origin: [0.25, 0.25, 2], direction: [0, 0, -1], max: 9}
