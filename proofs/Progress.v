(* How one job advances in the ticks that are not full: Fact 1. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service Load.
Import ListNotations.
Open Scope Z_scope.

Section Progress.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation ended := (ended tasks B).
Notation run := (@run B).
Notation work_left := (@work_left B).
Notation open := (@open tasks B).
Notation busy := (@busy tasks B).
Notation job_left := (@job_left tasks B).
Notation full := (@full m tasks B).
Notation busy_in := (@busy_in tasks B).

Section Job.
Variables (i j : nat) (r : Z) (S : nat -> Z) (L : Z).
Hypotheses (O : open i j r) (TM : timed (task_no i) S L).
Notation k := (task_no i).
Notation N := (Node i j).

(* Tick t serves X if each node of X runs that has work left, while no ancestor in X has. *)
Definition serves (X : nat -> bool) t := forall v, X v = true -> 0 < work_left t (N v) ->
  (forall u, ancestor k u v -> X u = true -> work_left t (N u) <= 0) -> 0 < run t (N v).

(* In the ideal schedule a node starts after its ancestors have ended. *)
Lemma ancestor_timed u v : ancestor k u v -> S u + wcet k u <= S v.
Proof. induction 1 as [|? v]; [now apply TM|]. pose proof (wcet_nonneg H i v). lia. Qed.

(* The one induction behind Facts 1 and 2. *)
Lemma progress X (g : Z -> bool) : (forall t, r <= t -> g t = true -> serves X t) ->
  forall e, r <= e -> forall v, (v < size k)%nat -> X v = true ->
  work_left e (N v) <= Z.max 0 (S v + wcet k v - sum_ticks r e (fun t => Z.b2z (g t))).
Proof.
  intros G. pose proof (open_nonneg H _ _ _ O). refine (time_ind _ _ _ _).
  - intros v V _. rewrite ticks_nil by lia. pose proof (work_left_wcet H r i j v). apply TM in V.
    simpl. lia.
  - intros t T IH v V Xv. rewrite (@work_left_step B), sum_ticks_step by lia.
    pose proof (IH v V Xv). pose proof (run_01 H t (N v)).
    set (s := sum_ticks r t _) in *. destruct (g t) eqn:E; simpl; [|lia].
    pose proof (work_left_wcet H t i j v).
    enough (0 < work_left t (N v) -> S v <= s -> 0 < run t (N v)) by lia.
    intros. apply G; auto. intros u A Xu. pose proof (ancestor_timed _ _ A).
    apply (ancestor_range H) in A.
    specialize (IH u ltac:(lia) Xu). lia.
Qed.

(* A tick that is not full serves any set that holds the job's running nodes. *)
Lemma serves_if_not_full X t : r <= t -> full i j t = false ->
  (forall u, 0 < run t (N u) -> X u = true) -> serves X t.
Proof.
  intros T F K v Xv P A. destruct (ended_or_ready H i j r t O T v) as
    [?%(@ended_work_left tasks B)|(u & U & R)]; [lia|].
  apply (ready_runs H) in R; auto. destruct U as [->|U]; [easy|].
  pose proof (run_work_left H _ _ R). apply A in U; auto. lia.
Qed.

(* The ticks from r to e that are not full. *)
Definition slack_ticks e := sum_ticks r e (fun t => Z.b2z (negb (full i j t))).

(* Fact 1: after s such ticks, no more is left than in the ideal schedule at time s. *)
Lemma fact1 e : r <= e -> job_left e i j <= ideal_left k S (slack_ticks e).
Proof.
  intros E. apply sum_le. intros v V%in_nodes. apply Z.min_glb; [apply (work_left_wcet H)|].
  apply (progress (fun _ => true)); auto. intros t T F%negb_true_iff. now apply serves_if_not_full.
Qed.

(* A job with work left runs in each tick that is not full. *)
Lemma runs_if_not_full t : r <= t -> 0 < job_left t i j -> full i j t = false -> 0 < busy t i j.
Proof.
  intros T (v & _ & P)%sum_pos F.
  destruct (ended_or_ready H i j r t O T v) as [?%(@ended_work_left tasks B)|(u & _ & R)]; [lia|].
  apply (ready_runs H) in R; auto. apply (Z.lt_le_trans _ _ _ R).
  apply (sum_term _ (fun v => run t (N v))); [intros; apply (run_nonneg H)|].
  eapply in_nodes, (run_range H), R.
Qed.

(* What a job has left never grows. *)
Lemma left_mono t t' : t <= t' -> job_left t' i j <= job_left t i j.
Proof. intros. apply sum_le. intros. now apply (work_left_mono H). Qed.

(* With nothing left, all its nodes have ended. *)
Lemma nothing_left e v : r <= e -> job_left e i j <= 0 -> (v < size k)%nat -> ended e (N v).
Proof.
  intros E Z V. destruct (ended_or_ready H i j r e O E v) as [|(u & U & _ & R)]; [easy|].
  assert (I : In u (nodes k)) by (apply in_nodes; destruct U as [|?%(ancestor_range H)]; lia).
  apply (sum_term _ (fun v => work_left e (N v))) in I; [|intros; apply (work_left_nonneg H)].
  fold (job_left e i j) in I. unfold Service.work_left in I. lia.
Qed.

(* While the job has work left, at most L ticks serve X and run some of it. *)
Lemma at_most_L X (g : Z -> bool) : 0 <= L -> (forall t, r <= t -> g t = true -> serves X t) ->
  (forall t, r <= t -> g t = true -> 0 < job_left t i j -> 0 < busy_in X t i j) ->
  forall e, r <= e -> (forall t, r <= t < e -> 0 < job_left t i j) ->
    sum_ticks r e (fun t => Z.b2z (g t)) <= L.
Proof.
  intros L0 G K. refine (time_ind _ _ _ _); [rewrite ticks_nil; simpl; lia|]. intros t T IH P.
  rewrite sum_ticks_step by lia.
  destruct (g t) eqn:E; simpl; [|rewrite Z.add_0_r; apply IH; intros; apply P; lia].
  destruct (part_pos _ _ _ (K t T E (P t ltac:(lia)))) as (v & V & Xv & R%(run_work_left H)).
  pose proof (progress _ _ G t T v V Xv). apply TM in V. lia.
Qed.

(* So at most L ticks are not full. *)
Lemma slack_at_most_L e : 0 <= L -> r <= e -> (forall t, r <= t < e -> 0 < job_left t i j) ->
  slack_ticks e <= L.
Proof.
  intros L0. apply (at_most_L (fun _ => true)); [easy|..]; intros t T F%negb_true_iff;
    [now apply serves_if_not_full|].
  intros. now apply runs_if_not_full.
Qed.
End Job.
End Progress.
