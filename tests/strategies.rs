//! Theorems that each need one strategy, beside false twins that it must leave unproved.

mod support;

/// `case` is the constants, then each axiom, with `;;` between them.
fn outcome(case: &str, goal: &str) -> serde_json::Value {
    let mut parts = case.split(";;");
    let constants = parts.next().unwrap();
    let axioms: String = parts.enumerate().map(|(at, axiom)| format!("@a{at} {axiom}\n")).collect();
    // An infinite set rules out counterexamples, which would end a twin before the strategy saw it.
    let model = format!(
        "context C sets N M Q constants {constants} axioms @q ¬finite(Q) {axioms} theorem @goal {goal} end"
    );
    support::Scratch::with(&model).run("prove p --no-magic --only goal/THM --format json").entry("C/goal/THM")
}

fn check(strategy: &str, twins: &[(&str, &str, &str)]) {
    for (case, valid, invalid) in twins {
        assert_eq!(outcome(case, valid)["strategy"], strategy, "{valid}");
        assert_eq!(outcome(case, invalid)["verdict"], "unknown", "{invalid}");
    }
}

#[test]
fn induction_finds_its_variable_in_an_inclusion_or_an_argument() {
    #[rustfmt::skip]
    check("induction", &[
        ("s ;; s ⊆ ℤ ;; 1 ∈ s ;; succ[s] ⊆ s", "ℕ1 ⊆ s", "ℕ ⊆ s"),
        ("f n ;; f ∈ ℕ → ℤ ;; f(0) = 0 ;; ∀i · i ∈ ℕ ⇒ f(i + 1) = f(i) + 2 ;; n ∈ ℕ", "f(n) = 2 ∗ n", "f(n) = n ∗ n"),
    ]);
}

#[test]
fn a_models_own_induction_axiom_takes_the_goal_as_its_set() {
    let closure = "f t ;; f ∈ N ↔ N ;; t ∈ N ↔ N ;; f ⊆ t ;; t ; f ⊆ t ;; ∀s · f ⊆ s ∧ s ; f ⊆ s ⇒ t ⊆ s";
    let tree =
        "a f h ;; a ∈ N ;; f ∈ N ∖ {a} → N ;; h ∈ N → ℤ ;; h(a) = 0 ;; ∀x · x ≠ a ⇒ h(x) = h(f(x)) + 1";
    let rooted = format!("{tree} ;; ∀s · a ∈ s ∧ f∼[s] ⊆ s ⇒ N ⊆ s");
    let acyclic = format!("{tree} ;; ∀s · s ⊆ f∼[s] ⇒ s = ∅");
    check(
        "induction by axiom",
        &[
            (closure, "t ; t ⊆ t", "t ⊆ t ; t"),
            (closure, "∀b · f[b] ⊆ b ⇒ t[b] ⊆ b", "∀b · t[b] ⊆ f[b]"),
            (&rooted, "∀x · h(x) ≥ 0", "∀x · h(x) ≤ 9"),
            (&acyclic, "∀x · h(x) ≥ 0", "∀x · h(x) ≠ 9"),
        ],
    );
}

#[test]
fn freedom_from_cycles_survives_a_new_leaf() {
    let case = "f a b ;; f ∈ N ⇸ N ;; a ∉ dom(f) ∪ ran(f) ;; b ≠ a ;; ∀s · s ⊆ f∼[s] ⇒ s = ∅";
    assert_eq!(outcome(case, "∀s · s ⊆ (f ∪ {a ↦ b})∼[s] ⇒ s = ∅")["verdict"], "proved");
    assert_ne!(outcome(case, "∀s · s ⊆ (f ∪ {a ↦ b, b ↦ a})∼[s] ⇒ s = ∅")["verdict"], "proved");
}

#[test]
fn a_rank_in_the_naturals_rules_out_cycles() {
    let case =
        |ranks: &str| format!("f h ;; f ∈ N ⇸ N ;; h ∈ N → {ranks} ;; ∀x · x ∈ dom(f) ⇒ h(f(x)) < h(x)");
    let goal = "∀s · s ⊆ f∼[s] ⇒ s = ∅";
    assert_eq!(outcome(&case("ℕ"), goal)["strategy"], "induction on a rank");
    assert_eq!(outcome(&case("ℤ"), goal)["verdict"], "unknown");
}

#[test]
fn an_induction_axiom_for_all_relations_is_taken_at_the_goals() {
    let case = "cl ;; cl ∈ (N ↔ N) → (N ↔ N) ;; ∀r · r ⊆ cl(r) ;; ∀r · cl(r) ; r ⊆ cl(r) \
        ;; ∀r, s · r ⊆ s ∧ s ; r ⊆ s ⇒ cl(r) ⊆ s";
    check("induction by axiom", &[(case, "∀r · cl(r) ; cl(r) ⊆ cl(r)", "∀r · cl(r) ; cl(r) ⊆ r")]);
}

