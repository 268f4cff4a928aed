(* W(t) and B(b) of relay, at a cost that does not depend on the tick. Not trusted. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Model Sums Bits Dags Service Curves PoolModel RelayTerms PoolService
  PoolWork.
Import ListNotations.
Open Scope Z_scope.

(* The least of x and the f of a list. *)
Definition least {A} (f : A -> Z) x l := fold_right (fun a => Z.min (f a)) x l.

(* The largest of 0 and the f of a list. *)
Definition most {A} (f : A -> Z) l := fold_right (fun a => Z.max (f a)) 0 l.

(* The least is below each. *)
Lemma least_le {A} (f : A -> Z) x l : least f x l <= x /\ forall a, In a l -> least f x l <= f a.
Proof. induction l as [|b l [? IH]]; simpl; [easy|]. split; [lia|]. intros a [->|?%IH]; lia. Qed.

(* The least is one of them. *)
Lemma least_spec {A} (f : A -> Z) x l : x <= least f x l \/ exists a, In a l /\ f a <= least f x l.
Proof.
  induction l as [|a l IH]; simpl; [lia|].
  destruct (Z_le_dec (f a) (least f x l)); [right; exists a; split; [auto|lia]|].
  destruct IH as [|(c & ? & ?)]; [lia|right; exists c; split; [auto|lia]].
Qed.

(* The largest is above each. *)
Lemma most_spec {A} (f : A -> Z) l a : In a l -> f a <= most f l.
Proof. induction l; simpl; [easy|]. intros [->|?%IHl]; lia. Qed.

(** * The highest point of a sum of curves *)
(* A term is a curve with its top, read so many ticks further on. *)
Definition shifted : Type := curve * Z * Z.

(* Its value at y. *)
Definition value_at y (term : shifted) := let '(c, top, shift) := term in eval c top (y + shift).

(* Each term cuts the range from lo to hi into its pieces. On the last of them the sum is
   straight. *)
Fixpoint highest (terms : list shifted) lo hi (so_far : line) : Z :=
  match terms with
  | [] => on so_far (if 0 <=? fst so_far then hi else lo)
  | (c, top, shift) :: rest => over c top (lo + shift) (hi + shift)
      (fun a b l => highest rest (a - shift) (b - shift) (fst so_far + fst l,
        snd so_far + on l shift))
  end.

(* No point is higher. *)
Lemma highest_spec terms y :
  forall lo hi so_far, lo <= y <= hi ->
    on so_far y + sum terms (value_at y) <= highest terms lo hi so_far.
Proof.
  induction terms as [|[[c top] shift] rest IH]; intros lo hi so_far Y; cbn [highest sum value_at].
  - unfold on. destruct (Z.leb_spec 0 (fst so_far)); nia.
  - set (f := fun a b l => _).
    destruct (over_spec c top f (y + shift) (hi + shift) (lo + shift)) as (a & b & l & ? & ->
      & <-); [lia|].
    unfold f. rewrite <- IH by lia. unfold on. cbn [fst snd]. lia.
Qed.

(* A sum over the jobs that arrive within X ticks is below one over n jobs that covers them. *)
Lemma sum_over_jobs X T n f g : 1 <= T -> X <= n * T -> (forall q, 0 <= q -> 0 <= g q) ->
  (forall q, 0 <= q -> q * T < X -> f q <= g q) -> sum_ticks 0 (ceil X T) f <= sum_ticks 0 n g.
Proof.
  intros PT N G K. assert (ceil X T <= n) by (pose proof (below_ceil n X T PT); lia).
  destruct (Z_le_dec 0 (ceil X T));
    [|rewrite (ticks_nil 0 (ceil X T)) by lia; apply sum_nonneg; intros q ?%in_ticks; apply G; lia].
  rewrite (sum_ticks_split 0 (ceil X T) n), <- (Z.add_0_r (sum _ f)) by lia. apply Z.add_le_mono.
  - apply sum_le. intros q [? ?%below_ceil]%in_ticks; auto.
  - apply sum_nonneg. intros q ?%in_ticks. apply G. lia.
Qed.

(** * W(t) *)
(* What is kept of a task's work on one pool. *)
Record outline := Outline {
  o_last : Z; o_work : Z; o_costs : list Z; o_lines : list line; o_head : curve; o_left : curve
}.

(* A line above a sum of falling ramps. *)
Definition falling_line rs lo hi : line := let l := ramp_line 1 rs (- hi) (- lo) in
  (- fst l, snd l).

(* The last point at which a falling curve is at least cap. No proof depends on it. *)
Fixpoint crossing (c : curve) cap lo : Z :=
  match c with
  | [] => lo - 1
  | (hi, l) :: rest =>
      if cap <=? on l hi then crossing rest cap (hi + 1)
      else if cap <=? on l lo then (snd l - cap) / - fst l else lo - 1
  end.

Section Share.
Variables (pools : list pool) (tasks : list pool_task) (h p : nat).
Notation k := (task_at tasks h).
Notation T := (period k).
Notation m := (processors (pool_at pools p)).

(* From the nodes' ends, some sets of chains, and the cuts of the two curves. *)
Definition outline_of (ends : nat -> Z) covers head_cuts left_cuts :=
  let busy := filter (fun v => on_pool k p v && (0 <? wcet k v)) (nodes k) in
  let last := most ends busy in
  let costs := map (fun v => if on_pool k p v then wcet k v else 0) (nodes k) in
  let work := spare k p [] in
  let line_of ps := (width ps, work - weigh costs (members (concat ps))) in
  let lines := map line_of ([] :: covers) in
  let runs := map (fun v => (ends v, wcet k v)) busy in
  let left_lines lo hi := falling_line runs lo hi :: if hi <=? last then [(- m, m * last)] else []
    in
  Outline last work costs lines (build (fun _ _ => (m, 0) :: lines) work 1 head_cuts)
    (build left_lines (m * last) 1 left_cuts).

(* Each set of chains has its line of env. *)
Lemma outline_lines ends covers head_cuts left_cuts :
  o_lines (outline_of ends covers head_cuts left_cuts) =
    map (fun ps => (width ps, spare k p ps)) ([] :: covers).
Proof.
  apply map_ext. intros ps. cbv beta. f_equal. unfold nodes. rewrite weigh_spec. apply Z.sub_move_r.
  unfold spare, part. rewrite <- sum_add. apply sum_ext. intros v _. unfold bare.
  rewrite covered_members. cbn. destruct on_pool, covered; simpl; lia.
Qed.

(* head(y) *)
Definition head_of o y := least (fun l => on l y) (m * y) (o_lines o).

(* At least W(t). The first fresh jobs count whole, so that a long window costs no more. *)
Definition window_work o t :=
  let cap := head_of o t in let capped := (crossing (o_left o) cap 1, (0, cap)) :: o_left o in
  let jobs := ceil t T in let whole := Z.max 0 (jobs - 1 - ceil (most fst (o_head o)) T) in
  let of_carried q : shifted := (capped, m * o_last o, q * T) in
  let of_fresh q : shifted := ((0, (0, 0)) :: o_head o, o_work o, t - T - q * T) in
  highest (map of_fresh (ticks whole jobs) ++ map of_carried (ticks 0 (ceil (o_last o) T))) 1 T
    (0, whole * o_work o).

Variables (E : estimates) (covers : list (list (list nat))) (head_cuts left_cuts : list Z).
Notation o := (outline_of (F E h) covers head_cuts left_cuts).
Hypotheses (FITS : fits pools k) (M : 1 <= m) (LAST : last E h p = o_last o) (HEAD :
  forall y, head E h p y = head_of o y).

(* The largest of some numbers and 0 is not negative. *)
Lemma most_nonneg {A} (f : A -> Z) l : 0 <= most f l.
Proof. induction l; simpl; lia. Qed.

(* The head lies between 0 and the work. *)
Lemma head_range y : 0 <= y -> 0 <= head_of o y <= o_work o.
Proof.
  intros Y. unfold head_of. rewrite outline_lines. set (f := fun l => _). split.
  - destruct (least_spec f (m * y) (o_lines o)) as [K|(l & I & K)]; rewrite outline_lines in *;
      [nia|].
    apply in_map_iff in I as (ps & <- & _). rewrite <- K.
    unfold f, on, width. cbn [fst snd]. apply Z.add_nonneg_nonneg; [nia|]. apply part_nonneg, FITS.
  - apply (proj2 (least_le f _ _) (0, o_work o)). now left.
Qed.

(* Its curve is above it. *)
Lemma head_below y : 1 <= y -> head_of o y <= eval (o_head o) (o_work o) y.
Proof.
  intros Y. apply build_spec; [apply head_range; lia| |easy]. intros _ _ _.
  destruct (least_le (fun l => on l y) (m * y) (o_lines o)) as [? K].
  constructor; [unfold head_of, on at 2; cbn [fst snd]; lia|now apply Forall_forall].
Qed.

(* So is the curve of [left]. *)
Lemma left_below y : 1 <= y -> left pools tasks E h p y <= eval (o_left o) (m * o_last o) y.
Proof.
  intros Y. unfold left. rewrite LAST. assert (0 <= o_last o) by apply most_nonneg.
  apply build_spec; [nia| |easy]. intros lo hi ?. constructor.
  - set (runs := map _ _). pose proof
      (ramp_line_spec 1 runs (- hi) (- lo) (- y) ltac:(easy) ltac:(lia)) as LINE.
    enough (0 <= ramps 1 runs (- y) /\
      part k (on_pool k p) (fun v => Z.min (wcet k v) (Z.max 0 (F E h v - y))) <=
        ramps 1 runs (- y))
      by (unfold falling_line, on in *; cbn [fst snd]; lia).
    unfold runs, ramps, part. clear LINE runs. induction (nodes k) as [|v rest IH]; [easy|].
    cbn [filter sum].
    destruct (on_pool k p v), (Z.ltb_spec 0 (wcet k v)); cbn [andb map sum fst snd]; lia.
  - fold (o_last o). change (most _ _) with (o_last o).
    destruct (Z.leb_spec hi (o_last o)); repeat constructor. unfold on. cbn [fst snd]. nia.
Qed.

(* [window_work] is at least W(t). *)
Theorem window_work_spec t y : 0 <= t -> 1 <= y <= T ->
  carried pools tasks E h p y t + fresh tasks E h p (t + y - T) <= window_work o t.
Proof.
  intros T0 Y. assert (PT : 1 <= T) by apply FITS. unfold window_work.
  rewrite <- (highest_spec _ y) by easy.
  assert (UP : forall x, x <= ceil x T * T) by (intros x;
    pose proof (below_ceil (ceil x T) x T PT); lia).
  set (whole := Z.max 0 _). assert (0 <= whole <= ceil t T).
  { pose proof (most_nonneg fst (o_head o)). pose proof (UP (most fst (o_head o))).
  pose proof (UP t). nia. }
  rewrite sum_app, !sum_map. unfold on at 1. cbn [fst snd value_at].
  rewrite Z.add_comm, Z.add_assoc.
  pose proof (head_range t T0). apply Z.add_le_mono.
  - set (g q := eval ((0, (0, 0)) :: o_head o) (o_work o) (y + (t - T - q * T))).
    transitivity (sum_ticks 0 (ceil t T) (fun q => if q <? whole then o_work o else g q)).
    + apply sum_over_jobs; [easy|specialize (UP t); lia|..]; intros q Q; rewrite ?HEAD; unfold g;
        cbn [eval].
      all: replace (y + (t - T - q * T)) with (t + y - T - q * T) by lia;
        set (x := t + y - T - q * T).
      all: pose proof (head_range x); pose proof (head_below x); destruct (q <? whole),
        (Z.leb_spec x 0); unfold on; cbn [fst snd]; lia.
    + rewrite (sum_ticks_split 0 whole) by easy. apply Z.add_le_mono.
      * rewrite (sum_ext _ _ (fun _ => o_work o)), sum_ticks_const; [lia..|]. intros q ?%in_ticks.
        destruct (Z.ltb_spec q whole); lia.
      * apply sum_le. intros q ?%in_ticks. destruct (Z.ltb_spec q whole); [lia|easy].
  - unfold carried. rewrite LAST.
    apply sum_over_jobs; [easy|specialize (UP (o_last o)); lia|..]; intros q Q; rewrite ?HEAD;
      cbn [eval].
    all: pose proof (left_below (y + q * T) ltac:(nia)); destruct Z.leb; unfold on, left in
      *; cbn [fst snd]; lia.
Qed.
End Share.

(** * B(b) *)
(* From the k-th on, each processor is kept for no longer than its entry in [longest]. *)
Fixpoint kept_within (N : Z -> Z) m k (longest : list Z) : bool :=
  match longest with
  | [] => (m <=? k) || (N 1 <=? k)
  | l :: rest => (0 <=? l) && (N (l + 1) <=? k) && kept_within N m (k + 1) rest
  end.

(* The sum of those entries from the level up to the cap. *)
Fixpoint kept_above cap level k (longest : list Z) : Z :=
  match longest with
  | [] => 0
  | l :: rest => (if (level <=? k) && (k <? cap) then l else 0) + kept_above cap level (k + 1) rest
  end.

(* That is at least [rise], counted by processors instead of by ticks. *)
Lemma kept_above_spec N m cap level X :
  cap <= m -> (forall x x', x <= x' -> N x' <= N x) -> forall longest k,
  kept_within N m k longest = true ->
  sum_ticks 1 X (fun x => Z.max 0 (Z.min cap (N x) - Z.max level k)) <=
    kept_above cap level k longest.
Proof.
  intros CAP FALLS. induction longest as [|l rest IH]; intros k; cbn [kept_within kept_above].
  - intros K. rewrite sum_zero; [easy|]. intros x ?%in_ticks. specialize (FALLS 1 x).
    apply orb_prop in K as [?%Z.leb_le|?%Z.leb_le]; lia.
  - intros [[?%Z.leb_le ?%Z.leb_le]%andb_prop REST%IH]%andb_prop.
    set (counts := (level <=? k) && (k <? cap)).
    assert (ONE : sum_ticks 1 X (fun x => Z.b2z (counts && (x <=? l))) <= if counts then l else 0).
    { destruct counts; [|now rewrite sum_zero]. cbn [andb].
    rewrite (sum_ticks_within 1 X 1 (l + 1)).
      - rewrite (sum_le _ _ (fun _ => 1)), sum_ticks_const; [lia..|]. intros x _.
        now destruct Z.leb.
      - intros x. now destruct Z.leb.
      - intros x ?. destruct (Z.leb_spec x l); cbn [Z.b2z]; lia. }
    etransitivity; [|exact (Z.add_le_mono _ _ _ _ ONE REST)]. rewrite <- sum_add. apply sum_le.
    intros x _. specialize (FALLS (l + 1) x). unfold counts.
    destruct (Z.leb_spec level k), (Z.ltb_spec k cap), (Z.leb_spec x l); cbn [andb Z.b2z]; lia.
Qed.

(* N(x) never rises. *)
Lemma blockers_fall tasks E i p x x' : x <= x' -> blockers tasks E i p x' <= blockers tasks E i p x.
Proof.
  intros. apply sum_le. intros h _.
  enough (longer (task_at tasks h) p x' <= longer (task_at tasks h) p x) by (destruct pipeline;
    lia).
  apply part_le; [easy|]. intros v _ [-> ?%Z.ltb_lt]%andb_prop _. split; [apply Z.ltb_lt; lia|easy].
Qed.
