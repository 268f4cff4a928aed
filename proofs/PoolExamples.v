(* The model is not vacuous: it has legal behaviours that meet relay's bounds, so smaller bounds
   fail. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Model Sums Dags Service Sound PoolModel RelayTerms PoolService PoolInput
  RelayCheck RelaySound UniprocessorCheck.
Import ListNotations.
Open Scope Z_scope.

(** * A test that a finite behaviour is legal *)
Section Finite.
Variables (pools : list pool) (tasks : list pool_task).
Variable arrivals : list (list Z).   (* by task *)
Variable skipped : list node.
(* these take no time; all else takes its WCET, and every delay and jitter is in full *)
Variable timetable : list (list node).   (* what runs, from tick 0 on *)
Notation task_no := (task_at tasks).
Notation among n l := (if in_dec node_eq_dec n l then true else false).

(* The behaviour that these lists give. *)
Definition finite : pool_behaviour := {|
  schedule := {| release i j := nth_error (nth i arrivals []) j;
                 cost n := if among n skipped then 0 else wcet (task_no (task_of n)) (index_of n);
                 running t := if t <? 0 then [] else nth (Z.to_nat t) timetable [] |};
  late i _ := jitter (task_no i);
  lag _ _ e := snd e |}.
Notation B := finite.

(* The node has had its cost. *)
Definition served t n := cost B n <=? service B n t.

(* [enabled], computed. The fuel exceeds the depth of the node. *)
Fixpoint enabled_in (fuel : nat) t (n : node) : bool :=
  match fuel with O => false | S f =>
    let (i, j, v) := n in let over t n := served t n && enabled_in f t n in
    match release B i j with Some r => r + jitter (task_no i) <=? t | None => false end &&
    forallb (fun j' => forallb (fun u => over t (Node i j' u)) (awaited (task_no i) v)) (seq 0 j) &&
    forallb (fun '(u, w, d) =>
      if (w =? v)%nat then over (t - d) (Node i j u) else true) (links (task_no i))
  end.

(* A node is deeper than all that it waits for. *)
Definition depth n := (job_of n * S (size (task_no (task_of n))) + index_of n)%nat.

(* [ready], computed. *)
Definition is_ready t n := negb (served t n) && enabled_in (S (depth n)) t n.

(* All nodes of all jobs. *)
Definition all_nodes := flat_map (fun i =>
  flat_map (fun j => map (Node i j) (nodes (task_no i))) (seq 0 (length (nth i arrivals []))))
  (seq 0 (length arrivals)).

(* The instant at which the list of ticks ends. *)
Definition horizon := Z.of_nat (length timetable).

