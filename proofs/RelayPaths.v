(* The labels and levels of RelayTerms.v include the paths and slots of docs/appendix/proof-of-relay.md, word for
   word. *)
From Coq Require Import ZArith List Lia Bool Sorted Permutation.
From Dagrta Require Import Model Sums Dags Service Curves Check Sound PoolModel RelayTerms Relay
  PoolInput.
Import ListNotations.
Open Scope Z_scope.

(* Tests by a table of ancestors that a waiting v keeps x out, on this side. *)
Definition kept_out_ok (k : pool_task) ancestry sd x v :=
  match sd with
  | Same => ordered ancestry x v
  | Earlier => negb (pipeline k) || (x =? v)%nat || before ancestry x v
  | Later => negb (pipeline k) || (x =? v)%nat || before ancestry v x
  end.

(* That test is sound. *)
Lemma kept_out_spec (k : pool_task) n sd x v :
  kept_out_ok k (ancestors k n) sd x v = true -> kept_out k sd x v.
Proof.
  destruct sd; [apply ordered_spec|..];
    intros [[?%negb_true_iff|?%Nat.eqb_eq]%orb_prop|?%before_spec]%orb_prop; simpl; auto.
Qed.

(* The first b of a falling list add up to b times a level, plus all that lies above that level. *)
Lemma largest_sum l : StronglySorted Z.ge l -> Forall (Z.le 0) l -> forall b, exists level,
  0 <= level /\ (level = 0 \/ In level l) /\
  level * Z.of_nat b + sum l (fun x => Z.max 0 (x - level)) = sum (firstn b l) (fun x => x).
