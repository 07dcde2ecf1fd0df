//! Finds a fault or a success in the body of a response, repairing it if need be.

use std::borrow::Cow;
use std::sync::Arc;

use super::packaging::{self, Contents, Flaws};
#[cfg(feature = "security")]
use super::signing;
use crate::codec::{Attachment, Decoder, DeviationKind, Forgiven, Received, Record};
use crate::error::{Error, ErrorKind, Excerpt, Result};
use crate::operation::MediaType;
#[cfg(feature = "security")]
use crate::soap::signatures::{Rejection, Verified, is_security_header};
use crate::soap::{Damage, EnvelopeNodes, Fault, FaultFinder, Header, Version, read_fault, repair};
use crate::value::Schema;
use crate::xml::{DecodeOptions, Doctype, Document, Node, QName, Redecoded, decode_reply};

/// What the reader of a response wants from a success.
pub(super) trait Expectation {
    /// Whether a child of the Body or a header block is the data that it waits for.
    fn is_payload(&self, node: Node<'_>) -> bool;

    /// Whether it processes a header block of this name.
    fn understands(&self, header: &QName) -> bool;

    /// Whether the caller acts on a header block of this name, which must then be signed wherever the Body is.
    fn relies_on(&self, _header: &QName) -> bool {
        false
    }

    /// Whether the operation has `use="encoded"`, and so its faults do.
    fn is_encoded(&self) -> bool {
        false
    }

    /// Gives attachments the names of the parts that they stand for.
    fn name_attachments(&self, _envelope: Node<'_>, _: &mut Received) {}

    /// Reads an envelope that holds no fault. It is called at most once.
    fn read(&mut self, envelope: EnvelopeNodes<'_>, decoder: &mut Decoder<'_>) -> Result<()>;
}

/// All of a success but its body.
pub(super) struct Success {
    pub version: Version,
    pub headers: Vec<Header>,
    pub deviations: Forgiven,
    pub attachments: Vec<Attachment>,
    #[cfg(feature = "security")]
    pub evidence: signing::Evidence,
}

impl Success {
    pub fn new(version: Version, headers: Vec<Header>) -> Self {
        Self {
            version,
            headers,
            deviations: Forgiven::default(),
            attachments: Vec::new(),
            #[cfg(feature = "security")]
            evidence: Default::default(),
        }
    }
}

pub(super) enum Failure {
    Fault(Fault),
    /// There is no envelope that can be trusted.
    Unreadable(Error),
    /// The envelope is not the one that was expected.
    Invalid(Error),
}

pub(super) struct Reception<'a> {
    pub schema: &'a Schema,
    pub options: &'a DecodeOptions,
    pub expectation: &'a mut dyn Expectation,
    pub flaws: Flaws,
    /// Whether the status reports success.
    pub is_success: bool,
    #[cfg(feature = "security")]
    pub signatures: &'a signing::Signatures,
    /// What the verifier said of the document that is being read. `None` if no signature is asked for.
    #[cfg(feature = "security")]
    pub verdict: Option<Result<Verified>>,
}

impl<'a> Reception<'a> {
    /// Reads a response that is unpacked.
    pub fn receive(
        mut self,
        body: &Arc<Vec<u8>>,
        media: &MediaType<'_>,
        location: Option<&str>,
    ) -> Result<Success, Failure> {
        let Contents { xml, charset, mut attachments } = packaging::open(body, media, location, &mut self.flaws);
        let text = self.decode(&xml, charset.as_deref());
        let mut outcome = self.read_text(&text, &mut attachments);
        match &mut outcome {
            Ok(success) => success.attachments = attachments.unwrap_or_default().all,
            Err(Failure::Fault(fault)) => *fault.attachments_mut() = attachments.unwrap_or_default().all,
            Err(_) => {}
        }
        #[cfg(feature = "security")]
        if let Ok(success) = &mut outcome {
            success.evidence.xml = self.signatures.keeps_xml.then(|| text.into_owned());
        }
        outcome
    }

