//! Loads a project under its settings.
//!
//! A component is governed by the `obligo.ron` nearest to its own file, and by those of the paths from which it
//! was reached. So nothing that any of them asks for is lost, however the component came into the run.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Settings;
use super::unmatched;
use crate::config::Config;
use crate::load::{Declared, Loader, SETTINGS_FILE};
use crate::model::{Component, Machine, Model};
use crate::source::{Buffers, Code, Diagnostic, Files};

/// May name, for a machine, another one to load.
pub type Companion<'a> = dyn Fn(&Config, &str) -> Option<String> + 'a;

/// How to open a project.
#[derive(Clone, Copy, Default)]
pub struct Opening<'a> {
    /// In place of the `obligo.ron` nearest to the paths.
    pub config: Option<&'a Path>,
    pub search_paths: &'a [PathBuf],
    /// Whether a folder stands for its subfolders too.
    pub recursive: bool,
    /// An editor's unsaved texts.
    pub buffers: Option<&'a Buffers>,
    pub companion: Option<&'a Companion<'a>>,
}

/// The files of settings, each read once.
#[derive(Default)]
struct Configs {
    /// `None` for one with an error.
    by_file: BTreeMap<PathBuf, Option<Arc<Config>>>,
    by_path: BTreeMap<PathBuf, Vec<Arc<Config>>>,
    errors: Vec<Diagnostic>,
}

impl Configs {
    fn read(&mut self, files: &Files, file: &Path) -> Option<Arc<Config>> {
        let file = files.resolve(file).unwrap_or(file.to_owned());
        let read = || Config::read(files, &file).map(Arc::new).map_err(|error| self.errors.push(*error)).ok();
        self.by_file.entry(file.clone()).or_insert_with(read).clone()
    }

    /// A path with links in it has a nearest file as it is spelt, and one where it leads.
    fn nearest(&mut self, files: &Files, path: &Path) -> Vec<Arc<Config>> {
        if !self.by_path.contains_key(path) {
            let nearest =
                nearest_files(files, path).iter().filter_map(|file| self.read(files, file)).collect();
            self.by_path.insert(path.to_owned(), nearest);
        }
        self.by_path[path].clone()
    }
}

fn nearest_files(files: &Files, path: &Path) -> Vec<PathBuf> {
    let nearest = |path: &PathBuf| {
        path.ancestors().map(|folder| folder.join(SETTINGS_FILE)).find(|file| files.is_file(file))
    };
    Files::spellings(path).iter().filter_map(nearest).collect()
}

/// The model has every diagnostic, those about the settings too.
pub fn open(paths: &[PathBuf], opening: &Opening) -> (Model, Settings) {
    let files = opening.buffers.map_or_else(Files::default, Files::with_buffers);
    let mut configs = Configs::default();
    let chosen: Vec<Vec<Arc<Config>>> = match opening.config {
        None => paths.iter().map(|path| configs.nearest(&files, path)).collect(),
        Some(file) => {
            let config = Vec::from_iter(configs.read(&files, file));
            for replaced in paths.iter().flat_map(|path| nearest_files(&files, path)) {
                configs.by_file.entry(files.resolve(&replaced).unwrap_or(replaced)).or_insert(None);
            }
            vec![config; paths.len()]
        }
    };
    if !configs.errors.is_empty() {
        return (Model { diagnostics: configs.errors, ..Model::default() }, Settings::default());
    }
    let (given, mut missing) = real_folders(opening.search_paths);
    let configs = RefCell::new(configs);
    let search_paths = |files: &Files, file: &Path| {
        let own = configs.borrow_mut().nearest(files, file);
        let configured = own.iter().chain(chosen.iter().flatten()).flat_map(|config| &config.search_paths);
        given.iter().chain(configured).cloned().collect()
    };
    let mut loader = Loader::new(files, &search_paths);
    loader.diagnostics.append(&mut missing);

    let mut pending = VecDeque::new();
    for (path, configs) in paths.iter().zip(&chosen) {
        let configs = if configs.is_empty() { &[Arc::default()][..] } else { configs };
        for index in loader.request(path, opening.recursive) {
            pending.extend(configs.iter().map(|config| (index, config.clone())));
        }
    }
    let governed = govern(&mut loader, pending, &configs, opening.companion);
    let settings = Settings::new(&mut loader, &governed, chosen.iter().flatten().next());

    let searched = [&given[..], &unmatched::folders_of(&loader, paths)].concat();
    let all: Vec<Arc<Config>> = configs.borrow().by_file.values().flatten().cloned().collect();
    for config in all {
        let own: Vec<usize> =
            governed.iter().filter(|(_, c)| Arc::ptr_eq(c, &config)).map(|(index, _)| *index).collect();
        unmatched::warn(&mut loader, &config, &own, &searched);
    }
    loader.diagnostics.append(&mut configs.borrow_mut().errors);
    (loader.finish(), settings)
}

