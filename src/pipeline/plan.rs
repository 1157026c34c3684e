//! Which obligations a run is about.

use rustc_hash::FxHashSet;
use wildmatch::WildMatch;

use super::Shard;
use crate::model::Component;
use crate::obligation::{Obligation, Refinement};
use crate::project::Project;
use crate::source::suggestion;

const NAIVE: &str = "`naive` is the lecture's formula (1), for teaching; it is no valid test of refinement";
const EMPTY: &str = "the model is well typed but has no obligations, so nothing about it is checked";

#[derive(Clone, Default)]
pub struct Request {
    pub refinement: Refinement,
    /// For every machine, and not only those that `obligo.ron` names.
    pub deadlock_freedom: bool,
    /// Patterns, one of which `Component/name` must hold; none means all.
    pub only: Vec<String>,
    /// The number of this part, from 1, and how many parts there are.
    pub shard: Option<(usize, usize)>,
}

pub struct Plan {
    pub all: Vec<Obligation>,
    /// The positions in `all` of those to decide.
    selected: Vec<usize>,
    pub shard: Option<Shard>,
    pub warnings: Vec<String>,
}

impl Plan {
    /// Fails if the request has patterns and no obligation matches one.
    pub fn new(project: &Project, request: &Request) -> Result<Plan, String> {
        Plan::of(project, project.generate(request.refinement, request.deadlock_freedom), request)
    }

    /// The same, where all of the project's obligations have been generated already.
    pub fn of(project: &Project, all: Vec<Obligation>, request: &Request) -> Result<Plan, String> {
        let mut warnings = Vec::new();
        match request.refinement {
            Refinement::Naive => warnings.push(NAIVE.to_owned()),
            Refinement::Split => warnings.extend(stale_hints(project, &all)),
            Refinement::Conjugate => {}
        }
        if all.is_empty() && project.model.errors().next().is_none() {
            warnings.push(EMPTY.to_owned());
        }
        let mut plan = Plan { selected: matching(&all, &request.only)?, all, shard: None, warnings };
        if let Some((index, count)) = request.shard {
            let shard = Shard::new(index, count, &plan.selected());
            plan.selected = shard.share(&plan.selected);
            plan.shard = Some(shard);
        }
        Ok(plan)
    }

    pub fn selected(&self) -> Vec<&Obligation> {
        self.selected.iter().map(|position| &self.all[*position]).collect()
    }

    /// A bare name means the obligation of a component in the path before one of its dependencies.
    pub fn find(&self, project: &Project, name: &str) -> Result<&Obligation, String> {
        let model = &project.model;
        let is_requested = |obligation: &&Obligation| {
            model.requested.iter().map(|index| &model.components[*index]).any(|component| {
                let is_machine = matches!(component, Component::Machine(_));
                component.name() == &*obligation.component && is_machine == obligation.machine.is_some()
            })
        };
        let mut named: Vec<&Obligation> =
            self.all.iter().filter(|other| other.name == name || other.full_name() == name).collect();
        if named.iter().any(is_requested) {
            named.retain(is_requested);
        }
        match named[..] {
            [only] => Ok(only),
            [] => Err(format!(
                "there is no obligation `{name}`; `obligo obligations` lists all, such as{}",
                listed(&self.nearest_first(name))
            )),
            _ => Err(format!("several obligations are called `{name}`; name one of{}", listed(&named))),
        }
    }

    fn nearest_first(&self, name: &str) -> Vec<&Obligation> {
        let parts: Vec<&str> = name.split('/').collect();
        let shared = |other: &Obligation| other.full_name().split('/').filter(|p| parts.contains(p)).count();
        let mut all: Vec<&Obligation> = self.all.iter().collect();
        all.sort_by_cached_key(|other| std::cmp::Reverse(shared(other)));
        all
    }
}

fn listed(obligations: &[&Obligation]) -> String {
    obligations.iter().take(8).map(|obligation| format!("\n  {}", obligation.full_name())).collect()
}

fn matching(all: &[Obligation], only: &[String]) -> Result<Vec<usize>, String> {
    let mut positions: Vec<usize> = (0..all.len()).collect();
    if only.is_empty() {
        return Ok(positions);
    }
    let patterns: Vec<WildMatch> = only.iter().map(|text| WildMatch::new(&format!("*{text}*"))).collect();
    positions.retain(|position| patterns.iter().any(|pattern| pattern.matches(&all[*position].full_name())));
    if positions.is_empty() {
        return Err(format!("no obligation matches `{}`", only.join("` or `")));
    }
    Ok(positions)
}

fn stale_hints(project: &Project, all: &[Obligation]) -> Vec<String> {
    let names: FxHashSet<String> = all.iter().map(Obligation::full_name).collect();
    let is_lost = |name: &str| project.model.provisional.iter().any(|c| name.starts_with(&format!("{c}/")));
    let stale = project.config.hints.keys().filter(|name| !names.contains(*name) && !is_lost(name));
    let warning = |name: &String| {
        let nearest = suggestion(name, &names).map_or(String::new(), |help| format!("; {help}"));
        format!("obligo.ron has hints for {name}, which is no obligation{nearest}")
    };
    stale.map(warning).collect()
}
