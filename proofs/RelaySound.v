(* The checker of relay is sound: each test gives the statement that it is named after. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Model Sums Bits Dags Service Curves Check Sound PoolModel RelayTerms
  Relay PoolInput RelayCurves RelayCheck.
Import ListNotations.
Open Scope Z_scope.

(* [kept_out_bits] holds only what is kept out. *)
Lemma kept_out_bits_spec (k : pool_task) n sd v x :
  has_bit (kept_out_bits (ancestors k n) sd v) x = true -> kept_out k sd x v.
Proof.
  pose proof (before_spec k n x v) as BEFORE.
  assert (AFTER : has_bit (bits (map (fun above => bit_at above v) (ancestors k n))) x = true ->
    ancestor k v x).
  { rewrite bits_spec. replace false with (bit_at 0 v) by now rewrite bit_at_spec.
    rewrite (map_nth (fun above => bit_at above v)), bit_at_spec. apply before_spec. }
  intros [->%Nat2N.inj|K]%N.setbit_iff; destruct sd; simpl; auto.
  rewrite N.lor_spec in K. apply orb_prop in K as [|]; auto.
Qed.

(* [links_into] means what it says. *)
Lemma links_into_spec all v link : In link (links_into all v) <-> In link all /\ snd (fst link) = v.
Proof.
  unfold links_into. split.
  - now intros (e & <- & [(l & <- & ?)%in_map_iff ?%N.eqb_eq%Nat2N.inj]%filter_In)%in_map_iff.
  - intros [I <-]. apply in_map_iff. exists (N.of_nat (snd (fst link)), link). split; [easy|].
    apply filter_In. split; [apply in_map_iff; eauto|apply N.eqb_refl].
Qed.

Section Sound.
Variables (pools : list pool) (tasks : list pool_task) (sheets : list sheet) (bounds :
  list Z) (outlines : nat -> nat -> outline).
Notation task_no := (task_at tasks).
Notation m p := (processors (pool_at pools p)).
Notation E := (given pools sheets bounds outlines).

(* The labels of a table. *)
Definition listed table v L := In L (map label_of (nth v table [])).

(* What is on the pool of v and is no new rival is kept out. *)
Lemma new_bits_spec i v sd x : let k := task_no i in
  0 < wcet k v -> (x < size k)%nat -> home k x = home k v ->
  has_bit (new_bits tasks i (order tasks i) v sd) x = false -> kept_out k sd x v.
Proof.
  intros k C%Z.ltb_lt X ON%Nat.eqb_eq. unfold new_bits. fold k. rewrite C. cbn [andb].
  destruct (match sd with Same => true | _ => _ end) eqn:JOBS; [|destruct sd; simpl; now auto].
  set (on_same_pool := bits _). unfold has_bit. rewrite N.ldiff_spec. fold (has_bit on_same_pool x).
  unfold on_same_pool, nodes. rewrite bits_spec, nth_of_map by easy. unfold on_pool. rewrite ON.
  intros K%negb_false_iff. exact (kept_out_bits_spec _ _ _ _ _ K).
Qed.

(* A mark that passes gives a label that extends that of c. *)
Lemma extended_spec i table v c d warm :
  is_extended pools tasks i (order tasks i) table v c d warm = true ->
  exists L', listed table v L' /\ extends pools tasks i (label_of c) d warm v L'.
Proof.
  unfold is_extended. destruct find as [c'|] eqn:K; [intros _|easy]. apply find_some in K as [I K].
  exists (label_of c'). split; [now apply in_map|].
  apply andb_prop in K as [[[? ?]%andb_prop P]%andb_prop X]. reflect.
  assert (ALL : forall sd, In sd [Same; Earlier; Later]) by (intros []; simpl; auto).
  split; try easy; cbn [rivals label_of].
  - intros sd x _. destruct (andb_prop _ _ (X sd (ALL sd))) as [K _]. now apply within_spec.
  - intros C sd x V ON Q. apply new_bits_spec; auto. apply not_true_iff_false. intros NEW.
    destruct (andb_prop _ _ (X sd (ALL sd))) as [_ K]. apply not_true_iff_false in Q.
    apply Q, (within_spec _ _ _ K). now destruct sd.
  - intros p LT. destruct (andb_prop _ _ (below_spec _ _ P p LT)) as [K%Nat.leb_le _].
    now rewrite nth_of_map in K.
  - intros p LT. destruct (andb_prop _ _ (below_spec _ _ P p LT)) as [_ K%Nat.leb_le].
    now rewrite nth_of_map in K.
Qed.

(* The same for a path that starts at v. *)
Lemma starts_spec i table v b :
  is_extended pools tasks i (order tasks i) table v (empty_mark b) 0 false = true ->
  starts_at pools tasks i (listed table) v b.
Proof.
  intros (L & ? & [? ? _ ? V C])%extended_spec. exists L. split; [easy|].
  split; try easy; intros p; [specialize (V p)|specialize (C p)]; now destruct p.
Qed.

Hypothesis SENSIBLE : sensible pools tasks.

(* A table that passes covers all paths. *)
Lemma table_spec i table :
  table_ok pools tasks sheets i (order tasks i) table = true ->
    covers_paths pools tasks E i (listed table).
Proof.
  intros K. pose proof (below_spec _ _ K) as V. cbv beta zeta in V. split.
  - intros v [[X _]%andb_prop _]%V%andb_prop SOURCE.
    destruct links_into as [|[[u w] d] rest] eqn:F; [now apply starts_spec|].
    assert (I : In (u, w, d) ((u, w, d) :: rest)) by now left. rewrite <- F in I.
    apply links_into_spec in I as [LINK <-]. now apply SOURCE in LINK.
  - intros v [[_ X]%andb_prop _]%V%andb_prop P LATE%Z.ltb_lt. cbn [F given] in *.
    rewrite P, LATE in X. now apply starts_spec.
  - intros u v d LINK. destruct (PoolService.task_fits _ _ i SENSIBLE) as [(_ & _ & RANGE) _].
    destruct (RANGE u v (in_combine_l _ _ _ _ LINK)) as [_ [_ X]%V%andb_prop].
    rewrite forallb_forall in X.
    destruct (orb_prop _ _ (X (u, v, d) ltac:(now apply links_into_spec)))
      as [?%starts_spec|ON]; [now left|right].
    rewrite forallb_forall in ON. now intros L (c & <- & ?%ON%extended_spec)%in_map_iff.
Qed.

Hypothesis SHARES : forall i, (i < length tasks)%nat ->
  shares_ok pools tasks sheets bounds outlines i = true.
Hypothesis OUTLINES : forall i p, (i < length tasks)%nat -> (p < length pools)%nat ->
  outlines i p = outline_at pools tasks sheets i p.

(* The listed chains are chains. *)
Lemma chains_spec i p ps : (i < length tasks)%nat -> (p < length pools)%nat ->
  In ps (s_wide (share_at sheets i p) :: s_covers (share_at sheets i p)) ->
    Forall (is_chain (task_no i)) ps.
Proof.
  intros K%SHARES [[C _]%andb_prop _]%(below_spec _ _ K)%andb_prop. exact (covers_spec _ _ _ C ps).
Qed.

(* Each line of an outline belongs to some chains. *)
Lemma lines_spec i p l : (i < length tasks)%nat -> (p < length pools)%nat ->
  In l (o_lines (outlines i p)) ->
  exists ps, Forall (is_chain (task_no i)) ps /\ l = (width ps, spare (task_no i) p ps).
Proof.
  intros I P. rewrite OUTLINES by easy. unfold outline_at. rewrite outline_lines.
  intros (ps & <- & [<-|K])%in_map_iff; eexists; (split; [|easy]); [easy|].
  apply (chains_spec i p); simpl; auto.
Qed.

(* Sharing changes no value. *)
Lemma shared_W_spec marks h p t : (h < length tasks)%nat -> (p < length pools)%nat ->
  shared_W pools tasks outlines marks h p t = W_of pools tasks outlines h p t.
Proof.
  intros. unfold shared_W. rewrite !nth_of_map by easy. destruct has_bit; [|easy].
  now destruct (Z.eqb_spec t (m_window (hd (empty_mark 0) marks))) as [->|].
Qed.

Section Node.
Variable marks : list mark.
Notation W := (shared_W pools tasks outlines marks).

(* [I_of] is at least I(t, b). *)
Lemma I_spec h p t b choices : (h < length tasks)%nat -> (p < length pools)%nat -> 0 <= t ->
  I_over pools tasks E h p t b (I_of pools tasks sheets bounds outlines W p t b choices h).
Proof.
  intros I P T. unfold I_of. destruct has_bit.
  - left. intros y Y. rewrite shared_W_spec by easy. unfold W_of. rewrite OUTLINES by easy.
    apply (window_work_spec pools tasks h p E); auto; cbn [last head given];
      try now rewrite OUTLINES.
    + now apply PoolService.task_fits.
    + destruct SENSIBLE as [M _]. rewrite Forall_forall in M. now apply M, nth_In.
  - right. set (f := fun l : line => _). set (n := jobs_in _ _ _ _ _) in *.
    destruct (least_spec f (n * o_work (outlines h p)) (o_lines (outlines h p))) as
      [K|(l & (ps & ? & ->)%lines_spec & K)]; auto.
    + exists []. split; [easy|]. rewrite <- K, OUTLINES by easy. unfold env_line. fold n.
      cbn [o_work outline_at outline_of].
      change (width []) with 0. lia.
    + exists ps. split; [easy|]. rewrite <- K. unfold env_line, f. fold n. cbn [fst snd]. lia.
Qed.

(* [B_of] is at least B(b). *)
Lemma B_spec i L p b level :
  (i < length tasks)%nat -> (p < length pools)%nat -> preempts (pool_at pools p) = false ->
  0 <= level -> (cold L p <= visits L p)%nat ->
    B_over pools tasks E i L p b (B_of pools sheets i L p b level).
Proof.
  intros K%SHARES [_ X]%(below_spec _ _ K)%andb_prop KEEPS LEVEL COLD. rewrite KEEPS in X.
  exists level. split; [easy|].
  assert (R : forall cap, cap <= m p ->
    rise tasks E i p cap level <= kept_above cap level 0 (s_blocking (share_at sheets i p))).
  { intros cap CAP. rewrite <-
    (kept_above_spec _ _ cap level (largest tasks) CAP (blockers_fall tasks E i p) _ _ X).
    apply sum_le. lia. }
  pose proof (R (m p - 1) ltac:(lia)). pose proof (R (m p) ltac:(lia)). unfold excess, B_of. nia.
Qed.

(* [own_of] is [own]. *)
Lemma own_spec i c p t b : (i < length tasks)%nat -> (p < length pools)%nat ->
  own_of pools tasks sheets bounds outlines i c p t b = own pools tasks E i (label_of c) p t b.
Proof.
  intros I P. unfold own_of, own. destruct pipeline; [easy|]. rewrite OUTLINES by easy.
  etransitivity; [apply weigh_spec|]. apply sum_ext. intros v _. unfold rival_on.
  cbn [rivals label_of rival_bits]. now destruct has_bit, on_pool.
Qed.

(* A trial that passes rules out its b. *)
Lemma rules_out_spec i c p t x : (i < length tasks)%nat -> (p < length pools)%nat -> 0 <= t ->
  rules_out_ok pools tasks sheets bounds outlines W i c p t x = true ->
    rules_out pools tasks E i (label_of c) p t (t_ticks x).
Proof.
  intros I P T [[?%Z.leb_le ?%Nat.leb_le]%andb_prop K%Z.ltb_lt]%andb_prop.
  rewrite own_spec in K by easy. do 2 eexists. split; [|split; [|exact K]].
  { intros. apply I_spec; lia. }
  unfold X_of. destruct preempts eqn:KEEPS; [now left|right].
  destruct (_ && _) eqn:ALL; [right|left; now apply B_spec].
  apply andb_prop in ALL as [_ ?%Nat.leb_le]. split; [easy|]. split; [|easy]. intros h ?%in_seq.
  apply I_spec; lia.
Qed.

(* A mark that passes is in time. *)
Lemma in_time_spec i v c :
  (i < length tasks)%nat -> in_time_ok pools tasks sheets bounds outlines W i v c = true ->
  in_time pools tasks E i v (label_of c).
Proof.
  intros I [[[[? ?]%andb_prop ?]%andb_prop ?]%andb_prop K]%andb_prop. reflect.
  exists (m_window c), (fun p => t_ticks (trial_at c p)).
  do 4 (split; [easy|]). intros p P.
  destruct (andb_prop _ _ (below_spec _ _ K p P)) as [?%Z.leb_le Q]. split; [easy|].
  destruct (Nat.eqb_spec (visits (label_of c) p) 0); [now left|right; now apply rules_out_spec].
Qed.
End Node.

(* If the ends pass too, the bounds hold. *)
Lemma ends_spec : (length bounds <= length tasks)%nat ->
  (forall i, (i < length bounds)%nat -> ends_ok pools tasks sheets bounds outlines i = true) ->
    pool_bounds_hold pools tasks bounds.
Proof.
  intros LEN ENDS. apply (relay_bounds _ _ E); [easy|split|]; cbn [proved F given].
  - intros i p ? ? y _. cbn [head given]. unfold head_of. set (f := fun l => _).
    destruct (least_spec f (m p * y) (o_lines (outlines i p))) as
      [|(l & (ps & ? & ->)%lines_spec & ?)]; [now left|right; now exists ps|lia..].
  - intros i p ? ? v V%in_nodes P%Nat.eqb_eq C%Z.ltb_lt. cbn [last F given].
    rewrite OUTLINES by lia.
    apply most_spec, filter_In. unfold on_pool. now rewrite P, C.
  - intros i p I P _. exists (s_wide (share_at sheets i p)).
    split; [apply (chains_spec i p); simpl; auto|]. split; [easy|].
    apply (below_spec _ _ (SHARES i I)), andb_prop in P as [[_ K]%andb_prop _].
    intros v Q%(below_spec _ _ K) ON%Nat.eqb_eq C%Z.ltb_lt.
    unfold on_pool in Q. now rewrite ON, C in Q.
  - intros i v [_ K]%ENDS%andb_prop V%(below_spec _ _ K). cbv zeta in V. reflect. split; [easy|].
    intros P.
    rewrite P in *. now apply Z.leb_le.
  - intros i v I V. destruct (andb_prop _ _ (ENDS i I)) as [TABLES K].
    rewrite forallb_forall in TABLES.
    apply (below_spec _ _ K), andb_prop in V as [_ PASS].
    destruct nth_error as [table|] eqn:IN; [|easy]. cbv zeta in PASS.
    rewrite forallb_forall in PASS.
    exists (listed table). split; [eapply table_spec, TABLES, nth_error_In, IN|].
    intros L (c & <- & ?%PASS)%in_map_iff. eapply in_time_spec; eauto. lia.
  - intros i R AT. assert (I : (i < length bounds)%nat) by (apply nth_error_Some; congruence).
    split; [easy|].
    apply ENDS, andb_prop in I as [_ K]. intros v V%(below_spec _ _ K). cbv zeta in V.
    rewrite (nth_error_nth _ _ _ AT) in V. now reflect.
Qed.
End Sound.

(* If the checker accepts, the bounds hold. *)
Theorem relay_check_sound pools tasks sheets bounds :
  relay_check pools tasks sheets bounds = true -> pool_bounds_hold pools tasks bounds.
Proof.
  intros [[[S%sensible_spec LEN%Nat.leb_le]%andb_prop C]%andb_prop K]%andb_prop.
  refine (ends_spec _ _ _ _ _ S (below_spec _ _ C) _ LEN (below_spec _ _ K)). intros.
  now rewrite !nth_of_map.
Qed.
