//! What is checked before a handler runs: VersionMismatch, then MustUnderstand, then the token, then Client.

use super::dispatch::{Target, choose};
use super::failure::Raised;
use super::last_resort::guarded;
use super::routes::Answer;
use super::settings::Settings;
use super::{Context, addressing, head};
use crate::codec::{Decoder, Deviation, Received};
use crate::operation::{Route, is_routing_header};
use crate::soap::{Code, EnvelopeNodes, Fault, Header, Version};
use crate::value::RawElement;
use crate::value::reflect::Value;
use crate::ws::addressing::MessageHeaders;
use crate::xml::{Document, Node, QName, trim};

/// A request that has been read, with its handler at work or the reason that none is.
pub(super) struct ReadRequest<'a> {
    pub context: &'a Context,
    pub route: Option<Route>,
    pub answer: Result<(Answer<'a>, Option<MessageHeaders>), Raised>,
}

pub(super) fn admit<'a>(settings: &'a Settings, document: &Document<'_>, context: &'a mut Context) -> ReadRequest<'a> {
    let root = document.root();
    if let Some(fault) = check_version(settings, root, context) {
        return ReadRequest { context, route: None, answer: Err(fault.into()) };
    }
    let part = |local| root.children().find(|child| child.is(root.namespace(), local));
    let blocks = || part("Header").into_iter().flat_map(Node::children);
    let candidates = part("Body").map(|body| settings.directory.candidates(body)).unwrap_or_default();
    let target = choose(&candidates, || {
        let action = blocks().find(|block| block.local() == "Action" && MessageHeaders::defines(&block.name()));
        action.map(|action| trim(action.text()).to_owned()).or_else(|| head::action(context))
    });
    let route = target.map(|target| target.route);
    if let Some(Route { port, operation }) = route {
        tracing::Span::current().record("port_type", port.name).record("operation", operation.name);
    }

    let port = route.map_or(settings.directory.routes()[0].port, |route| route.port);
    route.into_iter().for_each(|route| route.operation.input.name_attachments(root, &mut context.attachments));
    let received = Received::new(context.attachments.all.clone());
    let mut decoder = Decoder::new(settings.schema.unwrap_or(port.schema), &settings.options);
    decoder.attachments = Some(&received);
    context.headers = blocks().map(|block| Header::read(&mut decoder, block, context.version)).collect();
    decoder.set_encoded(route.is_some_and(|route| route.operation.input.is_encoded()));
    let context = &*context;
    let checked = check_mandatory(settings, route, context).map_err(Raised::from).and_then(|()| {
        #[cfg(feature = "security")]
        check_token(settings, context)?;
        let envelope = EnvelopeNodes::of(document, true).map_err(invalid)?;
        let addressing = addressing::check(settings, route, context)?;
        Ok((envelope, check_body(envelope.body, target, &candidates, &decoder)?, addressing))
    });
    let answer = checked.and_then(|(envelope, target, addressing)| {
        let (input, handlers) = (&target.route.operation.input, &settings.directory.routes()[target.service].handlers);
        let mut read = |value: &mut dyn Value| {
            envelope.check_success(&mut decoder)?;
            input.read(envelope, None, &mut decoder, value)?;
            let forgiven = decoder.conclude(document)?;
            Deviation::log(context.deviations.get_or_init(|| forgiven.0));
            Ok(())
        };
        let started = guarded(|| handlers.start(target.index, &mut read, context));
        Ok((started?.map_err(invalid)?, addressing))
    });
    ReadRequest { context, route, answer }
}

fn invalid(error: crate::error::Error) -> Fault {
    Fault::sender(format!("The request is not valid: {error}"))
}

fn soap12(local: &'static str) -> RawElement {
    RawElement::new(QName::from_static(Version::Soap12.namespace(), local))
}

/// The envelope must be of the version that the media type stands for.
fn check_version(settings: &Settings, root: Node<'_>, context: &mut Context) -> Option<Fault> {
    let expected = |version: Version| QName::from_static(version.namespace(), "Envelope");
    let reason = match root.name() {
        found if found == expected(context.version) => return None,
        found => format!("With this Content-Type the document must be {}, not {found}", expected(context.version)),
    };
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

fn check_mandatory(settings: &Settings, route: Option<Route>, context: &Context) -> Result<(), Fault> {
    const MOST_NAMED: usize = 16;
    let is_declared = |name: &QName| match route {
        Some(route) => route.operation.input.declares_header(name),
        // Without an operation, the fault to send is about the body, unless no operation knows the block.
        None => (settings.directory.routes().iter().flat_map(|routes| routes.port.operations))
            .any(|operation| operation.input.declares_header(name)),
    };
    let is_understood =
        |name: &QName| settings.understood.contains(name) || is_routing_header(name) || is_declared(name);
    let mandatory = context.headers.iter().filter(|block| block.must_understand() && block.is_for_ultimate_receiver());
    let unknown: Vec<_> =
        mandatory.map(|block| block.name()).filter(|name| !is_understood(name)).take(MOST_NAMED).collect();
    if unknown.is_empty() {
        return Ok(());
    }
    let names = unknown.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let fault = Fault::new(Code::MustUnderstand, format!("A mandatory header block is not understood: {names}"));
    let listed = unknown.into_iter().filter(|_| context.version == Version::Soap12);
    Err(listed.map(|name| soap12("NotUnderstood").with_qname_attribute("qname", name)).fold(fault, Fault::with_header))
}

#[cfg(feature = "security")]
fn check_token(settings: &Settings, context: &Context) -> Result<(), Raised> {
    if let Some(verifier) = &settings.verifier {
        let username = guarded(|| verifier.verify(&context.headers, std::time::SystemTime::now()))??;
        context.username.get_or_init(|| username);
    }
    Ok(())
}

fn check_body(
    body: Node<'_>,
    target: Option<Target>,
    candidates: &[Target],
    decoder: &Decoder<'_>,
) -> Result<Target, Fault> {
    let content = || body.children().next().map_or_else(|| "an empty body".into(), |first| first.name().to_string());
    let target = target.ok_or_else(|| match candidates {
        [] => Fault::sender(format!("No operation takes {}", content())),
        _ => Fault::sender(format!("Several operations take {}, and the action names none of them", content())),
    })?;
    match body
        .children()
        .filter(|&child| !decoder.is_referred_to(child))
        .nth(target.route.operation.input.body_length())
    {
        Some(stray) => Err(Fault::sender(format!("The operation takes no {} after its input", stray.name()))),
        None => Ok(target),
    }
}
