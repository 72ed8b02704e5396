//! The navigator.

use geospanner::obstacles::{self, NavigatorBuilder, SnapTo};
use geospanner::{Error, Monitor, Surface};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Failure, Result, keyword, named, with_hint};
use crate::maps::{Layout, Ragged};
use crate::router::columns;
use crate::shared::Shared;
use crate::work::{Reporter, run};

type Inner = obstacles::Navigator<[f64; 2]>;

#[pyclass(frozen, module = "geospanner._core")]
pub struct Navigator(Shared<Inner>);

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Passage {
    pub name: String,
    pub line: Array<f64>,
    pub length: Option<f64>,
    pub one_way: bool,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Zone {
    pub name: String,
    pub polygons: Ragged,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    t: f64,
    passages: Vec<Passage>,
    zones: Vec<Zone>,
    size_limit: usize,
    crs: Option<String>,
}

#[derive(IntoPyObject)]
struct Trip {
    length: f64,
    places: Array<f64>,
    passages: Vec<String>,
    snap_distances: (f64, f64),
}

/// The list and the row of a position, and what the library says of it after its number.
type Refusal = (&'static str, usize, String);

/// What was found for many positions, and a message for each that is not free.
#[derive(IntoPyObject)]
struct Answers<T> {
    found: T,
    refused: Vec<Refusal>,
}

impl From<obstacles::Trip<[f64; 2]>> for Trip {
    fn from(trip: obstacles::Trip<[f64; 2]>) -> Self {
        let places = Array(trip.places.into_flattened());
        Trip {
            length: trip.length,
            places,
            passages: trip.passages,
            snap_distances: trip.snap_distances.into(),
        }
    }
}

fn snap_to(name: &str) -> Result<SnapTo> {
    let name_of = |snap| match snap {
        SnapTo::Shore => "shore",
        SnapTo::MainBody => "main-body",
        _ => "nothing",
    };
    named("snap", name, &[SnapTo::Nothing, SnapTo::Shore, SnapTo::MainBody], name_of)
}

/// The message for a position that is not free, in the list that the caller knows as `list`. A
/// position that is none at all fails the whole call.
fn refusal(list: &'static str, error: Error) -> Result<Refusal> {
    let row = error.position().ok_or_else(|| Failure::invalid(format!("in {list}, {error}")))?;
    let message = error.to_string();
    let words = message.trim_start_matches(&format!("point {row}"));
    Ok((list, row, with_hint(words, keyword(&error))))
}

/// Those of the sources, and then those of the targets.
fn refusals(errors: [&[Error]; 2]) -> Result<Vec<Refusal>> {
    let lists = ["sources", "targets"].into_iter().zip(errors);
    lists.flat_map(|(list, all)| all.iter().map(move |it| refusal(list, it.clone()))).collect()
}

/// The trip from each source to the target in the same row, as `keep` leaves it.
fn paired<T>(
    navigator: &Inner,
    [sources, targets]: [Array<f64>; 2],
    monitor: &Monitor,
    keep: fn(Option<obstacles::Trip<[f64; 2]>>) -> T,
) -> Result<Answers<Vec<T>>> {
    let mut answers = Answers { found: Vec::new(), refused: Vec::new() };
    for trip in navigator.paths(sources.places(), targets.places(), monitor)? {
        if let Err(error) = &trip {
            let list =
                match *error {
                    Error::PointInObstacle { point, place }
                    | Error::PointInClosedZone { point, place, .. }
                    | Error::FarFromShore { point, place, .. } => {
                        if sources.places()[point] == place { "sources" } else { "targets" }
                    }
                    _ => "sources or targets",
                };
            answers.refused.push(refusal(list, error.clone())?);
        }
        answers.found.push(keep(trip.ok().flatten()));
    }
    Ok(answers)
}

#[pymethods]
impl Navigator {
    #[staticmethod]
    fn build(
        py: Python<'_>,
        layout: &Layout,
        options: Options,
        progress: Reporter<'_>,
    ) -> Result<Self> {
        let layout = layout.clone();
        let mut builder = NavigatorBuilder::new(options.t).size_limit(options.size_limit);
        for Passage { name, line, length, one_way } in options.passages {
            let mut passage = obstacles::Passage::new(name, line.places().iter().copied());
            (passage.length, passage.is_one_way) = (length, one_way);
            builder = builder.passage(passage);
        }
        for Zone { name, polygons } in options.zones {
            builder = builder.zone(name, polygons.polygons()?);
        }
        run(py, progress, move |monitor| {
            let named = options.crs.map(|crs| (*layout.layout).clone().crs(&crs));
            let built = builder.monitor(monitor).build(named.as_ref().unwrap_or(&layout.layout));
            Ok(Navigator(Shared::new(built?)))
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, saved: Vec<u8>) -> Result<Self> {
        run(py, None, move |monitor| {
            let loaded = Inner::load_monitored(&saved[..], monitor)?;
            Ok(Navigator(Shared::new(loaded)))
        })
    }

    fn save(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let navigator = self.0.current(py);
        run(py, None, move |_| {
            let mut saved = Vec::new();
            navigator.save(&mut saved)?;
            Ok(saved)
        })
    }

    fn copy(&self, py: Python<'_>) -> Self {
        Navigator(Shared::new(self.0.current(py)))
    }

    #[getter]
    fn t(&self, py: Python<'_>) -> f64 {
        self.0.current(py).stretch()
    }

    #[getter]
    fn geo(&self, py: Python<'_>) -> bool {
        self.0.current(py).surface() == Surface::Globe
    }

    #[getter]
    fn crs(&self, py: Python<'_>) -> Option<String> {
        let navigator = self.0.current(py);
        // Saved files may name a projection that an option overruled.
        let surface = navigator.surface();
        let fits =
            |crs: &&str| surface == Surface::Flat || Surface::of_crs(crs) != Some(Surface::Flat);
        navigator.crs().filter(fits).map(str::to_owned)
    }

    #[getter]
    fn names(&self, py: Python<'_>) -> Vec<String> {
        self.0.current(py).names().map(str::to_owned).collect()
    }

    #[getter]
    fn closed(&self, py: Python<'_>) -> Vec<String> {
        self.0.current(py).closed().map(str::to_owned).collect()
    }

    /// Closes some names and opens others, in one step or not at all.
    fn update(&self, py: Python<'_>, close: Vec<String>, open: Vec<String>) -> Result<()> {
        self.0.change(py, |navigator| {
            let unknown = open.iter().find(|&name| !navigator.names().any(|it| it == name));
            if let Some(name) = unknown {
                // This fails, with the library's words.
                return navigator.open(name);
            }
            let still_closed =
                navigator.closed().map(str::to_owned).filter(|it| !open.contains(it));
            let closed: Vec<String> = still_closed.chain(close).collect();
            navigator.set_closed(closed)
        })
    }

    fn set_snap(&self, py: Python<'_>, snap: &str) -> Result<()> {
        let snap = snap_to(snap)?;
        self.0.change(py, |navigator| {
            navigator.set_snap(snap);
            Ok(())
        })
    }

    #[getter]
    fn snap_limit(&self, py: Python<'_>) -> f64 {
        self.0.current(py).snap_limit()
    }

    fn limit_snap(&self, py: Python<'_>, limit: f64) -> Result<()> {
        self.0.change(py, |navigator| navigator.set_snap_limit(limit))
    }

    /// One trip is short and takes one thread, so it runs on the caller's.
    fn path(&self, py: Python<'_>, source: [f64; 2], target: [f64; 2]) -> Result<Option<Trip>> {
        let navigator = self.0.current(py);
        match py.detach(|| navigator.path(source, target)) {
            Err(error) if error.position().is_some() => {
                let (_, point, words) = refusal("", error)?;
                Err(Failure::invalid(format!("the {}{words}", ["source", "target"][point])))
            }
            found => Ok(found?.map(Trip::from)),
        }
    }

    fn paths(
        &self,
        py: Python<'_>,
        sources: Array<f64>,
        targets: Array<f64>,
        progress: Reporter<'_>,
    ) -> Result<Answers<Vec<Option<Trip>>>> {
        let navigator = self.0.current(py);
        run(py, progress, move |monitor| {
            paired(&navigator, [sources, targets], monitor, |trip| trip.map(Trip::from))
        })
    }

    fn distances(
        &self,
        py: Python<'_>,
        sources: Array<f64>,
        targets: Array<f64>,
        progress: Reporter<'_>,
    ) -> Result<Answers<Array<f64>>> {
        let navigator = self.0.current(py);
        run(py, progress, move |monitor| {
            let lengths = paired(&navigator, [sources, targets], monitor, |trip| {
                trip.map_or(f64::INFINITY, |it| it.length)
            })?;
            Ok(Answers { found: Array(lengths.found), refused: lengths.refused })
        })
    }

    fn table(
        &self,
        py: Python<'_>,
        sources: Array<f64>,
        targets: Array<f64>,
        progress: Reporter<'_>,
    ) -> Result<Answers<Array<f64>>> {
        let navigator = self.0.current(py);
        run(py, progress, move |monitor| {
            let table = navigator.table_monitored(sources.places(), targets.places(), monitor)?;
            let refused = refusals([&table.refused_sources, &table.refused_targets])?;
            Ok(Answers { found: Array(table.into_cells()), refused })
        })
    }

    fn closest(
        &self,
        py: Python<'_>,
        sources: Array<f64>,
        targets: Array<f64>,
        progress: Reporter<'_>,
    ) -> Result<Answers<(Rows, Array<f64>)>> {
        let navigator = self.0.current(py);
        run(py, progress, move |monitor| {
            let closest = navigator.closest(sources.places(), targets.places(), monitor)?;
            let refused = refusals([&closest.refused_sources, &closest.refused_targets])?;
            Ok(Answers { found: columns(&closest), refused })
        })
    }

    /// A place that is refused is NaN.
    fn snapped(
        &self,
        py: Python<'_>,
        places: Array<f64>,
        progress: Reporter<'_>,
    ) -> Result<Answers<Array<f64>>> {
        let navigator = self.0.current(py);
        run(py, progress, move |monitor| {
            let snapped = navigator.snapped(places.places(), monitor)?;
            let found =
                snapped.iter().flat_map(|it| *it.as_ref().unwrap_or(&[f64::NAN; 2])).collect();
            let errors = snapped.into_iter().filter_map(|it| it.err());
            let refused = errors.map(|error| refusal("positions", error)).collect::<Result<_>>()?;
            Ok(Answers { found, refused })
        })
    }
}
