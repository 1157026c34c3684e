//! Writes expanded formulas as SMT-LIB.
//!
//! Each carrier set and each type of sets is an uninterpreted sort, and a pair is its components
//! side by side. Every symbol stands for the true operator, so every model of the sequent is a
//! model of the script.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::define::{Need, Use, generalise, operands};
use super::expand::{Expander, Polarity, all_different, is_opaque};
use crate::term::{HoldsTerms, Op, OrderedSet, Term, Type, fingerprint};

/// The prefix of the quantifiers that model-based instantiation may use.
pub const SEARCHED_QUANTIFIERS: &str = "search";

/// An operator, the type of its result, and those of its arguments.
pub type Feature = (Op, Vec<Type>);

pub fn feature(term: Term) -> Feature {
    (term.op(), std::iter::once(&term).chain(term.args()).map(|part| part.ty()).collect())
}

/// Some assertions, and what they rely on.
#[derive(Default)]
pub struct Fragment {
    pub text: String,
    pub declarations: OrderedSet<Arc<str>>,
    pub needs: OrderedSet<Need>,
    pub features: OrderedSet<Feature>,
}

// SAFETY: the pattern names every field. Text, operators and types hold no term.
unsafe impl HoldsTerms for Fragment {
    fn terms(&self) -> impl Iterator<Item = Term> {
        let Fragment { text: _, declarations: _, needs, features: _ } = self;
        needs.iter().flat_map(Need::terms)
    }
}

pub struct Writer<'a> {
    expander: &'a Expander<'a>,
    fragment: Fragment,
    bound: Vec<Term>,
    symbols: FxHashSet<String>,
}

fn components(ty: Type) -> Vec<Type> {
    match ty {
        Type::Pair(left, right) => [components(*left), components(*right)].concat(),
        other => vec![other],
    }
}

fn call(head: &str, args: &[String]) -> String {
    if args.is_empty() { head.to_owned() } else { format!("({head} {})", args.join(" ")) }
}

fn variable_names(variable: Term) -> Vec<String> {
    // The type keeps apart variables of one name, and keeps all of them off the solver's own words.
    let tag = fingerprint(variable.ty()) as u64;
    let sort = if variable.is_bound() { "?" } else { "" };
    (0..components(variable.ty()).len())
        .map(|index| format!("|{}.{tag:x}.{index}{sort}|", variable.name()))
        .collect()
}

/// Whether something is applied to `i + E` or `i − E`, where `E` varies with a quantifier further out.
/// Each instance of that one would double the terms that Z3's model search collects for `i`, and Z3
/// does not count this work against its budget.
fn has_varying_offset(variables: &[Term], body: Term, outer: &[Term]) -> bool {
    let is_shifted = |argument: &Term| {
        matches!(argument.op(), Op::Add | Op::Sub)
            && argument.mentions_any(variables)
            && argument.mentions_any(outer)
    };
    let looks_up = |term: &Term| match term.view() {
        (Op::Apply, &[_, x]) | (Op::In, &[x, _]) => x.maplet_leaves().iter().any(is_shifted),
        _ => false,
    };
    !outer.is_empty() && body.subterms().iter().any(looks_up)
}

impl<'a> Writer<'a> {
    pub fn assertions(expander: &'a Expander<'a>, formulas: &[Term]) -> Fragment {
        let mut writer = Writer {
            expander,
            fragment: Fragment::default(),
            bound: Vec::new(),
            symbols: FxHashSet::default(),
        };
        for formula in formulas.iter().flat_map(|formula| formula.conjuncts()) {
            let text = writer.formula(formula);
            writer.fragment.text += &format!("(assert {text})\n");
        }
        writer.fragment
    }

    fn sort(&mut self, ty: Type) -> String {
        match ty {
            Type::Int => "Int".into(),
            Type::Bool | Type::Predicate => "Bool".into(),
            _ => {
                self.fragment.declarations.insert(format!("(declare-sort |{ty}.| 0)\n").into());
                format!("|{ty}.|")
            }
        }
    }

