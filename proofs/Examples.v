(* The model is neither vacuous nor too weak. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Service Load Progress CarryIn BusyWindow Check Sound.
Import ListNotations.
Open Scope Z_scope.
Local Open Scope lazy_bool_scope.

(** * Every pattern of releases and costs has a legal schedule, which can be computed *)
Section Greedy.
Variables (m : Z) (tasks : list task) (ranks : list (list nat)) (rel :
  nat -> nat -> option Z) (cst : node -> Z).
Notation task_no := (task_at tasks).

(* [past] lists a node once for each tick in which it has run. *)
Definition served past n := cst n <=? Z.of_nat (count_occ node_eq_dec past n).

(* Decides [enabled]. *)
Fixpoint enabledb (fuel : nat) t past (n : node) : bool :=
  match fuel with O => false | S f =>
    let (i, j, v) := n in let endedb n := if served past n then enabledb f t past n else false in
    match rel i j with Some r => r <=? t | None => false end &&&
    forallb (fun j' => forallb (fun u => endedb (Node i j' u)) (nodes (task_no i))) (seq 0 j) &&&
    forallb (fun e => if (snd e =? v)%nat then endedb (Node i j (fst e)) else true)
      (edges (task_no i))
  end.

(* Enough fuel for that. *)
Definition depth n := (job_of n * size (task_no (task_of n)) + index_of n)%nat.

(* The nodes that are ready at instant t. *)
Definition ready_nodes (t : nat) past :=
  filter (fun n => if served past n then false else enabledb (S (depth n)) (Z.of_nat t) past n)
    (flat_map (fun i => flat_map (fun j => map (Node i j) (nodes (task_no i))) (seq 0 (S t)))
      (seq 0 (length tasks))).

(* Decides [outranks]. *)
Definition better a b := ((task_of a <? task_of b) || (task_of a =? task_of b) &&
  (rank ranks a <? rank ranks b))%nat.

(* A node that none of the others outranks. *)
Fixpoint best x l := match l with [] => x | y :: r => let b := best y r in
  if better b x then b else x end.

(* The best n nodes. *)
Fixpoint pick (n : nat) l :=
  match n, l with S n', x :: r => best x r :: pick n' (remove node_eq_dec (best x r) l) | _, _ =>
    [] end.

(* The nodes that run in tick t. *)
Definition tick t past := pick (Z.to_nat m) (ready_nodes t past).

(* All that have run before it. *)
Fixpoint past_of t := match t with O => [] | S t' => let p := past_of t' in p ++ tick t' p end.

(* The schedule that always runs the best ready nodes. *)
Definition greedy :=
  {| release := rel; cost := cst; running t :=
    if t <? 0 then [] else tick (Z.to_nat t) (past_of (Z.to_nat t)) |}.

(* [better] is right. *)
Lemma better_spec a b : BoolSpec (outranks ranks a b) (~ outranks ranks a b) (better a b).
Proof.
  unfold better, outranks. destruct (Nat.ltb_spec (task_of a) (task_of b)),
    (Nat.eqb_spec (task_of a) (task_of b)),
    (Nat.ltb_spec (rank ranks a) (rank ranks b)); constructor; lia.
Qed.

(* So is [best]. *)
Lemma best_spec l : forall x, In (best x l) (x :: l) /\ forall y, In y (x :: l) ->
  ~ outranks ranks y (best x l).
Proof.
  induction l as [|z l IH]; intros x;
    [simpl; split; [auto|]; intros y [<-|[]]; unfold outranks; lia|].
  cbn [best]. destruct (IH z) as [I K].
  destruct (better_spec (best z l) x); (split; [simpl in *; tauto|]);
    intros y [<-|?%K]; unfold outranks in *; lia.
Qed.

(* So is [pick]. *)
Lemma pick_spec n : forall l, NoDup (pick n l) /\ incl (pick n l) l /\
  (length (pick n l) <= n)%nat /\
  forall a, In a l -> ~ In a (pick n l) -> length (pick n l) = n /\ forall b, In b (pick n l) ->
    ~ outranks ranks a b.
