//! Files, and tables that the library reads as it reads files.

use std::path::PathBuf;

use geospanner::Surface;
use geospanner::io::{Features, Text};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::{Array, Rows};
use crate::failure::Result;

#[derive(FromPyObject)]
pub enum Source {
    Path(PathBuf),
    Table(Table),
}

impl Source {
    pub fn open(self) -> Result<Text> {
        Ok(match self {
            Source::Path(path) => Text::open(path)?,
            Source::Table(table) => table.onto(None)?.into(),
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Table {
    name: String,
    crs: Option<String>,
    geo: Option<bool>,
    directed: Option<bool>,
    wkb: Vec<Option<PyBackedBytes>>,
    ids: Option<Vec<String>>,
    ends: Option<Rows>,
    /// Each with its name, and whether it is text.
    columns: Vec<(String, Values, bool)>,
    /// At most one.
    nodes: Vec<Table>,
}

#[derive(FromPyObject)]
enum Values {
    Whole(Rows),
    Real(Array<f64>),
    Spelled(Vec<Option<String>>),
}

impl Table {
    /// Adds all of it to some `features`, or to new ones.
    pub fn onto(self, features: Option<Features>) -> Result<Features> {
        let mut features = features.unwrap_or_else(|| Features::new(&self.name));
        self.wkb.iter().try_for_each(|wkb| features.push_wkb(wkb.as_deref()))?;
        for (name, values, is_text) in self.columns {
            match values {
                Values::Whole(all) => features.add_numbers(&name, all.0.into_iter().map(Some)),
                Values::Real(all) => {
                    let spelled = |it: f64| (!it.is_nan()).then(|| format!("{it:?}"));
                    features.add_numbers(&name, all.0.into_iter().map(spelled));
                }
                Values::Spelled(all) if is_text => features.add_texts(&name, all),
                Values::Spelled(all) => features.add_numbers(&name, all),
            }
        }
        self.ids.into_iter().for_each(|ids| features.set_ids(ids));
        if let Some(ends) = self.ends {
            let ends: Vec<usize> = ends.0.into_iter().map(|end| end as usize).collect();
            features.set_ends(ends.as_chunks().0);
        }
        let surface = self.geo.map(|geo| if geo { Surface::Globe } else { Surface::Flat });
        let features = surface.into_iter().fold(features, Features::with_surface);
        let features = self.crs.iter().fold(features, |features, crs| features.with_crs(crs));
        let features = self.directed.into_iter().fold(features, Features::with_directed);
        self.nodes.into_iter().try_fold(features, |it, nodes| Ok(it.with_nodes(nodes.onto(None)?)))
    }
}

#[pyfunction]
pub fn coordinate_columns(names: Vec<String>, is_map: bool) -> (Vec<usize>, bool) {
    Features::coordinate_columns(&names.iter().map(String::as_str).collect::<Vec<_>>(), is_map)
}