Proof.
  induction 1 as [|x l _ IH TOP]; intros P b; [exists 0; rewrite firstn_nil; simpl; lia|].
  rewrite Forall_forall in TOP. inversion P as [|? ? X P']; subst.
  destruct b as [|b]; cbn [firstn sum].
  - exists x. split; [easy|]. split; [right; now left|]. rewrite sum_zero; [lia|]. intros y ?%TOP.
    lia.
  - destruct (IH P' b) as (level & ? & I & ?). exists level. split; [easy|]. split; [simpl; tauto|].
    destruct I as [|?%TOP]; lia.
Qed.

Section Paths.
Variables (pools : list pool) (tasks : list pool_task) (E : estimates) (i : nat).
Notation k := (task_at tasks i).
Notation m p := (processors (pool_at pools p)).

(** * B(b) *)
(* The slots of n waits, each at most cap. *)
Fixpoint slots_of p cap (n : nat) : list Z :=
  match n with
  | O => []
  | S n' => map (fun x => Z.max 0 (Z.min cap (blockers tasks E i p x))) (ticks 1 (largest tasks))
    ++ slots_of p cap n'
  end.

(* All slots of a path. *)
Definition slots L p := slots_of p (m p) (cold L p) ++ slots_of p (m p - 1) (visits L p - cold L p).

(* No slot is negative. *)
Lemma slots_nonneg p cap n : Forall (Z.le 0) (slots_of p cap n).
Proof.
  induction n; [constructor|]. apply Forall_app. split; [|easy]. apply Forall_mapped, Forall_forall.
  lia.
Qed.

(* [rise] measures the slots of one wait. *)
Lemma slots_rise p cap n level : 0 <= level ->
  sum (slots_of p cap n) (fun x => Z.max 0 (x - level)) = Z.of_nat n * rise tasks E i p cap level.
Proof.
  intros. induction n as [|n IH]; [easy|]. cbn [slots_of].
  rewrite sum_app, sum_map, IH, Nat2Z.inj_succ, Z.mul_succ_l, Z.add_comm.
  f_equal. apply sum_ext. lia.
Qed.

(* The sum of the b largest slots is a valid B(b). *)
Theorem largest_slots L p falling b : (cold L p <= visits L p)%nat ->
  Permutation falling (slots L p) -> StronglySorted Z.ge falling ->
  B_over pools tasks E i L p (Z.of_nat b) (sum (firstn b falling) (fun x => x)).
Proof.
  intros C PERM SORTED. destruct (largest_sum falling SORTED) with (b :=
    b) as (level & LV & _ & <-).
  { apply (Permutation_Forall (Permutation_sym PERM)), Forall_app. split; apply slots_nonneg. }
  exists level. split; [easy|]. apply Z.add_le_mono_l.
  replace (sum falling _) with (sum (slots L p) (fun x => Z.max 0 (x - level))) by (clear SORTED;
    induction PERM; cbn [sum]; lia).
  unfold slots, excess. rewrite sum_app, !slots_rise, Nat2Z.inj_sub by easy. lia.
Qed.

(** * Paths *)
(* The exact label of a path, after a delay d and one more node v. *)
Definition step L d (warm : bool) v := Label (base L) (length_of L + d + wcet k v)
  (fun sd x => rivals L sd x || (0 <? wcet k v) && on_pool k (home k v) x &&
    negb (kept_out_ok k (ancestors k (size k)) sd x v))
  (fun p => visits L p + works k v p)%nat (fun p => cold L p + if warm then 0 else works k v p)%nat.

(* It extends the label before it. *)
Lemma step_extends L d warm v : extends pools tasks i L d warm v (step L d warm v).
Proof.
  split; cbn [step base length_of rivals visits cold]; try easy; [lia|now intros sd x _ ->|].
  intros C%Z.ltb_lt sd x _ P%Nat.eqb_eq. unfold on_pool. cbn [step rivals]. unfold on_pool.
  rewrite C, P.
  now intros [_ ?%negb_false_iff%kept_out_spec]%orb_false_elim.
Qed.

(* What a node keeps out of earlier jobs, its descendants keep out too. So a path's first node on
   a pool decides. *)
Lemma first_decides x u v : ancestor k u v -> kept_out k Earlier x u -> kept_out k Earlier x v.
Proof. simpl. intros A [|[->|]]; eauto using ancestor_trans. Qed.

(* For later jobs, its last node on the pool decides. *)
Lemma last_decides x u v : ancestor k u v -> kept_out k Later x v -> kept_out k Later x u.
Proof. simpl. intros A [|[->|]]; eauto using ancestor_trans. Qed.

(* The paths that end at a node. They start anew at the links that [anew] names. *)
Inductive paths_to (anew : nat -> nat -> Z -> bool) : nat -> label -> Prop :=
| at_source v : (forall u d, ~ In (u, v, d) (links k)) ->
  paths_to anew v (step (from (jitter k)) 0 false v)
| after_job v : pipeline k = true -> period k < F E i v ->
  paths_to anew v (step (from (F E i v - period k)) 0 false v)
| after_link u v d : In (u, v, d) (links k) -> anew u v d = true ->
  paths_to anew v (step (from (F E i u + d)) 0 false v)
| go_on u v d L : In (u, v, d) (links k) -> anew u v d = false -> paths_to anew u L ->
    paths_to anew v (step L d (hands_over k u v d) v).

(* Whole paths never start anew. *)
Definition whole := paths_to (fun _ _ _ => false).

(* A leg does at a change of pool, and at a delay. *)
Definition last_leg := paths_to (fun u v d => negb (on_pool k (home k v) u) || (0 <? d)).

(* Any such choice covers all paths. *)
Lemma paths_cover anew : covers_paths pools tasks E i (paths_to anew).
Proof.
  split; unfold starts_at; [eauto using at_source, step_extends|eauto using after_job,
    step_extends|].
  intros u v d LINK. destruct (anew u v d) eqn:A; [left|right]; eauto using after_link, go_on,
    step_extends.
Qed.

(* So F_v may be the smaller of the two bounds. This is the field [F_passes] of [not_raised]. *)
Theorem whole_or_leg v :
  (forall L, whole v L -> in_time pools tasks E i v L) \/
    (forall L, last_leg v L -> in_time pools tasks E i v L) ->
  exists has, covers_paths pools tasks E i has /\ forall L, has v L -> in_time pools tasks E i v L.
Proof. intros [K|K]; eexists; (split; [|exact K]); apply paths_cover. Qed.
End Paths.
