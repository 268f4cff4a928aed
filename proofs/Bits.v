(* Sets of nodes as the bits of a number, which the checkers go through in one pass. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Sums.
Import ListNotations.
Open Scope Z_scope.

(* x is in the set s. *)
Definition has_bit (s : N) (x : nat) := N.testbit s (N.of_nat x).

(* Halving a set moves each member down by one. *)
Lemma has_bit_succ s x : has_bit s (S x) = has_bit (N.div2 s) x.
Proof. unfold has_bit. rewrite Nat2N.inj_succ. apply N.testbit_succ_r_div2, N.le_0_l. Qed.

(* [has_bit], with no arithmetic on x. *)
Fixpoint bit_at (s : N) (x : nat) := match x with O => N.odd s | S y => bit_at (N.div2 s) y end.

(* It is the same. *)
Lemma bit_at_spec x : forall s, bit_at s x = has_bit s x.
Proof.
  induction x as [|x IH]; intros s; [symmetry; apply N.bit0_odd|].
  rewrite has_bit_succ. apply IH.
Qed.

(* The places at which a list is true. *)
Fixpoint bits (flags : list bool) : N :=
  match flags with
  | [] => 0
  | flag :: rest => if flag then N.succ_double (bits rest) else N.double (bits rest)
  end.

(* It means what it says. *)
Lemma bits_spec flags : forall x, has_bit (bits flags) x = nth x flags false.
Proof.
  induction flags as [|flag rest IH]; intros [|x]; try easy; cbn [bits nth].
  - now destruct flag, (bits rest).
  - rewrite has_bit_succ, <- IH. now destruct flag, (bits rest).
Qed.

(* Each bit of a is a bit of b. It stops at the first that is not. *)
Fixpoint lies_in (a b : positive) : bool :=
  match a, b with
  | xH, (xH | xI _) => true
  | xO a', (xO b' | xI b') | xI a', xI b' => lies_in a' b'
  | _, _ => false
  end.

(* One set lies within another. *)
Definition within (a b : N) :=
  match a, b with N0, _ => true | Npos a', Npos b' => lies_in a' b' | _, _ => false end.

(* It means what it says. *)
Lemma within_spec x : forall a b, within a b = true -> has_bit a x = true -> has_bit b x = true.
Proof.
  induction x as [|x IH]; intros a b.
  - now destruct a as [|[]], b as [|[]].
  - rewrite !has_bit_succ. intros K. apply IH. now destruct a as [|[]], b as [|[]].
Qed.

(* The sum of the costs at the places in s. *)
Fixpoint weigh (costs : list Z) (s : N) : Z :=
  match costs with
  | [] => 0
  | cost :: rest => if N.odd s then cost + weigh rest (N.div2 s) else weigh rest (N.div2 s)
  end.

(* That is a sum over nodes. *)
Lemma weigh_spec n : forall f s,
  weigh (map f (seq 0 n)) s = sum (seq 0 n) (fun x => if has_bit s x then f x else 0).
Proof.
  induction n as [|n IH]; intros f s; [easy|]. cbn [seq map weigh sum].
  rewrite <- seq_shift, map_map, sum_map, IH, <- (bit_at_spec 0). cbn [bit_at].
  rewrite (sum_ext _ _ (fun x => if has_bit s (S x) then f (S x) else 0)).
  - now destruct (N.odd s).
  - intros x _. now rewrite has_bit_succ.
Qed.

(* The members of a list. *)
Definition members (l : list nat) := fold_right (fun x s => N.setbit s (N.of_nat x)) 0%N l.

(* It means what it says. *)
Lemma members_spec l x : has_bit (members l) x = existsb (Nat.eqb x) l.
Proof.
  induction l as [|y l IH]; [easy|]. cbn [members fold_right existsb]. unfold has_bit.
  rewrite N.setbit_eqb. f_equal; [|exact IH].
  destruct (N.eqb_spec (N.of_nat y) (N.of_nat x)), (Nat.eqb_spec x y); easy || lia.
Qed.

(* A certificate writes a set in hexadecimal digits, which Coq reads faster than a number. *)
Delimit Scope hex_uint_scope with digits.
Definition hex := N.of_num_uint.
