/-! # Statements, certificates, and the theorem that a certificate is a proof -/

noncomputable section
namespace PrecBounds
open Lean.Grind Std
attribute [local instance] Semiring.natCast Ring.intCast

/-! ## Statements -/

inductive Expr
  | number (k : Nat) | n | term (a : Atom) | neg (x : Expr) | pow (x : Expr) (k : Nat)
  | add (x y : Expr) | sub (x y : Expr) | mul (x y : Expr) | div (x y : Expr)

/-- The index of a term, spelled as a statement spells it. -/
def Atom.spelled (a : Atom) (n : Nat) : Nat :=
  match a.stride, a.shift with
  | 0, .ofNat k => k
  | 1, .ofNat k => n + k
  | 1, .negSucc k => n - (k + 1)
  | s, .ofNat k => s * n + k
  | s, .negSucc k => s * n - (k + 1)

theorem Atom.spelled_eq (a : Atom) (n : Nat) : a.spelled n = a.index n := by
  unfold spelled index; split <;> simp_all [← Int.natCast_mul, Int.negSucc_eq] <;> omega

variable {K : Type} [Field K] (u : Sequences K)

/-- The step of a factorial, in the field. -/
theorem cast_step (n k x : Nat) : (((n + k) * x : Nat) : K) = (n + OfNat.ofNat k) * x := by
  rw [Semiring.natCast_mul, Semiring.natCast_add, Semiring.ofNat_eq_natCast k]

namespace Expr
def value (k : Nat) : Expr → K
  | number c => OfNat.ofNat c | n => k | term a => u a.sequence (a.spelled k)
  | neg x => -x.value k | pow x e => x.value k ^ e
  | add x y => x.value k + y.value k | sub x y => x.value k - y.value k
  | mul x y => x.value k * y.value k | div x y => x.value k / y.value k

/-- A numerator and a denominator. The denominator is 0 wherever the expression divides by 0. -/
def fraction (x : Expr) : Form × Form :=
  let one := Form.ofPoly [1]
  x.rec (number := fun c => (.ofPoly [.ofNat c], one)) (n := (.ofPoly [0, 1], one))
    (term := fun a => ([([a], [1])], one))
    (neg := fun _ x => (x.1.neg, x.2))
    (pow := fun _ e x => e.rec (one, one) fun _ y => (x.1.mul y.1, x.2.mul y.2))
    (add := fun _ _ x y => ((x.1.mul y.2).add (y.1.mul x.2), x.2.mul y.2))
    (sub := fun _ _ x y => ((x.1.mul y.2).add (y.1.mul x.2).neg, x.2.mul y.2))
    (mul := fun _ _ x y => (x.1.mul y.1, x.2.mul y.2))
    (div := fun _ _ x y => ((x.1.mul y.2).mul y.2, (y.1.mul x.2).mul y.2))

