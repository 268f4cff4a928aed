# To prove it again: dagrta analyze FILE --analysis calm --priority given
tick_of_proofs: 0.01
priorities: smaller-is-higher
proved_by: "calm/given"
assumed:
  - "task `a` has times that are not whole ticks of 1; WCETs, jitter and delays were rounded up, the period and the deadline down"
  - "task `b` has no deadline; D = T was assumed"
processors: 1
tasks:
  - name: "a"
    t: 20
    d: 10
    priority: 0
    max_period: 21
    writes_at: 11
    let: true
    vertices:
      - { id: "a", c: 2 }
    edges: []
  - name: "b"
    t: 40
    d: 40
    priority: 1
    vertices:
      - { id: "b", c: 3 }
    edges: []
