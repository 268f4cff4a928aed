(* Fact 6 of docs/appendix/proof-of-calm.md, by induction over time. No path is ever named: only (length, delay)
   pairs. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service Load Progress CarryIn BusyWindow Workload.
Import ListNotations.
Open Scope Z_scope.

(* The pairs of each node beat those of every path to it. *)
Definition closed k (rival : nat -> nat -> bool) (pairs : nat -> list (Z * Z)) :=
  (forall v, (v < size k)%nat -> (exists u, In (u, v) (edges k)) \/
     exists l d, In (l, d) (pairs v) /\ wcet k v <= l /\
       Z.min (total_work k) (part k (rival v) (wcet k)) <= d) /\
  (forall u v l d, In (u, v) (edges k) -> In (l, d) (pairs u) ->
     exists l' d', In (l', d') (pairs v) /\ l + wcet k v <= l' /\
       Z.min (total_work k) (d + part k (fun x => rival v x && negb (rival u x)) (wcet k)) <= d').

Section Ranked.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Variables (i j : nat) (r : Z) (rival : nat -> nat -> bool) (pairs : nat -> list (Z * Z)).
Notation k := (task_at tasks i).
Notation N := (Node i j).
Notation run := (@run B).
Notation work_left := (@work_left B).
Notation busy := (@busy tasks B).
Notation left_in := (@left_in tasks B).
Notation full := (@full m tasks B i j).
Hypotheses (O : @open tasks B i j r) (CL : closed k rival pairs).
Hypothesis RIVAL : forall v x, (v < size k)%nat -> (x < size k)%nat -> rival v x = false ->
  x = v \/ ancestor k x v \/ ancestor k v x \/ (rank ranks (N v) < rank ranks (N x))%nat.

(* By instant t, some path to v has waited in the full ticks w, and has z ticks to go. *)
Definition good t v z := exists l d w, In (l, d) (pairs v) /\
  (forall s, 0 <= w s <= Z.b2z (full s)) /\
  t - r - sum_ticks r t w + z <= l /\
    sum_ticks r t (fun s => w s * busy s i j) + left_in (rival v) t i j <= d.

(* What a job has done and has left is at most C. *)
Lemma at_most_total X t w : r <= t -> (forall s, 0 <= w s <= Z.b2z (full s)) ->
  sum_ticks r t (fun s => w s * busy s i j) + left_in X t i j <= total_work k.
Proof.
  intros T W. pose proof (open_nonneg H _ _ _ O). rewrite <- (left_total H r i j).
  change (job_left r i j) with (left_in (fun _ => true) r i j).
  rewrite (left_in_add (fun _ => true) i j r t) by lia.
  apply Z.add_le_mono; apply sum_le.
  - intros s _. specialize (W s). pose proof (busy_nonneg H s i j).
    change (busy_in _ s i j) with (busy s i j). destruct (full s); simpl in W; nia.
  - intros v _. pose proof (work_left_nonneg H t (N v)). destruct (X v); lia.
Qed.

(* A path may claim fewer ticks to go. *)
Lemma good_less t v z z' : z' <= z -> good t v z -> good t v z'.
Proof. intros ? (l & d & w & ? & ? & ? & ?). exists l, d, w. repeat (split; auto; try lia). Qed.

(* It goes on along an edge. *)
Lemma good_edge t u v z : r <= t -> In (u, v) (edges k) -> good t u z -> good t v (z + wcet k v).
Proof.
  intros T E (l & d & w & I & W & ? & ?). destruct (proj2 CL u v l d E I) as (l' & d' & ? & ? & D).
  exists l', d', w. do 2 (split; [easy|]). split; [lia|].
  pose proof (at_most_total (rival v) t w T W).
  enough (left_in (rival v) t i j <= left_in (rival u) t i j +
    part k (fun x => rival v x && negb (rival u x)) (wcet k)) by lia.
  unfold Load.left_in, part. rewrite <- sum_add. apply sum_le. intros x _.
  pose proof (work_left_nonneg H t (N x)). pose proof (work_left_wcet H t i j x).
  destruct (rival v x), (rival u x); simpl; lia.
Qed.

(* So it goes on to any descendant. *)
Lemma good_ancestor t u v :
  r <= t -> ancestor k u v -> forall z, good t u z -> good t v (z + wcet k v).
Proof.
  intros T. induction 1 as [|u v w _ I1 _ I2]; [eauto using good_edge|]. intros z G%I1%I2.
  revert G. apply good_less.
  pose proof (wcet_nonneg H i v). lia.
Qed.

(* At the release, each node has such a path. *)
Lemma good_at_start v : (v < size k)%nat -> good r v (wcet k v).
Proof.
  induction v as [v IH] using lt_wf_ind. intros V.
  destruct (proj1 CL v V) as [(u & E)|(l & d & ? & ? & ?)].
  - pose proof (proj2 (proj2 (is_well_formed H i)) u v E). pose proof (wcet_nonneg H i u).
    eapply good_less, (good_edge r u v), IH; auto; lia.
  - assert (W : forall s, 0 <= 0 <= Z.b2z (full s)) by (intros; now destruct (full s)).
    exists l, d, (fun _ => 0). pose proof (at_most_total (rival v) r _ (Z.le_refl r) W).
    pose proof (left_in_wcet H (rival v) r i j).
    rewrite ticks_nil in * by lia. simpl sum in *. do 2 (split; [easy|]). lia.
Qed.

(* Only nodes of the DAG are ready. *)
Lemma ready_range t v : ready tasks B t (N v) -> (v < size k)%nat.
Proof.
  intros [_ R]. pose proof (work_left_wcet H t i j v) as W.
  destruct (le_lt_dec (size k) v); [|easy].
  unfold wcet, Service.work_left in W. rewrite nth_overflow in W; [lia|easy].
Qed.

(* In a tick, a ready node runs, or waits for rivals and the tasks above. *)
Lemma good_step t v : r <= t -> ready tasks B t (N v) -> good t v (work_left t (N v)) ->
  good (t + 1) v (work_left (t + 1) (N v)).
Proof.
  intros T R (l & d & w & I & W & ? & ?). pose proof (open_nonneg H _ _ _ O).
  pose proof (run_01 H t (N v)).
  set (w' s := if s =? t then 1 - run t (N v) else w s).
  assert (E : forall s, In s (ticks r t) -> w' s = w s) by (intros s ?%in_ticks; unfold w';
    destruct (Z.eqb_spec s t); lia).
  assert (E' : w' t = 1 - run t (N v)) by (unfold w'; now rewrite Z.eqb_refl).
  exists l, d, w'. split; [easy|]. split; [|rewrite !sum_ticks_step, E' by easy; split].
  - intros s. unfold w'. destruct (Z.eqb_spec s t) as [->|]; [|easy].
    pose proof (ready_runs H t i j v R). destruct (full t); simpl Z.b2z; bool_lia.
  - rewrite (sum_ext _ _ _ E), work_left_step; lia.
  - rewrite (sum_ext _ _ (fun s => w s * busy s i j)) by (intros; now rewrite E).
    pose proof (left_in_add (tasks := tasks) (B := B) (rival v) i j t (t + 1) ltac:(lia)) as A.
    rewrite sum_ticks_step, ticks_nil in A by lia.
    simpl sum in A. pose proof (busy_in_nonneg H (rival v) t i j).
    assert (run t (N v) = 1 \/ run t (N v) = 0) as [->|Z] by lia; [lia|].
    enough (busy t i j <= @busy_in tasks B (rival v) t i j) by (rewrite Z; lia). apply sum_le.
    intros x X%in_nodes.
    destruct (rival v x) eqn:Q; [easy|]. apply Z.nlt_ge. intros P.
    pose proof (run_work_left H _ _ P).
    destruct (RIVAL v x (ready_range t v R) X Q) as [->|[A'|[A'|A']]]; [lia| | |].
    + pose proof (ended_work_left _ _ (ancestor_ended t i j _ _ A' (proj1 R))). lia.
    + apply (run_ancestor H t i j) in A'; [|easy]. destruct R. unfold Service.work_left in A'. lia.
    + apply (by_priority _ _ _ _ H t (N v) (N x));
        [split; [easy|rewrite <- run_in; lia]|now apply run_in|now right].
Qed.

(* So each ready node always has such a path. *)
Lemma always_good : forall t, r <= t -> forall v, ready tasks B t (N v) ->
  good t v (work_left t (N v)).
Proof.
  refine (time_ind _ _ _ _);
    [intros v R; eapply good_less, good_at_start, ready_range, R; apply (work_left_wcet H)|].
  intros t T IH v [_ R]. destruct (ended_or_ready H i j r t O T v) as
    [E%ended_work_left|(u & U & Ru)].
  - pose proof (work_left_mono H (N v) t (t + 1)). unfold Service.work_left in *. lia.
  - pose proof (good_step t u T Ru (IH u Ru)) as G. destruct U as [->|A]; [easy|].
    eapply good_less, good_ancestor; eauto; [|lia]. pose proof (work_left_nonneg H (t + 1) (N u)).
    pose proof (work_left_wcet H (t + 1) i j v). lia.
Qed.

(* Fact 6: a node has ended by F if each of its pairs passes the test by then. *)
Theorem fact6 v F : 0 <= F ->
  (forall l d, In (l, d) (pairs v) -> exists R b I, 1 <= b /\ 0 <= l /\ l + b - 1 <= F /\
    l + b - 1 <= R /\
     @meets B i r R b I /\ d + I < m * b) ->
  ended tasks B (r + F) (N v).
Proof.
  intros F0 K. assert (T : r <= r + F) by lia.
  destruct (ended_or_ready H i j r _ O T v) as [|(u & U & Ru)]; [easy|exfalso].
  assert (G : good (r + F) v 1).
  { pose proof (always_good _ T u Ru) as G. destruct Ru. pose proof (wcet_nonneg H i v).
    destruct U as [->|A]; [|apply (good_ancestor _ _ _ T A) in G]; revert G; apply good_less;
      unfold Service.work_left; lia. }
  destruct G as (l & d & w & (R & b & I & ? & ? & ? & ? & MT & ?)%K & W & SW & D).
  set (e := r + (l + b - 1)).
  assert (W1 : forall s, 0 <= w s <= 1) by (intros s; specialize (W s); destruct (full s); simpl in
    W; lia).
  rewrite (sum_ticks_split r e) in SW, D by lia.
  pose proof (sum_le (ticks e (r + F)) w _ (fun s _ => proj2 (W1 s))) as X.
  rewrite sum_ticks_const in X by lia.
  destruct (choose r e w ltac:(lia) W1 b ltac:(lia)) as (w' & W' & SW').
  pose proof (MT e w' ltac:(lia) ltac:(intros s; specialize (W1 s); specialize (W' s);
    lia) ltac:(lia)).
  pose proof (left_in_nonneg H (rival v) (r + F) i j).
  assert (0 <= sum_ticks e (r + F) (fun s => w s * busy s i j)) by (apply sum_ticks_nonneg;
    intros s; apply Z.mul_nonneg_nonneg; [apply W1|apply (busy_nonneg H)]).
  enough (m * sum_ticks r e w' <= sum_ticks r e (fun s => w' s * @above B i s) +
    sum_ticks r e (fun s => w s * busy s i j)) by (rewrite SW' in *; lia).
  rewrite <- sum_mul, <- sum_add. apply sum_le. intros s _. specialize (W s). specialize (W' s).
  pose proof (busy_nonneg H s i j).
  specialize (W1 s). assert (w' s = 0 \/ w' s = 1 /\ w s = 1) as [->|[-> Y]] by lia;
    [pose proof (Z.mul_nonneg_nonneg (w s) (busy s i j)); lia|].
  rewrite Y in *. destruct (full s) eqn:E; simpl in W; [apply Z.leb_le in E|]; lia.
Qed.
End Ranked.
