(* The equations of relay (docs/appendix/proof-of-relay.md), over upper bounds of their terms. No behaviour occurs
   here. *)
From Coq Require Import ZArith List Bool.
From Dagrta Require Import Model Sums Dags PoolModel.
Import ListNotations.
Open Scope Z_scope.

(* x / T, rounded up. *)
Definition ceil (x T : Z) := (x + T - 1) / T.

(* Node v belongs to pool p. *)
Definition on_pool (k : pool_task) p v := (home k v =? p)%nat.

(* The WCET on pool p that the chains ps leave out: C - P_k, if they are the best k chains. *)
Definition spare (k : pool_task) p ps := part k (fun v => on_pool k p v && bare ps v) (wcet k).

(* The number of nodes on p with a WCET above x. *)
Definition longer (k : pool_task) p x :=
  part k (fun v => on_pool k p v && (x <? wcet k v)) (fun _ => 1).

(* 1 if v has work on pool p, and otherwise 0. *)
Definition works (k : pool_task) v p : nat :=
  if on_pool k p v && (0 <? wcet k v) then 1%nat else 0%nat.

(* The m_p - 1 rule applies to the link (u, v, d). *)
Definition hands_over (k : pool_task) u v d :=
  on_pool k (home k v) u && (0 <? wcet k u) && (d =? 0).

(* The jobs of a task, as one of them sees them: itself, those before it, and those after it. *)
Inductive side := Same | Earlier | Later.

(* While node v of a job waits, no job on this side runs node x. *)
Definition kept_out (k : pool_task) sd x v : Prop :=
  match sd with
  | Same => x = v \/ ancestor k x v \/ ancestor k v x
  | Earlier => pipeline k = false \/ x = v \/ ancestor k x v
  | Later => pipeline k = false \/ x = v \/ ancestor k v x
  end.

(* What the test assumes of each task. *)
Record estimates := Estimates {
  proved : nat;                    (* the claim is about this many of the highest tasks *)
  F : nat -> nat -> Z;             (* by task and node *)
  last : nat -> nat -> Z;          (* by task and pool, as are the next two *)
  head : nat -> nat -> Z -> Z;
  wide : nat -> nat -> Z           (* width_i *)
}.

