//! Specifications that the kernel must accept, with what it writes, and specifications that it must refuse.

use super::*;
use crate::load::Vocabulary;

/// Every name that the cases below use.
fn words() -> Vocabulary {
    let [list, rose, forest] = ["L", "R", "F"].map(Term::carrier_type);
    let (int, ints) = (Type::Int, Type::Int.set());
    let names = [
        ("l", list),
        ("m", list),
        ("nil", list),
        ("cons", int.pair(list).relation(list)),
        ("tail", list.relation(list)),
        ("f", int.pair(list).relation(int)),
        ("g", int.pair(list).relation(int)),
        ("has", ints.pair(list).relation(Type::Bool)),
        ("a", int),
        ("k", int),
        ("x", int),
        ("s", ints),
        ("r", rose),
        ("w", forest),
        ("v", forest),
        ("q", rose.set()),
        ("in_rose", ints.pair(rose).relation(Type::Bool)),
        ("in_forest", rose.set().pair(forest).relation(Type::Bool)),
    ];
    let variables = names.map(|(name, ty)| Term::var(name, ty));
    Vocabulary::new(
        variables.into_iter().chain([list, rose, forest, Term::carrier_type("D")].map(Type::universe)),
    )
}

fn e(text: &str) -> Term {
    words().expression(text, None).unwrap()
}

/// From `a, b`.
fn list_of(text: &str) -> Vec<Term> {
    text.split(", ").filter(|part| !part.is_empty()).map(e).collect()
}

/// From `name(a, b)` or `name`.
fn head(text: &'static str) -> (&'static str, &'static str) {
    text.strip_suffix(')').and_then(|open| open.split_once('(')).unwrap_or((text, ""))
}

/// Each constructor is written as `name(destructor: type; …)`.
fn datatype(name: &'static str, constructors: &[&'static str]) -> Specification {
    let field = |(index, text): (usize, &'static str)| {
        let (destructor, set) = text.split_once(": ")?;
        Some((destructor, Term::var(&format!("x{index}"), e(set).ty().element())))
    };
    let constructor = |text: &&'static str| {
        let (name, fields) = head(text);
        Constructor { name, fields: fields.split("; ").enumerate().filter_map(field).collect() }
    };
    let value = Term::var("d", Term::carrier_type(name));
    Specification::Datatype(Datatype {
        name,
        value,
        constructors: constructors.iter().map(constructor).collect(),
    })
}

fn lists() -> Specification {
    datatype("L", &["nil", "cons(head: ℤ; tail: L)"])
}

/// The subject is the last argument.
fn function(text: &'static str, result: Type, cases: &[(&'static str, &str)]) -> Function {
    let case = |&(pattern, value): &(&'static str, &str)| {
        let (constructor, variables) = head(pattern);
        let value = if result == Type::Predicate { words().predicate(value).unwrap() } else { e(value) };
        Case { constructor, variables: list_of(variables), value }
    };
    let (name, arguments) = (head(text).0, list_of(head(text).1));
    let constant = Constant::new(name, &arguments, result);
    Function { constant, subject: arguments.len() - 1, cases: cases.iter().map(case).collect() }
}

fn recursive(text: &'static str, cases: &[(&'static str, &str)]) -> Specification {
    Specification::Recursive(function(text, Type::Int, cases))
}

fn membership(text: &'static str, cases: &[(&'static str, &str)]) -> Specification {
    Specification::Membership(function(text, Type::Predicate, cases))
}

fn unspecified(text: &'static str) -> Specification {
    Specification::Unspecified(Constant::new(head(text).0, &list_of(head(text).1), Type::Int))
}

fn define(specifications: &[Specification]) -> Result<Vec<String>, Flaw> {
    let definitions = Definitions::new(&Vec::from_iter(specifications))?;
    assert!(definitions.formulas().iter().all(|characteristic| characteristic.formula.is_closed()));
    Ok(definitions.formulas().iter().map(|characteristic| characteristic.formula.to_string()).collect())
}

fn flaw(specifications: &[Specification]) -> Option<Flaw> {
    define(specifications).err()
}