#[test]
fn the_union_and_intersection_of_a_family_follow_an_update() {
    let case =
        "f a b s ;; f ∈ N → ℙ(M) ;; a ∈ N ;; b ∈ M ;; s ⊆ M ;; finite(union(ran(f))) ;; inter(ran(f)) ≠ ∅";
    #[rustfmt::skip]
    check("changed family", &[
        (case, "finite(union(ran(f <+ {a ↦ f(a) ∪ {b}})))", "finite(union(ran(f <+ {a ↦ f(a) ∪ s})))"),
        (case, "inter(ran(f <+ {a ↦ f(a) ∪ {b}})) ≠ ∅", "inter(ran(f <+ {a ↦ f(a) ∖ {b}})) ≠ ∅"),
    ]);
}

#[test]
fn counts_follow_an_update() {
    let flags = "f a ;; f ∈ N → BOOL ;; finite(N) ;; f(a) = FALSE";
    let owners = "f a b ;; f ∈ N ⇸ M ;; finite(N) ;; a ∈ N ;; card(f∼[{b}]) < 5 ;; ∀y · card(f∼[{y}]) ≤ 5";
    #[rustfmt::skip]
    check("sets one apart", &[
        (flags, "card((f <+ {a ↦ TRUE})∼[{TRUE}]) = card(f∼[{TRUE}]) + 1", "card((f <+ {a ↦ FALSE})∼[{TRUE}]) = card(f∼[{TRUE}]) + 1"),
        (owners, "∀y · card((f <+ {a ↦ b})∼[{y}]) ≤ 5", "card((f <+ {a ↦ b})∼[{b}]) < 5"),
        ("f b ;; f ∈ N ⤔ M ;; finite(N) ;; b ∈ M", "b ∈ ran(f) ⇒ card(f ⩥ {b}) = card(f) − 1", "card(f ⩥ {b}) = card(f) − 1"),
    ]);
    let sequence = "f n ;; n ∈ ℕ1 ;; f ∈ 1‥n → N";
    assert_eq!(outcome(sequence, "{n} ⩤ f ∈ 1‥card({n} ⩤ f) → N")["verdict"], "proved");
    assert_eq!(outcome(sequence, "{1} ⩤ f ∈ 1‥card({1} ⩤ f) → N")["verdict"], "unknown");
}

#[test]
fn only_finite_or_bounded_sets_have_extrema() {
    let (ranks, finite) = ("h ;; h ∈ N → ℕ", "h ;; h ∈ N → ℕ ;; finite(N)");
    let greatest = "∃x · ∀y · h(y) ≤ h(x)";
    assert_eq!(outcome(finite, greatest)["strategy"], "extrema");
    check("extrema", &[(ranks, "∃x · ∀y · h(x) ≤ h(y)", greatest)]);
    let array = "f n g ;; n ∈ ℕ ;; f ∈ 1‥n → ℤ ;; g ∈ ℕ → ℤ";
    check("finite bound", &[(array, "∃b · ∀x · x ∈ ran(f) ⇒ b ≥ x", "∃b · ∀x · x ∈ ran(g) ⇒ b ≥ x")]);
}

#[test]
fn typing_tells_finite_sets_from_those_that_may_be_infinite() {
    let case = "f r g s ;; finite(N) ;; f ∈ N → ℤ ;; r ∈ N ↔ ℤ ;; g ∈ ℤ ↔ N ;; s ⊆ N";
    #[rustfmt::skip]
    check("typing", &[
        (case, "finite({x · x ∈ s ∣ f(x)})", "finite({x, i · x ∈ s ∣ f(x) + i})"),
        (case, "finite({i, j · i ∈ 1‥3 ∧ j ∈ 1‥3 ∣ i + j})", "finite({i, j · j ∈ 1‥i ∧ i ∈ 1‥j ∣ i + j})"),
        (case, "finite(s ◁ f)", "finite(s ◁ r)"),
        (case, "finite(f[s])", "finite(r[s])"),
        (case, "finite(ℙ(ran(g)))", "finite(dom(g))"),
    ]);
}