theorem value_fraction (x : Expr) (k : Nat) (h : x.fraction.2.value u k ≠ 0) :
    x.fraction.1.value u k = x.value u k * x.fraction.2.value u k := by
  have both {f g : Form} (h : (f.mul g).value u k ≠ 0) : f.value u k ≠ 0 ∧ g.value u k ≠ 0 := by
    constructor <;> intro zero <;> simp [zero, Semiring.zero_mul, Semiring.mul_zero] at h
  induction x with
  | number c =>
    rw [value, Semiring.ofNat_eq_natCast]
    simp [fraction, Ring.intCast_one, Semiring.mul_one, Ring.intCast_natCast]
  | n | term =>
    simp [fraction, value, Atom.spelled_eq, Ring.intCast_one, Semiring.mul_one, Semiring.one_mul,
      Semiring.add_zero, Ring.intCast_natCast]
  | neg x ih => exact (Form.value_neg ..).trans ((congrArg _ (ih h)).trans (Ring.neg_mul ..).symm)
  | pow x e ih =>
    induction e with
    | zero => rw [value, Semiring.pow_zero, Semiring.one_mul]; rfl
    | succ e lower =>
      show (x.fraction.1.mul (pow x e).fraction.1).value u k =
        _ * (x.fraction.2.mul (pow x e).fraction.2).value u k
      simp only [Form.value_mul, ih (both h).1, lower (both h).2, value, Semiring.pow_succ]
      generalize x.value u k ^ e = p; grobner
  | add x y a b | sub x y a b | mul x y a b =>
    unfold fraction at a b ⊢
    simp only [Form.value_add, Form.value_neg, Form.value_mul, a (both h).1, b (both h).2, value]
    grobner
  | div x y a b =>
    have top := (both (both h).1).1
    have a := a (both (both h).1).2
    have b := b (both h).2
    have : y.value u k ≠ 0 := fun zero => top (b.trans (by rw [zero, Semiring.zero_mul]))
    have := Field.div_mul_cancel (x := x.value u k) this
    show ((x.fraction.1.mul y.fraction.2).mul y.fraction.2).value u k =
      _ * ((y.fraction.1.mul x.fraction.2).mul y.fraction.2).value u k
    simp only [Form.value_mul, a, b, value]
    generalize x.value u k / y.value u k = q at this; rw [← this]; grobner
end Expr

variable [LE K] [LT K] [LawfulOrderLT K] [IsLinearOrder K] [OrderedRing K]

inductive Relation | lt | le | gt | ge | eq | ne

/-- `left relation right` is true, or is false, for every `n` in a range. -/
structure Statement where
  range : Range
  isTrue : Bool
  left : Expr
  relation : Relation
  right : Expr

namespace Statement
variable (s : Statement)
def At (n : Nat) : Prop :=
  let x := s.left.value u n; let y := s.right.value u n
  let related := match s.relation with
    | .lt => x < y | .le => x ≤ y | .gt => x > y | .ge => x ≥ y | .eq => x = y | .ne => x ≠ y
  match s.isTrue with | true => related | false => ¬ related
def Holds : Prop :=
  ∀ n, s.range.low ≤ n → (match s.range.high with | none => True | some h => n ≤ h) → s.At u n

/-- The same, as the sign of a difference. -/
def signed : Sign × Expr :=
  match s.isTrue, s.relation with
  | true, .gt | false, .le => (.positive, s.left.sub s.right)
  | true, .lt | false, .ge => (.positive, s.right.sub s.left)
  | true, .ge | false, .lt => (.nonnegative, s.left.sub s.right)
  | true, .le | false, .gt => (.nonnegative, s.right.sub s.left)
  | true, .eq | false, .ne => (.zero, s.left.sub s.right)
  | true, .ne | false, .eq => (.nonzero, s.left.sub s.right)
/-- The fact that `scale` times the denominator is positive. -/
def defined (scale : Form) : Fact := ⟨s.range, .positive, scale.mul s.signed.2.fraction.2⟩
/-- The fact that `scale` times the numerator has the sign of the statement. -/
def cleared (scale : Form) : Fact := ⟨s.range, s.signed.1, scale.mul s.signed.2.fraction.1⟩

theorem at_iff (n) : s.At u n ↔ s.signed.1.Holds (s.signed.2.value u n) := by
  obtain ⟨_, isTrue, _, relation, _⟩ := s
  cases isTrue <;> cases relation <;>
    simp only [At, signed, Sign.Holds, Expr.value, OrderedAdd.sub_pos_iff,
      OrderedAdd.sub_nonneg_iff, AddCommGroup.sub_eq_zero_iff, ne_eq, Classical.not_not, GT.gt,
      GE.ge, Std.not_le, Std.not_lt]

