//! Splits a run into shards, and joins their reports.

use serde::{Deserialize, Serialize};

use super::{Command, Report, VERSION};
use crate::obligation::Obligation;
use crate::term::fingerprint;

/// One part of a run that was split over machines.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
    /// A hash of all the run's obligations, this shard's or not.
    pub model: String,
}

impl Shard {
    pub fn new(index: usize, count: usize, obligations: &[&Obligation]) -> Shard {
        let all: Vec<_> = obligations.iter().map(|o| (o.full_name(), o.sequent.fingerprint())).collect();
        Shard { index, count, model: format!("{:032x}", fingerprint(all)) }
    }

    /// Dealing in turn spreads each event's obligations, and so the hard ones, over all shards.
    pub fn share<T: Copy>(&self, all: &[T]) -> Vec<T> {
        all.iter().copied().skip(self.index - 1).step_by(self.count).collect()
    }
}

/// The report that one run would have given. Each part comes with its file's name.
pub fn merge(mut parts: Vec<(String, Report)>) -> Result<Report, String> {
    let mut first: Option<(&String, &Shard)> = None;
    for (file, report) in &parts {
        if report.version != VERSION {
            return Err(format!(
                "{file} has version {}, and this obligo reads version {VERSION}",
                report.version
            ));
        }
        let shard = report.shard.as_ref().ok_or(format!("{file} is not the result of `prove --shard`"))?;
        let (other, expected) = *first.get_or_insert((file, shard));
        if shard.model != expected.model {
            return Err(format!("{file} and {other} come from different models, or from different options"));
        }
        if shard.count != expected.count || !(1..=shard.count).contains(&shard.index) {
            return Err(format!(
                "{file} is shard {}/{}, but {other} is one of {}",
                shard.index, shard.count, expected.count
            ));
        }
    }
    let count = first.map_or(0, |(_, shard)| shard.count);
    let index = |part: &(String, Report)| part.1.shard.as_ref().map_or(0, |shard| shard.index);
    parts.sort_by_key(index);
    if let Some(pair) = parts.windows(2).find(|pair| index(&pair[0]) == index(&pair[1])) {
        return Err(format!("{} and {} are both shard {}/{count}", pair[0].0, pair[1].0, index(&pair[0])));
    }
    if let Some(missing) =
        (1..=count).find(|wanted| parts.get(wanted - 1).is_none_or(|part| index(part) != *wanted))
    {
        return Err(format!("shard {missing}/{count} is missing"));
    }
    let mut merged = Report::new(Command::Prove);
    let longest = parts.iter().map(|(_, report)| report.obligations.len()).max().unwrap_or(0);
    merged.obligations.extend(
        (0..longest).flat_map(|turn| parts.iter().filter_map(move |(_, r)| r.obligations.get(turn).cloned())),
    );
    for (_, report) in parts {
        let same = |a: &crate::magic::Finding, b: &crate::magic::Finding| {
            (a.kind, &a.component, &a.element, &a.labels) == (b.kind, &b.component, &b.element, &b.labels)
        };
        for finding in report.findings {
            if !merged.findings.iter().any(|known| same(known, &finding)) {
                merged.findings.push(finding);
            }
        }
        merged.errors.extend(report.errors);
        merged.warnings.extend(report.warnings);
        merged.unfinished.extend(report.unfinished);
    }
    for messages in [&mut merged.errors, &mut merged.warnings, &mut merged.unfinished] {
        messages.sort();
        messages.dedup();
    }
    merged.settle(&[]);
    merged.count();
    Ok(merged)
}
