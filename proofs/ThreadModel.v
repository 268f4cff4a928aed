(* The trusted statement: DAG tasks that run as threads on fixed cores, with timers, in whole ticks.
   To believe a certificate, read this file and the nodes that the certificate lists.
   Tick t is the time from instant t to instant t + 1. *)
From Coq Require Import ZArith List.
Import ListNotations.
Open Scope Z_scope.

Record task := Task { task_number : Z; period : Z; jitter : Z }.

(* A smaller priority is higher. *)
Record thread := Thread { thread_number : Z; core : Z; priority : Z }.

(* Its times count from the arrival of a job. A node of WCET 0 never runs, whatever its thread. *)
Record node := Node {
  number : Z;             (* a thread takes its nodes by rising number *)
  owner : task;
  wcet : Z;
  deadline : Z;
  preemptive : bool;
  inputs : list (Z * Z);  (* for each edge into it, the number of its tail and its delay *)
  thread_of : thread;
  release : Z;            (* its timer *)
  due : Z
}.

(* One node of one job. Jobs are numbered from 0. *)
Record instance := Instance { node_of : node; job : Z }.

Definition instance_eq_dec (x y : instance) : {x = y} + {x <> y}.
Proof. repeat decide equality. Defined.

Inductive scheduler := FixedPriority | EarliestDeadline.

(* What really happens. A branch that is not taken, or a job that never comes, has costs of 0. *)
Record behaviour := {
  arrival : task -> Z -> Z;
  cost : instance -> Z;                  (* the time that it really takes *)
  running : Z -> Z -> option instance    (* by core and tick *)
}.

Section Legal.
  Variable policy : scheduler.
  Variable nodes : list node.
  Variable B : behaviour.

  Definition known x := In (node_of x) nodes /\ 0 <= job x.
  Definition core_of x := core (thread_of (node_of x)).
  Definition arrives x := arrival B (owner (node_of x)) (job x).

  (* The number of ticks before instant t in which x has run. *)
  Definition service x t : Z :=
    let ran tick := match running B (core_of x) (Z.of_nat tick) with Some y => [y] | None => [] end in
    Z.of_nat (count_occ instance_eq_dec (flat_map ran (seq 0 (Z.to_nat t))) x).

  Definition done x t := cost B x <= service x t.

  (* The order of one thread's work. *)
  Definition before x y := thread_of (node_of x) = thread_of (node_of y) /\
    (job x < job y \/ job x = job y /\ number (node_of x) < number (node_of y)).

  (* A thread waits only for its timer. It knows nothing of edges. *)
  Definition ready x t := known x /\ arrives x + release (node_of x) <= t /\ ~ done x t /\
    forall y, known y -> before y x -> done y t.

  (* It has started, and cannot be preempted. *)
  Definition holds_core x t := preemptive (node_of x) = false /\ 0 < service x t /\ ~ done x t.

  (* Smaller runs first, and equals in any order. *)
  Definition urgency x := match policy with
    | FixedPriority => priority (thread_of (node_of x))
    | EarliestDeadline => arrives x + due (node_of x)
    end.

  (* What the scheduler and the tasks may do. *)
  Record legal : Prop := {
    first_arrival : forall k, 0 <= arrival B k 0;
    sporadic : forall k j, 0 <= j -> arrival B k j + period k <= arrival B k (j + 1);
    within_wcet : forall x, known x -> 0 <= cost B x <= wcet (node_of x);
    only_ready : forall c t x, running B c t = Some x -> core_of x = c /\ ready x t;
    work_conserving : forall x t, ready x t -> running B (core_of x) t <> None;
    not_preempted : forall x t, holds_core x t -> running B (core_of x) t = Some x;
    by_urgency : forall x y t, ready x t -> running B (core_of x) t = Some y ->
      urgency x < urgency y -> holds_core y t
  }.

  (* What the graph asks: a node may start once the jitter is over, and each of its inputs has ended
     and its delay has passed. *)
  Inductive may_start : instance -> Z -> Prop :=
    MayStart x t : arrives x + jitter (owner (node_of x)) <= t ->
      (forall u delay, In u nodes -> In (number u, delay) (inputs (node_of x)) ->
        ended (Instance u (job x)) (t - delay)) ->
      may_start x t
  with ended : instance -> Z -> Prop :=
    Ended x t : may_start x t -> done x t -> ended x t.
End Legal.

(* Every edge and every deadline is kept, and each node ends by its due time. The first part keeps
   a senseless input from passing. *)
Definition threads_schedulable policy nodes : Prop :=
  (forall v, In v nodes -> 0 <= wcet v /\ due v <= deadline v /\
    forall n delay, In (n, delay) (inputs v) -> exists u, In u nodes /\ number u = n) /\
  forall B, legal policy nodes B ->
    (forall c t x, running B c t = Some x -> may_start nodes B x t) /\
    (forall x, known nodes x -> ended nodes B x (arrives B x + due (node_of x))).
