(* The checker of certificates for uniprocessor, which is not trusted, and its soundness. *)
From Coq Require Import ZArith NArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Check Sound PoolModel RelayTerms PoolService PoolWork
  PoolInput Uniprocessor.
Import ListNotations.
Open Scope Z_scope.

(* The witness for one task: the X of its first n jobs, and a time of at most n periods in which n
   jobs and all the work above them fit. That is the last X if the window closes, or else a
   hyperperiod. *)
Record busy_window := BusyWindow { job_ends : list Z; cycle : Z }.

(* The test of one task. *)
Definition window_ok tasks i R w :=
  let k := task_at tasks i in let n := Z.of_nat (length (job_ends w)) in
  (1 <=? n) && (0 <=? cycle w) && (cycle w <=? n * period k) &&
    (demand (fun _ => 0) tasks i n (cycle w) <=? cycle w) &&
  below (length (job_ends w)) (fun before => let X := nth before (job_ends w) 0 in let q :=
    Z.of_nat before + 1 in
    (0 <=? X) && (demand jitter tasks i q X <=? X) && (jitter k + X - (q - 1) * period k <=? R)).

(* The whole test. *)
Definition uniprocessor_check tasks windows bounds :=
  sensible_ok one_processor tasks &&
    forallb (fun k => negb (pipeline k) && forallb (Z.eqb 0) (delays k)) tasks &&
  below (length bounds) (fun i =>
    window_ok tasks i (nth i bounds 0) (nth i windows (BusyWindow [] 0))).

(* Two windows together hold no more arrivals than they do apart. *)
Lemma ceil_add a b T : 1 <= T -> ceil (a + b) T <= ceil a T + ceil b T.
Proof.
  intros PT. pose proof (below_ceil (ceil a T) a T PT). pose proof (below_ceil (ceil b T) b T PT).
  pose proof (below_ceil (ceil a T + ceil b T) (a + b) T PT). lia.
Qed.

(* The first n jobs pass, and each later one takes no longer than the job n before it. *)
Lemma window_spec tasks i R w :
  sensible one_processor tasks -> window_ok tasks i R w = true -> forall q, 1 <= q ->
    job_passes tasks i R q.
Proof.
  intros S [K FIRST]%andb_prop. reflect. set (n := Z.of_nat (length (job_ends w))) in *.
  intros q Q. assert (Q0 : 0 <= q) by lia. revert Q. pattern q. revert q Q0. apply Z_lt_induction.
  intros q IH Q.
  destruct (Z_le_dec q n).
  - pose proof (below_spec _ _ FIRST (Z.to_nat (q - 1)) ltac:(lia)) as X. cbv beta zeta in X.
    replace (Z.of_nat _ + 1) with q in X by lia. reflect. eexists. eauto.
  - destruct (IH (q - n)) as (X & ? & ? & ?); [lia..|]. exists (X + cycle w). split; [lia|].
    split; [|lia].
    enough (demand jitter tasks i q (X + cycle w) <= demand jitter tasks i (q - n) X +
      demand (fun _ => 0) tasks i n (cycle w)) by lia.
    unfold demand. rewrite Z.add_shuffle1, <- sum_add. apply Z.add_le_mono; [lia|]. apply sum_le.
    intros h _. cbv zeta.
    destruct (task_fits _ _ h S) as [(PT & WCET & _) _]. rewrite <- Z.mul_add_distr_r.
    apply Z.mul_le_mono_nonneg_r; [now apply sum_nonneg|]. rewrite <- ceil_add by easy.
    apply Z.eq_le_incl. f_equal. lia.
Qed.

(* If the checker accepts, the bounds hold. *)
Theorem uniprocessor_check_sound tasks windows bounds :
  uniprocessor_check tasks windows bounds = true ->
  pool_bounds_hold one_processor tasks bounds.
Proof.
  intros [[S%sensible_spec PLAIN]%andb_prop K]%andb_prop. split; [easy|].
  intros B LEGAL i R AT v V j r REL.
  assert (EACH : forall h, negb (pipeline (task_at tasks h)) &&
    forallb (Z.eqb 0) (delays (task_at tasks h)) = true).
  { intros h. rewrite forallb_forall in PLAIN. unfold task_at.
    destruct (nth_in_or_default h tasks (PoolTask (Task 1 1 [] []) [] [] 0 false)) as [| ->]; auto.
    }
  apply (job_in_time (Build_setting _ _ _ S LEGAL)) with (now := r + R + 1); try easy.
  - intros h. now destruct (andb_prop _ _ (EACH h)) as [?%negb_true_iff _].
  - intros h u w d I%in_combine_r. destruct (andb_prop _ _ (EACH h)) as [_ D].
    rewrite forallb_forall in D. now apply D, Z.eqb_eq in I.
  - apply (window_spec _ _ _ (nth i windows (BusyWindow [] 0)) S).
    rewrite <- (nth_error_nth _ _ 0 AT).
    apply (below_spec _ _ K), nth_error_Some. congruence.
Qed.
