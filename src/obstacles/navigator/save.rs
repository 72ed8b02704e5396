//! The bytes of a saved navigator. `docs/navigator.md` describes them.
//!
//! A file holds the triangles, the edges and the router's order, with the very positions that the exact tests
//! were made on. So nothing in it depends on how a platform rounds a sine.

use std::io::{self, Read, Write};

use super::ends::SnapTo;
use super::graph::LabelledEdge;
use super::plan::{Passage, Plan, Zone, length_of};
use super::prepared::{Prepared, find_turnings};
use super::routes::MapNavigator;
use super::search::Search;
use super::sight::Rule;
use super::trips::Navigator;
use crate::control::Control;
use crate::geometry::{Id, vector};
use crate::limits::DEFAULT_SIZE_LIMIT;
use crate::obstacles::boundary::ring_sides;
use crate::obstacles::layout::MapLayout;
use crate::obstacles::mesh::{HalfEdge, Rounding, Triangulation, Turning};
use crate::obstacles::polygon::{Place, Polygon};
use crate::routing::framing::{FrameReader, Magic, append_checksum, header};
use crate::{Error, Monitor, Result, Surface};

const MAGIC: &Magic = b"geospanner navig";

/// What errors call the file.
const KIND: &str = "navigator";

const DAMAGED: Error = Error::DamagedFile { what: KIND };

const VERSION: u64 = 2;

impl<P: Place> Navigator<P> {
    /// Writes the navigator, with its closures and its snapping. Any platform and any later release reads it.
    ///
    /// # Errors
    /// Any error of `out`.
    ///
    /// ```
    /// use geospanner::obstacles::Navigator;
    ///
    /// let mut file = Vec::new();
    /// Navigator::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]]], 1.05)?.save(&mut file)?;
    /// assert_eq!(Navigator::load(&file[..])?.distance([0.0, 0.0], [8.0, 0.0])?, Some(10.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(&to_bytes(&self.inner))?;
        out.flush()
    }

    /// Reads a saved navigator, in a small share of the time that preparing took. Places that are not
    /// [`LatLon`](crate::LatLon) are `[lon, lat]` if it lies [on the globe](Self::surface).
    ///
    /// # Errors
    /// The file is cut, damaged, or of another kind or version. Or it lies in the plane, and `P` is `LatLon`.
    pub fn load(source: impl Read) -> Result<Self> {
        Self::load_monitored(source, &Monitor::default())
    }

    /// Like [`load`](Self::load), and reports to `monitor`.
    ///
    /// # Errors
    /// Those of [`load`](Self::load), or the monitor cancels.
    pub fn load_monitored(mut source: impl Read, monitor: &Monitor) -> Result<Self> {
        let control = &Control::of(monitor).with_size_limit(usize::MAX);
        let inner = match body(&mut source)? {
            (VERSION, body) => from_bytes(&body, control)?,
            (_, body) => from_version_1(&body, control)?,
        };
        if P::MAP == Surface::Globe && inner.prepared.mesh.surface != Surface::Globe {
            let reason = "it was prepared in the plane";
            return Err(Error::Unsupported {
                what: "loading this navigator for the globe",
                reason,
            });
        }
        Ok(Navigator::of(inner))
    }
}

fn to_bytes(navigator: &MapNavigator) -> Vec<u8> {
    let Prepared { plan, mesh, sets, rule, edges, .. } = &*navigator.prepared;
    let mut body = Vec::new();
    plan.put(&mut body);
    mesh.places.put(&mut body);
    mesh.points.put(&mut body);
    mesh.origins.put(&mut body);
    mesh.twins.put(&mut body);
    mesh.regions.put(&mut body);
    mesh.rounding.put(&mut body);
    mesh.anchors.put(&mut body);
    sets.put(&mut body);
    rule.put(&mut body);
    edges.put(&mut body);
    navigator.search.order().put(&mut body);
    navigator.snap.put(&mut body);
    navigator.is_closed.put(&mut body);
    navigator.snap_limit.put(&mut body);
    plan.passages.iter().for_each(|passage| passage.is_one_way.put(&mut body));

    let mut bytes = header(MAGIC, &[VERSION, body.len() as u64]);
    bytes.extend(body);
    append_checksum(&mut bytes);
    bytes
}