#[test]
fn specified_sets_and_functions_are_constructed() {
    let case = "f r s a c ;; f ∈ N → ℕ ;; r ∈ N ↔ M ;; s ⊆ N ;; a ∈ N ;; c ∈ ℤ";
    #[rustfmt::skip]
    check("construction", &[
        (case, "∃t · (c > 0 ⇒ t = s ∪ {a}) ∧ (c ≤ 0 ⇒ t = s)", "∃t · (c > 0 ⇒ t = s ∪ {a}) ∧ (c ≤ 1 ⇒ t = s)"),
        (case, "∃t · t ⊆ s ∧ (∀x · x ∈ t ⇔ x ∈ s ∧ f(x) > 0)", "∃t · t ⊆ N ∧ (∀x · x ∈ t ⇔ x ∉ t)"),
        (case, "∃g · g ∈ N → ℕ ∧ g(a) = 0 ∧ (∀x · x ≠ a ⇒ g(x) > f(x))", "∃g · g ∈ N → ℕ ∧ g(a) = 0 ∧ (∀x · g(x) > f(x))"),
        (case, "∃g · g ∈ dom(r) → M ∧ g ⊆ r", "∃g · g ∈ N → M ∧ g ⊆ r"),
        // Values that depend on each other, and those outside the domain, are not free to choose.
        (case, "∃g · g ∈ ℤ → ℕ ∧ (∀i · g(i) > i)", "∃g · g ∈ ℤ → ℕ ∧ (∀i · g(i) > g(i + 1))"),
        (case, "∃g · g ∈ s → ℕ ∧ (∀x · x ∈ s ⇒ g(x) > f(x))", "∃g · g ∈ s → ℕ ∧ (∀x · g(x) > f(x))"),
        (case, "∃g · g ∈ N → ℕ ∧ (∀x · g(x) = f(x) + 1)", "∃g · g ∈ N ↣ ℕ ∧ (∀x · g(x) = f(x) + 1)"),
    ]);
}

#[test]
fn sizes_show_that_a_member_exists() {
    let slots = "f ;; f ∈ N ⤔ 1‥4 ;; card(f) < 4";
    let quorums = "s t ;; s ⊆ N ;; t ⊆ N ;; finite(N) ;; 2 ∗ card(s) > card(N) ;; 2 ∗ card(t) ≥ card(N)";
    #[rustfmt::skip]
    check("pigeonhole", &[
        (slots, "∃i · i ∈ 1‥4 ∧ i ∉ ran(f)", "∃i · i ∈ 1‥3 ∧ i ∉ ran(f)"),
        (quorums, "s ∩ t ≠ ∅", "s ∖ t ≠ ∅"),
    ]);
}

#[test]
fn a_recursive_sum_follows_an_update() {
    let case = "sum f a ;; sum ∈ (N ⇸ ℕ) → ℕ ;; finite(N) ;; sum(∅) = 0 ;; f ∈ N ⇸ ℕ ;; a ∈ dom(f)
                ;; ∀g, x · g ∈ N ⇸ ℕ ∧ x ∈ dom(g) ⇒ sum(g) = g(x) + sum({x} ⩤ g)";
    let raised = "sum(f <+ {a ↦ f(a) + 1}) = sum(f) + 1";
    check("peeled sums", &[(case, raised, "sum(f <+ {a ↦ 1}) = sum(f) + 1")]);
}

#[test]
fn functions_on_infinite_sets_have_counterexamples() {
    let model = "context C constants f axioms @f f ∈ ℕ → ℕ1 theorem @same f(1) = f(2) end
        context D constants g axioms @g g ∈ ℕ → ℕ @rises ∀n · n ∈ ℕ ⇒ g(n + 1) > g(n)
          theorem @later g(1) ≠ 0 theorem @steep g(1) ≠ 5 theorem @small g(0) ≠ 0 end
        machine M variables m invariants @m m ∈ ℕ → ℕ @low m(0) ≤ 20 events
          event INITIALISATION then @a m ≔ ℕ × {0} end
          event step then @a m(0) ≔ m(0) + 1 end
          event pick then @a m :∈ ℕ → ℕ end
        end";
    let run = support::Scratch::with(model).run("prove p --format json").exits(1);
    assert_eq!(
        run.with_verdict("refuted"),
        ["C/same/THM", "D/small/THM", "M/step/low/INV", "M/pick/low/INV"]
    );
    assert_eq!(run.entry("M/pick/low/INV")["counterexample"]["after"][0]["name"], "m");
    assert_eq!(
        run.entry("C/same/THM")["counterexample"]["constants"][0]["value"],
        "(λx · x ∈ ℕ ∣ 1) <+ {1 ↦ 2}"
    );
    // No simple function rises both for ever and that steeply.
    assert_eq!(run.with_verdict("unknown"), ["D/steep/THM"]);
    assert!(run.out.contains("{0 ↦ 20} <+ {0 ↦ 21}") && !run.out.contains('§'));
}

#[test]
fn remainders_and_powers_follow_their_operands() {
    let case = "x y d ;; x ∈ ℕ ;; y ∈ 0‥x ;; d ∈ ℕ1";
    #[rustfmt::skip]
    check("number lemmas", &[
        (case, "x mod d = y mod d ⇒ (x − y) mod d = 0", "x mod d = y mod d ⇒ (x + y) mod d = 0"),
        (case, "x mod d = 0 ⇒ (x ∗ y) mod d = 0", "(x ∗ y) mod d = 0 ⇒ x mod d = 0 ∨ y mod d = 0"),
        (case, "y mod 2 = 0 ⇒ (x ∗ x)^(y ÷ 2) = x^y", "(x ∗ x)^(y ÷ 2) = x^y"),
    ]);
}

