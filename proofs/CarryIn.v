(* Facts 2 and 3, the bound of chain, and the carry-in lemma. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service Load Progress.
Import ListNotations.
Open Scope Z_scope.

Section CarryIn.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation ended := (ended tasks B).
Notation run := (@run B).
Notation open := (@open tasks B).
Notation busy := (@busy tasks B).
Notation above := (@above B).
Notation job_left := (@job_left tasks B).
Notation full := (@full m tasks B).
Notation busy_in := (@busy_in tasks B).
Notation left_in := (@left_in tasks B).
Notation serves := (@serves tasks B).

(* Any b of the first R ticks after r hold at most I work of the tasks above i. *)
Definition meets i r R b I :=
  forall e w, r <= e <= r + R -> (forall t, 0 <= w t <= 1) -> sum_ticks r e w <= b ->
  sum_ticks r e (fun t => w t * above i t) <= I.

(* The jobs before j have ended. *)
Definition done i j t := forall j' u, (j' < j)%nat -> (u < size (task_at tasks i))%nat ->
  ended t (Node i j' u).

(* Job j has n jobs before it in a busy window that opens at r. *)
Inductive queued i r : nat -> nat -> Prop :=
| first_job j : open i j r -> queued i r 0 j
| next_job n j : queued i r n j -> (forall e, done i (S j) e -> open i (S j) e) ->
  queued i r (S n) (S j).

(* Jobs that have ended stay ended. *)
Lemma done_mono i j t t' : t <= t' -> done i j t -> done i j t'.
Proof. intros T D j' u ? ?. eapply (ended_mono H); eauto. Qed.

(* They have nothing left. *)
Lemma done_left i j t : done i (S j) t -> job_left t i j <= 0.
Proof.
  intros D. rewrite <- (sum_zero (nodes (task_no i)) (fun _ => 0)) by easy. apply sum_le.
  intros v ?%in_nodes. apply (@ended_work_left tasks B). auto.
Qed.

(* An open job with nothing left joins them. *)
Lemma done_next i j r e : open i j r -> r <= e -> job_left e i j <= 0 -> done i (S j) e.
Proof.
  intros O E Z j' u J U. destruct (Nat.eq_dec j' j) as [->|]; [eapply (nothing_left H); eauto|].
  apply (done_mono i j r e E (proj2 O)); [lia|easy].
Qed.

(* A function stays positive, or has a first point at which it is not. *)
Lemma first_zero (f : Z -> Z) a : forall b, a <= b ->
  (forall t, a <= t < b -> 0 < f t) \/ exists c, a <= c < b /\ f c <= 0 /\ forall t, a <= t < c ->
    0 < f t.
Proof.
  refine (time_ind _ _ _ _); [left; lia|].
  intros b ? [K|(c & ? & ?)]; [|right; exists c; split; [lia|easy]].
  destruct (Z_lt_dec 0 (f b)); [left|right; exists b; split; [lia|split; [lia|easy]]].
  intros t ?. destruct (Z.eq_dec t b) as [->|]; [easy|apply K; lia].
Qed.

Section Cover.
Variables (i : nat) (S : nat -> Z) (L : Z) (ps : list (list nat)).
Notation k := (task_no i).
Hypotheses (TM : timed k S L) (L0 : 0 <= L) (CH : Forall (is_chain k) ps) (K1 : 1 <= width ps).

