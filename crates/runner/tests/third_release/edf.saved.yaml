# To prove it again: dagrta analyze FILE --analysis calm-edf --priority given
priorities: smaller-is-higher
proved_by: "calm-edf/given"
processors: 5
tasks:
  - name: "control"
    t: 10
    d: 6
    vertices:
      - { id: "drive", c: 1 }
      - { id: "left", c: 2 }
      - { id: "right", c: 2 }
      - { id: "sense", c: 1 }
    edges:
      - { from: "left", to: "drive" }
      - { from: "right", to: "drive" }
      - { from: "sense", to: "left" }
      - { from: "sense", to: "right" }
  - name: "vision"
    t: 40
    d: 30
    vertices:
      - { id: "capture", c: 3 }
      - { id: "depth", c: 8 }
      - { id: "fuse", c: 3 }
      - { id: "lanes", c: 7 }
      - { id: "objects", c: 10 }
      - { id: "track", c: 4 }
    edges:
      - { from: "capture", to: "depth" }
      - { from: "capture", to: "lanes" }
      - { from: "capture", to: "objects" }
      - { from: "depth", to: "track" }
      - { from: "lanes", to: "fuse" }
      - { from: "objects", to: "track" }
      - { from: "track", to: "fuse" }
  - name: "planner"
    t: 100
    d: 70
    vertices:
      - { id: "choose", c: 10 }
      - { id: "map", c: 8 }
      - { id: "predict", c: 14 }
      - { id: "route", c: 20 }
    edges:
      - { from: "map", to: "predict" }
      - { from: "map", to: "route" }
      - { from: "predict", to: "choose" }
      - { from: "route", to: "choose" }