#[test]
fn a_comprehension_is_finite_where_its_condition_confines_it() {
    let case = "s f n ;; n ∈ ℤ ;; s ⊆ N ;; finite(s) ;; f ∈ N → ℙ(M) ;; ∀x · x ∈ s ⇒ finite(f(x))";
    #[rustfmt::skip]
    check("finite comprehension", &[
        (case, "finite(λi · 3 < i ∧ i ≤ n ∣ i ∗ i)", "finite(λi · 3 < i ∧ n ≤ i ∣ i ∗ i)"),
        (case, "finite({i ∣ i ∈ ℕ ∧ i ∗ i ≤ n})", "finite({i ∣ i ∈ ℕ ∧ i ∗ n ≤ n})"),
        (case, "finite(⋃x · x ∈ s ∣ f(x))", "finite(⋃x · x ∉ s ∣ f(x))"),
    ]);
}

#[test]
fn a_name_is_finite_if_the_union_that_defines_it_is() {
    let case = "s f g near far ;; s ⊆ N ;; finite(s) ;; f ∈ N → ℕ ;; g ∈ N → ℕ \
        ;; near = (⋃x · x ∈ s ∣ f(x)‥g(x)) ;; far = (⋃x · x ∉ s ∣ f(x)‥g(x))";
    check("finite comprehension", &[(case, "finite(near)", "finite(far)")]);
}

#[test]
fn a_finite_set_can_be_numbered() {
    let case = "s t ;; s ⊆ N ;; finite(s) ;; t ⊆ M ;; finite(t) ;; card(s) < card(t)";
    #[rustfmt::skip]
    check("numbering", &[
        (case, "∃n, f · n ∈ ℕ ∧ f ∈ 1‥n ⤖ s", "∃n, f · n ∈ ℕ ∧ f ∈ 1‥n ⤖ N"),
        (case, "∃f · f ∈ s ↣ t", "∃f · f ∈ t ↣ s"),
    ]);
}

#[test]
fn a_sum_that_is_defined_by_adding_follows_an_update() {
    let case = "sum f a b ;; sum ∈ (N ⇸ ℤ) → ℤ ;; sum(∅) = 0 ;; f ∈ N → ℤ ;; a ∈ N ;; a ≠ b
                ;; ∀g, x, n · g ∈ N ⇸ ℤ ∧ x ∉ dom(g) ⇒ sum(g ∪ {x ↦ n}) = sum(g) + n";
    let swapped = "sum(f <+ {a ↦ f(b), b ↦ f(a)}) = sum(f)";
    check("peeled sums", &[(case, swapped, "sum(f <+ {a ↦ f(b), b ↦ f(b)}) = sum(f)")]);
}

#[test]
fn induction_runs_over_a_measure() {
    let case = "top up height good ;; top ∈ N ;; up ∈ N → N ;; height ∈ N → ℕ ;; good ∈ N → ℤ
                ;; good(top) = 0 ;; ∀x · x ≠ top ⇒ height(up(x)) < height(x) ∧ good(x) = good(up(x)) + 1";
    check("induction on a measure", &[(case, "∀x · good(x) ≤ height(x)", "∀x · height(x) ≤ good(x) + 9")]);
}

#[test]
fn large_tables_and_enumerations_are_proved() {
    let rows: Vec<String> = (1..=300).map(|row| format!("{row} ↦ {}", row * 7 % 50)).collect();
    let table = format!("t k ;; t = {{{}}} ;; k ∈ dom(t)", rows.join(", "));
    assert_eq!(outcome(&table, "t ∈ 1‥300 → 0‥49")["strategy"], "evaluation");
    assert_ne!(outcome(&table, "t ∈ 1‥300 ↣ 0‥49")["verdict"], "proved");
    assert_eq!(outcome(&table, "∀i · i < k ⇒ i < 300")["verdict"], "proved");
    assert_ne!(outcome(&table, "∀i · i < k ⇒ i < 299")["verdict"], "proved");

    let names: Vec<String> = (0..300).map(|number| format!("c{number}")).collect();
    let listed = format!("s {} ;; s ⊆ M ;; partition(s, {{{}}})", names.join(" "), names.join("}, {"));
    assert_eq!(outcome(&listed, "c7 ≠ c299 ∧ card(s) = 300")["verdict"], "proved");
    assert_ne!(outcome(&listed, "card(s) = 299")["verdict"], "proved");
    let repeated = format!("{} ;; {{{}}} ⊆ M", names.join(" "), names.join(", "));
    assert_ne!(outcome(&repeated, &format!("card({{{}}}) = 300", names.join(", ")))["verdict"], "proved");
}

#[test]
fn a_sum_of_sizes_falls_if_one_set_shrinks_and_none_grows() {
    let case = "a b c x ;; finite(N) ;; a ⊆ N ;; b ⊆ N ;; c ⊆ N ;; x ∈ a ∖ b";
    let sum = |b: &str| format!("card(a ∖ {b}) + 2 ∗ card(c ∖ {b}) + card(c)");
    let [valid, invalid] = ["(b ∪ {x})", "(b ∖ {x})"].map(|new| format!("{} < {}", sum(new), sum("b")));
    check("sums of sizes", &[(case, &valid, &invalid)]);
}

