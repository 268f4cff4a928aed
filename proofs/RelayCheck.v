(* The checker of certificates for relay. Not trusted. *)
From Coq Require Import ZArith NArith List Lia Bool.
From Dagrta Require Import Model Sums Bits Dags Curves Check PoolModel RelayTerms PoolInput
  RelayCurves.
Import ListNotations.
Open Scope Z_scope.
(* With [&&&], the second test runs only if the first has passed. *)
Local Open Scope lazy_bool_scope.

(** * The witness *)
(* How a label passes at one pool: its b, the level of its slots, and a bit for each other task that
   is charged W(t) and not its envelope. The task's own bit charges the lower tasks' I, and not
   B(b). *)
Record trial := Trial { t_ticks : Z; t_level : Z; t_choices : N }.

(* A label, with its window t and its trial at each pool. Sets of nodes are bits.
   Only a pipeline needs rivals in earlier and later jobs. *)
Record mark := Mark {
  m_base : Z; m_length : Z; m_rivals : N; m_earlier : N; m_later : N;
  m_visits : list nat; m_cold : list nat; m_window : Z; m_trials : list trial
}.

(* The witness for one task on one pool. *)
Record share := Share {
  s_covers : list (list (list nat));  (* some sets of chains: the lines of env *)
  s_wide : list (list nat);           (* chains that hold all nodes with a WCET above 1 *)
  s_head_cuts : list Z;
  s_left_cuts : list Z;
  s_blocking : list Z
    (* how long lower tasks can keep each processor, longest first *)
}.

(* The witness for one task. *)
Record sheet := Sheet {
  s_ends : list Z;                    (* F, by node *)
  s_shares : list share;              (* by pool *)
  s_tables : list (list (list mark)); (* some labellings, each by node *)
  s_deciding : list nat               (* by node, the labelling that gives its F *)
}.

