//! The content of `xs:anyType`.

use crate::value::{Attributes, Element, Text};

/// The value of an `xs:anyType` element that has no `xsi:type`. Children that the schema knows are typed.
///
/// ```
/// use wsdl_runtime::{AnyType, Element};
///
/// let mut content = AnyType::default();
/// content.children.push(Element::new("{urn:example}count", 3_i32));
/// assert!(Element::new("Message", content).to_xml()?.contains(">3</"));
/// # Ok::<(), wsdl_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct AnyType {
    /// The child elements.
    pub children: Vec<Element>,
    /// The text around them.
    pub text: Text,
    /// The attributes.
    pub attributes: Attributes,
}

crate::__complex_type! {
    AnyType = named(crate::xml::XSD, "anyType");
    0 children = any(ANY_NAMESPACE).many();
    1 text = text();
    2 attributes = any_attribute(ANY_NAMESPACE);
}
