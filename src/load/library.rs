//! The files in reach of a run, read only when needed, and the search for a component by name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::raw::{File, Kind};
use super::theory::{PROJECT_FILE, TheoryPath};
use super::{SETTINGS_FILE, text, xml};
use crate::source::{Files, extension, stem};

const TEXT: [&str; 3] = ["eventb", "bumx", "bucx"];
const XML: [&str; 4] = ["bum", "buc", "tuf", "dtf"];
const TWIN_FOLDERS: [&str; 2] = ["machines", "contexts"];

/// A component: the absolute path of its file, and its position there.
pub type Address = (PathBuf, usize);

#[derive(Default)]
pub struct Library {
    pub files: Files,
    listings: BTreeMap<PathBuf, Rc<[PathBuf]>>,
    read: BTreeMap<PathBuf, Rc<File>>,
    pub(super) theory_paths: BTreeMap<PathBuf, Rc<TheoryPath>>,
}

pub fn is_text(path: &Path) -> bool {
    TEXT.contains(&extension(path).as_str())
}

pub fn is_model(path: &Path) -> bool {
    (is_text(path) || XML.contains(&extension(path).as_str())) && !stem(path).starts_with('.')
}

/// Whether loading may read the file.
pub fn is_input(path: &Path) -> bool {
    is_model(path)
        || extension(path) == "tul"
        || path.ends_with(PROJECT_FILE)
        || path.ends_with(SETTINGS_FILE)
}

/// What the ending of a file's name says that it holds.
pub fn kind_of_file(path: &Path) -> Option<Kind> {
    match extension(path).as_str() {
        "bum" | "bumx" => Some(Kind::Machine),
        "buc" | "bucx" => Some(Kind::Context),
        "tuf" | "dtf" => Some(Kind::Theory),
        _ => None,
    }
}

impl Library {
    pub fn new(files: Files) -> Library {
        Library { files, ..Library::default() }
    }

    /// The model files directly in a folder. One that is a broken link is listed, and then cannot be read.
    pub fn listing(&mut self, folder: &Path) -> Rc<[PathBuf]> {
        if let Some(listing) = self.listings.get(folder) {
            return listing.clone();
        }
        let entries = self.files.entries(folder);
        // Rodin proves the file that CamilleX generated, and the source of a deployed theory.
        let has_better_twin = |path: &PathBuf| {
            let ending = extension(path);
            let better = if ending == "dtf" { Some("tuf") } else { ending.strip_suffix('x') };
            better.is_some_and(|better| entries.contains(&path.with_extension(better)))
        };
        let models = entries
            .iter()
            .filter(|path| is_model(path) && !self.files.is_folder(path) && !has_better_twin(path));
        self.listings.entry(folder.to_owned()).or_insert(models.cloned().collect()).clone()
    }

    pub fn file(&mut self, path: &Path) -> Rc<File> {
        if let Some(file) = self.read.get(path) {
            return file.clone();
        }
        let file = Rc::new(match self.files.read(path) {
            Ok(source) if is_text(path) => text::parse(source, extension(path) != "eventb"),
            Ok(source) => xml::parse(source, &stem(path)),
            Err(error) => File { errors: vec![*error], ..File::default() },
        });
        self.read.insert(path.to_owned(), file.clone());
        file
    }

    /// The folders in which a file's dependencies are looked for, before the search paths.
    pub fn folders_near(&self, file: &Path) -> Vec<PathBuf> {
        let mut folders = folders_near(file);
        if self.files.is_archived(file) {
            folders.retain(|folder| self.files.is_archived(folder));
        } else if let Some(target) = file.canonicalize().ok().filter(|target| target != file) {
            folders.extend(folders_near(&target));
        }
        folders
    }

    /// The nearest component of that name and kind.
    pub fn find(&mut self, name: &str, kind: Kind, from: &Path, folders: &[PathBuf]) -> Option<Address> {
        match position_of(name, kind, &self.file(from)) {
            Some(index) => Some((from.to_owned(), index)),
            None => self.find_in(name, kind, folders),
        }
    }

    /// The first such component in these folders. A file of that name that yields no component is
    /// returned too, with an index past its end, so that its errors get reported.
    pub fn find_in(&mut self, name: &str, kind: Kind, folders: &[PathBuf]) -> Option<Address> {
        let position = |file: &File| position_of(name, kind, file);
        for folder in folders {
            let listing = self.listing(folder);
            let (named, others): (Vec<_>, Vec<_>) = listing.iter().partition(|path| stem(path) == name);
            for path in named {
                let file = self.file(path);
                let is_unreadable = file.components.is_empty() && !file.errors.is_empty();
                let may_hold_it = is_unreadable && kind_of_file(path).is_none_or(|held| held == kind);
                if let Some(index) = position(&file).or(may_hold_it.then_some(0)) {
                    return Some((path.clone(), index));
                }
            }
            for path in others.into_iter().filter(|path| is_text(path)) {
                if let Some(index) = position(&self.file(path)) {
                    return Some((path.clone(), index));
                }
            }
        }
        None
    }

    /// The name and kind of each component in a folder.
    pub fn names_in(&mut self, folder: &Path) -> Vec<(String, Kind)> {
        let mut names = Vec::new();
        for path in self.listing(folder).iter() {
            if is_text(path) {
                names.extend(self.file(path).components.iter().map(|c| (c.name.text.clone(), c.kind)));
            } else {
                names.extend(kind_of_file(path).map(|kind| (stem(path), kind)));
            }
        }
        names
    }
}

fn position_of(name: &str, kind: Kind, file: &File) -> Option<usize> {
    file.components.iter().position(|component| component.name.text == name && component.kind == kind)
}

/// A file's folder, its twin under `contexts/` or `machines/`, and their parents, nearest first.
fn folders_near(file: &Path) -> Vec<PathBuf> {
    let Some(folder) = file.parent() else { return Vec::new() };
    let is_twin = |path: &&Path| TWIN_FOLDERS.iter().any(|name| path.ends_with(name));
    let top = folder.ancestors().find(is_twin).unwrap_or(folder);
    let root = top.parent().unwrap_or(top);
    let mut folders = Vec::new();
    for below in folder.strip_prefix(top).unwrap_or(folder).ancestors() {
        folders.push(top.join(below));
        folders.extend(
            TWIN_FOLDERS.iter().filter(|name| !top.ends_with(name)).map(|name| root.join(name).join(below)),
        );
    }
    folders.push(root.to_owned());
    folders.iter().map(|path| path.components().collect()).collect()
}
