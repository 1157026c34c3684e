//! Results from earlier runs, in a file that only grows by whole, checksummed lines.
//!
//! Appending keeps what was proved when a run is interrupted, and lets two runs share the file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::term::fingerprint;

const FORMAT: u32 = 1;
/// Past this many entries, the older half is dropped.
const MOST_ENTRIES: usize = 200_000;

#[derive(Default)]
pub struct Cache {
    entries: FxHashMap<u128, String>,
    file: Mutex<Option<File>>,
    pub warnings: Mutex<Vec<String>>,
}

/// No result outlives a change to obligo's source or to Z3.
fn build() -> String {
    format!("{} {}", env!("OBLIGO_SOURCE_HASH"), crate::solver::version())
}

fn line(key: u128, json: &str) -> String {
    format!("{key:032x} {:032x} {json}\n", fingerprint((build(), key, json)))
}

fn entry(text: &str) -> Option<(u128, &str)> {
    let mut fields = text.splitn(3, ' ');
    let (key, _, json) = (u128::from_str_radix(fields.next()?, 16).ok()?, fields.next()?, fields.next()?);
    (line(key, json).trim_end() == text).then_some((key, json))
}

impl Cache {
    /// A cache that cannot be read or written costs a warning, and the run goes on without it.
    pub fn open(path: &Path) -> Cache {
        let mut cache = Cache::default();
        if let Err(error) = cache.attach(path) {
            cache.warn(format!("cannot use the cache {}: {error}", path.display()));
        }
        cache
    }

    fn warn(&self, message: String) {
        self.warnings.lock().unwrap().push(message);
    }

    fn attach(&mut self, path: &Path) -> io::Result<()> {
        let header = format!("obligo cache {FORMAT} {}\n", build());
        let bytes = fs::read(path)
            .or_else(|e| if e.kind() == io::ErrorKind::NotFound { Ok(Vec::new()) } else { Err(e) })?;
        let text = String::from_utf8_lossy(&bytes);
        let body = text.strip_prefix(&header);
        let lines: Vec<&str> = body.unwrap_or_default().lines().collect();
        let sound: Vec<(u128, &str)> = lines.iter().filter_map(|text| entry(text)).collect();
        if body.is_none() && !text.is_empty() {
            self.warn(format!(
                "ignoring the cache {}: it is damaged, or from another build of obligo",
                path.display()
            ));
        } else if sound.len() < lines.len() {
            self.warn(format!(
                "ignoring {} damaged entries of the cache {}",
                lines.len() - sound.len(),
                path.display()
            ));
        }
        self.entries = sound.iter().map(|(key, json)| (*key, (*json).to_owned())).collect();
        if body.is_none() || sound.len() < lines.len() || sound.len() > MOST_ENTRIES || !text.ends_with('\n')
        {
            let kept = &sound[if sound.len() > MOST_ENTRIES { sound.len() / 2 } else { 0 }..];
            write_atomically(path, &kept.iter().fold(header, |all, (key, json)| all + &line(*key, json)))?;
        }
        self.file = Mutex::new(Some(OpenOptions::new().append(true).open(path)?));
        Ok(())
    }

    pub fn get<T: DeserializeOwned>(&self, key: u128) -> Option<T> {
        serde_json::from_str(self.entries.get(&key)?).ok()
    }

    pub fn put(&self, key: u128, value: &impl Serialize) {
        let mut slot = self.file.lock().unwrap();
        if let Some(file) = slot.as_mut()
            && let Ok(json) = serde_json::to_string(value)
            && let Err(error) = file.write_all(line(key, &json).as_bytes())
        {
            *slot = None;
            self.warn(format!("cannot write the cache: {error}"));
        }
    }
}

/// A reader sees the old file or the new one, never a part.
pub fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(text.as_bytes())?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
