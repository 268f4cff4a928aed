(* relay is sound: any F that the equations do not raise bounds the end of every node. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service PoolModel RelayTerms PoolService PoolWork
  Blocking.
Import ListNotations.
Open Scope Z_scope.

(** * One node of one job, if nothing has outlived its F so far *)
Section Job.
Context {pools tasks B} (H : setting pools tasks B).
Variables (E : estimates) (now : Z) (i j : nat) (r : Z) (has : nat -> label -> Prop).
Notation k := (task_at tasks i).
Notation m p := (processors (pool_at pools p)).
Notation keeps p := (preempts (pool_at pools p) = false).
Notation N := (Node i j).
Notation run := (@run B).
Notation ended := (ended tasks B).
Notation enabled := (enabled tasks B).
Notation ready := (ready tasks B).
Notation waits := (waits tasks B).
Notation load := (@load tasks B now).
Notation busy := (@busy tasks B).
Notation busy_in := (@busy_in tasks B).
Notation low := (@low tasks B now i).
Notation rise := (rise tasks E i).
Notation excess := (excess pools tasks E i).
Notation extends := (extends pools tasks i).

Hypotheses (NR : not_raised pools tasks E) (PROVED : (i < proved E)%nat) (R :
  release B i j = Some r).
Hypothesis COVERS : covers_paths pools tasks E i has.
Hypothesis ON_TIME : forall h, (h < proved E)%nat -> @on_time B E now h.

(* A log names, for some ticks, the node of the path that waits in it. *)
Definition log := Z -> option nat.

(* 1 if the path waits in tick s. *)
Definition stalled (w : log) s := match w s with Some _ => 1 | None => 0 end.

(* The same for pool p alone. *)
Definition stalled_at p (w : log) s :=
  match w s with Some x => if on_pool k p x then 1 else 0 | None => 0 end.

(* How far the lower work in the waits at p rises above a level. *)
Definition spent w p level :=
  sum_ticks 0 now (fun s => stalled_at p w s * Z.max 0 (low p s - level)).

(* A tick counts at most once. *)
Lemma stalled_01 w s : 0 <= stalled w s <= 1.
Proof. unfold stalled. now destruct (w s). Qed.

(* So it does at one pool. *)
Lemma stalled_at_01 p w s : 0 <= stalled_at p w s <= 1.
Proof. unfold stalled_at. destruct (w s); [destruct on_pool|]; easy. Qed.

(* The label counts node x as a visit, and holds its rivals. *)
Definition counts L x := (0 < visits L (home k x))%nat /\ has_rivals_of tasks i L x.

(* A path under label L is not through at instant t. From the base up to and with tick t, it
   moves in
   at most [moves] ticks, and waits in the others as w says. The label's slots cover its
   blocking. *)
Record trail L (w : log) t moves : Prop := {
  moves_nonneg : 0 <= moves;
  logged : forall s x, w s = Some x -> s < t /\ waits s (N x) /\ counts L x;
  accounted : forall s, r + base L <= s -> t + 1 - s <= moves + sum_ticks s now (stalled w);
  blocked : forall p level, (p < length pools)%nat -> keeps p -> 0 <= level ->
    spent w p level <= excess L p level
}.

(* The label still has the slots of one more wait at p, which follows tick t. *)
Definition unused_slots L w p t := keeps p -> forall level, 0 <= level ->
  spent w p level + rise p (low p t) level <= excess L p level.

(* A trail leads up to v, and has used nothing of what v adds to the label. *)
Definition leads_to v t := exists L w, has v L /\ trail L w t (length_of L - wcet k v) /\
  (0 < wcet k v -> counts L v /\
    (t < now -> enabled (t + 1) (N v) -> unused_slots L w (home k v) t)).

(* Before its base, a path needs no log. *)
Lemma trail_empty b t : t < r + b -> trail (from b) (fun _ => None) t 0.
Proof.
  split; [easy|easy|simpl; intros; rewrite sum_zero by easy; lia|].
  intros. unfold spent. rewrite sum_zero by easy. apply excess_nonneg.
Qed.

(* A trail may claim more moves. *)
Lemma trail_more L w t moves moves' : trail L w t moves -> moves <= moves' -> trail L w t moves'.
Proof. intros [? ? A ?] ?. split; auto; [lia|]. intros s ?%A. lia. Qed.

(* A trail goes on through a delay, under a label that extends its own. *)
Lemma trail_extends L w t d warm v L' t' :
  trail L w t (length_of L) -> extends L d warm v L' -> t <= t' <= t + d ->
  trail L' w t' (length_of L' - wcet k v).
Proof.
  intros [? LOG ACC BL] X ?. pose proof X as [? ? RIV _ VIS _]. split; [lia|..].
  - intros s x (? & W & ? & K)%LOG. split; [lia|]. split; [easy|]. split.
    + specialize (VIS _ (home_range H _ _ (proj1 (ready_range H _ _ _ _ (proj1 W))))). lia.
    + intros sd y Y P Q. apply K; auto. destruct (rivals L sd y) eqn:Q'; [|easy].
      rewrite RIV in Q; easy.
  - intros s ?. specialize (ACC (Z.max s (r + base L))).
    pose proof (sum_ticks_within (Z.max s (r + base L)) now s now _ (fun x =>
      proj1 (stalled_01 w x)) ltac:(lia)). lia.
  - intros p level P ? ?. rewrite BL, <- (excess_extends _ _ E _ _ _ _ _ _ p level X P) by easy.
    apply Z.le_sub_le_add_l. rewrite Z.sub_diag. apply Z.mul_nonneg_nonneg; [lia|apply rise_nonneg].
Qed.

(* So it leads to the next node. Under the m_p - 1 rule, either the node before has just freed a
   processor, or it took no time and leaves its own slots unused. *)
Lemma next_node L w t d warm v L' t' :
  trail L w t (length_of L) -> extends L d warm v L' -> t <= t' <= t + d ->
  (v < size k)%nat -> has v L' ->
  (warm = true -> t' < now -> enabled (t' + 1) (N v) -> low (home k v) t' <= m (home k v) - 1 \/
    unused_slots L w (home k v) t') ->
  leads_to v t'.
Proof.
  intros TR X T V%(home_range H) HAS WARM. exists L', w. split; [easy|].
  split; [eauto using trail_extends|]. intros C.
  assert (ONE : works k v (home k v) = 1%nat) by (unfold works, on_pool; now rewrite Nat.eqb_refl,
    (proj2 (Z.ltb_lt _ _) C)).
  split; [split; [pose proof (more_visits _ _ _ _ _ _ _ _ X _ V);
    lia|exact (new_rivals _ _ _ _ _ _ _ _ X C)]|].
  intros NOW EN NP level LV.
  rewrite <- (excess_extends _ _ E _ _ _ _ _ _ _ level X V), ONE, Z.mul_1_l.
  pose proof (blocked _ _ _ _ TR _ level V NP LV). set (p := home k v) in *. destruct warm.
  - destruct WARM as [FREED|UNUSED]; try easy;
      [pose proof (rise_mono tasks E i p _ _ level FREED); lia|].
    specialize (UNUSED NP level LV). pose proof (rise_nonneg tasks E i p (m p - 1) level). lia.
  - pose proof (low_le H now i p t' NOW (proj1 (known_tasks _ _ _ H _ _ _ R))).
    pose proof (load_nonneg H now p t' i).
    pose proof (rise_mono tasks E i p (low p t') (m p) level). lia.
Qed.

(* A path may start at v, if its base is still to come. *)
Lemma first_node v b t : (v < size k)%nat -> starts_at pools tasks i has v b -> t < r + b ->
  leads_to v t.
Proof.
  intros V (L & HAS & X) T%trail_empty. apply (next_node _ _ _ _ _ _ _ _ T X); try easy. lia.
Qed.

(* While v is ready, it runs or waits. Log its waits. *)
Lemma while_ready v t : t <= now -> ready t (N v) ->
  (forall s, s <= now -> ~ enabled s (N v) -> leads_to v s) ->
  exists L w, has v L /\ trail L w t (length_of L - wcet k v + service B (N v) t + 1).
Proof.
  intros NOW RD LEAD. destruct (first_enabled H _ _ (proj1 RD)) as (a & A & EN & NE).
  destruct (ready_range H _ _ _ _ RD) as [V C].
  destruct (LEAD (a - 1) ltac:(lia) NE) as
    (L & w & HAS & [? LOG ACC BL] & (CNT & SLOTS)%(fun f => f C)).
  rewrite Z.sub_add in *. specialize (SLOTS ltac:(lia) EN).
  pose proof (fun s => ready_between H a s t _ EN RD) as READY.
  set (idle s := (a <=? s) && (s <? t) && (run s (N v) =? 0)).
  assert (IDLE : forall s, idle s = true <-> a <= s < t /\ run s (N v) = 0).
  { intros s. unfold idle. now rewrite !andb_true_iff, Z.leb_le, Z.ltb_lt, Z.eqb_eq. }
  assert (INSIDE : forall s, a <= s < t -> Z.b2z (idle s) = 1 - run s (N v)).
  { intros s ?. pose proof (run_01 H s (N v)). specialize (IDLE s).
    destruct (Z.eq_dec (run s (N v)) 0), (idle s); simpl Z.b2z; bool_lia. }
  assert (FREE : forall s, idle s = true -> w s = None).
  { intros s ?%IDLE. destruct (w s) eqn:W; [apply LOG in W; lia|easy]. }
  clearbody idle. set (w' s := if idle s then Some v else w s).
  assert (0 <= service B (N v) t) by (unfold service; lia).
  exists L, w'. split; [easy|]. split; [lia|..].
  - (* Each new entry is a wait of v. *)
    intros s x. unfold w'. destruct (idle s) eqn:I; [|intros [? ?]%LOG; split; [lia|easy]].
    intros [= <-]. apply IDLE in I. split; [lia|]. split; [|easy]. split; [apply READY; lia|].
    rewrite <- run_in. lia.
  - (* From a on, each tick is a wait or part of v's service. *)
    intros s S%ACC. rewrite (sum_ext _ _ (fun x => stalled w x + Z.b2z (idle x))), sum_add.
    2: { intros x _. unfold stalled, w'. specialize (FREE x).
    destruct (idle x); [now rewrite FREE|simpl; lia]. }
    pose proof (sum_ticks_nonneg s now _ (fun x => proj1 (stalled_01 w x))).
    set (from := Z.min t (Z.max s a)).
    assert (W : sum_ticks from t (fun x => Z.b2z (idle x)) <=
      sum_ticks s now (fun x => Z.b2z (idle x))).
    { apply sum_ticks_within; [intros x; now destruct (idle x)|lia]. }
    assert (ALL : sum_ticks from t (fun x => Z.b2z (idle x) + run x (N v)) =
      sum_ticks from t (fun _ => 1)).
    { apply sum_ext. intros x ?%in_ticks. rewrite INSIDE; lia. }
    rewrite sum_add, sum_ticks_const in ALL by lia. pose proof (runs_le_service H from t (N v)).
    lia.
  - (* The new waits take the unused slots. *)
    intros p level P NP LV. unfold spent.
    rewrite (sum_ext _ _ (fun s => stalled_at p w s * Z.max 0 (low p s - level) +
      if on_pool k p v then Z.b2z (idle s) * Z.max 0 (low p s - level) else 0)), sum_add.
    2: { intros s _. unfold stalled_at, w'. specialize (FREE s).
    destruct (idle s); [rewrite FREE by easy|]; destruct (on_pool k p v); simpl Z.b2z; lia. }
    fold (spent w p level). unfold on_pool. destruct (Nat.eqb_spec (home k v) p) as [<-|].
    2: { rewrite sum_zero, Z.add_0_r; auto. }
    rewrite <- (SLOTS NP level LV). apply Z.add_le_mono_l.
    rewrite <- (one_wait H E now i j v (fun h L => wides_over _ _ _ NR h _ L P) a t level NP LV) by
      (intros; apply READY; lia).
    rewrite (sum_ticks_within 0 now a t);
      [apply sum_le; intros s ?%in_ticks; now rewrite INSIDE|..];
      intros s; specialize (IDLE s); destruct (idle s); simpl Z.b2z; bool_lia.
Qed.

(* The node to bound. The nodes before it, of this job and earlier ones, have kept to their F up
   to [now]. *)
Variable goal : nat.
Hypothesis GOAL : (goal < size k)%nat.
Hypothesis EARLIER : forall j' u r', (j' < j \/ j' = j /\ u < goal)%nat -> (u < size k)%nat ->
  release B i j' = Some r' -> r' + F E i u <= now -> ended (r' + F E i u) (Node i j' u).

(* So if one of them has not ended, its F is still to come. *)
Lemma F_to_come j' u r' t : (j' < j \/ j' = j /\ u < goal)%nat -> (u < size k)%nat ->
  release B i j' = Some r' -> t <= now -> ~ ended t (Node i j' u) -> t < r' + F E i u.
Proof.
  intros ? ? ? ? NE. apply Z.nle_gt. intros ?.
  apply NE, (ended_mono H (r' + F E i u)); [apply EARLIER; auto; lia|easy].
Qed.

(* Follow back what holds a node back. This builds the path. *)
Lemma follow_back v : (v <= goal)%nat -> forall t, t <= now -> ~ enabled t (N v) -> leads_to v t.
Proof.
  induction v as [v IH] using lt_wf_ind. intros V t NOW NE. assert (VS : (v < size k)%nat) by lia.
  destruct (enabled_or_held H t i j v r R) as
    [|[(u & d & LINK & UN)|[[LATE SOURCE]|(? & j' & u & J & AW & UN)]]];
    [auto using (ended_dec H)|easy|..].
  - (* A predecessor, or its delay. *)
    pose proof (link_range H _ _ _ _ LINK). pose proof (within_delay _ _ _ H i j _ _ _ LINK).
    destruct (along_links _ _ _ _ _ COVERS _ _ _ LINK) as [ANEW|ON].
    { apply (first_node _ _ _ VS ANEW). apply (F_to_come _ _ r) in UN; try easy; lia. }
    assert (WARM : hands_over k u v d = true -> enabled (t + 1) (N v) ->
      home k u = home k v /\ 0 < wcet k u /\ lag B i j (u, v, d) = 0 /\ ended (t + 1) (N u)).
    { intros [[?%Nat.eqb_eq ?%Z.ltb_lt]%andb_prop ?%Z.eqb_eq]%andb_prop EN. do 3 (split; [lia|]).
      apply (ancestor_ended H _ _ _ u v), EN. apply ancestor_edge, (in_combine_l _ _ _ _ LINK). }
    specialize (IH u ltac:(lia) ltac:(lia)).
    destruct (enabled_dec H (t - lag B i j (u, v, d)) (N u)) as [EU|EU].
    + (* It is ready. If v comes next, it ran in this tick. *)
      pose proof (unfinished_ready _ _ EU UN) as RD.
      destruct (while_ready u (t - lag B i j (u, v, d)) ltac:(lia) RD IH) as
        (L & w & (L' & HAS & X)%ON & TR).
      pose proof (within_wcet _ _ _ H (N u)) as COST. destruct RD as [_ RD].
      apply trail_more with (moves' := length_of L) in TR; [|simpl in COST; lia].
      apply (next_node _ _ _ _ _ _ _ _ TR X); try easy; [lia|]. intros W T EN.
      destruct (WARM W EN) as (<- & _ & Z & END).
      left. apply (low_after_run H now i t j u T). rewrite Z, Z.sub_0_r in *.
      pose proof (@work_left_step B (N u) t (enabled_nonneg H _ _ EU)). inversion END.
      unfold work_left in *. lia.
    + (* It is not enabled. If v comes next, it takes no time. *)
      destruct (IH (t - lag B i j (u, v, d)) ltac:(lia) EU) as
        (L & w & (L' & HAS & X)%ON & TR & SLOTS).
      pose proof (wcet_nonneg H i u). apply trail_more with (moves' := length_of L) in TR; [|lia].
      apply (next_node _ _ _ _ _ _ _ _ TR X); try easy; [lia|]. intros W T EN.
      destruct (WARM W EN) as (<- & C & Z & END%ended_enabled).
      right. rewrite Z, Z.sub_0_r in SLOTS. now apply SLOTS.
  - (* Jitter. *)
    apply (first_node _ _ _ VS (at_sources _ _ _ _ _ COVERS v VS SOURCE)).
    pose proof (within_jitter _ _ _ H i j). lia.
  - (* An earlier job. That happens only in a pipeline, at a node with F > T. *)
    destruct (release_gap H i j' j r) as (r' & R' & _); [lia|easy|].
    pose proof (release_apart H _ _ _ _ _ J R' R).
    unfold awaited in AW. destruct (pipeline k) eqn:P.
    + destruct AW as [<-|[]]. apply (F_to_come _ _ r') in UN; auto.
      apply (first_node _ _ _ VS (behind_job _ _ _ _ _ COVERS v VS P ltac:(lia))). lia.
    + apply in_nodes in AW. apply (F_to_come _ _ r') in UN; auto.
      pose proof (proj2 (F_in_range _ _ _ NR i u PROVED AW) P). lia.
Qed.

(* A node that has not ended has a trail. If it need only start, it had not started z ticks ago. *)
Lemma unfinished_trail : ~ ended now (N goal) ->
  exists L w, has goal L /\ trail L w (now - unbroken pools tasks i goal)
    (length_of L - unbroken pools tasks i goal).
Proof.
  intros UN. set (z := unbroken pools tasks i goal). pose proof (wcet_nonneg H i goal).
  assert (Z : z = 0 \/ keeps (home k goal) /\ z = wcet k goal - 1 /\ 0 < z).
  { unfold z, unbroken. destruct preempts; [now left|].
    destruct (Z_lt_dec 1 (wcet k goal)); [right; repeat split|left]; lia. }
  clearbody z. pose proof (follow_back goal (le_n _)) as LEAD.
  destruct (enabled_dec H (now - z) (N goal)) as [EN|NE].
  2: { destruct (LEAD (now - z) ltac:(lia) NE) as (L & w & ? & TR & _). exists L, w.
  split; [easy|]. apply (trail_more _ _ _ _ _ TR). lia. }
  assert (RD : ready now (N goal)) by (apply unfinished_ready;
    [apply (enabled_mono H _ _ _ EN); lia|easy]).
  pose proof (fun s => ready_between H _ s now _ EN RD) as READY.
  destruct (while_ready goal (now - z) ltac:(lia) ltac:(apply READY; lia) LEAD) as (L & w & ? & TR).
  exists L, w. split; [easy|]. apply (trail_more _ _ _ _ _ TR). destruct RD as [_ RD].
  pose proof (within_wcet _ _ _ H (N goal)) as COST. simpl in COST.
  destruct Z as [->|(NP & ? & ?)]; [rewrite Z.sub_0_r; lia|].
  destruct (Z_lt_dec 0 (service B (N goal) (now - z))) as [S|]; [exfalso|lia].
  pose proof (enabled_nonneg H _ _ EN).
  rewrite service_sum, (sum_ticks_split 0 (now - z)) in RD by lia. rewrite service_sum in S.
  destruct (sum_pos _ _ S) as (s & ?%in_ticks & RUN).
  enough (sum_ticks (now - z) now (fun _ => 1) <=
    sum_ticks (now - z) now (fun s => run s (N goal))) by (rewrite sum_ticks_const in *; lia).
  apply sum_le. intros t ?%in_ticks.
  pose proof (keeps_running H s (N goal) NP RUN t ltac:(lia) ltac:(apply READY; lia)). lia.
Qed.

(** * The waits at one pool *)
Section Pool.
Variables (L : label) (w : log) (until moves t : Z) (p : nat).
Notation a := (r + base L).
Hypotheses (TR : trail L w until moves) (P : (p < length pools)%nat) (BASE : 0 <= base L) (T0 :
  0 <= t) (NOW : a + t <= now).

(* In a tick logged at p, a node of p waits that the label counts. *)
Lemma who_waits s : 0 < stalled_at p w s -> exists x, home k x = p /\ waits s (N x) /\ counts L x.
Proof.
  unfold stalled_at, on_pool. destruct (w s) as [x|] eqn:W; [|easy].
  destruct (Nat.eqb_spec (home k x) p); [|easy].
  exists x. split; [easy|]. apply (logged _ _ _ _ TR), W.
Qed.

(* Some of those ticks. *)
Variable some : Z -> Z.
Hypothesis SOME : forall s, 0 <= some s <= stalled_at p w s.
Notation b := (sum_ticks a (a + t) some).
Notation during f := (sum_ticks a (a + t) (fun s => some s * f s)).

(* Each tick is one of them or not. *)
Lemma some_cases s : some s = 0 \/ some s = 1 /\ stalled_at p w s = 1.
Proof. specialize (SOME s). pose proof (stalled_at_01 p w s). lia. Qed.

(* The work of other tasks in them is at most the sum of their I. *)
Lemma others_work hs I : (forall h, In h hs -> (h < proved E)%nat /\
  I_over pools tasks E h p t b (I h)) ->
  during (fun s => sum hs (fun h => load p s h)) <= sum hs I.
Proof.
  intros K. rewrite (sum_ext _ _ (fun s => sum hs (fun h => some s * load p s h))),
    sum_swap by (intros; now rewrite sum_mul).
  apply sum_le. intros h [PR OVER]%K.
  apply (interference H E now h p (ON_TIME h PR) (heads_over _ _ _ NR h p PR P)
    (lasts_over _ _ _ NR h p PR P) a t T0 NOW some b); auto.
  intros s. pose proof (some_cases s). lia.
Qed.
(* The running rivals of this job, of the jobs before it, and of those after it. *)
Notation of_job s := (busy_in (rival_on tasks i L p Same) s i j).
Notation of_earlier := (@share tasks B now i (fun j' =>
  j' <? j)%nat (rival_on tasks i L p Earlier)).
Notation of_later := (@share tasks B now i (fun j' => j <? j')%nat (rival_on tasks i L p Later)).

(* In a tick logged at p, the task runs only rivals there. Only a pipeline runs another job. *)
Lemma only_rivals s : s < now -> 0 < stalled_at p w s ->
  load p s i <= of_job s + if pipeline k then of_earlier s + of_later s else 0.
Proof.
  intros S (x & HOME & W & _ & RIV)%who_waits.
  assert (EACH : forall j', busy p s i j' <= busy_in (rival_on tasks i L p (side_of j j')) s i j').
  { intros j'. apply part_le; [intros; apply (run_nonneg H)|]. intros y Y ON RUN. split; [|easy].
  unfold rival_on. rewrite ON.
    apply Nat.eqb_eq in ON. destruct (rivals L (side_of j j') y) eqn:Q; [easy|].
    destruct (runs_beside H _ _ _ _ _ _ W RUN). apply RIV; congruence. }
  rewrite <- (sum_pick (jobs_before now) j (of_job s)); [|apply seq_NoDup|].
  2: { intros _. pose proof (enabled_job H _ _ _ _ (proj1 (proj1 W))). apply in_seq. lia. }
  destruct (pipeline k) eqn:PIPE.
  - unfold share. rewrite <- !sum_add. apply sum_le. intros j' _. rewrite EACH. unfold side_of.
    destruct (Nat.eqb_spec j j') as [<-|]; [rewrite Nat.ltb_irrefl; lia|].
    destruct (Nat.ltb_spec j' j), (Nat.ltb_spec j j'); lia.
  - rewrite Z.add_0_r. apply sum_le. intros j' _. destruct (Nat.eqb_spec j j') as [<-|NE].
    + rewrite EACH. unfold side_of. now rewrite Nat.ltb_irrefl.
    + apply Z.nlt_ge. intros (y & _ & _ & RY%(run_ready H))%part_pos. destruct W.
      eauto using (same_job H).
Qed.

(* The task's own work in the chosen ticks is at most (n_p - 1) b. *)
Lemma own_capped : during (fun s => load p s i) <= (longer k p 0 - 1) * b.
Proof.
  rewrite <- sum_mul. apply sum_le. intros s _. destruct (some_cases s) as [->|[-> ?]]; [lia|].
  destruct (who_waits s) as (x & HOME & W%(load_while_waiting H now) & _); [lia|].
  rewrite HOME in W. lia.
Qed.

(* It is at most own_p. *)
Lemma own_work : during (fun s => load p s i) <= own pools tasks E i L p t b.
Proof.
  assert (SUM : during (fun s => load p s i) <=
    sum_ticks a (a + t) (fun s => of_job s + if pipeline k then of_earlier s + of_later s else 0)).
  { apply sum_le. intros s S%in_ticks.
  destruct (some_cases s) as [->|[-> ?]]; [|rewrite Z.mul_1_l; apply only_rivals; lia].
    apply Z.add_nonneg_nonneg; [apply (busy_in_nonneg H)|]. destruct (pipeline k); [|easy].
    apply Z.add_nonneg_nonneg; apply (share_nonneg H). }
  rewrite sum_add in SUM. pose proof (work_le_wcet H (rival_on tasks i L p Same) a (a + t) i j) as
    JOB. unfold own. destruct (pipeline k).
  2: { rewrite (sum_zero _ (fun _ => 0)) in SUM by easy. lia. }
  apply Z.min_glb; [|apply own_capped]. rewrite SUM, sum_add, <- (Z.add_assoc (part _ _ _)).
  apply (Z.add_le_mono _ _ _ _ JOB).
  assert (ON : forall sd v, rival_on tasks i L p sd v = true ->
    on_pool k p v = true) by now intros sd v [? _]%andb_prop.
  pose proof (ON_TIME i PROVED). pose proof (heads_over _ _ _ NR i p PROVED P).
  pose proof (lasts_over _ _ _ NR i p PROVED P).
  apply Z.add_le_mono; [apply (earlier_jobs H) with (r := r)|apply (later_jobs H) with (r := r)];
    eauto; lia.
Qed.

(* On a pool that preempts there is no lower work in them. *)
Lemma no_lower_work : preempts (pool_at pools p) = true -> during (low p) <= 0.
Proof.
  intros PRE. apply Z.nlt_ge. intros (s & _ & K)%sum_pos.
  destruct (some_cases s) as [Z|[Z ?]]; rewrite Z in K; [lia|].
  destruct (who_waits s) as (x & HOME & W & _); [lia|].
  pose proof (no_blocking H now i j x s) as NB. rewrite HOME in NB. specialize (NB PRE W). lia.
Qed.

(* On any pool the lower work in them is at most B(b). *)
Lemma lower_work X : B_over pools tasks E i L p b X -> during (low p) <= X.
Proof.
  intros (level & LV & <-). pose proof (sum_ticks_nonneg a (a + t) some (fun s => proj1 (SOME s))).
  destruct (preempts (pool_at pools p)) eqn:PRE;
    [rewrite no_lower_work by easy; pose proof (excess_nonneg pools tasks E i L p level); nia|].
  transitivity (level * b + sum_ticks a (a + t) (fun s =>
    stalled_at p w s * Z.max 0 (low p s - level))).
  - rewrite <- sum_mul, <- sum_add. apply sum_le. intros s _. pose proof (stalled_at_01 p w s).
    destruct (some_cases s) as [->|[-> ->]]; nia.
  - apply Z.add_le_mono_l. rewrite <- (blocked _ _ _ _ TR p level P PRE LV).
    pose proof (known_tasks _ _ _ H _ _ _ R).
    apply sum_ticks_within; [intros s; pose proof (stalled_at_01 p w s); nia|lia].
Qed.

(* All processors are busy in them, so the test does not rule out their number. *)
Lemma not_ruled_out : ~ rules_out pools tasks E i L p t b.
Proof.
  intros (I & X & HIGH & LOW & TEST). pose proof own_work.
  assert (during (fun s => sum (seq 0 i) (fun h => load p s h)) <= sum (seq 0 i) I).
  { apply others_work. intros h ?%in_seq. split; [|apply HIGH]; lia. }
  assert (during (low p) <= X).
  { destruct LOW as [[PRE <-]|[?|(? & LOW & <-)]]; [now apply no_lower_work|now apply lower_work|].
    apply others_work. intros h J. split; [apply in_seq in J; lia|auto]. }
  enough (m p * b = during (fun s => sum (seq 0 i) (fun h => load p s h)) +
    during (fun s => load p s i) + during (low p)) by (cbv beta in *; lia).
  rewrite <- sum_mul, <- !sum_add. apply sum_ext. intros s ?%in_ticks.
  destruct (some_cases s) as [->|[-> ?]]; [lia|].
  destruct (who_waits s) as (x & HOME & FULL%(work_conserving _ _ _ H) & _); [lia|].
  unfold pool_of in FULL. cbn [task_of index_of] in FULL.
  rewrite HOME, (in_use_split H now p s i) in
    FULL; [unfold Blocking.low; lia|lia|apply (known_tasks _ _ _ H _ _ _ R)].
Qed.
End Pool.

(* So the path waits at p in at most b - 1 ticks of the window. *)
Lemma few_waits L w until moves t p b : trail L w until moves -> (p < length pools)%nat ->
  0 <= base L -> 0 <= t -> r + base L + t <= now -> 1 <= b -> visits L p = 0%nat \/
    rules_out pools tasks E i L p t b ->
  sum_ticks (r + base L) (r + base L + t) (stalled_at p w) <= b - 1.
Proof.
  intros TR P BASE T0 NOW B1 K. apply Z.nlt_ge. intros MANY. destruct K as [NONE|K].
  - destruct (sum_pos (ticks (r + base L) (r + base L + t)) (stalled_at p w)) as (s & _ & S);
      [lia|].
    destruct (who_waits _ _ _ _ _ TR s S) as (x & <- & _ & ? & _). lia.
  - destruct (choose (r + base L) (r + base L + t) (stalled_at p w) ltac:(lia) (stalled_at_01 p w)
      b ltac:(lia)) as (some & SOME & <-).
    revert K. eapply not_ruled_out; eauto.
Qed.

(* The node ends by its F. Otherwise its trail waits more often than the pools together allow. *)
Theorem node_in_time : now = r + F E i goal ->
  (forall L, has goal L -> in_time pools tasks E i goal L) -> ended now (N goal).
Proof.
  intros NOW PASS. destruct (ended_dec H now (N goal)) as [|UN]; [easy|exfalso].
  destruct (unfinished_trail UN) as (L & w & (t & b & BASE & T0 & END & SUM & POOLS)%PASS & TR).
  assert (0 <= unbroken pools tasks i goal) by (unfold unbroken; destruct preempts; lia).
  set (z := unbroken pools tasks i goal) in *.
  pose proof (accounted _ _ _ _ TR _ (Z.le_refl _)) as ACC.
  rewrite (sum_ticks_split _ (r + base L + t)) in ACC by lia.
  assert (AFTER : sum_ticks (r + base L + t) now (stalled w) <= now - z - (r + base L + t)).
  { rewrite (sum_ticks_within _ now (r + base L + t) (now - z)); [|apply stalled_01|].
    - rewrite (sum_le _ _ _ (fun s _ => proj2 (stalled_01 w s))), sum_ticks_const; lia.
    - intros s ?. unfold stalled. destruct (w s) eqn:W; [apply (logged _ _ _ _ TR) in W|]; lia. }
  enough (sum_ticks (r + base L) (r + base L + t) (stalled w) <=
    sum (seq 0 (length pools)) (fun p => b p - 1)) by lia.
  rewrite (sum_ext _ _ (fun s => sum (seq 0 (length pools)) (fun p => stalled_at p w s))), sum_swap.
  - apply sum_le. intros p [_ P]%in_seq. destruct (POOLS p P). eapply few_waits; eauto. lia.
  - intros s _. unfold stalled, stalled_at, on_pool.
    destruct (w s) as [x|] eqn:W; [|now rewrite sum_zero].
    rewrite sum_pick; [easy|apply seq_NoDup|]. intros _.
    apply (logged _ _ _ _ TR) in W as (_ & [[V _]%(ready_range H) _] & _).
    apply (home_range H) in V. apply in_seq. lia.
Qed.
End Job.

(** * All nodes: by induction on the instant, then on the job, then on the node *)
(* Each node ends within its F. *)
Theorem relay_sound pools tasks E : sensible pools tasks -> not_raised pools tasks E ->
  forall B, legal pools tasks B -> forall i v, (i < proved E)%nat ->
    (v < size (task_at tasks i))%nat ->
  node_ends_within tasks B i v (F E i v).
Proof.
  intros S NR B LEGAL. pose proof (Build_setting _ _ _ S LEGAL) as H.
  enough (K : forall now, 0 <= now -> forall i j v r, (i < proved E)%nat ->
    (v < size (task_at tasks i))%nat ->
    release B i j = Some r -> r + F E i v < now -> ended tasks B (r + F E i v) (Node i j v)).
  { intros i v I V j r R. apply (K (Z.max 0 (r + F E i v + 1))); auto; lia. }
  refine (time_ind _ _ _ _).
  { intros i j v r I V R. pose proof (known_tasks _ _ _ H _ _ _ R).
  pose proof (F_in_range _ _ _ NR i v I V). lia. }
  intros now _ PAST i j. induction j as [j IJ] using lt_wf_ind.
  induction v as [v IV] using lt_wf_ind. intros r I V R T.
  destruct (Z.eq_dec (r + F E i v) now) as [NOW|]; [|apply PAST; auto; lia].
  destruct (F_passes _ _ _ NR i v I V) as (has & COVERS & PASS). rewrite NOW.
  apply (node_in_time H E now i j r has); auto.
  - (* A node that runs before now has not ended, so its F is still to come. *)
    intros h PR s j' u r' ? R' RUN. apply Z.nle_gt. intros ?.
    refine (ended_not_ready _ _ _ (run_ready H _ _ RUN)).
    apply (ended_mono H (r' + F E h u));
      [apply PAST; auto; [apply (run_range H _ _ _ _ RUN)|lia]|easy].
  - intros j' u r' [?|[-> ?]] ? ? ?; [apply IJ|apply IV]; auto; lia.
Qed.

(* A task's bound is its largest F, or anything above. *)
Corollary relay_bounds pools tasks E bounds : sensible pools tasks -> not_raised pools tasks E ->
  (forall i R, nth_error bounds i = Some R -> (i < proved E)%nat /\ forall v,
    (v < size (task_at tasks i))%nat -> F E i v <= R) ->
  pool_bounds_hold pools tasks bounds.
Proof.
  intros S NR K. split; [easy|]. intros B LEGAL i R [I LE]%K v V j r A.
  apply (ended_mono (Build_setting _ _ _ S LEGAL) (r + F E i v)); [now apply (relay_sound pools)|].
  specialize (LE v V). lia.
Qed.
