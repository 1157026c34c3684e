//! Finds Magic: parts of a model that prove only because nothing can implement them.

mod finding;
pub mod outright;
mod satisfy;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::model::{Component, Event, INITIALISATION, Machine, Model};
use crate::obligation::{self, Hypothesis, Id, Obligation, Role, Sequent, feasibility};
use crate::prove::{Care, Prover, in_parallel};
use crate::refute::Counterexample;
use crate::term::Term;
pub use finding::{Finding, Kind, Step};
use satisfy::{Truth, decide, settle};

/// The obligations that would settle a check, but are not known to be proved.
#[derive(Default)]
pub struct Doubts(FxHashSet<Id>);

impl Doubts {
    pub fn new(unproved: impl Iterator<Item = Id>) -> Doubts {
        let settles =
            |id: &Id| id.kind == obligation::Kind::Fis || id.event.as_deref() == Some(INITIALISATION);
        Doubts(unproved.filter(settles).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn about_initialisation(&self, machine: &Machine) -> bool {
        self.0.iter().any(|id| *id.component == *machine.name && id.event.as_deref() == Some(INITIALISATION))
    }

    fn about_feasibility(&self, machine: &Machine, event: &Event, action: &str) -> bool {
        self.0.contains(&Id::new(&machine.name, Some(&event.name), Some(action), obligation::Kind::Fis))
    }
}

#[derive(Clone, Copy)]
enum Mode<'a> {
    Examine,
    Screen(&'a Doubts),
}

/// Every check, with examples.
pub fn examine(model: &Model, prover: &Prover) -> Vec<Finding> {
    Checks { prover, mode: Mode::Examine }.run(model)
}

/// The cheap checks: only what can be proved wrong at once, and is not settled by the obligations.
pub fn screen(model: &Model, prover: &Prover, doubts: &Doubts) -> Vec<Finding> {
    Checks { prover, mode: Mode::Screen(doubts) }.run(model)
}

fn label(hypothesis: &Hypothesis) -> String {
    format!("{}/{}", hypothesis.component, hypothesis.label)
}

/// Whether the obligation assumes all that one of the findings has shown to be impossible.
pub fn is_vacuous(obligation: &Obligation, findings: &[Finding]) -> bool {
    let impossible =
        [Kind::ContradictoryAxioms, Kind::ContradictoryInvariants, Kind::DeadEvent, Kind::MagicAction];
    let assumed =
        |wanted: &String| obligation.sequent.hypotheses().any(|hypothesis| label(hypothesis) == *wanted);
    findings
        .iter()
        .any(|finding| impossible.contains(&finding.kind) && finding.labels.iter().rev().all(assumed))
}

struct Checks<'a> {
    prover: &'a Prover,
    mode: Mode<'a>,
}

/// A component's axioms and invariants. A theorem is left out: if it is false, its own obligation says so.
struct Stated<'a> {
    component: &'a Component,
    hypotheses: Arc<[Hypothesis]>,
    axioms: usize,
}

impl Stated<'_> {
    /// `⊥` from the first `count` hypotheses, with the component's own as the focus.
    fn absurdity(&self, count: usize) -> Sequent {
        let own = self.hypotheses[..count].iter().position(|h| &*h.component == self.component.name());
        let depth = own.unwrap_or(0);
        Sequent {
            shared: self.hypotheses.clone(),
            depth,
            local: self.hypotheses[depth..count].to_vec(),
            goal: Term::truth(false),
        }
    }
}

