# On 2 processors `dga-printed` accepts this set, yet `victim` can take 9 and miss its deadline.
# A job of `fan` needs longer than its longest path, at which the printed equations cap a window.
tasks:
  - name: fan
    t: 5
    vertices: [{ id: a, c: 2 }, { id: b, c: 2 }, { id: c, c: 2 }]
  - name: victim
    t: 9
    d: 7
    vertices: [{ id: v, c: 3 }]