    fn declare(&mut self, symbol: &str, arguments: &[Type], result: Type) {
        if self.symbols.insert(symbol.to_owned()) {
            let sorts: Vec<String> =
                arguments.iter().flat_map(|ty| components(*ty)).map(|ty| self.sort(ty)).collect();
            let line = format!("(declare-fun {symbol} ({}) {})\n", sorts.join(" "), self.sort(result));
            self.fragment.declarations.insert(line.into());
        }
    }

    /// An uninterpreted function, one for each component of its result.
    fn function(&mut self, name: &str, arguments: &[Type], args: &[String], result: Type) -> Vec<String> {
        let tag =
            fingerprint((arguments.iter().flat_map(|ty| components(*ty)).collect::<Vec<_>>(), result)) as u64;
        let apply = |(index, ty): (usize, Type)| {
            let symbol = format!("|{name}:{tag:x}.{index}|");
            self.declare(&symbol, arguments, ty);
            call(&symbol, args)
        };
        components(result).into_iter().enumerate().map(apply).collect()
    }

    /// `name(x, set)`, where the set's use is not as a whole.
    fn about(
        &mut self,
        name: &str,
        x: Option<Term>,
        set: Term,
        usage: Option<Use>,
        result: Type,
    ) -> Vec<String> {
        let args = [x.map_or(Vec::new(), |x| self.value(x)), vec![self.set(set, usage)]].concat();
        self.function(name, &x.iter().chain([&set]).map(|term| term.ty()).collect::<Vec<_>>(), &args, result)
    }

    fn uninterpreted(&mut self, term: Term) -> String {
        self.fragment.features.insert(feature(term));
        let args = self.values(term.args());
        let types: Vec<Type> = term.args().iter().map(|arg| arg.ty()).collect();
        self.function(&format!("{:?}", term.op()), &types, &args, term.ty()).concat()
    }

    fn formula(&mut self, term: Term) -> String {
        crate::work::tick();
        let mut connect =
            |head: &str| call(head, &term.args().iter().map(|part| self.formula(*part)).collect::<Vec<_>>());
        match term.view() {
            (Op::True, _) => "true".into(),
            (Op::False, _) => "false".into(),
            (Op::Not, _) => connect("not"),
            (Op::And, _) => connect("and"),
            (Op::Or, _) => connect("or"),
            (Op::Implies, _) => connect("=>"),
            (Op::Iff, _) => connect("="),
            (Op::Triggered, &[body, ..]) => self.formula(body),
            (Op::Forall | Op::Exists, _) => self.quantifier(term),
            (Op::Eq, &[left, right]) => {
                let pairs = self.value(left).into_iter().zip(self.value(right));
                let equations: Vec<String> = pairs.map(|(a, b)| format!("(= {a} {b})")).collect();
                if equations.len() == 1 { equations.concat() } else { call("and", &equations) }
            }
            (Op::Lt, args) => call("<", &self.values(args)),
            (Op::Le, args) => call("<=", &self.values(args)),
            (Op::In, &[f, _]) if f.ty().is_relation() && term == f.is_functional() => {
                self.need(f, Use::Whole);
                self.about("function", None, f, Some(Use::Functional), Type::Bool).concat()
            }
            (Op::In, &[x, set]) if set.is(Op::Dom) => {
                let r = set.arg(0);
                if !is_opaque(r) {
                    self.need(r, Use::Whole);
                    self.need(r, Use::Functional);
                }
                self.about("in-dom", Some(x), r, is_opaque(r).then_some(Use::Applied), Type::Bool).concat()
            }
            (Op::In | Op::OpaqueIn, &[x, set]) => {
                let named = !is_opaque(set) || self.expander.is_function(set);
                self.about("in", Some(x), set, named.then_some(Use::Whole), Type::Bool).concat()
            }
            (Op::Partition, [list, ..]) if term == all_different(list.args()) => {
                call("distinct", &self.values(list.args()))
            }
            (Op::Subset | Op::Finite, _) => self.uninterpreted(term),
            _ => unreachable!("{term} is not expanded"),
        }
    }

