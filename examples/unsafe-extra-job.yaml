# On 2 processors `dga-printed` accepts this set, yet `victim` can take 35 and miss its deadline.
# The worst window holds one more whole job of `fork` than the printed equations count.
tasks:
  - name: fork
    t: 19
    vertices: [{ id: a, c: 10 }, { id: b, c: 6 }, { id: c, c: 6 }]
    edges: [{ from: a, to: b }, { from: a, to: c }]
  - name: victim
    t: 35
    d: 34
    vertices: [
      { id: 0, c: 1 }, { id: 1, c: 1 }, { id: 2, c: 1 }, { id: 3, c: 1 }, { id: 4, c: 1 },
      { id: 5, c: 1 }, { id: 6, c: 1 }, { id: 7, c: 1 }, { id: 8, c: 1 }, { id: 9, c: 1 },
      { id: 10, c: 1 }, { id: 11, c: 1 }, { id: 12, c: 1 }, { id: 13, c: 1 }, { id: 14, c: 1 },
      { id: 15, c: 1 }, { id: 16, c: 1 }, { id: 17, c: 1 }, { id: 18, c: 1 }, { id: 19, c: 1 },
      { id: 20, c: 1 }, { id: 21, c: 1 }, { id: 22, c: 1 },
    ]
