# To prove it again: dagrta analyze FILE --analysis clustered-ranked --priority given
priorities: smaller-is-higher
proved_by: "clustered-ranked/given"
pools:
  - { name: "cluster_0", processors: 4 }
tasks:
  - name: "control"
    t: 10
    d: 6
    priority: 0
    vertices:
      - { id: "drive", c: 1, rank: 0 }
      - { id: "left", c: 2, rank: 1 }
      - { id: "right", c: 2, rank: 2 }
      - { id: "sense", c: 1, rank: 3 }
    edges:
      - { from: "left", to: "drive" }
      - { from: "right", to: "drive" }
      - { from: "sense", to: "left" }
      - { from: "sense", to: "right" }
  - name: "vision"
    t: 40
    d: 30
    priority: 1
    vertices:
      - { id: "capture", c: 3, rank: 0 }
      - { id: "depth", c: 8, rank: 4 }
      - { id: "fuse", c: 3, rank: 1 }
      - { id: "lanes", c: 7, rank: 5 }
      - { id: "objects", c: 10, rank: 2 }
      - { id: "track", c: 4, rank: 3 }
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
    priority: 2
    vertices:
      - { id: "choose", c: 10, rank: 0 }
      - { id: "map", c: 8, rank: 1 }
      - { id: "predict", c: 14, rank: 3 }
      - { id: "route", c: 20, rank: 2 }
    edges:
      - { from: "map", to: "predict" }
      - { from: "map", to: "route" }
      - { from: "predict", to: "choose" }
      - { from: "route", to: "choose" }