(* The processors of job j's covered nodes. *)
Let on_chains j t := busy_in (covered ps) t i j.

(* Those of its other nodes. *)
Let off_chains j t := busy_in (bare ps) t i j.

(* A full tick in which all the chains run. *)
Let is_a j t := full i j t && (width ps <=? on_chains j t).

(* A full tick in which fewer do. *)
Let is_f j t := full i j t && (on_chains j t <? width ps).

(* A tick that is not full, in which an uncovered node runs. *)
Let is_u j t := negb (full i j t) && (0 <? off_chains j t).

(* A tick that is not full, in which only covered nodes run. *)
Let is_c j t := negb (full i j t) && (off_chains j t <=? 0).

(* The ticks that serve the covered nodes. *)
Let is_ac j t := is_a j t || is_c j t.

(* The ticks that are not full. *)
Let is_uc j t := negb (full i j t).

(* J t is the job whose turn it is in tick t. *)
Let count (g : nat -> Z -> bool) (J : Z -> nat) r e := sum_ticks r e (fun t => Z.b2z (g (J t) t)).

(* Goes through the four kinds of tick. *)
Ltac kinds j t := unfold is_ac, is_uc, is_a, is_f, is_u, is_c in *; destruct (full i j t) eqn:?F;
  destruct (Z.leb_spec (width ps) (on_chains j t)), (Z.ltb_spec (on_chains j t) (width ps)),
    (Z.ltb_spec 0 (off_chains j t)), (Z.leb_spec (off_chains j t) 0);
  cbn [andb orb negb Z.b2z] in *; try bool_lia.

(* Ticks of kinds a and c serve the covered nodes. *)
Lemma serves_covered j r :
  open i j r -> forall t, r <= t -> is_ac j t = true -> serves i j (covered ps) t.
Proof.
  intros O t T E. kinds j t.
  1,2: intros v (p & I & V%mem_in)%existsb_exists P A; rewrite Forall_forall in CH;
    pose proof (sum_lt ps _ (fun _ => 1) p (fun p I => (chain_le_1 H) p t i j (CH p I)) I) as Q;
    rewrite sum_const in Q; pose proof (covered_by_chains H ps t i j);
    destruct (part_pos k (fun v => mem v p) (fun v => run t (Node i j v))) as (w & _ & W & R);
    [unfold on_chains, width, Load.busy_in in *; lia|]; pose proof (run_work_left H _ _ R);
    destruct (CH p I w v (proj1 (mem_in _ _) W) V) as [->|[C|C]];
    [easy|apply A in C; [lia|apply existsb_exists; eauto]|apply (run_ancestor H t i j) in C; lia].
  all: apply (serves_if_not_full H i j r); auto; intros u R; destruct (covered ps u) eqn:U; [easy|];
    enough (run t (Node i j u) <= off_chains j t) by lia;
    apply (part_term k (bare ps) (fun v => run t (Node i j v)));
      [intros; apply (run_nonneg H)|eapply (run_range H), R|unfold bare; now rewrite U].
Qed.

(* Fact 2: after s such ticks, the covered nodes have no more left than the ideal schedule at s. *)
Lemma fact2 j r e : open i j r -> r <= e ->
  left_in (covered ps) e i j <= ideal_left k S (count is_ac (fun _ => j) r e).
Proof.
  intros O E. apply sum_le. intros v V%in_nodes. pose proof (wcet_nonneg H i v).
  destruct covered eqn:X; [|lia].
  apply Z.min_glb; [apply (work_left_wcet H)|].
  apply (progress H i j r S L O TM (covered ps)); auto. now apply serves_covered.
Qed.

(* So at most L ticks are of those kinds. *)
Lemma fact2_at_most_L j r e :
  open i j r -> r <= e -> (forall t, r <= t < e -> 0 < job_left t i j) ->
    count is_ac (fun _ => j) r e <= L.
Proof.
  intros O. apply (at_most_L H i j r S L O TM (covered ps)); [easy|now apply serves_covered|].
  intros t T E P.
  pose proof (runs_if_not_full H i j r O t T P) as Q. unfold Load.busy in Q.
  rewrite (part_split _ ps) in Q.
  change (0 < on_chains j t).
  change (full i j t = false -> 0 < on_chains j t + off_chains j t) in Q. kinds j t.
Qed.

(* Fact 3: once b ticks were full, fewer than b - U were of the kinds f and u. *)
Lemma fact3 J r e R b I U : r <= e <= r + R -> 1 <= b -> 0 <= U -> meets i r R b I ->
  (width ps - 1) * b + (sum_ticks r e (fun t => off_chains (J t) t) + U) + I < m * b ->
  b <= count is_a J r e + count is_f J r e -> count is_f J r e + count is_u J r e <= b - 1 - U.
Proof.
  intros E B1 U0 MT STAR AF.
  assert (P : forall g, 0 <= count g J r e) by (intros; apply sum_ticks_nonneg; intros;
    now destruct g).
  assert (Z : forall (g : nat -> Z -> bool) t, 0 <= Z.b2z (g (J t) t) <= 1) by (intros;
    now destruct g).
  pose proof (P is_a). pose proof (P is_f). pose proof (P is_u). set (f := count is_f J r e) in *.
  destruct (choose r e _ (proj1 E) (Z is_f) (Z.min b f)) as (wfull & WF & SF);
    [change (0 <= Z.min b f <= f); lia|].
  destruct (choose r e _ (proj1 E) (Z is_a) (b - Z.min b f)) as (wa & WA & SA);
    [fold (count is_a J r e); lia|].
  assert (W : forall t, 0 <= wfull t + wa t <= 1) by (intros t; specialize (WF t);
    specialize (WA t); cbv beta in *; kinds (J t) t).
  assert (SW : sum_ticks r e (fun t => wfull t + wa t) = b) by (rewrite sum_add; lia).
  pose proof (MT e _ E W ltac:(lia)) as HI. cbv beta in HI.
  assert (Q : sum_ticks r e (fun t => m * (wfull t + wa t) + Z.b2z (is_u (J t) t)) <=
    sum_ticks r e (fun t => (wfull t + wa t) * above i t +
      ((width ps - 1) * (wfull t + wa t) + (wa t + off_chains (J t) t)))).
  { apply sum_le. intros t _. specialize (WF t). specialize (WA t). specialize (W t).
  cbv beta in *. set (j := J t) in *.
    pose proof (busy_in_nonneg H (bare ps) t i j : 0 <= off_chains j t).
    pose proof (covered_le_width H ps t i j CH : on_chains j t <= _).
    assert (Q : full i j t = true -> m <= above i t + (on_chains j t + off_chains j t)).
    { unfold Load.full, Load.busy. rewrite (part_split _ ps). apply Z.leb_le. }
    assert (X : (wfull t = 0 \/ wfull t = 1) /\ (wa t = 0 \/ wa t = 1)) by lia.
    destruct X as [[X|X] [Y|Y]]; rewrite X, Y in *; kinds j t. }
  rewrite sum_add, sum_mul, SW in Q. rewrite sum_add, sum_add, sum_mul, SW, sum_add, SA in Q.
  fold (count is_u J r e) in Q. lia.
Qed.

(* Job j has its turn from r1 on. *)
Let turn (J : Z -> nat) r1 j t := if t <? r1 then J t else j.

(* A sum over turns may be cut at r1. *)
Lemma turn_split (g : nat -> Z -> Z) J r r1 e j : r <= r1 <= e ->
  sum_ticks r e (fun t => g (turn J r1 j t) t) = sum_ticks r r1 (fun t => g (J t) t) +
    sum_ticks r1 e (g j).
Proof.
  intros. rewrite (sum_ticks_split r r1 e) by easy. unfold turn.
  f_equal; apply sum_ext; intros t ?%in_ticks; destruct (Z.ltb_spec t r1); easy || lia.
Qed.

(* So may a count of ticks. *)
Lemma count_split g J r r1 e j :
  r <= r1 <= e -> count g (turn J r1 j) r e = count g J r r1 + count g (fun _ => j) r1 e.
Proof. apply (turn_split (fun j t => Z.b2z (g j t))). Qed.

(* A job's uncovered nodes do, and have left, at most their WCETs. *)
Lemma uncovered_work j r e :
  open i j r -> r <= e -> sum_ticks r e (off_chains j) + left_in (bare ps) e i j <= uncovered k ps.
Proof.
  intros O%(open_nonneg H) E. unfold off_chains. rewrite <- (@left_in_add tasks B) by easy.
  apply (left_in_wcet H).
Qed.

(* Each earlier job of the busy window has used at most L ticks of either sort. *)
Lemma earlier_jobs r n j :
  queued i r n j -> forall e, r <= e -> done i j e -> exists r1 J, r <= r1 <= e /\ open i j r1 /\
  count is_uc J r r1 <= Z.of_nat n * L /\ count is_ac J r r1 <= Z.of_nat n * L /\
  sum_ticks r r1 (fun t => off_chains (J t) t) <= Z.of_nat n * uncovered k ps.
Proof.
  induction 1 as [j O|n j _ IH NX]; intros e E D.
  - exists r, (fun _ => j). unfold count. rewrite ticks_nil by lia. simpl. split; [lia|]. now split.
  - destruct (IH e E) as (r1 & J & ? & O & ? & ? & ?); [intros ? ? ?; apply D; lia|].
    apply done_left in D.
    destruct (first_zero (fun t => job_left t i j) r1 (e + 1)) as [K|(r2 & ? & Z & P)];
      [lia|specialize (K e); lia|].
    exists r2, (turn J r1 j). split; [lia|]. split; [apply NX, (done_next i j r1); auto; lia|].
    rewrite !count_split, (turn_split off_chains) by lia.
    pose proof (fact2_at_most_L j r1 r2 O ltac:(lia) P).
    pose proof (slack_at_most_L H i j r1 S L O TM r2 L0 ltac:(lia) P :
      count is_uc (fun _ => j) r1 r2 <= L).
    pose proof (uncovered_work j r1 r2 O). pose proof (left_in_nonneg H (bare ps) r2 i j). lia.
Qed.

Variables (r : Z) (n j : nat) (R b I : Z).
Notation r0 := (r + Z.of_nat n * L + (b - 1)).
Hypotheses (G : gapless k S L) (QU : queued i r n j) (DN : done i j r0) (B1 : 1 <= b) (MT :
  meets i r R b I).
Hypothesis STAR : (width ps - 1) * b + (Z.of_nat n + 1) * uncovered k ps + I < m * b.
Hypothesis FITS : (Z.of_nat n + 1) * L + b - 1 <= R.

(* At r0 + s, the job has no more left than the ideal schedule at time s. *)
Lemma carry_in_within s : 0 <= s <= L -> job_left (r0 + s) i j <= ideal_left k S s.
Proof.
  intros SL. destruct (earlier_jobs r n j QU r0 ltac:(nia) DN) as (r1 & J0 & ? & O & ? & ? & ?).
  set (e := r0 + s). assert (E : r1 <= e) by lia. set (J := turn J0 r1 j).
  destruct (Z_le_dec s (count is_uc (fun _ => j) r1 e));
    [rewrite (fact1 H i j r1 S L O TM e E); now apply ideal_left_mono|].
  destruct (Z_lt_dec 0 (job_left e i j)) as [P|].
  2: { enough (0 <= ideal_left k S s) by lia. apply sum_nonneg. intros v _.
  pose proof (wcet_nonneg H i v). lia. }
  assert (X : count is_a J r e + count is_f J r e + count is_uc J r e = (e - r) * 1).
  { unfold count. rewrite <- sum_ticks_const, <- !sum_add by lia. apply sum_ext. intros t _.
  kinds (J t) t. }
  assert (Y : count is_ac J r e + count is_f J r e + count is_u J r e = (e - r) * 1).
  { unfold count. rewrite <- sum_ticks_const, <- !sum_add by lia. apply sum_ext. intros t _.
  kinds (J t) t. }
  pose proof (count_split is_uc J0 r r1 e j ltac:(lia)) as X'.
  pose proof (count_split is_ac J0 r r1 e j ltac:(lia)) as Y'.
  pose proof (turn_split off_chains J0 r r1 e j ltac:(lia)) as U'. fold J in X', Y', U'.
  pose proof (uncovered_work j r1 e O E). pose proof (left_in_nonneg H (bare ps) e i j) as U0.
  pose proof (fact3 J r e R b I _ ltac:(lia) B1 U0 MT ltac:(lia) ltac:(lia)).
  pose proof (fact2 j r1 e O E).
  pose proof (fact2_at_most_L j r1 e O E ltac:(intros t ?; pose proof (left_mono H i j t e); lia)).
  pose proof (ideal_left_falls k S L s (count is_ac (fun _ => j) r1 e) G).
  unfold Load.job_left. rewrite (part_split _ ps).
  fold (left_in (covered ps) e i j) (left_in (bare ps) e i j). lia.
Qed.

(* The carry-in lemma: the job is never behind the ideal schedule that starts at r0. *)
Theorem carry_in t : job_left t i j <= ideal_left k S (t - r0).
Proof.
  destruct (Z_lt_dec t r0); [apply sum_le; intros v ?%in_nodes%TM;
    pose proof (work_left_wcet H t i j v); lia|].
  rewrite (left_mono H i j (r0 + Z.min (t - r0) L) t), carry_in_within by lia. apply sum_le.
  intros v ?%in_nodes%TM. lia.
Qed.

(* So it has ended L ticks after r0. *)
Theorem chain_bound : done i (Datatypes.S j) (r0 + L).
Proof.
  destruct (earlier_jobs r n j QU r0 ltac:(nia) DN) as (r1 & _ & ? & O & _).
  apply (done_next i j r1); [easy|lia|].
  rewrite carry_in. unfold ideal_left. rewrite sum_zero; [easy|]. intros u ?%in_nodes%TM.
  pose proof (wcet_nonneg H i u). lia.
Qed.
End Cover.
End CarryIn.