/// The version, and what stands between the header and the checksum of a whole source.
fn body(source: &mut dyn Read) -> Result<(u64, Vec<u8>)> {
    let mut file = FrameReader::new(source, MAGIC, KIND)?;
    let found = file.word()?;
    let length = file.word()?;
    if !(1..=VERSION).contains(&found) {
        return Err(Error::FileVersion { what: KIND, found });
    }
    let body = file.checked(length)?.to_vec();
    file.finish()?;
    Ok((found, body))
}

/// Its triangles are not tight, so it is prepared again. It starts with the plan, and ends with the snapping and
/// a list of one byte for each name.
fn from_version_1(mut bytes: &[u8], control: &Control) -> Result<MapNavigator> {
    let mut plan = Plan::take(&mut bytes).ok_or(DAMAGED)?;
    let start = bytes.len().checked_sub(1 + size_of::<u64>() + plan.names().len());
    let tail = &mut &bytes[start.ok_or(DAMAGED)?..];
    let snap = SnapTo::take(tail).ok_or(DAMAGED)?;
    let is_closed = Vec::take(tail).filter(|_| tail.is_empty()).ok_or(DAMAGED)?;
    if plan.layout.surface == Surface::Globe {
        let zones = plan.zones.iter_mut().flat_map(|zone| &mut zone.polygons);
        let within = plan.layout.within.iter_mut().flatten();
        for Polygon { exterior, holes } in zones.chain(within).chain(&mut plan.layout.avoid) {
            holes.iter_mut().chain([exterior]).for_each(divide_long_sides);
        }
    }
    let prepared = Prepared::new(&plan, control)?;
    let search = Search::new(&prepared, &control.with_size_limit(DEFAULT_SIZE_LIMIT))?;
    let mut navigator = MapNavigator::new(prepared, search, snap);
    navigator.set_closed(is_closed)?;
    Ok(navigator)
}

/// Version 1 took every side of over 180 degrees the long way. With vertices on it, that is beyond doubt.
fn divide_long_sides(ring: &mut Vec<[f64; 2]>) {
    let stops = ring_sides(ring).flat_map(|side| {
        let step = vector::sub(&side.to, &side.from);
        let count = if step[0].abs() > 180.0 { 4 } else { 1 };
        (0..count).map(move |k| vector::add_scaled(&side.from, &step, f64::from(k) / 4.0))
    });
    *ring = stops.collect();
}

fn from_bytes(mut bytes: &[u8], control: &Control) -> Result<MapNavigator> {
    let bytes = &mut bytes;
    let mut prepared = prepared(bytes).ok_or(DAMAGED)?;
    let order = Field::take(bytes).ok_or(DAMAGED)?;
    let snap = SnapTo::take(bytes).ok_or(DAMAGED)?;
    let is_closed = Vec::take(bytes).filter(|it: &Vec<bool>| it.len() == prepared.names.len());
    let snap_limit = f64::take(bytes).filter(|&limit| limit >= 0.0).ok_or(DAMAGED)?;
    for passage in &mut prepared.plan.passages {
        passage.is_one_way = bool::take(bytes).ok_or(DAMAGED)?;
    }
    let is_closed = is_closed.filter(|_| bytes.is_empty());
    let search = Search::in_order(&prepared, order, control).map_err(|error| match error {
        Error::Cancelled => error,
        _ => DAMAGED,
    })?;
    let mut navigator = MapNavigator::new(prepared, search, snap);
    navigator.snap_limit = snap_limit;
    navigator.set_closed(is_closed.ok_or(DAMAGED)?)?;
    Ok(navigator)
}

