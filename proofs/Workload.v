(* The work of one higher task in a window, and the calm instant (Facts 4 and 5). Work is in q
   parts a tick. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Service Load Progress CarryIn BusyWindow Curves.
Import ListNotations.
Open Scope Z_scope.

(* A list that is not empty has a least and a greatest member. *)
Lemma least_and_greatest (l : list nat) :
  l = [] \/ exists a b, In a l /\ In b l /\ forall x, In x l -> (a <= x <= b)%nat.
Proof.
  induction l as [|x l [->|(a & b & ? & ? & K)]]; auto; right.
  - exists x, x. simpl. repeat split; auto; lia.
  - exists (Nat.min x a), (Nat.max x b). split; [apply Nat.min_case; simpl; auto|].
    split; [apply Nat.max_case; simpl; auto|]. intros y [|?%K]; lia.
Qed.

Section Workload.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation run := (@run B).
Notation busy := (@busy tasks B).
Notation busy_in := (@busy_in tasks B).
Notation load := (@load B).
Notation above := (@above B).
Notation job_left := (@job_left tasks B).

(* A job that runs has been released. *)
Lemma run_released t h j v : 0 < run t (Node h j v) -> exists r, release B h j = Some r /\ r <= t.
Proof. intros [E _]%(run_ready H). inversion E. eauto. Qed.

(* What a job has left is not negative. *)
Lemma left_nonneg t h j : 0 <= job_left t h j.
Proof. apply (left_in_nonneg H (fun _ => true)). Qed.

(* It is at most C. *)
Lemma left_total t h j : job_left t h j <= total_work (task_no h).
Proof. apply (left_in_wcet H (fun _ => true)). Qed.

(* A job does no more than it has left. *)
Lemma work_le_left_of h j a b : 0 <= a -> sum_ticks a b (fun t => busy t h j) <= job_left a h j.
Proof. apply (work_le_left H (fun _ => true)). Qed.

(* Its processors are those of the nodes in X and those of the others. *)
Lemma busy_split X t h j : busy t h j = busy_in X t h j + busy_in (fun v => negb (X v)) t h j.
Proof.
  unfold Load.busy_in, part. rewrite <- sum_add. apply sum_ext. intros v _.
  destruct (X v); simpl; lia.
Qed.

(* The jobs that run between a and b are c jobs in a row, from job f on. *)
Lemma jobs_in_window h R a b : ends_within tasks B h R -> exists f c,
  (forall t, a <= t < b -> load t h = sum (seq f c) (busy t h)) /\
  ((1 <= c)%nat -> exists r r', release B h f = Some r /\ release B h (f + (c - 1)) = Some r' /\
     a < r + R /\ r' < b /\ r + (Z.of_nat c - 1) * period (task_no h) <= r').
Proof.
  intros E. set (js := map job_of
    (filter (fun n => task_of n =? h)%nat (flat_map (running B) (ticks a b)))).
  assert (J : forall j, In j js <-> exists t v, a <= t < b /\ 0 < run t (Node h j v)).
  { intros j. unfold js. rewrite in_map_iff. split.
    - intros ([x y z] & <- & ((t & ?%in_ticks & ?%run_in)%in_flat_map & <-%Nat.eqb_eq)%filter_In).
      eauto.
    - intros (t & v & ?%in_ticks & ?%run_in). exists (Node h j v). rewrite filter_In, in_flat_map.
      simpl. rewrite Nat.eqb_refl. eauto. }
  destruct (least_and_greatest js) as [N|(f & l & F & L & K)].
  - exists 0%nat, 0%nat. split; [|lia]. intros. apply (load_jobs H); [constructor|]. intros.
    simpl seq. rewrite <- N. apply J. eauto.
  - exists f, (S (l - f)). pose proof (K _ F). split.
    + intros. apply (load_jobs H); [apply seq_NoDup|]. intros j v ?. apply in_seq.
      enough (f <= j <= l)%nat by lia. apply K, J. eauto.
    + intros _. apply J in F as (t & v & ? & F).
      apply J in L as (t' & v' & ? & (r' & L & ?)%run_released).
      destruct (release_gap H h f l r') as (r & Q & ?); [lia|easy|]. exists r, r'.
      replace (f + _)%nat with l by lia.
      replace (Z.of_nat (S _) - 1) with (Z.of_nat l - Z.of_nat f) by lia.
      repeat split; auto; try lia.
      pose proof (ended_work_left _ _ (E _ _ _ Q (run_range H _ _ _ _ F))).
      apply (run_work_left H) in F. pose proof (work_left_mono H (Node h f v) (r + R) t). lia.
Qed.

(* Some nodes run at most k at a time, and the others hold at most U work. *)
Definition line_ok h (l : line) := 0 <= fst l /\
  exists X, (forall t j, busy_in X t h j <= fst l) /\
    part (task_no h) (fun v => negb (X v)) (wcet (task_no h)) <= snd l.

(* Any chains give such a line. *)
Lemma line_of_chains h ps :
  Forall (is_chain (task_no h)) ps -> line_ok h (width ps, uncovered (task_no h) ps).
Proof.
  split; [unfold width; simpl; lia|]. exists (covered ps).
  split; [intros; now apply (covered_le_width H)|easy].
Qed.

(* So do the m processors. *)
Lemma line_of_m h : line_ok h (m, 0).
Proof.
  split; [destruct H; simpl; lia|]. exists (fun _ => true).
  split; [|unfold part; now rewrite sum_zero].
  intros. etransitivity; [apply (busy_le_load H)|apply (load_le_m H)].
Qed.

(* A job's work in y ticks is below each such line. *)
Lemma line_work h l j a y :
  line_ok h l -> 0 <= a -> 0 <= y -> sum_ticks a (a + y) (fun t => busy t h j) <= on l y.
Proof.
  intros (_ & X & K & U) A Y. rewrite (sum_ext _ _ _ (fun t _ => busy_split X t h j)), sum_add.
  apply Z.add_le_mono.
  - rewrite (sum_le _ _ _ (fun t _ => K t j)), sum_ticks_const; lia.
  - now rewrite (work_le_left H), (left_in_wcet H).
Qed.

(* n, the number of jobs that can touch a window of D ticks. *)
Definition jobs T R D := Z.max 0 ((D + R - 2) / T + 1).

(* env(b, n) *)
Lemma envelope h R l a D e w b : ends_within tasks B h R -> line_ok h l -> 0 <= a -> e <= a + D ->
  (forall t, 0 <= w t <= 1) -> sum_ticks a e w <= b ->
  sum_ticks a e (fun t => w t * load t h) <= fst l * b + jobs (period (task_no h)) R D * snd l.
Proof.
  intros E (K0 & X & K & U) A D' W SW. destruct (jobs_in_window h R a e E) as (f & c & J & C).
  set (Y := fun v => negb (X v)) in *. pose proof (part_nonneg (task_no h) Y _ (wcet_nonneg H h)).
  pose proof (proj1 (is_well_formed H h)).
  transitivity (sum_ticks a e (fun t => fst l * w t + sum (seq f c) (busy_in Y t h))).
  - apply sum_le. intros t ->%in_ticks%J.
    rewrite (sum_ext _ _ _ (fun j _ => busy_split X t h j)), sum_add.
    assert (sum (seq f c) (busy_in X t h) <= fst l).
    { apply sum_single; auto using seq_NoDup.
    intros j j' _ _ (? & _ & _ & ?)%part_pos (? & _ & _ & ?)%part_pos. eapply (one_job H); eauto. }
    pose proof (sum_nonneg (seq f c) _ (fun j _ => busy_in_nonneg H Y t h j)). specialize (W t).
    fold Y.
    change (fun x => busy_in ?X t h x) with (busy_in X t h) in *. nia.
  - rewrite sum_add, sum_mul, sum_swap. apply Z.add_le_mono; [nia|].
    rewrite (sum_le _ _ (fun _ => snd l)) by (intros; now rewrite (work_le_left H),
      (left_in_wcet H)).
    rewrite sum_const, seq_length. apply Z.mul_le_mono_nonneg_r; [lia|]. unfold jobs.
    destruct c; [lia|].
    destruct C as (r & r' & _ & _ & ?); [lia|].
    enough (Z.of_nat c <= (D + R - 2) / period (task_no h)) by lia.
    apply Z.div_le_lower_bound; lia.
Qed.

(* Any u with K * C <= u * T bounds the utilization, in K parts. *)
Lemma linear_work h R a D K u :
  ends_within tasks B h R -> 0 <= a -> 0 <= D + R -> 0 <= K -> 0 <= u ->
  K * total_work (task_no h) <= u * period (task_no h) ->
    K * sum_ticks a (a + D) (fun t => load t h) <= u * (D + R + period (task_no h)).
Proof.
  intros E A ? ? ? U. destruct (jobs_in_window h R a (a + D) E) as (f & c & J & C).
  pose proof (proj1 (is_well_formed H h)).
  assert (sum_ticks a (a + D) (fun t => load t h) <= Z.of_nat c * total_work (task_no h)).
  { rewrite (sum_ext _ _ _ (fun t I => J t (proj1 (in_ticks _ _ _) I))), sum_swap,
    <- (seq_length c f) at 1.
    rewrite seq_length. rewrite (sum_le _ _ (fun _ => total_work (task_no h))) by (intros;
      now rewrite work_le_left_of, left_total).
    now rewrite sum_const, seq_length. }
  assert (Z.of_nat c * period (task_no h) <= D + R + period (task_no h)) by (destruct c;
    [|destruct C as (r & r' & _ & _ & ?)]; lia).
  transitivity (Z.of_nat c * (K * total_work (task_no h))); [nia|].
  transitivity (u * (Z.of_nat c * period (task_no h))); nia.
Qed.

Variable q : Z.
Hypothesis Q : 1 <= q.

(* A curve bounds a job's work in any y ticks. *)
Definition head_ok h hd := forall j a y, 0 <= a -> 0 <= y ->
  q * sum_ticks a (a + y) (fun t => busy t h j) <= eval hd (q * total_work (task_no h)) y.

(* A curve bounds what a job has left at instant t, by the time until its bound. *)
Definition tail_ok h R tl t := forall j r, release B h j = Some r -> t <= r + R ->
  q * job_left t h j <= eval tl (q * total_work (task_no h)) (r + R - t).

(* With two such curves, W bounds the task's work in a window. *)
Theorem workload_sound h R tl hd a D :
  ends_within tasks B h R -> 0 <= a -> 0 <= D -> head_ok h hd -> tail_ok h R tl a ->
  q * sum_ticks a (a + D) (fun t => load t h) <=
    workload (period (task_no h)) R (q * total_work (task_no h)) tl hd D.
Proof.
  intros E A D0 HD TL. destruct (jobs_in_window h R a (a + D) E) as (f & c & J & C).
  rewrite (sum_ext _ _ _ (fun t I => J t (proj1 (in_ticks _ _ _) I))), sum_swap, <- sum_mul.
  clear J.
  set (g := fun j => q * _). set (top := q * total_work (task_no h)) in *.
  assert (G : forall f c, sum (seq f c) g <= Z.of_nat c * top).
  { intros. rewrite (sum_le _ _ (fun _ => top)); [now rewrite sum_const, seq_length|].
    intros. apply Z.mul_le_mono_nonneg_l; [lia|]. now rewrite work_le_left_of, left_total. }
  apply workload_spec with (c := Z.of_nat c); auto; try lia.
  - apply (is_well_formed H h).
  - pose proof (left_total 0 h 0). pose proof (left_nonneg 0 h 0). unfold top. nia.
  - intros. destruct C as (r & r' & _ & _ & ?); lia.
  - intros. replace c with 1%nat by lia. simpl. rewrite Z.add_0_r. now apply HD.
  - intros. destruct C as (r & r' & F & L & ? & ? & ?); [lia|]. destruct c as [|[|c]]; try lia.
    rewrite seq_S, sum_app. cbn [seq sum]. replace (S (S c) - 1)%nat with (S c) in L by lia.
    set (s := D + R - _). pose proof (best_split_spec tl hd top s (r + R - a) ltac:(lia)).
    assert (g f <= eval tl top (r + R - a)).
    { etransitivity; [|apply (TL f r F); lia]. apply Z.mul_le_mono_nonneg_l; [lia|].
    now apply work_le_left_of. }
    assert (g (f + S c)%nat <= eval hd top (s - (r + R - a))).
    { etransitivity; [|apply (HD (f + S c)%nat r'); apply (known_tasks _ _ _ _ H) in L; lia].
    apply Z.mul_le_mono_nonneg_l; [lia|].
      apply sum_ticks_within; [intros; apply (busy_nonneg H)|].
      intros t ? (v & _ & (r2 & ? & ?)%run_released)%sum_pos.
      assert (r2 = r') by congruence. lia. }
    specialize (G (S f) c). lia.
Qed.

(** * The calm instant. The rate is given by sigma in parts, so that mu = m - sigma * (m - 1). *)
(* The rate, in parts. *)
Definition mu s := q * m - s * (m - 1).

(* An instant is calm if the tasks above did not outrun the rate in any window that ends there. *)
Definition calm_at i s t0 :=
  forall t, 0 <= t <= t0 -> q * sum_ticks t t0 (above i) <= mu s * (t0 - t).

(* Fact 4: before each instant is a calm one, since which they have kept up the rate. *)
Lemma fact4 i s : forall r, 0 <= r -> exists t0, 0 <= t0 <= r /\ calm_at i s t0 /\
  mu s * (r - t0) <= q * sum_ticks t0 r (above i).
Proof.
  set (f t := q * sum_ticks 0 t (above i) - mu s * t). intros r R.
  assert (exists t0, 0 <= t0 <= r /\ forall t, 0 <= t <= r -> f t0 <= f t) as (t0 & T & K).
  { revert r R. apply time_ind; [exists 0; split; [|intros t ?; replace t with 0]; lia|].
    intros r ? (t0 & ? & K). exists (if Z_le_dec (f t0) (f (r + 1)) then t0 else r + 1).
    destruct Z_le_dec; (split; [lia|]); intros t ?; specialize (K t);
      (destruct (Z.eq_dec t (r + 1)) as [->|]; lia). }
  exists t0. split; [easy|]. split; [intros t ?; specialize (K t)|specialize (K r)]; unfold f in K.
  - rewrite (sum_ticks_split 0 t t0) in K; lia.
  - rewrite (sum_ticks_split 0 t0 r) in K; lia.
Qed.

(* Fact 5: at a calm instant, a job has advanced by at least sigma for each tick of its age. *)
Lemma fact5 h i j r S L s t0 :
  (h < i)%nat -> 2 <= m -> 0 <= s -> @open tasks B h j r -> timed (task_no h) S L ->
    calm_at i s t0 ->
  q * job_left t0 h j <= sum (nodes (task_no h)) (fun v =>
    Z.min (q * wcet (task_no h) v) (Z.max 0 (q * (S v + wcet (task_no h) v) - s * (t0 - r)))).
Proof.
  intros HI M S0 O TM C. pose proof (open_nonneg H _ _ _ O). destruct (Z_le_dec r t0) as [T|].
  2: { unfold Load.job_left. rewrite <- sum_mul. apply sum_le. intros v V%in_nodes. apply TM in V.
       pose proof (work_left_wcet H t0 h j v). apply Z.min_glb; [|apply Z.max_le_iff; right]; nia. }
  destruct (Z_lt_dec 0 (job_left t0 h j)) as [P|].
  2: { transitivity 0; [nia|]. apply sum_nonneg. intros v _. pose proof (wcet_nonneg H h v).
  apply Z.min_glb; nia. }
  pose proof (fact1 H h j r S L O TM t0 T) as F. set (z := slack_ticks _ _ _ _) in F.
  assert (sum_ticks r t0 (fun _ => m) <= sum_ticks r t0 (above i) + (m - 1) * z) as W.
  { unfold z, slack_ticks. rewrite <- sum_mul, <- sum_add. apply sum_le. intros t ?%in_ticks.
    assert (above h t + busy t h j <= above i t).
    { unfold Load.above. replace i with (h + Datatypes.S (i - h - 1))%nat by lia.
    rewrite seq_app, sum_app. simpl.
      pose proof (busy_le_load H t h j).
      pose proof (sum_nonneg (seq (Datatypes.S h) (i - h - 1)) _ (fun x _ => @load_nonneg B t x)).
      change (fun x => load t x) with (load t) in *. lia. }
    pose proof (@above_nonneg B h t). pose proof (left_mono H h j t t0).
    pose proof (runs_if_not_full H h j r O t) as RUNS.
    destruct (full h j t) eqn:E; cbn [negb Z.b2z]; [apply Z.leb_le in E; lia|].
    enough (0 < busy t h j) by lia. apply RUNS; easy || lia. }
  rewrite sum_ticks_const in W by easy. specialize (C r ltac:(lia)). unfold mu in C.
  assert ((m - 1) * (s * (t0 - r)) <= (m - 1) * (q * z)) as Y%Z.mul_le_mono_pos_l by nia; [|lia].
  transitivity (q * ideal_left (task_no h) S z); [nia|]. unfold ideal_left. rewrite <- sum_mul.
  apply sum_le. intros v _.
  rewrite <- Z.mul_min_distr_nonneg_l, <- Z.mul_max_distr_nonneg_l; lia.
Qed.
End Workload.