#[test]
fn conditionals_are_taken_by_cases() {
    let case = "f a n ;; f ∈ N ⇸ ℕ ;; a ∈ N ;; n ∈ ℤ";
    for rows in ["TRUE ↦ f <+ {a ↦ n}, FALSE ↦ f", "FALSE ↦ f, TRUE ↦ f <+ {a ↦ n}"] {
        assert_eq!(outcome(case, &format!("{{{rows}}}(bool(0 ≤ n)) ∈ N ⇸ ℕ"))["strategy"], "typing");
        assert_eq!(outcome(case, &format!("{{{rows}}}(bool(n ≤ 0)) ∈ N ⇸ ℕ"))["verdict"], "unknown");
    }
}

#[test]
fn extrema_of_images_follow_an_update() {
    let case = "r h a ;; finite(N) ;; r ∈ N ↔ M ;; h ∈ N → ℤ ;; a ∈ M \
        ;; ∀p, q · p ∈ ran(r) ∧ q ∈ ran(r) ∧ p ≠ q ∧ p ≠ a ⇒ max(h[r∼[{p}]]) ≠ min(h[r∼[{q}]])";
    let goal = |relation: &str| {
        format!(
            "∀p, q · p ∈ ran(r) ∖ {{a}} ∧ q ∈ ran(r) ∖ {{a, p}} ⇒ \
            max(h[(r ⩥ {{a}})∼[{{p}}]]) {relation} min(h[(r ⩥ {{a}})∼[{{q}}]])"
        )
    };
    assert_eq!(outcome(case, &goal("≠"))["verdict"], "proved");
    assert_eq!(outcome(case, &goal("<"))["verdict"], "unknown");
}

#[test]
fn egg_uses_the_hypotheses() {
    let case = "s a m ;; s ⊆ N ;; finite(s) ;; a ∉ s ;; m ∈ ℕ1 ;; ((card(s) + 1) ∗ 100) ÷ m < 40";
    let [valid, invalid] = [40, 39].map(|bound| format!("(card(s ∪ {{a}}) ∗ 100) ÷ m < {bound}"));
    assert_eq!(outcome(case, &valid)["verdict"], "proved");
    assert_eq!(outcome(case, &invalid)["verdict"], "unknown");
}

#[test]
fn a_defined_operator_is_unfolded_where_it_is_applied() {
    let case = "seq len rev ;; seq = {s ∣ ∃n · n ∈ ℕ ∧ s ∈ 1‥n → N} ;; len ∈ seq → ℕ \
        ;; ∀n, s · n ∈ ℕ ∧ s ∈ 1‥n → N ⇒ len(s) = n \
        ;; rev = (λs · s ∈ seq ∣ (λi · i ∈ 1‥len(s) ∣ s(len(s) − i + 1)))";
    #[rustfmt::skip]
    check("defined operators", &[
        (case, "rev ∈ seq → seq", "rev ∈ seq → seq ∖ {∅}"),
        (case, "∀s · s ∈ seq ⇒ len(rev(s)) = len(s)", "∀s · s ∈ seq ⇒ len(rev(s)) = len(s) + 1"),
    ]);
}

#[test]
fn intervals_are_compared_by_their_ends() {
    let case =
        "f g ;; f ∈ N → ℤ ;; g ∈ N → ℤ ;; ∀x · f(x) ≤ g(x) ;; ∀x, y · x ≠ y ⇒ f(x)‥g(x) ∩ f(y)‥g(y) = ∅";
    assert_eq!(outcome(case, "∀x, y · x ≠ y ⇒ f(x) ≠ f(y)")["verdict"], "proved");
    assert_eq!(outcome(case, "∀x, y · x ≠ y ⇒ f(x) ≠ g(y) + 1")["verdict"], "unknown");
}

#[test]
fn a_sequence_has_the_size_of_its_interval() {
    let case = "seq add ;; seq = (⋃n · n ∈ ℕ ∣ 1‥n → N) \
        ;; add = (λs ↦ x · s ∈ seq ∧ x ∈ N ∣ s ∪ {card(s) + 1 ↦ x})";
    check("defined operators", &[(case, "add ∈ seq × N → seq", "add ∈ seq × N ↠ seq")]);
}

#[test]
fn the_greatest_value_follows_an_override() {
    let case = "g n i v ;; g ∈ 1‥n → ℤ ;; i ∈ 1‥n ;; v ∈ ℤ";
    assert_eq!(outcome(case, "max(ran(g <+ {i ↦ v})) ≤ max({v, max(ran(g))})")["verdict"], "proved");
    assert_eq!(outcome(case, "max(ran(g <+ {i ↦ v})) = max({v, max(ran(g))})")["verdict"], "unknown");
}

