//! An XML file as a tree, or as much of it as comes before a fault.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::diagnostic::describe_stray;

/// A registry nests eight deep.
const DEPTH_LIMIT: usize = 32;
/// The stock registry has about 5,000.
const ELEMENT_LIMIT: usize = 200_000;

#[derive(Default)]
pub(super) struct Element {
    pub(super) name: String,
    /// The start tag.
    pub(super) span: Range<usize>,
    pub(super) children: Vec<Element>,
    attributes: Vec<(String, String)>,
    text: String,
}

pub(super) struct Fault {
    pub(super) message: String,
    pub(super) span: Range<usize>,
}

impl Element {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// Its text on one line, since editors wrap and indent long ones.
    pub(super) fn text(&self) -> String {
        self.text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn open(tag: &BytesStart<'_>, span: Range<usize>) -> Result<Self, String> {
        let mut attributes = Vec::new();
        // The check for repeated attributes takes quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| malformed_attribute(tag))?;
            let value = attribute.unescape_value().map_err(|error| error.to_string())?;
            attributes.push((lossy(attribute.key.as_ref()), value.into_owned()));
        }
        Ok(Self { name: lossy(tag.name().as_ref()), span, attributes, ..Self::default() })
    }
}

/// The document, whose children are the top-level elements, and the fault that ended it early.
pub(super) fn parse(text: &str) -> (Element, Option<Fault>) {
    let mut tree = Tree { current: Element::default(), ancestors: Vec::new(), elements: 0 };
    let fault = tree.read(text).err();
    // A name that the fault cut short must not be listed.
    tree.current.text.clear();
    while !tree.ancestors.is_empty() {
        tree.close();
    }
    (tree.current, fault)
}

struct Tree {
    current: Element,
    ancestors: Vec<Element>,
    elements: usize,
}

impl Tree {
    fn read(&mut self, text: &str) -> Result<(), Fault> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let span = start..reader.buffer_position() as usize;
            let step = match event {
                Ok(Event::Eof) if self.ancestors.is_empty() => return Ok(()),
                Ok(Event::Eof) => {
                    let message = format!("`<{}>` is never closed", self.current.name);
                    return Err(Fault { message, span: self.current.span.clone() });
                }
                Ok(event) => self.take(event, span.clone()),
                Err(error) => Err(error.to_string()),
            };
            step.map_err(|message| Fault { message, span })?;
        }
    }

    fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Result<(), String> {
        match event {
            Event::Start(_) if self.ancestors.len() == DEPTH_LIMIT => {
                return Err(format!("elements nest more than {DEPTH_LIMIT} deep"));
            }
            Event::Start(_) if self.elements == ELEMENT_LIMIT => {
                return Err(format!("more than {ELEMENT_LIMIT} elements"));
            }
            Event::Start(tag) => {
                let child = Element::open(&tag, span)?;
                self.ancestors.push(std::mem::replace(&mut self.current, child));
                self.elements += 1;
            }
            Event::End(_) => self.close(),
            Event::Text(text) => self.current.text += &lossy(&text),
            Event::CData(text) => self.current.text += &lossy(&text),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", lossy(&name));
                self.current.text +=
                    &unescape(&reference).map_err(|_| format!("unknown entity `{reference}`"))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        if let Some(parent) = self.ancestors.pop() {
            let child = std::mem::replace(&mut self.current, parent);
            self.current.children.push(child);
        }
    }
}

fn malformed_attribute(tag: &BytesStart<'_>) -> String {
    match lossy(tag).chars().find(|character| !character.is_ascii()).map(describe_stray) {
        Some((stray, advice)) => format!("{stray} in a tag: {advice}"),
        None => "an attribute must be written `name=\"value\"`".to_owned(),
    }
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
