//! Where the data, the JSON summary, the messages and the progress bar of a command go.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use geospanner::io::{Format, Geometry};
use geospanner::spatial::RouteTally;
use geospanner::{Monitor, SpatialGraph};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use crate::failure::{Failure, Result, usage};

/// Extensions that promise a format which no command writes.
const FOREIGN: &[&str] = &[
    "bz2", "gexf", "gml", "gz", "jpeg", "jpg", "kml", "parquet", "pdf", "png", "shp", "tsv", "xls",
    "xlsx", "xz", "zip", "zst",
];

/// Extensions that name some format. A file of another is still written under them, with a warning.
const TELLING: &[&str] = &[
    "csv", "edgelist", "gpx", "htm", "html", "json", "jsonl", "las", "laz", "mtx", "ndjson", "net",
    "npy", "obj", "pcd", "ply", "tsp", "wkt", "xml", "yaml",
];

/// The refused positions of a list that get a warning each.
const WARNINGS: usize = 5;

/// The time between two turns of the spinner.
const TICK: Duration = Duration::from_millis(120);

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
    ///
    /// Without one, the file gets what is called `plain`, whose own extensions are `fitting`. There is a
    /// warning if its name suggests something else.
    pub fn format(
        &self,
        offered: &[Format],
        plain: &str,
        fitting: &[&str],
    ) -> Result<Option<Format>> {
        let Some(path) = self.file() else { return Ok(None) };
        let extension = &*extension(path);
        let name = path.display();
        match Format::of_path(path) {
            Some(format) if offered.contains(&format) => return Ok(Some(format)),
            Some(Format::Csv) => {}
            None if !FOREIGN.contains(&extension) => {}
            _ => {
                return usage(format_args!(
                    "cannot write {name}: this command writes no .{extension} files; --help lists what it does"
                ));
            }
        }
        if TELLING.contains(&extension) && !fitting.contains(&extension) {
            tell(format_args!("warning: {name} gets {plain}, whatever its name suggests"));
        }
        Ok(None)
    }

    /// The format that is `given`, or else the one that the file's name asks for, or else CSV.
    pub fn format_or_csv(&self, given: Option<Format>, offered: &[Format]) -> Result<Format> {
        match given {
            Some(format) => Ok(format),
            None => Ok(self.format(offered, "CSV", &[])?.unwrap_or(Format::Csv)),
        }
    }

    /// For a command that writes one thing only: the checks of its [`format`](Self::format) and its file.
    pub fn check_plain(&self, plain: &str, fitting: &[&str], inputs: &[&Path]) -> Result<()> {
        self.format(&[], plain, fitting)?;
        self.check(inputs)
    }

    /// The further file that `option` names, if it is given, checked like this one.
    pub fn further(
        &self,
        option: &str,
        path: &Option<PathBuf>,
        inputs: &[&Path],
    ) -> Result<Option<Output>> {
        if path.is_none() {
            return Ok(None);
        }
        let other = Output { output: path.clone(), json: false };
        if other.file().is_none() || other.file() == self.file() {
            return usage(format_args!("{option} needs a file of its own"));
        }
        other.check(inputs)?;
        Ok(Some(other))
    }

    /// Refuses, before any long work, a target that is an input or has no folder to go in.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        let Some(path) = self.file() else {
            if self.json && self.output.is_some() {
                return usage("--json and -o cannot share standard output");
            }
            return Ok(());
        };
        let name = path.display();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()).map(Path::display) {
            return usage(format_args!("cannot write {name}: there is no folder {folder}"));
        }
        if path.is_dir() {
            return usage(format_args!("cannot write {name}: it is a folder"));
        }
        let real = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
        if real(path).is_some() && inputs.iter().any(|input| real(input) == real(path)) {
            return usage(format_args!("{name} is an input, and will not be overwritten"));
        }
        Ok(())
    }

    /// Checks that the format holds these points, before any long work.
    pub fn for_graph(
        &self,
        format: Format,
        points: &SpatialGraph,
        inputs: &[&Path],
    ) -> Result<Target<'_>> {
        format.check(points.geometry())?;
        let is_placed = matches!(points.geometry(), Geometry::Globe(_)) || points.crs().is_some();
        if format == Format::GeoJson && !is_placed {
            tell(
                "warning: programs take GeoJSON for degrees, but these points were read without --geo",
            );
        }
        let mut target = Target { format, output: self, coordinates: None };
        let is_plain = |path: &&Path| (path.is_file() || !path.exists()) && extension(path) != "co";
        if let Some(path) = self.file().filter(is_plain).filter(|_| format == Format::Dimacs) {
            match Format::DimacsCoordinates.check(points.geometry()) {
                Ok(()) => {
                    let beside = Some(path.with_extension("co"));
                    target.coordinates = self.further("", &beside, inputs)?;
                }
                Err(error) => {
                    tell(format_args!("warning: only the arcs are written, since {error}"))
                }
            }
        }
        Ok(target)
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

    /// Writes routes as the command's data, or only counts them if none is wanted.
    pub fn routes(
        &self,
        count: impl FnOnce() -> geospanner::Result<RouteTally>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<RouteTally>,
    ) -> Result<RouteTally> {
        if !self.wants_data() {
            return Ok(count()?);
        }
        let mut tally = RouteTally::default();
        self.data(|out| write(out).map(|written| tally = written))?;
        Ok(tally)
    }

    /// Prints `json` if asked, or else a `line` for people once a file is written.
    pub fn summary(&self, json: &Value, line: impl Display) -> Result<()> {
        if self.json {
            return to_standard_output(|out| writeln!(out, "{json}"));
        }
        if let Some(path) = self.file() {
            tell(format_args!("{}: {line}", path.display()));
        }
        Ok(())
    }
}

