//! The last lines of a report: what the proofs hang on, and the counts.

use std::cmp::Reverse;

use super::details::Details;
use super::words::{abridged, counted, one_line};
use super::{Entry, Report};
use crate::magic::Kind;
use crate::pipeline::{Command, Verdict};
use crate::term::OrderedMap;

/// The unproved obligations that proofs rest on, each with the number of those proofs, the largest first.
fn assumed(report: &Report) -> Vec<(&str, usize)> {
    let mut counts: OrderedMap<&str, usize> = OrderedMap::default();
    for name in report.obligations.iter().flat_map(|entry| &entry.assumes) {
        *counts.entry(name).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| Reverse(*count));
    counts
}

fn assumption(report: &Report, name: &str, proofs: usize) -> String {
    // Several obligations may have the name, and the worst of them is meant.
    let named = report.obligations.iter().filter(|entry| entry.full_name() == name);
    let state = match named.map(|entry| entry.verdict).max() {
        None | Some(Verdict::Proved) => "was not part of this run",
        Some(Verdict::Refuted) => "is refuted",
        Some(Verdict::Unknown) => "is unknown",
    };
    let rest = if proofs == 1 { "rests" } else { "rest" };
    format!("{name} {state}, and {} {rest} on it", counted(proofs, "proof"))
}

/// What is said of many obligations at once.
pub fn closing(report: &Report) -> Details {
    const MOST_ASSUMPTIONS: usize = 5;
    let those = |wanted: fn(&Entry) -> bool| report.obligations.iter().filter(move |entry| wanted(entry));
    let mut details = Details::default();
    details.line("vacuous", abridged(those(|entry| entry.vacuous).map(Entry::full_name)));
    details.line("recorded", abridged(those(|entry| entry.accepted).map(Entry::full_name)));

    let assumed = assumed(report);
    let (heaviest, others) = assumed.split_at(assumed.len().min(MOST_ASSUMPTIONS));
    details.lines("assumed", heaviest.iter().map(|(name, proofs)| assumption(report, name, *proofs)));
    if !others.is_empty() {
        details.line("", format!("and {} more, which --verbose lists under each proof", others.len()));
    }

    let mut unfinished = report.unfinished.clone();
    if let Some(reason) = those(|entry| entry.unfinished).find_map(|entry| entry.reason.as_ref()) {
        let left = abridged(those(|entry| entry.unfinished).map(Entry::full_name));
        unfinished.insert(0, format!("{reason}, so these are unknown: {left}"));
    }
    details.lines("unfinished", unfinished);
    details
}

pub fn summary(report: &Report) -> String {
    let faults = report.findings.iter().filter(|finding| report.is_fault(finding)).count();
    let undecided = report.findings.iter().filter(|finding| finding.kind == Kind::Undecided).count();
    let warnings = report.findings.len() - faults - undecided;
    match report.command {
        Command::Magic if !report.unfinished.is_empty() => {
            "the checks did not end, so nothing is shown".to_owned()
        }
        Command::Magic => format!(
            "{faults} Magic, {}, {undecided} undecided, {} shown feasible",
            counted(warnings, "warning"),
            report.examples.len()
        ),
        Command::Explore => {
            let bounds = report.explored.iter().flat_map(|exploration| &exploration.instances);
            let states = counted(bounds.clone().map(|bound| bound.states).sum(), "state");
            let instances = counted(bounds.count(), "finite instance");
            format!("{} in {states} of {instances}; other instances may differ", counted(faults, "fault"))
        }
        Command::Prove | Command::Explain => verdicts(report, faults, warnings),
    }
}

fn verdicts(report: &Report, magic: usize, dead_events: usize) -> String {
    let s = &report.summary;
    let conditional = match assumed(report)[..] {
        [(only, _)] => format!("proved only if {} holds", one_line(only)),
        ref several => format!("proved only if {} unproved ones hold", several.len()),
    };
    let counts = [
        (s.proved_assuming, conditional.as_str()),
        (s.vacuous, "of the proofs vacuous"),
        (s.confirmed, "of the proofs confirmed"),
        (s.unconfirmed, "unconfirmed"),
        (s.refuted, "refuted"),
        (s.probably_false, "unknown but probably false"),
        (s.unknown - s.accepted - s.probably_false, "unknown with no counterexample found"),
        (s.accepted, "unknown as recorded"),
        (magic, "Magic"),
        (dead_events, if dead_events == 1 { "dead event" } else { "dead events" }),
    ];
    let mut parts = Vec::new();
    if s.proved > 0 || s.proved_assuming == 0 {
        parts.push(format!("{} proved", s.proved));
    }
    parts
        .extend(counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")));
    let line = format!("{}: {}", counted(s.obligations, "obligation"), parts.join(", "));
    let errors = counted(report.errors.len(), "error");
    match report.obligations.iter().filter(|entry| entry.provisional).count() {
        _ if report.errors.is_empty() => line,
        0 => format!("{line}; {errors}"),
        provisional => format!("{line}; {errors}, so {} provisional", counted(provisional, "verdict")),
    }
}
