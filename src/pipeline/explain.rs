//! How one obligation arose, and how it ended.

use serde::Serialize;

use super::outline::{Line, outline};
use super::suggest::suggest;
use super::{Command, Control, Entry, Plan, Report, Session, Status, VERSION, Verdict};
use crate::magic::{self, Finding};
use crate::model::Event;
use crate::obligation::{Hypothesis, Id, Obligation};
use crate::prove::{Care, Tier};
use crate::term::OrderedSet;

#[derive(Serialize)]
pub struct Explanation {
    version: u32,
    /// The one obligation, in the same form as in `prove`'s report.
    pub obligations: [Entry; 1],
    /// What makes its hypotheses contradictory.
    pub findings: Vec<Finding>,
    pub meaning: &'static str,
    pub events: Vec<String>,
    pub steps: Vec<String>,
    pub hypotheses: Vec<String>,
    /// Those of the hypotheses that the kernel wrote, from the definitions of theories.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub definitions: Vec<String>,
    pub rules: Vec<&'static str>,
    pub simplified: String,
    /// The kernel's proof, as a tree.
    pub proof: Vec<Line>,
    /// The hypotheses that the proof cannot do without.
    pub used: Vec<String>,
    pub advice: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hinted>,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub status: Status,
}

#[derive(Serialize)]
pub struct Hinted {
    /// The text of an `obligo.ron`.
    pub config: String,
    /// Whether the obligation was proved with it. If not, it fits the sequent and is there to be edited.
    pub proves: bool,
}

impl Session<'_> {
    /// What `prove` reports of this one obligation, with only the findings that make it vacuous.
    pub fn report_on(&self, plan: &Plan, obligation: &Obligation, control: &Control) -> Report {
        let mut report = Report::new(Command::Explain);
        self.decide(&[obligation], control, &|| (), &mut report);
        let warnings = report.warnings.clone();

        // What the proof rests on is proved too, so that `assumes` lists only what really is open.
        let mut decided = OrderedSet::from_iter([obligation.id()]);
        loop {
            let assumed: OrderedSet<&String> = report.obligations.iter().flat_map(|e| &e.assumes).collect();
            let is_due = |id: Id| assumed.contains(&id.to_string()) && !decided.contains(&id);
            let due: Vec<&Obligation> = plan.all.iter().filter(|other| is_due(other.id())).collect();
            if due.is_empty() {
                break;
            }
            decided.extend(due.iter().map(|other| other.id()));
            self.decide(&due, control, &|| (), &mut report);
        }
        self.conclude(plan, &[obligation], None, control, &mut report);
        report.obligations.truncate(1);
        report.findings.retain(|finding| magic::is_vacuous(obligation, std::slice::from_ref(finding)));
        report.warnings = warnings;
        report.count();
        report
    }

    pub fn explain(&self, plan: &Plan, obligation: &Obligation, control: &Control) -> Explanation {
        let mut report = self.report_on(plan, obligation, control);
        let status = report.status();
        let entry = report.obligations.remove(0);
        let (task, rules) = self.prover.task(&obligation.sequent, obligation.subject);
        let verdict = entry.verdict;
        let mut explanation = Explanation {
            version: VERSION,
            findings: report.findings,
            meaning: obligation.kind.meaning(),
            events: events(obligation),
            steps: steps(obligation),
            hypotheses: obligation.sequent.hypotheses().map(labelled).collect(),
            definitions: obligation
                .sequent
                .hypotheses()
                .filter(|h| h.is_definition())
                .map(labelled)
                .collect(),
            rules,
            simplified: task.goal.to_string(),
            proof: Vec::new(),
            used: Vec::new(),
            advice: Vec::new(),
            hint: None,
            obligations: [entry],
            warnings: [report.warnings, report.unfinished].concat(),
            status,
        };
        let look_closer = || match verdict {
            Verdict::Proved => self.show_proof(obligation, &mut explanation),
            Verdict::Unknown => self.advise(obligation, &mut explanation),
            Verdict::Refuted => {}
        };
        if let Err(stopped) = self.limited(control).guard(look_closer) {
            explanation.warnings.push(format!("the explanation is incomplete: {stopped}"));
        }
        explanation
    }

    fn advise(&self, obligation: &Obligation, explanation: &mut Explanation) {
        explanation.advice = advice(obligation, &explanation.obligations[0]);
        let Some(suggestion) = suggest(&self.prover, obligation) else { return };
        if suggestion.proves {
            explanation.advice.clear();
        }
        let config = suggestion.as_config(&obligation.full_name());
        explanation.hint = Some(Hinted { config, proves: suggestion.proves });
    }

    /// The cache keeps no proofs, so this one is found again.
    fn show_proof(&self, obligation: &Obligation, explanation: &mut Explanation) {
        let (sequent, hints) = (&obligation.sequent, self.prover.hints(&obligation.full_name()));
        let mut proof = self.prover.proof(obligation);
        proof.advance(Tier::Thorough);
        let Some(proved) = proof.proved() else {
            let why = proof.failure().unwrap_or("it was not found again");
            return explanation.warnings.push(format!("the proof cannot be shown: {why}"));
        };
        explanation.proof = outline(&proved.theorem, sequent);
        let fewest = self.prover.minimal_support(sequent, proved.used.clone(), hints, Care::Brief);
        explanation.used = fewest.iter().map(|position| labelled(sequent.hypothesis(*position))).collect();
    }
}

fn labelled(hypothesis: &Hypothesis) -> String {
    format!("{}/{}: {}", hypothesis.component, hypothesis.label, hypothesis.formula)
}

fn events(obligation: &Obligation) -> Vec<String> {
    let line = |role: &str, event: &Event| {
        let actions: Vec<String> = event.actions.iter().map(ToString::to_string).collect();
        let effect = if actions.is_empty() { "skip".into() } else { actions.join(" ∥ ") };
        format!("{role} {} ≙ {effect}", event.name)
    };
    let Some(event) = &obligation.event else { return Vec::new() };
    let mut lines = vec![line("concrete", event)];
    lines.extend(event.refines.iter().map(|refined| line("abstract", refined)));
    lines
}

fn steps(obligation: &Obligation) -> Vec<String> {
    let mut steps: Vec<String> =
        obligation.steps.iter().map(|(what, formula)| format!("{what}  =  {formula}")).collect();
    if let Some((what, _)) = obligation.steps.last() {
        steps.push(format!("[concrete] {what}  =  {}", obligation.sequent.goal));
    }
    steps
}

fn advice(obligation: &Obligation, entry: &Entry) -> Vec<String> {
    let mut advice = Vec::new();
    if entry.candidate.is_some() {
        advice.push("read the candidate: if the unchecked hypotheses allow it, the model is wrong".into());
    }
    if obligation.machine.is_some() {
        advice.push("run `obligo explore` on the machine, in case the goal is false".into());
    }
    advice.push("state the open subgoal, or a step towards it, as a theorem just before this element".into());
    advice
}
