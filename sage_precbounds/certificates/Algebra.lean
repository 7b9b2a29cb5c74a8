/-! # Polynomials in `n` and in the terms of sequences

Each operation comes with the theorem that gives its value. Lean's kernel runs them, and it
unfolds `match` and type classes slowly: so they are written with recursors. -/

noncomputable section
namespace PrecBounds
open Lean.Grind Std
attribute [local instance] Semiring.natCast Ring.intCast

/-- `List.foldr`. -/
def fold (l : List α) (last : β) (step : α → β → β) : β := l.rec last fun a _ r => step a r
@[simp] theorem fold_nil (z : β) (f : α → β → β) : fold [] z f = z := rfl
@[simp] theorem fold_cons (a : α) (l) (z : β) (f) : fold (a :: l) z f = f a (fold l z f) := rfl

/-- `if b then yes else no`. -/
def pick (b : Bool) (yes no : α) : α := b.rec no yes
@[simp] theorem pick_eq (b) (yes no : α) : pick b yes no = if b then yes else no := by
  cases b <;> rfl

/-! ## Integers -/

def minus (m n : Nat) : Int :=
  (Nat.ble n m).rec (.negSucc (Nat.sub n m.succ)) (.ofNat (Nat.sub m n))
def plus (a b : Int) : Int :=
  a.rec (fun m => b.rec (fun n => .ofNat (Nat.add m n)) fun n => minus m n.succ)
    fun m => b.rec (fun n => minus n m.succ) fun n => .negSucc (Nat.add m n).succ
def times (a b : Int) : Int :=
  a.rec (fun m => b.rec (fun n => .ofNat (Nat.mul m n)) fun n => minus 0 (Nat.mul m n.succ))
    fun m => b.rec (fun n => minus 0 (Nat.mul m.succ n)) fun n => .ofNat (Nat.mul m.succ n.succ)
def over (a : Int) (d : Nat) : Int :=
  a.rec (fun m => .ofNat (Nat.div m d)) fun m => minus 0 (Nat.div m.succ d)

theorem minus_eq (m n) : minus m n = m - n := by
  unfold minus; cases h : Nat.ble n m
  · have := Nat.not_le_of_not_ble_eq_true (ne_true_of_eq_false h)
    show Int.negSucc (n - (m + 1)) = _; omega
  · exact Int.ofNat_sub (Nat.le_of_ble_eq_true h)
@[simp] theorem plus_eq (a b) : plus a b = a + b := by
  cases a <;> cases b <;> first | rfl | exact (minus_eq ..).trans Int.subNatNat_eq_coe.symm
@[simp] theorem times_eq (a b) : times a b = a * b := by
  have h (k) : minus 0 k = Int.negOfNat k := (minus_eq ..).trans (Int.zero_sub _)
  cases a <;> cases b <;> first | rfl | exact h _
@[simp] theorem over_eq (a d) : over a d = a.tdiv d := by
  cases a <;> first | rfl | exact (minus_eq ..).trans (Int.zero_sub _)

/-! ## Polynomials in `n` -/

/-- The coefficients, from the constant one up. -/
abbrev Poly := List Int

namespace Poly
def value (p : Poly) (n : Int) : Int := p.rec (.ofNat 0) fun a _ r => plus a (times n r)
def add (p : Poly) : Poly → Poly :=
  p.rec (fun q => q) fun a p r q => q.rec (a :: p) fun b q _ => plus a b :: r q
