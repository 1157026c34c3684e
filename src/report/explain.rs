//! An explanation as text.

use super::details::Details;
use super::terminal::entry_heading;
use super::words::abridged;
use crate::pipeline::{Explanation, Line, Verdict};

/// A reason that would end to the right of this gets a row of its own.
const WIDTH: usize = 90;

fn reason(line: &Line) -> String {
    let mut means = line.by.clone();
    match line.laws[..] {
        [] => {}
        [law] => means.push(format!("the law {law}")),
        _ => means.push(format!("the laws {}", abridged(line.laws.iter().map(ToString::to_string)))),
    }
    let how = match &line.supposed {
        Some(how) => how.clone(),
        None if means.is_empty() => "by logic".to_owned(),
        None => format!("by {}", means.join(", ")),
    };
    if line.from.is_empty() { how } else { format!("{how}, from {}", abridged(line.from.iter().cloned())) }
}

fn proof(lines: &[Line]) -> Vec<String> {
    let number_width = format!("({})", lines.len()).len();
    let mut rows = Vec::new();
    for line in lines {
        let (number, indent) = (format!("({})", line.number), "│ ".repeat(line.depth));
        let (claim, reason) = (format!("{number:<number_width$} {indent}{}", line.formula), reason(line));
        if claim.chars().count() + reason.chars().count() <= WIDTH {
            rows.push(format!("{claim}    {reason}"));
        } else {
            rows.extend([claim, format!("{:number_width$} {indent}    {reason}", "")]);
        }
    }
    rows
}

pub fn explanation(explanation: &Explanation) -> String {
    let Explanation { obligations: [entry], rules, simplified, .. } = explanation;
    let mut details = Details::default();
    details.line("asks that", explanation.meaning);
    details.lines("events", &explanation.events);
    details.lines("wp steps", &explanation.steps);
    details.lines("definitions", &explanation.definitions);
    details
        .lines("hypotheses", explanation.hypotheses.iter().filter(|h| !explanation.definitions.contains(h)));
    if entry.verdict == Verdict::Proved {
        details.line("goal", &entry.goal);
    }
    details.line("egg rules", if rules.is_empty() { "none applied".into() } else { rules.join(", ") });
    if *simplified != entry.goal {
        details.line("simplified", simplified);
    }
    details.lines("proved by", &entry.strategy);
    details.lines("proof", proof(&explanation.proof));
    details.lines("using", &explanation.used);
    details.line("assumes", entry.assumes.join(", "));
    details.0.extend(Details::of_entry(entry).0);
    for finding in &explanation.findings {
        details.line("vacuous", format!("{}: {}", finding.message, finding.labels.join(", ")));
    }
    details.lines("try", &explanation.advice);
    if let Some(hint) = &explanation.hint {
        let lead = match hint.proves {
            true => "this proves it; save it as obligo.ron, or add its entry to the hints there",
            false => "none that was tried proves it; this one fits, as a start to edit in obligo.ron",
        };
        details.lines("hint", [lead, &hint.config]);
    }
    format!("{}{details}", entry_heading(entry))
}