#[test]
fn a_sequence_keeps_its_members_when_it_is_shifted() {
    let case = "s x ;; s ∈ {n, f · n ∈ ℕ ∧ f ∈ 1‥n → N ∣ f} ;; ∃i · i ∈ 2‥card(s) ∧ s(i) = x";
    let [valid, invalid] = [1, 2].map(|by| {
        let rest = format!("(λj · j ∈ 1‥card(s) − {by} ∣ s(j + {by}))");
        format!("∃i · i ∈ 1‥card({rest}) ∧ {rest}(i) = x")
    });
    check("built sequences", &[(case, &valid, &invalid)]);
    let case = "s ;; s ∈ {n, f · n ∈ ℕ ∧ f ∈ 1‥n → N ∣ f}";
    let [valid, invalid] =
        [1, 2].map(|by| format!("∀k · k ∈ 1‥card(λj · j ∈ 1‥card(s) − 1 ∣ s(j + 1)) ⇒ k + {by} ∈ dom(s)"));
    check("sequence lengths", &[(case, &valid, &invalid)]);
}

#[test]
fn sequences_are_cut_shifted_joined_and_reversed() {
    let case =
        "seq s t x q ;; seq = {f ∣ ∃n · n ∈ ℕ ∧ f ∈ 1‥n → N} ;; s ∈ seq ;; t ∈ seq ;; x ∈ N ;; q ∈ N → seq";
    #[rustfmt::skip]
    check("built sequences", &[
        (case, "s ≠ ∅ ⇒ {card(s)} ⩤ s ∈ seq", "s ≠ ∅ ⇒ {card(s) − 1} ⩤ s ∈ seq"),
        (case, "s ≠ ∅ ⇒ succ ; ({1} ⩤ s) ∈ seq", "s ≠ ∅ ⇒ succ ; s ∈ seq"),
        (case, "card({1 ↦ x} ∪ (pred ; s)) = card(s) + 1", "card({2 ↦ x} ∪ (pred ; s)) = card(s) + 1"),
        (case, "s ∪ {i, v · i ↦ v ∈ t ∣ i + card(s) ↦ v} ∈ seq", "s ∪ {i, v · i ↦ v ∈ t ∣ i + card(t) ↦ v} ∈ seq"),
        (case, "ran(λi · i ∈ dom(s) ∣ s(card(s) + 1 − i)) = ran(s)", "ran(λi · i ∈ 2‥card(s) ∣ s(card(s) + 1 − i)) = ran(s)"),
        (case, "q <+ {x ↦ q(x) ∪ {card(q(x)) + 1 ↦ x}} ∈ N → seq", "q <+ {x ↦ q(x) ∪ {card(s) + 1 ↦ x}} ∈ N → seq"),
    ]);
}

#[test]
fn a_swap_keeps_an_array_a_permutation() {
    let case =
        |link: &str| format!("n f g k l ;; f ∈ 1‥n → ℤ ;; g ∈ 1‥n → ℤ ;; k ∈ 1‥n ;; l ∈ 1‥n ;; {link}");
    let forth = |array: &str| format!("∃p · p ∈ 1‥n ⤖ 1‥n ∧ {array} = p ; f");
    let [swapped, copied] = ["g <+ {k ↦ g(l), l ↦ g(k)}", "g <+ {k ↦ g(l)}"];
    check("rearranged witness", &[(&case(&forth("g")), &forth(swapped), &forth(copied))]);
}

#[test]
fn an_existence_that_repeats_the_hypotheses_takes_their_names() {
    let case = "a b c k ;; a ∈ ℕ ;; b ∈ ℕ ;; a ∗ a ∗ a + b ∗ b ∗ k = c ∗ c ∗ c + 33 \
        ;; a ∗ b ∗ c > k ∗ k + 999";
    let goal = |last: &str| {
        format!("∃x, y, z · x ∗ x ∗ x + y ∗ y ∗ k = z ∗ z ∗ z + 33 ∧ x ∗ y ∗ z > k ∗ k + 999 ∧ {last}")
    };
    check("matched witness", &[(case, &goal("x ∈ ℕ ∧ 0 ≤ x + y"), &goal("x ∈ ℕ ∧ y ∈ ℕ ∧ x + y < 0"))]);
}

#[test]
fn long_hypotheses_do_not_hide_the_short_ones() {
    let long = |n: u32| {
        format!(
            "∀s, t, p, q, u, v · s ⊆ w ∧ t ⊆ w ∧ union(s) = p‥q ∧ union(t) = u‥v ∧ u + {n} ≤ p \
             ∧ p‥v ⊆ union(s ∪ t) ∧ p‥v ∩ union(w ∖ s) = ∅ ⇒ (∃r · r ⊆ w ∧ union(r) = u‥q ∧ u‥q ⊆ way)"
        )
    };
    let noise = Vec::from_iter((0..12).map(long)).join(" ;; ");
    let case = format!(
        "way w a b f m n ;; way ⊆ ℕ ;; w ⊆ ℙ1(way) ;; f ∈ w → BOOL ;; {noise} \
         ;; a ⊆ f∼[{{TRUE}}] ;; b ⊆ w ;; m‥n ⊆ union(a ∪ b)"
    );
    check("short hypotheses", &[(&case, "m‥n ⊆ way", "m‥n + 1 ⊆ way")]);
}