impl Checks<'_> {
    fn is_screening(&self) -> bool {
        matches!(self.mode, Mode::Screen(_))
    }

    fn care(&self, when_screening: Care) -> Care {
        if self.is_screening() { when_screening } else { Care::Full }
    }

    fn run(&self, model: &Model) -> Vec<Finding> {
        let state = |component| {
            let hypotheses: Arc<[_]> =
                obligation::shared_hypotheses(component).iter().filter(|h| !h.theorem).cloned().collect();
            Stated {
                component,
                axioms: hypotheses.iter().filter(|h| h.role == Role::Axiom).count(),
                hypotheses,
            }
        };
        let components: Vec<Stated> = model.components.iter().map(state).collect();
        let jobs = self.prover.options.jobs;
        let mut findings: Vec<Finding> = Vec::new();
        let mut sound = Vec::new();
        for (stated, found) in
            components.iter().zip(in_parallel(&components, jobs, |stated| self.consistency(stated)))
        {
            // A contradiction is reported where it arises, not in all that inherits it.
            let covers = |f: &Finding| {
                f.kind.is_magic() && f.labels.iter().all(|l| stated.hypotheses.iter().any(|h| label(h) == *l))
            };
            if !findings.iter().any(covers) {
                findings.extend(found);
            }
            if let (Component::Machine(machine), false) = (stated.component, findings.iter().any(covers)) {
                sound.extend(
                    machine.events.iter().map(Some).chain([None]).map(|event| (stated, machine, event)),
                );
            }
        }
        let check = |&(stated, machine, event): &(&Stated, &Arc<Machine>, Option<&Arc<Event>>)| match event {
            Some(event) => self.event(stated, machine, event),
            None => Vec::from_iter((!self.is_screening()).then(|| self.deadlock(stated, machine))),
        };
        findings.extend(in_parallel(&sound, jobs, check).into_iter().flatten());
        findings.retain(|finding| !self.is_screening() || finding.kind != Kind::Undecided);
        findings
    }

    fn consistency(&self, stated: &Stated) -> Vec<Finding> {
        let component = stated.component;
        let mut questions = Vec::new();
        let (contexts, machine) = match component {
            Component::Context(context) => (&context.extends, None),
            Component::Machine(machine) => (&machine.sees, Some(&**machine)),
            Component::Theory(_) => (&Vec::new(), None),
        };
        let own = |role: Role| {
            stated.hypotheses.iter().any(|h| h.role == role && &*h.component == component.name())
        };
        let joins = contexts.last().is_some_and(|last| last.extends.len() + 1 < contexts.len());
        let inherits_join = machine
            .and_then(|m| m.refines.as_ref())
            .is_some_and(|parent| parent.sees.len() == contexts.len());
        // Theories may contradict each other, and an axiom about all types may fail at one of this model's.
        let is_theory_axiom = |h: &Hypothesis| {
            h.basis.as_ref().is_some_and(|basis| !h.is_lemma() && !basis.holds_by_construction())
        };
        if own(Role::Axiom)
            || stated.hypotheses.iter().any(is_theory_axiom)
            || joins && !inherits_join && stated.axioms > 0
        {
            questions.push((Kind::ContradictoryAxioms, "axioms", stated.axioms));
        }
        // An initialisation that establishes the invariants shows that they can hold.
        let established = |machine: &Machine| matches!(self.mode, Mode::Screen(doubts) if !doubts.about_initialisation(machine));
        if machine.is_some_and(|m| !m.lineage().into_iter().all(established))
            && stated.axioms < stated.hypotheses.len()
        {
            questions.push((Kind::ContradictoryInvariants, "invariants", stated.hypotheses.len()));
        }
        let mut findings = Vec::new();
        for (kind, what, count) in questions {
            let sequent = stated.absurdity(count);
            let finding =
                |kind, message: String| Finding::new(kind, component.name(), "", component.place(), message);
            let ask =
                |sequent: &Sequent| settle(self.prover, sequent, self.care(Care::Screen), machine, None);
            let mut truth = ask(&sequent);
            // The definitions of datatypes can keep the solver from a plain contradiction among the rest.
            let is_definition = |h: &Hypothesis| h.basis.is_some() && !is_theory_axiom(h);
            if matches!(truth, Truth::Open)
                && sequent.hypotheses().any(is_definition)
                && let follows @ Truth::Follows(_) = ask(&sequent.without(|_, h| is_definition(h)))
            {
                truth = follows;
            }
            match truth {
                Truth::Follows(core) => {
                    let axioms_only = core.iter().all(|position| *position < stated.axioms);
                    let (kind, what) =
                        if axioms_only { (Kind::ContradictoryAxioms, "axioms") } else { (kind, what) };
                    let message =
                        format!("the {what} contradict each other, so everything follows from them");
                    return vec![Finding { labels: labels(&sequent, &core), ..finding(kind, message) }];
                }
                Truth::Fails(example) => {
                    findings.push(Finding {
                        example: Some(*example),
                        ..finding(Kind::Feasible, format!("the {what} can hold"))
                    });
                }
                Truth::Open => findings.push(finding(
                    Kind::Undecided,
                    format!("it is unshown that the {what} can hold together"),
                )),
            }
        }
        findings
    }

    fn event(&self, stated: &Stated, machine: &Machine, event: &Event) -> Vec<Finding> {
        let name = |label: &str| format!("{}/{label}", event.name);
        let guards = event.guards.iter().filter(|guard| !guard.theorem);
        let local: Vec<_> = guards
            .map(|guard| Hypothesis::of_clause(&machine.name, &name(&guard.label), Role::Guard, guard))
            .collect();
        let depth = if event.is_initialisation() { stated.axioms } else { stated.hypotheses.len() };
        let enabled = Sequent { shared: stated.hypotheses.clone(), depth, local, goal: Term::truth(false) };
        let ask = |sequent: &Sequent, care| {
            settle(self.prover, sequent, self.care(care), Some(machine), Some(event))
        };
        let finding =
            |kind, place, message: String| Finding::new(kind, &machine.name, &event.name, place, message);
        let mut findings = Vec::new();
        let is_seen_above = |context: &str| {
            machine.refines.iter().flat_map(|above| &above.sees).any(|seen| seen.name == context)
        };
        let new_axioms =
            machine.sees.iter().filter(|seen| !is_seen_above(&seen.name)).flat_map(|c| &c.axioms);
        let own_clause_bears = |guard: &Hypothesis| {
            let mut own = machine.invariants.iter().chain(new_axioms.clone());
            own.any(|clause| clause.formula.mentions_any(guard.formula.free()))
        };
        let inherited = event.refines.iter().any(|refined| refined.guards.len() == event.guards.len())
            && event
                .guards
                .iter()
                .all(|guard| event.refines[0].guards.iter().any(|g| g.formula == guard.formula))
            && !enabled.local.iter().any(own_clause_bears);
        if !(enabled.local.is_empty() || inherited && self.is_screening()) {
            findings.push(match ask(&enabled, Care::Glance) {
                Truth::Follows(core) => {
                    let message = "no state that meets the invariants enables this event".to_owned();
                    return vec![Finding { labels: labels(&enabled, &core), ..finding(Kind::DeadEvent, &event.place, message) }];
                }
                Truth::Fails(example) => {
                    Finding { example: Some(*example), ..finding(Kind::Feasible, &event.place, "the event can be enabled".into()) }
                }
                Truth::Open => {
                    let message = "feasibility is unshown: no values were found that enable this event, nor a proof that there are none";
                    finding(Kind::Undecided, &event.place, message.into())
                }
            });
        }
        for action in event.actions.iter().filter(|action| !action.is_deterministic()) {
            let copied = event.abstract_actions().iter().any(|other| other.same_as(action));
            if let Mode::Screen(doubts) = self.mode
                && !doubts.about_feasibility(machine, event, &action.label)
                && (copied || event.abstract_actions().iter().all(|a| a.is_deterministic()))
            {
                continue;
            }
            let mut happens = enabled.clone();
            happens.local.push(Hypothesis::new(
                &machine.name,
                &name(&action.label),
                Role::Choice,
                action.before_after(),
            ));
            let about =
                |kind, what: &str| finding(kind, &action.place, format!("{}: {action} {what}", action.label));
            let example = match ask(&happens, Care::Screen) {
                Truth::Follows(core) => {
                    findings.push(Finding {
                        labels: labels(&happens, &core),
                        ..about(Kind::MagicAction, "is never feasible")
                    });
                    continue;
                }
                _ if self.is_screening() => continue,
                Truth::Fails(example) => Some(*example),
                Truth::Open => None,
            };
            let always = Sequent { goal: feasibility(action), ..enabled.clone() };
            let attempt = |sequent: &Sequent| self.prover.support(sequent, &[], Care::Screen);
            let proved = outright::support(self.prover, &always, attempt).is_some();
            findings.push(match if proved { Truth::Follows(Vec::new()) } else { ask(&always, Care::Full) } {
                Truth::Follows(_) => Finding { example, ..about(Kind::Feasible, "is always feasible") },
                Truth::Fails(state) => Finding {
                    example: Some(*state),
                    ..about(Kind::PartialAction, "is infeasible in some states")
                },
                Truth::Open => Finding {
                    example,
                    ..about(Kind::Undecided, "may be infeasible: its feasibility is unshown")
                },
            });
        }
        findings
    }

    fn deadlock(&self, stated: &Stated, machine: &Machine) -> Finding {
        let (shared, depth) = (stated.hypotheses.clone(), stated.hypotheses.len());
        let sequent = Sequent { shared, depth, local: Vec::new(), goal: obligation::some_enabled(machine) };
        let finding = |kind, message| Finding::new(kind, &machine.name, "", &machine.place, message);
        match decide(self.prover, &sequent, machine) {
            Truth::Follows(_) => finding(Kind::Feasible, "some event is always enabled"),
            Truth::Open => finding(Kind::Undecided, "freedom from deadlock is unshown"),
            Truth::Fails(state) => Finding {
                example: Some(Counterexample { false_part: None, ..*state }),
                ..finding(
                    Kind::Deadlock,
                    "a state meets the invariants and enables no event; it may be unreachable",
                )
            },
        }
    }
}

fn labels(sequent: &Sequent, core: &[usize]) -> Vec<String> {
    core.iter().map(|position| label(sequent.hypothesis(*position))).collect()
}
