//! What is checked before a handler runs: VersionMismatch, then MustUnderstand, then the signature and the token, then
//! Client. Nothing is decoded before the signature and the token are checked.

use super::dispatch::{Target, choose};
use super::failure::Raised;
use super::last_resort::guarded;
use super::routes::Answer;
use super::settings::Settings;
use super::{Context, addressing, head, rpc_faults};
use crate::codec::{Decoder, Deviation, Received};
use crate::operation::{Route, is_routing_header};
#[cfg(feature = "security")]
use crate::soap::signatures::is_security_header;
use crate::soap::{Code, EnvelopeNodes, Fault, Header, Version};
use crate::value::reflect::Value;
use crate::value::{RawElement, Schema};
use crate::ws::addressing::MessageHeaders;
use crate::xml::{Document, Node, QName, trim};

/// A request that has been read, with its handler at work or the reason that none is.
pub(super) struct ReadRequest<'a> {
    pub context: &'a Context,
    pub route: Option<Route>,
    pub answer: Result<(Answer<'a>, Option<MessageHeaders>), Raised>,
}

pub(super) async fn admit<'a>(
    settings: &'a Settings,
    document: &Document<'_>,
    context: &'a mut Context,
) -> ReadRequest<'a> {
    let root = document.root();
    if let Some(fault) = check_version(settings, root, context) {
        return ReadRequest { context, route: None, answer: Err(fault.into()) };
    }
    let part = |local| root.children().find(|child| child.is(root.namespace(), local));
    let (header, version) = (part("Header"), context.version);
    let candidates = part("Body").map(|body| settings.directory.candidates(body)).unwrap_or_default();
    let target = choose(&candidates, || {
        let is_action = |&block: &Node<'_>| {
            block.local() == "Action"
                && MessageHeaders::defines(&block.name())
                && Header::is_node_for_ultimate_receiver(block, version)
        };
        let action = blocks(header).find(is_action);
        // No signature covers the action in HTTP.
        let of_transport = || head::action(context).filter(|_| !settings.demands_signature());
        action.map(|action| trim(action.text()).to_owned()).or_else(of_transport)
    });
    let route = target.map(|target| target.route);
    if let Some(Route { port, operation }) = route {
        tracing::Span::current().record("port_type", port.name).record("operation", operation.name);
    }

    let is_understood = |name: &QName| understands(settings, route, name);
    let checked = check_mandatory(&is_understood, header, version).map_err(Raised::from);
    #[cfg(feature = "security")]
    let checked = checked.and_then(|()| {
        let is_ours = |block: Node<'_>| Header::is_node_for_ultimate_receiver(block, version);
        let is_declared = |name: &QName| route.is_some_and(|route| route.operation.input.declares_header(name));
        let relied_on = blocks(header)
            .filter(|&block| is_understood(&block.name()) && (is_ours(block) || is_declared(&block.name())));
        let security =
            blocks(header).filter(|&block| settings.verifier.is_some() && is_security_header(block, version));
        let tokens = security.flat_map(Node::children).filter(|entry| entry.local() == "UsernameToken");
        settings.signatures.check(document, relied_on.chain(tokens), context)
    });
    let has_unchecked_signature = checked.is_err() && settings.demands_signature();
    let checked = match checked {
        Ok(()) => check_token(settings, header, context).await,
        refused => refused,
    };
    if let Err(raised) = checked {
        // The fault needs these to find its way. A request whose signature is refused cannot send it elsewhere.
        let is_followed =
            |block: &Node<'_>| !has_unchecked_signature || matches!(block.local(), "Action" | "MessageID");
        let routing = blocks(header).filter(|block| is_routing_header(&block.name())).filter(is_followed);
        context.headers = read_headers(routing, version, &mut Decoder::new(&Schema::EMPTY, &settings.options));
        return ReadRequest { context, route, answer: Err(raised) };
    }
    start(settings, document, header, (target, &candidates), context)
}

/// Decodes the request of a caller who is let in, and starts its handler.
fn start<'a>(
    settings: &'a Settings,
    document: &Document<'_>,
    header: Option<Node<'_>>,
    (target, candidates): (Option<Target>, &[Target]),
    context: &'a mut Context,
) -> ReadRequest<'a> {
    let route = target.map(|target| target.route);
    let port = route.map_or(settings.directory.routes()[0].port, |route| route.port);
    if let Some(route) = route {
        route.operation.input.name_attachments(document.root(), &mut context.attachments);
    }
    let received = Received::new(context.attachments.all.clone());
    let mut decoder = Decoder::new(settings.schema.unwrap_or(port.schema), &settings.options);
    (decoder.attachments, decoder.is_in_request) = (Some(&received), true);
    #[cfg_attr(not(feature = "security"), allow(unused_mut))]
    let mut shown: Vec<_> = blocks(header).collect();
    #[cfg(feature = "security")]
    if let Some(verified) = &context.verified {
        decoder.confine_references(&verified.elements);
        let is_signed = |block: Node<'_>| verified.covers(block, context.version);
        shown.extract_if(.., |block| !is_signed(*block)).for_each(|block| decoder.record.skip(block));
    }
    context.headers = read_headers(shown.into_iter(), context.version, &mut decoder);
    decoder.set_encoded(route.is_some_and(|route| route.operation.input.is_encoded()));
    let context = &*context;
    let invalid = |error| Fault::sender(format!("The request is not valid: {}", settings.screen(error)));
    let mut answer = || {
        let envelope = EnvelopeNodes::of(document, true).map_err(invalid)?;
        let addressing = addressing::check(settings, route, context)?;
        let unknown =
            || rpc_faults::not_present(no_operation(envelope.body, candidates), &settings.directory, context.version);
        let target = target.ok_or_else(unknown)?;
        rpc_faults::check_encoding(envelope.body, target.route, context.version)?;
        check_length(envelope.body, target.route, &decoder)?;
        let (input, handlers) = (&target.route.operation.input, &settings.directory.routes()[target.service].handlers);
        let mut read = |value: &mut dyn Value| {
            envelope.check_success(&mut decoder)?;
            input.read(envelope, None, &mut decoder, value)?;
            let forgiven = decoder.conclude(document)?;
            Deviation::log(context.deviations.get_or_init(|| forgiven.0));
            Ok(())
        };
        let started = guarded(|| handlers.start(target.index, &mut read, context));
        let bad_input = |error| rpc_faults::bad_input(invalid(error), target.route, context.version, &decoder);
        Ok((started?.map_err(bad_input)?, addressing))
    };
    ReadRequest { context, route, answer: answer() }
}

