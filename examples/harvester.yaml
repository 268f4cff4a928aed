# A harvester on two fast and two slow cores. `dagrta map` decides where each node runs, and when.
unit: ms
pools:
  - { name: big, processors: 2 }
  - { name: little, processors: 2, speed: 0.5 }
tasks:
  - name: stereo
    t: 40
    vertices:
      - { id: grab, c: 2 }
      - { id: left, c: { big: 12, little: 20 } }
      - { id: right, c: { big: 12, little: 20 } }
      - { id: match, c: 9, pool: big }
      - { id: terrain, c: 4 }
    edges: [[grab, left], [grab, right], [left, match], [right, match], [match, terrain]]
  - name: plan
    t: 80
    d: 60
    vertices:
      - { id: costs, c: 6 }
      - { id: near, c: 14 }
      - { id: far, c: 18 }
      - { id: choose, c: 3 }
    edges: [[costs, near], [costs, far], [near, choose], [far, choose]]
  - { name: odometry, t: 20, c: 3 }
  - { name: wheels, t: 10, d: 5, c: 1.5 }
chains:
  - { name: stop, path: [stereo, wheels], deadline: 92 }
