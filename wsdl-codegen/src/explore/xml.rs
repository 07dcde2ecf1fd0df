//! Writes indented XML with comments, and can take back what it wrote last.

use wsdl_runtime::__private::xml::{SOAP_ENCODING, XML, XSD, XSI};

use crate::model::Name;

#[derive(Default)]
pub(super) struct Writer {
    out: String,
    depth: usize,
    /// Each prefix, with its namespace.
    prefixes: Vec<(String, String)>,
    pub element_count: usize,
}

/// A state of a [`Writer`] to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    length: usize,
    depth: usize,
    prefix_count: usize,
    element_count: usize,
}

pub(super) type Attributes = Vec<(Name, String)>;

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

impl Writer {
    pub fn mark(&self) -> Mark {
        let Self { depth, element_count, .. } = *self;
        Mark { length: self.out.len(), depth, prefix_count: self.prefixes.len(), element_count }
    }

    pub fn go_back(&mut self, mark: Mark) {
        self.out.truncate(mark.length);
        self.prefixes.truncate(mark.prefix_count);
        (self.depth, self.element_count) = (mark.depth, mark.element_count);
    }

    /// A name with a prefix that the root will declare.
    pub fn spell(&mut self, Name { namespace, local }: &Name) -> String {
        let customary = match namespace.as_str() {
            "" => return local.clone(),
            XML => return format!("xml:{local}"),
            XSI => "xsi",
            XSD => "xsd",
            SOAP_ENCODING => "soapenc",
            _ if self.prefixes.is_empty() => "soap",
            _ => "",
        };
        let index = self.prefixes.iter().position(|(_, known)| known == namespace).unwrap_or_else(|| {
            let prefix = if customary.is_empty() { format!("ns{}", self.prefixes.len()) } else { customary.into() };
            self.prefixes.push((prefix, namespace.clone()));
            self.prefixes.len() - 1
        });
        format!("{}:{local}", self.prefixes[index].0)
    }

    fn line(&mut self, text: &str) {
        self.out.extend([&"  ".repeat(self.depth), text, "\n"]);
    }

    pub fn comment(&mut self, text: &str) {
        let text = text.replace("--", "- -").replace("--", "- -").replace(char::is_control, " ");
        self.line(&format!("<!-- {text} -->"));
    }

    fn tag(&mut self, name: &Name, attributes: &Attributes) -> String {
        self.element_count += 1;
        let mut tag = self.spell(name);
        for (name, value) in attributes {
            tag += &format!(" {}=\"{}\"", self.spell(name), escaped(value));
        }
        tag
    }

    pub fn leaf(&mut self, name: &Name, attributes: &Attributes, text: &str) {
        let (tag, name) = (self.tag(name, attributes), self.spell(name));
        self.line(&if text.is_empty() { format!("<{tag}/>") } else { format!("<{tag}>{}</{name}>", escaped(text)) });
    }

    /// Gives the length of the output, for [`end`](Self::end).
    pub fn start(&mut self, name: &Name, attributes: &Attributes) -> usize {
        let tag = self.tag(name, attributes);
        self.line(&format!("<{tag}>"));
        self.depth += 1;
        self.out.len()
    }

    pub fn end(&mut self, name: &Name, start: usize) {
        self.depth -= 1;
        // Empty content allows no white space either.
        if self.out.len() == start {
            return self.out.replace_range(start - ">\n".len().., "/>\n");
        }
        let name = self.spell(name);
        self.line(&format!("</{name}>"));
    }

    pub fn finish(mut self) -> String {
        let declarations =
            self.prefixes.iter().map(|(prefix, uri)| format!("\n    xmlns:{prefix}=\"{}\"", escaped(uri)));
        self.out.insert_str(self.out.find('>').unwrap_or_default(), &declarations.collect::<String>());
        self.out
    }
}
