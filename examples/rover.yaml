# A made-up rover as one graph with three rates. Times are in milliseconds.
name: rover
unit: ms
processors: 2
vertices:
  - { id: camera, c: 4, period: 50 }
  - { id: detect, c: 12 }
  - { id: lidar, c: 6, period: 100 }
  - { id: cluster, c: 14 }
  - { id: fuse, c: 5, trigger: cluster }
  - { id: plan, c: 18 }
  - { id: control, c: 1.5, period: 10 }
  - { id: wheels, c: 0.5 }
edges:
  - [camera, detect]
  - [detect, fuse]
  - [lidar, cluster]
  - [cluster, fuse]
  - [fuse, plan]
  - [plan, control]
  - [control, wheels]
chains:
  - { name: brake, from: camera, to: wheels, deadline: 250 }
