//! The placemarks of a KML file.

use std::rc::Rc;

use aerocell_input::{InputError, Numbering, Place, Result};
use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use super::features::{Features, Geometry, Properties};
use super::text_stream::{Progress, TextStream};
use crate::list::selection::Selection;
use crate::list::table::{Cell, FeatureFormat};
use crate::notes::quoted;

const MAX_DEPTH: usize = 200;
const ROOTS: [&str; 4] = ["kml", "Document", "Folder", "Placemark"];
const SHAPES: [&str; 5] = ["LineString", "LinearRing", "Polygon", "Model", "Track"];

/// The encoding in an XML declaration, unless it is Unicode, which the bytes themselves show.
pub(super) fn declared_encoding(start: &[u8]) -> Option<&'static str> {
    let Ok(Event::Decl(declaration)) = quick_xml::Reader::from_reader(start).read_event() else {
        return None;
    };
    let encoding =
        encoding_rs::Encoding::for_label_no_replacement(declaration.encoding()?.ok()?.as_bytes())?;
    (!encoding.name().starts_with("UTF")).then(|| encoding.name())
}

pub(super) fn attribute(tag: &BytesStart<'_>, key: &str) -> Option<String> {
    let value = tag.try_get_attribute(key).ok()??.normalized_value(XmlVersion::Implicit1_0);
    value.ok().map(Into::into)
}

pub(super) fn read(stream: &mut TextStream<'_>, selection: &mut Selection<'_>) -> Result<()> {
    let file = selection.place.clone();
    let progress = stream.progress.clone();
    let mut xml = quick_xml::Reader::from_reader(stream);
    xml.config_mut().expand_empty_elements = true;
    // Scripts write `AT&T` without escaping it.
    xml.config_mut().allow_dangling_amp = true;
    let mut document = Document {
        features: Features::new(selection, FeatureFormat::Kml),
        progress: progress.clone(),
        open: Vec::new(),
        text: String::new(),
        placemark: None,
        placemarks: 0,
        has_links: false,
    };
    let mut buffer = Vec::new();
    loop {
        let event = xml.read_event_into(&mut buffer);
        let place = || file.on_line(progress.line());
        match event.map_err(|error| xml_error(error).at(&place()))? {
            Event::Start(tag) => document.start(&tag, place()).map_err(|it| it.at(&place()))?,
            Event::End(_) => document.end()?,
            Event::Text(text) => document.text.push_str(&text),
            Event::CData(text) => document.text.push_str(&text),
            Event::GeneralRef(name) => {
                let written = format!("&{};", &*name);
                document.text.push_str(unescape(&written).as_deref().unwrap_or(&written));
            }
            Event::Eof if document.open.is_empty() => return document.finish(),
            Event::Eof => return Err(damaged("KML", "it ends with elements open").at(&place())),
            _ => {}
        }
        buffer.clear();
    }
}

fn xml_error(error: quick_xml::Error) -> InputError {
    let passed_on = match &error {
        quick_xml::Error::Io(error) => error.get_ref().and_then(|it| it.downcast_ref().cloned()),
        _ => None,
    };
    passed_on.unwrap_or_else(|| damaged("KML", error))
}

struct Document<'s, 'a> {
    features: Features<'s, 'a>,
    progress: Rc<Progress>,
    open: Vec<Element>,
    /// The text since the last tag that opened.
    text: String,
    placemark: Option<Placemark>,
    placemarks: usize,
    has_links: bool,
}

struct Element {
    tag: String,
    /// The name of a folder, or the key of a value.
    name: Option<String>,
}

struct Placemark {
    place: Place,
    geometry: Geometry,
    properties: Properties,
    /// What has been read of the present point.
    coordinates: String,
    altitude_mode: String,
}

