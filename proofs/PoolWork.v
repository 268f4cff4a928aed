(* A task's work on one pool keeps to its curves, as long as none of its nodes has outlived its
   F. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Service Curves PoolModel RelayTerms PoolService.
Import ListNotations.
Open Scope Z_scope.

(* The q below ceil(x / T) are those with q T < x. *)
Lemma below_ceil q x T : 1 <= T -> q < ceil x T <-> q * T < x.
Proof.
  intros. unfold ceil. pose proof (Z.div_mod (x + T - 1) T).
  pose proof (Z.mod_pos_bound (x + T - 1) T). nia.
Qed.

(* Jobs whose places are T apart, from 0 and below X, take different terms of a series. *)
Lemma spread (js : list nat) (g place : nat -> Z) T X f :
  NoDup js -> 1 <= T -> (forall j, 0 <= g j) ->
  (forall q, 0 <= q -> q * T < X -> 0 <= f q) ->
  (forall j, In j js -> 0 < g j -> 0 <= place j < X /\ forall q, q * T <= place j -> g j <= f q) ->
  (forall j j', (j < j')%nat -> 0 < g j -> 0 < g j' -> T <= Z.abs (place j - place j')) ->
  sum js g <= sum_ticks 0 (ceil X T) f.
Proof.
  intros ND T1 G P K A. unfold ticks. rewrite sum_map, Z.sub_0_r.
  set (key j := Z.to_nat (place j / T)).
  assert (KEY : forall j, In j js -> 0 < g j ->
    Z.of_nat (key j) * T <= place j < Z.of_nat (key j) * T + T).
  { intros j J [? _]%(K j J). unfold key. rewrite Z2Nat.id by (apply Z.div_pos; lia).
    pose proof (Z.div_mod (place j) T). pose proof (Z.mod_pos_bound (place j) T). lia. }
  clearbody key. rewrite (sum_by_key js key (seq 0 (Z.to_nat (ceil X T)))); [|apply seq_NoDup|].
  2: { intros j J ?. assert (Q : 0 < g j) by (specialize (G j); lia). destruct (K j J Q) as [? _].
  specialize (KEY j J Q).
       pose proof (below_ceil (Z.of_nat (key j)) X T T1). apply in_seq. lia. }
  apply sum_le. intros q Q%in_seq. rewrite Z.add_0_l.
  assert (0 <= f (Z.of_nat q)) by (apply P; [|apply below_ceil]; lia). apply sum_single; auto.
  - intros j J. destruct (Nat.eqb_spec (key j) q) as [<-|]; [|easy].
    destruct (Z_lt_dec 0 (g j)); [|lia]. now apply K, KEY.
  - intros j j' J J'. destruct (Nat.eqb_spec (key j) q) as [Q1|],
      (Nat.eqb_spec (key j') q) as [Q2|]; try easy. intros U U'.
    pose proof (KEY j J U) as K1. pose proof (KEY j' J' U') as K2. rewrite Q1 in K1.
    rewrite Q2 in K2.
    pose proof (A j j'). pose proof (A j' j). lia.
Qed.

Section Work.
Context {pools tasks B} (H : setting pools tasks B).
Variables (E : estimates) (now : Z) (h p : nat).
Notation k := (task_at tasks h).
Notation T := (period k).
Notation m := (processors (pool_at pools p)).
Notation run := (@run B).
Notation busy_in := (@busy_in tasks B).
Notation busy := (@busy tasks B).
Notation load := (@load tasks B now).

(* No node of task h has run past its F, in any tick before [now]. *)
Definition on_time := forall s j v r, s < now -> release B h j = Some r ->
  0 < run s (Node h j v) -> s < r + F E h v.

Hypotheses (OT : on_time) (HD : head_over pools tasks E h p) (LA : last_over tasks E h p).

(* The window has t ticks from instant a, and ends by [now]. *)
Variables (a t : Z).
Hypotheses (T0 : 0 <= t) (NOW : a + t <= now).

(* The arrival of job j. *)
Definition arrival j := match release B h j with Some r => r | None => 0 end.

(* Its work on the pool in the window. *)
Definition work j := sum_ticks a (a + t) (fun s => busy p s h j).

(* Work is not negative. *)
Lemma work_nonneg j : 0 <= work j.
Proof. apply sum_ticks_nonneg. intros. apply (busy_in_nonneg H). Qed.

(* A job runs on the pool only from its arrival until [last]. *)
Lemma busy_when s j : s < now -> 0 < busy p s h j -> release B h j = Some (arrival j) /\
  arrival j <= s < arrival j + last E h p.
Proof.
  intros S (v & V & P%Nat.eqb_eq & R)%part_pos.
  destruct (enabled_arrived H _ _ _ _ (proj1 (run_ready H _ _ R))) as (r & A & ?).
  unfold arrival. rewrite A. pose proof (OT s j v r S A R).
  pose proof (LA v V P (proj2 (run_range H _ _ _ _ R))). split; [easy|lia].
Qed.

(* So a job with work in the window arrived before its end, and less than [last] before its
   start. *)
Lemma work_when j : 0 < work j -> release B h j = Some (arrival j) /\
  a - last E h p < arrival j < a + t.
Proof. intros (s & ?%in_ticks & [? ?]%busy_when)%sum_pos; [split; [easy|]|]; lia. Qed.

(* Two such jobs arrived a period apart. *)
Lemma work_apart j j' : (j < j')%nat -> 0 < work j -> 0 < work j' -> arrival j + T <= arrival j'.
Proof. intros L [? _]%work_when [? _]%work_when. eauto using (release_apart H). Qed.

(* The nodes on the pool that the chains leave out. *)
Definition outside ps v := on_pool k p v && bare ps v.

(* A node on the pool is on a chain, or outside. *)
Lemma busy_split ps s j : busy p s h j <= busy_in (covered ps) s h j + busy_in (outside ps) s h j.
Proof.
  unfold PoolService.busy, PoolService.busy_in, part, outside, bare. rewrite <- sum_add.
  apply sum_le. intros v _.
  pose proof (run_nonneg H s (Node h j v)). destruct on_pool, covered; simpl; lia.
Qed.

(* Nor is the WCET outside the chains. *)
Lemma spare_nonneg ps : 0 <= spare k p ps.
Proof. apply part_nonneg, (wcet_nonneg H). Qed.

(* Fewer nodes do less work. *)
Lemma outside_le_busy ps s j : busy_in (outside ps) s h j <= busy p s h j.
Proof. apply part_le; [intros; apply (run_nonneg H)|]. now intros v _ [? _]%andb_prop. Qed.

(* In the ticks w, a job does at most a line of its envelope. *)
Lemma job_line ps j x y w : Forall (is_chain k) ps -> (forall s, 0 <= w s <= 1) ->
  sum_ticks x y (fun s => w s * busy p s h j) <= width ps * sum_ticks x y w + spare k p ps.
Proof.
  intros C W. etransitivity; [|apply Z.add_le_mono_l, (work_le_wcet H (outside ps) x y h j)].
  rewrite <- sum_mul, <- sum_add. apply sum_le. intros s _.
  pose proof (busy_split ps s j). pose proof (covered_le_width H ps s h j C).
  pose proof (busy_in_nonneg H (outside ps) s h j). specialize (W s). nia.
Qed.

(* A job whose work lies within y ticks does at most head(y). *)
Lemma job_head j x y : 0 <= y ->
  (forall s, a <= s < a + t -> 0 < busy p s h j -> x <= s < x + y) -> work j <= head E h p y.
Proof.
  intros Y K. unfold work. rewrite (sum_ticks_within a (a + t) x (x + y));
    [|intros; apply (busy_in_nonneg H)|easy].
  destruct (HD y Y) as [<-|(ps & C & <-)].
  - rewrite (sum_le _ _ _ (fun s _ => busy_le_m H p s h j)), sum_ticks_const; lia.
  - pose proof (job_line ps j x (x + y) (fun _ => 1) C ltac:(now intros)) as L.
    rewrite sum_ticks_const in L by lia.
    rewrite (sum_ext _ _ _ (fun s _ => Z.mul_1_l (busy p s h j))) in L. lia.
Qed.

(* [head] is not negative. *)
Lemma head_nonneg y : 0 <= y -> 0 <= head E h p y.
Proof.
  intros Y. pose proof (m_pos H p).
  destruct (HD y Y) as [|(ps & _ & ?)]; [|pose proof (spare_nonneg ps); unfold width in *]; nia.
Qed.

(* A job that is at least y old when the window opens does at most left(y). *)
Lemma job_within_left j y : 0 < work j -> arrival j + y <= a -> work j <= left pools tasks E h p y.
Proof.
  intros [R ?]%work_when Y. apply Z.max_le_iff. right. apply Z.min_glb; unfold work.
  - rewrite (sum_ticks_within a (a + t) a (a + (last E h p - y)));
      [|intros; apply (busy_in_nonneg H)|intros s ? [_ ?]%busy_when; lia].
    rewrite (sum_le _ _ _ (fun s _ => busy_le_m H p s h j)), sum_ticks_const; lia.
  - unfold PoolService.busy, PoolService.busy_in, part. rewrite sum_swap. apply sum_le. intros v _.
    destruct on_pool; [|now rewrite sum_zero]. apply Z.min_glb; [apply (runs_le_wcet H)|].
    rewrite (sum_ticks_within a (a + t) a (a + Z.max 0 (F E h v - y)));
      [|intros; apply (run_nonneg H)|].
    + rewrite (sum_le _ _ _ (fun s _ => proj2 (run_01 H s (Node h j v)))), sum_ticks_const; lia.
    + intros s ? ?%(OT s j v (arrival j)); [lia|lia|easy].
Qed.

(* Jobs that are at least y old do at most carried(y, t). Here g picks the work of some jobs. *)
Lemma old_jobs g y : (forall j, 0 <= g j <= work j) -> (forall j, 0 < g j -> arrival j + y <= a) ->
  sum (jobs_before now) g <= carried pools tasks E h p y t.
Proof.
  intros G K. apply spread with (place := fun j => a - y - arrival j);
    [apply seq_NoDup|apply (period_pos H)|apply G|..].
  - intros. pose proof (head_nonneg t T0). unfold left. lia.
  - intros j _ P. specialize (G j). specialize (K j P). destruct (work_when j) as [_ ?]; [lia|].
    split; [lia|]. intros q ?.
    pose proof (job_within_left j (y + q * T)). pose proof (job_head j a t T0 ltac:(easy)). lia.
  - intros j j' L ? ?. pose proof (work_apart j j' L). pose proof (G j). pose proof (G j'). lia.
Qed.

(* Jobs that arrive in the last x ticks do at most fresh(x). *)
Lemma new_jobs g x : (forall j, 0 <= g j <= work j) ->
  (forall j, In j (jobs_before now) -> 0 < g j -> a + t - x <= arrival j) ->
  sum (jobs_before now) g <= fresh tasks E h p x.
Proof.
  intros G K. apply spread with (place := fun j => arrival j - (a + t - x));
    [apply seq_NoDup|apply (period_pos H)|apply G|..].
  - intros. apply head_nonneg. lia.
  - intros j J P. specialize (G j). specialize (K j J P). destruct (work_when j) as [_ ?]; [lia|].
    split; [lia|]. intros q ?.
    rewrite <- (job_head j (arrival j)); [easy|lia|]. intros s ? [_ ?]%busy_when; lia.
  - intros j j' L ? ?. pose proof (work_apart j j' L). pose proof (G j). pose proof (G j'). lia.
Qed.

(* Both kinds together. *)
Lemma old_and_new g y x : (forall j, 0 <= g j <= work j) ->
  (forall j, In j (jobs_before now) -> 0 < g j -> arrival j + y <= a \/ a + t - x <= arrival j) ->
  sum (jobs_before now) g <= carried pools tasks E h p y t + fresh tasks E h p x.
Proof.
  intros G K. set (old j := arrival j + y <=? a).
  rewrite (sum_ext _ g (fun j => (if old j then g j else 0) + (if old j then 0 else g j))) by
    (intros j _; destruct (old j); lia).
  rewrite sum_add. apply Z.add_le_mono; [apply old_jobs|apply new_jobs]; intros j;
    specialize (G j); specialize (K j);
    unfold old; destruct (Z.leb_spec (arrival j + y) a); intuition lia.
Qed.

(* W(t): take y to be the age of a job that arrived less than T before the window, or else T. *)
Lemma whole_window : exists y, 1 <= y <= T /\
  sum (jobs_before now) work <= carried pools tasks E h p y t + fresh tasks E h p (t + y - T).
Proof.
  pose proof (period_pos H h).
  assert (G : forall j, 0 <= work j <= work j) by (split; [apply work_nonneg|easy]).
  destruct (all_or_one (jobs_before now) (fun j => 0 < work j -> arrival j + T <= a \/
    a <= arrival j)
    (fun j => 0 < work j /\ a - T < arrival j < a)) as [K|(j0 & _ & ? & ?)]; [lia|..].
  - exists T. split; [lia|]. apply old_and_new; [easy|]. intros j J P. specialize (K j J P). lia.
  - exists (a - arrival j0). split; [lia|]. apply old_and_new; [easy|]. intros j _ P.
    pose proof (work_apart j j0). pose proof (work_apart j0 j).
    destruct (Nat.eq_dec j j0) as [->|]; lia.
Qed.

(* At most n jobs have work in the window. *)
Lemma few_jobs g c : 0 <= c -> (forall j, 0 <= g j <= c) -> (forall j, g j <= work j) ->
  sum (jobs_before now) g <= jobs_in tasks E h p t * c.
Proof.
  intros C G W. transitivity (sum_ticks 0 (ceil (t + last E h p - 1) T) (fun _ => c)).
  - apply spread with (place := fun j => arrival j - (a - last E h p + 1));
      [apply seq_NoDup|apply (period_pos H)|apply G|easy|..].
    + intros j _ P. specialize (W j). destruct (work_when j) as [_ ?]; [lia|]. split; [lia|].
      intros. apply G.
    + intros j j' L ? ?. pose proof (work_apart j j' L). pose proof (W j). pose proof (W j'). lia.
  - unfold jobs_in, ticks. rewrite sum_const, map_length, seq_length.
    apply Z.mul_le_mono_nonneg_r; lia.
Qed.

(* I(t, b) bounds the task's work in any b ticks of the window. *)
Theorem interference w b I :
  (forall s, 0 <= w s <= 1) -> sum_ticks a (a + t) w = b -> I_over pools tasks E h p t b I ->
  sum_ticks a (a + t) (fun s => w s * load p s h) <= I.
Proof.
  intros W <- K. set (g j := sum_ticks a (a + t) (fun s => w s * busy p s h j)).
  assert (SUM : sum_ticks a (a + t) (fun s => w s * load p s h) = sum (jobs_before now) g).
  { unfold g. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_mul. }
  assert (G : forall j, 0 <= g j <= work j).
  { split; [apply sum_ticks_nonneg; intros s|apply sum_le; intros s _]; specialize (W s);
      assert (0 <= busy p s h j) by apply (busy_in_nonneg H); nia. }
  destruct K as [K|(ps & C & <-)].
  { destruct whole_window as (y & Y%K & ?). rewrite SUM, (sum_le _ g work); [lia|]. intros.
  apply G. }
  pose proof (spare_nonneg ps). unfold env_line. destruct (pipeline k) eqn:P.
  - (* In a pipeline each job may use every chain. *)
    rewrite SUM, <- Z.mul_add_distr_l.
    apply few_jobs; [|split; [apply G|now apply job_line]|apply G].
    pose proof (sum_ticks_nonneg a (a + t) w (fun s => proj1 (W s))). unfold width. nia.
  - (* Jobs in series share the chains. *)
    etransitivity; [|apply Z.add_le_mono_l,
      (few_jobs (fun j => sum_ticks a (a + t) (fun s => busy_in (outside ps) s h j))); [easy|..]].
    + rewrite Z.mul_1_l, (sum_swap (jobs_before now)), <- sum_mul, <- sum_add. apply sum_le.
      intros s _.
      pose proof (sum_le (jobs_before now) _ _ (fun j _ => busy_split ps s j)) as S.
      rewrite sum_add in S.
      pose proof (jobs_le_width H ps now s h P C). specialize (W s).
      assert (0 <= sum (jobs_before now) (fun j => busy_in (outside ps) s h j)) by
        (apply sum_nonneg; intros; apply (busy_in_nonneg H)).
      assert (w s = 0 \/ w s = 1) as [->| ->] by lia; [lia|]. rewrite Z.mul_1_l, Z.mul_1_r.
      apply (Z.le_trans _ _ _ S), Z.add_le_mono_r. easy.
    + split; [apply sum_ticks_nonneg; intros; apply (busy_in_nonneg H)|apply (work_le_wcet H)].
    + intros j. apply sum_le. intros. apply outside_le_busy.
Qed.

(** * The other jobs of a pipeline *)
(* The work of node u of job j in the window. *)
Definition node_work u j := sum_ticks a (a + t) (fun s => run s (Node h j u)).

(* It is not negative, and at most the WCET. *)
Lemma node_work_range u j : 0 <= node_work u j <= wcet k u.
Proof. split; [apply sum_ticks_nonneg; intros; apply (run_nonneg H)|apply (runs_le_wcet H)]. Qed.

(* It lies between the window's start and the node's F, and between the job's arrival and the
   window's end. *)
Lemma node_work_when u j : 0 < node_work u j -> release B h j = Some (arrival j) /\
  node_work u j <= arrival j + F E h u - a /\ node_work u j <= a + t - arrival j.
Proof.
  assert (WHEN : forall s, a <= s < a + t -> 0 < run s (Node h j u) ->
    release B h j = Some (arrival j) /\ arrival j <= s < arrival j + F E h u).
  { intros s ? R. destruct (enabled_arrived H _ _ _ _ (proj1 (run_ready H _ _ R))) as (r & A & ?).
    unfold arrival. rewrite A. pose proof (OT s j u r ltac:(lia) A R). split; [easy|lia]. }
  assert (FITS : forall x y, x <= y ->
    (forall s, a <= s < a + t -> 0 < run s (Node h j u) -> x <= s < y) -> node_work u j <= y - x).
  { intros x y ? K. unfold node_work.
  rewrite (sum_ticks_within a (a + t) x y); [|intros; apply (run_nonneg H)|easy].
    rewrite (sum_le _ _ _ (fun s _ => proj2 (run_01 H s (Node h j u)))), sum_ticks_const; lia. }
  intros (s & S%in_ticks & [R ?]%(WHEN s S))%sum_pos. split; [easy|].
  split; (apply FITS; [lia|]); intros s' S' [_ ?]%(WHEN s' S'); lia.
Qed.

(* Some jobs do at most copies(u, x) of node u, if each lies a gap of T or more from r, and does
   at most x less that gap. *)
Lemma few_copies (pick : nat -> bool) u r x :
  (forall j, pick j = true -> 0 < node_work u j ->
    T <= Z.abs (arrival j - r) <= x - node_work u j) ->
  (forall j j', pick j = true -> pick j' = true -> 0 < node_work u j -> 0 < node_work u j' ->
    arrival j < r -> arrival j' < r) ->
  sum (jobs_before now) (fun j => if pick j then node_work u j else 0) <= copies tasks h u x.
Proof.
  intros GAP SIDE. apply spread with (place := fun j => Z.abs (arrival j - r) - T);
    [apply seq_NoDup|apply (period_pos H)|..].
  - intros j. destruct (pick j); [apply node_work_range|easy].
  - intros. pose proof (wcet_nonneg H h u). lia.
  - intros j _. destruct (pick j) eqn:J; [|easy]. intros P. specialize (GAP j J P).
    pose proof (node_work_range u j). split; intros; lia.
  - intros j j' L. destruct (pick j) eqn:J, (pick j') eqn:J'; try easy. intros P P'.
    pose proof (release_apart H h j j' _ _ L (proj1 (node_work_when u j P))
      (proj1 (node_work_when u j' P'))).
    pose proof (SIDE j j' J J' P P'). pose proof (period_pos H h). lia.
Qed.

(* The running nodes in the set X, of the jobs that [pick] names. *)
Definition share (pick : nat -> bool) X s :=
  sum (jobs_before now) (fun j => if pick j then busy_in X s h j else 0).

(* A share is not negative. *)
Lemma share_nonneg pick X s : 0 <= share pick X s.
Proof. apply sum_nonneg. intros j _. destruct (pick j); [apply (busy_in_nonneg H)|easy]. Qed.

(* Over the window, a share of the pool is at most the work of those jobs. *)
Lemma share_by_job pick X : (forall v, X v = true -> on_pool k p v = true) ->
  sum_ticks a (a + t) (share pick X) <=
    sum (jobs_before now) (fun j => if pick j then work j else 0).
Proof.
  intros ON. unfold share. rewrite sum_swap. apply sum_le. intros j _.
  destruct (pick j); [|now rewrite sum_zero].
  apply sum_le. intros s _. apply part_le; [intros; apply (run_nonneg H)|]. now intros v _ ?%ON.
Qed.

(* It may also be bounded node by node. *)
Lemma share_by_node (pick : nat -> bool) X f :
  (forall u, sum (jobs_before now) (fun j => if pick j then node_work u j else 0) <= f u) ->
  sum_ticks a (a + t) (share pick X) <= part k X f.
Proof.
  intros K. transitivity (sum (jobs_before now) (fun j =>
    part k X (fun u => if pick j then node_work u j else 0))).
  - unfold share. rewrite sum_swap. apply sum_le. intros j _. unfold PoolService.busy_in, part.
    destruct (pick j).
    + rewrite sum_swap. apply sum_le. intros u _. destruct (X u); [easy|now rewrite sum_zero].
    + rewrite sum_zero by easy. apply sum_nonneg. intros u _. now destruct (X u).
  - unfold part. rewrite sum_swap. apply sum_le. intros u _.
    destruct (X u); [apply K|now rewrite sum_zero].
Qed.

(* Job j has arrived by the start of the window, and X holds nodes of the pool. *)
Variables (j : nat) (r : Z) (X : nat -> bool).
Hypotheses (R : release B h j = Some r) (A : r <= a) (ON :
  forall v, X v = true -> on_pool k p v = true).

(* The jobs before j do at most carried(T, t) of X, and at most copies(u, F_u) of each node. *)
Theorem earlier_jobs : sum_ticks a (a + t) (share (fun j' => j' <? j)%nat X) <=
  Z.min (carried pools tasks E h p T t) (part k X (fun u => copies tasks h u (F E h u))).
Proof.
  pose proof (period_pos H h).
  assert (GAP : forall j', (j' <? j)%nat = true -> release B h j' = Some (arrival j') ->
    arrival j' + T <= r).
  { intros j' L%Nat.ltb_lt R'. exact (release_apart H h j' j _ _ L R' R). }
  apply Z.min_glb.
  - rewrite share_by_job by easy.
    apply old_jobs; intros j'; pose proof (work_nonneg j'); destruct (j' <? j)%nat eqn:L; try lia.
    intros [?%(GAP j' L) _]%work_when. lia.
  - apply share_by_node. intros u. apply (few_copies (fun j' => j' <? j)%nat u r).
    + intros j' L [?%(GAP j' L) ?]%node_work_when. lia.
    + intros j1 j2 _ L _ [?%(GAP j2 L) _]%node_work_when. lia.
Qed.

(* If the window ends x after j arrived, the jobs after j do at most fresh(x - T) of X, and at
   most copies(u, x) of each node. *)
Theorem later_jobs x : a + t = r + x -> sum_ticks a (a + t) (share (fun j' => j <? j')%nat X) <=
  Z.min (fresh tasks E h p (x - T)) (part k X (fun u => copies tasks h u x)).
Proof.
  intros END. pose proof (period_pos H h).
  assert (GAP : forall j', (j <? j')%nat = true -> release B h j' = Some (arrival j') ->
    r + T <= arrival j').
  { intros j' L%Nat.ltb_lt R'. exact (release_apart H h j j' _ _ L R R'). }
  apply Z.min_glb.
  - rewrite share_by_job by easy.
    apply new_jobs; intros j'; pose proof (work_nonneg j'); destruct (j <? j')%nat eqn:L; try lia.
    intros _ [?%(GAP j' L) _]%work_when. lia.
  - apply share_by_node. intros u. apply (few_copies (fun j' => j <? j')%nat u r).
    + intros j' L [?%(GAP j' L) ?]%node_work_when. lia.
    + intros j1 j2 L _ [?%(GAP j1 L) _]%node_work_when. lia.
Qed.
End Work.
