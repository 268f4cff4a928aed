# To prove it again: dagrta analyze FILE --analysis relay --priority given
tick: 0.1ms
assumed:
  - "task `steering` has no deadline; D = T was assumed. The same goes for task `lidar`"
pools:
  - { name: "cpu", processors: 4 }
  - { name: "gpu", processors: 1, preemptive: false }
tasks:
  - name: "steering"
    t: 10ms
    d: 10ms
    priority: 0
    jitter: 0.5ms
    pool: "cpu"
    vertices:
      - { id: "actuate", c: 0.5ms }
      - { id: "control", c: 2ms }
      - { id: "sense", c: 1ms }
    edges:
      - { from: "control", to: "actuate", delay: 0.3ms }
      - { from: "sense", to: "control" }
  - name: "camera"
    t: 33ms
    d: 66ms
    priority: 1
    jitter: 2ms
    pipeline: true
    pool: "cpu"
    vertices:
      - { id: "detect", c: 14ms, pool: "gpu" }
      - { id: "grab", c: 5ms }
      - { id: "lanes", c: 12ms }
      - { id: "track", c: 15ms }
    edges:
      - { from: "detect", to: "track", delay: 1ms }
      - { from: "grab", to: "detect", delay: 1ms }
      - { from: "grab", to: "lanes" }
      - { from: "lanes", to: "track" }
  - name: "lidar"
    t: 100ms
    d: 100ms
    priority: 2
    pool: "cpu"
    vertices:
      - { id: "filter", c: 12ms }
      - { id: "localise", c: 25ms }
      - { id: "plan", c: 20ms }
      - { id: "segment", c: 8ms, pool: "gpu" }
    edges:
      - { from: "filter", to: "localise" }
      - { from: "filter", to: "segment" }
      - { from: "localise", to: "plan" }
      - { from: "segment", to: "plan" }
