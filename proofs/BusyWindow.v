(* From one job to all jobs of a task, for any deadline. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service Load Progress CarryIn.
Import ListNotations.
Open Scope Z_scope.

Section BusyWindow.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation ended := (ended tasks B).
Notation open := (@open tasks B).
Notation above := (@above B).
Notation job_left := (@job_left tasks B).
Notation meets := (@meets B).
Notation done := (@done tasks B).
Notation queued := (@queued tasks B).

(* Whether the earlier jobs have ended can be decided. *)
Lemma done_or_not i t : forall j r, release B i j = Some r -> r <= t -> done i j t \/ ~ done i j t.
Proof.
  induction j as [|j IH]; intros r' J T; [left; intros ? ? ?; lia|].
  destruct (sporadic _ _ _ _ H _ _ _ J) as (r & J' & ?). pose proof (proj1 (is_well_formed H i)).
  destruct (IH r J') as [D|D]; [lia| |right; contradict D; intros ? ? ?; apply D; lia].
  destruct (Z_le_dec (job_left t i j) 0) as [|N];
    [left|right; contradict N; now apply (@done_left tasks B)].
  apply (done_next H i j t); [|lia|easy]. split; [exists r; split; [easy|lia]|easy].
Qed.

(* The inequality (star) for the first n + 1 jobs of a busy window. *)
Definition star i L (n : nat) b :=
  1 <= b /\ exists ps, Forall (is_chain (task_no i)) ps /\ 1 <= width ps /\
  forall r, 0 <= r -> exists R I, meets i r R b I /\ (Z.of_nat n + 1) * L + b - 1 <= R /\
    (width ps - 1) * b + (Z.of_nat n + 1) * uncovered (task_no i) ps + I < m * b.

(* Job n passes with b, and then either the window closes or the next job passes. *)
Inductive closes i L lag : nat -> Z -> Prop :=
  Closes n b : star i L n b -> Z.of_nat n * L + b - 1 <= Z.of_nat n * period (task_no i) + lag ->
    (Z.of_nat n + 1) * L + b - 1 <= (Z.of_nat n + 1) * period (task_no i) \/
      (exists b', b <= b' /\ closes i L lag (S n) b') ->
    closes i L lag n b.

(* If the window closes, each job ends within lag + L and obeys the carry-in lemma. *)
Theorem busy_window i St L lag b0 :
  timed (task_no i) St L -> gapless (task_no i) St L -> 0 <= L -> closes i L lag 0 b0 ->
  forall j rj, release B i j = Some rj ->
  done i (S j) (rj + lag + L) /\ forall t,
    job_left t i j <= ideal_left (task_no i) St (t - rj - lag).
Proof.
  intros TM G L0 C0.
  set (P j rj r n b := 0 <= r /\ r + Z.of_nat n * period (task_no i) <= rj /\ closes i L lag n b /\
    queued i r n j /\ done i j (r + Z.of_nat n * L + (b - 1))).
  assert (USE : forall j rj r n b, P j rj r n b ->
    done i (S j) (r + Z.of_nat n * L + (b - 1) + L) /\
    forall t, job_left t i j <= ideal_left (task_no i) St (t - (r + Z.of_nat n * L + (b - 1)))).
  { intros j rj r n b (R0 & _ & C & Q & D). destruct C as [n b (B1 & ps & CH & W & K) _ _].
  destruct (K r R0) as (R & I & ? & ? & ?).
    split; [eapply (chain_bound H)|eapply (carry_in H)]; eauto. }
  assert (FIRST : forall j rj, release B i j = Some rj -> done i j rj -> exists r n b,
    P j rj r n b).
  { intros j rj J D. exists rj, 0%nat, b0.
  assert (O : open i j rj) by (split; [exists rj; split; [easy|lia]|easy]).
    split; [eapply (open_nonneg H), O|]. split; [lia|]. split; [easy|]. split; [now constructor|].
    revert D. apply (done_mono H). inversion C0 as [? ? [? _]]. lia. }
  assert (ALL : forall j rj, release B i j = Some rj -> exists r n b, P j rj r n b).
  { induction j as [|j IH]; intros r' J; [apply FIRST; [easy|intros ? ? ?; lia]|].
    destruct (done_or_not i r' _ _ J (Z.le_refl _)) as [|ND]; [auto|].
    destruct (sporadic _ _ _ _ H _ _ _ J) as (rj & (r & n & b & K)%IH & ?).
    pose proof (proj1 (USE _ _ _ _ _ K)) as D.
    destruct K as (? & ? & C & Q & _).
    destruct C as [n b _ _ [|(b' & ? & ?)]]; [destruct ND; revert D; apply (done_mono H); lia|].
    exists r, (S n), b'. split; [easy|]. split; [lia|]. split; [easy|].
    split; [|revert D; apply (done_mono H); lia].
    constructor; [easy|]. intros e E. split; [|easy]. exists r'. split; [easy|]. apply Z.nlt_ge.
    contradict ND. revert E. apply (done_mono H). lia. }
  intros j rj (r & n & b & K)%ALL. destruct (USE _ _ _ _ _ K) as [D CI].
  destruct K as (_ & ? & C & _). destruct C as [n b _ ? _].
  split; [revert D; apply (done_mono H); lia|]. intros t. rewrite CI. apply ideal_left_mono. lia.
Qed.

(** * With R <= T, each job is open at its release *)
(* With a bound of at most T, each job is open at its release. *)
Lemma open_at_release i R j r :
  R <= period (task_no i) -> ends_within tasks B i R -> release B i j = Some r -> open i j r.
Proof.
  intros RT E J. split; [exists r; split; [easy|lia]|]. intros j' u L U.
  destruct (release_gap H i j' j r) as (r' & J' & ?); [lia|easy|].
  pose proof (proj1 (is_well_formed H i)).
  eapply (ended_mono H), (E _ _ _ J' U). nia.
Qed.

(* So such a bound may be proved for open jobs alone. *)
Lemma job_by_job i R : R <= period (task_no i) ->
  (forall j r v, release B i j = Some r -> open i j r -> (v < size (task_no i))%nat ->
    ended (r + R) (Node i j v)) -> ends_within tasks B i R.
Proof.
  intros RT K j. induction j as [j IH] using lt_wf_ind. intros r v J. apply K; [easy|].
  split; [exists r; split; [easy|lia]|]. intros j' u L U.
  destruct (release_gap H i j' j r) as (r' & J' & ?); [lia|easy|].
  pose proof (proj1 (is_well_formed H i)).
  eapply (ended_mono H), (IH _ L _ _ J' U). nia.
Qed.

(* Graham's bound for the top task: R = L + (C - L)/m, rounded down. Here p is a path of length
   L. *)
Theorem graham S L p : timed (task_no 0) S L -> gapless (task_no 0) S L -> 0 <= L ->
  is_chain (task_no 0) p ->
  let R := L + uncovered (task_no 0) [p] / m in R <= period (task_no 0) -> ends_within tasks B 0 R.
Proof.
  intros TM G L0 C R RT j r v J V. pose proof (some_processor _ _ _ _ H).
  set (U := uncovered (task_no 0) [p]) in *.
  assert (0 <= U / m) by (apply Z.div_pos; [apply part_nonneg, (wcet_nonneg H)|lia]).
  replace (r + R) with (r + U / m + L) by lia.
  apply (busy_window 0 S L (U / m) (U / m + 1)) with (j := j); auto.
  constructor; [|lia|left; lia]. split; [lia|]. exists [p]. split; [auto|]. split; [easy|].
  exists R, 0. split; [|split; [lia|]].
  - intros e w _ _ _. rewrite sum_zero; [easy|]. intros. unfold Load.above. simpl. lia.
  - fold U. change (width [p]) with 1. pose proof (Z.mul_succ_div_gt U m). lia.
Qed.
End BusyWindow.
