/-! # Facts, and the two ways to prove one

A fact gives the sign of a form on a range of `n`. It is proved by an identity that writes the
form as a sum of products of known facts, or, on a finite range, from a table of exact terms. -/

noncomputable section
namespace PrecBounds
open Lean.Grind Std
attribute [local instance] Semiring.natCast Ring.intCast

variable {K : Type} [Field K] [LE K] [LT K] [LawfulOrderLT K] [IsLinearOrder K] [OrderedRing K]
variable (u : Sequences K)

/-! ## Signs -/

inductive Sign | zero | positive | nonnegative | nonzero | unknown

namespace Sign
def Holds : Sign → K → Prop
  | zero, x => x = 0 | positive, x => 0 < x | nonnegative, x => 0 ≤ x
  | nonzero, x => x ≠ 0 | unknown, _ => True
def mul : Sign → Sign → Sign
  | zero, _ | _, zero => zero
  | positive, positive => positive
  | positive, nonnegative | nonnegative, positive | nonnegative, nonnegative => nonnegative
  | _, _ => unknown
def add : Sign → Sign → Sign
  | zero, s | s, zero => s
  | positive, positive | positive, nonnegative | nonnegative, positive => positive
  | nonnegative, nonnegative => nonnegative
  | _, _ => unknown
def implies : Sign → Sign → Bool
  | zero, zero | zero, nonnegative | nonnegative, nonnegative | nonzero, nonzero
  | positive, positive | positive, nonnegative | positive, nonzero => true
  | _, _ => false

theorem holds_mul {s t} {x y : K} (a : Holds s x) (b : Holds t y) : Holds (mul s t) (x * y) := by
  have weak {x : K} (h : 0 < x) : 0 ≤ x := le_of_lt h
  cases s <;> cases t <;> dsimp only [mul, Holds] at a b ⊢ <;> first
    | (subst a; exact Semiring.zero_mul _) | (subst b; exact Semiring.mul_zero _)
    | exact OrderedRing.mul_pos a b
    | apply OrderedRing.mul_nonneg <;> first | assumption | exact weak ‹_›
theorem holds_add {s t} {x y : K} (a : Holds s x) (b : Holds t y) : Holds (add s t) (x + y) := by
  cases s <;> cases t <;> dsimp only [add, Holds] at a b ⊢ <;> first
    | rwa [a, AddCommMonoid.zero_add] | rwa [b, Semiring.add_zero] | grind only
omit [OrderedRing K] in
theorem holds_implies {s t} {x : K} (h : implies s t) (a : Holds s x) : Holds t x := by
  cases s <;> cases t <;> cases h <;> dsimp only [Holds] at a ⊢ <;> first
    | exact a | exact le_of_lt a | exact le_of_eq a.symm | exact (ne_of_lt a).symm
/-- A positive factor does not change a sign. -/
theorem holds_scale {s} {c x : K} (h : 0 < c) : Holds s (c * x) ↔ Holds s x := by
  have above := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := 0) (b := x) h
  have below := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := x) (b := 0) h
  rw [Semiring.mul_zero] at above below
  generalize c * x = y at above below
  cases s <;> dsimp only [Holds] <;> grind only

def ofInt (a : Int) : Sign := a.rec (fun m => pick (Nat.beq m 0) zero positive) fun _ => nonzero
theorem holds_ofInt (a : Int) : Holds (ofInt a) (a : K) :=
  match a with
  | 0 => Ring.intCast_zero
  | (m + 1 : Nat) => OrderedRing.pos_intCast_of_pos _ (Int.ofNat_succ_pos m)
  | .negSucc m => ne_of_lt (OrderedRing.neg_intCast_of_neg _ (Int.negSucc_lt_zero m))

