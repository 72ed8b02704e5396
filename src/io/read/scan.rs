//! What the formats of scans and meshes share: points in space, of which a caller may choose axes.

use super::{Reader, Text};
use crate::io::crs::{Declaration, Placement};
use crate::io::error::{Location, Occurrences, RENUMBERED, Result, Setting};
use crate::io::{Geometry, PointSet};

pub(super) struct Scan {
    /// The axes to keep. On the globe they are the longitude and then the latitude.
    axes: Vec<usize>,
    set: PointSet,
    placement: Placement,
    gaps: Occurrences,
}

impl Scan {
    /// For points with `dimension` coordinates, at most three.
    pub fn new(text: &Text, reader: &Reader, dimension: usize, file: &Declaration) -> Result<Self> {
        let mut set = reader.placed(text, file, dimension)?;
        let placement = set.placement();
        let is_globe = set.geometry.is_globe();
        let names = [["x", "1"], ["y", "2"], ["z", "3"]];
        let axis = |choice: &String| {
            let is_named =
                |names: &[&str; 2]| names.iter().any(|it| it.eq_ignore_ascii_case(choice.trim()));
            let found = names[..dimension].iter().position(is_named);
            found.ok_or_else(|| {
                text.whole().expected("x, y or z as a column", choice).with_hint(Setting::Columns)
            })
        };
        let mut axes: Vec<usize> = reader.columns.iter().map(axis).collect::<Result<_>>()?;
        match (is_globe, axes.len()) {
            (true, 0) => axes = vec![0, 1],
            (true, 2) => axes.reverse(),
            (false, 0) => axes = (0..dimension).collect::<Vec<_>>(),
            (false, ..=3) => {}
            _ => {
                let message = "up to three axes can be chosen here, and two on the globe";
                return Err(text.whole().invalid(message).with_hint(Setting::Columns));
            }
        }
        set.geometry = Geometry::empty(axes.len(), is_globe);
        Ok(Scan { axes, set, placement, gaps: Occurrences::default() })
    }

    pub fn push(&mut self, [x, y, z]: [f64; 3], place: impl Fn() -> Location) -> Result<()> {
        let [x, y] = self.placement.place([x, y]);
        let position = [x, y, z];
        let mut point = [0.0; 3];
        point.iter_mut().zip(&self.axes).for_each(|(value, &axis)| *value = position[axis]);
        // A scanner writes NaN where its beam did not come back.
        if point.iter().any(|value| value.is_nan()) {
            self.gaps.add(place);
            return Ok(());
        }
        self.set.geometry.push_xy(&point[..self.axes.len()], place)
    }

    pub fn finish(mut self) -> PointSet {
        let what = "skipped a point that has NaN for its position, as a gap in the scan does";
        self.set.warnings.extend(self.gaps.warning(what, RENUMBERED));
        self.set
    }
}
