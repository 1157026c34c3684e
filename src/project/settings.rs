//! What the files of settings say about the components of a model, by their names in that model.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use crate::config::Config;
use crate::explore;
use crate::load::Loader;
use crate::prove::Hint;
use crate::source::{Code, Diagnostic, Place};

pub struct Settings {
    /// The `obligo.ron` of the first path that has one.
    pub file: Option<PathBuf>,
    /// That file and every other that governs a component.
    pub files: BTreeSet<PathBuf>,
    /// The largest that is asked for.
    pub budget: f64,
    pub hints: BTreeMap<String, Vec<Hint>>,
    deadlock_freedom: BTreeSet<String>,
    explore: BTreeMap<String, (explore::Settings, Place)>,
}

impl Default for Settings {
    fn default() -> Settings {
        let (files, hints, deadlock_freedom, explore) = Default::default();
        Settings { file: None, files, budget: 1.0, hints, deadlock_freedom, explore }
    }
}

impl Settings {
    /// Where two files speak of one component, the first one counts.
    pub(super) fn new(
        loader: &mut Loader,
        governed: &[(usize, Arc<Config>)],
        first: Option<&Arc<Config>>,
    ) -> Settings {
        let mut settings =
            Settings { file: first.and_then(|config| config.file.clone()), ..Settings::default() };
        let budgets =
            governed.iter().filter(|(_, config)| config.file.is_some()).map(|(_, config)| config.budget);
        settings.budget = budgets.reduce(f64::max).unwrap_or(settings.budget);
        for (index, config) in governed {
            settings.files.extend(config.file.clone());
            let name = loader.model.components[*index].name();
            for spelling in [name, &loader.records[*index].name] {
                loader.diagnostics.extend(settings.overruled(config, name, spelling));
                settings.add(config, name, spelling);
            }
        }
        settings
    }

    /// A warning if the file has settings for a search that an earlier file has settled already.
    fn overruled(&self, config: &Config, name: &str, spelling: &str) -> Option<Diagnostic> {
        let (own, (_, earlier)) = (config.explore_place(spelling)?, self.explore.get(name)?);
        let message = format!("these settings are not used for {name}, as those at {earlier} come first");
        (own.file != earlier.file).then(|| Diagnostic::new(Code::UnmatchedSetting, &own, message).warning())
    }

    fn add(&mut self, config: &Config, name: &str, spelling: &str) {
        if config.wants_deadlock_freedom(spelling) {
            self.deadlock_freedom.insert(name.to_owned());
        }
        if let Some(place) = config.explore_place(spelling) {
            self.explore.entry(name.to_owned()).or_insert((config.explore(spelling), place));
        }
        let prefix = format!("{spelling}/");
        for (key, hints) in &config.hints {
            if let Some(obligation) = key.strip_prefix(&prefix) {
                self.hints.entry(format!("{name}/{obligation}")).or_insert_with(|| hints.clone());
            }
        }
    }

    pub fn wants_deadlock_freedom(&self, machine: &str) -> bool {
        self.deadlock_freedom.contains(machine)
    }

    pub fn explore(&self, machine: &str) -> explore::Settings {
        self.explore.get(machine).map(|(settings, _)| settings.clone()).unwrap_or_default()
    }

    pub fn explore_place(&self, machine: &str) -> Option<Place> {
        self.explore.get(machine).map(|(_, place)| place.clone())
    }
}
