# A made-up robot, with times in milliseconds.
tasks:
  - name: control
    t: 10
    d: 6
    vertices:
      - { id: sense, c: 1 }
      - { id: left, c: 2 }
      - { id: right, c: 2 }
      - { id: drive, c: 1 }
    edges:
      - { from: sense, to: left }
      - { from: sense, to: right }
      - { from: left, to: drive }
      - { from: right, to: drive }
  - name: vision
    t: 40
    d: 30
    vertices:
      - { id: capture, c: 3 }
      - { id: lanes, c: 7 }
      - { id: objects, c: 10 }
      - { id: depth, c: 8 }
      - { id: track, c: 4 }
      - { id: fuse, c: 3 }
    edges:
      - { from: capture, to: lanes }
      - { from: capture, to: objects }
      - { from: capture, to: depth }
      - { from: objects, to: track }
      - { from: depth, to: track }
      - { from: lanes, to: fuse }
      - { from: track, to: fuse }
  - name: planner
    t: 100
    d: 70
    vertices:
      - { id: map, c: 8 }
      - { id: route, c: 20 }
      - { id: predict, c: 14 }
      - { id: choose, c: 10 }
    edges:
      - { from: map, to: route }
      - { from: map, to: predict }
      - { from: route, to: choose }
      - { from: predict, to: choose }
