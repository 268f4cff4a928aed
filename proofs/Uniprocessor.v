(* The busy window on one processor, with jitter and any deadline. *)
From Coq Require Import ZArith NArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service PoolModel RelayTerms PoolService PoolWork.
Import ListNotations.
Open Scope Z_scope.

(* The machine. *)
Definition one_processor := [Pool 1 true].

(* The work of q jobs of task i, and of the tasks above it in a window of X, each made longer by
   [extra]. *)
Definition demand (extra : pool_task -> Z) tasks i q X := q * total_work (task_at tasks i) +
  sum (seq 0 i) (fun h => let k := task_at tasks h in ceil (X + extra k) (period k) * total_work k).

(* The q-th job of a busy window has a response time of at most R. *)
Definition job_passes tasks i R q := exists X, 0 <= X /\ demand jitter tasks i q X <= X /\
  jitter (task_at tasks i) + X - (q - 1) * period (task_at tasks i) <= R.

Section Uniprocessor.
Context {tasks B} (H : setting one_processor tasks B).
Notation task_no := (task_at tasks).
Notation run := (@run B).
Notation ended := (ended tasks B).
Notation ready := (ready tasks B).
Hypothesis SERIES : forall h, pipeline (task_no h) = false.
Hypothesis NO_DELAY : forall h u v d, In (u, v, d) (links (task_no h)) -> d = 0.

(* Once its jitter is over, a job has ended or its task has a ready node. *)
Lemma ended_or_ready h t j :
  forall v r, release B h j = Some r -> r + jitter (task_no h) <= t -> (v < size (task_no h))%nat ->
  ended t (Node h j v) \/ exists j' u, ready t (Node h j' u).
