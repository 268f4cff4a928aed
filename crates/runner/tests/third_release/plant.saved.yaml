# To prove it again: dagrta analyze FILE --analysis relay --priority given
clock: 0.01ms
priorities: smaller-is-higher
proved_by: "relay/given"
assumed:
  - "`blocking` is time in which lower work of a task's own pool holds it up; a wait for another processor or a device is a `delay`"
  - "task `monitor` has no deadline; D = T was assumed"
pools:
  - { name: "cpu", processors: 3 }
  - { name: "gpu", processors: 1, preemptive: false, device: true }
tasks:
  - name: "valve"
    t: 10ms
    d: 4ms
    priority: 0
    offset: 0ms
    let: true
    pool: "cpu"
    vertices:
      - { id: "valve", c: 1ms, locks: [{ name: "spi bus", hold: 0.2ms }] }
    edges: []
  - name: "monitor"
    t: 40ms
    d: 40ms
    priority: 1
    blocking: 0.5ms
    max_period: 50ms
    pool: "cpu"
    vertices:
      - { id: "monitor", c: 2ms }
    edges: []
  - name: "camera"
    t: 100ms
    d: 80ms
    priority: 1
    jitter: 1ms
    offset: 5ms
    pool: "cpu"
    vertices:
      - { id: "brake", c: 10ms, deadline: 40ms }
      - { id: "detect", c: 6ms, pool: "gpu" }
      - { id: "grab", c: 3ms, preemptive: false }
      - { id: "log", c: 2ms, locks: [{ name: "spi bus", hold: 2ms }] }
    edges:
      - { from: "detect", to: "log" }
      - { from: "grab", to: "brake" }
      - { from: "grab", to: "detect", delay: 1ms }
  - name: "stream"
    t: 20ms
    d: 60ms
    priority: 2
    pipeline: true
    pool: "cpu"
    vertices:
      - { id: "a", c: 4ms }
      - { id: "b", c: 5ms }
    edges:
      - { from: "a", to: "b" }
data_edges:
  - { from: { task: "camera", node: "brake" }, to: { task: "valve", node: "valve" }, delay: 0.5ms }
chains:
  - name: "stop"
    deadline: 200ms
    paths:
      - [{ task: "camera", node: "brake" }, { task: "valve" }]
