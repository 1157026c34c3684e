//! The files in reach of a run, read only when needed, and the search for a component by name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::{Component as Segment, Path, PathBuf};
use std::rc::Rc;

use super::raw::File;
use super::source::Source;
use super::{limits, text, xml};
use crate::model::Diagnostic;

const TEXT: [&str; 3] = ["eventb", "bumx", "bucx"];
const XML: [&str; 2] = ["bum", "buc"];
const MOST_SCANNED: usize = 20_000;
const TWIN_FOLDERS: [&str; 2] = ["machines", "contexts"];

/// A component: the absolute path of its file, and its position there.
pub type Address = (PathBuf, usize);

#[derive(Default)]
pub struct Library {
    search_paths: Vec<PathBuf>,
    /// The models inside archives, under the archive's path as if it were a folder.
    archived: BTreeMap<PathBuf, Vec<u8>>,
    listings: BTreeMap<PathBuf, Rc<[PathBuf]>>,
    files: BTreeMap<PathBuf, Rc<File>>,
    formulas: xml::FormulaCache,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn is_model(path: &Path) -> bool {
    let extension = extension(path);
    (TEXT.contains(&extension.as_str()) || XML.contains(&extension.as_str())) && !stem(path).starts_with('.')
}

/// The path as messages show it: from the working folder where it lies below that.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().and_then(fs::canonicalize).unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

fn read_at_most(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        let (file, archive) = (limits::FILE_BYTES >> 20, limits::ARCHIVE_BYTES >> 20);
        return Err(io::Error::other(format!(
            "too large: the limit is {file} MiB a file, {archive} MiB an archive"
        )));
    }
    Ok(bytes)
}

impl Library {
    pub fn new(search_paths: &[PathBuf]) -> Library {
        let search_paths = search_paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        Library { search_paths, ..Library::default() }
    }

    /// The model files that a path on the command line stands for.
    pub fn expand(&mut self, given: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
        let fail = |message: String| Diagnostic::about_file(&given.display().to_string(), message);
        let path = fs::canonicalize(given).map_err(|error| fail(format!("cannot be read: {error}")))?;
        let files = if path.is_dir() {
            self.listing(&path).to_vec()
        } else if extension(&path) == "zip" {
            self.unpack(&path).map_err(|error| fail(format!("cannot be read as an archive: {error}")))?
        } else if is_model(&path) {
            vec![path]
        } else {
            return Err(fail(
                "expected a .eventb, .bum, .buc, .bumx or .bucx file, a folder or a .zip".into(),
            ));
        };
        if files.is_empty() { Err(fail("holds no machine or context".into())) } else { Ok(files) }
    }

    fn unpack(&mut self, path: &Path) -> io::Result<Vec<PathBuf>> {
        let mut archive = zip::ZipArchive::new(io::BufReader::new(fs::File::open(path)?))?;
        let (mut found, mut room) = (Vec::new(), limits::ARCHIVE_BYTES);
        for index in 0..archive.len() {
            let entry = archive.by_index(index)?;
            let inner = PathBuf::from(entry.name().replace('\\', "/"));
            let plain = inner.components().filter(|part| matches!(part, Segment::Normal(_)));
            if is_model(&inner) && !inner.iter().any(|part| part == "__MACOSX") {
                let bytes = read_at_most(entry, room.min(limits::FILE_BYTES))?;
                room -= bytes.len() as u64;
                found.push(path.join(plain.collect::<PathBuf>()));
                self.archived.insert(found[found.len() - 1].clone(), bytes);
            }
        }
        Ok(without_generated(found))
    }

    fn listing(&mut self, folder: &Path) -> Rc<[PathBuf]> {
        let archived = self.archived.keys().filter(|path| path.parent() == Some(folder)).cloned();
        let list = || {
            let on_disk = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
            without_generated(
                on_disk.filter(|path| is_model(path) && path.is_file()).chain(archived).collect(),
            )
            .into()
        };
        self.listings.entry(folder.to_owned()).or_insert_with(list).clone()
    }

