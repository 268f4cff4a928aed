(* Finite sums over lists and over ticks. *)
From Coq Require Import ZArith List Lia.
Import ListNotations.
Open Scope Z_scope.

(* Arithmetic, after a case split on booleans. The lia of Coq 8.12 does not see that by itself. *)
Ltac bool_lia :=
  first [lia | pose proof (eq_refl true); pose proof (eq_refl false);
               solve [intuition (try discriminate; lia)]].

(* What holds for each image holds on the mapped list. *)
Lemma Forall_mapped {A B} (f : A -> B) P l : Forall (fun x => P (f x)) l -> Forall P (map f l).
Proof. induction 1; now constructor. Qed.

(* The sum of f over a list. *)
Fixpoint sum {A} (l : list A) (f : A -> Z) : Z :=
  match l with [] => 0 | x :: r => f x + sum r f end.

Section Lists.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> Z).

  (* Larger terms give a larger sum. *)
  Lemma sum_le l f g : (forall x, In x l -> f x <= g x) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros; [lia|]. apply Z.add_le_mono; auto. Qed.

  (* Equal terms give equal sums. *)
  Lemma sum_ext l f g : (forall x, In x l -> f x = g x) -> sum l f = sum l g.
  Proof. induction l; simpl; intros; [lia|]. f_equal; auto. Qed.

  (* A sum of sums may be taken apart. *)
  Lemma sum_add l f g : sum l (fun x => f x + g x) = sum l f + sum l g.
  Proof. induction l; simpl; lia. Qed.

  (* A factor may be taken out. *)
  Lemma sum_mul l c f : sum l (fun x => c * f x) = c * sum l f.
  Proof. induction l; simpl; lia. Qed.

  (* The sum of a constant. *)
  Lemma sum_const l c : sum l (fun _ => c) = Z.of_nat (length l) * c.
  Proof. induction l; cbn [sum length]; lia. Qed.

  (* The sum over two lists. *)
  Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
  Proof. induction l; simpl; lia. Qed.

  (* The sum of zeros. *)
  Lemma sum_zero l f : (forall x, In x l -> f x = 0) -> sum l f = 0.
  Proof. intros H. rewrite (sum_ext _ _ _ H), sum_const. lia. Qed.

  (* A sum is not negative if no term is. *)
  Lemma sum_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= sum l f.
  Proof. intros H. apply (sum_le l (fun _ => 0)) in H. rewrite sum_const in H. lia. Qed.

  (* If all terms grow, the sum grows by at least as much as any one. *)
  Lemma sum_lt l f g a :
    (forall x, In x l -> f x <= g x) -> In a l -> sum l f + (g a - f a) <= sum l g.
  Proof.
    intros H (p & q & ->)%in_split. rewrite !sum_app; simpl.
    pose proof (sum_le p f g ltac:(auto with datatypes)).
    pose proof (sum_le q f g ltac:(auto with datatypes)). lia.
  Qed.

  (* One term is at most the sum, if none is negative. *)
  Lemma sum_term l f a : (forall x, In x l -> 0 <= f x) -> In a l -> f a <= sum l f.
  Proof.
    intros H I. pose proof (sum_lt l (fun _ => 0) f a H I) as E. rewrite sum_const in E. lia.
  Qed.

  (* A positive sum has a positive term. *)
  Lemma sum_pos l f : 0 < sum l f -> exists x, In x l /\ 0 < f x.
  Proof.
    induction l as [|a l IH]; simpl; [lia|]. intros. destruct (Z_lt_dec 0 (f a)); [eauto|].
    destruct IH as (x & ? & ?); [lia|eauto].
  Qed.

  (* A sum with at most one positive term is at most a bound on each. *)
  Lemma sum_single l f c : NoDup l -> 0 <= c -> (forall x, In x l -> f x <= c) ->
    (forall x y, In x l -> In y l -> 0 < f x -> 0 < f y -> x = y) -> sum l f <= c.
  Proof.
    induction 1 as [|a l N D IH]; simpl; intros C H U; [lia|].
    assert (sum l f <= c) by (apply IH; auto). assert (f a <= c) by auto.
    destruct (Z_lt_dec 0 (f a)), (Z_lt_dec 0 (sum l f)) as [(y & ? & ?)%sum_pos|]; try lia.
    destruct N. rewrite (U a y); auto.
  Qed.
End Lists.

(* The sum over the image of a list. *)
Lemma sum_map {A B} (g : A -> B) l f : sum (map g l) f = sum l (fun x => f (g x)).
Proof. induction l; simpl; congruence. Qed.

(* Two sums may change places. *)
Lemma sum_swap {A B} (l : list A) (k : list B) f :
  sum l (fun x => sum k (f x)) = sum k (fun y => sum l (fun x => f x y)).
Proof. induction l; simpl; [now rewrite sum_zero|]. now rewrite sum_add, IHl. Qed.

(* A sum that picks one key. *)
Lemma sum_pick keys a c : NoDup keys -> (c <> 0 -> In a keys) ->
  sum keys (fun k => if (a =? k)%nat then c else 0) = c.
Proof.
  induction 1 as [|k l N D IH]; simpl; intros H; [lia|]. destruct (Nat.eqb_spec a k) as [->|].
  - rewrite sum_zero; [lia|]. intros x ?. destruct (Nat.eqb_spec k x); congruence.
  - rewrite IH; [lia|]. intros [|]%H; congruence.