Proof.
  induction n as [|n IH]; [|intros [|x r]]; [simpl; repeat split; solve [constructor|easy|lia]..|].
  cbn [pick]. destruct (best_spec r x) as [I K]. set (b := best x r) in *.
  destruct (IH (remove node_eq_dec b (x :: r))) as (N & S & L & W). set (p := pick n _) in *.
  split; [constructor; [now intros ?%S%remove_In|easy]|].
  split; [intros y [<-|[? _]%S%in_remove]; easy|]. split; [simpl; lia|].
  intros a A [? NP]%not_in_cons. destruct (W a) as [? ?]; auto using in_in_remove.
  split; [simpl; lia|]. intros c [<-|]; auto.
Qed.

Hypotheses (M : 1 <= m) (WF : forall i, well_formed (task_no i)).
Hypothesis KNOWN : forall i j r, rel i j = Some r -> (i < length tasks)%nat /\ 0 <= r.
Hypothesis SPORADIC : forall i j r', rel i (S j) = Some r' -> exists r, rel i j = Some r /\
  r + period (task_no i) <= r'.
Hypothesis COST : forall n, 0 <= cst n <= wcet (task_no (task_of n)) (index_of n).

(* So is [served]. *)
Lemma served_spec t n : served (past_of t) n = true <-> cst n <= service greedy n (Z.of_nat t).
Proof.
  unfold served, service. rewrite Nat2Z.id, Z.leb_le.
  replace (flat_map _ _) with (past_of t); [easy|].
  induction t; [easy|]. rewrite seq_S, map_app, flat_map_app, <- IHt.
  cbn [past_of map flat_map running greedy Nat.add].
  rewrite Nat2Z.id, app_nil_r. destruct (Z.ltb_spec (Z.of_nat t) 0); [lia|easy].
Qed.

(* So is [enabledb], with enough fuel. *)
Lemma enabledb_spec t fuel : forall n, (depth n < fuel)%nat ->
  enabledb fuel (Z.of_nat t) (past_of t) n = true <-> enabled tasks greedy (Z.of_nat t) n.
Proof.
  induction fuel as [|f IH]; [easy|]. intros [i j v] D. unfold depth in *.
  cbn [enabledb task_of job_of index_of] in *.
  assert (E : forall j' u, (j' * size (task_no i) + u < f)%nat ->
    (if served (past_of t) (Node i j' u) then enabledb f (Z.of_nat t) (past_of t) (Node i j' u)
      else false) = true <->
    ended tasks greedy (Z.of_nat t) (Node i j' u)).
  { intros j' u ?. pose proof (served_spec t (Node i j' u)) as S.
  specialize (IH (Node i j' u) ltac:(easy)).
    destruct served; (split; [constructor|inversion 1]); try easy; tauto. }
  rewrite <- !andb_lazy_alt, !andb_true_iff, !forallb_forall. split.
  - intros [[R J] P]. destruct (rel i j) as [r|] eqn:X; [|easy].
    apply (Enabled _ _ _ i j v r); [easy|now apply Z.leb_le|..].
    + intros j' u ? ?. apply E; [nia|]. specialize (J j' ltac:(apply in_seq; lia)).
      rewrite forallb_forall in J. now apply J, in_nodes.
    + intros u I. apply E; [apply WF in I; lia|]. apply P in I. simpl in I.
      now rewrite Nat.eqb_refl in I.
  - inversion 1 as [? ? ? r X ? J P]; subst. simpl in X. rewrite X.
    split; [split; [now apply Z.leb_le|]|].
    + intros j' ?%in_seq. apply forallb_forall. intros u ?%in_nodes. apply E, J; nia.
    + intros [u w] I. simpl. destruct (Nat.eqb_spec w v) as [->|]; [|easy]. apply E, P, I.
      apply WF in I. lia.
Qed.

