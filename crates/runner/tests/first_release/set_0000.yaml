# Set 0 of seed 7 at m = 4, U = 2.2, 3 tasks.
tasks:
  - name: "task_0"
    t: 158
    d: 127
    vertices:
      - { id: 0, c: 15 }
      - { id: 1, c: 17 }
      - { id: 2, c: 16 }
      - { id: 3, c: 9 }
      - { id: 4, c: 3 }
      - { id: 5, c: 10 }
      - { id: 6, c: 18 }
      - { id: 7, c: 7 }
      - { id: 8, c: 18 }
      - { id: 9, c: 7 }
      - { id: 10, c: 11 }
      - { id: 11, c: 1 }
      - { id: 12, c: 22 }
      - { id: 13, c: 27 }
      - { id: 14, c: 4 }
      - { id: 15, c: 28 }
      - { id: 16, c: 13 }
    edges:
      - { from: 0, to: 1 }
      - { from: 0, to: 2 }
      - { from: 0, to: 3 }
      - { from: 1, to: 4 }
      - { from: 1, to: 5 }
      - { from: 1, to: 6 }
      - { from: 2, to: 7 }
      - { from: 2, to: 8 }
      - { from: 2, to: 9 }
      - { from: 3, to: 9 }
      - { from: 3, to: 10 }
      - { from: 3, to: 11 }
      - { from: 3, to: 12 }
      - { from: 4, to: 13 }
      - { from: 5, to: 13 }
      - { from: 6, to: 13 }
      - { from: 7, to: 14 }
      - { from: 8, to: 14 }
      - { from: 9, to: 14 }
      - { from: 10, to: 15 }
      - { from: 11, to: 15 }
      - { from: 12, to: 15 }
      - { from: 13, to: 16 }
      - { from: 14, to: 16 }
      - { from: 15, to: 16 }
  - name: "task_1"
    t: 146
    d: 127
    vertices:
      - { id: 0, c: 27 }
      - { id: 1, c: 4 }
      - { id: 2, c: 14 }
      - { id: 3, c: 18 }
      - { id: 4, c: 4 }
      - { id: 5, c: 14 }
      - { id: 6, c: 23 }
    edges:
      - { from: 0, to: 1 }
      - { from: 0, to: 2 }
      - { from: 1, to: 3 }
      - { from: 1, to: 4 }
      - { from: 2, to: 6 }
      - { from: 3, to: 5 }
      - { from: 4, to: 5 }
      - { from: 5, to: 6 }
  - name: "task_2"
    t: 5079
    d: 1512
    vertices:
      - { id: 0, c: 11 }
      - { id: 1, c: 23 }
      - { id: 2, c: 2 }
      - { id: 3, c: 26 }
      - { id: 4, c: 13 }
      - { id: 5, c: 13 }
      - { id: 6, c: 11 }
      - { id: 7, c: 26 }
      - { id: 8, c: 14 }
      - { id: 9, c: 26 }
      - { id: 10, c: 2 }
      - { id: 11, c: 27 }
      - { id: 12, c: 30 }
      - { id: 13, c: 23 }
      - { id: 14, c: 28 }
      - { id: 15, c: 4 }
    edges:
      - { from: 0, to: 1 }
      - { from: 0, to: 2 }
      - { from: 0, to: 3 }
      - { from: 1, to: 4 }
      - { from: 1, to: 5 }
      - { from: 1, to: 7 }
      - { from: 2, to: 6 }
      - { from: 2, to: 7 }
      - { from: 2, to: 8 }
      - { from: 3, to: 9 }
      - { from: 3, to: 10 }
      - { from: 3, to: 11 }
      - { from: 4, to: 12 }
      - { from: 5, to: 12 }
      - { from: 6, to: 13 }
      - { from: 7, to: 13 }
      - { from: 8, to: 13 }
      - { from: 9, to: 14 }
      - { from: 10, to: 14 }
      - { from: 11, to: 12 }
      - { from: 11, to: 14 }
      - { from: 12, to: 15 }
      - { from: 13, to: 15 }
      - { from: 14, to: 15 }