    fn quantifier(&mut self, term: Term) -> String {
        let (variables, &[body]) = term.binding() else { unreachable!("{term} is not a quantifier") };
        self.bound.extend(variables);
        let names: Vec<String> = variables.iter().flat_map(|variable| variable_names(*variable)).collect();
        let sorts: Vec<String> =
            variables.iter().flat_map(|v| components(v.ty())).map(|ty| self.sort(ty)).collect();
        let text = self.formula(body);
        let trigger = if body.is(Op::Triggered) { &body.args()[1..] } else { &[] };
        let write = |part: &Term| {
            if part.ty() == Type::Predicate { vec![self.formula(*part)] } else { self.value(*part) }
        };
        let patterns: Vec<String> = trigger.iter().map(write).map(|parts| parts[0].clone()).collect();
        self.bound.truncate(self.bound.len() - variables.len());
        let pattern = patterns.join(" ");
        let usable = patterns.iter().all(|p| p.starts_with("(|"))
            && names.iter().all(|name| pattern.contains(name))
            && !["(ite ", "(= ", "(< ", "(<= ", "(not ", "(and ", "(or ", "(=> ", "(forall ", "(exists "]
                .iter()
                .any(|w| pattern.contains(w));
        // Axioms about all sets would keep a model search from ever settling.
        let about_sets = usable && variables.iter().any(|v| v.ty().is_set() || v.name().starts_with('¶'));
        let id = if about_sets || has_varying_offset(variables, body, &self.bound) {
            "match"
        } else {
            SEARCHED_QUANTIFIERS
        };
        let pattern = if usable { format!(" :pattern ({pattern})") } else { String::new() };
        let sorted: Vec<String> =
            names.iter().zip(sorts).map(|(name, sort)| format!("({name} {sort})")).collect();
        let head = if term.is(Op::Forall) { "forall" } else { "exists" };
        format!("({head} ({}) (! {text} :qid {id}{pattern}))", sorted.join(" "))
    }

    fn values(&mut self, terms: &[Term]) -> Vec<String> {
        terms.iter().flat_map(|term| self.value(*term)).collect()
    }

    /// A value's components.
    fn value(&mut self, term: Term) -> Vec<String> {
        let term = self.expander.shape(term);
        if term.ty().is_set() {
            return vec![self.set(term, Some(Use::Whole))];
        }
        let mut arithmetic = |head: &str| {
            self.fragment.features.insert(feature(term));
            vec![call(head, &self.values(term.args()))]
        };
        match term.view() {
            (Op::Number(value), _) if *value < 0.into() => vec![format!("(- {})", -value)],
            (Op::Number(value), _) => vec![value.to_string()],
            (Op::Boolean(value), _) => vec![value.to_string()],
            (Op::Add, _) => arithmetic("+"),
            (Op::Sub | Op::Neg, _) => arithmetic("-"),
            (Op::Mul, _) => arithmetic("*"),
            (Op::Div | Op::Mod | Op::Power, _) => vec![self.partial_arithmetic(term)],
            (Op::Card | Op::Min | Op::Max, _) => vec![self.uninterpreted(term)],
            (Op::BoolOf, &[predicate]) => vec![self.condition(predicate)],
            (Op::Pair, halves) => self.values(halves),
            (Op::If, &[condition, yes, no]) => self.choice(condition, [yes, no], Self::value),
            _ => self.opaque(term),
        }
    }

    fn condition(&mut self, predicate: Term) -> String {
        self.formula(self.expander.predicate(predicate, Polarity::Both))
    }

    fn choice(
        &mut self,
        condition: Term,
        branches: [Term; 2],
        write: impl Fn(&mut Self, Term) -> Vec<String>,
    ) -> Vec<String> {
        match self.condition(condition).as_str() {
            "true" => write(self, branches[0]),
            "false" => write(self, branches[1]),
            test => {
                let pairs = write(self, branches[0]).into_iter().zip(write(self, branches[1]));
                pairs.map(|(yes, no)| format!("(ite {test} {yes} {no})")).collect()
            }
        }
    }

