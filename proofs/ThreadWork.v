(* What a step that is late shows of its core: a stretch that is full of more urgent work. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Sums ThreadModel.
Import ListNotations.
Open Scope Z_scope.

(* In a proof of False, any statement holds or does not. *)
Lemma either (P : Prop) : (P -> False) -> (~ P -> False) -> False.
Proof. tauto. Qed.

Definition node_eq_dec (u v : node) : {u = v} + {u <> v}.
Proof. repeat decide equality. Defined.

Definition thread_eq_dec (g h : thread) : {g = h} + {g <> h}.
Proof. decide equality; apply Z.eq_dec. Defined.

Definition task_eq_dec (k l : task) : {k = l} + {k <> l}.
Proof. decide equality; apply Z.eq_dec. Defined.

Definition one_if (b : bool) : Z := if b then 1 else 0.
Definition is_on h v := if thread_eq_dec (thread_of v) h then true else false.
Definition copies (l : list instance) x := sum l (fun y => if instance_eq_dec y x then 1 else 0).
Definition share (l : list instance) h := sum l (fun x => one_if (is_on h (node_of x))).

(* The nodes that a thread runs. *)
Definition steps nodes h := filter (fun v => (0 <? wcet v) && is_on h v) nodes.

Lemma is_on_spec h v : is_on h v = true <-> thread_of v = h.
Proof. unfold is_on. now destruct thread_eq_dec. Qed.

Lemma in_steps nodes h v : In v (steps nodes h) <-> In v nodes /\ 0 < wcet v /\ thread_of v = h.
Proof. unfold steps. now rewrite filter_In, andb_true_iff, Z.ltb_lt, is_on_spec. Qed.

Lemma sum_nonpos {A} (l : list A) f : (forall x, In x l -> f x <= 0) -> sum l f <= 0.
Proof. intros H. rewrite (sum_le l f (fun _ => 0) H), sum_const. lia. Qed.

(* A list holds no node of a job more often than its WCET. *)
Definition within_wcets nodes l := forall x, known nodes x -> copies l x <= wcet (node_of x).

(* If a thread's entries are of n jobs of each step, then those jobs' WCETs bound them. *)
Lemma share_le nodes l h (first n : node -> Z) : within_wcets nodes l -> (forall v, 0 <= first v) ->
  (forall x, In x l -> thread_of (node_of x) = h -> In (node_of x) (steps nodes h) /\
    first (node_of x) <= job x < first (node_of x) + n (node_of x)) ->
  share l h <= sum (steps nodes h) (fun v => wcet v * Z.max 0 (n v)).
Proof.
  intros W F H.
  set (hit v m x := if node_eq_dec (node_of x) v then one_if ((first v <=? job x) && (job x <? first v + m)) else 0).
  transitivity (sum l (fun x => sum (steps nodes h) (fun v => hit v (Z.max 0 (n v)) x))).
  - apply sum_le. intros x I.
    assert (P : forall v, 0 <= hit v (Z.max 0 (n v)) x) by (intros; unfold hit; destruct node_eq_dec; [destruct andb|]; simpl; lia).
    destruct (is_on h (node_of x)) eqn:E; [|now apply sum_nonneg].
    apply is_on_spec in E. destruct (H x I E) as [S J]. rewrite <- (sum_term _ _ _ (fun v _ => P v) S).
    unfold hit. destruct node_eq_dec; [|easy].
    destruct (Z.leb_spec (first (node_of x)) (job x)), (Z.ltb_spec (job x) (first (node_of x) + Z.max 0 (n (node_of x)))); simpl; lia.
  - rewrite sum_swap. apply sum_le. intros v (I & _)%in_steps.
    generalize (Z.le_max_l 0 (n v)). generalize (Z.max 0 (n v)). apply natlike_ind.
    + rewrite Z.mul_0_r. apply sum_nonpos. intros x _. unfold hit. destruct node_eq_dec; [|lia].
      destruct (Z.leb_spec (first v) (job x)), (Z.ltb_spec (job x) (first v + 0)); simpl; lia.
    + intros m M IH. assert (K : known nodes (Instance v (first v + m))) by (split; simpl; [easy|specialize (F v); lia]).
      apply W in K. simpl in K.
      enough (sum l (hit v (Z.succ m)) <= sum l (hit v m) + copies l (Instance v (first v + m))) by (change (sum l (hit v m) <= wcet v * m) in IH; change (sum l (hit v (Z.succ m)) <= wcet v * Z.succ m); lia).
      unfold copies. rewrite <- sum_add. apply sum_le. intros [u j] _. unfold hit. cbn [node_of job].
      destruct instance_eq_dec as [|NE], node_eq_dec as [->|]; try lia.
      * destruct andb, andb; simpl; lia.
      * assert (j <> first v + m) by congruence.
        destruct (Z.leb_spec (first v) j), (Z.ltb_spec j (first v + m)), (Z.ltb_spec j (first v + Z.succ m)); simpl; lia.
Qed.

(* The work of the steps whose marks lie within t of the release of step s. *)
Definition curve_from (mark : node -> Z) own s t := sum own (fun v =>
  wcet v * Z.max 0 ((release s + t - mark v) / period (owner v) + 1 - one_if (number v <? number s))).

Definition largest (l : list Z) := fold_right Z.max 0 l.

(* With the mark [due] this is dbf, and with a tick after [release] it is rbf. *)
Definition curve nodes mark h t :=
  let own := steps nodes h in largest (map (fun s => curve_from mark own s t) own).

Lemma largest_nonneg l : 0 <= largest l.
Proof. induction l; simpl; lia. Qed.

Lemma le_largest {A} (f : A -> Z) l x : In x l -> f x <= largest (map f l).
Proof. induction l as [|y l IH]; simpl; [easy|]. intros [->|I%IH]; lia. Qed.

Lemma largest_le {A} (f : A -> Z) l b : 0 <= b -> (forall x, In x l -> f x <= b) -> largest (map f l) <= b.
Proof. intros P. induction l as [|y l IH]; simpl; intros H; [easy|]. apply Z.max_lub; auto. Qed.

(* The rules for windows. *)
Record sensible nodes : Prop := {
  of_node : forall v, In v nodes -> 0 <= number v /\ 1 <= period (owner v) /\ 0 <= wcet v /\
    0 <= jitter (owner v) <= release v /\ release v + wcet v <= due v <= deadline v;
  of_steps : forall h u v, In u (steps nodes h) -> In v (steps nodes h) ->
    owner u = owner v /\ due u <= release v + period (owner v) /\ (number u = number v -> u = v) /\
    (number u <= number v -> release u <= release v /\ due u <= due v)
}.

Section Late.
  Variables (policy : scheduler) (nodes : list node) (B : behaviour).
  Hypothesis (S : sensible nodes) (L : legal policy nodes B).

  Notation known := (known nodes).
  Notation done := (done B).
  Notation urgency := (urgency policy B).
  Definition released x := arrives B x + release (node_of x).
  Definition is_step x := In (node_of x) (steps nodes (thread_of (node_of x))) /\ 0 <= job x.

  Lemma step_known x : is_step x -> known x.
  Proof. now intros [(I & _)%in_steps J]. Qed.

  Lemma gap k j j' : 0 <= j <= j' -> arrival B k j + (j' - j) * period k <= arrival B k j'.
  Proof.
    intros [J J']. revert j' J'. apply Z.le_ind; [now intros ? ? ->|lia|].
    intros m M IH. pose proof (sporadic _ _ _ L k m). unfold Z.succ. lia.
  Qed.

  Lemma released_nonneg x : known x -> 0 <= released x.
  Proof.
    intros [I J]. apply (of_node _ S) in I. pose proof (gap (owner (node_of x)) 0 (job x)).
    pose proof (first_arrival _ _ _ L (owner (node_of x))). unfold released, arrives. nia.
  Qed.

  (* What ran on core c in a tick, and from a until b. *)
  Definition ran c t := match running B c t with Some y => [y] | None => [] end.

  Lemma service_zero x t : t <= 0 -> service B x t = 0.
  Proof. intros T. unfold service. now replace (Z.to_nat t) with 0%nat by lia. Qed.

  Lemma service_step x t : 0 <= t -> service B x (t + 1) = service B x t + copies (ran (core_of x) t) x.
  Proof.
    intros T. unfold service, ran. replace (Z.to_nat (t + 1)) with (Datatypes.S (Z.to_nat t)) by lia.
    rewrite seq_S, flat_map_app, count_occ_app, Nat2Z.inj_add. f_equal.
    cbn [flat_map Nat.add]. rewrite Z2Nat.id, app_nil_r by easy.
    destruct running; [|easy]. unfold copies. cbn [count_occ sum]. now destruct instance_eq_dec.
  Qed.

  Lemma copies_nonneg l x : 0 <= copies l x.
  Proof. apply sum_nonneg. intros. destruct instance_eq_dec; lia. Qed.

  Lemma service_nonneg x t : 0 <= service B x t.
  Proof. apply Nat2Z.is_nonneg. Qed.

  Lemma service_grows x a b : a <= b -> service B x a <= service B x b.
  Proof.
    revert b. apply Z.le_ind; [now intros ? ? ->|lia|]. intros t _ IH. unfold Z.succ.
    destruct (Z_le_dec 0 t).
    - rewrite service_step by easy. pose proof (copies_nonneg (ran (core_of x) t) x). lia.
    - rewrite (service_zero x t) in IH by lia. pose proof (service_nonneg x (t + 1)). lia.
  Qed.

  Lemma done_later x a b : done x a -> a <= b -> done x b.
  Proof. intros D G%(service_grows x). unfold ThreadModel.done in *. lia. Qed.

  Lemma service_le_cost x t : known x -> 0 <= t -> service B x t <= cost B x.
  Proof.
    intros K. revert t. apply natlike_ind; [rewrite service_zero by easy; now apply (within_wcet _ _ _ L)|].
    intros t T IH. unfold Z.succ. rewrite service_step by easy. unfold ran, copies.
    destruct running eqn:R; cbn [sum]; [|lia]. destruct instance_eq_dec as [->|]; [|lia].
    apply (only_ready _ _ _ L) in R as (_ & _ & _ & D & _). unfold ThreadModel.done in D. lia.
  Qed.

  Lemma undone_is_step x t : known x -> ~ done x t -> is_step x.
  Proof.
    intros K D. pose proof (within_wcet _ _ _ L x K). pose proof (service_nonneg x t). destruct K.
    split; [|easy]. apply in_steps. unfold ThreadModel.done in D. repeat split; [easy|lia].
  Qed.

  Lemma same_thread x y : is_step x -> is_step y -> thread_of (node_of x) = thread_of (node_of y) ->
    let u := node_of x in let v := node_of y in
    owner u = owner v /\ due u <= release v + period (owner v) /\ (number u = number v -> u = v) /\
    (number u <= number v -> release u <= release v /\ due u <= due v).
  Proof. intros [X _] [Y _] E. rewrite E in X. exact (of_steps _ S _ _ _ X Y). Qed.

  (* A job's steps are all due before those of the next are released. *)
  Lemma earlier_job x y : is_step x -> is_step y -> thread_of (node_of x) = thread_of (node_of y) ->
    job x < job y -> arrives B x + due (node_of x) <= released y.
  Proof.
    intros X Y E J. destruct (same_thread x y X Y E) as (O & D & _). unfold released, arrives. rewrite O.
    pose proof (gap (owner (node_of y)) (job x) (job y)). apply step_known in Y as [Y%(of_node _ S) _]. destruct X. nia.
  Qed.

  Lemma in_order x y : is_step x -> is_step y -> before x y ->
    released x <= released y /\ urgency x <= urgency y.
  Proof.
    intros X Y [E J]. destruct (same_thread x y X Y E) as (O & _ & _ & M).
    pose proof (earlier_job x y X Y E). apply step_known in X as [X%(of_node _ S) _], Y as [Y%(of_node _ S) _].
    unfold ThreadModel.urgency, released, arrives in *. rewrite E, O in *.
    destruct J as [|[J ?]]; [|rewrite J]; destruct policy; lia.
  Qed.

  (* Any set of steps has one that none of the set comes before. *)
  Lemma earliest (P : instance -> Prop) x : (forall y, P y -> known y) -> P x ->
    (forall y, P y -> (forall z, P z -> ~ before z y) -> False) -> False.
  Proof.
    intros K PX H. enough (G : forall j, 0 <= j -> forall n, 0 <= n -> forall y, job y = j -> number (node_of y) = n -> ~ P y).
    { destruct (K x PX) as [I%(of_node _ S) J]. now apply (G (job x) J (number (node_of x)) (proj1 I) x). }
    intros j J. pattern j. revert j J. apply Z_lt_induction. intros j JOBS n N. pattern n. revert n N.
    apply Z_lt_induction. intros n NUMBERS y <- <- PY. apply (H y PY). intros z PZ [_ O].
    destruct (K z PZ) as [I%(of_node _ S) J]. destruct O as [|[]].
    - apply (JOBS (job z) ltac:(lia) (number (node_of z)) (proj1 I) z); easy.
    - apply (NUMBERS (number (node_of z)) ltac:(lia) z); easy.
  Qed.

  (* A thread's part of a list of steps whose releases and marks lie within [a, a + t]. *)
  Lemma share_le_curve mark l h a t : within_wcets nodes l ->
    (forall x, In x l -> thread_of (node_of x) = h ->
      is_step x /\ a <= released x /\ arrives B x + mark (node_of x) <= a + t) ->
    share l h <= curve nodes mark h t.
  Proof.
    intros W H. apply Z.nlt_ge. intros LT. set (P x := In x l /\ thread_of (node_of x) = h).
    apply (either (exists x, P x)).
    2:{ intros NONE. enough (share l h <= 0) by (pose proof (largest_nonneg (map (fun s => curve_from mark (steps nodes h) s t) (steps nodes h))); unfold curve in LT; lia).
        apply sum_nonpos. intros x I. destruct is_on eqn:E; [|easy]. apply is_on_spec in E. destruct NONE. now exists x. }
    intros [x0 P0]. apply (earliest P x0); [intros y []; now apply step_known, H|easy|].
    intros y [IY TY] FIRST. destruct (H y IY TY) as (Y & AY & _). set (s := node_of y) in *.
    apply (Z.lt_irrefl (share l h)). eapply Z.le_lt_trans; [|exact LT]. unfold curve.
    rewrite <- (le_largest _ _ s) by (rewrite <- TY; apply Y).
    apply (share_le nodes l h (fun v => job y + one_if (number v <? number s))); [easy| |].
    { intros v. destruct Y, Z.ltb; simpl; lia. }
    intros x I T. destruct (H x I T) as (X & _ & M). split; [rewrite <- T; apply X|].
    assert (E : thread_of (node_of x) = thread_of s) by congruence.
    pose proof (FIRST x (conj I T)) as NB. unfold before in NB. fold s in NB.
    assert (J : job y + one_if (number (node_of x) <? number s) <= job x).
    { destruct (Z.ltb_spec (number (node_of x)) (number s)); simpl; apply Z.nlt_ge; intro; apply NB; (split; [easy|lia]). }
    split; [easy|].
    enough (job x - job y <= (release s + t - mark (node_of x)) / period (owner (node_of x))) by lia.
    destruct (same_thread x y X Y E) as (O & _). apply step_known in X as [X%(of_node _ S) _].
    apply Z.div_le_lower_bound; [lia|]. unfold released, arrives in *. fold s in O, AY. rewrite <- O in AY.
    pose proof (gap (owner (node_of x)) (job y) (job x)). destruct Y, Z.ltb; simpl in J; lia.
  Qed.

  (* From here on, step w is unfinished when it is due. *)
  Variable w : instance.
  Hypothesis KW : known w.
  Let e := arrives B w + due (node_of w).
  Hypothesis LATE : ~ done w e.

  Definition urgent x := is_step x /\ core_of x = core_of w /\ urgency x <= urgency w.

  (* Urgent work that was released before t is left at t. *)
  Definition backlog t := exists x, urgent x /\ released x < t /\ ~ done x t /\ ~ before w x.

  Lemma last_calm : (forall a, 0 <= a <= released w -> ~ backlog a ->
    (forall t, a < t <= e -> ~ ~ backlog t) -> False) -> False.
  Proof.
    intros H. enough (G : forall a, 0 <= a -> a <= released w -> (forall t, a < t <= e -> ~ ~ backlog t) -> False).
    - apply (G (released w)); [now apply released_nonneg|easy|]. intros t T []. exists w.
      pose proof (undone_is_step w e KW LATE). split; [easy|]. split; [easy|]. split; [|unfold before; lia].
      intros D. now apply LATE, (done_later w t).
    - intros a A. pattern a. revert a A. apply natlike_ind.
      + intros A F. apply (H 0); [easy| |easy]. intros (x & (X & _) & R & _).
        apply step_known, released_nonneg in X. lia.
      + intros a A IH A' F. apply (H (Z.succ a)); [lia| |easy]. intros BL. apply IH; [lia|].
        intros t T. destruct (Z.eq_dec t (Z.succ a)) as [->|]; [tauto|apply F; lia].
  Qed.

  Section Stretch.
    Variable a : Z.
    Hypothesis (A : 0 <= a <= released w) (CALM : ~ backlog a) (FULL : forall t, a < t <= e -> ~ ~ backlog t).

    (* A less urgent step that cannot be preempted, and has begun by a. *)
    Definition blocker y := is_step y /\ core_of y = core_of w /\ urgency w < urgency y /\
      preemptive (node_of y) = false /\ released y <= a.

    Definition fresh b x := urgent x /\ a <= released x < b /\ ~ before w x.

    Lemma is_fresh x t b : urgent x -> a <= t -> ~ done x t -> ~ before w x -> released x < b -> fresh b x.
    Proof.
      intros U T D NB R. split; [easy|]. split; [|easy]. split; [|easy]. apply Z.nlt_ge. intros EARLY.
      apply CALM. exists x. repeat (split; [easy|]). split; [|easy]. intros D'. now apply D, (done_later x a).
    Qed.

    Lemma has_ready t : a <= t < e ->
      (forall x, ready nodes B x t -> core_of x = core_of w -> urgency x <= urgency w -> False) -> False.
    Proof.
      intros T H. apply (FULL (t + 1)); [lia|]. intros (x & (X & C & U) & R & D & _).
      apply (earliest (fun y => known y /\ ~ done y t /\ (y = x \/ before y x)) x); [tauto| |].
      { split; [now apply step_known|]. split; [|tauto]. intros D'. apply D, (done_later x t); [easy|lia]. }
      intros y (K & DY & O) FIRST. pose proof (undone_is_step y t K DY) as Y.
      assert (G : released y <= released x /\ urgency y <= urgency x) by (destruct O as [->|]; [easy|now apply in_order]).
      apply (H y); [|destruct O as [->|[E _]]; [easy|unfold core_of in *; now rewrite E]|lia].
      split; [easy|]. split; [fold (released y); lia|]. split; [easy|]. intros z KZ BZ. apply Z.nlt_ge. intros DZ.
      apply (FIRST z); [|easy]. split; [easy|]. split; [unfold ThreadModel.done; lia|]. right.
      destruct O as [->|[E O]]; [easy|]. destruct BZ as [E' O']. split; [congruence|lia].
    Qed.

    (* Only the step that has the core at a can run against the order. *)
    Lemma lower_runs y t : a <= t < e -> running B (core_of w) t = Some y -> urgency w < urgency y ->
      (running B (core_of w) a = Some y -> blocker y -> False) -> False.
    Proof.
      intros T R U H. destruct (only_ready _ _ _ L _ _ _ R) as (C & K & _ & D & _).
      assert (HOLDS : forall t, a <= t < e -> running B (core_of w) t = Some y -> ~ ~ holds_core B y t).
      { intros t' T' R' N. apply (has_ready t' T'). intros x X CX UX. apply N, (by_urgency _ _ _ L x); [easy|congruence|lia]. }
      apply (HOLDS t T R). intros (NP & SERVED & _).
      assert (BEGUN : forall t, a <= t -> t < e -> 0 < service B y t -> 0 < service B y a).
      { intros t' T'. pattern t'. revert t' T'. apply Z.le_ind; [now intros ? ? ->|easy|]. intros m M IH M' P.
        apply IH; [lia|]. unfold Z.succ in P. rewrite service_step, C in P by lia. unfold ran, copies in P.
        destruct (running B (core_of w) m) eqn:R'; cbn [sum] in P; [|lia]. destruct instance_eq_dec as [->|]; [|lia].
        apply Z.nle_gt. intros ZERO. apply (HOLDS m); [lia|easy|]. intros (_ & ? & _). lia. }
      assert (R0 : running B (core_of w) a = Some y).
      { rewrite <- C. apply (not_preempted _ _ _ L). split; [easy|]. split; [now apply (BEGUN t)|].
        intros D'. now apply D, (done_later y a). }
      apply (H R0). apply (only_ready _ _ _ L) in R0 as (_ & _ & REL & _).
      split; [now apply (undone_is_step y t)|easy].
    Qed.

    (* The urgent steps that ran from a until b, once for each tick. The blocker had the other ticks. *)
    Definition log b l := (forall x, In x l -> fresh b x) /\ (forall x, copies l x <= service B x b) /\
      (b - a <= Z.of_nat (length l) \/ exists y, running B (core_of w) a = Some y /\ blocker y /\
        b - a <= Z.of_nat (length l) + service B y b).

    Lemma has_log b : a <= b -> b <= e -> (forall l, log b l -> False) -> False.
    Proof.
      intros AB. pattern b. revert b AB. apply Z.le_ind; [now intros ? ? ->| |].
      { intros _ H. apply (H []). split; [easy|]. split; [intros; apply service_nonneg|left; simpl; lia]. }
      intros t T IH E H. unfold Z.succ in *. apply IH; [lia|]. intros l (F & COPIES & LENGTH).
      assert (GROWS := fun x => service_grows x t (t + 1) ltac:(lia)).
      assert (F' : forall x, In x l -> fresh (t + 1) x) by (intros x (? & ? & ?)%F; split; [easy|split; [lia|easy]]).
      destruct (running B (core_of w) t) as [y|] eqn:R.
      2:{ apply (has_ready t); [lia|]. intros x X C _. apply (work_conserving _ _ _ L x t X). now rewrite C. }
      destruct (only_ready _ _ _ L _ _ _ R) as (C & K & REL & D & EARLIER).
      assert (ONE : service B y (t + 1) = service B y t + 1).
      { rewrite service_step, C by lia. unfold ran, copies. rewrite R. cbn [sum]. now destruct instance_eq_dec. }
      destruct (Z_le_dec (urgency y) (urgency w)).
      - apply (H (y :: l)). split; [|split].
        + intros x [<-|]; [|auto]. apply (is_fresh y t); [split; [now apply (undone_is_step y t)|easy]|easy|easy| |unfold released; lia].
          intros BW. apply LATE, (done_later w t); [auto|lia].
        + intros x. specialize (COPIES x). specialize (GROWS x). unfold copies in *. cbn [sum]. destruct instance_eq_dec as [<-|]; lia.
        + cbn [length]. destruct LENGTH as [|(z & ? & ? & ?)]; [lia|]. right. exists z. specialize (GROWS z). do 2 (split; [easy|]). lia.
      - apply (lower_runs y t); [lia|easy|lia|]. intros R0 BL. apply (H l). split; [easy|]. split.
        + intros x. now rewrite <- GROWS.
        + right. exists y. do 2 (split; [easy|]). pose proof (service_nonneg y t).
          destruct LENGTH as [|(z & RZ & _ & ?)]; [lia|]. replace z with y in * by congruence. lia.
    Qed.

    (* With the work that is left at b, more than b - a ticks were asked for. *)
    Lemma overfull b blocking : a < b <= e -> 0 <= blocking ->
      (forall y, blocker y -> wcet (node_of y) <= blocking) ->
      (forall l, (forall x, In x l -> fresh b x) -> within_wcets nodes l -> 0 < Z.of_nat (length l) ->
        b - a < Z.of_nat (length l) + blocking -> False) -> False.
    Proof.
      intros AB P BLOCKING H. apply (has_log b); [lia..|]. intros l (F & COPIES & LENGTH).
      apply (FULL b AB). intros (z & U & R & D & NB). apply (H (z :: l)).
      - intros x [<-|]; [|auto]. apply (is_fresh z b); easy || lia.
      - intros x K. specialize (COPIES x). pose proof (service_le_cost x b K). pose proof (within_wcet _ _ _ L x K).
        unfold copies, ThreadModel.done in *. cbn [sum]. destruct instance_eq_dec as [->|]; lia.
      - cbn [length]. lia.
      - cbn [length]. destruct LENGTH as [|(y & _ & BL & ?)]; [lia|]. pose proof (BLOCKING y BL).
        pose proof (step_known y (proj1 BL)) as K. pose proof (service_le_cost y b K). pose proof (within_wcet _ _ _ L y K). lia.
    Qed.
  End Stretch.
End Late.
