//! `obligo explore`

use std::sync::Arc;

use super::Ending;
use super::options::{Input, Solving};
use super::output::{self, Reporting};
use crate::explore::{Explorer, Settings};
use crate::model::{Component, Machine};
use crate::report::Report;

const EXAMPLES: &str = "\
Examples:
  obligo explore machines/as-printed/QueueRR.eventb
  obligo explore machines/Queue.eventb --size QUEUE=4 --size ITEM=2 --constant maxqueue=3";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Search only this machine [default: every machine in the paths]
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// The size of a carrier set; the others grow from 1
    #[arg(long = "size", value_name = "SET=N", value_parser = size)]
    sizes: Vec<(String, u32)>,
    /// The value of a constant, in Event-B
    #[arg(long = "constant", value_name = "NAME=VALUE", value_parser = assignment)]
    constants: Vec<(String, String)>,
    /// Stop after this many states of a machine [default: 300000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// Stop when the states take this much memory [default: 1024]
    #[arg(long, value_name = "MEGABYTES")]
    max_memory: Option<u32>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reporting: Reporting,
}

fn assignment(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("expected NAME=VALUE".into())
}

fn size(text: &str) -> Result<(String, u32), String> {
    let (name, value) = assignment(text)?;
    Ok((
        name,
        value.parse().ok().filter(|size| (1..=2_000).contains(size)).ok_or("a size is from 1 to 2000")?,
    ))
}

impl Arguments {
    fn override_settings(&self, mut settings: Settings) -> Settings {
        settings.sizes.extend(self.sizes.iter().cloned());
        settings.constants.extend(self.constants.iter().cloned());
        settings.max_states = self.max_states.unwrap_or(settings.max_states);
        settings.max_megabytes = self.max_memory.unwrap_or(settings.max_megabytes);
        settings
    }

    fn check_names(&self, machines: &[&Arc<Machine>]) -> Result<(), String> {
        let contexts = || machines.iter().flat_map(|machine| &machine.sees);
        if let Some((name, _)) = self
            .sizes
            .iter()
            .find(|(name, _)| !contexts().flat_map(|c| &c.sets).any(|s| s.to_string() == *name))
        {
            return Err(format!("error: there is no carrier set `{name}`"));
        }
        match self
            .constants
            .iter()
            .find(|(name, _)| !contexts().flat_map(|c| &c.constants).any(|c| c.name() == name))
        {
            Some((name, _)) => Err(format!("error: there is no constant `{name}`")),
            None => Ok(()),
        }
    }
}

pub fn run(arguments: &Arguments) -> Ending {
    let project = arguments.input.load()?;
    let model = &project.model;
    let wanted = |index: usize, machine: &Machine| {
        arguments.machine.as_ref().map_or(model.requested.contains(&index), |name| *name == machine.name)
    };
    let machines = model.components.iter().enumerate().filter_map(|(index, component)| match component {
        Component::Machine(machine) if wanted(index, machine) => Some(machine),
        _ => None,
    });
    let machines: Vec<&Arc<Machine>> = machines.collect();
    if machines.is_empty() {
        return Err("error: there is no such machine to explore".into());
    }
    arguments.check_names(&machines)?;
    let prover = arguments.solving.prover(&project, &arguments.input.paths);
    let mut report = Report::new("explore");
    for machine in machines {
        let settings = arguments.override_settings(project.config.explore(&machine.name));
        let bar = output::progress(None, "states");
        let explored = Explorer {
            prover: &prover,
            settings: &settings,
            progress: &|states| bar.set_position(states as u64),
        }
        .explore(machine);
        bar.finish_and_clear();
        let (exploration, findings) = explored.map_err(|why| format!("error: {}: {why}", machine.name))?;
        report.explored.push(exploration);
        report.findings.extend(findings);
    }
    arguments.reporting.emit(&report, Some(model), &[], "")
}
