(* How many processors a job, a task and a chain have in a tick. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags Service.
Import ListNotations.
Open Scope Z_scope.

Section Load.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation ready := (ready tasks B).
Notation run := (@run B).
Notation work_left := (@work_left B).

(** * Counting what runs in a tick *)
(* The processors that job j of task i has in tick t. *)
Definition busy t i j := sum (nodes (task_no i)) (fun v => run t (Node i j v)).

(* Those that task i has. *)
Definition load t i := sum (running B t) (fun n => if (task_of n =? i)%nat then 1 else 0).

(* Those that the tasks above i have. *)
Definition above i t := sum (seq 0 i) (load t).

(* The work that a job has left at instant t. *)
Definition job_left t i j := sum (nodes (task_no i)) (fun v => work_left t (Node i j v)).

(* [busy] is not negative. *)
Lemma busy_nonneg t i j : 0 <= busy t i j.
Proof. apply sum_nonneg. intros. apply (run_nonneg H). Qed.

(* Nor is [load]. *)
Lemma load_nonneg t i : 0 <= load t i.
Proof. apply sum_nonneg. intros. now destruct Nat.eqb. Qed.

(* Nor is [above]. *)
Lemma above_nonneg i t : 0 <= above i t.
Proof. apply sum_nonneg. intros. apply load_nonneg. Qed.

(* A task has at most m processors. *)
Lemma load_le_m t i : load t i <= m.
Proof.
  rewrite <- (at_most_m _ _ _ _ H t), <- Z.mul_1_r, <- sum_const. apply sum_le. intros.
  now destruct Nat.eqb.
Qed.

(* [busy] counts the job's nodes among those that run. *)
Lemma busy_count t i j : busy t i j =
  sum (running B t) (fun n =>
    if (job_of n =? j)%nat then if (task_of n =? i)%nat then 1 else 0 else 0).
Proof.
  rewrite (sum_by_key (running B t) index_of (nodes (task_no i))); [|apply seq_NoDup|].
  - apply sum_ext. intros v _. unfold Service.run.
    induction (running B t) as [|[a b c] l IH]; [easy|].
    cbn [sum count_occ task_of job_of index_of]. rewrite <- IH.
    destruct node_eq_dec as [[= -> -> ->]|].
    + rewrite !Nat.eqb_refl. lia.
    + destruct (Nat.eqb_spec c v), (Nat.eqb_spec b j), (Nat.eqb_spec a i); subst; easy.
  - intros [a b c] ?%(@run_in B)%(run_range H). simpl. rewrite in_nodes.
    destruct (Nat.eqb_spec b j), (Nat.eqb_spec a i); subst; easy.
Qed.

(* A job has no more processors than its task. *)
Lemma busy_le_load t i j : busy t i j <= load t i.
Proof. rewrite busy_count. apply sum_le. intros. now do 2 destruct Nat.eqb. Qed.

(* A task's processors are those of its jobs. *)
Lemma load_jobs t i js : NoDup js -> (forall j v, 0 < run t (Node i j v) -> In j js) ->
  load t i = sum js (busy t i).
Proof.
  intros N K. unfold load. rewrite (sum_by_key _ job_of js); auto.
  - apply sum_ext. intros. now rewrite busy_count.
  - intros [a b c] ?%(@run_in B). simpl. destruct (Nat.eqb_spec a i); subst; eauto. easy.
Qed.

(* For a job, a tick is full if it and the tasks above have all processors. *)
Definition full i j t := m <=? above i t + busy t i j.

(* In a tick that is not full, every ready node runs. *)
Lemma ready_runs t i j v : ready t (Node i j v) -> full i j t = false -> 0 < run t (Node i j v).
Proof.
  intros R F%Z.leb_gt. destruct (Z_lt_dec 0 (run t (Node i j v))) as [|N]; [easy|exfalso].
  rewrite (@run_in B) in N. pose proof (work_conserving _ _ _ _ H t _ (conj R N)) as M.
  enough (sum (running B t) (fun _ => 1) <= above i t + busy t i j) as K
    by (rewrite sum_const in K; lia).
  clear M. unfold above, load. rewrite busy_count, sum_swap, <- sum_add. apply sum_le.
  intros [a b c] I.
  pose proof (by_priority _ _ _ _ H t _ _ (conj R N) I) as P. unfold outranks in P. simpl in *.
  destruct (Nat.eqb_spec a i) as [->|].
  - assert (b = j) as ->.
    { apply (@run_in B) in I. pose proof (run_range H _ _ _ _ I) as V.
    pose proof (run_work_left H _ _ I).
      destruct (run_ready H _ _ I) as [E _]. destruct R as [E' R]. inversion E as [? ? ? ? _ _ K].
      inversion E' as [? ? ? ? _ _ K']. subst.
      destruct (lt_eq_lt_dec b j) as [[L|]|L];
        [apply (K' _ c), (@ended_work_left tasks B) in L; [lia|easy]|easy|].
      pose proof (work_left_wcet H t i j v) as W. unfold Service.work_left in W.
      destruct (le_lt_dec (size (task_no i)) v) as [|V'].
      - unfold wcet in W. rewrite nth_overflow in W; [lia|easy].
      - pose proof (@ended_work_left tasks B _ _ (K _ _ L V')). unfold Service.work_left in *. lia.
        }
    rewrite Nat.eqb_refl. apply Z.le_sub_le_add_r, sum_nonneg. intros. now destruct Nat.eqb.
  - rewrite sum_pick; [now destruct Nat.eqb|apply seq_NoDup|rewrite in_seq; lia].
Qed.

(** * Chains run one node at a time *)
(* The processors that a job's nodes in X have in tick t. *)
Definition busy_in X t i j := part (task_no i) X (fun v => run t (Node i j v)).

(* The work that those nodes have left. *)
Definition left_in X t i j := part (task_no i) X (fun v => work_left t (Node i j v)).

(* [busy_in] is not negative. *)
Lemma busy_in_nonneg X t i j : 0 <= busy_in X t i j.
Proof. apply part_nonneg. intros. apply (run_nonneg H). Qed.

(* Nor is [left_in]. *)
Lemma left_in_nonneg X t i j : 0 <= left_in X t i j.
Proof. apply part_nonneg. intros. apply (work_left_nonneg H). Qed.

(* At most their WCETs are left. *)
Lemma left_in_wcet X t i j : left_in X t i j <= part (task_no i) X (wcet (task_no i)).
Proof. apply sum_le. intros. destruct X; [apply (work_left_wcet H)|easy]. Qed.

(* What they have left falls by what they run. *)
Lemma left_in_add X i j a b : 0 <= a <= b ->
  left_in X a i j = sum_ticks a b (fun t => busy_in X t i j) + left_in X b i j.
Proof.
  intros. unfold left_in, busy_in, part. rewrite sum_swap, <- sum_add. apply sum_ext. intros v _.
  destruct (X v); [now apply (@work_left_add B)|now rewrite sum_zero].
Qed.

(* So they run for no longer than they have left. *)
Lemma work_le_left X i j a b :
  0 <= a -> sum_ticks a b (fun t => busy_in X t i j) <= left_in X a i j.
Proof.
  intros. destruct (Z_le_dec a b); [|rewrite ticks_nil by lia; apply left_in_nonneg].
  rewrite (left_in_add X i j a b) by lia. pose proof (left_in_nonneg X b i j). lia.
Qed.

(* A chain has at most one processor. *)
Lemma chain_le_1 p t i j : is_chain (task_no i) p -> busy_in (fun v => mem v p) t i j <= 1.
Proof.
  intros C. apply sum_single; [apply seq_NoDup|easy|intros; destruct mem; [apply (run_01 H)|easy]|].
  intros x y _ _. destruct (mem x p) eqn:X, (mem y p) eqn:Y; try easy.
  apply mem_in in X. apply mem_in in Y.
  intros P Q.
  pose proof (run_work_left H _ _ P). pose proof (run_work_left H _ _ Q).
  destruct (C x y X Y) as [|[A|A]]; [easy|apply (run_ancestor H t i j) in A; lia..].
Qed.

(* Each covered node that runs counts for some chain. *)
Lemma covered_by_chains ps t i j :
  busy_in (covered ps) t i j <= sum ps (fun p => busy_in (fun v => mem v p) t i j).
Proof.
  unfold busy_in, part. rewrite sum_swap. apply sum_le. intros v _.
  assert (P : forall p, In p ps -> 0 <= if mem v p then run t (Node i j v) else 0) by (intros;
    destruct mem; [apply (run_nonneg H)|easy]).
  destruct covered eqn:E; [|now apply sum_nonneg]. apply existsb_exists in E as (p & I & E).
  rewrite <- (sum_term _ _ p P I). now rewrite E.
Qed.

(* So k chains have at most k processors. *)
Lemma covered_le_width ps t i j :
  Forall (is_chain (task_no i)) ps -> busy_in (covered ps) t i j <= width ps.
Proof.
  rewrite Forall_forall. intros. rewrite covered_by_chains, <- Z.mul_1_r. unfold width.
  rewrite <- sum_const.
  apply sum_le. auto using chain_le_1.
Qed.
End Load.
