//! The names in scope, and the checking of one formula against them.

use rossi::formula::{
    AssignmentKind, ProblemKind, SealedTypeEnvironment, TypeCheckResult, TypeEnvironmentBuilder,
};
use rossi::{Assignment, Expression, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::convert::{Converted, Converter, from_type, to_type};
use super::raw::{Labelled, Name, Origin};
use crate::model::{Action, Clause, Diagnostic, Effect, Severity};
use crate::term::{Op, Term, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Set,
    Constant,
    Variable,
    /// A variable of the abstraction that this machine drops.
    Abstract,
    /// A variable that an earlier refinement dropped.
    Gone,
    Parameter,
}

/// Names that a formula may use in addition to sets, constants and parameters.
pub type Visible<'a> = &'a [Role];

#[derive(Default)]
pub struct Scope {
    names: FxHashMap<String, (Role, Option<Type>)>,
    pub diagnostics: Vec<Diagnostic>,
    /// Set once a formula is lost to an error, after which a missing type is only its echo.
    pub damaged: bool,
}

impl Scope {
    pub fn error(&mut self, origin: &Origin, message: impl Into<String>) {
        self.diagnostics.push(origin.error(message));
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic { severity: Severity::Warning, ..origin.error(message) });
    }

    pub fn role(&self, name: &str) -> Option<Role> {
        self.names.get(name).map(|entry| entry.0)
    }

    /// Returns false, changing nothing, if the name is taken.
    pub fn add(&mut self, name: &str, role: Role, ty: Option<Type>) -> bool {
        let free = !self.names.contains_key(name);
        if free {
            self.names.insert(name.to_owned(), (role, ty));
        }
        free
    }

    pub fn set_role(&mut self, name: &str, role: Role) {
        self.names.entry(name.to_owned()).and_modify(|entry| entry.0 = role);
    }

    pub fn remove(&mut self, name: &str) {
        self.names.remove(name);
    }

    pub fn declare(&mut self, name: &Name, role: Role, ty: Option<Type>) -> bool {
        let plain = rossi::names::is_valid_math_identifier(&name.text) && !name.text.ends_with('\'');
        let added = plain && self.add(&name.text, role, ty);
        if !added {
            let fault = match self.role(&name.text) {
                None => "is not a valid name",
                Some(Role::Gone) => "was dropped by an earlier refinement and cannot come back",
                Some(_) => "is already declared",
            };
            self.error(&name.origin, format!("`{}` {fault}", name.text));
        }
        added
    }

    /// The declared names as variables; `givers` says what should have given them a type.
    pub fn typed<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>, givers: &str) -> Vec<Term> {
        let mut variables = Vec::new();
        for name in names {
            match self.names.get(&name.text) {
                Some((_, Some(ty))) => variables.push(Term::var(&name.text, *ty)),
                Some((_, None)) if !self.damaged => {
                    self.error(&name.origin, format!("no {givers} gives `{}` a type", name.text));
                }
                _ => {}
            }
        }
        variables
    }

    pub fn unique_labels<'a>(&mut self, inherited: &[&str], labels: impl IntoIterator<Item = &'a Name>) {
        let mut seen: FxHashSet<&str> = inherited.iter().copied().collect();
        for label in labels {
            if label.text.is_empty() {
                self.error(&label.origin, "this needs a label");
            } else if !seen.insert(&label.text) {
                self.error(&label.origin, format!("duplicate label `{}`", label.text));
            }
        }
    }

    fn environment(
        &mut self,
        free: &[String],
        origin: &Origin,
        visible: Visible,
    ) -> Option<SealedTypeEnvironment> {
        let mut environment = TypeEnvironmentBuilder::new();
        let before = self.diagnostics.len();
        for name in free {
            let fault = match self.names.get(name) {
                None => "is not declared",
                Some((role, ty))
                    if matches!(role, Role::Set | Role::Constant | Role::Parameter)
                        || visible.contains(role) =>
                {
                    ty.iter().for_each(|ty| environment.insert(name, to_type(*ty)));
                    continue;
                }
                Some((Role::Variable, _)) => "has no value before INITIALISATION",
                Some(_) => "is an abstract variable that has disappeared here",
            };
            self.diagnostics.push(origin.error_at(origin.find_word(name), format!("`{name}` {fault}")));
        }
        (self.diagnostics.len() == before).then(|| environment.into_snapshot())
    }

    /// Checks a formula, learns the types that it gives, and converts it.
    fn check<F, T>(
        &mut self,
        (origin, visible): (&Origin, Visible),
        free: &[String],
        infer: impl FnOnce(&SealedTypeEnvironment) -> TypeCheckResult<F>,
        convert: impl FnOnce(F, &mut Converter) -> Converted<T>,
    ) -> Option<T> {
        let checked = self.environment(free, origin, visible).and_then(|environment| {
            let result = infer(&environment);
            if let Some(problem) = result.problems.first() {
                let untyped = matches!(
                    problem.kind,
                    ProblemKind::UntypedExpression | ProblemKind::UntypedIdentifier(_)
                );
                if !(untyped && self.damaged) {
                    let message = self.type_error(&problem.kind, free, origin);
                    self.diagnostics.push(origin.error_at(problem.span, message));
                }
            }
            for (name, ty) in result.inferred.iter() {
                self.names.entry(name.to_owned()).and_modify(|entry| entry.1 = from_type(ty).ok());
            }
            let mut converter = Converter::default();
            let mut converted = convert(result.typed?, &mut converter);
            if let Some(name) = converter.carriers.iter().find(|name| self.role(name) != Some(Role::Set)) {
                converted = Err(format!("type error: `{name}` is used as a type, but is not a carrier set"));
            }
            converted.map_err(|why| self.error(origin, why)).ok()
        });
        self.damaged |= checked.is_none();
        checked
    }

    fn type_error(&self, problem: &ProblemKind, free: &[String], origin: &Origin) -> String {
        let known = |name: &String| match self.names.get(name)? {
            (Role::Set, _) => None,
            (_, ty) => Some(format!("{name} ⦂ {}", (*ty)?)),
        };
        let types = free.iter().filter_map(known).take(6).collect::<Vec<_>>().join(", ");
        let mut message = match problem {
            ProblemKind::UntypedIdentifier(name) => format!("type error: cannot tell the type of `{name}`"),
            ProblemKind::UntypedExpression => "type error: cannot tell the type of this expression".into(),
            ProblemKind::UncheckableApplication => {
                "this is not a predicate; operators of the Theory plug-in are not supported".into()
            }
            _ if types.is_empty() => "type error: the types do not match".into(),
            _ => format!("type error: the types do not match ({types})"),
        };
        if let Some(old) =
            ["id", "prj1", "prj2"].iter().find(|name| origin.find_word(&format!("{name}(")).is_some())
        {
            message += &format!("; for Rodin 0.9's `{old}(S)`, write `S ◁ {old}`");
        }
        message
    }

    pub fn predicate(&mut self, raw: &Labelled<Predicate>, visible: Visible) -> Option<Clause> {
        let origin = &raw.label.origin;
        let infer = |environment: &_| raw.formula.type_check(environment);
        let clause =
            self.check((origin, visible), raw.formula.free_identifiers(), infer, |typed, converter| {
                Ok(clause(raw, converter.predicate(&typed)?, converter.predicate(&typed.wd_lemma())?))
            })?;
        let vacuous = |term: &Term| term.is(Op::Exists) && term.binding().1[0].is(Op::Implies);
        if clause.formula.subterms().iter().any(vacuous) {
            self.warn(origin, "`∃x·P ⇒ Q` holds as soon as some x falsifies P; was `∃x·P ∧ Q` meant?");
        }
        Some(clause)
    }

    pub fn expression(&mut self, raw: &Labelled<Expression>, visible: Visible) -> Option<Clause> {
        let infer = |environment: &_| raw.formula.type_check(environment);
        self.check((&raw.label.origin, visible), raw.formula.free_identifiers(), infer, |typed, converter| {
            Ok(clause(raw, converter.expression(&typed)?, converter.predicate(&typed.wd_lemma())?))
        })
    }

    pub fn action(&mut self, label: &Name, raw: &Assignment) -> Option<Action> {
        let infer = |environment: &_| raw.type_check(environment);
        self.check((&label.origin, &[Role::Variable]), raw.free_identifiers(), infer, |typed, converter| {
            let variables = converter.expressions(typed.assigned_identifiers())?;
            if !variables.iter().all(|variable| variable.is_var()) {
                return Err("only a variable can be assigned".into());
            }
            let defined = converter.predicate(&typed.wd_lemma())?;
            let effect = match typed.kind() {
                AssignmentKind::BecomesEqualTo { values, .. } => {
                    Effect::Becomes(converter.expressions(values)?)
                }
                AssignmentKind::BecomesMemberOf { .. } if variables.len() > 1 => {
                    return Err("`:∈` takes one variable; use `:∣` for several".into());
                }
                AssignmentKind::BecomesMemberOf { set, .. } => Effect::MemberOf(converter.expression(set)?),
                AssignmentKind::BecomesSuchThat { pred, .. } => {
                    converter.bound = variables.iter().map(|variable| variable.primed()).collect();
                    Effect::SuchThat(converter.predicate(pred)?)
                }
            };
            Ok(Action { label: label.text.clone(), place: label.origin.place(), variables, effect, defined })
        })
    }
}

fn clause<T>(raw: &Labelled<T>, formula: Term, defined: Term) -> Clause {
    Clause {
        label: raw.label.text.clone(),
        place: raw.label.origin.place(),
        theorem: raw.theorem,
        formula,
        defined,
    }
}
