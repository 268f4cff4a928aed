# To prove it again: dagrta analyze FILE --analysis clustered-ranked --priority given
tick: 1ms
assumed:
  - "every WCET was multiplied by 0.9 (--scale 0.9)"
pools:
  - { name: "cluster_0", processors: 4 }
tasks:
  - name: "control"
    t: 10ms
    d: 6ms
    priority: 0
    vertices:
      - { id: "drive", c: 1ms, rank: 0 }
      - { id: "left", c: 2ms, rank: 1 }
      - { id: "right", c: 2ms, rank: 2 }
      - { id: "sense", c: 1ms, rank: 3 }
    edges:
      - { from: "left", to: "drive" }
      - { from: "right", to: "drive" }
      - { from: "sense", to: "left" }
      - { from: "sense", to: "right" }
  - name: "vision"
    t: 40ms
    d: 30ms
    priority: 1
    vertices:
      - { id: "capture", c: 3ms, rank: 0 }
      - { id: "depth", c: 8ms, rank: 4 }
      - { id: "fuse", c: 3ms, rank: 1 }
      - { id: "lanes", c: 7ms, rank: 5 }
      - { id: "objects", c: 9ms, rank: 2 }
      - { id: "track", c: 4ms, rank: 3 }
    edges:
      - { from: "capture", to: "depth" }
      - { from: "capture", to: "lanes" }
      - { from: "capture", to: "objects" }
      - { from: "depth", to: "track" }
      - { from: "lanes", to: "fuse" }
      - { from: "objects", to: "track" }
      - { from: "track", to: "fuse" }
  - name: "planner"
    t: 100ms
    d: 70ms
    priority: 2
    vertices:
      - { id: "choose", c: 9ms, rank: 0 }
      - { id: "map", c: 8ms, rank: 1 }
      - { id: "predict", c: 13ms, rank: 3 }
      - { id: "route", c: 18ms, rank: 2 }
    edges:
      - { from: "map", to: "predict" }
      - { from: "map", to: "route" }
      - { from: "predict", to: "choose" }
      - { from: "route", to: "choose" }