/-- The sign of a polynomial for `n ≥ 0`, where its coefficients show it. -/
def ofPoly (p : Poly) : Sign := fold p zero fun a r => add (ofInt a) (mul nonnegative r)
theorem holds_ofPoly (p : Poly) {n} (h : 0 ≤ n) : Holds (ofPoly p) (p.value n : K) := by
  induction p with
  | nil => exact Ring.intCast_zero
  | cons a p ih =>
    rw [Poly.value_cons, Ring.intCast_add, Ring.intCast_mul]
    exact holds_add (holds_ofInt a) (holds_mul (OrderedRing.nonneg_intCast_of_nonneg n h) ih)
end Sign

/-! ## Exact terms -/

/-- A fraction. `0/0` stands for a number that is not known. -/
structure Ratio where
  top : Int
  bottom : Int

/-- The kernel is lazy. This is `next a`, with `a` worked out first. -/
def forceNat (a : Nat) (next : Nat → α) : α := a.rec (next 0) fun m _ => next m.succ
/-- The same for an integer. The kernel hashes a numeral to its last 64 bits, so that the powers
of 2 would all collide in its caches: `salt` tells them apart. -/
def force (salt : Nat) (a : Int) (next : Int → α) : α :=
  a.rec (fun m => forceNat (Nat.add m salt) fun k => next (.ofNat (Nat.sub k salt)))
    fun m => forceNat (Nat.add m salt) fun k => next (.negSucc (Nat.sub k salt))
@[simp] theorem forceNat_eq (a) (next : Nat → α) : forceNat a next = next a := by cases a <;> rfl
@[simp] theorem force_eq (salt a) (next : Int → α) : force salt a next = next a := by
  cases a <;> simp only [force, forceNat_eq, Nat.add_eq, Nat.sub_eq, Nat.add_sub_cancel]

namespace Ratio
def Is (r : Ratio) (x : K) : Prop := x * r.bottom = r.top
def add (r s : Ratio) : Ratio :=
  ⟨plus (times r.top s.bottom) (times s.top r.bottom), times r.bottom s.bottom⟩
def mul (r s : Ratio) : Ratio := ⟨times r.top s.top, times r.bottom s.bottom⟩
def reduce (r : Ratio) : Ratio :=
  ⟨over r.top (r.top.gcd r.bottom), over r.bottom (r.top.gcd r.bottom)⟩
