//! XML as a stream of elements. No entity is expanded but XML's own five, and nothing is fetched.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::io::Text;
use crate::io::error::{Location, ReadError, ReadErrorKind, Result};

/// The deepest nesting that is read.
const MAX_DEPTH: usize = 128;

pub(super) struct Elements<'a> {
    text: &'a Text,
    reader: quick_xml::Reader<&'a [u8]>,
    /// The number of open elements.
    pub depth: usize,
    /// Where the last event starts in the text.
    pub start: usize,
}

impl<'a> Elements<'a> {
    pub fn new(text: &'a Text) -> Self {
        let mut reader = quick_xml::Reader::from_str(text.content());
        reader.config_mut().expand_empty_elements = true;
        Elements { text, reader, depth: 0, start: 0 }
    }

    pub fn place(&self) -> Location {
        self.text.locate(self.start.min(self.text.content().len()))
    }

    fn malformed(&self, cause: impl std::fmt::Display) -> ReadError {
        self.place().invalid(format!("not XML: {:.200}", cause.to_string()))
    }

    fn event(&mut self) -> Result<Event<'a>> {
        self.start = self.reader.buffer_position() as usize;
        let event = self.reader.read_event().map_err(|error| self.malformed(error))?;
        match event {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                let message = format!("the XML is nested more than {MAX_DEPTH} levels deep");
                return Err(self.place().error(ReadErrorKind::TooLarge, message));
            }
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err(self.malformed("the file ends too soon")),
            _ => {}
        }
        Ok(event)
    }

    /// The next element to open. It then stands at `depth`, which is 1 for the root.
    pub fn next(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.event()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Reads the element that has just opened to its end, and returns all the text in it.
    pub fn content(&mut self) -> Result<Cow<'a, str>> {
        let depth = self.depth;
        let mut content = Cow::Borrowed("");
        while self.depth >= depth {
            match self.event()? {
                Event::Text(part) => content += part.xml10_content(),
                Event::CData(part) => content += part.xml10_content(),
                Event::GeneralRef(name) => {
                    match name.resolve_char_ref().map_err(|error| self.malformed(error))? {
                        Some(character) => content.to_mut().push(character),
                        None => {
                            let unknown = || {
                                self.place().expected(
                                    "one of XML's five entities, as no other is expanded",
                                    &name,
                                )
                            };
                            content += resolve_predefined_entity(&name).ok_or_else(unknown)?;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(content)
    }

    pub fn attribute<'b>(
        &self,
        element: &'b BytesStart,
        name: &str,
    ) -> Result<Option<Cow<'b, str>>> {
        let found = element.try_get_attribute(name).map_err(|error| self.malformed(error))?;
        let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
        value.transpose().map_err(|error| self.malformed(error))
    }

    /// Hands `visit` each attribute that has one of the `names`, with the number of that name.
    pub fn each_attribute(
        &self,
        element: &BytesStart,
        names: &[&str],
        mut visit: impl FnMut(usize, &str),
    ) -> Result<()> {
        for found in element.attributes().with_checks(false) {
            let found = found.map_err(|error| self.malformed(error))?;
            if let Some(number) = names.iter().position(|&name| name == found.key.as_ref()) {
                let value = found.normalized_value(XmlVersion::Implicit1_0);
                visit(number, &value.map_err(|error| self.malformed(error))?);
            }
        }
        Ok(())
    }

    pub fn required<'b>(&self, element: &'b BytesStart, name: &str) -> Result<Cow<'b, str>> {
        self.attribute(element, name)?
            .ok_or_else(|| self.place().expected(&format!("the attribute `{name}`"), ""))
    }
}