#[test]
fn operators_on_sequences_from_zero_keep_their_type() {
    let case = "seq push ;; seq = (λt · t ⊆ N ∣ {n, s · n ∈ ℕ ∧ s ∈ 0‥n − 1 → t ∣ s}) \
        ;; ∀n, s · n ∈ ℕ ∧ s ∈ 0‥n − 1 → N ⇒ card(s) = n ;; ∀s · s ∈ seq(N) ⇒ finite(s) \
        ;; push = (λs ↦ x · s ∈ seq(N) ∧ x ∈ N \
            ∣ {i ↦ v ∣ i ∈ 0‥card(s) ∧ (i < card(s) ⇒ v = s(i)) ∧ (i = card(s) ⇒ v = x)})";
    check("defined operators", &[(case, "push ∈ seq(N) × N → seq(N)", "push ∈ seq(N) × N ↠ seq(N)")]);
}

#[test]
fn a_row_may_be_defined_by_cases() {
    let case = "seq join ;; seq = {n, s · n ∈ ℕ ∧ s ∈ 0‥n − 1 → N ∣ s} \
        ;; ∀n, s · n ∈ ℕ ∧ s ∈ 0‥n − 1 → N ⇒ card(s) = n \
        ;; join = (λs ↦ t · s ∈ seq ∧ t ∈ seq ∣ {i ↦ v ∣ i ∈ 0‥card(s) + card(t) − 1 \
            ∧ (i < card(s) ⇒ v = s(i)) ∧ (i ≥ card(s) ⇒ v = t(i − card(s)))})";
    check("defined operators", &[(case, "join ∈ seq × seq → seq", "join ∈ seq × seq → seq ∖ {∅}")]);
}

#[test]
fn a_call_is_as_well_defined_as_its_definition() {
    let case = "hull ;; hull = (λr · r ∈ N ↔ N ∣ inter({p ∣ r ⊆ p ∧ p ; p ⊆ p}))";
    check("defined operators", &[(case, "∀r · r ⊆ hull(r)", "∀r · hull(r) ⊆ r")]);
}

#[test]
fn a_set_to_instantiate_may_hold_one_half_of_a_pair() {
    let case = "f ;; f ∈ M → (N ⤔ N) ;; ∀m, s · s ⊆ f(m)[s] ⇒ s = ∅";
    check("likely sets", &[(case, "∀m · f(m) ∩ id = ∅", "∀m · f(m) ∖ id = ∅")]);
}

#[test]
fn a_count_follows_the_few_members_that_an_event_changes() {
    let array = "g n k l v ;; g ∈ 1‥n → ℤ ;; k ∈ 1‥n ;; l ∈ 1‥n ;; v ∈ ℤ ;; g(k) > 0";
    let loans = "r a b ;; r ∈ N ↔ M ;; finite(r) ;; a ↦ b ∉ r ;; ∀x · card(r[{x}]) ≤ 5 ;; card({a} ◁ r) < 5";
    #[rustfmt::skip]
    check("sets one apart", &[
        (array, "card((g <+ {k ↦ g(l)} <+ {l ↦ g(k)})∼[{v}]) = card(g∼[{v}])", "card((g <+ {k ↦ g(l)})∼[{v}]) = card(g∼[{v}])"),
        (loans, "∀x · card((r ∪ {a ↦ b})[{x}]) ≤ 5", "∀x · card((r ∪ {a ↦ b})[{x}]) < 5"),
    ]);
}

#[test]
fn sizes_are_sums_over_the_regions_of_a_diagram() {
    let votes = "f won ;; finite(N) ;; f ∈ N ⇸ M ;; ∀m · m ∈ won ⇒ 2 ∗ card(f∼[{m}]) ≥ card(N)";
    let quorums =
        "a b c ;; finite(N) ;; a ∪ b ∪ c ⊆ N ;; 3 ∗ card(a) > 2 ∗ card(N) ;; 3 ∗ card(b) > 2 ∗ card(N)";
    let places = "f kind ;; finite(N) ;; f ∈ M ⤔ N ;; kind ∈ N → BOOL ;; card(f) ≤ card(N)";
    #[rustfmt::skip]
    check("regions", &[
        (votes, "∀x, y · {x, y} ⊆ won ∧ x ≠ y ⇒ dom(f) = N", "∀x, y · {x, y} ⊆ won ⇒ x = y"),
        (quorums, "3 ∗ card(c) < card(N) ⇒ (a ∩ b) ∖ c ≠ ∅", "2 ∗ card(c) < card(N) ⇒ (a ∩ b) ∖ c ≠ ∅"),
        (places, "card(f) < card(N) ⇒ (∃k · kind∼[{k}] ⊈ ran(f))", "∃k · kind∼[{k}] ⊈ ran(f)"),
    ]);
}