    /// SMT-LIB's `div` rounds down for a positive divisor; Event-B's `÷` truncates.
    fn partial_arithmetic(&mut self, term: Term) -> String {
        let (a, b) = (self.value(term.arg(0)).concat(), self.value(term.arg(1)).concat());
        let literal = term.arg(1).as_number().and_then(|value| i64::try_from(value).ok());
        let quotient = format!("(ite (>= {a} 0) (div {a} {b}) (- (div (- {a}) {b})))");
        let (defined, value) = match (term.op(), literal) {
            (Op::Div, Some(divisor)) if divisor != 0 => return quotient,
            (Op::Div, _) => (format!("(not (= {b} 0))"), quotient),
            (Op::Mod, _) => (format!("(and (>= {a} 0) (> {b} 0))"), format!("(mod {a} {b})")),
            (_, Some(exponent @ 2..=8)) => (format!("(>= {a} 0)"), call("*", &vec![a; exponent as usize])),
            _ => return self.uninterpreted(term),
        };
        format!("(ite {defined} {value} {})", self.uninterpreted(term))
    }

    fn opaque(&mut self, term: Term) -> Vec<String> {
        match term.view() {
            (Op::Var(_), _) => {
                let names = variable_names(term);
                if !self.bound.contains(&term) {
                    names
                        .iter()
                        .zip(components(term.ty()))
                        .for_each(|(name, ty)| self.declare(name, &[], ty));
                }
                names
            }
            (Op::Apply, &[f, pair]) if matches!(f.op(), Op::Prj1 | Op::Prj2) => {
                let mut left = self.value(pair);
                let right = left.split_off(components(pair.ty().components().0).len());
                if f.is(Op::Prj1) { left } else { right }
            }
            (op, &[f, x]) => {
                self.about("apply", Some(x), f, (op == Op::Apply).then_some(Use::Applied), term.ty())
            }
            _ => unreachable!("{term} is not in normal form"),
        }
    }

    /// A set as a term; `usage` asks for the axioms that say what it is.
    fn set(&mut self, set: Term, usage: Option<Use>) -> String {
        let set = self.expander.shape(set);
        if let (Op::If, &[condition, yes, no]) = set.view() {
            return self.choice(condition, [yes, no], |this, branch| vec![this.set(branch, usage)]).concat();
        }
        usage.into_iter().for_each(|usage| self.need(set, usage));
        if is_opaque(set) {
            return self.opaque(set).concat();
        }
        let operands = operands(set);
        let mut args = Vec::new();
        for &operand in &operands {
            // The axioms of a set look through its operands, unless they are parameters.
            let needed =
                usage.is_some() && (self.expander.options.counting || operand.mentions_any(&self.bound));
            args.extend(if operand.ty().is_set() && !needed {
                vec![self.set(operand, None)]
            } else {
                self.value(operand)
            });
        }
        let name = match set.op().binder_arity() {
            Some(_) => format!("set-{:x}", fingerprint(generalise(set, |_| true).0.alpha_normal())),
            None => format!("{:?}", set.op()),
        };
        if usage == Some(Use::Whole) {
            self.fragment.features.insert(feature(set));
        }
        self.function(
            &name,
            &operands.iter().map(|operand| operand.ty()).collect::<Vec<_>>(),
            &args,
            set.ty(),
        )
        .concat()
    }

    fn need(&mut self, set: Term, usage: Use) {
        let set = self.expander.shape(set);
        if let (Op::If, [_, branches @ ..]) = set.view() {
            return branches.iter().for_each(|branch| self.need(*branch, usage));
        }
        let known_function = set.is_var() && self.expander.is_function(set);
        if is_opaque(set) && (usage == Use::Whole) != known_function {
            return;
        }
        let (set, parameters) = generalise(set, |operand| operand.mentions_any(&self.bound));
        self.fragment.needs.insert(Need { set, parameters, usage });
    }
}