/-- Clearing the denominators of a statement changes nothing. -/
theorem holds_iff {scale} (defined : ∀ n, (s.defined scale).At u n) :
    s.Holds u ↔ ∀ n, (s.cleared scale).At u n := by
  have range (n : Nat) : s.range.Has n ↔
      s.range.low ≤ n ∧ match s.range.high with | none => True | some h => n ≤ h := by
    unfold Range.Has; cases s.range.high <;> simp
  have same (n : Nat) (h : s.range.Has n) :
      s.signed.1.Holds ((s.cleared scale).form.value u n) ↔ s.At u n := by
    have positive : 0 < (scale.mul s.signed.2.fraction.2).value u n := defined n h
    rw [at_iff, ← Sign.holds_scale (x := s.signed.2.value u n) positive]
    simp only [cleared, Form.value_mul] at positive ⊢
    rw [Expr.value_fraction, CommSemiring.mul_comm (Expr.value ..), Semiring.mul_assoc]
    exact fun zero => ne_of_lt positive (by rw [zero, Semiring.mul_zero])
  constructor
  · intro holds n h
    obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le (Int.le_trans (Int.natCast_nonneg _) h.1)
    exact (same n h).2 (holds n ((range n).1 h).1 ((range n).1 h).2)
  · intro holds n low high
    have h := (range n).2 ⟨low, high⟩
    exact (same n h).1 (holds n h)
end Statement

def AllHold : List Statement → Prop
  | [] => True
  | s :: rest => s.Holds u ∧ AllHold rest

/-! ## Certificates -/

/-- Why a form has a sign on a range. -/
inductive Reason
  /-- The range is finite, and the table shows it. -/
  | compute
  | identity (i : Identity)
  /-- One identity for each class of `n`, modulo their number. -/
  | classes (identities : List Identity)
  /-- One reason up to `last`, and another after it. -/
  | split (last : Nat) (early late : Reason)

/-- What is proved so far. -/
structure State where
  facts : List Fact
  table : Table

def factAt (facts : List Fact) (j : Nat) : Fact := facts.getD j ⟨⟨0, none⟩, .unknown, []⟩

namespace State
def Correct (σ : State) : Prop := σ.table.Correct u ∧ ∀ j n, (factAt σ.facts j).At u n
def context (σ : State) : Context := ⟨factAt σ.facts, fun _ => true⟩

/-- Whether a reason is good. An identity may use what `c` allows. -/
def justifies (σ : State) (c : Context) (s : Sign) (f : Form) : Reason → Range → Bool
  | .compute, ⟨_, none⟩ => false
  | .compute, ⟨low, some high⟩ => σ.table.verify s f (high + 1 - low) low
  | .identity i, r => c.shows r s f i
  | .classes identities, r =>
    let period := identities.length
    0 < period && (List.range period).all fun j =>
      identities[j]?.any (σ.context.shows ⟨r.low / period, none⟩ s (f.move period j))
  | .split last early late, r =>
    σ.justifies c s f early ⟨r.low, some last⟩ && σ.justifies c s f late ⟨last + 1, r.high⟩
def proves (σ : State) (f : Fact) (reason : Reason) : Bool :=
  σ.justifies σ.context f.sign f.form reason f.range

/-- Whether some facts hold by induction. The proof of each at `n` may use them all before `n`,
those before it in the list at `n`, and older facts anywhere. -/
def induction (σ : State) (facts : List Fact) (reasons : List Reason) : Bool :=
  let old := σ.facts.length; let fact := factAt (σ.facts ++ facts)
  (List.range facts.length).all fun j =>
    let allows (x : Use) := Nat.blt x.fact old ||
      Nat.beq x.stride 1 && (x.shift.blt' 0 || x.shift.beq' 0 && Nat.blt x.fact (old + j))
    let f := fact (old + j)
    σ.justifies ⟨fact, allows⟩ f.sign f.form (reasons.getD j .compute) f.range

variable {u} {σ : State}

