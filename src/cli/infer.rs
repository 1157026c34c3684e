//! `obligo infer`

use super::Ending;
use super::input::Input;
use super::options::{self, Selection, Solving, Stopping};
use super::output::{self, DataFormat};
use crate::pipeline::{Control, Request};
use crate::report::{self, harmless};

const EXAMPLES: &str = "\
Example:
  obligo infer Park.eventb

Exit codes:
  0  with the lines shown, everything is proved
  1  the model is wrong, so that no invariant can help
  2  the model has errors, or the usage is wrong
  3  something stays unproved";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    selection: Selection,
    /// Also close deadlock-freedom obligations, for every machine
    #[arg(long, visible_alias = "dlf")]
    deadlock_freedom: bool,
    /// The form of the results
    #[arg(long, value_enum, default_value_t)]
    format: DataFormat,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    stopping: Stopping,
}

pub fn run(arguments: &Arguments) -> Ending {
    let control = Control { cancel: arguments.stopping.on_time_or_interrupt(), ..Control::default() };
    let project = arguments.input.load()?;
    let (deadlock_freedom, only) = (arguments.deadlock_freedom, arguments.selection.only.clone());
    let plan = options::plan(&project, &Request { deadlock_freedom, only, ..Request::default() })?;
    let session = arguments.solving.session(&project, &arguments.input.paths);
    let spinner = output::spinner();
    let inferred = session.infer(&plan, &control);
    spinner.finish_and_clear();
    output::warn_all(&inferred.warnings);
    output::cache_warnings(&session);
    output::print_coloured(&match arguments.format {
        DataFormat::Text => report::inferred(&inferred),
        data => harmless(&data.render(&inferred, String::new)?),
    })?;
    Ok(inferred.status)
}