#[test]
fn what_the_kernel_writes() {
    let sum = recursive("f(a, l)", &[("nil", "a + k"), ("cons(x, m)", "f((a + x) ↦ tail(l))")]);
    let has = membership("has(s, l)", &[("cons(x, m)", "x ∈ s ∧ has(s ↦ m) = TRUE")]);
    let all = [datatype("D", &["on", "off"]), lists(), unspecified("k"), unspecified("g(a, l)"), sum, has];
    assert_eq!(
        define(&all).unwrap(),
        [
            "partition(D, {on}, {off})",
            "cons ∈ ℤ × L → L",
            "∀d · d = nil ∨ (∃x0, x1 · d = cons(x0 ↦ x1))",
            "L.kind ∈ L → ℤ",
            "L.kind(nil) = 0",
            "∀x0, x1 · L.kind(cons(x0 ↦ x1)) = 1",
            "∀s, d · nil ∈ s ∧ (∀x0, x1 · x1 ∈ s ⇒ cons(x0 ↦ x1) ∈ s) ⇒ d ∈ s",
            "head ∈ L → ℤ",
            "∀x0, x1 · head(cons(x0 ↦ x1)) = x0",
            "tail ∈ L → L",
            "∀x0, x1 · tail(cons(x0 ↦ x1)) = x1",
            "g ∈ ℤ × L → ℤ",
            "f ∈ ℤ × L → ℤ",
            "∀a · f(a ↦ nil) = a + k",
            "∀a, x, m · f(a ↦ cons(x ↦ m)) = f(a + x ↦ tail(cons(x ↦ m)))",
            "has ∈ ℙ(ℤ) × L → BOOL",
            "∀s, x, m · has(s ↦ cons(x ↦ m)) = TRUE ⇔ x ∈ s ∧ has(s ↦ m) = TRUE",
        ]
    );
}

#[test]
fn a_datatype_needs_a_value() {
    let rose = || datatype("R", &["node(label: ℤ; children: F)"]);
    assert_eq!(flaw(&[rose(), datatype("F", &["none", "grow(first: R; rest: F)"])]), None);
    assert_eq!(flaw(&[rose()]), None, "`F` is then any carrier set");
    for (specifications, name) in [
        (vec![datatype("D", &[])], "D"),
        (vec![datatype("D", &["more(rest: D)"])], "D"),
        (vec![lists(), datatype("D", &["more(both: L × D)"])], "D"),
        (vec![rose(), datatype("F", &["one(only: R)", "grow(first: R; rest: F)"])], "R"),
    ] {
        assert_eq!(flaw(&specifications), Some(Flaw::NoValues(name)));
    }
}

#[test]
fn a_datatype_holds_no_set_of_its_own_values() {
    assert_eq!(flaw(&[lists(), datatype("D", &["none", "all(members: ℙ(L); rest: D)"])]), None);
    let holder = |field| datatype("D", &["none", field]);
    for specifications in [
        vec![holder("all(members: ℙ(D))")],
        vec![holder("all(members: ℤ × (BOOL ↔ D))")],
        vec![holder("all(members: R)"), datatype("R", &["box(content: ℙ(D))"])],
        vec![
            holder("all(members: ℙ(R))"),
            datatype("R", &["box(content: F)"]),
            datatype("F", &["it(own: D)"]),
        ],
    ] {
        assert_eq!(flaw(&specifications), Some(Flaw::OwnSets { datatype: "D", destructor: "members" }));
    }
}

#[test]
fn nothing_is_defined_twice() {
    let constant = || recursive("f(a, l)", &[("nil", "0")]);
    let other = Specification::Unspecified(Constant::new("nil", &[], e("l").ty()));
    assert_eq!(flaw(&[lists(), datatype("D", &["nil"]), unspecified("nil")]), None, "the types differ");
    for (specifications, name) in [
        (vec![lists(), datatype("L", &["other"])], "L"),
        (vec![datatype("D", &["on", "on"])], "on"),
        (vec![datatype("D", &["pair(half: ℤ; half: ℤ)"])], "half"),
        (vec![datatype("D", &["zero", "next(next: D)"])], "next"),
        (vec![datatype("D", &["zero", "some(D.kind: ℤ)"])], "D.kind"),
        (vec![other, lists()], "nil"),
        (vec![lists(), constant(), constant()], "f"),
        (vec![lists(), unspecified("f(a, l)"), constant()], "f"),
    ] {
        assert_eq!(flaw(&specifications), Some(Flaw::DefinedTwice(name)));
    }
    let twice = recursive("f(a, l)", &[("nil", "0"), ("cons(x, m)", "0"), ("nil", "1")]);
    assert_eq!(flaw(&[lists(), twice]), Some(Flaw::SecondCase { constructor: "nil", case: 2 }));
}

#[test]
fn recursion_is_structural() {
    let step = |value| flaw(&[lists(), recursive("f(a, l)", &[("nil", "0"), ("cons(x, m)", value)])]);
    for value in ["f(a ↦ m)", "f(f(x ↦ m) ↦ tail(l))", "card({i · i ∈ 0‥a ∣ f(i ↦ m)})"] {
        assert_eq!(step(value), None, "{value}");
    }
    for value in [
        "1 + f(a ↦ l)",
        "1 + f(a ↦ cons(x ↦ m))",
        "1 + f(a ↦ nil) + f(a ↦ tail(m))",
        "f(f(a ↦ l) ↦ m)",
        "card({m · m ∈ L ∣ f(a ↦ m)})",
        "card({p · p ∈ ℤ × L ∣ f(p)})",
        "1 + max(ran(f))",
        "(f ∪ ∅)(a ↦ m)",
        "{f ↦ 0}(f)",
    ] {
        assert_eq!(step(value), Some(Flaw::NotStructural { function: "f", case: 1 }), "{value}");
    }
    let foreign = recursive("f(a, l)", &[("nil", "1 + f(a ↦ tail(l))")]);
    assert_eq!(flaw(&[lists(), foreign]), Some(Flaw::NotStructural { function: "f", case: 0 }));
}

