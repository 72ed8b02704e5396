//! Where the data, the JSON summary and the messages of a command go.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::Format;
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::options::is_dash;

/// Extensions that promise a format which no command writes.
const FOREIGN: &[&str] = &[
    "bz2", "gexf", "gml", "gpkg", "gz", "jpeg", "jpg", "kml", "parquet", "pdf", "png", "shp",
    "tsv", "xls", "xlsx", "xz", "zip", "zst",
];

/// Extensions that name some format. A file of another is still written under them, with a warning.
const TELLING: &[&str] = &[
    "csv", "edgelist", "gpx", "htm", "html", "json", "jsonl", "las", "laz", "mtx", "ndjson", "net",
    "npy", "obj", "pcd", "ply", "tsp", "wkt", "xml", "yaml",
];

#[derive(Args)]
pub struct Output {
    /// Write to FILE, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print a summary as one JSON object; the data is then written only with -o
    #[arg(long)]
    json: bool,
}

impl Output {
    /// `/dev/stdout` may lead to a file that the shell is appending to, which must not be replaced.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| !is_dash(path) && path != Path::new("/dev/stdout"))
    }

    /// The format that the file's name asks for, if any. It must be one of `offered`, since data
    /// under the name of another format misleads.
    pub fn format(&self, offered: &[Format]) -> Result<Option<Format>> {
        let Some(path) = self.file() else { return Ok(None) };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match Format::of_path(path) {
            Some(format) if offered.contains(&format) => Ok(Some(format)),
            Some(Format::Csv) => Ok(None),
            None if !FOREIGN.contains(&&*extension) => Ok(None),
            _ => Err(Failure::Usage(format!(
                "cannot write {}: this command writes no .{extension} files; --help lists what it does",
                path.display()
            ))),
        }
    }

    /// The format that is `given`, or else the one that the file's name asks for, or else CSV.
    pub fn format_or_csv(&self, given: Option<Format>, offered: &[Format]) -> Result<Format> {
        Ok(match given {
            Some(format) => format,
            None => self.format(offered)?.unwrap_or_else(|| {
                self.warn_unless("CSV", &[]);
                Format::Csv
            }),
        })
    }

    /// Warns if the file's name suggests another format than what is `written`, whose own
    /// extensions are `fitting`.
    pub fn warn_unless(&self, written: &str, fitting: &[&str]) {
        let Some(path) = self.file() else { return };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if TELLING.contains(&&*extension) && !fitting.contains(&&*extension) {
            tell(format_args!(
                "warning: {} gets {written}, whatever its name suggests",
                path.display()
            ));
        }
    }

    /// A further file that an option names.
    pub fn to(path: &Path) -> Output {
        Output { output: Some(path.to_owned()), json: false }
    }

    /// The same options for a second file, which differs in its extension.
    pub fn beside(&self, extension: &str) -> Option<Output> {
        let path = self.file().filter(|path| path.is_file() || !path.exists())?;
        let other = Some(path.with_extension(extension)).filter(|other| other != path)?;
        Some(Output { output: Some(other), json: self.json })
    }

    /// Refuses, before any long work, a target that is an input or has no folder to go in.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        let usage = |message| Err(Failure::Usage(message));
        let Some(path) = self.file() else {
            if self.json && self.output.is_some() {
                return usage("--json and -o cannot share standard output".to_owned());
            }
            return Ok(());
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            return usage(format!(
                "cannot write {}: there is no folder {}",
                path.display(),
                folder.display()
            ));
        }
        if path.is_dir() {
            return usage(format!("cannot write {}: it is a folder", path.display()));
        }
        let real = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
        if real(path).is_some() && inputs.iter().any(|input| real(input) == real(path)) {
            return usage(format!("{} is an input, and will not be overwritten", path.display()));
        }
        Ok(())
    }

    /// Whether [`data`](Self::data) writes anything.
    pub fn wants_data(&self) -> bool {
        self.file().is_some() || !self.json
    }

    /// Writes the command's data, unless `--json` takes its place.
    pub fn data(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self.file() {
            Some(path) => finish(geospanner::io::write_file(path, write), path.display()),
            None if self.json => Ok(()),
            None => to_standard_output(write),
        }
    }

    /// Prints the summary: as JSON if asked, or else as a line for people once a file is written.
    pub fn summary(&self, summary: &(impl Serialize + Display)) -> Result<()> {
        if self.json {
            return to_standard_output(|out| {
                serde_json::to_writer(&mut *out, summary)?;
                writeln!(out)
            });
        }
        if let Some(path) = self.file() {
            tell(format_args!("{}: {summary}", path.display()));
        }
        Ok(())
    }
}

fn to_standard_output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    finish(write(&mut out).and_then(|()| out.flush()), "standard output")
}

/// A closed pipe is no failure: its reader has all that it wants.
fn finish(result: io::Result<()>, target: impl Display) -> Result<()> {
    match result {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Write { target: target.to_string(), cause })
        }
        _ => Ok(()),
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
