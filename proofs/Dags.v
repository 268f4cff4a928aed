(* DAGs, their chains, and the ideal schedule in which each node runs as soon as it is ready. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Bits.
Import ListNotations.
Open Scope Z_scope.

(* The nodes of a task. *)
Definition nodes (k : task) := seq 0 (size k).

(* The sum of f over the nodes in X. *)
Definition part (k : task) (X : nat -> bool) (f : nat -> Z) :=
  sum (nodes k) (fun v => if X v then f v else 0).

(* C, the sum of the WCETs. *)
Definition total_work (k : task) := sum (nodes k) (wcet k).

(* u is an ancestor of v. *)
Inductive ancestor (k : task) : nat -> nat -> Prop :=
| ancestor_edge u v : In (u, v) (edges k) -> ancestor k u v
| ancestor_trans u v w : ancestor k u v -> ancestor k v w -> ancestor k u w.

(* Node v is in the list p. *)
Definition mem (v : nat) (p : list nat) := existsb (Nat.eqb v) p.

(* In a chain, any two nodes are ordered. *)
Definition is_chain k p :=
  forall u v, In u p -> In v p -> u = v \/ ancestor k u v \/ ancestor k v u.

(* One of the chains holds v. *)
Definition covered (ps : list (list nat)) v := existsb (mem v) ps.

(* None does. *)
Definition bare ps v := negb (covered ps v).

(* The WCET that the chains leave out. For the best k chains that is C - P_k. *)
Definition uncovered k ps := part k (bare ps) (wcet k).

(* The number of chains. *)
Definition width (ps : list (list nat)) := Z.of_nat (length ps).

(* Starts S that respect the edges, and a length L that holds all nodes. *)
Definition timed k (S : nat -> Z) L :=
  (forall v, (v < size k)%nat -> 0 <= S v /\ S v + wcet k v <= L) /\
  (forall u v, In (u, v) (edges k) -> S u + wcet k u <= S v).

(* At each time before L, some node runs in the ideal schedule. *)
Definition gapless k (S : nat -> Z) L :=
  forall s, 0 <= s < L -> exists v, (v < size k)%nat /\ S v <= s < S v + wcet k v.

(* carry_in (L - s) *)
Definition ideal_left k (S : nat -> Z) s :=
  sum (nodes k) (fun v => Z.min (wcet k v) (Z.max 0 (S v + wcet k v - s))).

(* Which numbers are nodes. *)
Lemma in_nodes k v : In v (nodes k) <-> (v < size k)%nat.
Proof. unfold nodes. rewrite in_seq. lia. Qed.

(* [mem] means what it says. *)
Lemma mem_in v p : mem v p = true <-> In v p.
Proof.
  unfold mem. rewrite existsb_exists. split; [now intros (? & ? & ->%Nat.eqb_eq)|].
  exists v. now rewrite Nat.eqb_refl.
Qed.

(* The covered nodes, as bits. *)
Lemma covered_members ps v : has_bit (members (concat ps)) v = covered ps v.
Proof.
  rewrite members_spec. induction ps as [|p ps IH]; [easy|]. cbn [concat].
  now rewrite existsb_app, IH.
Qed.

(* A sum over all nodes is that over the covered ones and that over the others. *)
Lemma part_split k ps f : sum (nodes k) f = part k (covered ps) f + part k (bare ps) f.
Proof.
  unfold part, bare. rewrite <- sum_add. apply sum_ext. intros. destruct covered; simpl; lia.
Qed.

(* A sum over some nodes is not negative if no term is. *)
Lemma part_nonneg k X f : (forall v, 0 <= f v) -> 0 <= part k X f.
Proof. intros. apply sum_nonneg. intros. now destruct X. Qed.

(* If it is positive, so is the term of one of those nodes. *)
Lemma part_pos k X f : 0 < part k X f -> exists v, (v < size k)%nat /\ X v = true /\ 0 < f v.
Proof. intros (v & ?%in_nodes & ?)%sum_pos. exists v. destruct X; auto; lia. Qed.

(* One term is at most that sum. *)
Lemma part_term k X f v : (forall v, 0 <= f v) -> (v < size k)%nat -> X v = true ->
  f v <= part k X f.
Proof.
  intros P ?%in_nodes E. etransitivity; [|apply sum_term with (a := v); auto]; [now rewrite E|].
  intros x _. now destruct (X x).
Qed.

(* Less is left at a later time. *)
Lemma ideal_left_mono k S s s' : s <= s' -> ideal_left k S s' <= ideal_left k S s.
Proof. intros. apply sum_le. lia. Qed.

(* Until L, at least one tick less is left with each tick. *)
Lemma ideal_left_falls k S L s s' : gapless k S L -> 0 <= s -> s <= s' -> s' <= L ->
  ideal_left k S s' + (s' - s) <= ideal_left k S s.
Proof.
  intros G P. revert s'. refine (time_ind _ _ _ _); [lia|]. intros t ? ? ?.
  destruct (G t) as (v & V%in_nodes & ?); [lia|].
  enough (ideal_left k S (t + 1) + 1 <= ideal_left k S t) by lia. unfold ideal_left.
  etransitivity; [|eapply sum_lt; [|exact V]]; [apply Z.add_le_mono_l|]; cbv beta; lia.
Qed.
