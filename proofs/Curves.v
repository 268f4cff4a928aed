(* Curves as lists of straight pieces, and the most that two of them hold over the splits of a
   window. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Sums.
Import ListNotations.
Open Scope Z_scope.

(* A line is its slope, and its value at 0. *)
Definition line : Type := Z * Z.

(* Its value at x. *)
Definition on (l : line) x := fst l * x + snd l.

(* Each piece has its last x and its line. After the last piece the curve is flat at [top]. *)
Definition curve := list (Z * line).

(* The value of a curve at x. *)
Fixpoint eval (c : curve) top x :=
  match c with [] => top | (hi, l) :: r => if x <=? hi then on l x else eval r top x end.

(* The largest f over the pieces that meet the range from lo to last. *)
Fixpoint over (c : curve) top lo last (f : Z -> Z -> line -> Z) : Z :=
  match c with
  | [] => f lo last (0, top)
  | (hi, l) :: r => if hi <? lo then over r top lo last f else if last <=? hi then f lo last l
                    else Z.max (f lo hi l) (over r top (hi + 1) last f)
  end.

(* Each x of the range lies on a piece that [over] has tried. *)
Lemma over_spec c top f x last : forall lo, lo <= x <= last ->
  exists a b l, a <= x <= b /\ eval c top x = on l x /\ f a b l <= over c top lo last f.
Proof.
  induction c as [|[hi l] r IH]; simpl; intros lo X; [exists lo, last, (0, top); easy|].
  destruct (Z.ltb_spec hi lo), (Z.leb_spec x hi); try lia; auto; destruct (Z.leb_spec last hi);
    try lia.
  - now exists lo, last, l.
  - exists lo, hi, l. lia.
  - destruct (IH (hi + 1)) as (a & b & l' & ?); [lia|]. exists a, b, l'. lia.
Qed.

(* On two pieces the sum is straight, so it is largest at the end that the steeper one favours. *)
Definition best_split tl hd top s :=
  over tl top 0 s (fun a b l => over hd top (s - b) (s - a) (fun a' b' l' =>
    let y := if fst l <=? fst l' then b' else a' in on l (s - y) + on l' y)).

(* No split of s gives more. *)
Lemma best_split_spec tl hd top s x :
  0 <= x <= s -> eval tl top x + eval hd top (s - x) <= best_split tl hd top s.
Proof.
  intros X. unfold best_split. set (f := fun a b l => _).
  destruct (over_spec tl top f x s 0 X) as (a & b & l & ? & -> & <-).
  unfold f. set (g := fun a' b' l' => _).
  destruct (over_spec hd top g (s - x) (s - a) (s - b)) as (a' & b' & l' & ? & -> & <-); [lia|].
  unfold g, on. destruct (Z.leb_spec (fst l) (fst l')); nia.
Qed.

(* W for a window of D ticks, with only the two largest numbers of whole jobs tried. *)
Definition workload T R top tl hd D :=
  let p := (D + R) / T in let s := D + R - p * T in
  if p <=? 0 then Z.max 0 (eval hd top D) else
  let a := best_split tl hd top s + (p - 1) * top in
  if p * top <=? a then a else
  Z.max (Z.max a ((p - 1) * top)) (if p =? 1 then eval hd top D else best_split tl hd top (s + T) +
    (p - 2) * top).

(* w is the work of c jobs. *)
Lemma workload_spec T R top tl hd D c w : 1 <= T -> 0 <= top -> 0 <= c -> w <= c * top ->
  (1 <= c -> (c - 1) * T <= D + R) -> (c = 1 -> w <= eval hd top D) ->
  (2 <= c -> w <= best_split tl hd top (D + R - (c - 1) * T) + (c - 2) * top) ->
    w <= workload T R top tl hd D.
Proof.
  intros ? ? ? ? F One Two. unfold workload. set (p := (D + R) / T).
  assert (1 <= c -> c - 1 <= p) by (intros; apply Z.div_le_lower_bound; lia). clearbody p. clear F.
  destruct (Z.leb_spec p 0); [assert (c = 0 \/ c = 1) as [->| ->] by lia; lia|].
  assert (c = p + 1 \/ c = p \/ c <= p - 1) as [->|[->|]] by lia.
  - replace (p + 1 - 1) with p in Two by lia. destruct Z.leb; lia.
  - replace (D + R - (p - 1) * T) with (D + R - p * T + T) in Two by lia.
    destruct (Z.leb_spec (p * top) (best_split tl hd top (D + R - p * T) + (p - 1) * top)),
      (Z.eqb_spec p 1); lia.
  - assert (c * top <= (p - 1) * top) by nia.
    destruct (Z.leb_spec (p * top) (best_split tl hd top (D + R - p * T) + (p - 1) * top)); lia.
Qed.

(* A curve from cuts: on each piece, the lowest of some lines that all hold there. No cut can be
   wrong. *)
Fixpoint lowest (ls : list line) (best : line) lo hi : line :=
  match ls with
  | [] => best
  | l :: r => lowest r (if on l lo + on l hi <? on best lo + on best hi then l else best) lo hi
  end.

(* The curve whose pieces end at the cuts. *)
Fixpoint build (lines : Z -> Z -> list line) top lo cuts : curve :=
  match cuts with [] => [] | hi :: r =>
    (hi, lowest (lines lo hi) (0, top) lo hi) :: build lines top (hi + 1) r end.

(* The lowest line is one of those offered. *)
Lemma lowest_spec (P : line -> Prop) ls lo hi :
  Forall P ls -> forall best, P best -> P (lowest ls best lo hi).
Proof. induction 1; simpl; auto. intros. destruct Z.ltb; auto. Qed.

(* What is below the top and all lines offered at x is below the curve there. *)
Lemma build_spec lines top x w :
  w <= top -> (forall a b, a <= x <= b -> Forall (fun l => w <= on l x) (lines a b)) ->
  forall cuts lo, lo <= x -> w <= eval (build lines top lo cuts) top x.
Proof.
  intros T K. induction cuts as [|hi r IH]; simpl; intros; [easy|].
  destruct (Z.leb_spec x hi); [|apply IH; lia].
  apply (lowest_spec (fun l => w <= on l x)); auto.
Qed.

(* A sum of ramps: each rises with slope a from b at 0, and is held between 0 and c. *)
Definition ramps a (rs : list (Z * Z)) x :=
  sum rs (fun r => Z.min (snd r) (Z.max 0 (a * x + fst r))).

(* The line from the sum's value at lo that counts each ramp that rises before hi. *)
Definition ramp_line a (rs : list (Z * Z)) lo hi : line :=
  let al := a * lo in let ah := a * hi in
  let rising := sum rs (fun r =>
    if al + fst r <? snd r then if 0 <? ah + fst r then 1 else 0 else 0) in
  (rising * a, sum rs (fun r => Z.min (snd r) (Z.max 0 (al + fst r))) - rising * al).

(* It is above the sum from lo to hi. *)
Lemma ramp_line_spec a rs lo hi x :
  0 <= a -> lo <= x <= hi -> ramps a rs x <= on (ramp_line a rs lo hi) x.
Proof.
  intros. assert (a * lo <= a * x <= a * hi) by nia. unfold ramps, ramp_line, on. cbn [fst snd].
  induction rs as [|[b c] rs IH]; cbn [sum fst snd]; [lia|].
  destruct (Z.ltb_spec (a * lo + b) c), (Z.ltb_spec 0 (a * hi + b)); lia.
Qed.
