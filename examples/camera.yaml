tasks:
  - name: camera
    t: 20
    d: 10
    vertices: [{ id: grab, c: 2 }, { id: left, c: 4 }, { id: right, c: 3 }]
    edges: [[grab, left], [grab, right]]
  - { name: logger, t: 50, d: 15, vertices: [{ id: write, c: 11 }] }
