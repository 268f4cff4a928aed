(* The model of threads has legal behaviours in which work is done, and its theorem can be false. *)
From Coq Require Import ZArith List Lia.
From Dagrta Require Import ThreadModel.
Import ListNotations.
Open Scope Z_scope.

(* One node of two ticks, which is due at the given time. Only its first job has a cost. *)
Definition only due_at := Node 0 (Task 0 10 0) 2 10 true [] (Thread 0 0 0) 0 due_at.
Definition first_job due_at := Instance (only due_at) 0.

Definition at_once due_at := {|
  arrival k j := j * period k;
  cost x := if instance_eq_dec x (first_job due_at) then 2 else 0;
  running c t := if ((c =? 0) && (0 <=? t) && (t <? 2))%bool then Some (first_job due_at) else None
|}.

Lemma served due_at t : service (at_once due_at) (first_job due_at) t = Z.min 2 (Z.max 0 t).
Proof.
  unfold service. replace (Z.max 0 t) with (Z.of_nat (Z.to_nat t)) by lia.
  induction (Z.to_nat t) as [|n IH]; [easy|].
  rewrite seq_S, flat_map_app, count_occ_app, Nat2Z.inj_add, IH. cbn [flat_map Nat.add running at_once].
  change (core_of _ =? 0) with true. destruct (Z.leb_spec 0 (Z.of_nat n)), (Z.ltb_spec (Z.of_nat n) 2); try lia.
  - cbn [andb app]. rewrite count_occ_cons_eq by easy. cbn [count_occ]. lia.
  - cbn [andb app count_occ]. lia.
Qed.

Lemma undone due_at x t : ~ done (at_once due_at) x t <-> x = first_job due_at /\ t < 2.
Proof.
  unfold done. cbn [cost at_once]. destruct instance_eq_dec as [->|].
  - rewrite served. split; [split; [easy|]|]; lia.
  - unfold service. split; [lia|tauto].
Qed.

Theorem at_once_is_legal policy due_at : legal policy [only due_at] (at_once due_at).
Proof.
  split; cbn [arrival cost running at_once]; try lia.
  - intros x [[<-|[]] _]. destruct instance_eq_dec; simpl; lia.
  - intros c t x. destruct (Z.eqb_spec c 0) as [->|], (Z.leb_spec 0 t), (Z.ltb_spec t 2); try easy.
    intros [= <-]. split; [easy|]. split; [split; [now left|easy]|]. split; [easy|]. split; [now apply undone|].
    intros y [[E|[]] J] [_ O]. rewrite <- E in O. simpl in O. lia.
  - intros x t (_ & R & [-> T]%undone & _). change (0 <= t) in R. change (core_of _ =? 0) with true.
    now destruct (Z.leb_spec 0 t), (Z.ltb_spec t 2); try lia.
  - now intros x t (P & _ & [-> _]%undone).
  - intros x y t (_ & _ & [-> _]%undone & _). destruct andb; [|easy]. intros [= <-]. lia.
Qed.

Theorem a_window_of_one_tick_is_too_short policy : ~ threads_schedulable policy [only 1].
Proof.
  intros [_ H]. destruct (H _ (at_once_is_legal policy 1)) as [_ ENDS].
  assert (K : known [only 1] (first_job 1)) by (split; [now left|easy]).
  apply ENDS in K. inversion K as [? ? _ D]. revert D. now apply undone.
Qed.
