(* Tests of a set on pools, which the checkers of relay and uniprocessor share. Not trusted. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Check Sound PoolModel RelayTerms PoolService.
Import ListNotations.
Open Scope Z_scope.

(* f holds for all numbers below n. *)
Definition below n f := forallb f (seq 0 n).

(* It means what it says. *)
Lemma below_spec n f : below n f = true -> forall x, (x < n)%nat -> f x = true.
Proof. unfold below. rewrite forallb_forall. intros K x ?. apply K, in_seq. lia. Qed.

(** * The input *)
(* The task is a DAG, no time is negative, and each node has a pool. *)
Definition fits_ok (pools : list pool) (k : pool_task) :=
  task_ok k && (0 <=? jitter k) && (length (delays k) =? length (edges k))%nat &&
    forallb (Z.leb 0) (delays k) &&
  below (size k) (fun v => home k v <? length pools)%nat.

(* [sensible] *)
Definition sensible_ok pools tasks :=
  forallb (fun p => 1 <=? processors p) pools && forallb (fits_ok pools) tasks.

(* These two tests are sound. *)
Lemma sensible_spec pools tasks : sensible_ok pools tasks = true -> sensible pools tasks.
Proof.
  intros [P K]%andb_prop. reflect. split; apply Forall_forall; [intros p ?%P; now reflect|].
  intros k [[[[?%task_ok_spec ?]%andb_prop ?%Nat.eqb_eq]%andb_prop D]%andb_prop V]%K%andb_prop.
  reflect.
  do 3 (split; [easy|]). split; [apply Forall_forall; intros d ?%D|intros v ?%(below_spec _ _ V)];
    now reflect.
Qed.

(* Bounds may be raised, and so compared with the deadlines. *)
Theorem larger_pool_bounds pools tasks bounds larger :
  pool_bounds_hold pools tasks bounds -> at_most bounds larger = true ->
  pool_bounds_hold pools tasks larger.
Proof.
  intros [S K] [_ T]%at_most_spec. split; [easy|]. intros B LG i D (R & X & ?)%T v V j r J.
  apply (ended_mono (Build_setting _ _ _ S LG) (r + R)); [now apply (K B LG i R X)|lia].
Qed.
