(* The lower nodes that run while a node waits. This needs no F of any task. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Service Curves PoolModel RelayTerms PoolService.
Import ListNotations.
Open Scope Z_scope.

(* A sum over ticks may be moved in time. *)
Lemma sum_ticks_shift a b c f : sum_ticks a b (fun s => f (s + c)) = sum_ticks (a + c) (b + c) f.
Proof.
  unfold ticks. rewrite !sum_map. replace (b + c - (a + c)) with (b - a) by lia. apply sum_ext.
  intros. f_equal. lia.
Qed.

Section Terms.
Variables (pools : list pool) (tasks : list pool_task) (E : estimates).

(* No WCET is above [largest]. *)
Lemma wcet_le_largest h v : wcet (task_at tasks h) v <= largest tasks.
Proof.
  assert (K : forall l, 0 <= fold_right Z.max 0 l /\ forall x, In x l -> x <= fold_right Z.max 0 l).
  { induction l as [|y l [? IH]]; simpl; [easy|]. split; [lia|]. intros x [|?%IH]; lia. }
  unfold wcet. destruct (nth_in_or_default v (wcets (task_at tasks h)) 0) as [I| ->];
    [|exact (proj1 (K _))].
  apply K, in_flat_map. exists (task_at tasks h). split; [|easy]. unfold task_at in *.
  destruct (nth_in_or_default h tasks (PoolTask (Task 1 1 [] []) [] [] 0 false)) as [|D];
    [easy|now rewrite D in I].
Qed.

(* So N is 0 from there on. *)
Lemma blockers_end i p x : 0 < blockers tasks E i p x -> x < largest tasks.
Proof.
  intros (h & _ & P)%sum_pos.
  assert (Q : 0 < longer (task_at tasks h) p x) by (destruct pipeline; lia).
  apply part_pos in Q as (v & _ & [_ ?%Z.ltb_lt]%andb_prop & _). pose proof (wcet_le_largest h v).
  lia.
Qed.

(* [rise] is not negative. *)
Lemma rise_nonneg i p cap level : 0 <= rise tasks E i p cap level.
Proof. apply sum_ticks_nonneg. lia. Qed.

(* It grows with the cap. *)
Lemma rise_mono i p cap cap' level :
  cap <= cap' -> rise tasks E i p cap level <= rise tasks E i p cap' level.
Proof. intros. apply sum_le. lia. Qed.

(* So the excess is not negative either. *)
Lemma excess_nonneg i L p level : 0 <= excess pools tasks E i L p level.
Proof.
  unfold excess. set (m := processors _). pose proof (rise_nonneg i p (m - 1) level).
  pose proof (rise_mono i p (m - 1) m level ltac:(lia)). nia.
Qed.

(* One more node on a path brings the slots of one more wait. *)
Lemma excess_extends i L d warm v L' p level :
  extends pools tasks i L d warm v L' -> (p < length pools)%nat ->
  excess pools tasks E i L p level + Z.of_nat (works (task_at tasks i) v p) *
    rise tasks E i p (if warm then processors (pool_at pools p) - 1 else processors
      (pool_at pools p)) level
  <= excess pools tasks E i L' p level.
Proof.
  intros X P. pose proof (more_visits _ _ _ _ _ _ _ _ X p P) as V%inj_le.
  pose proof (more_cold _ _ _ _ _ _ _ _ X p P) as C%inj_le.
  rewrite Nat2Z.inj_add in V, C. unfold excess. set (m := processors _).
  pose proof (rise_nonneg i p (m - 1) level) as R.
  pose proof (rise_mono i p (m - 1) m level ltac:(lia)) as D%Z.le_0_sub.
  apply (Z.mul_le_mono_nonneg_r _ _ _ R) in V. apply (Z.mul_le_mono_nonneg_r _ _ _ D) in C.
  destruct warm; lia.
Qed.
End Terms.

Section Blocking.
Context {pools tasks B} (H : setting pools tasks B).
Variables (E : estimates) (now : Z) (i : nat).
Notation task_no := (task_at tasks).
Notation m p := (processors (pool_at pools p)).
Notation run := (@run B).
Notation work_left := (@work_left B).
Notation load := (@load tasks B now).
Notation waits := (waits tasks B).

(* The nodes of tasks below i that run on p in tick s. *)
Definition low p s := sum (lower tasks i) (fun h => load p s h).

(* They leave a processor to each node of task i that runs there. *)
Lemma low_le p s : s < now -> (i < length tasks)%nat -> low p s + load p s i <= m p.
Proof.
  intros S I. rewrite <- (at_most_m _ _ _ H p s), (in_use_split H now p s i S I).
  pose proof (sum_nonneg (seq 0 i) (fun h => load p s h) (fun h _ => load_nonneg H now p s h)).
  unfold low. lia.
Qed.

(* So they are at most m_p - 1 in a tick in which one runs. *)
Lemma low_after_run s j u :
  s < now -> 0 < run s (Node i j u) -> low (home (task_no i) u) s <= m (home (task_no i) u) - 1.
Proof.
  intros S R. destruct (enabled_job H _ _ _ _ (proj1 (run_ready H _ _ R))) as [I _].
  pose proof (low_le (home (task_no i) u) s S I).
  pose proof (busy_le_load H now (home (task_no i) u) s i j S).
  enough (run s (Node i j u) <= @busy tasks B (home (task_no i) u) s i j) by lia.
  apply (part_term _ _ (fun v => run s (Node i j v)));
    [intros; apply (run_nonneg H)|apply (run_range H _ _ _ _ R)|apply Nat.eqb_refl].
Qed.

Variables (j v : nat).
Notation n := (Node i j v).
Notation p := (home (task_no i) v).

(* On a pool that preempts, no lower node runs during a wait. *)
Lemma no_blocking s : preempts (pool_at pools p) = true -> waits s n -> low p s <= 0.
Proof.
  intros P W. apply Z.nlt_ge.
  intros (h & ?%in_seq & (j' & _ & (x & _ & X%Nat.eqb_eq & R%run_in)%part_pos)%sum_pos)%sum_pos.
  destruct (by_priority _ _ _ H s _ _ W R X) as [Q _]; [simpl; lia|]. unfold pool_of in Q.
  simpl in Q. congruence.
Qed.

(* A lower node that runs in a wait has run since the tick before the wait began. *)
Lemma ran_since a h j' x : (i < h)%nat -> home (task_no h) x = p -> forall s, a - 1 <= s ->
  (forall s', a <= s' <= s -> waits s' n) -> 0 < run s (Node h j' x) ->
  0 < run (a - 1) (Node h j' x) /\ work_left s (Node h j' x) + (s - a + 1) <= wcet (task_no h) x.
Proof.
  intros L X. refine (time_ind _ _ _ _);
    [intros; pose proof (work_left_wcet H (a - 1) h j' x); lia|].
  intros s S IH W R%run_in. destruct (by_priority _ _ _ H _ _ _ (W (s + 1) ltac:(lia)) R X L) as
    [_ R'%run_in].
  rewrite Z.add_simpl_r in R'. destruct IH; [intros; apply W; lia|easy|].
  rewrite work_left_step by apply (enabled_nonneg H _ _ (proj1 (run_ready H _ _ R'))). lia.
Qed.

Hypothesis WIDE : forall h, (h < length tasks)%nat -> pipeline (task_no h) = false ->
  wide_over tasks E h p.

(* The slot of tick s of a wait that began at a: at most N, and at most those that ran just
   before. *)
Lemma slot a s : a <= s -> (forall s', a <= s' <= s -> waits s' n) ->
  low p s <= Z.min (low p (a - 1)) (blockers tasks E i p (s + (1 - a))).
Proof.
  intros S W. assert (K : forall h j' x, (i < h)%nat -> on_pool (task_no h) p x = true ->
    0 < run s (Node h j' x) ->
    0 < run (a - 1) (Node h j' x) /\ s + (1 - a) < wcet (task_no h) x).
  { intros h j' x L X%Nat.eqb_eq R. pose proof (ran_since a h j' x L X s ltac:(lia) W R).
  apply (run_work_left H) in R. lia. }
  apply Z.min_glb; apply sum_le; intros h L%in_seq; specialize (fun j' x => K h j' x ltac:(lia)).
  { apply sum_le. intros j' _. apply part_le; [intros; apply (run_nonneg H)|]. intros x _ X R.
    specialize (K j' x X R). pose proof (run_01 H s (Node h j' x)). split; [easy|lia]. }
  assert (load p s h <= longer (task_no h) p (s + (1 - a))).
  { (* One job at a time runs a given node, even in a pipeline. *)
    unfold PoolService.load, busy, busy_in, longer, part. rewrite sum_swap. apply sum_le.
    intros x _.
    destruct (on_pool (task_no h) p x) eqn:X; [|now rewrite sum_zero]. cbn [andb].
    apply sum_single; [apply seq_NoDup|now destruct Z.ltb| |intros;
      eapply (same_job H s h _ _ x x); auto using (run_ready H)].
    intros j' _. specialize (K j' x X). pose proof (run_01 H s (Node h j' x)).
    destruct (Z.ltb_spec (s + (1 - a)) (wcet (task_no h) x)); lia. }
  destruct (pipeline (task_no h)) eqn:P; [easy|]. apply Z.min_glb; [|easy].
  destruct (WIDE h ltac:(lia) P) as (ps & C & <- & COV).
  rewrite <- (jobs_le_width H ps now s h P C).
  apply sum_le. intros j' _. apply part_le; [intros; apply (run_nonneg H)|]. intros x V X R.
  specialize (K j' x X R). split; [|easy]. apply COV; [easy|now apply Nat.eqb_eq|lia].
Qed.

(* On a pool that does not preempt a node waits only once, so it uses each slot once. *)
Theorem one_wait a t level :
  preempts (pool_at pools p) = false -> 0 <= level -> (forall s, a <= s < t -> ready tasks B s n) ->
  sum_ticks a t (fun s => (1 - run s n) * Z.max 0 (low p s - level)) <=
    rise tasks E i p (low p (a - 1)) level.
Proof.
  intros NP LV R. unfold rise.
  set (f x := Z.max 0 (Z.min (low p (a - 1)) (blockers tasks E i p x) - level)).
  transitivity (sum_ticks a t (fun s => f (s + (1 - a)))).
  - apply sum_le. intros s S%in_ticks. unfold f. pose proof (run_01 H s n).
    assert (run s n = 1 \/ run s n = 0) as [->|Z] by lia; [lia|]. rewrite Z.
    enough (W : forall s', a <= s' <= s -> waits s' n) by (apply slot in W; lia).
    intros s' ?. split; [apply R; lia|]. intros Q%run_in.
    pose proof (keeps_running H s' n NP Q s ltac:(lia) (R s S)). lia.
  - rewrite sum_ticks_shift. apply sum_ticks_within; unfold f; [lia|]. intros x ? ?.
    pose proof (blockers_end tasks E i p x). lia.
Qed.
End Blocking.
