# On 2 processors the plain fixed-point iteration for `tiny` moves one tick at a time, 10^8 times.
tasks:
  - { name: first, t: 1e9, vertices: [{ id: 0, c: 1e8 }] }
  - { name: second, t: 1e9, vertices: [{ id: 0, c: 1e8 }] }
  - { name: tiny, t: 1e9, vertices: [{ id: 0, c: 1 }] }