fn blocks(header: Option<Node<'_>>) -> impl Iterator<Item = Node<'_>> {
    header.into_iter().flat_map(Node::children)
}

/// A reply echoes parts of the routing headers, so a reference must not make those larger than they came.
fn read_headers<'d>(
    blocks: impl Iterator<Item = Node<'d>>,
    version: Version,
    decoder: &mut Decoder<'_>,
) -> Vec<Header> {
    let read = |block: Node<'_>| match is_routing_header(&block.name()) {
        true => decoder.without_references(|decoder| Header::read(decoder, block, version)),
        false => Header::read(decoder, block, version),
    };
    blocks.map(read).collect()
}

fn soap12(local: &'static str) -> RawElement {
    RawElement::new(QName::from_static(Version::Soap12.namespace(), local))
}

/// The envelope must be of the version that the media type stands for.
fn check_version(settings: &Settings, root: Node<'_>, context: &mut Context) -> Option<Fault> {
    let expected = |version: Version| QName::from_static(version.namespace(), "Envelope");
    if root.is(context.version.namespace(), "Envelope") {
        return None;
    }
    let reason =
        format!("With this Content-Type the document must be {}, not {}", expected(context.version), root.name());
    if root.local() != "Envelope" && context.version == Version::Soap11 {
        return Some(Fault::sender(reason));
    } else if root.namespace() == Version::Soap11.namespace() {
        // A sender of SOAP 1.1 can read no other version's fault.
        context.version = Version::Soap11;
    }
    let supported = (settings.versions().iter())
        .map(|&version| soap12("SupportedEnvelope").with_qname_attribute("qname", &expected(version)));
    Some(
        Fault::new(Code::VersionMismatch, reason)
            .with_header(supported.fold(soap12("Upgrade"), RawElement::with_child)),
    )
}

fn understands(settings: &Settings, route: Option<Route>, name: &QName) -> bool {
    let is_declared = || match route {
        Some(route) => route.operation.input.declares_header(name),
        // Without an operation, the fault to send is about the body, unless no operation knows the block.
        None => settings.directory.operations().any(|route| route.operation.input.declares_header(name)),
    };
    settings.understood.contains(name) || is_routing_header(name) || is_declared()
}

fn check_mandatory(
    is_understood: &dyn Fn(&QName) -> bool,
    header: Option<Node<'_>>,
    version: Version,
) -> Result<(), Fault> {
    const MOST_NAMED: usize = 16;
    const MOST_BYTES: usize = 2048;
    let (mut unknown, mut bytes) = (Vec::new(), 0);
    for name in blocks(header).filter(|&block| Header::is_node_mandatory(block, version)).map(Node::name) {
        if unknown.len() == MOST_NAMED || bytes > MOST_BYTES {
            break;
        } else if !is_understood(&name) {
            bytes += name.namespace().len() + name.local().len();
            unknown.push(name);
        }
    }
    if unknown.is_empty() {
        return Ok(());
    }
    let names = unknown.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let fault = Fault::new(Code::MustUnderstand, format!("A mandatory header block is not understood: {names}"));
    let listed = unknown.iter().filter(|_| version == Version::Soap12);
    Err(listed.map(|name| soap12("NotUnderstood").with_qname_attribute("qname", name)).fold(fault, Fault::with_header))
}

#[cfg(feature = "security")]
async fn check_token(settings: &Settings, header: Option<Node<'_>>, context: &Context) -> Result<(), Raised> {
    if let Some(verifier) = &settings.verifier {
        let verified = verifier.verify(header, context.version).await?;
        context.username.get_or_init(|| verified.username);
        context.reply_headers().extend(verified.reply_header);
    }
    Ok(())
}

#[cfg(not(feature = "security"))]
async fn check_token(_: &Settings, _: Option<Node<'_>>, _: &Context) -> Result<(), Raised> {
    Ok(())
}

fn no_operation(body: Node<'_>, candidates: &[Target]) -> Fault {
    let content = body.children().next().map_or_else(|| "an empty body".into(), |first| first.name().to_string());
    match candidates {
        [] => Fault::sender(format!("No operation takes {content}")),
        _ => Fault::sender(format!("Several operations take {content}, and the action names none of them")),
    }
}

fn check_length(body: Node<'_>, route: Route, decoder: &Decoder<'_>) -> Result<(), Fault> {
    match body.children().filter(|&child| !decoder.is_referred_to(child)).nth(route.operation.input.body_length()) {
        Some(stray) => Err(Fault::sender(format!("The operation takes no {} after its input", stray.name()))),
        None => Ok(()),
    }
}