(* A mark's rivals on one side. *)
Definition rival_bits c sd :=
  match sd with Same => m_rivals c | Earlier => m_earlier c | Later => m_later c end.

(* The label of a mark. *)
Definition label_of (c : mark) :=
  Label (m_base c) (m_length c) (fun sd => has_bit (rival_bits c sd))
  (fun p => nth p (m_visits c) 0%nat) (fun p => nth p (m_cold c) 0%nat).

(* Its trial at pool p. *)
Definition trial_at c p := nth p (m_trials c) (Trial 1 0 0).

(* The mark of no nodes. *)
Definition empty_mark b := Mark b 0 0 0 0 [] [] 0 [].

(* The nodes that a waiting v keeps out on one side, if that side has any jobs. *)
Definition kept_out_bits (ancestry : list N) sd v :=
  let before_v := nth v ancestry 0%N in
  let after_v := bits (map (fun above => bit_at above v) ancestry) in
  N.setbit match sd with Same => N.lor before_v after_v | Earlier => before_v | Later => after_v end
    (N.of_nat v).

(* The links into a node. Their heads are turned to binary once, for a quick comparison. *)
Definition links_into (all : list (nat * nat * Z)) :=
  let keyed := map (fun link => (N.of_nat (snd (fst link)), link)) all in
  fun v => let key := N.of_nat v in map snd (filter (fun e => (fst e =? key)%N) keyed).

Section Checker.
Variables (pools : list pool) (tasks : list pool_task) (sheets : list sheet) (bounds : list Z).
Notation task_no := (task_at tasks).
Notation m p := (processors (pool_at pools p)).
Notation T i := (period (task_no i)).

(* The witness of task i. *)
Definition sheet_at i := nth i sheets (Sheet [] [] [] []).

(* Its part for pool p. *)
Definition share_at i p := nth p (s_shares (sheet_at i)) (Share [] [] [] [] []).

(* Its F of node v. *)
Definition end_at i v := nth v (s_ends (sheet_at i)) 0.

(* The ancestors of each node of task i. *)
Definition order i := ancestors (task_no i) (size (task_no i)).

(* The outline of its work on pool p. *)
Definition outline_at i p := let s := share_at i p in
  outline_of pools tasks i p (end_at i) (s_covers s) (s_head_cuts s) (s_left_cuts s).

Section Outlines.
(* [outline_at], from a table, so that each is built once. *)
Variable outlines : nat -> nat -> outline.

(* The estimates that the witness gives. *)
Definition given := Estimates (length bounds) end_at (fun i p => o_last (outlines i p))
  (fun i p => head_of pools p (outlines i p)) (fun i p => width (s_wide (share_at i p))).

(* W(t) of task h on pool p. *)
Definition W_of h p t := window_work pools tasks h p (outlines h p) t.

(* The same, but what the first mark needs is computed once. Most marks of a node share their t. *)
Definition shared_W (marks : list mark) :=
  let c := hd (empty_mark 0) marks in
  let row p := map (fun h =>
    if has_bit (t_choices (trial_at c p)) h then Some (W_of h p (m_window c)) else None)
    (seq 0 (length tasks)) in
  let known := map row (seq 0 (length pools)) in
  fun h p t => match nth h (nth p known []) None with
    | Some work => if t =? m_window c then work else W_of h p t
    | None => W_of h p t
    end.

Section Node.
(* [shared_W] of the node's marks. *)
Variable W : nat -> nat -> Z -> Z.

(* I(t, b) *)
Definition I_of p t b (choices : N) h :=
  let o := outlines h p in
  if has_bit choices h then W h p t else
  let n := jobs_in tasks given h p t in let ticks := (if pipeline (task_no h) then n else 1) * b in
  least (fun l : line => fst l * ticks + n * snd l) (n * o_work o) (o_lines o).

(* B(b), by a level. *)
Definition B_of i L p b level :=
  let rise cap := kept_above cap level 0 (s_blocking (share_at i p)) in
  level * b + (Z.of_nat (visits L p) - Z.of_nat (cold L p)) * rise (m p - 1) +
    Z.of_nat (cold L p) * rise (m p).

(* The bound on the lower work. *)
Definition X_of i L p t (x : trial) :=
  if preempts (pool_at pools p) then 0
  else if has_bit (t_choices x) i && (length tasks <=? length bounds)%nat
  then sum (lower tasks i) (I_of p t (t_ticks x) (t_choices x)) else B_of i L p (t_ticks x)
    (t_level x).

(* [own], from the bits. *)
Definition own_of i c p t b :=
  if pipeline (task_no i) then own pools tasks given i (label_of c) p t b
  else weigh (o_costs (outlines i p)) (m_rivals c).

(* [rules_out] *)
Definition rules_out_ok i c p t x := let L := label_of c in let b := t_ticks x in
  (0 <=? t_level x) && (cold L p <=? visits L p)%nat &&
  (own_of i c p t b + sum (seq 0 i) (I_of p t b (t_choices x)) + X_of i L p t x <? m p * b).

(* [in_time] *)
Definition in_time_ok i v c :=
  let L := label_of c in let t := m_window c in let z := unbroken pools tasks i v in
  let trial := trial_at c in
  (0 <=? m_base c) && (0 <=? t) && (m_base c + t + z <=? end_at i v) &&
  (m_length c - z + sum (seq 0 (length pools)) (fun p => t_ticks (trial p) - 1) <=? t) &&
  below (length pools) (fun p => (1 <=? t_ticks (trial p)) &&
    if (visits L p =? 0)%nat then true else rules_out_ok i c p t (trial p)).
End Node.

(* The rivals that node v adds on one side. *)
Definition new_bits i ancestry v sd := let k := task_no i in
  if (0 <? wcet k v) && match sd with Same => true | _ => pipeline k end
  then N.ldiff (bits (map (on_pool k (home k v)) (nodes k))) (kept_out_bits ancestry sd v)
  else 0%N.

(* [extends]. It takes v with its WCET, its [works] and its new rivals, which many calls share. *)
Definition extends_ok (cost : Z) (work : nat -> nat) (new : side -> N) c d (warm : bool) c' :=
  let L := label_of c in let L' := label_of c' in
  (length_of L + d + cost <=? length_of L') &&&
  (base L + length_of L + d + cost <=? base L' + length_of L') &&&
  below (length pools) (fun p => (visits L p + work p <=? visits L' p) &&
    (cold L p + (if warm then 0 else work p) <=? cold L' p))%nat &&&
  forallb (fun sd => within (rival_bits c sd) (rival_bits c' sd) &&&
    within (new sd) (rival_bits c' sd)) [Same; Earlier; Later].

(* Some mark of node v extends a given one. *)
Definition is_extended i ancestry (table : list (list mark)) v :=
  let same := new_bits i ancestry v Same in
  let earlier := new_bits i ancestry v Earlier in
  let later := new_bits i ancestry v Later in
  let new sd := match sd with Same => same | Earlier => earlier | Later => later end in
  let cost := wcet (task_no i) v in
  let work := map (works (task_no i) v) (seq 0 (length pools)) in
  let marks := nth v table [] in
  fun c d warm =>
    if find (extends_ok cost (fun p => nth p work 0%nat) new c d warm) marks then true else false.

(* [covers_paths] *)
Definition table_ok i ancestry (table : list (list mark)) := let k := task_no i in
  let into := links_into (links k) in
  below (size k) (fun v =>
    let goes_on := is_extended i ancestry table v in
    let starts b := goes_on (empty_mark b) 0 false in
    let incoming := into v in
    match incoming with [] => starts (jitter k) | _ => true end &&
    (negb (pipeline k && (T i <? end_at i v)) || starts (end_at i v - T i)) &&
    forallb (fun '(u, _, d) => let warm := hands_over k u v d in
      starts (end_at i u + d) || forallb (fun c => goes_on c d warm) (nth u table [])) incoming).

(* The chains of a task, and the blocking that it meets. *)
Definition shares_ok i := let k := task_no i in let ancestry := order i in
  below (length pools) (fun p => let s := share_at i p in
    forallb (forallb (chain_ok ancestry)) (s_wide s :: s_covers s) &&
    below (size k) (fun v => if on_pool k p v &&
      (1 <? wcet k v) then covered (s_wide s) v else true) &&
    if preempts (pool_at pools p) then true else kept_within (blockers tasks given i p) (m p) 0
      (s_blocking s)).

(* The ends of a task. *)
Definition ends_ok i := let tables := s_tables (sheet_at i) in
  forallb (table_ok i (order i)) tables &&
  below (size (task_no i)) (fun v => let F := end_at i v in
    (0 <=? F) && (F <=? nth i bounds 0) && (pipeline (task_no i) || (F <=? T i)) &&
    match nth_error tables (nth v (s_deciding (sheet_at i)) 0%nat) with
    | Some table => let marks := nth v table [] in forallb (in_time_ok (shared_W marks) i v) marks
    | None => false
    end).
End Outlines.

(* The whole test. The bounds may be those of the highest tasks only. *)
Definition relay_check :=
  let table := map (fun i => map (outline_at i) (seq 0 (length pools))) (seq 0 (length tasks)) in
  let outlines i p := nth p (nth i table []) (Outline 0 0 [] [] [] []) in
  sensible_ok pools tasks && (length bounds <=? length tasks)%nat &&
  below (length tasks) (shares_ok outlines) && below (length bounds) (ends_ok outlines).
End Checker.
