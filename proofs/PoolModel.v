(* The trusted statement for pools, delays, jitter and pipelines, in whole ticks.
   From Model.v it takes only [task], [well_formed], [node], [behaviour] and [service].
   A job's [release] is its arrival. All times count from there. *)
From Coq Require Import ZArith List.
From Dagrta Require Import Model.
Import ListNotations.
Open Scope Z_scope.

(* A pool of identical processors. *)
Record pool := Pool { processors : Z; preempts : bool }.

(* [homes] gives the pool of each node, and [delays] the longest delay of each edge. *)
Record pool_task := PoolTask { dag :> task; homes : list nat; delays : list Z; jitter : Z; pipeline : bool }.

(* The pool of node v. *)
Definition home (k : pool_task) (v : nat) : nat := nth v (homes k) 0%nat.

(* A link (u, v, d) is an edge with its longest delay. *)
Definition links (k : pool_task) : list (nat * nat * Z) := combine (edges k) (delays k).

(* The nodes of earlier jobs that v waits for: itself in a pipeline, and otherwise all. *)
Definition awaited (k : pool_task) (v : nat) : list nat := if pipeline k then [v] else seq 0 (size k).

(* The task is a DAG, no time is negative, and each node has a pool. *)
Definition fits (pools : list pool) (k : pool_task) : Prop :=
  well_formed k /\ 0 <= jitter k /\ length (delays k) = length (edges k) /\ Forall (Z.le 0) (delays k) /\
  forall v, (v < size k)%nat -> (home k v < length pools)%nat.

(* What really happens: arrivals, costs, the nodes that run, jitter and delays. *)
Record pool_behaviour := {
  schedule :> behaviour;
  late : nat -> nat -> Z;                  (* the jitter that job j of task i really has *)
  lag : nat -> nat -> nat * nat * Z -> Z   (* the delay that a link of that job really has *)
}.

Section Legal.
  Variable pools : list pool.
  Variable tasks : list pool_task.         (* the highest priority first *)
  Variable B : pool_behaviour.

  (* Pool p. The default does not matter. *)
  Definition pool_at (p : nat) : pool := nth p pools (Pool 1 true).

  (* Task i. The default does not matter. *)
  Definition task_at (i : nat) : pool_task := nth i tasks (PoolTask (Task 1 1 [] []) [] [] 0 false).

  (* The pool of a node. *)
  Definition pool_of (n : node) : nat := home (task_at (task_of n)) (index_of n).

  (* The number of processors of pool p that are in use in tick t. *)
  Definition in_use (p : nat) (t : Z) : Z :=
    Z.of_nat (length (filter (fun n => pool_of n =? p)%nat (running B t))).

  (* A node is enabled once its job's jitter has passed, the awaited nodes of earlier jobs have
     ended, and each predecessor has ended a lag ago. It has ended once it is enabled and has had
     its cost. So a node of cost 0 ends at the instant at which it is enabled, with no processor. *)
  Inductive enabled : Z -> node -> Prop :=
    Enabled t i j v r :
      release B i j = Some r -> r + late B i j <= t ->
      (forall j' u, (j' < j)%nat -> In u (awaited (task_at i) v) -> ended t (Node i j' u)) ->
      (forall u d, In (u, v, d) (links (task_at i)) -> ended (t - lag B i j (u, v, d)) (Node i j u)) ->
      enabled t (Node i j v)
  with ended : Z -> node -> Prop :=
    Ended t n : enabled t n -> cost B n <= service B n t -> ended t n.

  (* A ready node could run. *)
  Definition ready (t : Z) (n : node) : Prop := enabled t n /\ service B n t < cost B n.

  (* It waits if it does not. *)
  Definition waits (t : Z) (n : node) : Prop := ready t n /\ ~ In n (running B t).

  (* Nodes of one task may run in any order, whatever their jobs. *)
  Record legal : Prop := {
    known_tasks : forall i j r, release B i j = Some r -> (i < length tasks)%nat /\ 0 <= r;
    sporadic : forall i j r', release B i (S j) = Some r' ->
      exists r, release B i j = Some r /\ r + period (task_at i) <= r';
    within_wcet : forall n, 0 <= cost B n <= wcet (task_at (task_of n)) (index_of n);
    within_jitter : forall i j, 0 <= late B i j <= jitter (task_at i);
    within_delay : forall i j u v d, In (u, v, d) (links (task_at i)) -> 0 <= lag B i j (u, v, d) <= d;
    one_processor_each : forall t, NoDup (running B t);
    at_most_m : forall p t, in_use p t <= processors (pool_at p);
    only_ready : forall t n, In n (running B t) -> ready t n;
    work_conserving : forall t n, waits t n -> in_use (pool_of n) t = processors (pool_at (pool_of n));
    (* A pool that does not preempt keeps the nodes that it has started. *)
    keeps_started : forall t n, preempts (pool_at (pool_of n)) = false ->
      In n (running B t) -> ready (t + 1) n -> In n (running B (t + 1));
    (* Only a node that is kept in this way runs while one of a higher task waits for its pool. *)
    by_priority : forall t n n', waits t n -> In n' (running B t) ->
      pool_of n' = pool_of n -> (task_of n < task_of n')%nat ->
      preempts (pool_at (pool_of n)) = false /\ In n' (running B (t - 1))
  }.

  (* In every job of task i, node v has ended F ticks after the arrival. *)
  Definition node_ends_within (i v : nat) (F : Z) : Prop :=
    forall j r, release B i j = Some r -> ended (r + F) (Node i j v).
End Legal.

(* This keeps a senseless input, which may have no legal behaviour, from passing. *)
Definition sensible pools tasks : Prop :=
  Forall (fun p => 1 <= processors p) pools /\ Forall (fits pools) tasks.

(* There may be fewer bounds than tasks. They are then those of the highest tasks. *)
Definition pool_bounds_hold pools tasks (bounds : list Z) : Prop :=
  sensible pools tasks /\
  forall B, legal pools tasks B -> forall i R, nth_error bounds i = Some R ->
  forall v, (v < size (task_at tasks i))%nat -> node_ends_within tasks B i v R.

(* Every job meets its deadline. *)
Definition pool_schedulable pools tasks : Prop :=
  pool_bounds_hold pools tasks (map (fun k : pool_task => deadline k) tasks).
