# The set as dagrta has read it.
# Assumed: task `a` has locks or shared resources whose users cannot be told (`resources`); no test proves it unless --key NAME=lock reads that key, or --ignore-key drops it
# Assumed: task `a` has no deadline; D = T was assumed
# Not read: `resources` (line 2)
assumed:
  - "task `a` has locks or shared resources whose users cannot be told (`resources`); no test proves it unless --key NAME=lock reads that key, or --ignore-key drops it"
  - "task `a` has no deadline; D = T was assumed"
processors: 1
tasks:
  - name: "a"
    t: 20
    d: 20
    unknown_locks: true
    vertices:
      - { id: "a", c: 1 }
    edges: []
