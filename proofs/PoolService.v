(* Plain facts about one legal behaviour on pools. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service PoolModel RelayTerms.
Import ListNotations.
Open Scope Z_scope.

(* Induction on [enabled] and [ended] together. *)
Scheme enabled_both := Minimality for enabled Sort Prop with ended_both :=
  Minimality for ended Sort Prop.

(* A sensible input, and a legal behaviour of it. *)
Record setting pools tasks B : Prop := { is_sensible :
  sensible pools tasks; is_legal :> legal pools tasks B }.

(* Each edge has a link. *)
Lemma edge_has_link (k : pool_task) e :
  length (delays k) = length (edges k) -> In e (edges k) -> exists d, In (e, d) (links k).
Proof.
  unfold links. generalize (delays k). induction (edges k) as [|a l IH]; intros [|d ds] L; try easy.
  intros [->|I]; [exists d; now left|]. destruct (IH ds) as (d' & ?); [now injection L|easy|].
  exists d'. now right.
Qed.

(* A sum over some nodes grows with the set and with the terms. *)
Lemma part_le k (X Y : nat -> bool) f g : (forall v, 0 <= g v) ->
  (forall v, (v < size k)%nat -> X v = true -> 0 < f v -> Y v = true /\ f v <= g v) ->
    part k X f <= part k Y g.
Proof.
  intros G K. apply sum_le. intros v V%in_nodes. specialize (G v). specialize (K v V).
  destruct (Z_lt_dec 0 (f v)), (X v), (Y v); bool_lia.
Qed.

(* Every task fits the pools, even the default one. *)
Lemma task_fits pools tasks i : sensible pools tasks -> fits pools (task_at tasks i).
Proof.
  intros [_ S]. unfold task_at.
  destruct (nth_in_or_default i tasks (PoolTask (Task 1 1 [] []) [] [] 0 false)) as [I| ->].
  - revert I. now apply Forall_forall.
  - split; [split; [easy|split; [now intros []|easy]]|]. now repeat split; try constructor.
Qed.

Section Service.
Context {pools tasks B} (H : setting pools tasks B).
Notation task_no := (task_at tasks).
Notation m p := (processors (pool_at pools p)).
Notation ended := (ended tasks B).
Notation enabled := (enabled tasks B).
Notation ready := (ready tasks B).
Notation run := (@run B).
Notation work_left := (@work_left B).

(** * The input: what [sensible] says of each task and pool *)
(* Every task is a DAG, and so is the default one. *)
Lemma is_well_formed i : well_formed (task_no i).
Proof. apply (task_fits pools), H. Qed.

(* A period is positive. *)
Lemma period_pos i : 1 <= period (task_no i).
Proof. apply is_well_formed. Qed.

(* No WCET is negative. *)
Lemma wcet_nonneg i v : 0 <= wcet (task_no i) v.
Proof. apply is_well_formed. Qed.

(* Each node has a pool. *)
Lemma home_range i v : (v < size (task_no i))%nat -> (home (task_no i) v < length pools)%nat.
Proof. apply (task_fits pools), H. Qed.

(* Links lead forward. *)
Lemma link_range i u v d : In (u, v, d) (links (task_no i)) -> (u < v < size (task_no i))%nat.
Proof. intros I%in_combine_l. now apply is_well_formed. Qed.

(* Each pool has a processor. *)
Lemma m_pos p : 1 <= m p.
Proof.
  unfold pool_at. destruct (nth_in_or_default p pools (Pool 1 true)) as [I| ->]; [|easy].
  exact (proj1 (Forall_forall _ _) (proj1 (is_sensible _ _ _ H)) _ I).
Qed.

(** * Service: [run t n] is 1 if n runs in tick t, and [rem t n] is its actual work left *)
(* A node takes at most one processor. *)
Lemma run_01 t n : 0 <= run t n <= 1.
Proof.
  pose proof (proj1 (NoDup_count_occ node_eq_dec _) (one_processor_each _ _ _ H t) n).
  unfold Service.run. lia.
Qed.

(* No node runs a negative time. *)
Lemma run_nonneg t n : 0 <= run t n.
Proof. apply run_01. Qed.

(* A node that runs is ready. *)
Lemma run_ready t n : 0 < run t n -> ready t n.
Proof. intros ?%run_in. now apply H. Qed.

(* A node that runs has work left. *)
Lemma run_work_left t n : 0 < run t n -> 0 < work_left t n.
Proof. intros [_ ?]%run_ready. unfold Service.work_left. lia. Qed.

(* A node is enabled only after its job has arrived. *)
Lemma enabled_arrived t i j v :
  enabled t (Node i j v) -> exists r, release B i j = Some r /\ 0 <= r <= t.
Proof.
  inversion 1 as [? ? ? ? r R]; subst. exists r. pose proof (within_jitter _ _ _ H i j).
  pose proof (known_tasks _ _ _ H _ _ _ R). split; [easy|lia].
Qed.

(* Nothing is enabled before time 0. *)
Lemma enabled_nonneg t n : enabled t n -> 0 <= t.
Proof. destruct n. intros (r & _ & ?)%enabled_arrived. lia. Qed.

(* Work left only falls. *)
Lemma work_left_mono n t t' : t <= t' -> work_left t' n <= work_left t n.
Proof.
  intros. unfold Service.work_left. rewrite !service_sum.
  apply Z.sub_le_mono_l, sum_ticks_within; [intros; apply run_nonneg|lia].
Qed.

(* No node runs longer than its cost. *)
Lemma work_left_nonneg t n : 0 <= work_left t n.
Proof.
  enough (K : forall t, 0 <= t -> 0 <= work_left t n).
  { pose proof (work_left_mono n t (Z.max 0 t)). specialize (K (Z.max 0 t)). lia. }
  apply time_ind; [pose proof (within_wcet _ _ _ H n); unfold Service.work_left, service; simpl;
    lia|].
  intros s ? ?. rewrite work_left_step by lia. pose proof (run_01 s n).
  pose proof (run_work_left s n). lia.
Qed.

(* Work left is at most the WCET. *)
Lemma work_left_wcet t i j v : work_left t (Node i j v) <= wcet (task_no i) v.
Proof.
  pose proof (within_wcet _ _ _ H (Node i j v)). unfold Service.work_left, service. simpl in *. lia.
Qed.

(* A node with work left exists, and has a WCET. *)
Lemma work_left_range t i j v :
  0 < work_left t (Node i j v) -> (v < size (task_no i))%nat /\ 0 < wcet (task_no i) v.
Proof.
  intros P. pose proof (work_left_wcet t i j v) as W. split; [|lia].
  destruct (le_lt_dec (size (task_no i)) v); [|easy].
  unfold wcet in W. rewrite nth_overflow in W; [lia|easy].
Qed.

(* So does a node that runs. *)
Lemma run_range t i j v : 0 < run t (Node i j v) -> (v < size (task_no i))%nat /\
  0 < wcet (task_no i) v.
Proof. intros ?%run_work_left. eauto using work_left_range. Qed.

(* And so does a node that is ready. *)
Lemma ready_range t i j v :
  ready t (Node i j v) -> (v < size (task_no i))%nat /\ 0 < wcet (task_no i) v.
Proof. intros [_ ?]. apply (work_left_range t i j). unfold Service.work_left. lia. Qed.

(* What a node runs in a window is part of its service. *)
Lemma runs_le_service a e n : sum_ticks a e (fun s => run s n) <= service B n e.
Proof.
  rewrite service_sum. apply sum_ticks_within; [intros; apply run_nonneg|].
  intros s ? [?%enabled_nonneg _]%run_ready. lia.
Qed.

(* So it is at most the WCET. *)
Lemma runs_le_wcet a e i j v : sum_ticks a e (fun s => run s (Node i j v)) <= wcet (task_no i) v.
Proof.
  rewrite runs_le_service. pose proof (work_left_nonneg e (Node i j v)).
  pose proof (within_wcet _ _ _ H (Node i j v)).
  unfold Service.work_left in *. simpl in *. lia.
Qed.

(** * The order of events *)
(* What is enabled stays so. *)
Lemma enabled_mono t t' n : enabled t n -> t <= t' -> enabled t' n.
Proof.
  intros E. revert t'. revert t n E.
  apply (enabled_both tasks B (fun t n => forall t', t <= t' -> enabled t' n) (fun t n =>
    forall t', t <= t' -> ended t' n)).
  - intros t i j v r R ? _ J _ P t' ?. apply (Enabled _ _ _ _ _ _ r); [easy|lia|auto|].
    intros u d I. apply (P u d I). lia.
  - intros t n _ ? ? t' L. constructor; auto. pose proof (work_left_mono n t t' L).
    unfold Service.work_left in *. lia.
Qed.

(* What has ended stays so. *)
Lemma ended_mono t t' n : ended t n -> t <= t' -> ended t' n.
Proof.
  intros [s x ? ?] L. constructor; [eauto using enabled_mono|].
  pose proof (work_left_mono x s t' L). unfold Service.work_left in *. lia.
Qed.

(* A node that has ended was enabled. *)
Lemma ended_enabled t n : ended t n -> enabled t n.
Proof. now destruct 1. Qed.

(* A node that has ended is not ready. *)
Lemma ended_not_ready t n : ended t n -> ~ ready t n.
Proof. intros [] [_ ?]. lia. Qed.

(* The ancestors of an enabled node have ended. *)
Lemma ancestor_ended t i j u v :
  ancestor (task_no i) u v -> enabled t (Node i j v) -> ended t (Node i j u).
Proof.
  induction 1 as [u v I|]; [|auto using ended_enabled].
  apply edge_has_link in I as (d & I); [|apply (task_fits pools), H].
  pose proof (within_delay _ _ _ H i j u v d I).
  inversion 1 as [? ? ? ? ? _ _ _ P]; subst. apply (ended_mono _ _ _ (P u d I)). lia.
Qed.

(* So two nodes of a job that are ready at once are unordered. *)
Lemma ready_unordered t i j u v :
  ready t (Node i j u) -> ready t (Node i j v) -> ~ ancestor (task_no i) u v.
Proof. intros U [V _] A. exact (ended_not_ready _ _ (ancestor_ended _ _ _ _ _ A V) U). Qed.

(* Two nodes of a task that are ready at once are of one job, unless they are different nodes of
   a pipeline. *)
Lemma same_job t i j j' v v' : ready t (Node i j v) -> ready t (Node i j' v') ->
  pipeline (task_no i) = false \/ v = v' -> j = j'.
Proof.
  enough (K : forall j j' v v', ready t (Node i j v) -> ready t (Node i j' v') ->
    pipeline (task_no i) = false \/ v = v' -> ~ (j < j')%nat).
  { intros P Q S. pose proof (K _ _ _ _ P Q S). pose proof (K _ _ _ _ Q P ltac:(intuition)). lia. }
  clear j j' v v'. intros j j' v v' P [E _] S L. inversion E as [? ? ? ? ? _ _ K]; subst.
  refine (ended_not_ready _ _ (K _ _ L _) P). apply ready_range in P. unfold awaited.
  destruct (pipeline (task_no i)); [left; now destruct S|apply in_seq; lia].
Qed.

(* While x is ready, no earlier job runs x or an ancestor of x,
   and no later job runs x or a descendant of x. *)
Lemma jobs_keep_order t i j j' u v :
  (j < j')%nat -> ready t (Node i j u) -> ready t (Node i j' v) ->
    ~ (u = v \/ ancestor (task_no i) u v).
Proof.
  intros L U V K. assert (E :
    enabled t (Node i j' u)) by (destruct V, K as [->|]; eauto using ended_enabled, ancestor_ended).
  inversion E as [? ? ? ? ? _ _ J]; subst. refine (ended_not_ready _ _ (J _ _ L _) U).
  apply ready_range in U. unfold awaited.
  destruct (pipeline (task_no i)); [now left|apply in_seq; lia].
Qed.

(* The side on which job j' lies, as job j sees it. *)
Definition side_of (j j' : nat) :=
  if (j' <? j)%nat then Earlier else if (j <? j')%nat then Later else Same.

(* What runs while a node waits is not kept out by it. *)
Lemma runs_beside t i j j' v x :
  waits tasks B t (Node i j v) -> 0 < run t (Node i j' x) ->
    ~ kept_out (task_no i) (side_of j j') x v.
Proof.
  intros [V IDLE] RUN. pose proof (run_ready _ _ RUN) as X.
  pose proof (same_job _ _ _ _ _ _ V X) as SAME. unfold side_of.
  destruct (Nat.ltb_spec j' j) as [L|]; [|destruct (Nat.ltb_spec j j') as [L|]]; cbn [kept_out].
  - intros [P|K]; [specialize (SAME (or_introl P));
      lia|exact (jobs_keep_order _ _ _ _ _ _ L X V K)].
  - intros [P|K]; [specialize (SAME (or_introl P)); lia|apply (jobs_keep_order _ _ _ _ _ _ L V X);
      intuition].
  - assert (j' = j) as -> by lia.
    intros [->|[A|A]]; [now apply run_in in RUN|now apply (ready_unordered t i j) in A..].
Qed.

(* Arrivals are a period apart. *)
Lemma release_gap i j j' r' : (j <= j')%nat -> release B i j' = Some r' ->
  exists r, release B i j = Some r /\ r + (Z.of_nat j' - Z.of_nat j) * period (task_no i) <= r'.
Proof.
  intros L. revert r'. induction L as [|j' L IH]; intros r' E; [exists r'; split; [easy|lia]|].
  destruct (sporadic _ _ _ H _ _ _ E) as (r1 & (r & ? & ?)%IH & ?). exists r. split; [easy|lia].
Qed.

(* A later job arrives at least a period later. *)
Lemma release_apart i j j' r r' :
  (j < j')%nat -> release B i j = Some r -> release B i j' = Some r' ->
    r + period (task_no i) <= r'.
Proof.
  intros L R (r0 & R0 & ?)%(release_gap i j); [|lia]. assert (r0 = r) by congruence.
  pose proof (period_pos i). nia.
Qed.

(* So job j is not enabled before instant j. *)
Lemma enabled_job t i j v : enabled t (Node i j v) -> (i < length tasks)%nat /\ Z.of_nat j <= t.
Proof.
  intros (r & (r0 & ?%(known_tasks _ _ _ H) & ?)%(release_gap i 0) & ?)%enabled_arrived; [|lia].
  pose proof (period_pos i). nia.
Qed.

(* The three reasons why a node is not enabled: a link, jitter at a source, or an earlier job. *)
Definition held_back t i j v r :=
  (exists u d, In (u, v, d) (links (task_no i)) /\
    ~ ended (t - lag B i j (u, v, d)) (Node i j u)) \/
  (t < r + late B i j /\ forall u d, ~ In (u, v, d) (links (task_no i))) \/
  (r <= t /\ exists j' u, (j' < j)%nat /\ In u (awaited (task_no i) v) /\ ~ ended t (Node i j' u)).

(* There is no other reason, if we can tell which earlier nodes have ended. *)
Lemma enabled_or_held t i j v r : release B i j = Some r ->
  (forall s j' u, (j' < j \/ j' = j /\ u < v)%nat -> ended s (Node i j' u) \/
    ~ ended s (Node i j' u)) ->
  enabled t (Node i j v) \/ held_back t i j v r.
Proof.
  intros R D. set (passed := fun e :
    nat * nat * Z => ended (t - lag B i j e) (Node i j (fst (fst e)))).
  destruct (all_or_one (links (task_no i)) (fun e => snd (fst e) = v -> passed e) (fun e =>
    snd (fst e) = v /\ ~ passed e))
    as [P|([[u w] d] & I & <- & ?)]; [| |right; left; eauto].
  { intros [[u w] d] I%link_range. unfold passed. simpl.
  destruct (Nat.eq_dec w v) as [->|]; [|tauto].
    destruct (D (t - lag B i j (u, v, d)) j u); [lia|tauto..]. }
  destruct (Z_lt_dec t (r + late B i j)).
  { right. right. left. split; [easy|]. intros u d I. pose proof (within_delay _ _ _ H i j u v d I).
    pose proof (ended_enabled _ _ (P _ I eq_refl)) as E. inversion E; subst.
    assert (r0 = r) by congruence. lia. }
  destruct (all_or_one (list_prod (seq 0 j) (awaited (task_no i) v)) (fun e =>
    ended t (Node i (fst e) (snd e)))
    (fun e => ~ ended t (Node i (fst e) (snd e)))) as [J|([j' u] & [?%in_seq ?]%in_prod_iff & ?)].
  - intros [j' u] [?%in_seq _]%in_prod_iff. apply D. simpl. lia.
  - left. apply (Enabled _ _ _ _ _ _ r); [easy|lia| |intros u d I; exact (P _ I eq_refl)].
    intros j' u ? ?. apply (J (j', u)), in_prod; [apply in_seq; lia|easy].
  - right. right. right. pose proof (within_jitter _ _ _ H i j). split; [lia|]. exists j', u.
    split; [lia|easy].
Qed.

(* Each reason does hold the node back. *)
Lemma held_not_enabled t i j v r :
  release B i j = Some r -> held_back t i j v r -> ~ enabled t (Node i j v).
Proof.
  intros R K E. inversion E; subst. assert (r0 = r) by congruence.
  destruct K as [(u & d & ? & ?)|[[? _]|(_ & j' & u & ? & ? & ?)]]; [auto|lia|auto].
Qed.

(* A node is enabled or not, and has ended or not. This needs no axiom. *)
Lemma ended_dec_from t n : enabled t n \/ ~ enabled t n -> ended t n \/ ~ ended t n.
Proof.
  intros [E|E]; [|auto using ended_enabled].
  destruct (Z_le_dec (cost B n) (service B n t)); [left; now constructor|right; now inversion 1].
Qed.

(* By induction on the job, then on the node. *)
Lemma enabled_dec t n : enabled t n \/ ~ enabled t n.
Proof.
  destruct n as [i j v]. revert v t. induction j as [j IJ] using lt_wf_ind.
  induction v as [v IV] using lt_wf_ind. intros t.
  destruct (release B i j) as [r|] eqn:R; [|right; intros (r & ? & _)%enabled_arrived; congruence].
  destruct (enabled_or_held t i j v r R); eauto using held_not_enabled.
  intros s j' u [?|[-> ?]]; apply ended_dec_from; auto.
Qed.

(* The same for having ended. *)
Lemma ended_dec t n : ended t n \/ ~ ended t n.
Proof. apply ended_dec_from, enabled_dec. Qed.

(* An enabled node that has not ended is ready. *)
Lemma unfinished_ready t n : enabled t n -> ~ ended t n -> ready t n.
Proof. intros E N. split; [easy|]. apply Z.nle_gt. intros ?. apply N. now constructor. Qed.

(* An enabled node became so at some instant. *)
Lemma first_enabled t n : enabled t n -> exists a, a <= t /\ enabled a n /\ ~ enabled (a - 1) n.
Proof.
  intros E. pose proof (enabled_nonneg _ _ E) as T. revert t T E. refine (time_ind _ _ _ _).
  - exists 0. repeat split; try easy. intros ?%enabled_nonneg. lia.
  - intros t _ IH E. destruct (enabled_dec t n) as [(a & ? & ?)%IH|];
      [exists a; split; [lia|easy]|].
    exists (t + 1). now rewrite Z.add_simpl_r.
Qed.

(* A ready node has been ready since it was enabled. *)
Lemma ready_between a s t n : enabled a n -> ready t n -> a <= s <= t -> ready s n.
Proof.
  intros A [_ ?] ?. split; [apply (enabled_mono _ _ _ A); lia|]. pose proof (work_left_mono n s t).
  unfold Service.work_left in *. lia.
Qed.

(* On a pool that does not preempt, a node that has run keeps running while it is ready. *)
Lemma keeps_running s n : preempts (pool_at pools (pool_of tasks n)) = false -> 0 < run s n ->
  forall t, s <= t -> ready t n -> 0 < run t n.
Proof.
  intros NP S. refine (time_ind _ _ _ _); [easy|]. intros t ? IH R.
  apply run_in, (keeps_started _ _ _ H); auto.
  apply run_in, IH, (ready_between s t (t + 1)); [apply run_ready, S|easy|lia].
Qed.

(** * Counting what runs in a tick *)
(* The running nodes of job j of task i that are in the set X. *)
Definition busy_in X t i j := part (task_no i) X (fun v => run t (Node i j v)).

(* Those on pool p. *)
Definition busy p t i j := busy_in (on_pool (task_no i) p) t i j.

(* The jobs that can run before the instant [now]. *)
Definition jobs_before now := seq 0 (Z.to_nat now).

(* The running nodes of task i on pool p, for a tick before [now]. *)
Definition load now p t i := sum (jobs_before now) (fun j => busy p t i j).

(* A count of nodes is not negative. *)
Lemma busy_in_nonneg X t i j : 0 <= busy_in X t i j.
Proof. apply part_nonneg. intros. apply run_nonneg. Qed.

(* Nor is a load. *)
Lemma load_nonneg now p t i : 0 <= load now p t i.
Proof. apply sum_nonneg. intros. apply busy_in_nonneg. Qed.

(* The loads of all tasks are the processors in use. *)
Lemma in_use_sum now p t :
  t < now -> in_use tasks B p t = sum (seq 0 (length tasks)) (fun i => load now p t i).
Proof.
  intros T. transitivity (sum (running B t) (fun n => if (pool_of tasks n =? p)%nat then 1 else 0)).
  { unfold in_use. induction (running B t) as [|n l IH]; [easy|]. cbn [filter sum].
  destruct Nat.eqb; cbn [length]; lia. }
  rewrite (sum_by_key _ task_of (seq 0 (length tasks)));
    [apply sum_ext; intros i _|apply seq_NoDup|].
  2: { intros [a b c] [?%enabled_job _]%run_in%run_ready _. apply in_seq. simpl. lia. }
  rewrite (sum_by_key _ job_of (jobs_before now)); [apply sum_ext; intros j _|apply seq_NoDup|].
  2: { intros [a b c] [?%enabled_job _]%run_in%run_ready _. apply in_seq. simpl. lia. }
  rewrite (sum_by_key _ index_of (nodes (task_no i))); [apply sum_ext; intros v _|apply seq_NoDup|].
  2: { intros [a b c] ?%run_in%run_range. simpl. rewrite in_nodes.
  destruct (Nat.eqb_spec b j), (Nat.eqb_spec a i); subst; easy. }
  unfold Service.run, on_pool. induction (running B t) as [|[a b c] l IH]; [now destruct Nat.eqb|].
  cbn [sum count_occ task_of job_of index_of]. rewrite IH. destruct node_eq_dec as [[= -> -> ->]|].
  - rewrite !Nat.eqb_refl. unfold pool_of. cbn [task_of index_of]. destruct Nat.eqb; lia.
  - destruct (Nat.eqb_spec c v), (Nat.eqb_spec b j), (Nat.eqb_spec a i); subst; easy.
Qed.

(* They split into those above task i, its own, and those below. *)
Lemma in_use_split now p t i : t < now -> (i < length tasks)%nat -> in_use tasks B p t =
  sum (seq 0 i) (fun h => load now p t h) + load now p t i +
    sum (lower tasks i) (fun h => load now p t h).
Proof.
  intros T I. rewrite (in_use_sum now) by easy. unfold lower.
  replace (length tasks) with (i + S (length tasks - S i))%nat at 1 by lia.
  rewrite seq_app, sum_app. simpl. lia.
Qed.

(* A job's share is part of its task's load. *)
Lemma busy_le_load now p t i j : t < now -> busy p t i j <= load now p t i.
Proof.
  intros T. pose proof (load_nonneg now p t i).
  destruct (Z_lt_dec 0 (busy p t i j)) as [P|]; [|lia].
  apply part_pos in P as (v & _ & _ & [?%enabled_job _]%run_ready).
  apply (sum_term _ (fun j => busy p t i j)); [intros; apply busy_in_nonneg|apply in_seq; lia].
Qed.

(* A job runs at most m_p nodes on p. *)
Lemma busy_le_m p t i j : busy p t i j <= m p.
Proof.
  pose proof (m_pos p). destruct (Z_lt_dec 0 (busy p t i j)) as [P|]; [|lia].
  apply part_pos in P as (v & _ & _ & [?%enabled_job _]%run_ready).
  rewrite <- (at_most_m _ _ _ H p t), (in_use_sum (t + 1)), (busy_le_load (t + 1)) by lia.
  apply (sum_term _ (fun i => load (t + 1) p t i)); [intros; apply load_nonneg|apply in_seq; lia].
Qed.

(* A node runs one job at a time, and none while it waits. So its task then runs at most n_p - 1
   nodes on its pool. *)
Lemma load_while_waiting now t i j v : waits tasks B t (Node i j v) ->
  load now (home (task_no i) v) t i <= longer (task_no i) (home (task_no i) v) 0 - 1.
Proof.
  intros [RD IDLE]. destruct (ready_range _ _ _ _ RD) as [V%in_nodes C%Z.ltb_lt].
  unfold load, busy, busy_in, longer, part. rewrite sum_swap. set (f := fun x : nat => sum _ _).
  set (g := fun x : nat => if _ && _ then 1 else 0).
  assert (g v = 1) by (unfold g, on_pool; now rewrite Nat.eqb_refl, C).
  assert (f v <= 0).
  { apply Z.nlt_ge. intros (j' & _ & RUN)%sum_pos. destruct on_pool; [|easy].
    rewrite <- (same_job _ _ _ _ _ _ RD (run_ready _ _ RUN)) in RUN by auto.
    now apply run_in in RUN. }
  enough (K : forall x, In x (nodes (task_no i)) ->
    f x <= g x) by (pose proof (sum_lt _ f g v K V); lia).
  intros x _. unfold f, g. destruct on_pool; [|now rewrite sum_zero]. cbn [andb].
  apply sum_single; [apply seq_NoDup|now destruct (0 <? wcet (task_no i) x)| |intros;
    eapply (same_job t i _ _ x x); auto using run_ready].
  intros j' _. pose proof (run_01 t (Node i j' x)). pose proof (run_range t i j' x).
  destruct (Z.ltb_spec 0 (wcet (task_no i) x)); lia.
Qed.

(* The nodes of a set do at most their WCET. *)
Lemma work_le_wcet X a e i j :
  sum_ticks a e (fun s => busy_in X s i j) <= part (task_no i) X (wcet (task_no i)).
Proof.
  unfold busy_in, part. rewrite sum_swap. apply sum_le. intros v _.
  destruct (X v); [apply runs_le_wcet|now rewrite sum_zero].
Qed.

(* Chains run one node each at a time. *)
Lemma covered_le_width ps t i j :
  Forall (is_chain (task_no i)) ps -> busy_in (covered ps) t i j <= width ps.
Proof.
  induction 1 as [|c ps C _ IH]; [unfold busy_in, part; now rewrite sum_zero|].
  assert (busy_in (fun v => mem v c) t i j <= 1).
  { apply sum_single; [apply seq_NoDup|easy|intros; destruct mem; [apply run_01|easy]|].
    intros x y _ _. destruct (mem x c) eqn:X, (mem y c) eqn:Y; try easy.
    apply mem_in in X. apply mem_in in Y.
    intros P%run_ready Q%run_ready.
    destruct (C x y X Y) as [|[A|A]]; [easy|now apply (ready_unordered t i j) in A..]. }
  enough (busy_in (covered (c :: ps)) t i j <= busy_in (fun v => mem v c) t i j +
    busy_in (covered ps) t i j)
    by (unfold width in *; cbn [length]; lia).
  unfold busy_in, part. rewrite <- sum_add. apply sum_le. intros v _.
  pose proof (run_nonneg t (Node i j v)).
  unfold covered. cbn [existsb]. destruct (mem v c), existsb; simpl; lia.
Qed.

(* That holds over all jobs of a task that is no pipeline. *)
Lemma jobs_le_width ps now t i : pipeline (task_no i) = false -> Forall (is_chain (task_no i)) ps ->
  sum (jobs_before now) (fun j => busy_in (covered ps) t i j) <= width ps.
Proof.
  intros S C. apply sum_single; [apply seq_NoDup|unfold width; lia|auto using covered_le_width|].
  intros j j' _ _ (v & _ & _ & ?%run_ready)%part_pos (v' & _ & _ & ?%run_ready)%part_pos.
  eauto using same_job.
Qed.
End Service.
