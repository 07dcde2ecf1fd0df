//! The trees of what no table describes: text, attributes, raw XML and errors.

use std::collections::BTreeMap;

use super::data::{Data, Entries};
use crate::error::{Error, ErrorKind, Result};
use crate::value::{Attributes, RawElement, Refinement, Text};
use crate::xml::{Prefixes, QName};

/// The prefixes that `texts` use, under `$namespaces`.
fn namespaces<'a>(prefixes: &'a Prefixes, texts: impl Iterator<Item = &'a str>) -> Option<(String, Data)> {
    let used: BTreeMap<_, _> = texts.flat_map(|text| prefixes.mentioned_in(text)).collect();
    let entries: Vec<_> = used.into_iter().map(|(prefix, uri)| (prefix.to_owned(), Data::text(&**uri))).collect();
    (!entries.is_empty()).then(|| ("$namespaces".into(), Data::Map(entries)))
}

fn read_namespaces(entries: &mut Entries) -> Result<Prefixes> {
    let mut prefixes = Prefixes::default();
    for (prefix, uri) in entries.take("$namespaces").map(Data::into_entries).transpose()?.map_or(Vec::new(), |it| it.0)
    {
        prefixes.bind(&prefix, (&*uri.into_text()?).into());
    }
    Ok(prefixes)
}

/// A string, or else each run under the number of elements before it.
pub(super) fn text(text: &Text) -> Data {
    match (&text.runs[..], namespaces(&text.prefixes, text.runs().map(|(_, run)| run))) {
        ([] | [(0, _)], None) => Data::text(text.joined()),
        (runs, namespaces) => {
            Data::Map(runs.iter().map(|(at, run)| (at.to_string(), Data::text(run))).chain(namespaces).collect())
        }
    }
}

pub(super) fn read_text(data: Data) -> Result<Text> {
    let Data::Map(entries) = data else { return data.into_text().map(Text::from) };
    let mut entries = Entries(entries);
    let mut text = Text { prefixes: read_namespaces(&mut entries)?, ..Text::default() };
    for (position, run) in entries.0 {
        text.insert(position.parse().map_err(|_| Error::unreadable(&position, "position"))?, &run.into_text()?);
    }
    Ok(text)
}

pub(super) fn attributes(attributes: &Attributes) -> Data {
    let namespaces = namespaces(&attributes.prefixes, attributes.iter().map(|(_, value)| value));
    Data::Map(attributes.iter().map(|(name, value)| (name.to_string(), Data::text(value))).chain(namespaces).collect())
}

pub(super) fn read_attributes(data: Data) -> Result<Attributes> {
    let mut entries = data.into_entries()?;
    let prefixes = read_namespaces(&mut entries)?;
    let named = entries.0.into_iter().map(|(name, value)| Ok((QName::from(&*name), value.into_text()?)));
    Ok(Attributes {
        items: named.collect::<Result<BTreeMap<_, _>>>()?.into_iter().collect(),
        prefixes,
        is_secret: false,
    })
}

pub(super) fn read_raw(data: Data) -> Result<RawElement> {
    RawElement::parse(&data.into_text()?)
}

pub(super) fn refinement(refinement: &Refinement) -> Result<Data> {
    let children = refinement.children.iter().map(|child| child.to_xml().map(Data::Text));
    Ok(Data::Map(vec![
        ("type".into(), Data::text(&refinement.type_name)),
        ("attributes".into(), attributes(&refinement.attributes)),
        ("children".into(), Data::List(children.collect::<Result<_>>()?)),
        ("text".into(), text(&refinement.text)),
    ]))
}

pub(super) fn read_refinement(data: Data) -> Result<Box<Refinement>> {
    let mut entries = data.into_entries()?;
    let refinement = Refinement {
        type_name: QName::from(&*entries.require("type")?.into_text()?),
        attributes: read_attributes(entries.require("attributes")?)?,
        children: entries.require("children")?.into_list()?.into_iter().map(read_raw).collect::<Result<_>>()?,
        text: read_text(entries.require("text")?)?,
    };
    entries.finish().map(|()| Box::new(refinement))
}

pub(super) fn error(error: &Error) -> Data {
    let mut entries = vec![
        ("kind".to_owned(), Data::Text(format!("{:?}", error.kind()))),
        ("message".into(), Data::text(error.message())),
        ("path".into(), Data::text(error.path())),
    ];
    if let Some((line, column)) = error.position() {
        entries
            .extend([("line".into(), Data::Unsigned(line.into())), ("column".into(), Data::Unsigned(column.into()))]);
    }
    Data::Map(entries)
}

pub(super) fn read_error(data: Data) -> Result<Error> {
    use serde::Deserialize;
    use serde::de::value::{Error as Plain, StrDeserializer};

    let mut entries = data.into_entries()?;
    let kind = entries.require("kind")?.into_text()?;
    let kind =
        ErrorKind::deserialize(StrDeserializer::<Plain>::new(&kind)).map_err(|_| Error::unreadable(&kind, "kind"))?;
    let error = Error::new(kind, entries.require("message")?.into_text()?).below(entries.require("path")?.into_text()?);
    let mut number = |key| entries.take_text(key).ok()??.parse().ok();
    let error = number("line").zip(number("column")).into_iter().fold(error, Error::at);
    entries.finish().map(|()| error)
}