(* So is [ready_nodes]. *)
Lemma ready_spec t n : In n (ready_nodes t (past_of t)) <-> ready tasks greedy (Z.of_nat t) n.
Proof.
  unfold ready_nodes, ready. rewrite filter_In. pose proof (served_spec t n) as S.
  pose proof (enabledb_spec t _ n (Nat.lt_succ_diag_r _)) as E.
  cbn [cost greedy]. destruct served;
    [split; [easy|]; intros [_ ?]; pose proof (proj1 S eq_refl); lia|].
  split; [intros [_ ?%E]; split; [easy|]; apply Z.nle_gt; now rewrite <- S|]. intros [EN P].
  split; [|now apply E].
  inversion EN as [i j v r X T _ _]; subst. simpl in X. apply in_flat_map. exists i.
  split; [apply KNOWN in X; apply in_seq; lia|].
  apply in_flat_map. exists j. split.
  - enough (Z.of_nat j <= r) by (apply in_seq; lia). clear - X KNOWN SPORADIC WF. revert r X.
    induction j; intros r X; [now apply KNOWN in X|]. apply SPORADIC in X as (r' & ?%IHj & ?).
    pose proof (proj1 (WF i)). lia.
  - apply in_map, in_nodes. destruct (le_lt_dec (size (task_no i)) v); [|easy].
    pose proof (COST (Node i j v)) as C.
    unfold wcet, service in *. simpl in C. rewrite nth_overflow in C; [lia|easy].
Qed.

(* That schedule is legal. *)
Theorem greedy_is_legal : legal m tasks ranks greedy.
Proof.
  assert (K : forall t, running greedy t = [] /\ (forall n, ~ ready tasks greedy t n) \/
    exists l, running greedy t = pick (Z.to_nat m) l /\ forall n, In n l <->
      ready tasks greedy t n).
  { intros t. cbn [running greedy].
  destruct (Z.ltb_spec t 0); [left; split; [easy|]|right; eexists; split; [easy|]].
    - intros n [[i j v r ?%KNOWN] _]. lia.
    - intros n. now rewrite ready_spec, Z2Nat.id. }
  split; auto; intros t; unfold waits; destruct (K t) as [[-> N]|(l & -> & R)];
    try destruct (pick_spec (Z.to_nat m) l) as (? & I & ? & W);
      try solve [constructor|easy|simpl; lia].
  - now intros n ?%I%R.
  - now intros n [?%N].
  - intros n [?%R ?]. destruct (W n); auto. lia.
  - intros n n' [?%R ?]. now apply W.
Qed.
End Greedy.

(* A schedule that keeps to some ranks is one of those that any order allows. *)
Lemma legal_in_any_order m tasks ranks B : legal m tasks ranks B -> legal m tasks [] B.
Proof.
  intros L. split; try apply L.
  intros t n n' W I [?|[_ R]]; [eapply (by_priority _ _ _ _ L); eauto; now left|].
  unfold rank in R. destruct (task_of n'), (index_of n'); simpl in R; lia.
Qed.

(** * Concrete behaviours: each task releases a job at 0, and then one every period, for ever *)
(* Those releases. *)
Definition periodic tasks i j :=
  if (i <? length tasks)%nat then Some (Z.of_nat j * period (task_at tasks i)) else None.

(* Their greedy schedule, at full WCETs. *)
Definition synchronous m tasks ranks :=
  greedy m tasks ranks (periodic tasks) (fun n => wcet (task_at tasks (task_of n)) (index_of n)).

(* It is legal. *)
Theorem synchronous_is_legal m tasks ranks :
  1 <= m -> forallb task_ok tasks = true -> legal m tasks ranks (synchronous m tasks ranks).
Proof.
  intros M W. rewrite forallb_forall in W. assert (WF : forall i, well_formed (task_at tasks i)).
  { intros i. apply task_ok_spec. unfold task_at.
  destruct (nth_in_or_default i tasks (Task 1 1 [] [])) as [| ->]; auto. }
  apply greedy_is_legal; auto; unfold periodic.
  1,2: intros i j r; pose proof (proj1 (WF i)); destruct (Nat.ltb_spec i (length tasks));
    [intros E; apply (f_equal (fun o => match o with Some x => x | _ => 0 end)) in E|easy].
  - nia.
  - eexists. split; [easy|lia].
  - intros n. split; [apply WF|lia].
Qed.

(* What runs in the first n ticks. *)
Definition first_ticks B n := map (fun t => running B (Z.of_nat t)) (seq 0 n).

(* A legal behaviour in which a node is late refutes a bound. *)
Lemma refute m tasks ranks bounds B i j v r R :
  legal m tasks ranks B -> nth_error bounds i = Some R -> release B i j = Some r ->
  (v <? size (task_at tasks i))%nat &&
    (service B (Node i j v) (r + R) <? cost B (Node i j v)) = true ->
  ~ ranked_bounds_hold m tasks ranks bounds.
Proof.
  intros L N J [V%Nat.ltb_lt S%Z.ltb_lt]%andb_prop (_ & _ & _ & K).
  specialize (K B L i R N j r v J V). inversion K. lia.
Qed.

(* 1. A fork with edges, behind a node of cost 0 that takes no tick. The second job comes at 4. *)
Definition fork := [Task 4 4 [0; 1; 2; 1] [(0, 1); (1, 2); (1, 3)]%nat].

(* It has a legal schedule. *)
Example fork_is_legal : legal 2 fork [] (synchronous 2 fork []).
Proof. now apply synchronous_is_legal. Qed.

(* This is how that begins. *)
Example fork_schedule : first_ticks (synchronous 2 fork []) 5 =
  [[Node 0 0 1]; [Node 0 0 2; Node 0 0 3]; [Node 0 0 2]; []; [Node 0 1 1]].
Proof. now vm_compute. Qed.

(* So a bound of 2 fails. *)
Example fork_needs_3 : ~ bounds_hold 2 fork [2].
Proof. now apply (refute _ _ _ _ _ 0 0 2 0 2 fork_is_legal). Qed.

(* 2. Dhall's effect: two light tasks make a third miss its deadline. *)
Definition dhall := [Task 5 5 [2] []; Task 5 5 [2] []; Task 6 6 [5] []].

(* The third task has had three of its five ticks at its deadline. *)
Example dhall_schedule : first_ticks (synchronous 2 dhall []) 6 =
  [[Node 0 0 0; Node 1 0 0]; [Node 0 0 0; Node 1 0 0]; [Node 2 0 0]; [Node 2 0 0]; [Node 2 0 0];
    [Node 0 1 0; Node 1 1 0]].
Proof. now vm_compute. Qed.

(* So the set is not schedulable. *)
Example dhall_is_not_schedulable : ~ schedulable 2 dhall.
Proof.
  apply (refute _ _ _ _ (synchronous 2 dhall []) 2 0 0 0 6);
    [now apply synchronous_is_legal|easy..].
Qed.

(* 3. The order within a task is free. The fan of docs/appendix/proof-of-calm.md takes exactly 4, and 3 with ranks. *)
Definition fan := [Task 9 9 [3; 1; 1; 1] []].

(* Here the long node starts late. *)
Example fan_schedule : first_ticks (synchronous 2 fan [[3; 0; 1; 2]%nat]) 4 =
  [[Node 0 0 1; Node 0 0 2]; [Node 0 0 3; Node 0 0 0]; [Node 0 0 0]; [Node 0 0 0]].
Proof. now vm_compute. Qed.

(* So a bound of 3 fails. *)
Example fan_needs_4 : ~ bounds_hold 2 fan [3].
Proof.
  apply (refute _ _ _ _ (synchronous 2 fan [[3; 0; 1; 2]%nat]) 0 0 0 0 3); [|easy..].
  eapply legal_in_any_order. now apply synchronous_is_legal.
Qed.

(* The checker accepts 4. *)
Example fan_takes_4 : bounds_hold 2 fan [4].
Proof.
  now apply (check_sound 2 fan [] 1
    [Entry 4 3 [] [[[0%nat]]] [Window 4 None] (Some (1, [(2, 0%nat, 0%nat)])) [] [] [] [] []]).
Qed.

(* With the long node ranked first, it accepts 3. *)
Example ranked_fan_takes_3 : ranked_bounds_hold 2 fan [[0; 1; 2; 3]%nat] [3].
Proof.
  now apply (check_sound 2 fan _ 1 [Entry 3 3 [] [] [Window 3 None] None []
    [[Path 3 0 0 1]; [Path 1 3 0 2]; [Path 1 4 0 3]; [Path 1 5 0 3]] [] [] []]).
Qed.

(* 4. A job waits for the one before it, though a processor is idle. *)
Definition late := [Task 2 3 [3] []].

(* The second job starts at 3, though it was released at 2. *)
Example late_schedule : first_ticks (synchronous 2 late []) 4 =
  [[Node 0 0 0]; [Node 0 0 0]; [Node 0 0 0]; [Node 0 1 0]].
Proof. now vm_compute. Qed.

(* So it misses its deadline. *)
Example late_is_not_schedulable : ~ schedulable 2 late.
Proof.
  apply (refute _ _ _ _ (synchronous 2 late []) 0 1 0 2 3); [now apply synchronous_is_legal|easy..].
Qed.
