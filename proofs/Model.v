(* The trusted statement: sporadic DAG tasks under global fixed priority, in whole ticks.
   To believe a certificate, read this file and the task set that the certificate lists.
   Tick t is the time from instant t to instant t + 1. *)
From Coq Require Import ZArith List.
Import ListNotations.
Open Scope Z_scope.

(* Nodes are numbered from 0, by their place in [wcets]. Edge (u, v) makes v wait for u. *)
Record task := Task { period : Z; deadline : Z; wcets : list Z; edges : list (nat * nat) }.

(* The number of nodes. *)
Definition size (k : task) : nat := length (wcets k).

(* The WCET of node v. *)
Definition wcet (k : task) (v : nat) : Z := nth v (wcets k) 0.

(* Edges lead from lower to higher numbers, so there is no cycle. *)
Definition well_formed (k : task) : Prop :=
  1 <= period k /\ (forall v, 0 <= wcet k v) /\
  forall u v, In (u, v) (edges k) -> (u < v < size k)%nat.

(* [Node i j v] is node v of job j of task i. *)
Record node := Node { task_of : nat; job_of : nat; index_of : nat }.

(* Two nodes can be compared. *)
Definition node_eq_dec (a b : node) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

(* What really happens: the releases, the costs, and the nodes that run. *)
Record behaviour := {
  release : nat -> nat -> option Z;  (* of job j of task i; None if there is no such job *)
  cost : node -> Z;                  (* the time that the node really takes *)
  running : Z -> list node           (* the nodes that run in a tick *)
}.

Section Legal.
  Variable m : Z.                    (* processors *)
  Variable tasks : list task.        (* the highest priority first *)
  Variable ranks : list (list nat).  (* by task and node; 0 is the highest, and the default *)
  Variable B : behaviour.

  (* Task i. The default does not matter. *)
  Definition task_at (i : nat) : task := nth i tasks (Task 1 1 [] []).

  (* The rank of a node within its task. *)
  Definition rank (n : node) : nat := nth (index_of n) (nth (task_of n) ranks []) 0%nat.

  (* The number of ticks before instant t in which n has run. *)
  Definition service (n : node) (t : Z) : Z :=
    let ticks := map Z.of_nat (seq 0 (Z.to_nat t)) in
    Z.of_nat (count_occ node_eq_dec (flat_map (running B) ticks) n).

  (* A node is enabled once its job is released, the task's earlier jobs have ended, and its
     predecessors have ended. It has ended once it is enabled and has had its cost.
     So a node of cost 0 ends at the instant at which it is enabled, with no processor. *)
  Inductive enabled (t : Z) : node -> Prop :=
    Enabled i j v r :
      release B i j = Some r -> r <= t ->
      (forall j' u, (j' < j)%nat -> (u < size (task_at i))%nat -> ended t (Node i j' u)) ->
      (forall u, In (u, v) (edges (task_at i)) -> ended t (Node i j u)) ->
      enabled t (Node i j v)
  with ended (t : Z) : node -> Prop :=
    Ended n : enabled t n -> cost B n <= service n t -> ended t n.

  (* A ready node could run. *)
  Definition ready (t : Z) (n : node) : Prop := enabled t n /\ service n t < cost B n.

  (* It waits if it does not. *)
  Definition waits (t : Z) (n : node) : Prop := ready t n /\ ~ In n (running B t).

  (* Nodes of one task with equal ranks may run in any order, which may change at every tick. *)
  Definition outranks (a b : node) : Prop :=
    (task_of a < task_of b \/ task_of a = task_of b /\ rank a < rank b)%nat.

  (* What the scheduler and the tasks may do. *)
  Record legal : Prop := {
    known_tasks : forall i j r, release B i j = Some r -> (i < length tasks)%nat /\ 0 <= r;
    sporadic : forall i j r', release B i (S j) = Some r' ->
      exists r, release B i j = Some r /\ r + period (task_at i) <= r';
    within_wcet : forall n, 0 <= cost B n <= wcet (task_at (task_of n)) (index_of n);
    one_processor_each : forall t, NoDup (running B t);
    at_most_m : forall t, Z.of_nat (length (running B t)) <= m;
    only_ready : forall t n, In n (running B t) -> ready t n;
    work_conserving : forall t n, waits t n -> Z.of_nat (length (running B t)) = m;
    by_priority : forall t n n', waits t n -> In n' (running B t) -> ~ outranks n n'
  }.

  (* Every job of task i has ended R ticks after its release. *)
  Definition ends_within (i : nat) (R : Z) : Prop :=
    forall j r v, release B i j = Some r -> (v < size (task_at i))%nat ->
      ended (r + R) (Node i j v).
End Legal.

(* The first line keeps a senseless input, which may have no legal behaviour, from passing. *)
Definition ranked_bounds_hold m tasks ranks (bounds : list Z) : Prop :=
  1 <= m /\ Forall well_formed tasks /\ length bounds = length tasks /\
  forall B, legal m tasks ranks B ->
  forall i R, nth_error bounds i = Some R -> ends_within tasks B i R.

(* Every job meets its deadline. *)
Definition ranked_schedulable m tasks ranks : Prop :=
  ranked_bounds_hold m tasks ranks (map deadline tasks).

(* With no ranks, all nodes of a task are equal: any order within a task is legal. *)
Definition bounds_hold m tasks bounds : Prop := ranked_bounds_hold m tasks [] bounds.

(* Every job meets its deadline, whatever the order within a task. *)
Definition schedulable m tasks : Prop := ranked_schedulable m tasks [].
