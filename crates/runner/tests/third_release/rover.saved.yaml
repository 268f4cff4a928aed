# To prove it again: dagrta analyze FILE --analysis relay --priority given
priorities: smaller-is-higher
proved_by: "relay/given"
assumed:
  - "the graph `rover` has several periods, and was split into the tasks `camera` (camera, detect), `control` (control, wheels), `lidar` (cluster, fuse, lidar, plan); the edges between them only carry data"
  - "no two jobs of `camera`, `control`, `lidar` arrive more than a period apart, as the latencies need; `max_period` states a longer gap"
  - "3 tasks have no deadline (`camera`, `control`, `lidar`); D = T was assumed"
processors: 2
tasks:
  - name: "camera"
    t: 50ms
    d: 50ms
    priority: 1
    vertices:
      - { id: "camera", c: 4ms }
      - { id: "detect", c: 12ms }
    edges:
      - { from: "camera", to: "detect" }
  - name: "control"
    t: 10ms
    d: 10ms
    priority: 0
    vertices:
      - { id: "control", c: 1.5ms }
      - { id: "wheels", c: 0.5ms }
    edges:
      - { from: "control", to: "wheels" }
  - name: "lidar"
    t: 100ms
    d: 100ms
    priority: 2
    vertices:
      - { id: "cluster", c: 14ms }
      - { id: "fuse", c: 5ms }
      - { id: "lidar", c: 6ms }
      - { id: "plan", c: 18ms }
    edges:
      - { from: "cluster", to: "fuse" }
      - { from: "fuse", to: "plan" }
      - { from: "lidar", to: "cluster" }
data_edges:
  - { from: { task: "camera", node: "detect" }, to: { task: "lidar", node: "fuse" } }
  - { from: { task: "lidar", node: "plan" }, to: { task: "control", node: "control" } }
chains:
  - name: "brake"
    deadline: 250ms
    paths:
      - [{ task: "camera", node: "camera" }, { task: "camera", node: "detect" }, { task: "lidar", node: "fuse" }, { task: "lidar", node: "plan" }, { task: "control", node: "control" }, { task: "control", node: "wheels" }]