(* The rules of [legal] for one tick. *)
Definition tick_ok t := let now := running B t in
  (if list_eq_dec node_eq_dec (nodup node_eq_dec now) now then true else false) &&
  forallb (fun n => let p := pool_of tasks n in
    is_ready t n && (in_use tasks B p t <=? processors (pool_at pools p)) &&
    (preempts (pool_at pools p) || negb (is_ready (t + 1) n) || among n (running B (t + 1)))) now &&
  forallb (fun n => let p := pool_of tasks n in negb (is_ready t n) || among n now ||
    (in_use tasks B p t =? processors (pool_at pools p)) &&
    forallb (fun n' => negb ((pool_of tasks n' =? p) && (task_of n <? task_of n'))%nat ||
      negb (preempts (pool_at pools p)) && among n' (running B (t - 1))) now) all_nodes.

(* Arrivals start at 0 or later, and are a period apart. *)
Definition arrivals_ok i := let rs := nth i arrivals [] in
  below (length rs) (fun j => (0 <=? nth j rs 0) && match j with O => true | S j' =>
    nth j' rs 0 + period (task_no i) <=? nth j rs 0 end).

(* The whole test. All work is done by the horizon. *)
Definition legal_ok := sensible_ok pools tasks && (length arrivals <=? length tasks)%nat &&
  below (length arrivals) arrivals_ok &&
  forallb (served horizon) all_nodes && forallb tick_ok (ticks 0 horizon).

(* The computed form of [enabled] is right. *)
Lemma enabled_in_spec : sensible pools tasks -> forall fuel t n, (depth n < fuel)%nat ->
  enabled_in fuel t n = true <-> enabled tasks B t n.
Proof.
  intros SE. induction fuel as [|f IH]; [easy|]. intros t [i j v] D. unfold depth in *.
  cbn [enabled_in task_of job_of index_of] in *.
  assert (OVER : forall t j' u, (j' * S (size (task_no i)) + u < f)%nat ->
    served t (Node i j' u) && enabled_in f t (Node i j' u) = true <->
      ended tasks B t (Node i j' u)).
  { intros s j' u ?. unfold served. rewrite andb_true_iff, Z.leb_le, IH by easy.
  split; [now constructor|now inversion 1]. }
  assert (AW : forall j' u, (j' < j)%nat -> In u (awaited (task_no i) v) ->
    (j' * S (size (task_no i)) + u < f)%nat).
  { intros j' u ?. unfold awaited. destruct pipeline; [intros [<-|[]]|intros ?%in_seq]; nia. }
  assert (LK : forall u d, In (u, v, d) (links (task_no i)) ->
    (j * S (size (task_no i)) + u < f)%nat).
  { intros u d I%in_combine_l. apply (task_fits pools tasks i SE) in I. lia. }
  rewrite !andb_true_iff, !forallb_forall. split.
  - intros [[R J] P]. destruct (release B i j) as [r|] eqn:X; [|easy].
    apply (Enabled _ _ _ i j v r); [easy|now apply Z.leb_le|..].
    + intros j' u ? ?. apply OVER; auto. specialize (J j' ltac:(apply in_seq; lia)).
      rewrite forallb_forall in J. auto.
    + intros u d I. apply OVER; eauto. apply P in I. now rewrite Nat.eqb_refl in I.
  - inversion 1 as [? ? ? ? r X ? J P]; subst. rewrite X. split; [split; [now apply Z.leb_le|]|].
    + intros j' [_ ?]%in_seq. apply forallb_forall. intros u ?. apply OVER; auto.
    + intros [[u w] d] I. destruct (Nat.eqb_spec w v) as [->|]; [|easy].
      apply OVER; [eauto|exact (P _ _ I)].
Qed.

(* So is the computed form of [ready]. *)
Lemma is_ready_spec t n : sensible pools tasks -> is_ready t n = true <-> ready tasks B t n.
Proof.
  intros SE. unfold is_ready, ready, served.
  rewrite andb_true_iff, negb_true_iff, Z.leb_gt, enabled_in_spec by auto. tauto.
Qed.

(* A job that exists is in the lists. *)
Lemma released i j r : release B i j = Some r ->
  (i < length arrivals)%nat /\ (j < length (nth i arrivals []))%nat /\
    nth j (nth i arrivals []) 0 = r.
Proof.
  cbn. intros R. split; [|split; [apply nth_error_Some; congruence|now apply nth_error_nth]].
  destruct (le_lt_dec (length arrivals) i); [|easy]. rewrite nth_overflow in R by easy.
  now destruct j.
Qed.

(* Nothing runs outside the list of ticks. *)
Lemma runs_inside t : running B t = [] \/ In t (ticks 0 horizon).
Proof.
  rewrite in_ticks. cbn. unfold horizon. destruct (Z.ltb_spec t 0); [now left|].
  destruct (le_lt_dec (length timetable) (Z.to_nat t)); [left; now apply nth_overflow|lia].
Qed.

(* The test is sound. *)
Theorem legal_ok_sound : legal_ok = true -> legal pools tasks B.
Proof.
  intros [[[[SE%sensible_spec LEN%Nat.leb_le]%andb_prop ARR]%andb_prop DONE]%andb_prop
    TICKS]%andb_prop.
  rewrite forallb_forall in DONE, TICKS. pose proof (fun i => task_fits pools tasks i SE) as FITS.
  assert (JOB : forall i j r, release B i j = Some r -> 0 <= r /\ forall j', j = S j' ->
    nth j' (nth i arrivals []) 0 + period (task_no i) <= r).
  { intros i j r (A%(below_spec _ _ ARR) & [?%Z.leb_le K]%(below_spec _ _ A)%andb_prop &
    <-)%released. split; [easy|]. intros j' ->. now apply Z.leb_le. }
  assert (COST : forall n, 0 <= cost B n <= wcet (task_no (task_of n)) (index_of n)).
  { intros n. destruct (FITS (task_of n)) as [(_ & W & _) _]. specialize (W (index_of n)). cbn.
  destruct in_dec; lia. }
  assert (READY : forall t n, ready tasks B t n -> In n all_nodes /\ In t (ticks 0 horizon)).
  { intros t n [EN LEFT]. specialize (COST n). inversion EN as [? i j v r R T _ _]; subst.
  assert (ALL : In (Node i j v) all_nodes).
    { apply released in R as (? & ? & _). apply in_flat_map. exists i. split; [apply in_seq; lia|].
      apply in_flat_map. exists j. split; [apply in_seq; lia|]. apply in_map, in_nodes.
      destruct (le_lt_dec (size (task_no i)) v); [|easy].
      unfold wcet, service in *. cbn [task_of index_of] in COST.
      rewrite nth_overflow in COST by easy. lia. }
    split; [easy|]. apply DONE, Z.leb_le in ALL. apply JOB in R. destruct (FITS i) as (_ & ? & _).
    cbn [late finite] in T.
    apply in_ticks. split; [lia|]. apply Z.nle_gt. intros ?. rewrite service_sum in ALL, LEFT.
    rewrite (sum_ticks_within 0 horizon 0 t) in ALL; [lia|unfold run; lia|lia]. }
  assert (RUNS : forall t n, In n (running B t) -> ready tasks B t n /\
    in_use tasks B (pool_of tasks n) t <= processors (pool_at pools (pool_of tasks n)) /\
    preempts (pool_at pools (pool_of tasks n)) || negb (is_ready (t + 1) n) ||
      among n (running B (t + 1)) = true).
  { intros t n I. destruct (runs_inside t) as [N|[[_ K]%andb_prop _]%TICKS%andb_prop];
    [now rewrite N in I|].
    rewrite forallb_forall in K. apply K in I. cbv zeta in I. reflect.
    now rewrite <- is_ready_spec. }
  assert (WAITS : forall t n, waits tasks B t n -> let p := pool_of tasks n in
    in_use tasks B p t = processors (pool_at pools p) /\
    forall n', In n' (running B t) ->
      negb ((pool_of tasks n' =? p) && (task_of n <? task_of n'))%nat ||
      negb (preempts (pool_at pools p)) && among n' (running B (t - 1)) = true).
  { intros t n [RD IDLE]. destruct (READY t n RD) as [I [_ K]%TICKS%andb_prop].
  rewrite forallb_forall in K. apply K in I. cbv zeta in I.
    apply is_ready_spec in RD; [|easy]. rewrite RD in I.
    destruct (in_dec node_eq_dec n (running B t)); [easy|].
    apply andb_prop in I as [?%Z.eqb_eq ALL]. now rewrite forallb_forall in ALL. }
  split; try easy.
  - intros i j r R. split; [apply released in R; lia|apply (JOB _ _ _ R)].
  - intros i j r R. exists (nth j (nth i arrivals []) 0).
    split; [apply released in R; apply nth_error_nth'; lia|now apply (JOB _ _ _ R)].
  - intros i j. destruct (FITS i) as (_ & ? & _). cbn. lia.
  - intros i j u v d I%in_combine_r. destruct (FITS i) as (_ & _ & _ & D & _).
    rewrite Forall_forall in D. apply D in I. cbn. lia.
  - intros t. destruct (runs_inside t) as [->|[[K _]%andb_prop _]%TICKS%andb_prop]; [constructor|].
    destruct list_eq_dec as [<-|]; [apply NoDup_nodup|easy].
  - intros p t. destruct (filter (fun n => pool_of tasks n =? p)%nat (running B t)) as [|n l] eqn:X.
    + unfold in_use, pool_at. rewrite X. destruct SE as [P _]. rewrite Forall_forall in P.
      destruct (nth_in_or_default p pools (Pool 1 true)) as [?%P| ->]; simpl; lia.
    + pose proof (in_eq n l) as I. rewrite <- X in I.
      now apply filter_In in I as [?%RUNS <-%Nat.eqb_eq].
  - now intros t n ?%RUNS.
  - now intros t n [? _]%WAITS.
  - intros t n NP (_ & _ & K)%RUNS RD%is_ready_spec; [|easy]. rewrite NP, RD in K.
    now destruct in_dec.
  - intros t n n' [_ K]%WAITS I%K P%Nat.eqb_eq L%Nat.ltb_lt. rewrite P, L in I.
    now destruct preempts, in_dec.
Qed.

(* A node that still has work R after its job arrived refutes every list of bounds that gives its
   task R. *)
Theorem refutes bounds i j v r R :
  legal_ok = true -> nth_error bounds i = Some R -> release B i j = Some r ->
  (v <? size (task_no i))%nat = true -> served (r + R) (Node i j v) = false ->
    ~ pool_bounds_hold pools tasks bounds.
Proof.
  intros L%legal_ok_sound AT A V%Nat.ltb_lt LEFT%Z.leb_gt [_ K].
  specialize (K B L i R AT v V j r A). inversion K. lia.
Qed.
End Finite.

(* Proves bounds by a witness. *)
Ltac certify sheets := apply (relay_check_sound _ _ sheets); vm_compute; reflexivity.

(* Refutes bounds by a behaviour and a late node. *)
Ltac refute arrivals skipped timetable i j v :=
  eapply (refutes _ _ arrivals skipped timetable _ i j v); vm_compute; reflexivity.

(** * Blocking. The lower node starts one tick before the higher one arrives, and keeps the
   processor. *)

(* A task of one node. *)
Definition one_node T C := PoolTask (Task T T [C] []) [0%nat] [] 0 false.

(* A short task above a long one. *)
Definition pair := [one_node 10 1; one_node 10 3].

(* The long one runs first. *)
Definition blocking := [[Node 1 0 0]; [Node 1 0 0]; [Node 1 0 0]; [Node 0 0 0]].

(* That is legal, and meets the bound of 3. *)
Example blocking_is_legal : legal [Pool 1 false] pair (finite pair [[1]; [0]] [] blocking).
Proof. now apply legal_ok_sound. Qed.

(* The test gives 3 and 4. *)
Example blocking_bounds : pool_bounds_hold [Pool 1 false] pair [3; 4].
Proof.
  certify
   [Sheet [3]
        [Share [[[0]%nat]] [] [1] [2; 3; 13] [2]]
      [[[Mark 0 1 0 0 0 [1]%nat [1]%nat 3 [Trial 3 0 0]]]] [0]%nat;
    Sheet [4]
        [Share [[[0]%nat]] [[0]%nat] [3] [1; 4; 14] []]
      [[[Mark 0 3 0 0 0 [1]%nat [1]%nat 2 [Trial 2 0 0]]]] [0]%nat].
Qed.

(* A bound of 2 fails. *)
Example blocking_tight : ~ pool_bounds_hold [Pool 1 false] pair [2].
Proof. refute [[1]; [0]] (@nil node) blocking 0%nat 0%nat 0%nat. Qed.

(* A pool that preempts forbids that behaviour. *)
Example preempting_bounds : pool_bounds_hold [Pool 1 true] pair [1; 4].
Proof.
  certify
   [Sheet [1]
        [Share [[[0]%nat]] [] [1] [1; 11] []]
      [[[Mark 0 1 0 0 0 [1]%nat [1]%nat 1 [Trial 1 0 0]]]] [0]%nat;
    Sheet [4]
        [Share [[[0]%nat]] [[0]%nat] [3] [1; 4; 14] []]
      [[[Mark 0 3 0 0 0 [1]%nat [1]%nat 4 [Trial 2 0 0]]]] [0]%nat].
Qed.

(** * Jitter 1, then 2 ticks on one pool, a delay of 2, and 1 tick on another *)
(* One pool preempts, and one does not. *)
Definition two_pools := [Pool 1 true; Pool 1 false].

(* The task. *)
Definition handed := [PoolTask (Task 10 10 [2; 1] [(0, 1)%nat]) [0; 1]%nat [2] 1 false].

(* The bound is their sum, and is met. *)
Example handed_bounds : pool_bounds_hold two_pools handed [6].
Proof.
  certify
   [Sheet [3; 6]
        [Share [[[0]%nat]] [[0]%nat] [2] [1; 3; 13] [];
         Share [[[1]%nat]] [] [1] [5; 6; 16] []]
      [[[Mark 1 2 0 0 0 [1]%nat [1]%nat 2 [Trial 1 0 0]];
        [Mark 5 1 0 0 0 [0; 1]%nat [0; 1]%nat 1 [Trial 1 0 0; Trial 1 0 0]]];
       [[Mark 1 2 0 0 0 [1]%nat [1]%nat 0 []];
        [Mark 1 5 0 0 0 [1; 1]%nat [1; 1]%nat 0 []]]] [0; 0]%nat].
Qed.

(* One tick less fails. *)
Example handed_tight : ~ pool_bounds_hold two_pools handed [5].
Proof.
  refute [[0]] (@nil node) [[]; [Node 0 0 0]; [Node 0 0 0]; []; []; [Node 0 0 1]] 0%nat 0%nat 1%nat.
Qed.

(** * Three stages of 2 ticks, with T = 2. As a pipeline, three jobs overlap. *)
(* Three pools with processors to spare. *)
Definition three_pools := [Pool 9 true; Pool 9 true; Pool 9 true].

(* The task, as a pipeline or not. *)
Definition stages pipe := [PoolTask (Task 2 6 [2; 2; 2] [(0, 1); (1, 2)]%nat) [0; 1; 2]%nat [0;
  0] 0 pipe].

(* Each tick of a list, twice. *)
Definition twice (l : list (list node)) := flat_map (fun x => [x; x]) l.

(* All three run in ticks 4 and 5, and the bound of 6 holds. *)
Example overlap_is_legal :
  legal three_pools (stages true) (finite (stages true) [[0; 2; 4]] [] (twice
  [[Node 0 0 0]; [Node 0 1 0; Node 0 0 1]; [Node 0 2 0; Node 0 1 1; Node 0 0 2];
    [Node 0 2 1; Node 0 1 2]; [Node 0 2 2]])).
Proof. now apply legal_ok_sound. Qed.

(* The test gives 6. *)
Example pipeline_bounds : pool_bounds_hold three_pools (stages true) [6].
Proof.
  certify
   [Sheet [2; 4; 6]
        [Share [[[0]%nat]] [[0]%nat] [2] [2; 4] [];
         Share [[[1]%nat]] [[1]%nat] [2] [2; 4; 6] [];
         Share [[[2]%nat]] [[2]%nat] [2] [4; 6; 8] []]
      [[[Mark 0 2 0 0 0 [1]%nat [1]%nat 2 [Trial 1 0 0]];
        [Mark 2 2 0 0 0 [0; 1]%nat [0; 1]%nat 2 [Trial 1 0 0; Trial 1 0 0]];
        [Mark 4 2 0 0 0 [0; 0; 1]%nat [0; 0; 1]%nat 2 [Trial 1 0 0; Trial 1 0 0; Trial 1 0 0]]];
       [[Mark 0 2 0 0 0 [1]%nat [1]%nat 0 []];
        [Mark 0 4 0 0 0 [1; 1]%nat [1; 1]%nat 0 []];
        [Mark 0 6 0 0 0 [1; 1; 1]%nat [1; 1; 1]%nat 0 []]]] [0; 0; 0]%nat].
Qed.

(* With jobs in series the same bound fails. So F <= T is needed. *)
Example series_fails : ~ pool_bounds_hold three_pools (stages false) [6].
Proof.
  refute [[0; 2]] (@nil node)
    (twice [[Node 0 0 0]; [Node 0 0 1]; [Node 0 0 2]; [Node 0 1 0]; [Node 0 1 1]; [Node 0 1 2]])
      0%nat 1%nat 2%nat.
Qed.

(** * Three stages of 2 ticks, each on a processor of its own, with T = 5. No other job's copy
   can delay a stage. *)

(* Three pools of one processor. *)
Definition three_processors := [Pool 1 true; Pool 1 true; Pool 1 true].

(* The pipeline. *)
Definition pinned := [PoolTask (Task 5 60 [2; 2; 2] [(0, 1); (1, 2)]%nat) [0; 1; 2]%nat [0;
  0] 0 true].

(* The bound is the length of the path. *)
Example pinned_bounds : pool_bounds_hold three_processors pinned [6].
Proof.
  certify
   [Sheet [2; 4; 6]
        [Share [[[0]%nat]] [[0]%nat] [2] [2; 7] [];
         Share [[[1]%nat]] [[1]%nat] [2] [2; 4; 9] [];
         Share [[[2]%nat]] [[2]%nat] [2] [4; 6; 11] []]
      [[[Mark 0 2 0 0 0 [1]%nat [1]%nat 2 [Trial 1 0 0]];
        [Mark 2 2 0 0 0 [0; 1]%nat [0; 1]%nat 2 [Trial 1 0 0; Trial 1 0 0]];
        [Mark 4 2 0 0 0 [0; 0; 1]%nat [0; 0; 1]%nat 2 [Trial 1 0 0; Trial 1 0 0; Trial 1 0 0]]];
       [[Mark 0 2 0 0 0 [1]%nat [1]%nat 0 []];
        [Mark 0 4 0 0 0 [1; 1]%nat [1; 1]%nat 0 []];
        [Mark 0 6 0 0 0 [1; 1; 1]%nat [1; 1; 1]%nat 0 []]]] [0; 0; 0]%nat].
Qed.

(* It is met. *)
Example pinned_tight : ~ pool_bounds_hold three_processors pinned [5].
Proof.
  refute [[0]] (@nil node) (twice [[Node 0 0 0]; [Node 0 0 1]; [Node 0 0 2]]) 0%nat 0%nat 2%nat.
Qed.

(** * The node before frees no processor if it takes no time. Here all m_p = 1 processors then
   block node 1. *)

(* Two nodes in a row, above a long one. *)
Definition in_a_row := [PoolTask (Task 10 10 [1; 1] [(0, 1)%nat]) [0; 0]%nat [0] 0 false;
  one_node 10 3].

(* That behaviour is legal. *)
Example nothing_freed : legal [Pool 1 false] in_a_row
  (finite in_a_row [[1]; [0]] [Node 0 0 0] [[Node 1 0 0]; [Node 1 0 0]; [Node 1 0 0];
    [Node 0 0 1]]).
Proof. now apply legal_ok_sound. Qed.

(* The bound holds all the same, with one wait for the two nodes. *)
Example in_a_row_bounds : pool_bounds_hold [Pool 1 false] in_a_row [4; 5].
Proof.
  certify
   [Sheet [3; 4]
        [Share [[[0; 1]%nat]] [] [2] [2; 3; 4; 14] [2]]
      [[[Mark 0 1 0 0 0 [1]%nat [1]%nat 3 [Trial 3 0 0]];
        [Mark 0 2 0 0 0 [2]%nat [1]%nat 4 [Trial 3 0 0]]]] [0; 0]%nat;
    Sheet [5]
        [Share [[[0]%nat]] [[0]%nat] [3] [2; 5; 15] []]
      [[[Mark 0 3 0 0 0 [1]%nat [1]%nat 3 [Trial 3 0 0]]]] [0]%nat].
Qed.

(** * With D > T and no pipeline, the equations would give [3; 5] here without F <= T.
    But the second job of task 1 takes 6. *)

(* The lower task has D = 2 T. *)
Definition long_deadline := [one_node 6 3; PoolTask (Task 4 8 [2] []) [0%nat] [] 0 false].

(* So those bounds fail. *)
Example long_deadline_fails : ~ pool_bounds_hold [Pool 1 true] long_deadline [3; 5].
Proof.
  refute [[0; 6]; [0; 4]] (@nil node) (map (fun n => [n])
    (repeat (Node 0 0 0) 3 ++ repeat (Node 1 0 0) 2 ++ [Node 1 1 0] ++ repeat (Node 0 1 0) 3 ++
      [Node 1 1 0])) 1%nat 1%nat 0%nat.
Qed.

(** * The exact test. With D > T, the second job of the busy window above is the worst. *)
(* Its checker accepts the 6 that this job takes. *)
Example long_deadline_bounds : pool_bounds_hold [Pool 1 true] long_deadline [3; 6].
Proof. now apply (uniprocessor_check_sound _ [BusyWindow [3] 3; BusyWindow [5; 10; 12] 12]). Qed.
