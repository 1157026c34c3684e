//! The Theory plug-in: what its files mean, and that no definition can make a false thing provable.

mod support;

use support::theory::*;
use support::{Scratch, bundled, zip};

fn lists() -> Vec<String> {
    vec![
        // It comes before the datatype that it needs.
        operator(
            "size(l: List(T))",
            &[EXPRESSION],
            &cases("l", &[("nil", "0"), ("cons(x, m)", "1 + size(m)")]),
        ),
        datatype("List", &["T"], &["nil", "cons(head: T; tail: List(T))"]),
    ]
}

fn twice() -> Vec<String> {
    vec![operator("twice(n: ℕ)", &[EXPRESSION], &direct("n + n"))]
}

/// The verdict on each claim, as the only theorem of a context with the carrier set `S`.
#[track_caller]
fn decides(parts: &[String], claims: &[(&str, &str)]) {
    let context = |(index, (_, claim)): (usize, &(&str, &str))| {
        format!("context C{index} sets S axioms theorem @t {claim} end\n")
    };
    let model: String = claims.iter().enumerate().map(context).collect();
    let run = project(parts, &model).run("prove p --format json");
    assert_ne!(run.code, 2, "{}", run.err);
    for (index, (wanted, claim)) in claims.iter().enumerate() {
        let verdict = run.entry(&format!("C{index}/t/THM"))["verdict"].as_str().unwrap().to_owned();
        assert!(wanted.contains(&verdict), "{claim} is {verdict}");
    }
}

const UNPROVED: &str = "refuted or unknown";
const UNREFUTED: &str = "proved or unknown";

