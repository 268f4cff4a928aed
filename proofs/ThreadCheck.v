(* The checker of certificates for partitioned and partitioned-edf, which is not trusted, and its soundness. *)
From Coq Require Import ZArith List Lia Bool.
From Dagrta Require Import Sums ThreadModel ThreadWork.
Import ListNotations.
Open Scope Z_scope.

(* The least t from this one on with f t <= t, if that is found within the fuel and the limit. *)
Fixpoint climb (fuel : nat) (f : Z -> Z) (limit t : Z) : option Z :=
  match fuel with
  | O => None
  | S fuel => if limit <? t then None else
      let need := f t in if need <=? t then Some t else climb fuel f limit need
  end.

Lemma climb_spec fuel f limit t found : climb fuel f limit t = Some found -> t <= found <= limit /\ f found <= found.
Proof.
  revert t. induction fuel as [|fuel IH]; simpl; [easy|]. intros t.
  destruct (Z.ltb_spec limit t); [easy|]. destruct (Z.leb_spec (f t) t); [intros [= <-]|intros ?%IH]; lia.
Qed.

Section Checker.
  Variables (fuel : nat) (nodes : list node) (threads : list thread).

  Definition node_ok v :=
    (0 <=? number v) && (1 <=? period (owner v)) && (0 <=? wcet v) && (0 <=? jitter (owner v)) &&
    (jitter (owner v) <=? release v) && (release v + wcet v <=? due v) && (due v <=? deadline v).

  Definition same_owner u v := if task_eq_dec (owner u) (owner v) then true else false.

  Definition pair_ok u v :=
    same_owner u v && (due u <=? release v + period (owner v)) &&
    if number u =? number v then if node_eq_dec u v then true else false
    else if number u <? number v then (release u <=? release v) && (due u <=? due v) else true.

  Definition edge_ok u v delay :=
    (number u <? number v) && same_owner u v &&
    ((due u + delay <=? release v) || (delay =? 0) && (0 <? wcet u) && (0 <? wcet v) && is_on (thread_of v) u).

  Definition inputs_ok v := forallb (fun '(n, delay) =>
    existsb (fun u => number u =? n) nodes &&
    forallb (fun u => if number u =? n then edge_ok u v delay else true) nodes) (inputs v).

  Definition windows_ok :=
    forallb (fun v => node_ok v && inputs_ok v &&
      if 0 <? wcet v then existsb (fun h => is_on h v) threads else true) nodes &&
    forallb (fun h => let own := steps nodes h in forallb (fun u => forallb (pair_ok u) own) own) threads.

  Definition on_core c := filter (fun h => core h =? c) threads.

  (* The steps of a core that are not preempted. *)
  Definition sections c := filter (fun v => negb (preemptive v) && (0 <? wcet v) && (core (thread_of v) =? c)) nodes.

  Definition longest (counts : node -> bool) l := largest (map (fun v => if counts v then wcet v else 0) l).

  (* Fixed priority: the work that steps s to v can wait for within t, their own included. *)
  Definition request h s v t :=
    longest (fun y => priority h <? priority (thread_of y)) (sections (core h)) +
    sum (on_core (core h)) (fun g =>
      if thread_eq_dec g h
      then sum (steps nodes h) (fun u => wcet u * Z.max 0 (one_if ((number s <=? number u) && (number u <=? number v))))
      else if priority g <=? priority h then curve nodes (fun u => release u + 1) g t else 0).

  Definition fits h s v :=
    if climb fuel (request h s v) (due v - release s) 1 then true else false.

  Definition thread_ok h := let own := steps nodes h in
    forallb (fun s => forallb (fun v => if number s <=? number v then fits h s v else true) own) own.

  (* EDF. *)
  Definition demand c t := sum (on_core c) (fun h => curve nodes due h t).
  Definition blocking c t := longest (fun y => t <? due y - release y) (sections c).
  Definition all_work c t := sum (on_core c) (fun h => sum (steps nodes h) (fun v => wcet v * (t / period (owner v) + one_if (0 <? t mod period (owner v))))).

  (* Each round covers the lengths from t down to the least that the demand of t fits into. *)
  Fixpoint descend (rounds : nat) c t :=
    match rounds with
    | O => false
    | S rounds => let need := demand c t in
        if need <=? 0 then true else
        let least := Z.max need (largest (map (fun y => Z.min (need + wcet y) (due y - release y)) (sections c))) in
        if (least <=? t) && (need + blocking c least <=? least) then descend rounds c (least - 1) else false
    end.

  Definition core_ok c :=
    match climb fuel (all_work c) (2 ^ 63) 1 with
    | Some busy => descend fuel c (Z.max busy (largest (map (fun y => due y - release y) (sections c))))
    | None => false
    end.

  Definition threads_check policy := windows_ok && match policy with
    | FixedPriority => forallb thread_ok threads
    | EarliestDeadline => forallb core_ok (nodup Z.eq_dec (map core threads))
    end.

  Ltac facts := repeat match goal with
    | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
    | H : (_ <=? _) = true |- _ => apply Z.leb_le in H
    | H : (_ <? _) = true |- _ => apply Z.ltb_lt in H
    | H : (_ =? _) = true |- _ => apply Z.eqb_eq in H
    | H : is_on _ _ = true |- _ => apply is_on_spec in H
    | H : same_owner _ _ = true |- _ => unfold same_owner in H; destruct task_eq_dec; [clear H|discriminate H]
    end.

  Hypothesis WINDOWS : windows_ok = true.

  Lemma each_node v : In v nodes -> node_ok v = true /\ inputs_ok v = true /\ (0 < wcet v -> In (thread_of v) threads).
  Proof.
    intros I. destruct (andb_prop _ _ WINDOWS) as [H _]. rewrite forallb_forall in H.
    apply H in I. apply andb_prop in I as [[? ?]%andb_prop T]. do 2 (split; [easy|]).
    intros P%Z.ltb_lt. rewrite P in T. now apply existsb_exists in T as (h & ? & ->%is_on_spec).
  Qed.

  Lemma thread_listed h v : In v (steps nodes h) -> In h threads.
  Proof. intros (I & P & <-)%in_steps. now apply each_node. Qed.

  Lemma is_sensible : sensible nodes.
  Proof.
    split.
    - intros v (H & _)%each_node. unfold node_ok in H. facts. lia.
    - intros h u v U V. destruct (andb_prop _ _ WINDOWS) as [_ H]. rewrite forallb_forall in H.
      specialize (H h (thread_listed h u U)). cbv zeta in H. rewrite forallb_forall in H. specialize (H u U).
      rewrite forallb_forall in H. specialize (H v V). unfold pair_ok in H. facts. do 2 (split; [easy|]).
      destruct (Z.eqb_spec (number u) (number v)); [now destruct node_eq_dec as [->|]|].
      split; [easy|]. destruct (Z.ltb_spec (number u) (number v)); facts; lia.
  Qed.

  Notation SENSIBLE := is_sensible.

  Lemma le_longest counts c y : In y (steps nodes (thread_of y)) -> core (thread_of y) = c ->
    preemptive y = false -> counts y = true -> wcet y <= longest counts (sections c).
  Proof.
    intros (I & W & _)%in_steps C P K. unfold longest. rewrite <- (le_largest _ _ y); [now rewrite K|].
    apply filter_In. split; [easy|]. apply Z.ltb_lt in W. apply Z.eqb_eq in C. now rewrite P, W, C.
  Qed.

  Lemma length_le_shares c l : (forall x, In x l -> is_step nodes x /\ core_of x = c) ->
    Z.of_nat (length l) <= sum (on_core c) (share l).
  Proof.
    intros H. unfold share. rewrite sum_swap. induction l as [|x l IH]; [easy|]. cbn [length sum].
    specialize (IH (fun y I => H y (or_intror I))). destruct (H x (or_introl eq_refl)) as [[X _] C].
    enough (1 <= sum (on_core c) (fun h => one_if (is_on h (node_of x)))) by lia.
    rewrite <- (sum_term _ _ (thread_of (node_of x))).
    - now rewrite (proj2 (is_on_spec _ _) eq_refl).
    - intros h _. now destruct is_on.
    - apply filter_In. split; [now apply (thread_listed _ (node_of x))|now apply Z.eqb_eq].
  Qed.

  (* A longer interval adds no more than all jobs that can come in its extra length. *)
  Lemma demand_step c t t' extra : 0 <= extra -> t <= t' + extra -> demand c t <= demand c t' + all_work c extra.
  Proof.
    intros X T. unfold demand, all_work. rewrite <- sum_add. apply sum_le. intros h _. unfold curve.
    assert (EACH : forall v, In v (steps nodes h) -> 0 <= wcet v /\ 1 <= period (owner v) /\
      extra <= period (owner v) * (extra / period (owner v) + one_if (0 <? extra mod period (owner v)))).
    { intros v (I%(of_node _ SENSIBLE) & _)%in_steps. do 2 (split; [easy|]).
      pose proof (Z.div_mod extra (period (owner v))). pose proof (Z.mod_pos_bound extra (period (owner v))).
      destruct (Z.ltb_spec 0 (extra mod period (owner v))); simpl; lia. }
    apply largest_le.
    { apply Z.add_nonneg_nonneg; [apply largest_nonneg|]. apply sum_nonneg. intros v (? & ? & ?)%EACH. nia. }
    intros s I. eapply Z.le_trans; [|apply Z.add_le_mono_r, (le_largest _ _ s I)]. unfold curve_from. rewrite <- sum_add. apply sum_le.
    intros v (W & P & E)%EACH. rewrite <- Z.mul_add_distr_l. apply Z.mul_le_mono_nonneg_l; [easy|].
    set (n := extra / _ + _) in *. assert (0 <= n) by nia.
    enough ((release s + t - due v) / period (owner v) <= (release s + t' - due v) / period (owner v) + n) by lia.
    rewrite <- Z.div_add by lia. apply Z.div_le_mono; lia.
  Qed.

  Lemma demand_grows c t t' : t <= t' -> demand c t <= demand c t'.
  Proof.
    intros T. rewrite (demand_step c t t' 0) by lia. enough (all_work c 0 <= 0) by lia.
    apply sum_nonpos. intros h _. apply sum_nonpos. intros v _. rewrite Zdiv_0_l, Zmod_0_l. simpl. lia.
  Qed.

  Lemma blocking_falls c t t' : t <= t' -> blocking c t' <= blocking c t.
  Proof.
    intros T. apply largest_le; [apply largest_nonneg|]. intros y I.
    destruct (Z.ltb_spec t' (due y - release y)); [|apply largest_nonneg].
    unfold blocking, longest. rewrite <- (le_largest _ _ y I). destruct (Z.ltb_spec t (due y - release y)); lia.
  Qed.

  Definition passes c t := demand c t <= 0 \/ demand c t + blocking c t <= t.

  Lemma descend_spec rounds c top t : descend rounds c top = true -> t <= top -> passes c t.
  Proof.
    revert top. induction rounds as [|rounds IH]; [easy|]. intros top. cbn [descend]. cbv zeta.
    set (least := Z.max _ _). intros H T. pose proof (demand_grows c t top T).
    destruct (Z.leb_spec (demand c top) 0); [left; lia|]. destruct andb eqn:K; [|easy]. facts.
    destruct (Z_le_dec least t) as [G|]; [|apply (IH _ H); lia]. right. pose proof (blocking_falls c _ _ G). lia.
  Qed.

  Lemma core_spec c t : core_ok c = true -> 0 <= t -> passes c t.
  Proof.
    unfold core_ok. destruct climb as [busy|] eqn:BUSY; [|easy]. apply climb_spec in BUSY as [? BUSY].
    set (top := Z.max _ _). intros D T. generalize T. pattern t. revert t T. apply Z_lt_induction. intros t IH T.
    destruct (Z_le_dec t top); [now apply (descend_spec _ _ _ _ D)|]. right.
    assert (blocking c t <= 0).
    { apply largest_le; [easy|]. intros y I%(le_largest (fun y => due y - release y)).
      destruct (Z.ltb_spec t (due y - release y)); lia. }
    pose proof (demand_step c t (t - busy) busy). assert (0 <= blocking c (t - busy)) by apply largest_nonneg.
    destruct (IH (t - busy)); lia.
  Qed.

  Lemma edf_in_time B w : legal EarliestDeadline nodes B -> forallb core_ok (nodup Z.eq_dec (map core threads)) = true ->
    known nodes w -> ~ ~ done B w (arrives B w + due (node_of w)).
  Proof.
    intros L OK K LATE. pose proof (undone_is_step _ _ _ L w _ K LATE) as [W _].
    apply (last_calm _ _ _ SENSIBLE L w K LATE). intros a A CALM FULL.
    set (e := arrives B w + due (node_of w)) in *.
    assert (AE : a < e). { apply in_steps in W as (I%(of_node _ SENSIBLE) & ? & _). unfold released in A. lia. }
    apply (overfull _ _ _ SENSIBLE L w K LATE a A CALM FULL e (blocking (core_of w) (e - a))); [easy|apply largest_nonneg| |].
    { intros y ([Y _] & C & U & P & R). apply le_longest; [easy..|]. apply Z.ltb_lt. unfold released in R. simpl in U. lia. }
    intros l F WCETS SOME OVER.
    assert (Z.of_nat (length l) <= demand (core_of w) (e - a)).
    { rewrite (length_le_shares (core_of w)) by (now intros x ((? & ? & _) & _)%F). apply sum_le. intros h _.
      apply (share_le_curve _ _ _ SENSIBLE L due l h a); [easy|]. intros x ((? & _ & U) & ? & _)%F _.
      simpl in U. split; [easy|lia]. }
    destruct (core_spec (core_of w) (e - a)); try lia. rewrite forallb_forall in OK.
    now apply OK, nodup_In, (in_map core), (thread_listed _ (node_of w)).
  Qed.

  Lemma has_last (l : list node) s : In s l -> exists v, In v l /\ forall u, In u l -> number u <= number v.
  Proof.
    revert s. induction l as [|u [|u' l] IH]; [easy| |]; intros _ _.
    - exists u. split; [now left|]. now intros ? [<-|].
    - destruct (IH u' (or_introl eq_refl)) as (v & I & M). destruct (Z_le_dec (number u) (number v)).
      + exists v. split; [now right|]. intros ? [<-|]; auto.
      + exists u. split; [now left|]. intros ? [<-|?%M]; lia.
  Qed.

  Lemma priority_in_time B w : legal FixedPriority nodes B -> forallb thread_ok threads = true ->
    known nodes w -> ~ ~ done B w (arrives B w + due (node_of w)).
  Proof.
    intros L OK K LATE. pose proof (undone_is_step _ _ _ L w _ K LATE) as W. set (h := thread_of (node_of w)).
    apply (last_calm _ _ _ SENSIBLE L w K LATE). intros a A CALM FULL.
    (* y is the thread's first step since a, and v the last of that job that counts. *)
    apply (earliest _ SENSIBLE (fun x => is_step nodes x /\ thread_of (node_of x) = h /\ a <= released B x) w);
      [intros ? [? _]; now apply step_known|easy|].
    intros y (Y & TY & AY) FIRST. set (s := node_of y).
    assert (SY : In s (steps nodes h)) by (rewrite <- TY; apply Y).
    assert (ORDER : forall x, is_step nodes x -> thread_of (node_of x) = h -> a <= released B x ->
      job y < job x \/ job y = job x /\ number s <= number (node_of x)).
    { intros x X TX AX. specialize (FIRST x (conj X (conj TX AX))). unfold before in FIRST. rewrite TX, TY in FIRST. fold s in FIRST.
      assert (~ (job x < job y \/ job x = job y /\ number (node_of x) < number s)) by tauto. lia. }
    assert (V : exists v, In v (steps nodes h) /\ number s <= number v /\
      arrives B y + due v <= arrives B w + due (node_of w) /\
      forall u, In u (steps nodes h) -> ~ before w (Instance u (job y)) -> number u <= number v).
    { destruct (ORDER w W eq_refl (proj2 A)) as [J|[J N]].
      - destruct (has_last _ _ SY) as (v & I & M). exists v. split; [easy|]. split; [auto|]. split; [|auto].
        pose proof I as (_ & _ & TV)%in_steps. destruct (of_steps _ SENSIBLE _ _ _ I SY) as [O _].
        assert (XV : is_step nodes (Instance v (job y))) by (split; simpl; [now rewrite TV|apply Y]).
        pose proof (earlier_job _ _ _ SENSIBLE L _ w XV W TV J) as G. destruct K as [K%(of_node _ SENSIBLE) _].
        unfold released, arrives in *. simpl in G. rewrite O in G. fold s. lia.
      - exists (node_of w). split; [apply W|]. split; [easy|]. split.
        + destruct (of_steps _ SENSIBLE _ _ _ SY (proj1 W)) as [O _]. unfold arrives. fold s. now rewrite O, J.
        + intros u (_ & _ & TU)%in_steps NB. apply Z.nlt_ge. intros ?. apply NB. split; simpl; [easy|lia]. }
    destruct V as (v & SV & N & DUE & LAST). rewrite forallb_forall in OK. specialize (OK h (thread_listed _ _ SY)).
    unfold thread_ok in OK. rewrite forallb_forall in OK. specialize (OK s SY). rewrite forallb_forall in OK.
    specialize (OK v SV). rewrite (proj2 (Z.leb_le _ _) N) in OK. unfold fits in OK.
    destruct climb as [t|] eqn:T; [|easy]. apply climb_spec in T as [T FITS]. unfold released in AY. fold s in AY.
    apply (overfull _ _ _ SENSIBLE L w K LATE a A CALM FULL (a + t)
      (longest (fun y => priority h <? priority (thread_of y)) (sections (core h)))); [lia|apply largest_nonneg| |].
    { intros x ([X _] & C & U & P & _). apply le_longest; [easy..|]. now apply Z.ltb_lt. }
    intros l F WCETS _ OVER. unfold request in FITS. set (parts := sum (on_core _) _) in FITS.
    enough (Z.of_nat (length l) <= parts) by lia.
    rewrite (length_le_shares (core h)) by (now intros x ((? & ? & _) & _)%F). apply sum_le. intros g _.
    destruct thread_eq_dec as [->|]; [|destruct (Z.leb_spec (priority g) (priority h))].
    - apply (share_le nodes l h (fun _ => job y)); [easy|intros; apply Y|]. intros x ((X & _) & R & NB)%F TX.
      assert (SX : In (node_of x) (steps nodes h)) by (rewrite <- TX; apply X). split; [easy|].
      destruct (ORDER x X TX (proj1 R)) as [J|[J M]].
      + exfalso. pose proof SV as (_ & _ & TV)%in_steps. destruct (of_steps _ SENSIBLE _ _ _ SV SY) as [O _].
        assert (XV : is_step nodes (Instance v (job y))) by (split; simpl; [now rewrite TV|apply Y]).
        pose proof (earlier_job _ _ _ SENSIBLE L _ x XV X (eq_trans TV (eq_sym TX)) J) as G.
        unfold arrives in G, AY. simpl in G. rewrite O in G. fold s in AY. lia.
      + rewrite (proj2 (Z.leb_le _ _) M), (proj2 (Z.leb_le _ _) (LAST _ SX ltac:(now rewrite J))). simpl. lia.
    - apply (share_le_curve _ _ _ SENSIBLE L _ l g a); [easy|]. intros x ((X & _) & R & _)%F _.
      split; [easy|]. unfold released in *. lia.
    - apply sum_nonpos. intros x ((_ & _ & U) & _)%F. destruct is_on eqn:E; [|easy]. apply is_on_spec in E.
      simpl in U. rewrite E in U. fold h in U. lia.
  Qed.

  (* If every step ends by its due time, the windows keep the edges. *)
  Section Edges.
    Variables (policy : scheduler) (B : behaviour).
    Hypothesis IN_TIME : forall x, known nodes x -> done B x (arrives B x + due (node_of x)).

    Definition is_behind u v := In u (steps nodes (thread_of v)) /\ In v (steps nodes (thread_of v)) /\ number u < number v.

    Lemma earlier_steps_done u v j t : is_behind u v -> 0 <= j ->
      arrives B (Instance v j) + due v <= t -> done B (Instance u j) t.
    Proof.
      intros (U & V & N) J T. destruct (of_steps _ SENSIBLE _ _ _ U V) as (O & _ & _ & M). apply in_steps in U as [U _].
      apply (done_later _ _ _ _ (IN_TIME (Instance u j) (conj U J))). unfold arrives in *. simpl in *. rewrite O. lia.
    Qed.

    Lemma released_may_start v j t : In v nodes -> 0 <= j -> released B (Instance v j) <= t ->
      (forall u, is_behind u v -> done B (Instance u j) t) -> may_start nodes B (Instance v j) t.
    Proof.
      intros V J. pose proof (proj1 (of_node _ SENSIBLE v V)) as N. remember (number v) as n eqn:E.
      revert v t V E. pattern n. revert n N. apply Z_lt_induction. intros n IH v t V -> R EARLIER.
      pose proof (of_node _ SENSIBLE v V). unfold released, arrives in *. simpl in *.
      constructor; [unfold arrives; simpl; lia|]. simpl. intros u delay U EDGE. pose proof (of_node _ SENSIBLE u U).
      destruct (each_node v V) as (_ & G & _). unfold inputs_ok in G. rewrite forallb_forall in G.
      apply G, andb_prop in EDGE as [_ EDGE]. rewrite forallb_forall in EDGE. specialize (EDGE u U).
      rewrite Z.eqb_refl in EDGE. apply andb_prop in EDGE as [? [WINDOW|THREAD]%orb_prop]; facts;
        match goal with O : owner u = owner v |- _ => rewrite <- O in R end.
      - constructor.
        + apply (IH (number u)); [lia|easy|easy|lia|]. intros u' ?. apply (earlier_steps_done u' u); [easy..|]. unfold arrives. simpl. lia.
        + apply (done_later _ _ _ _ (IN_TIME (Instance u j) (conj U J))). unfold arrives. simpl. lia.
      - subst delay. rewrite Z.sub_0_r. assert (BEHIND : is_behind u v) by (unfold is_behind; now rewrite !in_steps).
        constructor; [|auto]. destruct BEHIND as (SU & SV & ?). destruct (of_steps _ SENSIBLE _ _ _ SU SV) as (_ & _ & _ & ?).
        apply (IH (number u)); [lia|easy|easy|lia|]. intros u' (? & _ & ?). apply EARLIER. split; [congruence|]. split; [easy|lia].
    Qed.
  End Edges.
End Checker.

(* If the checker accepts, every edge and every deadline is kept. *)
Theorem threads_check_sound fuel threads policy nodes :
  threads_check fuel nodes threads policy = true -> threads_schedulable policy nodes.
Proof.
  intros [WINDOWS CORES]%andb_prop. pose proof (is_sensible _ _ WINDOWS) as S. split.
  { intros v V. pose proof (of_node _ S v V). do 2 (split; [easy|]). intros n delay I.
    destruct (each_node _ _ WINDOWS v V) as (_ & G & _). unfold inputs_ok in G. rewrite forallb_forall in G.
    apply G, andb_prop in I as [(u & ? & ?%Z.eqb_eq)%existsb_exists _]. now exists u. }
  intros B L. assert (IN_TIME : forall x, known nodes x -> done B x (arrives B x + due (node_of x))).
  { intros x K. apply Z.nlt_ge. intros LATE%Z.lt_nge. destruct policy.
    - exact (priority_in_time fuel _ _ WINDOWS B x L CORES K LATE).
    - exact (edf_in_time fuel _ _ WINDOWS B x L CORES K LATE). }
  split.
  - intros c t [v j] (_ & [V J] & R & _ & EARLIER)%(only_ready _ _ _ L).
    apply (released_may_start _ _ WINDOWS B IN_TIME); [easy..|]. intros u ((U & _ & T)%in_steps & _ & N).
    apply EARLIER; [easy|]. split; [easy|]. now right.
  - intros [v j] [V J]. constructor; [|now apply IN_TIME]. pose proof (of_node _ S v V).
    apply (released_may_start _ _ WINDOWS B IN_TIME); [easy|easy|unfold released; simpl; lia|].
    intros u BEHIND. now apply (earlier_steps_done _ _ WINDOWS B IN_TIME u v).
Qed.
