(* The service of nodes in a legal behaviour, and the order of events. "Left" means actual work
   left. *)
From Coq Require Import ZArith List Lia Bool Wf_nat.
From Dagrta Require Import Model Sums Dags.
Import ListNotations.
Open Scope Z_scope.

(* Induction over [enabled] and [ended] together. *)
Scheme enabled_mut := Minimality for enabled Sort Prop with ended_mut :=
  Minimality for ended Sort Prop.

(* All that is assumed from here on. *)
Record setting m tasks ranks B : Prop :=
  { some_processor : 1 <= m; all_well_formed :
    Forall well_formed tasks; is_legal :> legal m tasks ranks B }.

(* Counts add up over two lists. Coq 8.12 lacks this lemma. *)
Lemma count_occ_app {A} eq_dec (l l' : list A) x :
  count_occ eq_dec (l ++ l') x = (count_occ eq_dec l x + count_occ eq_dec l' x)%nat.
Proof. induction l as [|a l IH]; simpl; [easy|]. destruct (eq_dec a x); lia. Qed.

Section Service.
Context {m tasks ranks B} (H : setting m tasks ranks B).
Notation task_no := (task_at tasks).
Notation ended := (ended tasks B).
Notation enabled := (enabled tasks B).
Notation ready := (ready tasks B).

(* 1 if node n runs in tick t, and otherwise 0. *)
Definition run t n := Z.of_nat (count_occ node_eq_dec (running B t) n).

(* The work that n really has left at instant t. *)
Definition work_left t n := cost B n - service B n t.

(* Every task is a DAG, and so is the default one. *)
Lemma is_well_formed i : well_formed (task_no i).
Proof.
  unfold task_at. destruct (nth_in_or_default i tasks (Task 1 1 [] [])) as [I| ->].
  - revert I. apply Forall_forall, H.
  - split; [easy|]. split; [now intros []|easy].
Qed.

(* No WCET is negative. *)
Lemma wcet_nonneg i v : 0 <= wcet (task_no i) v.
Proof. apply is_well_formed. Qed.

(* An ancestor has a lower number. *)
Lemma ancestor_range i u v : ancestor (task_no i) u v -> (u < v < size (task_no i))%nat.
Proof. induction 1; [now apply is_well_formed|lia]. Qed.

(* A node takes at most one processor. *)
Lemma run_01 t n : 0 <= run t n <= 1.
Proof.
  pose proof (proj1 (NoDup_count_occ node_eq_dec _) (one_processor_each _ _ _ _ H t) n).
  unfold run. lia.
Qed.

(* It takes no fewer than none. *)
Lemma run_nonneg t n : 0 <= run t n.
Proof. apply run_01. Qed.

(* [run] says which nodes run. *)
Lemma run_in t n : 0 < run t n <-> In n (running B t).
Proof. rewrite (count_occ_In node_eq_dec). unfold run. lia. Qed.

(* Only a ready node runs. *)
Lemma run_ready t n : 0 < run t n -> ready t n.
Proof. intros ?%run_in. now apply H. Qed.

(* Service is the sum of [run]. *)
Lemma service_sum n t : service B n t = sum_ticks 0 t (fun s => run s n).
Proof.
  unfold service, ticks. rewrite Z.sub_0_r. induction (seq _ _) as [|a l IH]; simpl; [easy|].
  now rewrite count_occ_app, Nat2Z.inj_add, IH.
Qed.

(* The work left never grows. *)
Lemma work_left_mono n t t' : t <= t' -> work_left t' n <= work_left t n.
Proof.
  intros. unfold work_left. rewrite !service_sum.
  apply Z.sub_le_mono_l, sum_ticks_within; [intros; apply run_nonneg|lia].
Qed.

(* It falls by the ticks in which the node runs. *)
Lemma work_left_add n a b :
  0 <= a <= b -> work_left a n = sum_ticks a b (fun s => run s n) + work_left b n.
Proof. intros. unfold work_left. rewrite !service_sum, (sum_ticks_split 0 a b); lia. Qed.

(* The same for one tick. *)
Lemma work_left_step n t : 0 <= t -> work_left (t + 1) n = work_left t n - run t n.
Proof. intros. unfold work_left. rewrite !service_sum, sum_ticks_step; lia. Qed.

(* A node that runs has work left. *)
Lemma run_work_left t n : 0 < run t n -> 0 < work_left t n.
Proof. intros [_ ?]%run_ready. unfold work_left. lia. Qed.

(* No node runs for longer than its cost. *)
Lemma work_left_nonneg t n : 0 <= work_left t n.
Proof.
  enough (K : forall t, 0 <= t -> 0 <= work_left t n).
  { pose proof (work_left_mono n t (Z.max 0 t)). specialize (K (Z.max 0 t)). lia. }
  apply time_ind; [pose proof (within_wcet _ _ _ _ H n); unfold work_left, service; simpl; lia|].
  intros s ? ?. rewrite work_left_step by lia. pose proof (run_01 s n).
  pose proof (run_work_left s n). lia.
Qed.

(* At most its WCET is left. *)
Lemma work_left_wcet t i j v : work_left t (Node i j v) <= wcet (task_no i) v.
Proof.
  pose proof (within_wcet _ _ _ _ H (Node i j v)). unfold work_left, service. simpl in *. lia.
Qed.

(* Only nodes of the DAG run. *)
Lemma run_range t i j v : 0 < run t (Node i j v) -> (v < size (task_no i))%nat.
Proof.
  intros ?%run_work_left. pose proof (work_left_wcet t i j v) as W.
  destruct (le_lt_dec (size (task_no i)) v); [|easy].
  unfold wcet in W. rewrite nth_overflow in W; [lia|easy].
Qed.

(* A node that has ended has nothing left. *)
Lemma ended_work_left t n : ended t n -> work_left t n <= 0.
Proof. destruct 1. unfold work_left. lia. Qed.

(* It stays ended. *)
Lemma ended_mono t t' : t <= t' -> forall n, ended t n -> ended t' n.
Proof.
  intros L. apply (ended_mut tasks B t (enabled t') (ended t')).
  - intros. econstructor; eauto. lia.
  - intros n _ ? ?. constructor; auto. pose proof (work_left_mono n t t' L). unfold work_left in *.
    lia.
Qed.

(* The ancestors of an enabled node have ended. *)
Lemma ancestor_ended t i j u v :
  ancestor (task_no i) u v -> enabled t (Node i j v) -> ended t (Node i j u).
Proof.
  induction 1 as [|? ? ? _ I1 _ I2]; [inversion 1; auto|]. intros E%I2. apply I1. now inversion E.
Qed.

(* So those of a running node have nothing left. *)
Lemma run_ancestor t i j u v :
  ancestor (task_no i) u v -> 0 < run t (Node i j v) -> work_left t (Node i j u) <= 0.
Proof. intros A [? _]%run_ready. eauto using ended_work_left, ancestor_ended. Qed.

(* One job of a task runs at a time. *)
Lemma one_job t i j j' v v' : 0 < run t (Node i j v) -> 0 < run t (Node i j' v') -> j = j'.
Proof.
  enough (K : forall j j' v v', 0 < run t (Node i j v) -> 0 < run t (Node i j' v') ->
    ~ (j < j')%nat).
  { intros P Q. pose proof (K _ _ _ _ P Q). pose proof (K _ _ _ _ Q P). lia. }
  clear j j' v v'. intros j j' v v' P [E _]%run_ready L. inversion E as [? ? ? ? _ _ K]; subst.
  pose proof (ended_work_left _ _ (K _ _ L (run_range _ _ _ _ P))). apply run_work_left in P. lia.
Qed.

(* Jobs that are n apart are released at least n periods apart. *)
Lemma release_gap i j j' r' : (j <= j')%nat -> release B i j' = Some r' ->
  exists r, release B i j = Some r /\ r + (Z.of_nat j' - Z.of_nat j) * period (task_no i) <= r'.
Proof.
  intros L. revert r'. induction L as [|j' L IH]; intros r' E; [exists r'; split; [easy|lia]|].
  destruct (sporadic _ _ _ _ H _ _ _ E) as (r1 & (r & ? & ?)%IH & ?). exists r. split; [easy|lia].
Qed.

(* From instant r on, only its own edges hold job j back. *)
Definition open i j r := (exists r', release B i j = Some r' /\ r' <= r) /\
  forall j' u, (j' < j)%nat -> (u < size (task_no i))%nat -> ended r (Node i j' u).

(* No job is open before time begins. *)
Lemma open_nonneg i j r : open i j r -> 0 <= r.
Proof. intros [(r' & ?%(known_tasks _ _ _ _ H) & ?) _]. lia. Qed.

(* In an open job, a node is enabled once its predecessors have ended. *)
Lemma open_enabled i j r t v : open i j r -> r <= t ->
  (forall u, In (u, v) (edges (task_no i)) -> ended t (Node i j u)) -> enabled t (Node i j v).
Proof. intros [(r' & E & ?) O] L ?. econstructor; eauto using ended_mono. lia. Qed.

(* If each member has P or Q, then all have P or one has Q. *)
Lemma all_or_one {A} (l : list A) (P Q : A -> Prop) :
  (forall x, In x l -> P x \/ Q x) -> (forall x, In x l -> P x) \/ exists x, In x l /\ Q x.
Proof.
  induction l as [|a l IH]; simpl; intros K; [now left|].
  destruct IH as [|(x & ? & ?)]; eauto. destruct (K a); eauto. left. intros x [<-|]; auto.
Qed.

(* The same for the predecessors of a node. *)
Lemma all_or_one_pred i v (P Q : nat -> Prop) :
  (forall u, In (u, v) (edges (task_no i)) -> P u \/ Q u) ->
  (forall u, In (u, v) (edges (task_no i)) -> P u) \/ exists u, In (u, v) (edges (task_no i)) /\
    Q u.
Proof.
  intros K. destruct (all_or_one (edges (task_no i)) (fun e => snd e = v -> P (fst e)) (fun e =>
    snd e = v /\ Q (fst e)))
    as [A|([u w] & ? & <- & ?)]; [|left; intros u I; now apply (A _ I)|eauto].
  intros [u w] I. simpl. destruct (Nat.eq_dec w v) as [->|]; [destruct (K u I)|]; tauto.
Qed.

(* In an open job, a node has ended, or it or an ancestor is ready. *)
Lemma ended_or_ready i j r t : open i j r -> r <= t -> forall v,
  ended t (Node i j v) \/ exists u, (u = v \/ ancestor (task_no i) u v) /\ ready t (Node i j u).
Proof.
  intros O L. induction v as [v IH] using lt_wf_ind.
  destruct (all_or_one_pred i v (fun u => ended t (Node i j u))
    (fun u => exists w, (w = u \/ ancestor (task_no i) w u) /\
      ready t (Node i j w))) as [A|(u & I & w & A & ?)].
  - intros u I. apply (IH u). now apply (is_well_formed i).
  - apply (open_enabled i j r t v O L) in A.
    destruct (Z_le_dec (cost B (Node i j v)) (service B (Node i j v) t)); [left; now constructor|].
    right. exists v. repeat split; auto. lia.
  - right. exists w. destruct A as [->|]; eauto using ancestor.
Qed.
End Service.
