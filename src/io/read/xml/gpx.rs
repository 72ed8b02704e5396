//! The waypoints, route points and track points of a GPX file, in file order.

use super::elements::Elements;
use crate::io::error::Result;
use crate::io::{Geometry, Labels, PointSet, Reader, Text};

pub(in crate::io::read) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    reader.refuse_columns(text, "GPX")?;
    let mut geometry = Geometry::empty(2, reader.is_globe(true));
    let mut names = Labels::default();
    let mut elements = Elements::new(text);
    let mut open_point = None;
    while let Some(element) = elements.next()? {
        open_point = open_point.filter(|&depth| depth < elements.depth);
        match element.local_name().as_ref() {
            "wpt" | "rtept" | "trkpt" => {
                let angle = |name| {
                    let value = elements.required(&element, name)?;
                    value.trim().parse().map_err(|_| elements.place().expected("degrees", &value))
                };
                (names.count()..geometry.len()).for_each(|_| names.push(""));
                geometry.push_xy(&[angle("lon")?, angle("lat")?], || elements.place())?;
                open_point = Some(elements.depth);
            }
            "name" if open_point == Some(elements.depth - 1) && names.count() < geometry.len() => {
                names.push(&elements.content()?);
            }
            _ => {}
        }
    }
    (names.count()..geometry.len()).for_each(|_| names.push(""));
    Ok(PointSet { names: names.if_any(), warnings: text.warnings(), ..geometry.into() })
}
