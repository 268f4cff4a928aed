(* The checker is sound. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Model Sums Bits Dags Service Load Progress CarryIn BusyWindow Curves
  Workload Ranked Check.
Import ListNotations.
Open Scope Z_scope.

(* Turns tests that have passed into statements. *)
Ltac reflect := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : (_ <=? _) = true |- _ => apply Z.leb_le in H
  | H : (_ <? _) = true |- _ => apply Z.ltb_lt in H
  | H : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  end.

(** * DAGs *)
(* [task_ok] is sound. *)
Lemma task_ok_spec k : task_ok k = true -> well_formed k.
Proof.
  intros [[P W]%andb_prop E]%andb_prop. reflect. split; [easy|]. split.
  - intros v. unfold wcet. destruct (nth_in_or_default v (wcets k) 0) as [?%W| ->]; now reflect.
  - intros u v ?%E. now reflect.
Qed.

(* The table holds only ancestors. *)
Lemma before_spec k n : forall u v, before (ancestors k n) u v = true -> ancestor k u v.
Proof.
  unfold ancestors. set (into := map _ (edges k)).
  induction n as [|n IH]; simpl; intros u v; unfold before; [now destruct v|].
  assert (LN : length (masks into n) = n)
    by (clear; induction n; simpl; rewrite ?app_length; simpl; lia).
  destruct (lt_eq_lt_dec v n) as [[| ->]|]; [rewrite app_nth1 by lia; apply IH| |].
  2: rewrite nth_overflow; [easy|rewrite app_length; simpl; lia].
  rewrite app_nth2, LN, Nat.sub_diag by lia. simpl. clear LN. revert IH.
  generalize (masks into n). intros table IH. unfold mask, into. generalize (ancestor_edge k).
  clear into. induction (edges k) as [|[a b] l IL]; cbn [map fold_right fst snd]; intros E; [easy|].
  specialize (IL (fun u v I => E u v (or_intror I))).
  destruct (N.eqb_spec (N.of_nat b) (N.of_nat n)) as [->%Nat2N.inj|]; [|easy].
  specialize (E a n (or_introl eq_refl)). rewrite N.lor_spec, orb_true_iff, N.setbit_iff.
  intros [[->%Nat2N.inj|?%IH]|]; eauto using ancestor_trans.
Qed.

(* [rival_rows] holds [rival] for each pair of nodes. *)
Lemma rival_rows_spec ranks i k ancestry : rival_rows ranks i k ancestry =
  map (fun v => map (rival ranks i ancestry v) (nodes k)) (nodes k).
Proof.
  unfold rival_rows. rewrite map_map. apply map_ext. intros v. rewrite map_map. apply map_ext.
  intros x. unfold rival, ordered, before. set (r := rank _ (Node i 0 v)). set (r' := rank _ _).
  destruct (N.ltb_spec (N.of_nat r) (N.of_nat r')), (Nat.ltb_spec r r'); try easy; try lia.
  destruct (N.eqb_spec (N.of_nat x) (N.of_nat v)), (Nat.eqb_spec x v); try lia;
    now destruct (N.testbit (nth v ancestry 0%N) _).
Qed.

(* [ordered] is sound. *)
Lemma ordered_spec k n u v :
  ordered (ancestors k n) u v = true -> u = v \/ ancestor k u v \/ ancestor k v u.
Proof. intros [[?%Nat.eqb_eq|?%before_spec]%orb_prop|?%before_spec]%orb_prop; auto. Qed.

(* [chain_ok] is sound. *)
Lemma chain_spec k n p : chain_ok (ancestors k n) p = true -> is_chain k p.
Proof.
  assert (FIRST : forall p u, chain_ok (ancestors k n) (u :: p) = true -> forall v, In v p ->
    ancestor k u v).
  { induction p0 as [|w rest IH]; [easy|].
  intros u [A%before_spec C]%andb_prop v [<-|I]; eauto using ancestor_trans. }
  induction p as [|w rest IH]; [easy|]. intros C u v [<-|U] [<-|V]; eauto.
  apply IH; auto. destruct rest; [easy|]. now apply andb_prop in C.
Qed.

(* The same for some sets of chains. *)
Lemma covers_spec k n cs :
  forallb (forallb (chain_ok (ancestors k n))) cs = true -> forall ps, In ps cs ->
    Forall (is_chain k) ps.
Proof.
  intros C ps I. reflect. apply C in I. reflect. apply Forall_forall. now intros p P%I%chain_spec.
Qed.

(* A table of f holds the values of f. *)
Lemma nth_of_map {A} (f : nat -> A) n v d : (v < n)%nat -> nth v (map f (seq 0 n)) d = f v.
Proof.
  intros. rewrite (nth_indep _ _ (f 0%nat)), map_nth, seq_nth; [easy..|].
  now rewrite map_length, seq_length.
Qed.

(* [work_outside] is a sum over nodes. *)
Lemma work_outside_spec k xs ys :
  work_outside (wcets k) xs ys = part k (fun x => nth x xs false && negb (nth x ys false)) (wcet k).
Proof.
  unfold part, nodes, size, wcet. revert xs ys.
  induction (wcets k) as [|c rest IH]; intros xs ys; [easy|].
  cbn [work_outside length seq sum]. rewrite IH, <- seq_shift, sum_map.
  f_equal; [now destruct xs, ys|].
  apply sum_ext. intros [|x] _; now destruct xs, ys.
Qed.

(* [left_out] is [uncovered]. *)
Lemma left_out_spec k ps : left_out k ps = uncovered k ps.
Proof.
  unfold left_out, total_work. rewrite (part_split k ps). unfold nodes at 1. rewrite weigh_spec.
  rewrite (sum_ext _ _ (fun v => if covered ps v then wcet k v else 0)); [apply Z.add_simpl_l|].
  intros v _. now rewrite covered_members.
Qed.

(* [timed_ok] is sound. *)
Lemma timed_spec k S L : timed_ok k S L = true -> timed k S L.
Proof.
  intros [V E]%andb_prop. reflect. split; [intros v ?%in_nodes%V|intros u v ?%E]; now reflect.
Qed.

(* [gapless_ok] is sound. *)
Lemma gapless_spec k S L : gapless_ok k S L = true -> gapless k S L.
Proof.
  unfold gapless_ok. intros G. reflect. rewrite map_map in G.
  assert (K : forall p, p < L -> In p (0 :: map (fun v => S v + wcet k v) (nodes k)) -> exists v,
    (v < size k)%nat /\ S v <= p < S v + wcet k v).
  { intros p ? [?|(? & (v & <- & ?%in_nodes)%in_map_iff & ?)%existsb_exists]%G%orb_prop; reflect;
    [lia|eauto]. }
  intros s [P Q]. revert s P Q. refine (time_ind _ _ _ _); [intros; apply K; simpl; auto|].
  intros t ? IH ?. destruct IH as (v & V & ?); [lia|].
  destruct (Z.eq_dec (S v + wcet k v) (t + 1)); [|exists v; lia].
  apply K; [easy|]. right. apply in_map_iff. exists v. now rewrite in_nodes.
Qed.

(* The lengths and delays of a node's paths. *)
Definition as_pairs (ps : nat -> list path) v := map (fun p => (len p, delay p)) (ps v).

(* [closed_ok] is sound. *)
Lemma closed_spec k rivals ps :
  closed_ok k rivals ps = true -> closed k (fun v x => nth x (rivals v) false) (as_pairs ps).
Proof.
  intros [V E]%andb_prop. reflect. split.
  - intros v K%in_nodes%V. destruct (existsb _ (edges k)) eqn:X.
    + apply existsb_exists in X as ([u w] & ? & <-%Nat.eqb_eq). eauto.
    + right. apply existsb_exists in K as (p & I & ?). reflect. exists (len p), (delay p).
      split; [apply in_map_iff; eauto|].
      split; [easy|]. replace (part _ _ _) with (work_outside (wcets k) (rivals v) []); [easy|].
      rewrite work_outside_spec.
      apply sum_ext. intros [|x] _; simpl; now rewrite andb_true_r.
  - intros u v l d K%E (p & [= <- <-] & I)%in_map_iff. cbv zeta in K. reflect.
    apply K, existsb_exists in I as (p' & I & ?).
    rewrite work_outside_spec in *. reflect. exists (len p'), (delay p'). split; [|easy].
    apply in_map_iff. eauto.
Qed.

Section Sound.
Context {m tasks ranks B} (H : setting m tasks ranks B) (q : Z) (Q : 1 <= q).
Notation task_no := (task_at tasks).
Notation load := (@load B).
Notation above := (@above B).
Notation job_left := (@job_left tasks B).
Notation tail_ok := (@tail_ok tasks B q).
Notation calm_at := (@calm_at m B q).
Notation meets := (@meets B).
Notation open := (@open tasks B).

(* A summary is true of task h. *)
Record valid h (K : known) : Prop := {
  valid_period : k_period K = period (task_no h); valid_work :
    k_work K = total_work (task_no h); valid_sign : 0 <= k_bound K;
  valid_bound : ends_within tasks B h (k_bound K);
  valid_lines : Forall (@line_ok tasks B h) (k_lines K);
  valid_head : @head_ok tasks B q h (k_head K);
  valid_tail : forall t, 0 <= t -> tail_ok h (k_bound K) (k_tail K) t;
  valid_calm_tails : forall s c i t, In (s, c) (k_calm_tails K) -> (h < i)%nat -> 2 <= m ->
    0 <= s -> 0 <= t -> calm_at i s t -> tail_ok h (k_bound K) c t }.

(* So are those of the first i tasks, lowest first. *)
Inductive all_valid : nat -> list known -> Prop :=
| none_valid : all_valid 0 []
| more_valid i K Ks : valid i K -> all_valid i Ks -> all_valid (S i) (K :: Ks).

(* A sum over the tasks above is bounded by one over their summaries. *)
Lemma sum_above i Ks f g :
  all_valid i Ks -> (forall h K, (h < i)%nat -> valid h K -> f h <= g K) ->
    sum (seq 0 i) f <= sum Ks g.
Proof.
  induction 1 as [|i K Ks V _ IH]; [easy|]. intros F. rewrite seq_S, sum_app. simpl.
  specialize (IH ltac:(auto)). specialize (F i K ltac:(lia) V). lia.
Qed.

(* So is their work in a window. *)
Lemma sum_work i Ks c a b g :
  all_valid i Ks -> (forall h K, (h < i)%nat -> valid h K ->
    c * sum_ticks a b (fun t => load t h) <= g K) ->
  c * sum_ticks a b (above i) <= sum Ks g.
Proof. intros. unfold Load.above. rewrite sum_swap, <- sum_mul. now apply sum_above. Qed.

(* [work_of] bounds a task's work. *)
Lemma work_of_sound h K tl a D : valid h K -> tail_ok h (k_bound K) tl a -> 0 <= a -> 0 <= D ->
  q * sum_ticks a (a + D) (fun t => load t h) <= work_of q K tl D.
Proof.
  intros [] ? ? ?. unfold work_of. rewrite valid_period0, valid_work0. now apply (workload_sound H).
Qed.

(* A longer window holds no less work. *)
Lemma above_longer i a b b' : b <= b' -> sum_ticks a b (above i) <= sum_ticks a b' (above i).
Proof. intros. apply sum_ticks_within; [apply above_nonneg|lia]. Qed.

(* A walk that passes covers every window that begins at a calm instant. *)
Lemma walk_sound i Ks s u R I t0 D :
  all_valid i Ks -> 2 <= m -> 0 <= s -> 0 <= u -> 0 <= t0 -> calm_at i s t0 ->
  forall his lo, 0 <= lo <= D -> walk q Ks s u R I lo his = true ->
  q * sum_ticks t0 (t0 + D) (above i) - u * (D - R) < q * (I + 1).
Proof.
  intros V M S0 U T C. induction his as [|hi rest IH]; cbn [walk]; intros lo L W.
  - reflect. assert (G : 0 < grain) by easy.
    assert (X : grain * sum_ticks t0 (t0 + D) (above i) <=
      sum Ks (fun K => (D - lo) * rate_of K + rate_of K * (lo + k_bound K + k_period K))).
    { apply sum_work; [easy|]. intros h K _ []. pose proof (proj1 (is_well_formed H h)).
      assert (0 <= total_work (task_no h)) by (apply sum_nonneg; intros; apply (wcet_nonneg H)).
      assert (0 <= grain * k_work K / k_period K) by (apply Z.div_pos; nia).
      pose proof (Z.mul_succ_div_gt (grain * k_work K) (k_period K)).
      rewrite (linear_work H h (k_bound K) t0 D grain (rate_of K)); auto; unfold rate_of; try lia;
        rewrite <- ?valid_period0, <- ?valid_work0; lia. }
    rewrite sum_add, sum_mul in X. change (fun x => rate_of x) with rate_of in X.
    apply (Z.mul_le_mono_nonneg_l _ _ q) in X; [|lia]. apply (Z.mul_lt_mono_pos_l grain); [easy|].
    pose proof (Z.mul_le_mono_nonneg_l (q * sum Ks rate_of) (grain * u) (D - lo)). lia.
  - destruct (_ && _) eqn:E; [|easy]. reflect.
    destruct (Z_le_dec D hi); [|apply (IH (hi + 1)); [lia|easy]].
    assert (q * sum_ticks t0 (t0 + hi) (above i) <=
      sum Ks (fun K => work_of q K (tail_for s K) hi)).
    { apply sum_work; [easy|]. intros h K ? VK. apply work_of_sound; auto; [|lia]. unfold tail_for.
      destruct find as [[s' c]|] eqn:F; [|now apply VK]. apply find_some in F as [? <-%Z.eqb_eq].
      eapply valid_calm_tails; eauto. }
    pose proof (above_longer i t0 (t0 + D) (t0 + hi) ltac:(lia)). nia.
Qed.

(* So its I bounds the work above in any window of that length. *)
Lemma cap_sound i Ks w c r :
  all_valid i Ks -> 0 <= r -> 0 <= extent w -> cap m q Ks w = Some c ->
    sum_ticks r (r + extent w) (above i) <= c.
Proof.
  intros V R0 X. unfold cap. destruct (look_back w) as [[[s I] his]|]; [|easy].
  destruct (_ && _) eqn:E; [|easy]. intros [= <-].
  apply andb_prop in E as [E W]. reflect. destruct (@fact4 m B q i s r R0) as (t0 & T & C & P).
  eapply (walk_sound i Ks s _ _ _ t0 (r - t0 + extent w)) in W; auto; try lia.
  replace (t0 + _) with (r + extent w) in W by lia. rewrite (sum_ticks_split t0 r) in W by lia. nia.
Qed.

(* [interference] bounds that work in any b of the window's ticks. *)
Lemma interference_sound i Ks w r b :
  all_valid i Ks -> 0 <= r -> meets i r (extent w) b (interference (prepare m q Ks w) b).
Proof.
  intros V R0 e f E F SF.
  assert (X : forall g, (forall t, 0 <= g t) ->
    sum_ticks r e (fun t => f t * g t) <= sum_ticks r (r + extent w) g).
  { intros g G. transitivity (sum_ticks r e g);
    [apply sum_le; intros t _; specialize (F t); specialize (G t); nia|apply sum_ticks_within;
      [easy|lia]]. }
  assert (sum_ticks r e (fun t => f t * above i t) <= sum (p_terms (prepare m q Ks w)) (term b)).
  { simpl. rewrite sum_map. unfold Load.above.
  rewrite <- (sum_ext _ _ _ (fun t _ => sum_mul _ (f t) (load t))), sum_swap.
    apply sum_above; [easy|]. intros h K _ VK. unfold term.
    induction (valid_lines _ _ VK); cbn [fold_right].
    - rewrite (X (fun t => load t h)) by (intros; apply load_nonneg).
      apply Z.div_le_lower_bound; [lia|].
      apply work_of_sound; auto; [now apply VK|lia].
    - apply Z.min_glb; [|easy]. rewrite (valid_period _ _ VK).
      apply (envelope H); auto; [apply VK|lia]. }
  unfold interference. destruct p_cap as [c|] eqn:C; [|easy]. apply Z.min_glb; [|easy].
  rewrite (X _ (above_nonneg i)). eapply cap_sound; eauto. lia.
Qed.

(* A path that passes satisfies the inequality. *)
Lemma passes_sound i Ks ws F p r :
  all_valid i Ks -> 0 <= r -> passes m (map (prepare m q Ks) ws) F p = true ->
  exists R I, 1 <= blocked p /\ 0 <= len p /\ len p + blocked p - 1 <= F /\
    len p + blocked p - 1 <= R /\
    meets i r R (blocked p) I /\ delay p + I < m * blocked p.
Proof.
  intros V R0. unfold passes. destruct nth_error eqn:E; [|easy].
  apply nth_error_In, in_map_iff in E as (w & <- & _).
  intros. reflect. exists (extent w), (interference (prepare m q Ks w) (blocked p)).
  auto 7 using interference_sound.
Qed.

(* Work that is below a ramp at each node is below their sum. *)
Lemma ramps_above k (f g : nat -> Z) a x :
  (forall v, (v < size k)%nat -> 0 <= f v <= wcet k v /\ (0 < f v -> q * f v <= a * x + g v)) ->
  q * sum (nodes k) f <= ramps a (ramps_of q k g) x.
Proof.
  intros K. unfold ramps, ramps_of. rewrite sum_map, <- sum_mul. apply sum_le.
  intros v [? ?]%in_nodes%K. cbn [fst snd].
  apply Z.min_glb; [nia|]. apply Z.max_le_iff. destruct (Z_lt_dec 0 (f v)); [auto|left; nia].
Qed.

(* A node has no more left than the time until it has ended. *)
Lemma work_left_before n t e :
  0 <= t -> ended tasks B e n -> 0 < @work_left B t n -> @work_left B t n <= e - t.
Proof.
  intros T E%ended_work_left P.
  destruct (Z_le_dec t e); [|pose proof (work_left_mono H n e t); lia].
  rewrite (work_left_add n t e) by lia.
  pose proof (sum_le (ticks t e) _ _ (fun s _ => proj2 (run_01 H s n))) as X.
  rewrite sum_ticks_const in X; lia.
Qed.

(* Jobs that pass make a busy window that closes. *)
Lemma jobs_sound i Ks e lag :
  all_valid i Ks -> (forall ps, In ps (covers e) -> Forall (is_chain (task_no i)) ps) ->
  forall js n b0, jobs_ok m (task_no i) e (map (prepare m q Ks) (windows e)) lag (Z.of_nat n) b0 js
    = true ->
  exists b, b0 <= b /\ @closes m tasks B i (longest e) lag n b.
Proof.
  intros V CH. induction js as [|[[b w] c] js IH]; intros n b0; [easy|]. cbn [jobs_ok].
  intros [[[?%Z.leb_le W%Z.leb_le]%andb_prop P]%andb_prop N%orb_prop]%andb_prop. exists b.
  split; [easy|].
  pose proof (fun r R0 => passes_sound i _ _ _ _ r V R0 P) as K. cbn [len delay blocked] in K.
  destruct (K 0) as (? & ? & ? & _ & ? & _); [easy|]. constructor; [|lia|].
  - split; [easy|]. exists (nth c (covers e) []).
    split; [destruct (nth_in_or_default c (covers e) []) as [| ->]; auto|].
    split; [easy|]. intros r (R & I & ?)%K. now exists R, I.
  - destruct N as [?%Z.leb_le|N]; [now left|right]. apply IH. now rewrite Nat2Z.inj_succ.
Qed.

(* A task that passes has a true summary. *)
Theorem entry_sound i Ks e :
  all_valid i Ks -> entry_ok m q ranks i (task_no i) e Ks = true ->
    valid i (summary m q (task_no i) e).
Proof.
  intros V. set (k := task_no i). unfold entry_ok.
  intros [[[[[[[_ R0%Z.leb_le]%andb_prop L0%Z.leb_le]%andb_prop TM%timed_spec]%andb_prop
    G%gapless_spec]%andb_prop CS]%andb_prop AO]%andb_prop NS]%andb_prop.
  pose proof (covers_spec _ _ _ CS) as CH. clear CS. rewrite forallb_forall in NS.
  set (L := longest e) in *.
  assert (CI : forall lag js j r, any_order e = Some (lag, js) -> release B i j = Some r ->
    @done tasks B i (S j) (r + lag + L) /\ forall t,
      job_left t i j <= ideal_left k (start e) (t - r - lag)).
  { intros lag js j r E. unfold any_order_ok in AO. rewrite E in AO.
    destruct (jobs_sound i Ks e lag V CH js 0%nat 1 AO) as (b & _ & C).
    now apply (busy_window H i _ _ _ b). }
  assert (EN : forall j r v, release B i j = Some r -> (bound e <= period k -> open i j r) ->
    (v < size k)%nat ->
    end_of e v <= bound e /\ ended tasks B (r + end_of e v) (Node i j v)).
  { intros j r v J O S. pose proof (NS v (proj2 (in_nodes _ _) S)) as
    [[F0%Z.leb_le ?%Z.leb_le]%andb_prop [A|[C P]%andb_prop]%orb_prop]%andb_prop; (split; [easy|]).
    - destruct (any_order e) as [[lag js]|]; [|easy]. apply Z.leb_le in A.
      apply (ended_mono H (r + lag + L)); [lia|]. apply (CI lag js j r); auto.
    - assert (bound e <= period k /\
        closed k (fun v x => nth x (nth v (rival_rows ranks i k (ancestors k (size k))) []) false)
          (as_pairs (paths_of e))) as [O'%O CL].
      { destruct (paths e); [easy|]. now apply andb_prop in C as [?%Z.leb_le ?%closed_spec]. }
      apply (fact6 H i j r _ _ O' CL); auto.
      + intros a x ? ?. rewrite rival_rows_spec. unfold nodes. rewrite !nth_of_map by easy.
        unfold rival.
        destruct (Nat.ltb_spec (rank ranks (Node i 0 a)) (rank ranks (Node i 0 x))); [auto|].
        intros ?%negb_false_iff%ordered_spec. tauto.
      + intros l d (p & [= <- <-] & I)%in_map_iff. rewrite forallb_forall in P.
        apply P, (passes_sound i _ _ _ _ r) in I as (R & I & ?); eauto using (open_nonneg H). }
  assert (EW : ends_within tasks B i (bound e)).
  { destruct (Z_le_dec (bound e) (period k));
    [apply (job_by_job H); [easy|]; intros j r v J O S|intros j r v J S];
      destruct (EN j r v J ltac:(easy) S) as [? E]; revert E; apply (ended_mono H); lia. }
  pose proof (fun j r J RT => open_at_release H i _ j r RT EW J) as OP.
  assert (TOP : forall t j, q * job_left t i j <= q * total_work k) by (intros;
    apply Z.mul_le_mono_nonneg_l; [lia|apply (left_total H)]).
  assert (TL : forall j r t lo hi, release B i j = Some r -> 0 <= t <= r + bound e ->
    lo <= r + bound e - t <= hi ->
    Forall (fun l => q * job_left t i j <= on l (r + bound e - t)) (tail_lines m q k e lo hi)).
  { intros j r t lo hi J T X. pose proof (OP j r J) as O. constructor; [|constructor].
    - pose proof (left_in_add (tasks := tasks) (B := B) (fun _ => true) i j t (r + bound e) T) as A.
      change (job_left t i j = sum_ticks t (r + bound e) (fun s => @busy tasks B s i j) +
        job_left (r + bound e) i j) in A.
      assert (job_left (r + bound e) i j <= sum (nodes k) (fun _ => 0)) as Y by (apply sum_le;
        intros v ?%in_nodes; eapply ended_work_left, EW; auto).
      pose proof (sum_le (ticks t (r + bound e)) _ _ (fun s _ =>
        Z.le_trans _ _ _ (busy_le_load H s i j) (load_le_m H s i))) as Z.
      rewrite sum_const in Y. rewrite sum_ticks_const in Z by lia. unfold on. cbn [fst snd]. nia.
    - rewrite <- ramp_line_spec by lia. apply ramps_above. intros v S.
      split; [split; [apply (work_left_nonneg H)|apply (work_left_wcet H)]|].
      intros P. apply (work_left_before _ t _ (proj1 T) (proj2 (EN j r v J O S))) in P. nia.
    - destruct (any_order e) as [[lag js]|]; repeat constructor. rewrite <- ramp_line_spec by lia.
      pose proof (proj2 (CI lag js j r eq_refl J) t).
      transitivity (q * ideal_left k (start e) (t - r - lag)); [nia|].
      apply ramps_above. intros v _. pose proof (wcet_nonneg H i v : 0 <= wcet k v). split; [lia|].
      intros.
      rewrite <- Z.mul_add_distr_l. apply Z.mul_le_mono_nonneg_l; lia. }
  assert (LS : Forall (@line_ok tasks B i) (k_lines (summary m q k e))).
  { constructor; [apply (line_of_m H)|]. apply Forall_mapped, Forall_forall. intros.
    rewrite left_out_spec. apply (line_of_chains H). auto. }
  split; auto; cbn [summary k_bound k_head k_tail k_calm_tails].
  - intros j a y A Y. apply build_spec;
      [etransitivity; [|apply (TOP a j)]; apply Z.mul_le_mono_nonneg_l;
        [lia|now apply (work_le_left_of H)]| |easy].
    intros _ _ _. apply Forall_mapped. revert LS. apply Forall_impl. intros l LO.
    pose proof (line_work H i l j a y LO A Y).
    unfold on in *. cbn [fst snd]. nia.
  - intros t T j r J ?. apply build_spec; [apply TOP| |lia]. intros. now apply TL.
  - destruct (Z.leb_spec (bound e) (period k)); [|easy].
    intros s c i' t ([s' cuts] & [= -> <-] & _)%in_map_iff I M S0 T C j r J ?. unfold calm_tail.
    apply build_spec; [apply TOP| |lia]. intros. constructor; [|now apply TL].
    rewrite <- ramp_line_spec by lia.
    rewrite (fact5 H q Q i i' j r (start e) L s t) by auto. unfold ramps, ramps_of.
    rewrite sum_map. apply sum_le. intros. cbn [fst snd]. fold k. lia.
Qed.

(* So all bounds hold, from the highest task down. *)
Lemma check_from_sound rest :
  forall done es Ks, tasks = done ++ rest -> all_valid (length done) Ks ->
  check_from m q ranks (length done) Ks rest es = true ->
  forall n R, nth_error (map bound es) n = Some R -> ends_within tasks B (length done + n) R.
Proof.
  induction rest as [|k rest IH]; intros done [|e es] Ks T V C n R N; try easy; [now destruct n|].
  cbn [check_from] in C. destruct entry_ok eqn:E; [|easy].
  assert (k = task_no (length done)) as K by (unfold task_at; now rewrite T, nth_middle).
  rewrite K in E. apply entry_sound in E; [|easy]. rewrite <- K in E. destruct n as [|n].
  - injection N as <-. rewrite Nat.add_0_r. apply E.
  - specialize (IH (done ++ [k]) es (summary m q k e :: Ks)).
    rewrite <- app_assoc, app_length, Nat.add_1_r in IH.
    rewrite <- Nat.add_succ_comm. apply IH; auto. now constructor.
Qed.
End Sound.

(* Only DAGs pass, and each needs a witness. *)
Lemma check_from_shape m q ranks tasks :
  forall i Ks es, check_from m q ranks i Ks tasks es = true ->
  Forall well_formed tasks /\ length es = length tasks.
Proof.
  induction tasks as [|k ks IH]; intros i Ks [|e es]; try easy. cbn [check_from].
  destruct entry_ok eqn:E; [|easy].
  intros [? ?]%IH. split; [|simpl; lia]. constructor; [|easy]. apply task_ok_spec.
  unfold entry_ok in E. now do 7 apply andb_prop, proj1 in E.
Qed.

(* If the checker accepts, the bounds hold. *)
Theorem check_sound m tasks ranks q es :
  check m tasks ranks q es = true -> ranked_bounds_hold m tasks ranks (map bound es).
Proof.
  intros [[M%Z.leb_le Q%Z.leb_le]%andb_prop C]%andb_prop.
  destruct (check_from_shape _ _ _ _ _ _ _ C) as [W N].
  do 2 (split; [easy|]). split; [now rewrite map_length|]. intros B LG.
  apply (check_from_sound (Build_setting _ _ _ _ M W LG) q Q tasks [] es []); auto. constructor.
Qed.

(* [at_most] is sound. *)
Lemma at_most_spec bounds larger : at_most bounds larger = true -> length larger = length bounds /\
  forall i R', nth_error larger i = Some R' -> exists R, nth_error bounds i = Some R /\ R <= R'.
Proof.
  revert larger. induction bounds as [|R bounds IH]; intros [|R' larger]; try easy;
    [split; [easy|now intros []]|].
  intros [?%Z.leb_le [N K]%IH]%andb_prop. split; [simpl; lia|].
  intros [|i] D; simpl; [intros [= <-]; eauto|apply K].
Qed.

(* Bounds may be raised, and so compared with the deadlines. *)
Theorem larger_bounds m tasks ranks bounds larger :
  ranked_bounds_hold m tasks ranks bounds -> at_most bounds larger = true ->
  ranked_bounds_hold m tasks ranks larger.
Proof.
  intros (M & W & N & K) [N' T]%at_most_spec. do 2 (split; [easy|]). split; [lia|].
  intros B LG i D (R & X & ?)%T j r v J V.
  eapply (ended_mono (Build_setting _ _ _ _ M W LG)), (K B LG i R X j r v J V). lia.
Qed.
