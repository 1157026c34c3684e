//! Axioms, theorems and proof rules: what each must prove, and what may be assumed from then on.

use rustc_hash::FxHashSet;

use super::written::{Block, Inference, Rewrite, Side};
use super::{Builder, Proposition, generally, same};
use crate::load::formula::{Checked, Sort};
use crate::load::language::{Uses, generic};
use crate::load::raw::{Labelled, Name, Origin};
use crate::load::scope::Role;
use crate::model::{ClaimKind, Given, Standing, is_trivial};
use crate::source::Code;
use crate::term::{Op, Term, Type};

/// Whether Rodin asks that it is well defined. For a rule's predicates it does so once there is a connective.
fn needs_check(checked: &Checked) -> bool {
    let is_compound =
        matches!(checked.formula().op(), Op::And | Op::Or | Op::Implies | Op::Forall | Op::Exists);
    is_compound || !checked.defined.is(Op::True)
}

impl Builder<'_, '_> {
    /// Gives the symbols that it uses.
    pub(super) fn axiom(&mut self, written: &Labelled) -> Uses {
        let Some((axiom, uses)) = self.statement(written, ClaimKind::AxiomDefined, Standing::Axiom) else {
            return Uses::default();
        };
        self.state(axiom, &uses, &written.formula);
        uses
    }

    pub(super) fn theorem(&mut self, written: &Labelled) {
        let Some((mut lemma, uses)) = self.statement(written, ClaimKind::TheoremDefined, Standing::Lemma)
        else {
            return;
        };
        let proposition = Proposition::new(&written.label, ClaimKind::Theorem, lemma.formula, &uses);
        lemma.rests_on.extend(self.claim(&proposition, lemma.rests_on.first().cloned()));
        self.state(lemma, &uses, &written.formula);
    }

    /// Checks a predicate, and claims that it is well defined.
    fn statement(
        &mut self,
        written: &Labelled,
        kind: ClaimKind,
        standing: Standing,
    ) -> Option<(Given, Uses)> {
        self.scope.uses.clear();
        let checked = self.formula(&written.formula, Sort::Predicate)?;
        let uses = std::mem::take(&mut self.scope.uses);
        let rests_on =
            Vec::from_iter(self.claim(&Proposition::new(&written.label, kind, checked.defined, &uses), None));
        let given = self.given(&written.label.text, checked.formula(), standing);
        Some((Given { defined: checked.defined, rests_on, ..given }, uses))
    }

    pub(super) fn block(&mut self, block: &Block, labels: &mut FxHashSet<String>) {
        let mut variables = Vec::new();
        for variable in &block.variables {
            match self.ty(&variable.set) {
                Some(ty) => variables.extend(self.local(&variable.name, ty)),
                None => _ = self.scope.losses.names.insert(variable.name.text.clone()),
            }
        }
        for rule in &block.rewrites {
            let sides = rule.sides.iter().flat_map(|side| [&side.condition, &side.right]);
            if self.admits(&rule.label, sides.chain([&rule.left]), labels) {
                self.rewrite(rule, &variables);
            }
        }
        for rule in &block.inferences {
            if self.admits(&rule.label, rule.premises.iter().chain([&rule.conclusion]), labels) {
                self.inference(rule, &variables);
            }
        }
        self.scope.remove_all(Role::Parameter);
    }

    /// Begins a rule, unless it cannot be one here.
    fn admits<'o>(
        &mut self,
        label: &Name,
        mut formulas: impl Iterator<Item = &'o Origin>,
        labels: &mut FxHashSet<String>,
    ) -> bool {
        self.scope.uses.clear();
        if let Some(origin) = formulas.find(|origin| origin.text().contains('$')) {
            let message = "a rule with a predicate variable beside a quantifier is neither proved nor used";
            self.scope.warn(origin, Code::Unsupported, message);
            return false;
        }
        self.scope.is_new_label(labels, label)
    }

    fn rewrite(&mut self, rule: &Rewrite, variables: &[Term]) -> Option<()> {
        let sort = self.scope.sort_of(&rule.left);
        let left = self.formula(&rule.left, sort)?;
        let wanted = Some(left.formula().ty()).filter(|ty| *ty != Type::Predicate);
        let (mut sides, mut labels) = (Vec::new(), FxHashSet::default());
        for side in &rule.sides {
            let condition = self.formula(&side.condition, Sort::Predicate)?;
            let right = self.scope.check_as(&side.right, sort, wanted)?;
            self.scope.is_new_label(&mut labels, &side.label).then_some(())?;
            sides.push((side, condition, right));
        }
        let uses = std::mem::take(&mut self.scope.uses);
        for (side, condition, right) in &sides {
            self.side(rule, side, [&left, condition, right], variables, &uses);
        }
        let some_condition = Term::any(sides.iter().map(|(_, condition, _)| condition.formula()));
        if rule.is_complete && !is_trivial(some_condition) {
            let defined = Term::all(sides.iter().map(|(_, condition, _)| condition.defined));
            let goal = generally(variables, left.defined.and(defined), some_condition);
            self.claim(&Proposition::new(&rule.label, ClaimKind::Complete, goal, &uses), None);
        }
        Some(())
    }

    fn side(&mut self, rule: &Rewrite, side: &Side, parts: [&Checked; 3], variables: &[Term], uses: &Uses) {
        let [left, condition, right] = parts;
        let label = generic::interned(&side.label.text);
        let proposition = |kind, premise, conclusion| Proposition {
            origin: side.right.clone(),
            ..Proposition::new(&rule.label, kind, generally(variables, premise, conclusion), uses)
        };
        let applies = Term::all([left.defined, condition.defined, condition.formula()]);
        let equation = same(left.formula(), right.formula());
        let mut rests_on = Vec::new();
        if needs_check(condition) {
            self.claim(
                &proposition(ClaimKind::ConditionDefined(label), left.defined, condition.defined),
                None,
            );
        }
        if needs_check(right) {
            rests_on.extend(
                self.claim(&proposition(ClaimKind::SideDefined(label), applies, right.defined), None),
            );
        }
        let sound = proposition(ClaimKind::Rewrite(label), applies.and(right.defined), equation);
        rests_on.extend(self.claim(&sound, None));
        // A rule that only unfolds an operator says nothing once the operator has been replaced.
        if !left.formula().alpha_equals(right.formula()) {
            let formula = generally(variables, applies, equation.and(right.defined));
            let lemma = self.given(&rule.label.text, formula, Standing::Lemma);
            self.state(Given { rests_on, ..lemma }, uses, &side.right);
        }
    }

    fn inference(&mut self, rule: &Inference, variables: &[Term]) -> Option<()> {
        let mut premises = Vec::new();
        for origin in &rule.premises {
            let premise = self.formula(origin, Sort::Predicate)?;
            premises.extend([premise.defined, premise.formula()]);
        }
        let conclusion = self.formula(&rule.conclusion, Sort::Predicate)?;
        // A rule is applied only to formulas that are well defined.
        let goal = generally(variables, Term::all(premises).and(conclusion.defined), conclusion.formula());
        let uses = std::mem::take(&mut self.scope.uses);
        self.propose(Proposition::new(&rule.label, ClaimKind::Inference, goal, &uses));
        Some(())
    }
}