    fn read_text(&mut self, text: &str, attachments: &mut Option<Received>) -> Result<Success, Failure> {
        let error = match Document::parse(Cow::Borrowed(text), self.options.limits, Doctype::Refuse) {
            Ok(document) => return self.read_document(&document, None, attachments),
            Err(error) => error,
        };
        let mut outcome = Err(Failure::Unreadable(self.flaws.error.clone().unwrap_or(error.clone())));
        for repaired in repair(text, self.options.limits) {
            let Ok((document, is_sound)) = repaired.parse() else { continue };
            let is_trusted = is_sound && !self.options.strict;
            if !is_trusted {
                self.flaws.error.get_or_insert_with(|| error.clone());
            }
            outcome = self.read_document(&document, Some(&repaired.damage), attachments);
            if is_trusted || matches!(outcome, Err(Failure::Fault(_))) {
                break;
            }
        }
        outcome
    }

    fn decode<'b>(&mut self, bytes: &'b [u8], transport_charset: Option<&str>) -> Cow<'b, str> {
        let DecodeOptions { charset: own_charset, strict, .. } = self.options;
        let charset = own_charset.as_deref().or(transport_charset);
        let (text, error) = match decode_reply(bytes, charset, own_charset.is_none()) {
            Redecoded::AsLabelled(text) => return text,
            Redecoded::Relabelled(text) => {
                let message = format!("the reply is not in its HTTP charset, {}", Excerpt(charset.unwrap_or_default()));
                (text, strict.then(|| Error::new(ErrorKind::Encoding, message)))
            }
            Redecoded::Guessed(text, error) => (text.into(), Some(error)),
        };
        self.flaws.damage.note(DeviationKind::Encoding, None, charset.unwrap_or_default());
        self.flaws.error = self.flaws.error.take().or(error);
        text
    }

    /// `repairs` is `None` for a document that is as it came.
    fn read_document(
        &mut self,
        document: &Document<'_>,
        repairs: Option<&Damage>,
        attachments: &mut Option<Received>,
    ) -> Result<Success, Failure> {
        if let Some(received) = attachments {
            self.expectation.name_attachments(document.root(), received);
            packaging::check_includes(document, received, &mut self.flaws);
        }
        let (no_damage, no_attachments) = (Damage::default(), Received::default());
        let (damage, attachments) = (repairs.unwrap_or(&no_damage), attachments.as_ref().unwrap_or(&no_attachments));
        #[cfg(feature = "security")]
        {
            self.verdict = self.signatures.verify(document, repairs.is_some(), attachments);
        }
        let mut record = Record::default();
        self.flaws.damage.report(document, &mut record);
        damage.report(document, &mut record);
        self.read_envelope(document, damage, attachments, record)
    }

    fn read_envelope(
        &mut self,
        document: &Document<'_>,
        damage: &Damage,
        attachments: &Received,
        record: Record,
    ) -> Result<Success, Failure> {
        let (root, mut decoder) = (document.root(), self.decoder());
        let before_reading = record.mark();
        let attachments = Some(attachments);
        (decoder.record, decoder.attachments) = (record, attachments);
        let envelope = EnvelopeNodes::of(document, false);
        let in_place = envelope.as_ref().ok().and_then(|&nodes| self.with_finder(|finder| finder.in_envelope(nodes)));
        let fault = match in_place {
            Some(fault) => fault,
            None => {
                let read = self.read_success(envelope.clone(), &mut decoder);
                if let Some(fault) = FaultFinder::among_skipped(root, &decoder.record) {
                    fault
                } else {
                    let judged = read.and_then(|success| {
                        Ok(Success { deviations: decoder.conclude(document).map_err(Failure::Invalid)?, ..success })
                    });
                    match judged {
                        Ok(success) => return Ok(success),
                        Err(failure) => self.with_finder(|finder| finder.anywhere(root)).ok_or(failure)?,
                    }
                }
            }
        };
        decoder.record.go_back(before_reading);
        let mut fresh = self.decoder();
        (fresh.record, fresh.attachments) = (decoder.record, attachments);
        let read = self.read_failure(envelope.clone().ok(), fault, damage, &mut fresh);
        #[cfg(feature = "security")]
        let read = self.with_signature(read, envelope, fault);
        Err(Failure::Fault(read))
    }

    fn decoder(&self) -> Decoder<'a> {
        #[cfg_attr(not(feature = "security"), allow(unused_mut))]
        let mut decoder = Decoder::new(self.schema, self.options);
        #[cfg(feature = "security")]
        if let Some(Ok(verified)) = &self.verdict {
            decoder.confine_references(&verified.elements);
        }
        decoder
    }

    fn with_finder<T>(&self, find: impl FnOnce(FaultFinder<'_>) -> T) -> T {
        find(FaultFinder { is_payload: &|node| self.is_success && self.expectation.is_payload(node) })
    }

    fn read_success(
        &mut self,
        envelope: Result<EnvelopeNodes<'_>>,
        decoder: &mut Decoder<'_>,
    ) -> Result<Success, Failure> {
        self.flaws.error.clone().map_or(Ok(()), |error| Err(Failure::Unreadable(error)))?;
        let envelope = envelope.map_err(Failure::Unreadable)?;
        if !self.is_success {
            return Err(Failure::Invalid(Error::new(ErrorKind::Envelope, "the status reports a failure")));
        }
        let headers = envelope.headers(decoder);
        for block in self.not_understood(envelope, &headers) {
            if decoder.is_strict() {
                let message = format!("the mandatory header block {} is not understood", block.name());
                return Err(Failure::Invalid(block.locate(Error::new(ErrorKind::Unexpected, message))));
            }
            decoder.record.element(DeviationKind::NotUnderstood, block);
        }
        let success = Success::new(envelope.version, headers);
        #[cfg(feature = "security")]
        let success = self.keep_signed(success, envelope, &mut decoder.record).map_err(Failure::Invalid)?;
        envelope.check_success(decoder).map_err(Failure::Invalid)?;
        self.expectation.read(envelope, decoder).map_err(Failure::Invalid)?;
        Ok(success)
    }

    fn read_failure(
        &self,
        envelope: Option<EnvelopeNodes<'_>>,
        fault: Node<'_>,
        damage: &Damage,
        decoder: &mut Decoder<'_>,
    ) -> Fault {
        let Some(envelope) = envelope else { return read_fault(decoder, fault, Vec::new(), damage) };
        let headers = envelope.headers(decoder);
        for block in self.not_understood(envelope, &headers) {
            // A header block that the contract knows may be the declared fault itself.
            if !decoder.knows(block) {
                decoder.record.element(DeviationKind::NotUnderstood, block);
            }
        }
        decoder.set_encoded(self.expectation.is_encoded());
        envelope.note_strays(&mut decoder.record);
        let is_beside = |child: &Node<'_>| !child.contains(fault.id()) && !fault.contains(child.id());
        for child in envelope.body.children().filter(is_beside) {
            if !decoder.is_referred_to(child) {
                decoder.record.skip(child);
            }
        }
        read_fault(decoder, fault, headers, damage)
    }

    fn not_understood<'d>(&self, envelope: EnvelopeNodes<'d>, headers: &[Header]) -> impl Iterator<Item = Node<'d>> {
        let is_mandatory = |header: &Header| header.must_understand() && header.is_for_ultimate_receiver();
        let blocks = envelope.blocks().zip(headers);
        #[cfg(feature = "security")]
        let blocks =
            blocks.filter(move |&(block, _)| self.verdict.is_none() || !is_security_header(block, envelope.version));
        blocks
            .filter(move |(_, header)| is_mandatory(header) && !self.expectation.understands(header.name()))
            .map(|(block, _)| block)
    }
}

