//! Chooses the type instances of definitions, axioms and lemmas that some formulas need.

use super::{Language, Nature, Statement, Use, Uses, generic};
use crate::kernel::specification::Flaw;
use crate::load::limits;
use crate::model::{Given, Givens, Standing};
use crate::term::{OrderedSet, Type, TypeBinding};

/// An axiom can speak of an operator at `T` and at `ℙ(T)`, and so ask for instances without end.
const ROUNDS_OF_AXIOMS: usize = 3;
const MOST_INSTANCES_OF_A_STATEMENT: usize = 16;

impl Language {
    /// The uses, each after those that it is built on. `None` past the limits.
    pub fn closure(&self, uses: impl IntoIterator<Item = Use>) -> Option<Uses> {
        let (mut closed, mut met) = (Uses::default(), Uses::default());
        let mut pending: Vec<(Use, bool)> = uses.into_iter().map(|used| (used, false)).collect();
        pending.reverse();
        while let Some((used, is_ready)) = pending.pop() {
            if is_ready {
                closed.insert(used);
            } else if met.insert(used.clone()) {
                let is_huge = |ty: &Type| ty.to_string().len() > limits::TYPE_LENGTH;
                if met.len() > limits::THEORY_INSTANCES || used.types.iter().any(is_huge) {
                    return None;
                }
                let binding = self.binding(&used);
                let parts = self.symbols[used.symbol].uses.iter().rev();
                let carriers = generic::carriers(used.types.iter().copied());
                pending.push((used, true));
                pending.extend(carriers.into_iter().filter_map(|name| Some((self.type_use(name)?, false))));
                pending.extend(parts.map(|part| (part.instantiate(&binding), false)));
            }
        }
        Some(closed)
    }

    pub(super) fn binding(&self, used: &Use) -> TypeBinding {
        self.symbols[used.symbol]
            .signature
            .parameters
            .iter()
            .copied()
            .zip(used.types.iter().copied())
            .collect()
    }

    /// The hypotheses for formulas with these uses: definitions, then axioms, then lemmas. A lemma that speaks
    /// of no symbol is taken at each of `types`. `None` past the limits.
    pub fn givens(&self, uses: &Uses, types: &[Type]) -> Option<Result<Givens, Flaw>> {
        let (lemmas, axioms): (Vec<&Statement>, Vec<&Statement>) =
            self.statements.iter().map(|s| &**s).partition(|s| s.given.standing == Standing::Lemma);
        let mut used = self.closure(uses.iter().cloned())?;
        let mut chosen: OrderedSet<(usize, TypeBinding)> = OrderedSet::default();
        for round in 0.. {
            let known = chosen.len();
            for (index, axiom) in axioms.iter().enumerate() {
                // Axioms without parameters are finitely many, and none that matters may be left out.
                if round < ROUNDS_OF_AXIOMS || chosen.iter().all(|(other, _)| *other != index) {
                    chosen.extend(self.axiom_bindings(axiom, &used, types).into_iter().map(|b| (index, b)));
                }
            }
            if chosen.len() == known {
                break;
            }
            for (index, binding) in chosen.iter().skip(known) {
                used.extend(axioms[*index].uses.iter().map(|part| part.instantiate(binding)));
            }
            used = self.closure(used)?;
        }

        chosen.sort_by_key(|(index, _)| *index);
        let mut statements: Vec<Given> =
            chosen.iter().map(|(index, binding)| instance(&axioms[*index].given, binding)).collect();
        for lemma in lemmas {
            statements
                .extend(self.lemma_bindings(lemma, &used, types).iter().map(|b| instance(&lemma.given, b)));
        }
        Some(Givens::new(self.specifications(&used), statements))
    }

    /// An axiom matters once one of its axiomatic symbols is used. One that has none is a claim about what is
    /// defined, and matters once any of its symbols is used.
    fn axiom_bindings(&self, axiom: &Statement, used: &Uses, types: &[Type]) -> Vec<TypeBinding> {
        let is_axiomatic = |part: &&Use| self.symbols[part.symbol].nature == Nature::Axiomatic;
        let mut triggers: Vec<&Use> = axiom.uses.iter().filter(is_axiomatic).collect();
        if triggers.is_empty() {
            triggers.extend(&axiom.uses);
        }
        if triggers.is_empty() {
            // Its consequences serve as lemmas at these types, so the checks for Magic must see it there too.
            let at = |ty: &Type| axiom.parameters.iter().map(|parameter| (*parameter, *ty)).collect();
            let instances = types.iter().take(MOST_INSTANCES_OF_A_STATEMENT).map(at);
            return instances.chain([TypeBinding::new()]).collect();
        }
        let starts = triggers.iter().flat_map(|trigger| matches(trigger, axiom, used, &TypeBinding::new()));
        completed(starts.collect(), axiom, used)
    }

    /// A lemma is wanted where its symbols are all in use already.
    fn lemma_bindings(&self, lemma: &Statement, used: &Uses, types: &[Type]) -> Vec<TypeBinding> {
        if let (true, &[parameter]) = (lemma.uses.is_empty(), &lemma.parameters[..]) {
            return types
                .iter()
                .take(MOST_INSTANCES_OF_A_STATEMENT)
                .map(|ty| vec![(parameter, *ty)])
                .collect();
        }
        let is_present = |part: &Use, binding: &TypeBinding| {
            let symbol = &self.symbols[part.symbol];
            let is_plain_value = symbol.nature == Nature::Abbreviation && symbol.arguments.is_empty();
            is_plain_value && lemma.uses.len() > 1 || used.contains(&part.instantiate(binding))
        };
        let mut bindings = completed(vec![TypeBinding::new()], lemma, used);
        bindings.retain(|binding| lemma.uses.iter().all(|part| is_present(part, binding)));
        bindings
    }
}

/// Each way to extend the binding so that a use of the statement is among those that are `used`.
fn matches(part: &Use, statement: &Statement, used: &Uses, binding: &TypeBinding) -> Vec<TypeBinding> {
    let extended = |other: &Use| {
        let mut binding = binding.clone();
        generic::bind_all(&part.types, &other.types, &statement.parameters, &mut binding).then_some(binding)
    };
    used.iter().filter(|other| other.symbol == part.symbol).filter_map(extended).collect()
}

/// Binds more parameters where the statement's other uses allow. The rest stay as carrier sets.
fn completed(mut bindings: Vec<TypeBinding>, statement: &Statement, used: &Uses) -> Vec<TypeBinding> {
    // The last uses are the outermost ones, whose types say most.
    for part in statement.uses.iter().rev() {
        let mut next: OrderedSet<TypeBinding> = OrderedSet::default();
        for binding in bindings {
            let mut found = matches(part, statement, used, &binding);
            if found.is_empty() {
                found.push(binding);
            }
            for mut binding in found {
                binding.sort();
                next.insert(binding);
            }
        }
        bindings = next.into_iter().take(MOST_INSTANCES_OF_A_STATEMENT).collect();
    }
    bindings
}

fn instance(given: &Given, binding: &TypeBinding) -> Given {
    let at = |term| generic::instantiate_term(term, binding);
    Given { formula: at(given.formula), defined: at(given.defined), ..given.clone() }
}
