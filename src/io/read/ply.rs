//! The vertices of a PLY file, as text or binary.

use ply_rs_bw::parser::{self, Parser};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType,
};

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::crs::Declaration;
use crate::io::error::{Location, ReadError, Result};

const AXES: [&str; 3] = ["x", "y", "z"];

struct Vertex([f64; 3]);

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Vertex([0.0; 3])
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let Some(axis) = AXES.iter().position(|&axis| axis == name) else {
            return PropertyAccessResult::Ignored;
        };
        self.0[axis] = match property {
            Property::Double(value) => value,
            Property::Int(value) => value.into(),
            Property::UInt(value) => value.into(),
            // The other scalars fit an `f32`.
            other => other.to_f32_lossy().map_or(f64::NAN, f64::from),
        };
        PropertyAccessResult::Set
    }
}

pub(super) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    let bytes = text.binary().map_or(text.content().as_bytes(), |bytes| bytes);
    let malformed = |error| malformed(text, error);
    let parser = Parser::<Vertex>::new();
    let mut source = parser::Reader::new(bytes);
    let header = parser.read_header(&mut source).map_err(malformed)?;
    let is_text = header.encoding == Encoding::Ascii;
    let mut lines = text.lines(0).skip_while(|line| line.text != "end_header").skip(1);
    for element in header.elements.values() {
        check_count(text, element, source.get_ref().len())?;
        let mut binary = || parser.read_payload_for_element(&mut source, element, &header);
        let Some(dimension) = vertex_dimension(element) else {
            // Nothing says where the vertices start, so what stands before them is read through.
            if is_text {
                lines.by_ref().take(element.count).for_each(drop);
            } else {
                binary().map_err(malformed)?;
            }
            continue;
        };
        let mut scan = Scan::new(text, reader, dimension, &Declaration::default())?;
        if is_text {
            for _ in 0..element.count {
                let cut = || text.whole().invalid("not PLY: it ends too soon");
                let line = lines.next().ok_or_else(cut)?;
                let place = || text.locate(line.start);
                let wrong = || place().expected("a vertex as the header describes it", line.text);
                scan.push(vertex(line.text, element).ok_or_else(wrong)?, place)?;
            }
        } else {
            for Vertex(position) in binary().map_err(malformed)? {
                scan.push(position, || text.whole())?;
            }
        }
        return Ok(scan.finish());
    }
    let message = "expected an element `vertex` with `x` and `y`, but the header has none";
    Err(text.whole().invalid(message))
}

fn malformed(text: &Text, error: parser::ParseError) -> ReadError {
    let place = Location { line: error.line().filter(|_| text.binary().is_none()), ..text.whole() };
    let cause = error.to_string().split_whitespace().take(40).collect::<Vec<_>>().join(" ");
    place.invalid(format!("not PLY: {cause:.300}"))
}

/// Holds the count of an element against the `bytes` that are left. Each value takes one at least.
fn check_count(text: &Text, element: &ElementDef, bytes: usize) -> Result<()> {
    let ElementDef { name, count, properties, .. } = element;
    if count.saturating_mul(properties.len()) > bytes || (properties.is_empty() && *count > 0) {
        let message = format!("the header claims {count} of {name:?}, more than the file holds");
        return Err(text.whole().invalid(message));
    }
    Ok(())
}

/// The number of coordinates, if an element is the vertices and has at least two.
fn vertex_dimension(element: &ElementDef) -> Option<usize> {
    let is_scalar = |name: &str| {
        let property = element.properties.get(name);
        property.is_some_and(|it| matches!(it.data_type, PropertyType::Scalar(_)))
    };
    let dimension = AXES.into_iter().take_while(|name| is_scalar(name)).count();
    (element.name == "vertex" && dimension >= 2).then_some(dimension)
}

/// The position in a line of text. The crate's grammar has no `nan` and no `1.`, which scanners write,
/// and would round to the `float` that the header declares.
fn vertex(line: &str, element: &ElementDef) -> Option<[f64; 3]> {
    let mut words = line.split_ascii_whitespace();
    let mut position = [0.0; 3];
    for property in element.properties.values() {
        let word = words.next()?;
        if let PropertyType::List(..) = property.data_type {
            (0..word.parse().ok()?).try_for_each(|_: u32| words.next().map(drop))?;
        } else if let Some(axis) = AXES.iter().position(|&axis| axis == property.name) {
            position[axis] = word.parse().ok()?;
        }
    }
    Some(position)
}