#[test]
fn a_function_uses_only_what_comes_before_it() {
    let [f, g] = [("f(a, l)", "1 + g(a ↦ l)"), ("g(a, l)", "f(a ↦ l)")];
    let by = |(text, value): (&'static str, &str)| recursive(text, &[("nil", value)]);
    assert_eq!(flaw(&[by(("g(a, l)", "0")), by(f), lists()]), None);
    for (specifications, name) in [
        (vec![lists(), by(f), by(g)], "g"),
        (vec![lists(), by(("f(a, l)", "k")), unspecified("k")], "k"),
        (vec![lists(), recursive("f(a, l)", &[("nil", "x"), ("cons(x, m)", "0")])], "x"),
    ] {
        assert_eq!(flaw(&specifications), Some(Flaw::Stray { name: e(name), case: 0 }));
    }
}

#[test]
fn variables_are_distinct_and_types_fit() {
    let mut bound = function("f(a, l)", Type::Int, &[("cons(x, m)", "0")]);
    bound.cases[0].variables[0] = e("x").as_bound();
    for malformed in [
        recursive("f(a, l)", &[]),
        membership("f(s, l)", &[]),
        recursive("f(a, a, l)", &[("nil", "0")]),
        recursive("f(l, a)", &[("nil", "0")]),
        recursive("f(a, l)", &[("other", "0")]),
        recursive("f(a, l)", &[("nil", "l")]),
        recursive("f(a, l)", &[("cons(x)", "0")]),
        recursive("f(a, l)", &[("cons(m, x)", "0")]),
        recursive("f(a, l)", &[("cons(a, m)", "0")]),
        recursive("f(a, l)", &[("cons(x, l)", "1 + f(a ↦ l)")]),
        recursive("f(a, l)", &[("cons(0, m)", "0")]),
        recursive("f(nil, l)", &[("nil", "0")]),
        recursive("f(tail, l)", &[("cons(x, m)", "0")]),
        Specification::Recursive(bound),
        membership("f(a, l)", &[("nil", "⊤")]),
    ] {
        assert_eq!(flaw(&[lists(), malformed.clone()]), Some(Flaw::Malformed("f")), "{malformed:?}");
    }
    let [d, x] = ["d", "x"].map(|name| Term::var(name, Term::carrier_type("D")));
    for (value, fields) in [(d, vec![("p", x), ("q", x)]), (d, vec![("p", d)]), (e("a"), vec![])] {
        let constructors = vec![Constructor { name: "z", fields: vec![] }, Constructor { name: "D", fields }];
        let datatype = Specification::Datatype(Datatype { name: "D", value, constructors });
        assert_eq!(flaw(&[datatype]), Some(Flaw::Malformed("D")));
    }
}

#[test]
fn membership_is_monotone() {
    let of_rose = |value| {
        flaw(&[
            datatype("R", &["node(label: ℤ; children: F)"]),
            datatype("F", &["none", "grow(first: R; rest: F)"]),
            membership(
                "in_forest(q, w)",
                &[("none", "⊤"), ("grow(r, v)", "r ∈ q ∧ in_forest(q ↦ v) = TRUE")],
            ),
            membership("in_rose(s, r)", &[("node(x, w)", value)]),
        ])
    };
    assert_eq!(of_rose("x ∈ s ∧ w ∈ {u · in_forest({t · in_rose(s ↦ t) = TRUE ∣ t} ↦ u) = TRUE ∣ u}"), None);
    assert_eq!(of_rose("{x} ↦ r ∈ ℙ(s) × {t · in_rose(s ↦ t) = TRUE ∣ t}"), None);
    for value in [
        "x ∉ s",
        "s ∈ ℙ(ℕ)",
        "x ∈ ℤ ∖ s",
        "¬in_rose(s ↦ r) = TRUE",
        "in_rose(s ↦ r) = FALSE",
        "in_rose(s ↦ r) ∈ {FALSE}",
        "FALSE ∈ {t · t ∈ R ∣ in_rose(s ↦ t)}",
        "in_forest({t · in_rose(s ↦ t) = FALSE ∣ t} ↦ w) = TRUE",
        "in_rose(s ↦ {TRUE ↦ r}(in_rose(s ↦ r))) = TRUE",
        "{∅ ↦ TRUE}(s) = TRUE",
    ] {
        assert_eq!(of_rose(value), Some(Flaw::NotMonotone { function: "in_rose", case: 0 }), "{value}");
    }
}