Qed.

(* A sum may be grouped by a key. *)
Lemma sum_by_key {A} (l : list A) key keys g :
  NoDup keys -> (forall x, In x l -> g x <> 0 -> In (key x) keys) ->
  sum l g = sum keys (fun k => sum l (fun x => if (key x =? k)%nat then g x else 0)).
Proof. intros. rewrite sum_swap. apply sum_ext. intros. rewrite sum_pick; auto. Qed.

(* The ticks from instant a to instant b. *)
Definition ticks (a b : Z) : list Z := map (fun k => a + Z.of_nat k) (seq 0 (Z.to_nat (b - a))).
Notation sum_ticks a b := (sum (ticks a b)).

(* Which ticks those are. *)
Lemma in_ticks a b t : In t (ticks a b) <-> a <= t < b.
Proof.
  unfold ticks. rewrite in_map_iff. split.
  - intros (k & ? & ?%in_seq). lia.
  - exists (Z.to_nat (t - a)). rewrite in_seq. lia.
Qed.

(* There are none if b is not after a. *)
Lemma ticks_nil a b : b <= a -> ticks a b = [].
Proof. intros. unfold ticks. now replace (Z.to_nat (b - a)) with 0%nat by lia. Qed.

(* One more tick adds its term. *)
Lemma sum_ticks_step a b f : a <= b -> sum_ticks a (b + 1) f = sum_ticks a b f + f b.
Proof.
  intros. unfold ticks. replace (Z.to_nat (b + 1 - a)) with (S (Z.to_nat (b - a))) by lia.
  rewrite seq_S, map_app, sum_app. simpl. replace (a + _) with b; lia.
Qed.

(* Induction over time, from instant a on. *)
Lemma time_ind (a : Z) (P : Z -> Prop) :
  P a -> (forall t, a <= t -> P t -> P (t + 1)) -> forall t, a <= t -> P t.
Proof. intros. apply (Z.le_ind P) with (n := a); auto. now intros ? ? ->. Qed.

(* A sum over ticks may be cut at an instant. *)
Lemma sum_ticks_split a b c f : a <= b <= c -> sum_ticks a c f = sum_ticks a b f + sum_ticks b c f.
Proof.
  intros [H K]. revert c K. apply time_ind; [rewrite (ticks_nil b b); simpl; lia|].
  intros. rewrite !sum_ticks_step; lia.
Qed.

(* The sum of a constant over ticks. *)
Lemma sum_ticks_const a b c : a <= b -> sum_ticks a b (fun _ => c) = (b - a) * c.
Proof. intros. rewrite sum_const. unfold ticks. rewrite map_length, seq_length. f_equal. lia. Qed.

(* A sum over ticks is not negative if no term is. *)
Lemma sum_ticks_nonneg a b f : (forall t, 0 <= f t) -> 0 <= sum_ticks a b f.
Proof. auto using sum_nonneg. Qed.

(* A sum may be moved to any window that holds all of its non-zero terms. *)
Lemma sum_ticks_within a b a' b' f : (forall t, 0 <= f t) ->
  (forall t, a <= t < b -> 0 < f t -> a' <= t < b') -> sum_ticks a b f <= sum_ticks a' b' f.
Proof.
  intros P. destruct (Z_le_dec a b) as [L|];
    [|rewrite (ticks_nil a b) by lia; intros; now apply sum_ticks_nonneg].
  revert b'. pattern b. revert b L. apply time_ind.
  - intros. rewrite (ticks_nil a a) by lia. now apply sum_ticks_nonneg.
  - intros t L IH b' H. rewrite sum_ticks_step by lia. destruct (Z_lt_dec 0 (f t)) as [F|].
    + pose proof (H t ltac:(lia) F). rewrite (sum_ticks_split a' (t + 1) b'), sum_ticks_step by lia.
      pose proof (sum_ticks_nonneg (t + 1) b' f P).
      enough (sum_ticks a t f <= sum_ticks a' t f) by lia.
      apply IH. intros s ? ?. specialize (H s). lia.
    + enough (sum_ticks a t f <= sum_ticks a' b' f) by lia. apply IH. intros. apply H; lia.
Qed.

(* A set of ticks is a function to 0 and 1. It has a subset of each smaller size. *)
Lemma choose a b (p : Z -> Z) : a <= b -> (forall t, 0 <= p t <= 1) ->
  forall n, 0 <= n <= sum_ticks a b p -> exists w, (forall t, 0 <= w t <= p t) /\
    sum_ticks a b w = n.
Proof.
  intros L P. pattern b. revert b L. apply time_ind.
  - rewrite ticks_nil by lia. simpl. exists p. split; [intros t; specialize (P t)|]; lia.
  - intros t L IH n. rewrite sum_ticks_step by lia. intros N. pose proof (P t).
    destruct (Z_le_dec n (sum_ticks a t p)).
    + destruct (IH n) as (w & W & <-); [lia|]. exists (fun s => if s <? t then w s else 0). split.
      * intros s. specialize (W s). destruct (s <? t); lia.
      * rewrite sum_ticks_step, Z.ltb_irrefl, Z.add_0_r by lia. apply sum_ext.
        intros s ?%in_ticks. destruct (Z.ltb_spec s t); lia.
    + exists p. rewrite sum_ticks_step by lia. split; [intros s; specialize (P s)|]; lia.
Qed.
