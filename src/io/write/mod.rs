//! The writers. Every number in a text format reads back to the same bits, except in DIMACS.

mod dimacs;
mod dispatch;
mod dot;
mod file;
mod format;
mod geojson;
#[cfg(feature = "gpkg")]
mod gpkg;
mod graph;
mod graphml;
mod lines;
mod metis;
mod routes;
mod tables;

use std::io::{self, BufWriter, Write};

use serde::Serialize;

pub(crate) use super::streets::{Kind, Lines, RecordTable, Street, Streets};
pub use file::write_file;
pub use format::Format;
pub(crate) use graph::Graph;
pub(crate) use lines::Arcs;
pub(crate) use routes::{RouteRecord, Via};

/// Output gathered for one write. More saves system calls, and delays a reader on a pipe.
const BUFFER_BYTES: usize = 1 << 16;

/// The names of the coordinates, as far as they go.
const AXES: [&str; 4] = ["x", "y", "z", "w"];

type Out<'a> = BufWriter<&'a mut dyn Write>;

fn buffered(out: &mut dyn Write, write: impl FnOnce(&mut Out) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}

pub(crate) fn invalid(error: crate::Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error)
}

fn axis_names(dimension: usize) -> Vec<String> {
    let name = |axis: usize| match AXES.get(..dimension) {
        Some(names) => names[axis].to_owned(),
        None => format!("x{}", axis + 1),
    };
    (0..dimension).map(name).collect()
}

/// JSON spells a finite number as the other formats do, and its formatter is faster than `Display`.
#[inline]
fn float(out: &mut Out, value: f64, end: &str) -> io::Result<()> {
    if value.is_finite() { json(out, &value, end) } else { write!(out, "{value}{end}") }
}

#[inline]
fn json(out: &mut Out, value: &(impl Serialize + ?Sized), end: &str) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(end.as_bytes())
}