/// The search paths that exist, and a warning for each of the others.
fn real_folders(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<Diagnostic>) {
    let (mut folders, mut warnings) = (Vec::new(), Vec::new());
    for path in paths {
        match path.canonicalize() {
            Ok(folder) if folder.is_dir() => folders.push(folder),
            _ => {
                let name = path.display().to_string();
                warnings.push(
                    Diagnostic::about_file(Code::Unreadable, &name, "this search path is not a folder")
                        .warning(),
                );
            }
        }
    }
    (folders, warnings)
}

/// Pairs each component with each file of settings that governs it, and loads what those link it to.
fn govern(
    loader: &mut Loader,
    mut pending: VecDeque<(usize, Arc<Config>)>,
    configs: &RefCell<Configs>,
    companion: Option<&Companion>,
) -> Vec<(usize, Arc<Config>)> {
    let (mut governed, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some((index, config)) = pending.pop_front() {
        if !seen.insert((index, Arc::as_ptr(&config))) {
            continue;
        }
        let own = configs.borrow_mut().nearest(&loader.library.files, &loader.records[index].file);
        pending.extend(own.into_iter().map(|config| (index, config)));
        let mut reached = loader.records[index].dependencies.clone();
        if let Component::Machine(machine) = loader.model.components[index].clone() {
            reached.extend(link(loader, index, &machine, &config));
            if let Some(name) = companion.and_then(|of| of(&config, &loader.records[index].name)) {
                reached.extend(accompany(loader, index, &machine, &name));
            }
        }
        pending.extend(reached.into_iter().map(|other| (other, config.clone())));
        governed.push((index, config));
    }
    governed
}

fn machine_at(loader: &Loader, index: usize) -> Option<Arc<Machine>> {
    match &loader.model.components[index] {
        Component::Machine(machine) => Some(machine.clone()),
        _ => None,
    }
}

/// Gives the index of the machine at the link's other end.
fn link(loader: &mut Loader, index: usize, machine: &Arc<Machine>, config: &Config) -> Option<usize> {
    let (declared, place) =
        config.link(&machine.name).or_else(|| config.link(&loader.records[index].name))?;
    let about = |why: String| place.error(Code::Link, format!("the link of {}: {why}", machine.name));
    let found = loader.machine_near(declared.other(), index);
    let found = found.map_err(|(why, help)| loader.diagnostics.push(about(why).with_help(help))).ok()??;
    let other = machine_at(loader, found)?;
    if loader.model.provisional.contains(&other.name) {
        loader.model.provisional.insert(machine.name.clone());
    }
    if !loader.have_same_theories(index, found) {
        loader.diagnostics.push(about(format!("{} has other theories on its path", other.name)));
        return Some(found);
    }
    match declared.check(machine, &other, &place.place()) {
        Err(why) => loader.diagnostics.push(about(why)),
        Ok(link) if let Some(name) = loader.captured_symbol(index, &link) => {
            loader.diagnostics.push(about(format!("`{name}` is already defined by a theory; rename it")));
        }
        Ok(link) => {
            loader.diagnostics.extend(
                Declared::doubts(&link).into_iter().map(|(why, help)| about(why).with_help(help).warning()),
            );
            loader.model.links.push(link);
        }
    }
    Some(found)
}

fn accompany(loader: &mut Loader, index: usize, machine: &Machine, name: &str) -> Option<usize> {
    let refuse = |(why, help): (String, Option<String>)| {
        Diagnostic::new(Code::MissingComponent, &machine.place, why).with_help(help)
    };
    let found =
        loader.machine_near(name, index).map_err(|fault| loader.diagnostics.push(refuse(fault))).ok()??;
    let other = machine_at(loader, found)?;
    // As with the settings that name it, the first file counts.
    loader.model.companions.entry(machine.name.clone()).or_insert(other);
    Some(found)
}
