# A made-up vehicle, with times in milliseconds.
unit: ms
pools:
  - { name: cpu, processors: 4 }
  - { name: gpu, processors: 1, preemptive: false, device: true }
tasks:
  - name: steering
    t: 10
    jitter: 0.5
    vertices: [{ id: sense, c: 1 }, { id: control, c: 2 }, { id: actuate, c: 0.5 }]
    edges: [[sense, control], { from: control, to: actuate, delay: 0.3 }]
  - name: camera
    t: 33
    d: 66
    jitter: 2
    pipeline: true
    vertices:
      - { id: grab, c: 5 }
      - { id: detect, c: 14, pool: gpu }
      - { id: lanes, c: 12 }
      - { id: track, c: 15 }
    edges:
      - { from: grab, to: detect, delay: 1 }
      - { from: grab, to: lanes }
      - { from: detect, to: track, delay: 1 }
      - { from: lanes, to: track }
  - name: lidar
    t: 100
    vertices:
      - { id: filter, c: 12 }
      - { id: segment, c: 8, pool: gpu }
      - { id: localise, c: 25 }
      - { id: plan, c: 20 }
    edges: [[filter, segment], [filter, localise], [segment, plan], [localise, plan]]
