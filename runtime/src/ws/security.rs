//! The names of WS-Security, and the merging of its header blocks.

use std::borrow::Cow;

use crate::error::Result;
use crate::soap::Header;
use crate::value::RawElement;
use crate::xml::QName;

macro_rules! oasis {
    ($rest:literal) => {
        concat!("http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-", $rest)
    };
}

pub(crate) const SECURITY: QName = wsse("Security");

pub(crate) const fn wsse(local: &'static str) -> QName {
    QName::from_static(oasis!("wssecurity-secext-1.0.xsd"), local)
}

#[cfg(feature = "security")]
pub(crate) mod token {
    use std::time::{Duration, SystemTime};

    use base64::Engine;
    use base64::engine::general_purpose::STANDARD;
    use sha1::{Digest, Sha1};

    use crate::error::{Error, Result};
    use crate::value::RawElement;
    use crate::value::scalar::DateTime;
    use crate::xml::QName;

    pub const TEXT: &str = oasis!("username-token-profile-1.0#PasswordText");
    pub const DIGEST: &str = oasis!("username-token-profile-1.0#PasswordDigest");
    pub const BASE64: &str = oasis!("soap-message-security-1.0#Base64Binary");

    pub const fn wsu(local: &'static str) -> QName {
        QName::from_static(oasis!("wssecurity-utility-1.0.xsd"), local)
    }

    /// Some devices read no fraction of a second.
    pub fn spell_time(time: Option<SystemTime>) -> Result<String> {
        let time = time.and_then(|time| DateTime::from(time).with_nanosecond(0));
        Ok(time.ok_or_else(|| Error::value("the time of the token is out of range"))?.to_string())
    }

    pub fn timestamp(created: Option<SystemTime>, lifetime: Duration) -> Result<RawElement> {
        let time = |local, time| Ok(RawElement::new(wsu(local)).with_text(spell_time(time)?));
        let expires = created.and_then(|created| created.checked_add(lifetime));
        Ok(RawElement::new(wsu("Timestamp"))
            .with_child(time("Created", created)?)
            .with_child(time("Expires", expires)?))
    }

    pub fn digest(nonce: &[u8], created: &str, password: &str) -> String {
        STANDARD.encode(Sha1::new().chain_update(nonce).chain_update(created).chain_update(password).finalize())
    }
}

/// Whether `later` takes the place of `earlier`. A `Security` block never does: it is merged.
pub(crate) fn is_replaced_by(earlier: &Header, later: &Header) -> bool {
    earlier.name() == later.name() && *later.name() != SECURITY
}

/// Leaves one `Security` block for each role, which is all that WS-Security allows.
pub(crate) fn merge_blocks<'a>(headers: impl Iterator<Item = &'a Header>) -> Result<Vec<Cow<'a, Header>>> {
    let mut merged: Vec<Cow<'a, Header>> = Vec::new();
    for header in headers {
        let is_partner = |other: &Header| *other.name() == SECURITY && other.has_role_of(header);
        match merged.iter_mut().find(|other| *header.name() == SECURITY && is_partner(other)) {
            Some(earlier) => *earlier = Cow::Owned(merge(earlier, header)?),
            None => merged.push(Cow::Borrowed(header)),
        }
    }
    Ok(merged)
}

/// An entry of `later` replaces those of `earlier` with its name. A `Timestamp` goes first, where strict services want it.
fn merge(earlier: &Header, later: &Header) -> Result<Header> {
    let (mut block, older) = (later.to_raw()?.into_owned(), earlier.to_raw()?);
    let mut newer = std::mem::take(&mut block.children);
    for entry in older.children() {
        if newer.iter().all(|newer| newer.name() != entry.name()) {
            block.children.push(entry.clone());
        }
    }
    block.children.append(&mut newer);
    let is_timestamp = |entry: &RawElement| entry.name().local() == "Timestamp";
    block.children.sort_by_key(|child| !is_timestamp(child));
    let header = Header::new(block).with_must_understand(earlier.must_understand() || later.must_understand());
    Ok(match later.role() {
        Some(role) => header.with_role(role),
        None => header,
    })
}