/// Files that are known to take a graph on the points.
pub struct Target<'a> {
    format: Format,
    output: &'a Output,
    /// The `.co` file that goes beside a DIMACS graph.
    coordinates: Option<Output>,
}

impl Target<'_> {
    pub fn write(&self, graph: &SpatialGraph) -> Result<()> {
        self.output.data(|out| graph.write(out, self.format))?;
        let Some(file) = &self.coordinates else { return Ok(()) };
        file.data(|out| graph.write(out, Format::DimacsCoordinates))
    }
}

/// Whether a path stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn to_standard_output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    finish(write(&mut out).and_then(|()| out.flush()), "standard output")
}

/// A closed pipe is no failure: its reader has all that it wants.
fn finish(result: io::Result<()>, target: impl Display) -> Result<()> {
    let Err(cause) = result else { return Ok(()) };
    match cause.downcast::<geospanner::Error>() {
        Ok(refusal) => Err(refusal.into()),
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(cause) => Err(Failure::Write { target: target.to_string(), cause }),
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Names the first few sources and targets that were refused, counts them all, and gives some `advice`.
pub fn warn_of_refused(tally: &RouteTally, advice: &str) {
    for (refused, list) in
        [(&tally.refused_sources, "sources"), (&tally.refused_targets, "targets")]
    {
        for error in refused.iter().take(WARNINGS) {
            tell(format_args!("warning: in the {list}, {error}"));
        }
        if !refused.is_empty() {
            tell(format_args!("warning: {} of the {list} get no trips; {advice}", refused.len()));
        }
    }
}

/// Runs `work` under a spinner, which turns into a bar once the monitor hears how much there is to do.
/// Both are drawn on standard error, only on a terminal, and are cleared at the end.
pub fn shown<T>(activity: &'static str, work: impl FnOnce(&Monitor) -> T) -> T {
    let bar = ProgressBar::new_spinner().with_style(style("{spinner} {msg} {elapsed}"));
    if bar.is_hidden() {
        return work(&Monitor::default());
    }
    bar.set_message(activity);
    bar.enable_steady_tick(TICK);
    let own = bar.clone();
    let result = work(&Monitor::new(move |progress| {
        if own.length().is_none() {
            own.set_style(style("{spinner} {msg:14} {wide_bar} {percent:>3}% {elapsed}"));
        }
        own.set_message(format!("{:?}", progress.stage).to_lowercase());
        own.set_length(progress.total as u64);
        own.set_position(progress.done as u64);
        ControlFlow::Continue(())
    }));
    bar.finish_and_clear();
    result
}

/// Like [`shown`], and gives the result with the seconds that it took.
pub fn timed<T, E>(
    activity: &'static str,
    work: impl FnOnce(&Monitor) -> Result<T, E>,
) -> Result<(T, f64), E> {
    let start = Instant::now();
    Ok((shown(activity, work)?, start.elapsed().as_secs_f64()))
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}