(* A label stands for some paths. *)
Record label := Label {
  base : Z;
  length_of : Z;                     (* the length, with z still in it *)
  rivals : side -> nat -> bool;    (* by side and node: what may run while the path waits *)
  visits : nat -> nat;             (* by pool: the path's nodes with work there *)
  cold : nat -> nat
    (* by pool: those of them to which the m_p - 1 rule does not apply *)
}.

(* The label of no nodes. *)
Definition from (b : Z) := Label b 0 (fun _ _ => false) (fun _ => 0%nat) (fun _ => 0%nat).

Section Terms.
Variables (pools : list pool) (tasks : list pool_task) (E : estimates).
Notation task_no := (task_at tasks).
Notation m p := (processors (pool_at pools p)).
Notation T i := (period (task_no i)).

(** * A task's work on one pool *)

(* [head] is at least min(env, m_p y). *)
Definition head_over i p := forall y, 0 <= y -> m p * y <= head E i p y \/
  exists ps, Forall (is_chain (task_no i)) ps /\
    width ps * y + spare (task_no i) p ps <= head E i p y.

(* [last] is at least the F of each node with work on p. *)
Definition last_over i p :=
  forall v, (v < size (task_no i))%nat -> home (task_no i) v = p -> 0 < wcet (task_no i) v ->
  F E i v <= last E i p.

(* The work of a job from age y on. *)
Definition left i p y := Z.max 0 (Z.min (m p * (last E i p - y))
  (part (task_no i) (on_pool (task_no i) p) (fun v =>
    Z.min (wcet (task_no i) v) (Z.max 0 (F E i v - y))))).

(* The work of jobs that arrive in the last x ticks of a window. *)
Definition fresh i p x := sum_ticks 0 (ceil x (T i)) (fun q => head E i p (x - q * T i)).

(* The work in a window of t of jobs that are at least y old when it opens. *)
Definition carried i p y t :=
  sum_ticks 0 (ceil (last E i p - y) (T i)) (fun q =>
    Z.min (left i p (y + q * T i)) (head E i p t)).

(* n: the jobs that can run in a window of t. *)
Definition jobs_in i p t := Z.max 0 (ceil (t + last E i p - 1) (T i)).

(* One line of env(b, n), or of n env(b) for a pipeline. *)
Definition env_line i p t b ps :=
  (if pipeline (task_no i) then jobs_in i p t else 1) * (width ps * b) +
    jobs_in i p t * spare (task_no i) p ps.

(* I is at least I(t, b): it is above W(t), or above a line of the envelope. *)
Definition I_over i p t b I :=
  (forall y, 1 <= y <= T i -> carried i p y t + fresh i p (t + y - T i) <= I) \/
  exists ps, Forall (is_chain (task_no i)) ps /\ env_line i p t b ps <= I.

(** * Blocking *)

(* The tasks below i. *)
Definition lower i := seq (S i) (length tasks - S i).

(* [wide] is at least the width: that many chains hold all nodes on p with a WCET above 1. *)
Definition wide_over i p := exists ps, Forall (is_chain (task_no i)) ps /\ width ps <= wide E i p /\
  forall v, (v < size (task_no i))%nat -> home (task_no i) v = p -> 1 < wcet (task_no i) v ->
    covered ps v = true.

(* N(x) *)
Definition blockers i p x := sum (lower i) (fun h =>
  if pipeline (task_no h) then longer (task_no h) p x else Z.min (wide E h p)
    (longer (task_no h) p x)).

(* The largest WCET. N is 0 from there on. *)
Definition largest := fold_right Z.max 0 (flat_map (fun k : pool_task => wcets k) tasks).

(* How far the slots of one wait, each at most cap, rise above a level. *)
Definition rise i p cap level :=
  sum_ticks 1 largest (fun x => Z.max 0 (Z.min cap (blockers i p x) - level)).

(* The same for all waits of a label. Each has cap m_p - 1, and a cold one has m_p. *)
Definition excess i L p level := Z.of_nat (visits L p) * rise i p (m p - 1) level +
  Z.of_nat (cold L p) * (rise i p (m p) level - rise i p (m p - 1) level).

(* X is at least B(b). The best level is the b-th largest slot: see RelayPaths.v. *)
Definition B_over i L p b X := exists level, 0 <= level /\ level * b + excess i L p level <= X.

(** * One path *)

(* copies(u, x): the sum of clamp(x - q T, 0, C_u) over q >= 1. *)
Definition copies i u x :=
  sum_ticks 0 (ceil (x - T i) (T i)) (fun q => Z.min (wcet (task_no i) u) (x - T i - q * T i)).

(* Node v is on pool p, and is a rival on this side. *)
Definition rival_on i L p sd v := on_pool (task_no i) p v && rivals L sd v.

(* What the earlier jobs of a pipeline add to own_p. *)
Definition from_earlier i L p t :=
  Z.min (carried i p (T i) t)
    (part (task_no i) (rival_on i L p Earlier) (fun u => copies i u (F E i u))).

(* What its later jobs add. *)
Definition from_later i L p t :=
  Z.min (fresh i p (base L + t - T i))
    (part (task_no i) (rival_on i L p Later) (fun u => copies i u (base L + t))).

(* own_p. A pipeline's is at most (n_p - 1) b, where n_p counts its nodes with work on p. *)
Definition own i L p t b := let job := part (task_no i) (rival_on i L p Same) (wcet (task_no i)) in
  if pipeline (task_no i) then Z.min (job + from_earlier i L p t + from_later i L p t)
    ((longer (task_no i) p 0 - 1) * b) else job.

(* The test rules out b waits at p in a window of t. X bounds the lower work, in one of three
   ways. *)
Definition rules_out i L p t b := exists (I : nat -> Z) X,
  (forall h, (h < i)%nat -> I_over h p t b (I h)) /\
  (preempts (pool_at pools p) = true /\ 0 <= X \/
   B_over i L p b X \/
   (length tasks <= proved E)%nat /\ (forall h, In h (lower i) -> I_over h p t b (I h)) /\
     sum (lower i) I <= X) /\
  own i L p t b + sum (seq 0 i) I + X < m p * b.

(* z *)
Definition unbroken i v :=
  if preempts (pool_at pools (home (task_no i) v)) then 0 else Z.max 0 (wcet (task_no i) v - 1).

(* end(base, path) <= F_v, by some window t and some b for each pool. Neither need be the least. *)
Definition in_time i v L := exists t (b : nat -> Z),
  0 <= base L /\ 0 <= t /\ base L + t + unbroken i v <= F E i v /\
  length_of L - unbroken i v + sum (seq 0 (length pools)) (fun p => b p - 1) <= t /\
  forall p, (p < length pools)%nat -> 1 <= b p /\ (visits L p = 0%nat \/ rules_out i L p t (b p)).

(** * One node *)

(* On each side, the rivals of L hold all nodes of v's pool that may run while v waits. *)
Definition has_rivals_of i L v :=
  forall sd x, (x < size (task_no i))%nat -> home (task_no i) x = home (task_no i) v ->
  rivals L sd x = false -> kept_out (task_no i) sd x v.

(* L' dominates the paths of L, each followed by a delay d and node v. If [warm], v comes under
   the m_p - 1 rule. *)
Record extends i (L : label) (d : Z) (warm : bool) (v : nat) (L' : label) : Prop := {
  more_end : base L + length_of L + d + wcet (task_no i) v <= base L' + length_of L';
  more_length : length_of L + d + wcet (task_no i) v <= length_of L';
  more_rivals : forall sd x, (x < size (task_no i))%nat -> rivals L sd x = true ->
    rivals L' sd x = true;
  new_rivals : 0 < wcet (task_no i) v -> has_rivals_of i L' v;
  more_visits : forall p, (p < length pools)%nat ->
    (visits L p + works (task_no i) v p <= visits L' p)%nat;
  more_cold : forall p, (p < length pools)%nat ->
    (cold L p + (if warm then 0 else works (task_no i) v p) <= cold L' p)%nat
}.

(* Node v has a label for the path that starts with it at time b. *)
Definition starts_at i (has : nat -> label -> Prop) v b :=
  exists L, has v L /\ extends i (from b) 0 false v L.

(* The labels cover all paths. At each link a path either goes on, or starts anew from F_u + d.
   Whole paths go on at every link. Legs start anew at each delay and each change of pool. *)
Record covers_paths i (has : nat -> label -> Prop) : Prop := {
  at_sources : forall v, (v < size (task_no i))%nat ->
    (forall u d, ~ In (u, v, d) (links (task_no i))) ->
    starts_at i has v (jitter (task_no i));
  behind_job : forall v, (v < size (task_no i))%nat -> pipeline (task_no i) = true ->
    T i < F E i v ->
    starts_at i has v (F E i v - T i);
  along_links : forall u v d, In (u, v, d) (links (task_no i)) -> starts_at i has v (F E i u + d) \/
    forall L, has u L -> exists L', has v L' /\ extends i L d (hands_over (task_no i) u v d) v L'
}.

(* The equations do not raise F. Each node may choose its own labelling: whole paths, legs, or a
   mixture. *)
Record not_raised : Prop := {
  heads_over : forall i p, (i < proved E)%nat -> (p < length pools)%nat -> head_over i p;
  lasts_over : forall i p, (i < proved E)%nat -> (p < length pools)%nat -> last_over i p;
  wides_over : forall i p, (i < length tasks)%nat -> (p < length pools)%nat ->
    pipeline (task_no i) = false -> wide_over i p;
  F_in_range : forall i v, (i < proved E)%nat -> (v < size (task_no i))%nat ->
    0 <= F E i v /\ (pipeline (task_no i) = false -> F E i v <= T i);
  F_passes : forall i v, (i < proved E)%nat -> (v < size (task_no i))%nat ->
    exists has, covers_paths i has /\ forall L, has v L -> in_time i v L
}.
End Terms.