#[cfg(feature = "security")]
impl Reception<'_> {
    /// Refuses a success whose signature is not right, and takes the unsigned header blocks out of any other.
    fn keep_signed(&self, mut success: Success, envelope: EnvelopeNodes<'_>, record: &mut Record) -> Result<Success> {
        let Some(verdict) = &self.verdict else { return Ok(success) };
        let verified = verdict.as_ref().map_err(Error::clone)?;
        for (block, header) in envelope.blocks().zip(std::mem::take(&mut success.headers)) {
            if verified.covers(block, envelope.version) {
                success.headers.push(header);
            } else if self.expectation.relies_on(header.name()) {
                return Err(block.locate(Rejection::of_unsigned(block).into_error()));
            } else if !crate::operation::is_routing_header(header.name()) {
                record.skip(block);
            }
        }
        success.evidence.signed_by = Some(verified.signed_by.clone());
        Ok(success)
    }

    fn with_signature(&self, mut fault: Fault, envelope: Result<EnvelopeNodes<'_>>, node: Node<'_>) -> Fault {
        let judge =
            |verdict: &Result<Verified>| signing::judge_fault(verdict.as_ref().map_err(Error::clone)?, envelope?, node);
        fault.0.signature = self.verdict.as_ref().map(judge);
        fault
    }
}
