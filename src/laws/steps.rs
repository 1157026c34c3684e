//! The laws that strategies cite by name. They are in normal form, so that instances match goals.

#[rustfmt::skip]
pub const STEPS: &[(&str, &str)] = &[
    ("symmetry",          "x = x2 ⇒ x2 = x"),
    ("has-name",          "∃x2 · x2 = x"),
    ("inhabited",         "(∃x · x ∈ a) ⇒ ¬(a = ∅)"),
    ("has-member",        "¬(a = ∅) ⇒ (∃x · x ∈ a)"),
    ("some-member",       "∃x · ¬(a = ∅) ⇒ x ∈ a"),
    ("member-of-subset",  "a ⊆ b ⇒ (x ∈ a ⇒ x ∈ b)"),
    ("of-domain",         "x ∈ dom(r) ⇔ (∃y · x ↦ y ∈ r)"),
    ("of-range",          "y ∈ ran(r) ⇔ (∃x · x ↦ y ∈ r)"),
    ("of-image",          "y ∈ r[a] ⇔ (∃x · x ∈ a ∧ x ↦ y ∈ r)"),
    ("row",               "x ↦ y ∈ r ⇒ x ∈ dom(r) ∧ y ∈ ran(r)"),
    ("some-index",        "∃i · y ∈ ran(s) ⇒ i ↦ y ∈ s"),
    ("image-inhabited",   "x ∈ a ∧ x ∈ dom(r) ⇒ (∃y · y ∈ r[a])"),
    ("common-member",     "¬(w = ∅) ∧ ¬(inter(w) = ∅) ⇒ (∃x · ∀a · a ∈ w ⇒ x ∈ a)"),
    ("member-of-all",     "¬(w = ∅) ∧ (∀a · a ∈ w ⇒ x ∈ a) ⇒ ¬(inter(w) = ∅)"),
    // Bounds
    ("bounded-above",     "finite(z) ⇒ (∃m · ∀i · i ∈ z ⇒ i ≤ m)"),
    ("bounded-below",     "finite(z) ⇒ (∃m · ∀i · i ∈ z ⇒ m ≤ i)"),
    ("unused-number",     "finite(z) ⇒ (∃m · 0 < m ∧ ¬(m ∈ z))"),
    ("least-of-finite",   "finite(z) ⇒ ((∃i · i ∈ z) ⇒ min(z) ∈ z ∧ (∀i · i ∈ z ⇒ min(z) ≤ i))"),
    ("greatest-of-finite", "finite(z) ⇒ ((∃i · i ∈ z) ⇒ max(z) ∈ z ∧ (∀i · i ∈ z ⇒ i ≤ max(z)))"),
    // Conditionals
    ("conditional",
        "(flag = TRUE ⇒ {TRUE ↦ y, FALSE ↦ y2}(flag) = y) ∧ (¬(flag = TRUE) ⇒ {TRUE ↦ y, FALSE ↦ y2}(flag) = y2)"),
    ("conditional-reversed",
        "(flag = TRUE ⇒ {FALSE ↦ y2, TRUE ↦ y}(flag) = y) ∧ (¬(flag = TRUE) ⇒ {FALSE ↦ y2, TRUE ↦ y}(flag) = y2)"),
    // Measures that fall, for induction
    ("step-down",         "i < n ⇒ 0 ≤ (n − 1) − i ∧ (n − 1) − i < n − i"),
    ("step-up",           "n < i ⇒ 0 ≤ i − (n + 1) ∧ i − (n + 1) < i − n"),
    ("step-smaller",      "finite(a) ∧ x ∈ a ⇒ 0 ≤ card(a ∖ {x}) ∧ card(a ∖ {x}) < card(a)"),
    // Sizes
    ("outside",           "finite(b) ∧ (finite(a) ⇒ card(b) < card(a)) ⇒ (∃x · x ∈ a ∧ ¬(x ∈ b))"),
    ("in-difference",     "finite(b) ∧ (finite(a) ⇒ card(b) < card(a)) ⇒ (∃x · x ∈ a ∖ b)"),
    ("common",            "finite(a ∪ b) ∧ card(a ∪ b) < card(a) + card(b) ⇒ (∃x · x ∈ a ∧ x ∈ b)"),
    ("in-intersection",   "finite(a ∪ b) ∧ card(a ∪ b) < card(a) + card(b) ⇒ (∃x · x ∈ a ∩ b)"),
    ("size-of-subset",    "a ⊆ b ∧ finite(b) ⇒ card(a) ≤ card(b) ∧ (card(a) < card(b) ∨ b ⊆ a)"),
    ("same-size",         "a = b ⇒ (finite(a) ⇒ card(a) = card(b)) ∧ (finite(a) ⇔ finite(b))"),
    ("one-less",          "(finite(a) ⇔ finite(a ∖ {x})) ∧ (finite(a) ⇒ 0 ≤ card(a ∖ {x}) \
        ∧ (x ∈ a ⇒ card(a) = card(a ∖ {x}) + 1) ∧ (¬(x ∈ a) ⇒ card(a) = card(a ∖ {x})))"),
    ("cut-in-two",        "finite(a) ⇒ finite(a ∩ b) ∧ finite(a ∖ b) ∧ card(a) = card(a ∩ b) + card(a ∖ b)"),
    ("row-size",          "finite({x} ◁ r) ⇒ finite(r[{x}]) ∧ card(r[{x}]) = card({x} ◁ r)"),
    ("column-size",       "finite(r ▷ {y}) ⇒ finite(r∼[{y}]) ∧ card(r∼[{y}]) = card(r ▷ {y})"),
    ("length",            "s ∈ 1‥n → d ⇒ (0 ≤ n ⇒ finite(s) ∧ card(s) = n ∧ card(dom(s)) = n)"),
    ("indexed",
        "s ∈ i‥j → T ⇒ finite(s) ∧ finite(dom(s)) ∧ card(dom(s)) = card(s) ∧ (i ≤ j ⇒ card(s) = j − i + 1) ∧ (j < i ⇒ card(s) = 0)"),
    // Chosen functions
    ("bijection-exists",  "finite(a) ∧ finite(d) ∧ card(a) = card(d) ⇒ (∃f · f ∈ a ⤖ d)"),
    ("injection-exists",  "finite(a) ∧ (finite(d) ⇒ card(a) ≤ card(d)) ⇒ (∃f · f ∈ a ↣ d)"),
    ("surjection-exists", "finite(d) ∧ (finite(a) ⇒ card(d) ≤ card(a)) ∧ (d = ∅ ⇒ a = ∅) ⇒ (∃f · f ∈ a ↠ d)"),
    ("function-relation", "f ∈ a → d ⇒ f ∈ a <<-> d"),
    ("pointwise-subset",  "f ∈ a → d ∧ (∀x · x ∈ a ⇒ x ↦ f(x) ∈ r) ⇒ f ⊆ r"),
];