/// Every number in the result is in range.
fn prepared(bytes: &mut &[u8]) -> Option<Prepared> {
    let plan = Plan::take(bytes)?;
    let surface = plan.layout.surface;
    let places = Field::take(bytes)?;
    let points = Field::take(bytes)?;
    let mut mesh = Triangulation::new(
        surface,
        places,
        points,
        Field::take(bytes)?,
        Field::take(bytes)?,
        Field::take(bytes)?,
    )?;
    mesh.rounding = Field::take(bytes)?;
    mesh.anchors = Field::take(bytes)?;
    let sets: Vec<Vec<Id>> = Field::take(bytes)?;
    let rule = Rule::take(bytes)?;
    let edges: Vec<LabelledEdge> = Field::take(bytes)?;
    let ends = || edges.iter().flat_map(|edge| edge.ends).map(|end| end as usize);
    let mut used_sets =
        mesh.regions.iter().copied().chain(edges.iter().flat_map(|edge| edge.label));
    let is_sound = plan.stretch >= 1.0
        && plan.passages.len() <= edges.len()
        && plan.passages.iter().all(|passage| length_of(surface, passage).is_ok())
        && used_sets.all(|set| (set as usize) < sets.len())
        && mesh.anchors.iter().all(|it| (it[1] as usize) < mesh.points.len())
        && ends().all(|end| end < mesh.points.len());
    if !is_sound {
        return None;
    }
    let turnings = find_turnings(&mesh, &edges[edges.len() - plan.passages.len()..]);
    let joins_nodes = ends().all(|end| turnings[end] != Turning::Never);
    joins_nodes.then(|| Prepared::of_parts(plan, mesh, sets, rule, edges, turnings))
}

/// A value with one form as bytes. Numbers are little-endian, and a list starts with its length in 64 bits.
trait Field: Sized {
    fn put(&self, bytes: &mut Vec<u8>);

    /// Reads a value from the front, unless there is none.
    fn take(bytes: &mut &[u8]) -> Option<Self>;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Field for $number {
            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                let (own, rest) = bytes.split_first_chunk()?;
                *bytes = rest;
                Some(Self::from_le_bytes(*own))
            }
        }
    )*};
}
numbers!(u8, u32, u64, f64);

/// Each value is one byte: its place in the list.
macro_rules! choices {
    ($($name:ty: $values:expr;)*) => {$(
        impl Field for $name {
            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend($values.iter().position(|it| it == self).map(|place| place as u8));
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                $values.get(usize::from(u8::take(bytes)?)).copied()
            }
        }
    )*};
}
choices! {
    bool: [false, true];
    Surface: [Surface::Flat, Surface::Globe];
    Rule: [Rule::Tangents, Rule::Witnesses];
    SnapTo: [SnapTo::Nothing, SnapTo::Shore, SnapTo::MainBody];
}

/// The fields stand in the order given here. One after a `+` is not written with them.
macro_rules! records {
    ($($name:ty: $($field:tt),* $(+ $other:ident)?;)*) => {$(
        impl Field for $name {
            fn put(&self, bytes: &mut Vec<u8>) {
                $(self.$field.put(bytes);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Field::take(bytes)?,)* $($other: Default::default())? })
            }
        }
    )*};
}
records! {
    Plan: stretch, layout, zones, passages;
    MapLayout: surface, crs, clearance, avoid, within + origins;
    Polygon<[f64; 2]>: exterior, holes;
    Zone: name, polygons;
    Passage<[f64; 2]>: name, line, length + is_one_way;
    LabelledEdge: ends, label;
    HalfEdge: 0;
    Rounding: 0;
}

impl<T: Field + Copy + Default, const N: usize> Field for [T; N] {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = T::take(bytes)?;
        }
        Some(items)
    }
}

impl<T: Field> Field for Vec<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        (self.len() as u64).put(bytes);
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        (0..u64::take(bytes)?).map(|_| T::take(bytes)).collect()
    }
}

impl<T: Field> Field for Option<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.is_some().put(bytes);
        self.iter().for_each(|item| item.put(bytes));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        if bool::take(bytes)? { T::take(bytes).map(Some) } else { Some(None) }
    }
}

impl Field for String {
    fn put(&self, bytes: &mut Vec<u8>) {
        self.as_bytes().to_vec().put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        String::from_utf8(Field::take(bytes)?).ok()
    }
}
