//! The vertices of a PLY file, as text or binary.

use ply_rs_bw::parser::{self, Parser};
use ply_rs_bw::ply::{
    Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType,
};

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::error::{Location, ReadErrorKind, Result};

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
    let invalid = |message: String| text.whole().error(ReadErrorKind::Invalid, message);
    let malformed = |error: parser::ParseError| {
        let cause = error.to_string();
        let place =
            Location { line: error.line().filter(|_| text.binary().is_none()), ..text.whole() };
        let cause = Vec::from_iter(cause.split_whitespace().take(40)).join(" ");
        place.error(ReadErrorKind::Invalid, format!("not PLY: {cause:.300}"))
    };
    let (parser, mut source) = (Parser::<Vertex>::new(), parser::Reader::new(bytes));
    let header = parser.read_header(&mut source).map_err(malformed)?;
    for element in header.elements.values() {
        let mut element = element.clone();
        // Each value takes a byte at least.
        if element.count.saturating_mul(element.properties.len()) > source.get_ref().len()
            || (element.properties.is_empty() && element.count > 0)
        {
            let (count, name) = (element.count, &element.name);
            return Err(invalid(format!(
                "the header claims {count} of {name:?}, more than the file holds"
            )));
        }
        if header.encoding == Encoding::Ascii {
            // Text may have more digits than the `float` that it is declared as.
            let axes = element.properties.values_mut().filter(|it| AXES.contains(&&*it.name));
            axes.filter(|it| matches!(it.data_type, PropertyType::Scalar(_)))
                .for_each(|it| it.data_type = PropertyType::Scalar(ScalarType::Double));
        }
        let rows =
            parser.read_payload_for_element(&mut source, &element, &header).map_err(malformed)?;
        let is_scalar = |name: &&&str| {
            element
                .properties
                .get(**name)
                .is_some_and(|it| matches!(it.data_type, PropertyType::Scalar(_)))
        };
        let dimension = AXES.iter().take_while(is_scalar).count();
        if element.name == "vertex" && dimension >= 2 {
            let mut scan = Scan::new(text, reader, dimension, false)?;
            rows.into_iter()
                .try_for_each(|Vertex(position)| scan.push(position, || text.whole()))?;
            return Ok(scan.finish(text));
        }
    }
    Err(invalid(
        "expected an element `vertex` with `x` and `y`, but the header has none".to_owned(),
    ))
}