def has (r : Ratio) (s : Sign) : Bool :=
  (r.bottom.beq' 0).not'.and' ((Sign.ofInt (times r.bottom r.top)).implies s)

theorem is_reduce {r} {x : K} (h : Is r x) : Is (reduce r) x := by
  obtain ⟨a, ha⟩ := Int.gcd_dvd_left r.top r.bottom
  obtain ⟨b, hb⟩ := Int.gcd_dvd_right r.top r.bottom
  unfold reduce Is at *
  generalize r.top.gcd r.bottom = g at *
  by_cases zero : g = 0
  · simp [zero, Ring.intCast_zero, Semiring.mul_zero]
  have hg : (g : Int) ≠ 0 := by omega
  have := ne_of_lt (OrderedRing.pos_intCast_of_pos (R := K) g (by omega))
  simp only [ha, hb, over_eq, Int.mul_tdiv_cancel_left _ hg, Ring.intCast_mul] at h ⊢
  generalize ((g : Int) : K) = c at *
  grobner
theorem holds {r s} {x : K} (h : Is r x) (check : has r s) : s.Holds x := by
  simp [has] at check
  have size := Int.natAbs_pos.2 check.1
  have square := Int.natCast_pos.2 (Nat.mul_pos size size)
  have square := OrderedRing.pos_intCast_of_pos (R := K) _ square
  rw [Int.natAbs_mul_self] at square
  have := Sign.holds_implies check.2 (Sign.holds_ofInt (K := K) _)
  rw [← Sign.holds_scale square]
  rwa [Ring.intCast_mul, ← h, CommSemiring.mul_comm x, ← Semiring.mul_assoc,
    ← Ring.intCast_mul] at this
end Ratio

/-- Known terms, in a tree that branches on the bits of the index. -/
inductive Table | empty | node (sequence index : Nat) (value : Ratio) (even odd : Table)

namespace Table
def Correct : Table → Prop
  | empty => True
  | node i k r even odd => r.Is (u i k) ∧ even.Correct ∧ odd.Correct
def find (t : Table) (i k : Nat) : Nat → Ratio :=
  t.rec (fun _ => ⟨0, 0⟩) fun j l r _ _ even odd path =>
    ((Nat.beq k l).and' (Nat.beq i j)).rec
      ((Nat.beq (Nat.mod path 2) 0).rec (odd (Nat.div path 2)) (even (Nat.div path 2))) r
def store (t : Table) (i k : Nat) (r : Ratio) : Nat → Table :=
  t.rec (fun _ => node i k r empty empty) fun j l s e o even odd path =>
    (Nat.beq (Nat.mod path 2) 0).rec
      (node j l s e (odd (Nat.div path 2))) (node j l s (even (Nat.div path 2)) o)
def term (t : Table) (a : Atom) (n : Int) : Ratio :=
  forceNat (a.index n) fun k => t.find a.sequence k k
/-- The value of a form at `n`. -/
def value (t : Table) (f : Form) (n : Int) : Ratio :=
  fold f ⟨.ofNat 0, .ofNat 1⟩ fun s =>
    (fold s.1 (Ratio.mk (s.2.value n) (.ofNat 1)) fun a => (t.term a n).mul).add
/-- Store the term `a` for `count` values of `n`, given that `lead * a = rest`. -/
def solve (a : Atom) (lead : Poly) (rest : Form) (count : Nat) : Nat → Table → Table :=
  count.rec (fun _ t => t) fun _ next n t =>
    let r := ((t.value rest (.ofNat n)).mul ⟨.ofNat 1, lead.value (.ofNat n)⟩).reduce
    force n r.top fun top => force n r.bottom fun bottom => forceNat (a.index (.ofNat n)) fun k =>
      forceNat n.succ fun n => next n (t.store a.sequence k ⟨top, bottom⟩ k)
/-- Whether a form has a sign at `count` values of `n`. -/
def verify (t : Table) (s : Sign) (f : Form) (count : Nat) : Nat → Bool :=
  count.rec (fun _ => true) fun _ next n =>
    ((t.value f (.ofNat n)).has s).and' (forceNat n.succ next)

variable {u} {t : Table}

omit [LE K] [LT K] [LawfulOrderLT K] [IsLinearOrder K] [OrderedRing K] in
theorem is_value (h : t.Correct u) (f : Form) (n) : (t.value f n).Is (f.value u n) := by
  have found (i k path) : (t.find i k path).Is (u i k) := by
    induction t generalizing path with
    | empty => simp [find, Ratio.Is, Ring.intCast_zero, Semiring.mul_zero]
    | node j l r e o even odd =>
      unfold find; dsimp only
      cases same : (Nat.beq k l).and' (Nat.beq i j)
      · cases Nat.beq (Nat.mod path 2) 0
        · exact odd h.2.2 _
        · exact even h.2.1 _
      · simp at same; rw [same.1, same.2]; exact h.1
  have product (m : Monomial) (c : Int) :
      (fold m (Ratio.mk c (.ofNat 1)) fun a => (t.term a n).mul).Is (c * m.value u n) := by
    induction m with
    | nil => simp [Ratio.Is, Ring.intCast_one, Semiring.mul_one]
    | cons a m ih =>
      have := found a.sequence (a.index n) (a.index n)
      rw [fold_cons]; generalize fold m _ _ = r at ih ⊢
      simp only [Ratio.Is, Ratio.mul, term, forceNat_eq, times_eq, Ring.intCast_mul,
        Monomial.value_cons] at this ih ⊢
      rw [← this, ← ih]; grobner
  induction f with
  | nil => simp [value, Ratio.Is, Ring.intCast_zero, Semiring.zero_mul]
  | cons s f ih =>
    have := product s.1 (s.2.value n)
    show (Ratio.add _ (t.value f n)).Is _
    generalize fold s.1 _ _ = r at this ⊢
    simp only [Ratio.Is, Ratio.add, times_eq, plus_eq, Ring.intCast_mul, Ring.intCast_add,
      Form.value_cons] at this ih ⊢
    rw [← this, ← ih]; grobner

theorem correct_solve {a : Atom} {lead : Poly} {rest : Form} (count first : Nat) (h : t.Correct u)
    (rule : ∀ n : Nat, first ≤ n → n < first + count →
      u a.sequence (a.index n) * lead.value n = rest.value u n) :
    (solve a lead rest count first t).Correct u := by
  have stored {t : Table} {i k r} (h : t.Correct u) (new : Ratio.Is r (u i k)) (path) :
      (t.store i k r path).Correct u := by
    induction t generalizing path with
    | empty => exact ⟨new, h, h⟩
    | node j l s e o even odd =>
      unfold store; dsimp only
      cases Nat.beq (Nat.mod path 2) 0
      · exact ⟨h.1, h.2.1, odd h.2.2 _⟩
      · exact ⟨h.1, even h.2.1 _, h.2.2⟩
  induction count generalizing first t with
  | zero => exact h
  | succ count ih =>
    unfold solve at ih ⊢; simp only [force_eq, forceNat_eq] at ih ⊢
    refine ih _ (stored h (Ratio.is_reduce ?_) _) fun n a b => rule n (by omega) (by omega)
    have := is_value h rest first
    rw [← rule first (Nat.le_refl _) (by omega)] at this
    simp only [Ratio.Is, Ratio.mul, times_eq, Int.ofNat_eq_natCast, Int.natCast_one, Int.mul_one,
      Ring.intCast_mul] at this ⊢
    rw [← this]; grobner

theorem holds_verify {s f} {count first : Nat} (h : t.Correct u) (check : t.verify s f count first)
    (n : Nat) (low : first ≤ n) (high : n < first + count) : s.Holds (f.value u n) := by
  induction count generalizing first with
  | zero => omega
  | succ count ih =>
    have check : ((t.value f first).has s).and' (forceNat first.succ (t.verify s f count)) := check
    simp at check
    by_cases here : first = n
    · exact here ▸ Ratio.holds (is_value h f _) check.1
    · exact ih check.2 (by omega) (by omega)
end Table

/-! ## Identities -/

/-- The integers from `low` to `high`; without `high`, all from `low` on. -/
structure Range where
  low : Nat
  high : Option Nat

def Range.Has (r : Range) (n : Int) : Prop := r.low ≤ n ∧ ∀ h, r.high = some h → n ≤ h
/-- Whether `stride * n + shift` is in `r` for every `n` in `s`. -/
def Range.covers (r s : Range) (stride : Nat) (shift : Int) : Bool :=
  Int.ble' r.low (plus (times stride s.low) shift) &&
    match r.high, s.high with
    | none, _ => true
    | some h, some k => Int.ble' (plus (times stride k) shift) h
    | some h, none => Nat.beq stride 0 && Int.ble' shift h

theorem Range.has_of_covers {r s stride shift n} (check : covers r s stride shift) (h : s.Has n) :
    r.Has (stride * n + shift) := by
  have grow {a b : Int} (h : a ≤ b) := Int.mul_le_mul_of_nonneg_left h (Int.natCast_nonneg stride)
  obtain ⟨low, high⟩ := Bool.and_eq_true_iff.1 check
  refine ⟨by have := grow h.1; simp at low; omega, fun k hk => ?_⟩
  cases last : s.high <;> simp [hk, last] at high
  · simp [high]
  · have := grow (h.2 _ last); omega

structure Fact where
  range : Range
  sign : Sign
  form : Form
def Fact.At (f : Fact) (n : Int) : Prop := f.range.Has n → f.sign.Holds (f.form.value u n)

/-- The fact of that number, at `stride * n + shift`. -/
structure Use where
  fact : Nat
  stride : Nat
  shift : Int
/-- A polynomial, times a monomial, times the forms of some facts. -/
structure Product where
  weight : Poly
  monomial : Monomial
  uses : List Use
/-- The identity `left * form = sum of right`. -/
structure Identity where
  left : Product
  right : List Product

/-- The facts by number, and the uses of them that are allowed. -/
structure Context where
  fact : Nat → Fact
  allows : Use → Bool

namespace Context
variable (c : Context) (r : Range)
def Valid (n : Int) : Prop := ∀ x, c.allows x → (c.fact x.fact).At u (x.stride * n + x.shift)
def form (p : Product) : Form :=
  fold p.uses [(p.monomial, p.weight)] fun x f => f.mul ((c.fact x.fact).form.move x.stride x.shift)
def sign (p : Product) : Sign :=
  fold p.uses (p.monomial.rec (.ofPoly (p.weight.move 1 r.low)) fun _ _ _ => .unknown) fun x =>
    (pick (c.allows x && (c.fact x.fact).range.covers r x.stride x.shift)
      (c.fact x.fact).sign .unknown).mul
/-- Whether an identity holds, and gives the form `f` the sign `s` on the range `r`. -/
def shows (s : Sign) (f : Form) (i : Identity) : Bool :=
  (fold i.right Sign.zero fun p => (c.sign r p).add).implies s &&
    (s matches .nonzero || c.sign r i.left matches .positive) &&
    (fold i.right ((c.form i.left).mul f).neg fun p => (c.form p).add).isZero

variable {u c r} {n : Int}

theorem holds_sign (valid : c.Valid u n) (h : r.Has n) (p : Product) :
    (c.sign r p).Holds ((c.form p).value u n) := by
  obtain ⟨weight, monomial, uses⟩ := p
  induction uses with
  | nil =>
    cases monomial with
    | cons => trivial
    | nil =>
      have := Sign.holds_ofPoly (K := K) (weight.move 1 r.low) (Int.sub_nonneg.2 h.1)
      simp at this
      exact Form.value_ofPoly u weight n ▸ this
  | cons x uses ih =>
    simp only [sign, form, fold_cons, Form.value_mul, Form.value_move]
    rw [CommSemiring.mul_comm]
    refine Sign.holds_mul ?_ ih
    cases usable : c.allows x && (c.fact x.fact).range.covers r x.stride x.shift
    · trivial
    · rw [Bool.and_eq_true] at usable
      exact valid x usable.1 (Range.has_of_covers usable.2 h)

theorem holds_shows {s f i} (valid : c.Valid u n) (h : r.Has n) (check : c.shows r s f i) :
    s.Holds (f.value u n) := by
  have total (right : List Product) (g : Form) :
      (fold right Sign.zero fun p => (c.sign r p).add).Holds
        ((fold right g.neg fun p => (c.form p).add).value u n + g.value u n) := by
    induction right with
    | nil => simp [Sign.Holds, AddCommGroup.neg_add_cancel]
    | cons p right ih =>
      simp only [fold_cons, Form.value_add, Semiring.add_assoc]
      exact Sign.holds_add (holds_sign valid h p) ih
  simp only [shows, Bool.and_eq_true, Bool.or_eq_true] at check
  obtain ⟨⟨right, left⟩, equal⟩ := check
  have := Sign.holds_implies right (total i.right ((c.form i.left).mul f))
  rw [Form.value_zero u equal, AddCommMonoid.zero_add, Form.value_mul] at this
  rcases left with left | left <;> split at left <;> first | cases left | skip
  · exact fun zero => this (by rw [zero, Semiring.mul_zero])
  · next positive =>
    have scale := holds_sign valid h i.left
    rw [positive] at scale
    exact (Sign.holds_scale scale).1 this
end Context

end PrecBounds
end
