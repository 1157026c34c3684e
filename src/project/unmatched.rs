//! Warns of each name in `obligo.ron` that matches nothing, since what it asks for is then not done.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use wildmatch::WildMatch;

use crate::config::Config;
use crate::explore;
use crate::load::{Kind, Loader};
use crate::model::{Component, Machine};
use crate::source::{Code, Diagnostic, suggestion};

/// The folders of a run's paths.
pub fn folders_of(loader: &Loader, paths: &[PathBuf]) -> Vec<PathBuf> {
    let files = &loader.library.files;
    let folder =
        |path: PathBuf| if files.is_folder(&path) { Some(path) } else { path.parent().map(Path::to_owned) };
    paths.iter().filter_map(|path| folder(files.resolve(path).ok()?)).collect()
}

/// The components that a file of settings may mean. A run may load only some of them.
struct Known<'a, 'l> {
    loader: &'a mut Loader<'l>,
    loaded: Vec<(String, Kind)>,
    folders: Vec<PathBuf>,
    /// Read from the folders when first needed.
    others: Option<Vec<(String, Kind)>>,
}

impl Known<'_, '_> {
    fn others(&mut self) -> &[(String, Kind)] {
        self.others.get_or_insert_with(|| {
            let library = &mut self.loader.library;
            let below: BTreeSet<PathBuf> =
                self.folders.iter().flat_map(|folder| library.tree(folder).0).collect();
            below.iter().flat_map(|folder| library.names_in(folder)).collect()
        })
    }

    /// `None` if there is a component that passes the test, and otherwise the names of those of that kind.
    fn lacks(&mut self, kind: Option<Kind>, test: impl Fn(&str) -> bool) -> Option<Vec<String>> {
        let names = |all: &[(String, Kind)]| -> Vec<String> {
            all.iter()
                .filter(|(_, other)| kind.is_none_or(|kind| kind == *other))
                .map(|(name, _)| name.clone())
                .collect()
        };
        let mut known = names(&self.loaded);
        if !known.iter().any(|name| test(name)) {
            known.extend(names(self.others()));
        }
        (!known.iter().any(|name| test(name))).then_some(known)
    }
}

/// `governed` has the indices of the components that the file governs.
pub fn warn(loader: &mut Loader, config: &Config, governed: &[usize], searched: &[PathBuf]) {
    let (mut loaded, mut machines) = (Vec::new(), Vec::new());
    for index in governed {
        let (component, name) = (&loader.model.components[*index], &loader.records[*index].name);
        let mut kind = Kind::Context;
        if let Component::Machine(machine) = component {
            kind = Kind::Machine;
            machines.push((name.clone(), machine.clone()));
        }
        loaded.extend([(component.name().to_owned(), kind), (name.clone(), kind)]);
    }
    let ungoverned = ungoverned_machines(loader, governed);
    let home = config.file.as_ref().and_then(|file| file.parent()).map(Path::to_owned);
    let folders = home.iter().chain(&config.search_paths).chain(searched).cloned().collect();
    let mut known = Known { loader, loaded, folders, others: None };
    let mut warnings = Vec::new();

    for (field, name, loss) in config.machine_names() {
        let pattern = WildMatch::new(name);
        let matches =
            |machine: &str| if field == "links" { machine == name } else { pattern.matches(machine) };
        let is_governed = known.loaded.iter().any(|(own, kind)| *kind == Kind::Machine && matches(own));
        if !is_governed && let Some(other) = ungoverned.iter().find(|other| matches(other)) {
            let message = format!("this file does not govern the machine `{other}`, so {loss}");
            let help = "move this setting to the `obligo.ron` nearest to that machine".to_owned();
            warnings.push(warning(config, field, name, message, Some(help)));
        } else if let Some(names) = known.lacks(Some(Kind::Machine), matches) {
            let message = format!("there is no machine `{name}`, so {loss}");
            warnings.push(warning(config, field, name, message, nearest(name, &names)));
        }
    }
    for key in config.hints.keys() {
        if let Some(names) = known.lacks(None, |component| key.starts_with(&format!("{component}/"))) {
            let name = key.split('/').next().unwrap_or(key);
            let message = format!("there is no component `{name}`, so the hints for `{key}` are not used");
            warnings.push(warning(config, "hints", key, message, nearest(name, &names)));
        }
    }
    for (key, settings) in &config.explore {
        let pattern = WildMatch::new(key);
        let matching: Vec<_> = machines.iter().filter(|(name, _)| pattern.matches(name)).collect();
        let whole =
            matching.iter().all(|(_, machine)| !known.loader.model.provisional.contains(&machine.name));
        let strays = stray_names(settings, &Vec::from_iter(matching.iter().map(|(_, machine)| &**machine)));
        // A name may be meant for a machine that this run does not load.
        let is_unloaded =
            |name: &str| pattern.matches(name) && matching.iter().all(|(loaded, _)| loaded != name);
        if matching.is_empty()
            || strays.is_empty()
            || !whole
            || known.lacks(Some(Kind::Machine), is_unloaded).is_none()
        {
            continue;
        }
        for (what, name, help) in strays {
            warnings.push(warning(config, "explore", name, format!("`{key}` has no {what} `{name}`"), help));
        }
    }
    loader.diagnostics.extend(warnings);
}

/// The names of the run's other machines.
fn ungoverned_machines(loader: &Loader, governed: &[usize]) -> Vec<String> {
    let governed: BTreeSet<&usize> = governed.iter().collect();
    let is_machine = |index: &usize| matches!(loader.model.components[*index], Component::Machine(_));
    let others = (0..loader.records.len()).filter(|index| !governed.contains(index));
    others.filter(is_machine).map(|index| loader.records[index].name.clone()).collect()
}

/// The names in a search's settings that none of the machines has: what each should be, and the nearest one.
fn stray_names<'s>(
    settings: &'s explore::Settings,
    machines: &[&Machine],
) -> Vec<(&'static str, &'s String, Option<String>)> {
    let statics = || machines.iter().flat_map(|machine| machine.constants_and_sets());
    let sets: Vec<String> = statics().filter(|name| !name.is_var()).map(|set| set.to_string()).collect();
    let constants: Vec<String> =
        statics().filter(|name| name.is_var()).map(|name| name.to_string()).collect();
    let events: Vec<String> =
        machines.iter().flat_map(|machine| &machine.events).map(|event| event.name.clone()).collect();
    let visible = settings.traces.iter().flat_map(|traces| &traces.visible);
    let named = (settings.sizes.keys().map(|name| ("carrier set", name, &sets)))
        .chain(settings.constants.keys().map(|name| ("constant", name, &constants)))
        .chain(settings.only.keys().chain(visible).map(|name| ("event", name, &events)));
    named
        .filter(|(_, name, known)| !known.contains(name))
        .map(|(what, name, known)| (what, name, nearest(name, known)))
        .collect()
}

/// However far it is, as something was meant.
fn nearest(name: &str, known: &[String]) -> Option<String> {
    let stem = name.trim_matches('*');
    let start = |other: &str| {
        other
            .chars()
            .take(if name.ends_with('*') { stem.chars().count() } else { usize::MAX })
            .collect::<String>()
    };
    let closest = || known.iter().min_by_key(|other| strsim::osa_distance(stem, &start(other)));
    suggestion(name, known).or_else(|| closest().map(|other| format!("the nearest name is `{other}`")))
}

fn warning(config: &Config, field: &str, key: &str, message: String, help: Option<String>) -> Diagnostic {
    config.spot(field, key).error(Code::UnmatchedSetting, message).with_help(help).warning()
}
