//! Writes a page and its figures into a folder.

use std::fs::{self, DirEntry, File};
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use aerocell_store::{Result, StoreError, write_atomically};

use super::Page;

impl Page {
    /// Writes `report.html` and `figures/`, and removes the figures of an earlier page.
    ///
    /// # Errors
    /// If `figures/` cannot be created or a file cannot be written. An old figure that cannot be
    /// removed is no error.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let figures = folder.join("figures");
        fs::create_dir_all(&figures).map_err(|error| StoreError::disk(&figures, error))?;
        let names: Vec<_> =
            self.figures.iter().map(|figure| format!("{}.svg", figure.stem)).collect();
        for (name, figure) in names.iter().zip(&self.figures) {
            write_if_changed(&figures.join(name), &(signature(name) + &figure.svg))?;
        }
        write_if_changed(&folder.join("report.html"), &self.html())?;
        for entry in fs::read_dir(&figures).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if !names.contains(&name) && is_ours(&entry, &name) {
                // Another process may have removed it already.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(())
    }
}

/// The first line of a figure's file, which marks it as ours to remove. It holds the file's name, so
/// a copy that the user keeps under another name is left alone.
fn signature(name: &str) -> String {
    format!("<!-- aerocell: {name} -->\n")
}

/// Whether a file is one of our figures, or was left unfinished by a writer that was killed.
fn is_ours(entry: &DirEntry, name: &str) -> bool {
    if name.starts_with(".partial") {
        let age = entry.metadata().and_then(|data| data.modified()).map(|time| time.elapsed());
        return matches!(age, Ok(Ok(age)) if age > Duration::from_secs(60));
    }
    let signature = signature(name);
    let mut start = vec![0; signature.len()];
    entry.file_type().is_ok_and(|kind| kind.is_file())
        && File::open(entry.path()).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == signature.as_bytes()
}

/// An unchanged file keeps its time, so `make` and `latexmk` have nothing to redo.
fn write_if_changed(path: &Path, content: &str) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content.as_bytes()) {
        return Ok(());
    }
    write_atomically(path, |file| file.write_all(content.as_bytes()))
}