theorem holds_justifies {c s f reason r n} (h : σ.Correct u) (valid : Context.Valid u c n)
    (check : σ.justifies c s f reason r) (has : r.Has n) : s.Holds (f.value u n) := by
  obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le (Int.le_trans (Int.natCast_nonneg _) has.1)
  have low := Int.ofNat_le.1 has.1
  induction reason generalizing r with
  | compute =>
    obtain ⟨_, _ | high⟩ := r
    · cases check
    · have := has.2 high rfl
      exact Table.holds_verify h.1 check n low (by omega)
  | identity i => exact Context.holds_shows valid has check
  | classes identities =>
    simp only [justifies, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, List.mem_range,
      Option.any_eq_true] at check
    obtain ⟨i, _, shown⟩ := check.2 _ (Nat.mod_lt n check.1)
    have := Context.holds_shows (u := u) (c := σ.context) (n := (n / identities.length : Nat))
      (fun _ _ => h.2 _ _) ⟨Int.ofNat_le.2 (Nat.div_le_div_right low), fun _ e => by cases e⟩ shown
    rwa [Form.value_move, ← Int.natCast_mul, ← Int.natCast_add, Nat.div_add_mod] at this
  | split last early late before after =>
    obtain ⟨one, other⟩ := Bool.and_eq_true_iff.1 check
    by_cases side : n ≤ last
    · exact before one ⟨has.1, fun _ e => Option.some.inj e ▸ Int.ofNat_le.2 side⟩ low
    · have low := Nat.lt_of_not_le side
      exact after other ⟨Int.ofNat_le.2 low, has.2⟩ low

theorem holds_proves {f reason} (h : σ.Correct u) (check : σ.proves f reason) (n) : f.At u n :=
  holds_justifies (c := σ.context) h (fun _ _ => h.2 _ _) check

theorem correct_induction {facts reasons} (h : σ.Correct u) (check : σ.induction facts reasons) :
    Correct u ⟨σ.facts ++ facts, σ.table⟩ := by
  have old (j n) (low : j < σ.facts.length) : (factAt (σ.facts ++ facts) j).At u n := by
    simpa only [factAt, List.getD_eq_getElem?_getD, List.getElem?_append_left low] using h.2 j n
  suffices ∀ (bound : Nat) j (n : Int), n < bound → (factAt (σ.facts ++ facts) j).At u n from
    ⟨h.1, fun j n => this (n.toNat + 1) j n (by omega)⟩
  intro bound
  induction bound with
  | zero => exact fun j n negative has => absurd has.1 (by omega)
  | succ bound earlier =>
    intro j n below
    induction j using Nat.strongRecOn with | _ j listed
    by_cases low : j < σ.facts.length
    · exact old j n low
    obtain ⟨j, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt low)
    by_cases high : facts.length ≤ j
    · simp [factAt, high, Fact.At, Sign.Holds]
    refine holds_justifies h (fun x allowed => ?_)
      (List.all_eq_true.1 check j (List.mem_range.2 (Nat.lt_of_not_le high)))
    simp at allowed
    rcases allowed with older | ⟨stride, back | ⟨here, before⟩⟩
    · exact old _ _ older
    · exact earlier _ _ (by rw [stride]; omega)
    · simpa [stride, here] using listed _ before
end State

inductive Step
  /-- Add a hypothesis to the facts, without its denominators. -/
  | assume (hypothesis : Nat) (scale : Form) (defined : Reason)
  /-- Work out the term `a` for `low ≤ n ≤ high`, from an equation where `lead` multiplies it. -/
  | solve (fact : Nat) (a : Atom) (lead : Poly) (low high : Nat)
  | prove (facts : List Fact) (reasons : List Reason)

/-- Take one step, if it is valid. -/
def Step.run (hypotheses : List Statement) (σ : State) : Step → Option State
  | .assume j scale defined => hypotheses[j]?.bind fun s =>
    pick (σ.proves (s.defined scale) defined) (some ⟨σ.facts ++ [s.cleared scale], σ.table⟩) none
  | .solve j a lead low high =>
    let f := factAt σ.facts j
    pick (f.sign matches .zero && f.range.covers ⟨low, some high⟩ 1 0)
      (some ⟨σ.facts, .solve a lead (f.form.neg.insert [a] lead) (high + 1 - low) low σ.table⟩) none
  | .prove facts reasons => pick (σ.induction facts reasons) (some ⟨σ.facts ++ facts, σ.table⟩) none