impl Document<'_, '_> {
    fn start(&mut self, tag: &BytesStart<'_>, line: Place) -> Result<()> {
        let name = tag.local_name().as_ref().to_owned();
        if self.open.is_empty() && !ROOTS.contains(&&*name) {
            let cause = format!("this is XML that starts with {}, and not KML", quoted(&name));
            return Err(InputError::new(cause, "export the points as KML, CSV or GeoJSON"));
        }
        if self.open.len() == MAX_DEPTH {
            return Err(damaged("KML", "its elements are nested too deeply"));
        }
        match (&*name, &mut self.placemark) {
            ("Placemark", None) => {
                self.placemarks += 1;
                let folder = self
                    .open
                    .iter()
                    .rev()
                    .find(|it| it.tag == "Folder")
                    .and_then(|it| it.name.clone());
                self.placemark = Some(Placemark {
                    place: Place::new(line).numbered(Numbering::Feature, self.placemarks),
                    geometry: Geometry::default(),
                    properties: Vec::from_iter(
                        folder.map(|it| ("folder".to_owned(), Cell::text(it))),
                    ),
                    coordinates: String::new(),
                    altitude_mode: String::new(),
                });
            }
            ("Placemark", Some(_)) => return Err(damaged("KML", "a placemark is within another")),
            ("NetworkLink", _) => self.has_links = true,
            (shape, Some(placemark)) if SHAPES.contains(&shape) => {
                placemark.geometry.add_shape(shape)
            }
            _ => {}
        }
        self.open.push(Element { tag: name, name: attribute(tag, "name") });
        self.text.clear();
        Ok(())
    }

    fn finish(self) -> Result<()> {
        let cause = "it links to another file, whose placemarks are not read";
        // In a KMZ file, the one that it links to is probed too.
        if self.has_links && self.placemarks == 0 && !self.features.selection.is_probe() {
            return Err(InputError::new(cause, "give that file, or export the map itself"));
        } else if self.has_links {
            self.features.selection.warn(cause);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        let text = std::mem::take(&mut self.text);
        if let Some(done) = self.placemark.take_if(|_| element.tag == "Placemark") {
            self.progress.end_feature();
            return self.features.add(&done.place, done.geometry, &done.properties);
        }
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let Some(placemark) = &mut self.placemark else {
            if element.tag == "name" {
                parent.name = Some(text.chars().take(200).collect());
            }
            return Ok(());
        };
        match (&*parent.tag, &*element.tag) {
            ("Placemark", "name" | "description" | "address") => {
                placemark.add(Some(element.tag), text)
            }
            ("Data", "value") => placemark.add(parent.name.clone(), text),
            (_, "SimpleData") => placemark.add(element.name, text),
            ("Point", "coordinates") => placemark.coordinates = text,
            ("Point", "altitudeMode") => placemark.altitude_mode = text,
            (_, "Point") => placemark.end_point(),
            _ => {}
        }
        Ok(())
    }
}

impl Placemark {
    fn add(&mut self, key: Option<String>, value: String) {
        self.properties.extend(key.map(|key| (key, Cell::text(value))));
    }

    /// KML says from where an altitude counts, and the name of its column passes that on.
    fn end_point(&mut self) {
        let written = std::mem::take(&mut self.coordinates);
        let numbers: Option<Vec<f64>> =
            written.split(',').map(|it| it.trim().parse().ok()).collect();
        let Some(mut numbers) = numbers.filter(|numbers| matches!(numbers.len(), 2 | 3)) else {
            let cause = format!("{} is not the position of a point", quoted(written.trim()));
            return self.geometry.add_fault(InputError::new(cause, "write it like 2.349,48.853"));
        };
        let column = match std::mem::take(&mut self.altitude_mode).trim() {
            "relativeToGround" => Some("altitude above ground"),
            "absolute" => Some("altitude above sea"),
            _ => None,
        };
        if let Some((column, altitude)) = column.zip(numbers.get(2).copied()) {
            numbers.pop();
            // Map programs write 0 for a point that was never given an altitude.
            self.properties
                .extend((altitude != 0.0).then(|| (column.to_owned(), Cell::number(altitude))));
        }
        self.geometry.add_point(numbers);
    }
}