    fn source(&self, path: &Path) -> Result<Source, Diagnostic> {
        let name = shown(path);
        if let Some(bytes) = self.archived.get(path) {
            return Source::decode(&name, bytes);
        }
        match fs::File::open(path).and_then(|file| read_at_most(file, limits::FILE_BYTES)) {
            Ok(bytes) => Source::decode(&name, &bytes),
            Err(error) => Err(Diagnostic::about_file(&name, format!("cannot be read: {error}"))),
        }
    }

    pub fn file(&mut self, path: &Path) -> Rc<File> {
        if let Some(file) = self.files.get(path) {
            return file.clone();
        }
        let file = Rc::new(match self.source(path) {
            Ok(source) if TEXT.contains(&extension(path).as_str()) => text::parse(source),
            Ok(source) => xml::parse(source, &stem(path), &mut self.formulas),
            Err(error) => File { components: Vec::new(), errors: vec![error] },
        });
        self.files.insert(path.to_owned(), file.clone());
        file
    }

    /// The nearest component called `name`. A file of that name that yields no component is
    /// returned too, with an index past its end, so that its errors get reported.
    pub fn find(&mut self, name: &str, from: &Path) -> Option<Address> {
        let position = |file: &File| file.components.iter().position(|c| c.name.text == name);
        if let Some(index) = position(&self.file(from)) {
            return Some((from.to_owned(), index));
        }
        let near = if self.archived.contains_key(from) {
            vec![from.parent()?.to_owned()]
        } else {
            folders_near(from)
        };
        for folder in [near, self.search_paths.clone()].concat() {
            let listing = self.listing(&folder);
            let (named, others): (Vec<_>, Vec<_>) = listing.iter().partition(|path| stem(path) == name);
            for path in named {
                let file = self.file(path);
                if let Some(index) = position(&file).or(file.components.is_empty().then_some(0)) {
                    return Some((path.clone(), index));
                }
            }
            for path in others.into_iter().filter(|path| TEXT.contains(&extension(path).as_str())) {
                let worth_parsing =
                    self.files.contains_key(path) || self.source(path).is_ok_and(|s| s.text.contains(name));
                if worth_parsing && let Some(index) = position(&self.file(path)) {
                    return Some((path.clone(), index));
                }
            }
        }
        None
    }

    /// The names that no component under these folders has; none, if there are too many files to tell.
    pub fn absent<'a>(&mut self, mut names: Vec<&'a String>, folders: &BTreeSet<PathBuf>) -> Vec<&'a String> {
        let is_source = |entry: &walkdir::DirEntry| {
            let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let built = entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
            entry.depth() == 0 || !(hidden || built)
        };
        let walk = |folder| walkdir::WalkDir::new(folder).into_iter().filter_entry(is_source).flatten();
        let (mut entries, mut texts) = (folders.iter().flat_map(walk).zip(0..), BTreeSet::new());
        while !names.is_empty()
            && let Some((entry, scanned)) = entries.next()
        {
            let path = entry.into_path();
            names.retain(|name| scanned < MOST_SCANNED && !(is_model(&path) && stem(&path) == **name));
            texts.extend((TEXT.contains(&extension(&path).as_str()) && path.is_file()).then_some(path));
        }
        let mut has = |path: &PathBuf, name: &str| {
            self.source(path).is_ok_and(|source| source.text.contains(name))
                && self.file(path).components.iter().any(|component| component.name.text == name)
        };
        names.retain(|name| !texts.iter().any(|path| has(path, name)));
        names
    }

    /// Whether the project around `path` imports theories, whose operators obligo cannot read.
    pub fn uses_theories(path: &Path) -> bool {
        let entries = path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten();
        entries.flatten().any(|entry| ["tul", "tuf", "dtf"].contains(&extension(&entry.path()).as_str()))
    }
}

/// Sorts files, and drops the CamilleX text beside a Rodin file that was generated from it.
fn without_generated(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.sort();
    files.dedup();
    let all = files.clone();
    files.retain(|path| {
        let generated = extension(path).strip_suffix('x').map(|rodin| path.with_extension(rodin));
        generated.is_none_or(|generated| all.binary_search(&generated).is_err())
    });
    files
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
