(* The checker of certificates for chain, calm and ranked. Not trusted. *)
From Coq Require Import ZArith NArith List Bool.
From Dagrta Require Import Model Sums Bits Dags Curves Workload.
Import ListNotations.
Open Scope Z_scope.

(** * The witness *)
(* A window in which the work above is bounded, and its look back if it has one. *)
Record window := Window {
  extent : Z;
  look_back : option (Z * Z * list Z)
    (* sigma in parts; the bound I; the last Delta of each interval *)
}.

(* A length and a delay, with the window and the b by which they pass. *)
Record path := Path { len : Z; delay : Z; in_window : nat; blocked : Z (* b *) }.

(* The witness for one task. *)
Record entry := Entry {
  bound : Z;
  longest : Z;                        (* L *)
  starts : list Z;                    (* of the ideal schedule *)
  covers : list (list (list nat));    (* each is some chains *)
  windows : list window;
  any_order : option (Z * list (Z * nat * nat)); (* R' - L; by job: b, its window, its cover *)
  ends : list Z;                      (* ranked: F_v; the default is the bound *)
  paths : list (list path);           (* ranked: by node *)
  head_cuts : list Z;
  tail_cuts : list Z;
  calm_cuts : list (Z * list Z)       (* by sigma *)
}.

(* What the tasks below may use. *)
Record known := Known { k_period : Z; k_bound : Z; k_work : Z; k_lines : list line; k_head :
  curve; k_tail : curve; k_calm_tails : list (Z * curve) }.

(** * DAGs *)
(* The ancestors of v as bits, from a table of those of the nodes before it. Each edge is its head,
   in binary for a quick comparison, and its tail. *)
Definition mask (into : list (N * nat)) (ancestry : list N) (v : N) : N :=
  fold_right (fun e s =>
    if (fst e =? v)%N then N.lor (N.setbit (nth (snd e) ancestry 0%N) (N.of_nat (snd e))) s else s)
    0%N into.

(* That table, for the first n nodes. *)
Fixpoint masks (into : list (N * nat)) (n : nat) : list N :=
  match n with
  | O => []
  | S v => let ancestry := masks into v in ancestry ++ [mask into ancestry (N.of_nat v)]
  end.

(* The same, from the edges of a task. *)
Definition ancestors (k : task) := masks (map (fun e => (N.of_nat (snd e), fst e)) (edges k)).

(* By the table, u is an ancestor of v. *)
Definition before (ancestry : list N) u v := N.testbit (nth v ancestry 0%N) (N.of_nat u).

(* By the table, u and v cannot run together. *)
Definition ordered ancestry u v := (u =? v)%nat || before ancestry u v || before ancestry v u.

(* Each node of the list is an ancestor of the next. *)
Fixpoint chain_ok ancestry p :=
  match p with u :: (v :: _) as rest => before ancestry u v && chain_ok ancestry rest | _ =>
    true end.

(* Tests [well_formed]. *)
Definition task_ok k := (1 <=? period k) && forallb (Z.leb 0) (wcets k) &&
  forallb (fun e => (fst e <? snd e)%nat && (snd e <? size k)%nat) (edges k).

(* Tests [timed]. *)
Definition timed_ok k (S : nat -> Z) L :=
  forallb (fun v => (0 <=? S v) && (S v + wcet k v <=? L)) (nodes k) &&
  forallb (fun e => S (fst e) + wcet k (fst e) <=? S (snd e)) (edges k).

(* Tests [gapless], at 0 and at the end of each node. *)
Definition gapless_ok k (S : nat -> Z) L :=
  let runs := map (fun v => (S v, S v + wcet k v)) (nodes k) in
  forallb (fun p => (L <=? p) ||
    existsb (fun r => (fst r <=? p) && (p <? snd r)) runs) (0 :: map snd runs).

(* The costs of the nodes that one row of flags has, and another has not. *)
Fixpoint work_outside (costs : list Z) (inside outside : list bool) : Z :=
  match costs with
  | [] => 0
  | c :: rest => (if hd false inside && negb (hd false outside) then c else 0) +
    work_outside rest (tl inside) (tl outside)
  end.

(* Tests [closed]. *)
Definition closed_ok k (rivals : nat -> list bool) (ps : nat -> list path) :=
  let C := total_work k in
  let beats l d := existsb (fun p => (l <=? len p) && (Z.min C d <=? delay p)) in
  forallb (fun v => if existsb (fun e => snd e =? v)%nat (edges k) then true
                    else beats (wcet k v) (work_outside (wcets k) (rivals v) []) (ps v)) (nodes k)
                      &&
  forallb (fun e => let (u, v) := (e : nat * nat) in
    let more := work_outside (wcets k) (rivals v) (rivals u) in
    forallb (fun p => beats (len p + wcet k v) (delay p + more) (ps v)) (ps u)) (edges k).

Section Checker.
Variables (m q : Z) (ranks : list (list nat)).

(** * The work of the tasks above *)
(* The tail for a rate, or else the plain one. *)
Definition tail_for s K :=
  match find (fun c => fst c =? s) (k_calm_tails K) with Some c => snd c | None => k_tail K end.

(* W of one task, in parts. *)
Definition work_of K tl D := workload (k_period K) (k_bound K) (q * k_work K) tl (k_head K) D.

(* Utilizations are counted in this many parts. *)
Definition grain := 2 ^ 32.

(* A task's utilization, rounded up. *)
Definition rate_of K := grain * k_work K / k_period K + 1.

(* [lo] is the least Delta that is not yet covered. The last step is a line that holds for all
   the rest. *)
Fixpoint walk (Ks : list known) s u R I lo (his : list Z) : bool :=
  match his with
  | hi :: rest =>
      if (lo <=? hi) && (sum Ks (fun K => work_of K (tail_for s K) hi) - u * (lo - R) <?
        q * (I + 1))
      then walk Ks s u R I (hi + 1) rest else false
  | [] => (q * sum Ks rate_of <=? grain * u) &&
      (q * sum Ks (fun K => rate_of K * (lo + k_bound K + k_period K)) - grain * u * (lo - R) <?
        grain * q * (I + 1))
  end.

(* The bound I of a window, if its look back passes. *)
Definition cap Ks w : option Z :=
  match look_back w with
  | Some (s, Iw, his) => let u := @mu m q s in
      if (2 <=? m) && (0 <=? s) && (0 <=? u) &&
        walk Ks s u (extent w) Iw (extent w) his then Some Iw else None
  | None => None
  end.

(* A window with what all its tests share: that bound, and each task's W, n and lines. *)
Record prepared := Prepared { p_extent : Z; p_cap : option Z; p_terms : list (Z * Z * list line) }.

(* Computes those. *)
Definition prepare Ks w := Prepared (extent w) (cap Ks w)
  (map (fun K => (work_of K (k_tail K) (extent w) / q, jobs (k_period K) (k_bound K) (extent w),
    k_lines K)) Ks).

(* The least of W and env(b, n). *)
Definition term b (t : Z * Z * list line) :=
  let '(W, n, ls) := t in fold_right (fun l => Z.min (fst l * b + n * snd l)) W ls.

(* I(R, b) *)
Definition interference p b :=
  let sum := sum (p_terms p) (term b) in match p_cap p with Some c => Z.min c sum | None => sum end.

(* The inequality (star), for anything of length l and own work d. *)
Definition passes (ws : list prepared) F (p : path) :=
  match nth_error ws (in_window p) with
  | Some w => let e := len p + blocked p - 1 in
      (1 <=? blocked p) && (0 <=? len p) && (e <=? F) && (e <=? p_extent w) &&
        (delay p + interference w (blocked p) <? m * blocked p)
  | None => false
  end.

(** * One task *)
Section Entry.
Variables (i : nat) (k : task) (e : entry).

(* The start of v in the ideal schedule. *)
Definition start v := nth v (starts e) 0.

(* F of node v. *)
Definition end_of v := nth v (ends e) (bound e).

(* Its pairs. *)
Definition paths_of v := nth v (paths e) [].

(* x ranks at least as high as v, and is unordered with it. *)
Definition rival ancestry v x :=
  if (rank ranks (Node i 0 v) <? rank ranks (Node i 0 x))%nat then false else negb
    (ordered ancestry x v).

(* For each node, a flag for each of its rivals. Each node is looked up only once. *)
Definition rival_rows ancestry :=
  let facts := map (fun v => (N.of_nat v, N.of_nat (rank ranks (Node i 0 v)), nth v ancestry 0%N))
    (nodes k) in
  map (fun '(v, rank_v, above_v) => map (fun '(x, rank_x, above_x) =>
    if (rank_v <? rank_x)%N then false else if N.testbit above_v x then false
    else negb ((x =? v)%N || N.testbit above_x v)) facts) facts.

(* n jobs of the busy window have passed, the last of them with b0. *)
Fixpoint jobs_ok ws lag n b0 (js : list (Z * nat * nat)) :=
  match js with
  | [] => false
  | (b, w, c) :: rest => let ps := nth c (covers e) [] in let l := (n + 1) * longest e in
      (b0 <=? b) && (1 <=? width ps) &&
      passes ws (n * period k + longest e + lag)
        (Path l ((width ps - 1) * b + (n + 1) * uncovered k ps) w b) &&
      ((l + b - 1 <=? (n + 1) * period k) || jobs_ok ws lag (n + 1) b rest)
  end.

(* Tests the bound that holds in any order of the nodes, if the witness has one. *)
Definition any_order_ok ws :=
  match any_order e with Some (lag, js) => jobs_ok ws lag 0 1 js | None => true end.

(* The test of one task. Each node ends in time by that bound, or by its pairs. *)
Definition entry_ok (Ks : list known) :=
  let ancestry := ancestors k (size k) in let ws := map (prepare Ks) (windows e) in
  let has_paths := match paths e with [] => false | _ => let rows := rival_rows ancestry in
    (bound e <=? period k) && closed_ok k (fun v => nth v rows []) paths_of end in
  task_ok k && (0 <=? bound e) && (0 <=? longest e) && timed_ok k start (longest e) &&
    gapless_ok k start (longest e) &&
  forallb (forallb (chain_ok ancestry)) (covers e) && any_order_ok ws &&
  forallb (fun v => let F := end_of v in (0 <=? F) && (F <=? bound e) &&
    (match any_order e with Some (lag, _) => longest e + lag <=? F | None => false end
     || has_paths && forallb (passes ws F) (paths_of v))) (nodes k).

(* A ramp for each node, in parts. *)
Definition ramps_of (f : nat -> Z) := map (fun v => (f v, q * wcet k v)) (nodes k).

(* Lines above the tail: by the processors, by the nodes' ends, and by the carry-in lemma. *)
Definition tail_lines :=
  let by_ends := ramps_of (fun v => q * (end_of v - bound e)) in
  let by_lemma := match any_order e with
    | Some (lag, _) => [ramps_of (fun v => q * (start v + wcet k v + lag - bound e))] | None =>
      [] end in
  fun lo hi => (q * m, 0) :: map (fun rs => ramp_line q rs lo hi) (by_ends :: by_lemma).

(* The tail at a calm instant, by Fact 5. *)
Definition calm_tail s cuts :=
  let rs := ramps_of (fun v => q * (start v + wcet k v) - s * bound e) in let others :=
    tail_lines in
  build (fun lo hi => ramp_line s rs lo hi :: others lo hi) (q * total_work k) 0 cuts.

(* [uncovered], from the bits. *)
Definition left_out ps := total_work k - weigh (map (wcet k) (nodes k)) (members (concat ps)).

(* What the tasks below may use of this one. *)
Definition summary :=
  let lines := (m, 0) :: map (fun ps => (width ps, left_out ps)) (covers e) in
  let in_parts := map (fun l : line => (q * fst l, q * snd l)) lines in
  Known (period k) (bound e) (total_work k) lines
    (build (fun _ _ => in_parts) (q * total_work k) 0 (head_cuts e))
    (build tail_lines (q * total_work k) 0 (tail_cuts e))
    (if bound e <=? period k then map (fun c =>
      (fst c, calm_tail (fst c) (snd c))) (calm_cuts e) else []).
End Entry.

(* Tests the tasks from the i-th down. *)
Fixpoint check_from (i : nat) (Ks : list known) (tasks : list task) (es : list entry) : bool :=
  match tasks, es with
  | [], [] => true
  | k :: tasks', e :: es' =>
    if entry_ok i k e Ks then check_from (S i) (summary k e :: Ks) tasks' es' else false
  | _, _ => false
  end.
End Checker.

(* q is the number of parts in a tick. *)
Definition check m tasks ranks q es := (1 <=? m) && (1 <=? q) && check_from m q ranks 0 [] tasks es.

(* Each bound is at most its counterpart. *)
Fixpoint at_most (bounds larger : list Z) :=
  match bounds, larger with
  | [], [] => true
  | R :: rest, R' :: rest' => (R <=? R') && at_most rest rest'
  | _, _ => false
  end.

(* A certificate writes node numbers in binary, which Coq reads much faster. *)
Definition numbered (vs : list Z) := map Z.to_nat vs.