#[test]
fn an_extremum_in_a_hypothesis_has_a_member_to_be() {
    let case = "r n w k f s ;; n ∈ ℕ1 ∧ r ∈ 0‥n ∧ w ∈ ℕ1 ;; f ∈ 1‥n → N ;; s ⊆ r + 1‥r + w ◁ f \
        ;; k = max({j ∣ j ∈ r‥n ∧ r + 1‥j ⊆ dom(s)}) ;; card(s) ≤ w ;; card({i · i ∈ 1‥n ∣ 2 ∗ i}) = n";
    check("updated measures", &[(case, "k ∈ 0‥n", "k ∈ 0‥n − 1")]);
}

#[test]
fn an_unrelated_product_does_not_hide_a_step_of_a_power() {
    let case = "r p e a b q m ;; r ∈ ℕ ∧ p ∈ ℕ ∧ e ∈ ℕ ∧ a ∈ ℕ1 ∧ b ∈ ℕ1 ∧ q ∈ ℕ ∧ m ∈ ℕ ;; e > 0 \
        ;; r ∗ p^e = a^b ;; a = b ∗ q + m";
    check("fewer hypotheses", &[(case, "r ∗ p ∗ p^(e − 1) = a^b", "r ∗ p^(e − 1) = a^b")]);
}

#[test]
fn a_chosen_function_takes_the_value_that_each_branch_defines() {
    let case = "w n s ;; n ∈ ℕ1 ;; w ∈ N → 0‥n ;; s ⊆ N";
    let lowered =
        |rest| format!("∃v · v ∈ N → 0‥n ∧ (∀p · w(p) > 0 ⇒ v(p) = w(p) − 1) ∧ (∀p · {rest} ⇒ v(p) = 0)");
    let below = |op| format!("{{f ∣ f ∈ s → ℕ ∧ (∀p · p ∈ s ⇒ f(p) {op} w(p))}} ≠ ∅");
    check(
        "construction",
        &[(case, &lowered("w(p) = 0"), &lowered("w(p) ≥ 0")), (case, &below("≤"), &below("<"))],
    );
}

#[test]
fn a_function_that_is_described_as_a_set_is_chosen_value_by_value() {
    let case = "w s a own ;; w ∈ N → ℕ ;; s ⊆ N ;; a ∈ N ;; own ∈ N ↠ M";
    #[rustfmt::skip]
    check("value by value", &[
        (case, "∃v · v ∈ N → ℕ ∧ s ⩤ v = s ⩤ w ∧ v[s] ⊆ {0}", "∃v · v ∈ N → ℕ ∧ s ◁ v = s ◁ w ∧ v[s] ⊆ {0}"),
        (case, "∃v · v ∈ N → ℕ ∧ v(a) > w(a) ∧ {a} ⩤ v = {a} ⩤ w", "∃v · v ∈ N → ℕ ∧ v(a) < w(a) ∧ {a} ⩤ v = {a} ⩤ w"),
        (case, "∃f · f ∈ M ↣ N ∧ f∼ ⊆ own", "∃f · f ∈ N ↣ M ∧ f ⊆ own"),
    ]);
}

#[test]
fn a_declared_function_shows_that_one_exists() {
    let case = "home ok s ;; home ∈ N ↣ M ;; home ⊆ ok ;; s ⊆ N";
    check(
        "witnesses",
        &[(case, "N ↣ M ≠ ∅", "N ⤖ M ≠ ∅"), (case, "∃f · f ⊆ ok ∧ f ∈ s ↣ M", "∃f · f ⊂ ok ∧ f ∈ s ↣ M")],
    );
}

#[test]
fn a_finite_set_leaves_a_number_unused() {
    let case = "f g ;; f ∈ N ↔ ℕ ;; finite(f) ;; g ∈ Q → ℕ";
    check("unused number", &[(case, "∃k · k ∈ ℕ1 ∧ k ∉ ran(f)", "∃k · k ∈ ℕ1 ∧ k ∉ ran(g)")]);
}

#[test]
fn an_extremum_under_a_quantifier_is_taken_at_the_goals_names() {
    let case = "its bids best i ;; its ⊆ M ;; bids ∈ its → (N ⇸ ℕ) ;; ∀j · j ∈ its ⇒ finite(bids(j)) ;; best ∈ its → ℕ \
        ;; ∀j · j ∈ its ⇒ best(j) = max(ran(bids(j)) ∪ {0}) ;; i ∈ its";
    let attained = "∃u · u ∈ dom(bids(i)) ∧ bids(i)(u) = best(i)";
    check("extrema", &[(case, &format!("best(i) > 0 ⇒ ({attained})"), attained)]);
}