/-- Why a statement follows from the facts: `scale` times its denominator is positive, and
`scale` times its numerator has the right sign. -/
structure Ending where
  scale : Form
  defined : Reason
  cleared : Reason

def State.concludes (σ : State) : List Statement → List Ending → Bool
  | [], _ => true
  | s :: goals, e :: endings =>
    σ.proves (s.defined e.scale) e.defined && σ.proves (s.cleared e.scale) e.cleared &&
      σ.concludes goals endings
  | _, _ => false

def check (hypotheses goals : List Statement) (steps : List Step) (endings : List Ending) : Bool :=
  (steps.foldlM (Step.run hypotheses) ⟨[], .empty⟩).any (·.concludes goals endings)

theorem Step.correct_run {hypotheses σ τ step} (given : AllHold u hypotheses) (h : σ.Correct u)
    (check : run hypotheses σ step = some τ) : τ.Correct u := by
  cases step <;> simp only [run, pick_eq, Option.bind_eq_some_iff, Option.ite_none_right_eq_some,
    Option.some.injEq, Bool.and_eq_true] at check
  case assume j scale _ =>
    obtain ⟨s, found, defined, rfl⟩ := check
    have holds : s.Holds u := by
      induction hypotheses generalizing j with
      | nil => cases found
      | cons _ _ ih => cases j; exact Option.some.inj found ▸ given.1; exact ih given.2 _ found
    have := (s.holds_iff u (State.holds_proves h defined)).1 holds
    refine ⟨h.1, fun k n => ?_⟩
    have old := h.2 k n
    simp only [factAt, List.getD_eq_getElem?_getD, List.getElem?_append] at old ⊢
    split
    · exact old
    · cases k - σ.facts.length; exact this n; exact fun _ => trivial
  case solve j a lead low high =>
    obtain ⟨⟨sign, covers⟩, rfl⟩ := check
    refine ⟨Table.correct_solve _ _ h.1 fun n above below => ?_, h.2⟩
    have := h.2 j _ (Range.has_of_covers (n := n) covers
      ⟨Int.ofNat_le.2 above, fun _ e => Option.some.inj e ▸ by omega⟩)
    split at sign <;> cases sign
    simp_all [Sign.Holds, Form.value_insert, AddCommGroup.neg_zero, Semiring.add_zero,
      Semiring.one_mul, CommSemiring.mul_comm _ (1 : K), CommSemiring.mul_comm (u _ _)]
  case prove => exact check.2 ▸ State.correct_induction h check.1

/-- A certificate that passes the check proves the goals from the hypotheses. -/
theorem sound {hypotheses goals steps endings} (passes : check hypotheses goals steps endings)
    (given : AllHold u hypotheses) : AllHold u goals := by
  obtain ⟨σ, ran, ends⟩ := (Option.any_eq_true ..).1 passes
  have correct : σ.Correct u := by
    have start : State.Correct u ⟨[], .empty⟩ := ⟨trivial, fun _ _ _ => trivial⟩
    clear passes; generalize State.mk [] .empty = τ at ran start
    induction steps generalizing τ with
    | nil => exact Option.some.inj ran ▸ start
    | cons step steps ih =>
      obtain ⟨_, first, rest⟩ := Option.bind_eq_some_iff.1 ran
      exact ih _ rest (Step.correct_run u given start first)
  clear passes
  induction goals generalizing endings with
  | nil => trivial
  | cons s goals ih =>
    cases endings with
    | nil => cases ends
    | cons e endings =>
      simp only [State.concludes, Bool.and_eq_true] at ends
      exact ⟨(s.holds_iff u (State.holds_proves correct ends.1.1)).2
        (State.holds_proves correct ends.1.2), ih ends.2⟩

end PrecBounds
end