def scale (c : Int) (p : Poly) : Poly := p.rec [] fun a _ r => times c a :: r
def mul (p q : Poly) : Poly := p.rec [] fun a _ r => add (scale a q) (.ofNat 0 :: r)
/-- The polynomial `p(stride * n + shift)`. -/
def move (stride : Nat) (shift : Int) (p : Poly) : Poly :=
  (Nat.beq stride 1).rec (p.rec [] fun a _ r => add (scale shift r) (a :: scale (.ofNat stride) r))
    (pick (shift.beq' 0) p (p.rec [] fun a _ r => add (scale shift r) (a :: r)))
def isZero (p : Poly) : Bool := fold p true fun a r => (a.beq' (.ofNat 0)).and' r

@[simp] theorem value_nil (n) : value [] n = 0 := rfl
@[simp] theorem value_cons (a p n) : value (a :: p) n = a + n * value p n := by simp [value]
@[simp] theorem value_add (p q n) : value (add p q) n = value p n + value q n := by
  induction p generalizing q with
  | nil => exact (Int.zero_add _).symm
  | cons a p ih =>
    cases q with
    | nil => exact (Int.add_zero _).symm
    | cons b q =>
      show value (plus a b :: add p q) n = _
      simp only [value_cons, plus_eq, ih, Int.mul_add]; ac_rfl
@[simp] theorem value_scale (c p n) : value (scale c p) n = c * value p n := by
  induction p with
  | nil => exact (Int.mul_zero _).symm
  | cons a p ih =>
    show value (times c a :: scale c p) n = _
    simp only [value_cons, times_eq, ih, Int.mul_add, Int.mul_left_comm]
@[simp] theorem value_mul (p q n) : value (mul p q) n = value p n * value q n := by
  induction p <;> simp_all [mul, Int.add_mul, Int.mul_assoc]
@[simp] theorem value_move (s : Nat) (c p n) : value (move s c p) n = value p (s * n + c) := by
  unfold move; cases h : Nat.beq s 1
  · induction p <;> simp_all [Int.add_mul]; ac_rfl
  · cases Nat.eq_of_beq_eq_true h
    by_cases zero : c = 0 <;> simp [zero]
    induction p <;> simp_all [Int.add_mul]; ac_rfl
theorem value_zero {p} (h : isZero p) (n) : value p n = 0 := by
  induction p <;> simp_all [isZero]
end Poly

/-! ## Forms -/

/-- The term of index `stride * n + shift` of a sequence. A negative index stands for 0. -/
structure Atom where
  sequence : Nat
  stride : Nat
  shift : Int
/-- A product of terms, kept in order. -/
abbrev Monomial := List Atom
/-- A sum of monomials, each times a polynomial in `n`. -/
abbrev Form := List (Monomial × Poly)
/-- The sequences, by number. -/
abbrev Sequences (K : Type) := Nat → Nat → K

variable {K : Type} [Field K] (u : Sequences K)

namespace Atom
def index (a : Atom) (n : Int) : Nat := (plus (times (.ofNat a.stride) n) a.shift).toNat
def same (a b : Atom) : Bool :=
  (a.shift.beq' b.shift).and' ((Nat.beq a.sequence b.sequence).and' (Nat.beq a.stride b.stride))
def before (a b : Atom) : Bool :=
  pick (Nat.beq a.sequence b.sequence)
    (pick (Nat.beq a.stride b.stride) (a.shift.ble' b.shift) (Nat.ble a.stride b.stride))
    (Nat.ble a.sequence b.sequence)
def move (stride : Nat) (shift : Int) (a : Atom) : Atom :=
  ⟨a.sequence, Nat.mul a.stride stride, plus (times (.ofNat a.stride) shift) a.shift⟩

theorem eq_of_same {a b} (h : same a b) : a = b := by
  cases a; cases b; simp_all [same]
theorem index_move (s : Nat) (c a n) : (move s c a).index n = a.index (s * n + c) := by
  simp [move, index, Int.mul_add, Int.mul_assoc, Int.add_assoc]
end Atom

namespace Monomial
def value (m : Monomial) (n : Int) : K := fold m 1 fun a r => u a.sequence (a.index n) * r
def insert (a : Atom) (m : Monomial) : Monomial :=
  m.rec [a] fun b m r => pick (a.before b) (a :: b :: m) (b :: r)
def mul (m k : Monomial) : Monomial := fold m k insert
def move (stride : Nat) (shift : Int) (m : Monomial) : Monomial :=
  fold m [] fun a => insert (a.move stride shift)
def same (m : Monomial) : Monomial → Bool :=
  m.rec (fun k => k.rec true fun _ _ _ => false)
    fun a _ r k => k.rec false fun b k _ => (a.same b).and' (r k)

@[simp] theorem value_nil (n) : value u [] n = 1 := rfl
@[simp] theorem value_cons (a m n) :
    value u (a :: m) n = u a.sequence (a.index n) * value u m n := rfl
theorem value_insert (a m n) : value u (insert a m) n = value u (a :: m) n := by
  induction m with
  | nil => rfl
  | cons b m ih =>
    show value u (pick _ _ (b :: insert a m)) n = _
    cases a.before b
    · exact (congrArg _ ih).trans (CommSemiring.mul_left_comm ..)
    · rfl
theorem value_mul (m k n) : value u (mul m k) n = value u m n * value u k n := by
  induction m <;> simp_all [mul, value_insert, Semiring.one_mul, Semiring.mul_assoc]
theorem value_move (s : Nat) (c m n) : value u (move s c m) n = value u m (s * n + c) := by
  induction m <;> simp_all [move, value_insert, Atom.index_move]; rfl
theorem eq_of_same {m k} (h : same m k) : m = k := by
  induction m generalizing k <;> cases k <;> first | rfl | cases h | skip
  next a m ih b k =>
    have h : (a.same b).and' (same m k) := h
    simp at h; rw [Atom.eq_of_same h.1, ih h.2]
end Monomial

namespace Form
def value (f : Form) (n : Int) : K := fold f 0 fun t r => (t.2.value n : K) * t.1.value u n + r
/-- Add `p * m`. A coefficient that is 0 is dropped. -/
def insert (m : Monomial) (p : Poly) (f : Form) : Form :=
  f.rec (pick p.isZero [] [(m, p)]) fun t f r =>
    pick (m.same t.1) (pick (p.add t.2).isZero f ((m, p.add t.2) :: f)) (t :: r)
def add (f g : Form) : Form := fold f g fun t => insert t.1 t.2
def neg (f : Form) : Form := fold f [] fun t r => (t.1, t.2.scale (-1)) :: r
def mul (f g : Form) : Form :=
  fold f [] fun s r => fold g r fun t => insert (s.1.mul t.1) (s.2.mul t.2)
/-- The form at `stride * n + shift`. -/
def move (stride : Nat) (shift : Int) (f : Form) : Form :=
  fold f [] fun t r => (t.1.move stride shift, t.2.move stride shift) :: r
def ofPoly (p : Poly) : Form := [([], p)]
def isZero (f : Form) : Bool := fold f true fun t r => t.2.isZero.and' r

@[simp] theorem value_nil (n) : value u [] n = 0 := rfl
@[simp] theorem value_cons (t f n) :
    value u (t :: f) n = (t.2.value n : K) * t.1.value u n + value u f n := rfl
theorem value_insert (m p f n) : value u (insert m p f) n = value u ((m, p) :: f) n := by
  have dropped (q : Poly) (f) :
      value u (pick q.isZero f ((m, q) :: f)) n = value u ((m, q) :: f) n := by
    cases zero : q.isZero
    · rfl
    · simp [Poly.value_zero zero, Ring.intCast_zero, Semiring.zero_mul, AddCommMonoid.zero_add]
  induction f with
  | nil => exact dropped ..
  | cons t f ih =>
    show value u (pick _ _ (t :: insert m p f)) n = _
    cases same : m.same t.1
    · exact (congrArg _ ih).trans (AddCommMonoid.add_left_comm ..)
    · refine (dropped ..).trans ?_
      simp [Monomial.eq_of_same same, Ring.intCast_add, Semiring.right_distrib, Semiring.add_assoc]
@[simp] theorem value_add (f g n) : value u (add f g) n = value u f n + value u g n := by
  induction f <;> simp_all [add, value_insert, AddCommMonoid.zero_add, Semiring.add_assoc]
@[simp] theorem value_neg (f n) : value u (neg f) n = -value u f n := by
  induction f <;>
    simp_all [neg, AddCommGroup.neg_zero, AddCommGroup.neg_add, Ring.intCast_neg, Ring.neg_mul]
@[simp] theorem value_mul (f g n) : value u (mul f g) n = value u f n * value u g n := by
  have row (s : Monomial × Poly) (r) :
      value u (fold g r fun t => insert (s.1.mul t.1) (s.2.mul t.2)) n =
        (s.2.value n : K) * s.1.value u n * value u g n + value u r n := by
    induction g <;> simp_all [value_insert, Monomial.value_mul, Ring.intCast_mul] <;> grobner
  induction f <;> simp_all [mul, Semiring.zero_mul, Semiring.right_distrib]
@[simp] theorem value_move (s : Nat) (c f n) : value u (move s c f) n = value u f (s * n + c) := by
  induction f <;> simp_all [move, Monomial.value_move]
@[simp] theorem value_ofPoly (p n) : value u (ofPoly p) n = p.value n := by
  simp [ofPoly, Semiring.mul_one, Semiring.add_zero]
theorem value_zero {f} (h : isZero f) (n) : value u f n = 0 := by
  induction f <;>
    simp_all [isZero, Poly.value_zero, Ring.intCast_zero, Semiring.zero_mul, Semiring.add_zero]
end Form

end PrecBounds
end