Proof.
  induction j as [j IJ] using lt_wf_ind. induction v as [v IV] using lt_wf_ind. intros r R T V.
  destruct (ended_dec H t (Node h j v)) as [|NE]; [now left|right].
  destruct (enabled_or_held H t h j v r R) as
    [EN|[(u & d & LINK & UN)|[[LATE _]|(_ & j' & u & J & AW & UN)]]]; [auto using (ended_dec H)|..].
  - exists j, v. now apply unfinished_ready.
  - pose proof (within_delay _ _ _ H h j _ _ _ LINK). pose proof (NO_DELAY _ _ _ _ LINK).
    apply (link_range H) in LINK.
    replace (t - _) with t in UN by lia. destruct (IV u ltac:(lia) r R T ltac:(lia)); easy.
  - pose proof (within_jitter _ _ _ H h j). lia.
  - destruct (release_gap H h j' j r) as (r' & R' & ?); [lia|easy|]. pose proof (period_pos H h).
    unfold awaited in AW. rewrite SERIES in AW. apply in_nodes in AW.
    destruct (IJ j' J u r' R' ltac:(nia) AW); easy.
Qed.

(* Every node that is ready is on the one pool. *)
Lemma at_home t n : ready t n -> pool_of tasks n = 0%nat.
Proof.
  destruct n as [h j v]. intros [V%(home_range H) _]%(ready_range H). unfold pool_of. simpl in *.
  lia.
Qed.

Variables (i : nat) (now : Z).

(* What task i and those above it run in tick t. *)
Definition level_load t := sum (seq 0 (S i)) (fun h => @load tasks B now 0 t h).

(* The work of job j of task h between two instants. *)
Definition job_work a b h j := sum_ticks a b (fun t => @busy tasks B 0 t h j).

(* While one of them has a ready node, one of them runs. *)
Lemma ready_loads t h j v : (h <= i)%nat -> t < now -> ready t (Node h j v) -> 1 <= level_load t.
Proof.
  intros HI T RD. assert (exists n, In n (running B t) /\
    (task_of n <= i)%nat) as ([h' j' u] & RUN & ?).
  { destruct (in_dec node_eq_dec (Node h j v) (running B t)) as [|OUT]; [eauto|].
    pose proof (work_conserving _ _ _ H t _ (conj RD OUT)) as FULL.
    pose proof (by_priority _ _ _ H t (Node h j v)) as PRIORITY.
    rewrite (at_home _ _ RD) in FULL. unfold in_use in FULL.
    assert (exists n, In n (running B t)) as [n I] by (destruct (running B t) as [|n];
      [easy|exists n; now left]).
    exists n. split; [easy|]. apply Nat.nlt_ge. intros LOW. specialize (PRIORITY n (conj RD OUT) I).
    rewrite (at_home _ _ RD), (at_home _ _ (only_ready _ _ _ H _ _ I)) in PRIORITY.
    destruct PRIORITY; simpl; easy || lia. }
  pose proof (only_ready _ _ _ H _ _ RUN) as RD'. apply run_in in RUN.
  transitivity (run t (Node h' j' u)); [lia|].
  unfold level_load. rewrite <- (sum_term _ _ h'), <- (busy_le_load H now 0 t h' j' T);
    [|intros; apply (load_nonneg H)|apply in_seq; simpl in *; lia].
  apply (part_term _ _ (fun v => run t (Node h' j' v)));
    [intros; apply (run_nonneg H)|apply (ready_range H _ _ _ _ RD')|].
  apply Nat.eqb_eq, (at_home _ _ RD').
Qed.

(* Each instant lies in a busy window, which opens at 0 or after a tick in which none of them
   runs. *)
Lemma window_opens : forall a, 0 <= a ->
  exists t0, 0 <= t0 <= a /\ (forall t, t0 <= t < a -> 1 <= level_load t) /\
    (t0 = 0 \/ level_load (t0 - 1) < 1).
Proof.
  apply time_ind; [exists 0; repeat split; lia|]. intros a ? (t0 & ? & K & ?).
  destruct (Z_le_dec 1 (level_load a)).
  - exists t0. split; [lia|]. split; [|easy]. intros t ?.
    destruct (Z.eq_dec t a) as [->|]; [easy|apply K; lia].
  - exists (a + 1). rewrite Z.add_simpl_r. repeat split; lia.
Qed.

(* A job that is ready in that window has arrived at most its jitter before it. *)
Lemma arrived_late t0 t h j v :
  t0 = 0 \/ level_load (t0 - 1) < 1 -> t0 <= t < now -> (h <= i)%nat -> ready t (Node h j v) ->
  exists r, release B h j = Some r /\ t0 - jitter (task_no h) <= r <= t.
Proof.
  intros OPENS T HI RD. destruct (enabled_arrived H _ _ _ _ (proj1 RD)) as (r & R & ?). exists r.
  split; [easy|]. split; [|easy].
  pose proof (within_jitter _ _ _ H h j). destruct OPENS as [|IDLE]; [lia|]. apply Z.nlt_ge.
  intros EARLY.
  destruct (ended_or_ready h (t0 - 1) j v r R ltac:(lia) (proj1 (ready_range H _ _ _ _ RD))) as
    [END|(j' & u & RD'%ready_loads)]; try lia.
  refine (ended_not_ready _ _ (ended_mono H _ t _ END _) RD). lia.
Qed.

(* A job that works between two instants is ready there. *)
Lemma work_needs_ready a b h j :
  0 < job_work a b h j -> exists t v, a <= t < b /\ ready t (Node h j v).
Proof. intros (t & ?%in_ticks & (v & _ & _ & ?%(run_ready H))%part_pos)%sum_pos. eauto. Qed.

(* It does at most C, and less if it still has a ready node afterwards. *)
Lemma job_work_range a b h j : 0 <= job_work a b h j <= total_work (task_no h) /\
  forall e v, b <= e -> ready e (Node h j v) -> job_work a b h j < total_work (task_no h).
Proof.
  set (f v := sum_ticks a b (fun t => run t (Node h j v))).
  assert (BY_NODE : job_work a b h j <= sum (nodes (task_no h)) f).
  { unfold job_work, busy, busy_in, part, f. rewrite sum_swap. apply sum_le. intros v _.
  apply sum_le. intros t _.
    destruct on_pool; [easy|apply (run_nonneg H)]. }
  assert (EACH : forall v, In v (nodes (task_no h)) -> f v <= wcet (task_no h) v) by (intros;
    apply (runs_le_wcet H)).
  split; [split; [apply sum_ticks_nonneg; intros; apply (busy_in_nonneg H)|rewrite BY_NODE;
    now apply sum_le]|].
  intros e v E RD. pose proof
    (sum_lt _ _ _ v EACH (proj2 (in_nodes _ _) (proj1 (ready_range H _ _ _ _ RD)))).
  pose proof (runs_le_service H a b (Node h j v) : f v <= _).
  pose proof (work_left_mono H (Node h j v) b e E).
  pose proof (within_wcet _ _ _ H (Node h j v)). destruct RD. unfold work_left, total_work in *.
  cbn [task_of index_of] in *. lia.
Qed.

(* Only so many jobs arrive within X ticks. *)
Lemma few_arrivals h g first X : 0 <= X -> (forall j, 0 <= g j <= total_work (task_no h)) ->
  (forall j, 0 < g j -> exists r, release B h j = Some r /\ first <= r < first + X) ->
  sum (jobs_before now) g <= ceil X (period (task_no h)) * total_work (task_no h).
Proof.
  intros X0 G K. pose proof (period_pos H h) as PT. pose proof (G 0%nat).
  rewrite (spread _ g (fun j => @arrival B h j - first) (period (task_no h)) X (fun _ =>
    total_work (task_no h))); try apply G; try easy.
  - rewrite sum_ticks_const; [lia|]. pose proof (below_ceil (- 1) X _ PT). lia.
  - apply seq_NoDup.
  - lia.
  - intros j _ (r & R & ?)%K. unfold arrival. rewrite R. split; [lia|]. intros. apply G.
  - intros j j' J (r & R & _)%K (r' & R' & _)%K. unfold arrival. rewrite R, R'.
    pose proof (release_apart H _ _ _ _ _ J R R'). lia.
Qed.

(* A job ends within R, if every job of a busy window passes. Otherwise its window would be busy for
   X ticks with less work than that. *)
Lemma job_in_time R j r v :
  (forall q, 1 <= q -> job_passes tasks i R q) -> release B i j = Some r -> now = r + R + 1 ->
  (v < size (task_no i))%nat -> ended (r + R) (Node i j v).
Proof.
  intros PASS REL NOW V. destruct (ended_dec H (r + R) (Node i j v)) as [|UN]; [easy|exfalso].
  pose proof (period_pos H i) as PT. pose proof (within_jitter _ _ _ H i j).
  pose proof (known_tasks _ _ _ H _ _ _ REL).
  set (J := jitter (task_no i)) in *.
  assert (J <= R) by (destruct (PASS 1) as (X & ? & _ & ?); unfold J; lia).
  assert (PENDING : forall t, r + J <= t <= r + R -> exists j' u, ready t (Node i j' u)).
  { intros t ?. destruct (ended_or_ready i t j v r REL) as [END|]; try easy. destruct UN.
  now apply (ended_mono H t). }
  destruct (window_opens (r + J)) as (t0 & ? & BUSY & OPENS); [lia|].
  assert (OWN : forall t j' u, t0 <= t <= r + R -> ready t (Node i j' u) -> exists r',
    release B i j' = Some r' /\ t0 - J <= r' <= r).
  { intros t j' u T RD. destruct (arrived_late t0 t i j' u OPENS) as (r' & R' & ?); [lia|easy..|].
  exists r'. split; [easy|]. split; [easy|].
    destruct (le_lt_dec j' j) as [LE|LT];
      [destruct (release_gap H i j' j r LE REL) as (r'' & ? & ?); assert (r'' = r') by congruence;
        nia|].
    destruct UN. apply (ended_mono H t); [|lia]. destruct RD as [EN _].
    inversion EN as [? ? ? ? ? _ _ K]. apply K; [easy|].
    unfold awaited. rewrite SERIES. now apply in_nodes. }
  set (q := ceil (r - t0 + J + 1) (period (task_no i))).
  pose proof (below_ceil 0 (r - t0 + J + 1) _ PT).
  pose proof (below_ceil (q - 1) (r - t0 + J + 1) _ PT). fold q in H4, H5.
  destruct (PASS q) as (X & ? & FITS & END); [lia|]. fold J in END.
  assert (FULL : sum_ticks t0 (t0 + X) (fun _ => 1) <= sum_ticks t0 (t0 + X) level_load).
  { apply sum_le. intros t ?%in_ticks. destruct (Z_lt_dec t (r + J)); [apply BUSY; lia|].
    destruct (PENDING t) as (j' & u & RD); [lia|]. apply (ready_loads t i j' u); easy || lia. }
  unfold level_load in FULL. rewrite sum_ticks_const, sum_swap, seq_S, sum_app in FULL by lia.
  cbn [sum Nat.add] in FULL.
  assert (BY_JOB : forall h,
    sum_ticks t0 (t0 + X) (fun t => @load tasks B now 0 t h) =
      sum (jobs_before now) (job_work t0 (t0 + X) h))
    by (intros; apply sum_swap).
  rewrite BY_JOB, (sum_ext _ _ _ (fun h _ => BY_JOB h)) in FULL. apply Z.nlt_ge in FITS.
  apply FITS. unfold demand.
  rewrite Z.add_0_r in FULL. eapply Z.le_lt_trans; [etransitivity; [|exact FULL]; lia|].
  rewrite Z.add_comm. apply Z.add_lt_le_mono.
  - (* The job that is still ready has done less than C. *)
    destruct (PENDING (r + R)) as (last & u & RD); [lia|].
    pose proof (enabled_job H _ _ _ _ (proj1 RD)).
    apply Z.le_succ_l. rewrite <- Z.add_1_r, <- (sum_pick (jobs_before now) last 1), <- sum_add;
      [|apply seq_NoDup|intros _; apply in_seq; lia].
    apply (few_arrivals i _ (t0 - J)); [lia|..]; intros j';
      destruct (job_work_range t0 (t0 + X) i j') as [? LESS];
        destruct (Nat.eqb_spec last j') as [<-|].
    + specialize (LESS (r + R) u ltac:(lia) RD). lia.
    + lia.
    + intros _. apply OWN in RD as (r' & ? & ?); [|lia]. exists r'. split; [easy|lia].
    + rewrite Z.add_0_r. intros (t & w & ? & (r' & ? & ?)%OWN)%work_needs_ready; [|lia]. exists r'.
      split; [easy|lia].
  - apply sum_le. intros h ?%in_seq. pose proof (within_jitter _ _ _ H h 0%nat).
    apply (few_arrivals h _ (t0 - jitter (task_no h))); [lia|intros; apply job_work_range|].
    intros j' (t & w & ? & (r' & ? & ?)%(arrived_late t0))%work_needs_ready; try easy; try lia.
    exists r'. split; [easy|lia].
Qed.
End Uniprocessor.