#[test]
fn the_bundled_refinement_proves_and_its_broken_twin_is_refuted() {
    let run = bundled("prove machines/ledger --format json").exits(0);
    assert!(run.names().contains(&"Lists/total_is_natural/S-THM".to_owned()));
    let run = bundled("prove machines/ledger/broken --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["LedgerBroken/undo/glue/INV"]);
    assert!(run.entry("LedgerBroken/undo/glue/INV")["counterexample"].to_string().contains("cons("));
    let trace = run.entry("LedgerBroken/undo/glue/INV")["diagnosis"]["trace"].clone();
    assert_eq!(trace.as_array().unwrap().last().unwrap()["state"][0]["value"], "nil", "{trace}");
    bundled("explore machines/ledger/broken/LedgerBroken.eventb").exits(1).says("glue");
}

#[test]
fn a_datatype_has_just_the_values_that_its_constructors_build() {
    decides(
        &lists(),
        &[
            ("proved", "size(cons(1, cons(2, nil))) = 2 ∧ size(cons(TRUE, nil)) = 1"),
            ("proved", "∀l ⦂ List(S) · size(l) ≥ 0"),
            ("proved", "∀x, l · x ∈ S ⇒ cons(x, l) ≠ l"),
            ("proved", "∀l ⦂ List(S) · l ≠ nil ⇒ l = cons(head(l), tail(l))"),
            ("proved", "cons(1, nil) ∈ List(ℕ) ∧ cons(−1, nil) ∉ List(ℕ)"),
            ("refuted", "∀l ⦂ List(S) · size(l) < 2"),
            ("refuted", "∀l, m · l ∈ List(S) ∧ m ∈ List(S) ∧ size(l) = size(m) ⇒ l = m"),
            (UNPROVED, "finite(List(BOOL))"),
            (UNREFUTED, "¬finite(List(BOOL))"),
            (UNREFUTED, "∀l ⦂ List(BOOL) · ∃m ⦂ List(BOOL) · size(m) > size(l)"),
            (UNREFUTED, "∃l ⦂ List(BOOL) · size(l) = 50"),
        ],
    );
}

#[test]
fn finite_datatypes_are_counted_rightly() {
    let parts = [
        datatype("Colour", &[], &["red", "green"]),
        datatype("Maybe", &["T"], &["nothing", "just(it: T)"]),
        operator("other(c: Colour)", &[EXPRESSION], &cases("c", &[("red", "green"), ("green", "red")])),
    ];
    decides(
        &parts,
        &[
            ("proved", "∀c · other(other(c)) = c"),
            ("proved", "card(Colour) = 2"),
            ("refuted", "∃c · other(c) = c"),
            ("refuted", "card(Maybe(Colour)) = 2"),
            (UNREFUTED, "card(Maybe(Colour)) = 3"),
            (UNREFUTED, "∃a ⦂ Maybe(S), b ⦂ Maybe(S) · a ≠ b"),
        ],
    );
}

#[test]
fn operators_may_be_infix_predicates_or_signs_and_have_conditions() {
    let associative = [EXPRESSION, INFIX, ("associative", "true"), ("commutative", "true")];
    let parts = [
        twice().concat(),
        operator("⊕(a: ℤ; b: ℤ)", &associative, &direct("a + b + 1")),
        operator("less(a: ℤ; b: ℤ)", &associative, &direct("a − b")),
        operator("divides(a: ℤ; b: ℕ)", &[INFIX], &(condition("a > 0") + &direct("b mod a = 0"))),
    ];
    let model = "context C axioms theorem @a 1 ⊕ 2 ⊕ 3 = 8 theorem @b 2 divides twice(3) ∧ ¬4 divides 6
                 theorem @c twice(−1) < 0 end";
    let run = project(&parts, model).run("prove p --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["Th/less/Op-ASSOC", "Th/less/Op-COMMUT", "C/c/WD"]);
    for name in ["Th/⊕/Op-ASSOC", "Th/⊕/Op-COMMUT", "Th/divides/Op-WD", "C/a/THM", "C/b/THM"] {
        assert_eq!(run.entry(name)["verdict"], "proved", "{name}");
    }
}

#[test]
fn a_conditional_needs_only_its_chosen_branch_to_be_well_defined() {
    let parts = [
        operator("share(n: ℤ)", &[EXPRESSION], &direct("COND(∀a, b · a ∗ n = b ∗ n ∨ n > 9, 0, 12 ÷ n)")),
        operator("safe(n: ℤ)", &[EXPRESSION], &direct("COND(n = 0, 0, COND(n > 0, 12 ÷ n, −1))")),
        operator("unsafe(n: ℤ)", &[EXPRESSION], &direct("COND(n = 0, 12 ÷ n, 0)")),
    ];
    let model = "context C axioms theorem @a safe(0) = 0 ∧ safe(4) = 3 theorem @b safe(0) = 1 end";
    let run = project(&parts, model).run("prove p --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["Th/unsafe/Op-WD", "C/b/THM"]);
    for name in ["Th/safe/Op-WD", "C/a/THM"] {
        assert_eq!(run.entry(name)["verdict"], "proved", "{name}");
    }
}

#[test]
fn a_definition_that_could_be_contradictory_is_refused() {
    let recursive = |step: &str| {
        operator("f(l: List(T))", &[EXPRESSION], &cases("l", &[("nil", "0"), ("cons(x, m)", step)]))
    };
    let by_cases = |all: &[(&str, &str)]| operator("f(l: List(ℤ))", &[EXPRESSION], &cases("l", all));
    let boxed = datatype("Box", &["T"], &["box(content: ℙ(T))"]);
    for (part, why) in [
        (recursive("1 + f(l)"), "may call itself only"),
        (recursive("1 + f(cons(x, m))"), "may call itself only"),
        (recursive("card({k · k ∈ List(T) ∣ f(k)})"), "may call itself only"),
        (recursive("f(cons(m, nil))"), "may call itself only"),
        (recursive("1 + f(tail(cons(x, l)))"), "may call itself only"),
        (by_cases(&[("cons(x, m)", "0"), ("nil", "1 + f(tail(l))")]), "may call itself only"),
        (by_cases(&[("nil", "0"), ("nil", "1")]), "has a case already"),
        (by_cases(&[("nil", "0"), ("cons(x, nil)", "1")]), "must be a constructor"),
        (by_cases(&[("m", "0")]), "must be a constructor"),
        (operator("f(n: ℤ)", &[EXPRESSION], &direct("1 + f(n)")), "`f` is not declared"),
        (operator("f(n: ℤ)", &[EXPRESSION], &direct("card(T)")), "do not fix the type `T`"),
        (datatype("D", &[], &["more(rest: D)"]), "has no values"),
        (datatype("D", &[], &[]), "has no values"),
        (datatype("D", &[], &["none", "all(members: ℙ(D))"]), "cannot hold a set"),
        (boxed + &datatype("D", &[], &["none", "all(members: List(Box(D)))"]), "cannot hold a set"),
        (datatype("D", &["T"], &["none", "deeper(rest: D(ℙ(T)))"]), "must be `D(T)`"),
        (datatype("D", &[], &["some(value: T)"]), "is not a parameter"),
        (datatype("D", &[], &["nil"]), "`nil` is already declared"),
    ] {
        let run = project(&[lists().concat(), part], "context C axioms theorem @t 0 = 1 end")
            .run("prove p --format json");
        assert_eq!(run.exits(2).says(why).entry("C/t/THM")["verdict"], "refuted", "{why}");
    }
}

#[test]
fn a_refusal_of_the_kernel_is_reported_at_the_part_that_causes_it() {
    let by_cases = |all: &[(&str, &str)]| operator("f(l: List(ℤ))", &[EXPRESSION], &cases("l", all));
    let boxed = datatype("Box", &["T"], &["box(content: ℙ(T))"]);
    for (part, shown) in [
        (by_cases(&[("nil", "0"), ("cons(x, m)", "7 + f(l)")]), "7 + f(l)"),
        (by_cases(&[("cons(x, m)", "0"), ("cons(y, k)", "1")]), "cons(y, k)"),
        (boxed + &datatype("D", &[], &["none", "all(n: ℤ; members: List(Box(D)))"]), "List(Box(D))"),
    ] {
        project(&[lists().concat(), part], "context C end")
            .run("check p")
            .exits(2)
            .says("[definition]")
            .says(shown);
    }
}

#[test]
fn a_datatype_may_hold_itself_inside_another() {
    let parts = [
        lists().concat(),
        datatype("Rose", &["T"], &["node(label: T; children: List(Rose(T)))"]),
        datatype("Either", &["T", "U"], &["left(l1: T)", "right(r1: U; flags: ℙ(BOOL))"]),
        datatype("Chain", &[], &["link(rest: Either(Chain, ℤ))"]),
    ];
    decides(
        &parts,
        &[
            ("proved", "label(node(1, nil)) = 1"),
            ("proved", "node(1, cons(node(2, nil), nil)) ∈ Rose(ℕ)"),
            (UNPROVED, "node(1, cons(node(−2, nil), nil)) ∈ Rose(ℕ)"),
            (UNREFUTED, "node(1, cons(node(−2, nil), nil)) ∉ Rose(ℕ)"),
            ("proved", "∀c · link(left(c)) ≠ link(right(0, ∅))"),
            ("refuted", "∀c, e · c = link(e) ⇒ (∃k · e = left(k))"),
        ],
    );
}

#[test]
fn explain_tells_definitions_from_axioms() {
    let parts = [lists().concat(), axiomatic(&[], &[("k", "ℤ")], &["k > 0"])];
    let scratch = project(&parts, "context C axioms theorem @t size(cons(k, nil)) ≤ k end");
    scratch.run("explain p C/t/THM").exits(0).says("definitions Th/cons.type").says("hypotheses  Th/axm0");
    let run = scratch.run("explain p C/t/THM --format json");
    let (all, definitions) = (run.list("hypotheses"), run.list("definitions"));
    assert_eq!(all[..all.len() - 1], definitions[..]);
}

#[test]
fn a_link_has_the_definitions_of_both_machines() {
    let model = "machine A variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 0 end event e then @a x ≔ x + size(cons(TRUE, nil)) end end
        machine B variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ size(nil ⦂ List(BOOL)) end event e then @a x ≔ x + size(cons(0, nil)) end end";
    let scratch = project(&lists(), model);
    scratch.write("p/obligo.ron", r#"(links: {"B": Backward(of: "A", relation: "⊤")})"#);
    assert_eq!(scratch.run("prove p --format json").exits(0).entry("B/e/BACK")["verdict"], "proved");
}

#[test]
fn a_false_theorem_is_refuted_and_named_by_the_proofs_that_use_it() {
    let parts = [lists().concat(), theorem("short", "∀l · l ∈ List(T) ⇒ size(l) < 2")];
    let model = "context C constants k axioms @k k ∈ List(ℤ) theorem @t size(k) < 3 end";
    let run = project(&parts, model).run("prove p --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["Th/short/S-THM"]);
    assert_eq!(run.entry("C/t/THM")["assumes"][0], "Th/short/S-THM");
}

#[test]
fn lemmas_about_replaced_operators_are_chained() {
    let parts = [
        operator("small(a: ℙ(T))", &[], &direct("∃n, f · f ∈ 1‥n ⤖ a ∧ n ∗ n ∗ n < 9")),
        theorem("grows", "∀a, x · a ⊆ T ∧ small(a) ⇒ small(a ∪ {x})"),
    ];
    // The theorem is false, so nothing else can prove this.
    let model = "context C constants s axioms @s s ⊆ ℕ ∧ small(s) theorem @t small(s ∪ {1} ∪ {2} ∪ {3}) end";
    let entry = project(&parts, model).run("prove p --only C/t/THM --format json").entry("C/t/THM");
    assert_eq!(entry["strategy"], "theory lemmas");
    assert_eq!(entry["assumes"][0], "Th/grows/S-THM");
}

#[test]
fn lemmas_about_a_closure_serve_where_its_definition_would_not() {
    let parts = [
        operator("closure(r: T ↔ T)", &[EXPRESSION], &direct("inter({s ∣ r ⊆ s ∧ s ; s ⊆ s})")),
        theorem("grows", "∀r, q · r ∈ T ↔ T ∧ q ⊆ r ⇒ closure(q) ⊆ closure(r)"),
        theorem(
            "chains",
            "∀r, x, y, z · r ∈ T ↔ T ∧ x ↦ y ∈ closure(r) ∧ y ↦ z ∈ closure(r) ⇒ x ↦ z ∈ closure(r)",
        ),
    ];
    let claim = |added: &str| {
        format!(
            "∀r, k, a, b, c · r ∈ S ↔ S ∧ k ⊆ closure(r) ∧ {{a ↦ b, b ↦ c}} ⊆ k ⇒ k ∪ {{{added}}} ⊆ closure(r ∪ {{a ↦ a}})"
        )
    };
    decides(&parts, &[("proved", &claim("a ↦ c")), (UNPROVED, &claim("c ↦ a"))]);
}

#[test]
fn a_variable_of_a_datatype_is_taken_by_induction() {
    let step = [("nil", "cons(x, nil)"), ("cons(y, m)", "cons(y, append(m, x))")];
    let parts = [lists().concat(), operator("append(l: List(T); x: T)", &[EXPRESSION], &cases("l", &step))];
    let model = "machine M variables q n invariants @type q ∈ List(ℕ) @glue n = size(q) events
        event INITIALISATION then @a q, n ≔ nil, 0 end
        event put then @a q, n ≔ append(q, 7), n + 1 end
        event take where @g q ≠ nil theorem @some n > 0 then @a q, n ≔ tail(q), n − 1 end
        event wrong then @a q, n ≔ append(q, −7), n end end";
    let run = project(&parts, model).run("prove p --no-magic --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["M/wrong/type/INV", "M/wrong/glue/INV"]);
    for name in ["M/put/type/INV", "M/put/glue/INV", "M/take/some/THM"] {
        assert_eq!(run.entry(name)["strategy"], "induction on a state", "{name}");
    }
}

#[test]
fn a_model_without_a_theory_path_gets_the_theories_that_it_lacks() {
    for home in ["p", "MathExtensions"] {
        let scratch = Scratch::with("context C axioms theorem @t twice(2) = 4 end");
        scratch.write(&format!("{home}/Th.tuf"), theory(&twice()));
        scratch.run("prove p").exits(0).says("[unlisted-theory]");
        // A model that has its own `twice` keeps it, even beside an error.
        let own = "context C constants twice axioms @a twice = {2 ↦ 5} end
                   context D extends C axioms theorem @t twice(2) = 5 @wrong 1 = TRUE end";
        scratch.write("p/m.eventb", own);
        let run = scratch.run("prove p --format json").exits(2);
        assert_eq!(run.list("errors").len(), 1);
        assert_eq!(run.entry("D/t/THM")["verdict"], "proved");
    }
}

#[test]
fn a_predicate_variable_stands_for_either_truth_value() {
    let rule = |label, left, right| {
        let side = element("rewriteRuleRHS", &[("label", "s"), ("predicate", "⊤"), ("formula", right)], "");
        element("rewriteRule", &[("label", label), ("formula", left)], &side)
    };
    let block = [
        element("metaVariable", &[("identifier", "P"), ("type", "ℤ")], ""),
        rule("right", "¬($P ∧ $Q)", "$P ⇒ ¬$Q"),
        rule("wrong", "$P ∨ P > 0", "$Q ∨ P > 0"),
        rule("bound", "∀x · x > P ∧ $P", "$P"),
        rule("ascii", "#x.x∈ℕ ∧ $P", "!x.x∈ℕ ⇒ $P"),
        rule("bar", "{x | x∈ℕ ∧ $P} = ∅", "¬$P"),
    ];
    let run = project(&[element("proofRulesBlock", &[], &block.concat())], "context C end")
        .run("prove p --format json")
        .exits(1)
        .says("beside a quantifier");
    assert_eq!(run.with_verdict("proved"), ["Th/right/WD-S/s", "Th/right/S/s", "Th/wrong/WD-S/s"]);
    assert_eq!(run.with_verdict("refuted"), ["Th/wrong/S/s"]);
}

#[test]
fn an_element_with_a_new_condition_is_no_copy_of_the_abstract_one() {
    let parts = [operator("big(n: ℤ)", &[EXPRESSION], &(condition("n > 5") + &direct("n")))];
    for (before, after, lost) in [
        ("@g p > 0 then @a x ≔ p", "@g big(p) > 0 then @a x ≔ p", "B/e/g/WD"),
        ("@g p ∈ ℤ then @a x ≔ big(7) + p", "@g p ∈ ℤ then @a x ≔ 7 + big(p)", "B/e/a/WD"),
    ] {
        let start = "events event INITIALISATION then @a x ≔ 6 end";
        let model = format!(
            "machine A variables x invariants @i x ∈ ℤ {start} event e any p where {before} end end
             machine B refines A variables x {start} event e refines e any p where {after} end end"
        );
        assert_eq!(
            project(&parts, &model).run("prove p --format json").exits(1).with_verdict("refuted"),
            [lost]
        );
    }
}

#[test]
fn rules_have_rodins_obligations() {
    let side = |label, condition, right| {
        element("rewriteRuleRHS", &[("label", label), ("predicate", condition), ("formula", right)], "")
    };
    let sides = side("up", "n > 0", "n ÷ n + 2 ∗ n − 1") + &side("wrong", "n = 1", "0");
    let premise = element("given", &[("predicate", "n > 0")], "")
        + &element("infer", &[("predicate", "twice(n) > n")], "");
    let block = [
        element("metaVariable", &[("identifier", "n"), ("type", "ℤ")], ""),
        element(
            "rewriteRule",
            &[("label", "r"), ("formula", "twice(n)"), ("complete", "true"), ("definitional", "true")],
            &sides,
        ),
        element("inferenceRule", &[("label", "i")], &premise),
    ];
    let parts = [twice().concat(), element("proofRulesBlock", &[], &block.concat())];
    let run = project(&parts, "context C end").run("prove p --format json").exits(1);
    assert_eq!(run.names(), ["Th/r/WD-S/up", "Th/r/S/up", "Th/r/S/wrong", "Th/r/C", "Th/i/S-INF"]);
    assert_eq!(run.with_verdict("refuted"), ["Th/r/S/wrong", "Th/r/C"]);
}

#[test]
fn axioms_hold_at_every_type_and_magic_checks_them() {
    let pick = axiomatic(&[], &[("pick(s: ℙ(T))", "T")], &["∀s · s ⊆ T ∧ s ≠ ∅ ⇒ pick(s) ∈ s"]);
    decides(&[pick], &[("proved", "pick({3}) = 3 ∧ pick({TRUE}) = TRUE"), (UNPROVED, "pick({3, 4}) = 3")]);
    let two = axiomatic(&["Two"], &[("one", "Two"), ("two", "Two")], &["one ≠ two"]);
    decides(&[two], &[("proved", "∃a ⦂ Two, b ⦂ Two · a ≠ b"), ("refuted", "Two = {one, two}")]);
    let absurd = axiomatic(&[], &[("k", "ℤ")], &["k > 0", "k < 0"]);
    let run =
        project(&[absurd], "context C axioms theorem @t k = 7 end").run("magic p --format json").exits(1);
    assert_eq!(run.findings(), ["contradictory-axioms Th"]);
}

#[test]
fn a_theorys_project_is_found_wherever_it_lies_and_named_where_it_does_not() {
    let (model, source) = ("context C axioms theorem @t twice(2) = 4 end", theory(&twice()));
    let description = "<projectDescription><name>Maths</name></projectDescription>";
    for (home, arguments) in
        [("w/p", "w/p"), ("w/Maths", "w/p"), ("w/clone", "w"), ("far/away", "w/p -I far")]
    {
        let scratch = Scratch::new();
        scratch.write("w/p/m.eventb", model);
        scratch.write("w/p/TheoryPath.tul", path("Maths", "Th"));
        scratch.run("prove w/p").exits(2).says("the theory `Th` of the project `Maths`").says("1 error");
        scratch.write(&format!("{home}/Th.tuf"), &source);
        if !home.ends_with("/p") {
            scratch.write(&format!("{home}/.project"), description);
        }
        scratch.run(&format!("prove {arguments}")).exits(0);
    }
    let (scratch, path) = (Scratch::new(), path("Maths", "Th"));
    let entries = [
        ("a/b/p/m.eventb", model),
        ("a/b/p/T.tul", &path),
        ("x/Th.tuf", &source),
        ("x/.project", description),
    ];
    scratch.write("all.zip", zip(&entries.map(|(name, text)| (name, text.as_bytes()))));
    scratch.run("prove all.zip").exits(0);
}

#[test]
fn a_deployed_theory_stands_in_for_its_source_and_may_be_imported() {
    let named = |xml: String, name: &str| xml.replacen('>', &format!(" name=\"{name}\">"), 1);
    let field = named(element("scConstructorArgument", &[("type", "Peano")], ""), "before");
    let constructors = named(element("scDatatypeConstructor", &[], ""), "zero")
        + &named(element("scDatatypeConstructor", &[], &field), "next");
    let body = named(element("scOperatorArgument", &[("type", "ℤ")], ""), "n")
        + &element("scDirectOperatorDefinition", &[("formula", "n ÷ 2")], "");
    let half =
        element("scNewOperatorDefinition", &[("label", "half"), ("predicate", "n ∈ ℕ"), EXPRESSION], &body);
    let deployed = named(element("scDatatypeDefinition", &[], &constructors), "Peano") + &half;
    let import = element("importTheory", &[("importTheory", &handle("p", "Base"))], "");
    let quarter = operator("quarter(n: ℕ)", &[EXPRESSION], &direct("half(half(n))"));
    let model =
        "context C axioms theorem @t quarter(9) = 2 ∧ before(next(zero)) = zero theorem @u half(−2) < 0 end";
    let scratch = project(&[element("importTheoryProject", &[], &import), quarter], model);
    scratch.write("p/Base.dtf", element("deployedTheoryRoot", &[], &deployed));
    let run = scratch.run("prove p --format json").exits(1);
    assert_eq!(
        (run.with_verdict("refuted"), run.with_verdict("unknown")),
        (vec!["C/u/WD".to_owned()], Vec::new())
    );
}

#[test]
fn a_name_from_a_project_without_the_theory_is_never_taken_for_its_symbol() {
    let positive = axiomatic(&[], &[("k", "ℤ")], &["k > 0"]);
    for (dependency, model) in [
        ("context A constants k axioms @a k < 0 end", "context C extends A axioms theorem @t k = 0 end"),
        (
            "machine A variables k invariants @i k < 0 end",
            "machine C refines A invariants theorem @t k = 0 end",
        ),
    ] {
        let scratch = project(std::slice::from_ref(&positive), model);
        scratch.write("q/A.eventb", dependency);
        let run = scratch.run("prove p -I q --format json").exits(2).says("`k` of");
        assert!(!run.with_verdict("proved").contains(&"C/t/THM".to_owned()));
    }
}

#[test]
fn definitions_that_grow_without_measure_are_refused() {
    let mut doubling = vec![operator("f0(n: ℤ)", &[EXPRESSION], &direct("n + n"))];
    let mut nesting = vec![operator("f0(x: T)", &[EXPRESSION], &direct("x ↦ x"))];
    for level in 1..40 {
        let again = direct(&format!("f{0}(f{0}(x))", level - 1));
        doubling.push(operator(&format!("f{level}(x: ℤ)"), &[EXPRESSION], &again));
        nesting.push(operator(&format!("f{level}(x: T)"), &[EXPRESSION], &again));
    }
    for parts in [doubling, nesting] {
        let scratch = project(&parts, "context C end");
        scratch.shell("ulimit -v 4000000; ulimit -t 60; $OBLIGO check p").exits(2).says("[limit]");
    }
}

#[test]
fn damaged_theories_never_cause_a_panic() {
    let source = include_str!("../machines/ledger/Lists.tuf");
    let values: Vec<&str> = source.split('"').skip(1).step_by(2).collect();
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..500 {
        // Swapping attributes' values, and parts of them, keeps the XML whole and so reaches the checks.
        let mut parts: Vec<String> = source.split('"').map(str::to_owned).collect();
        for _ in 0..rng.usize(1..3) {
            let (at, other) = (2 * rng.usize(2..values.len()) + 1, rng.choice(&values).unwrap());
            let kept: String = parts[at].chars().take(if rng.bool() { 0 } else { rng.usize(..12) }).collect();
            parts[at] = kept + other;
        }
        let scratch = project(&[], "context C axioms theorem @t total(cons(1, nil)) = 1 end");
        scratch.write("p/Th.tuf", parts.join("\""));
        match obligo::Project::load([scratch.path("p")]) {
            Ok(project) => _ = project.snapshot(),
            Err(_) => refused += 1,
        }
    }
    assert!((100..500).contains(&refused), "{refused}");
}

#[test]
fn an_axiom_that_fails_at_one_of_the_models_types_is_magic() {
    let pick = axiomatic(&[], &[("pick(s: ℙ(T))", "T")], &["∀s, x · s ∈ ℙ(T) ∧ x ∈ s ⇒ pick(s) = x"]);
    let run = project(&[pick], "context C axioms theorem @t pick({1, 2}) = 7 end").run("prove p");
    run.exits(1).says("contradict each other");
}

#[test]
fn the_abstract_copy_of_a_variable_is_no_constant_of_a_theory() {
    let model = "machine A variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 0 end event e then @a x ≔ x end end
        machine B refines A variables x events
          event INITIALISATION then @a x ≔ 0 end event e refines e then @a x ≔ xA end end";
    let scratch = project(&[axiomatic(&[], &[("xA", "ℤ")], &[])], model);
    let run = scratch.run("prove p --refinement conjugate --format json").exits(1);
    assert_eq!(run.with_verdict("refuted"), ["B/e/REF"]);
}

#[test]
fn a_helper_of_a_link_is_no_constant_of_a_theory() {
    let model = "machine A variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 0 end event e then @a x ≔ k end end
        machine B variables x invariants @i x ∈ ℤ events
          event INITIALISATION then @a x ≔ 0 end event e then @a x ≔ x + 1 end end";
    let scratch = project(&[axiomatic(&[], &[("k", "ℤ")], &[])], model);
    scratch.write("p/obligo.ron", r#"(links: {"B": Backward(of: "A", relation: "∃k · k ∈ ℤ")})"#);
    scratch.run("prove p").exits(2).says("`k` is already defined by a theory");
    scratch.write("p/obligo.ron", r#"(links: {"B": Backward(of: "A", relation: "∃j · j ∈ ℤ")})"#);
    assert_eq!(scratch.run("prove p --format json").with_verdict("refuted"), ["B/e/BACK"]);
}

#[test]
fn an_axiom_that_restricts_a_type_parameter_is_contradictory() {
    let parts = [lists(), vec![axiomatic(&[], &[], &["finite(T)"]), theorem("small", "finite(T)")]].concat();
    for first in ["1 < 2", "head(cons(1, nil)) = 1"] {
        let model = format!("context C axioms theorem @first {first} theorem @t finite(ℤ) end");
        let run = project(&parts, &model).run("prove p --format json").exits(1);
        assert!(run.entry("C/t/THM")["vacuous"] == true, "{first}");
        assert!(run.findings().concat().contains("contradictory-axioms"), "{first}");
    }
}

#[test]
fn an_operator_may_recur_through_a_destructor() {
    let body = cases("l", &[("nil", "0"), ("cons(x, m)", "head(l) + sum(tail(l))")]);
    decides(
        &[lists(), vec![operator("sum(l: List(ℤ))", &[EXPRESSION], &body)]].concat(),
        &[
            ("proved", "sum(cons(1, cons(2, nil))) = 3"),
            ("proved", "∀x, l · sum(cons(x, l)) = x + sum(l)"),
            ("refuted", "∀l · sum(l) ≥ 0"),
        ],
    );
}

#[test]
fn a_sign_of_a_theory_never_replaces_one_of_event_b_in_silence() {
    let check = |sign: &str, claim: &str| {
        let parts = [operator(&format!("{sign}(a: ℤ; b: ℤ)"), &[INFIX], &direct("a = a"))];
        project(&parts, &format!("context C axioms theorem @t {claim} end")).run("check p --deny-warnings")
    };
    check("<=", "2 <= 1").exits(2).says("`<=` is read as the theory's operator");
    check("<-", "0<-1").exits(2).says("`<-` is read as the theory's operator");
    for (sign, claim) in [("⩽", "2 ⩽ 1"), ("≤-", "0≤-1"), ("=−", "0=−1"), ("<--", "2<--1")] {
        check(sign, claim).exits(2).says("is read as the theory's operator");
    }
    check("<=", "2 ≤ 1").exits(0);
    check("\u{e103}", "2 ≤ 1").exits(2);
}

#[test]
fn a_comment_inside_a_formula_is_no_part_of_an_operators_use() {
    let parts = [operator("less(a: ℤ; b: ℤ)", &[INFIX], &direct("a < b"))];
    let claims = [
        ("proved", "COND(1 = 1, 1, 2 /* a, b */) = 1"),
        ("refuted", "¬(2 less 1 /* c */or 1 less 2 /* d */)"),
        ("proved", "1 = 2 or/* é */1 less 2"),
        ("refuted", "1 less 2 ∧ // less is more\n 2 less 1"),
    ];
    decides(&parts, &claims);
}
