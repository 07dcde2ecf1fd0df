//! What a request costs a server grows no faster than its size. Allocations are counted for the whole process, so this
//! program has one test.

mod echo;

use echo::{Cost, cost};
use fastrand::Rng;
use wsdl_runtime::server::TokenVerifier;
use wsdl_runtime::{DecodeOptions, Limits};

const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";

/// `piece` so many times, with its number for each `@`.
fn each(piece: &str, count: usize) -> String {
    (0..count).map(|number| piece.replace('@', &number.to_string())).collect()
}

/// Something that is written once and that many elements can lean on: the attributes of their parent, and a shared value.
fn large_things(n: usize) -> Vec<(&'static str, String, String)> {
    let shared = |attributes: &str, content: &str| format!("<m id='m' {attributes}>{content}</m>");
    let doubling: String = (0..n / 20)
        .map(|it| format!("<m id='{it}'>{}</m>", each(&format!("<branch href='#{}'/>", it + 1), 2)))
        .collect();
    let (long, plain) = ("u".repeat(n), shared("", "1"));
    vec![
        ("longest default namespace", format!("xmlns='{}'", "u".repeat(2048)), plain.clone()),
        ("longest namespace", format!("xmlns:p='{}'", "u".repeat(2048)), plain.clone()),
        ("growing namespace", format!("xmlns='{0}' xmlns:p='{0}'", long.repeat(10)), plain.clone()),
        ("many namespaces", each(" xmlns:ns@='u@'", n), plain.clone()),
        ("many attributes", each(" a@='1'", n), plain.clone()),
        ("attributes of one local name", each(" xmlns:q@='u@' q@:age='1'", n) + " age='1'", plain.clone()),
        ("long array type", format!("e:arrayType='xs:{}[1]'", long.repeat(20)), plain),
        ("long target", String::new(), shared("", &long.repeat(20))),
        ("blank target", String::new(), shared("", &" ".repeat(n * 20))),
        ("nil target", String::new(), shared(&(each(" a@='1'", n) + " xsi:nil='true'"), "")),
        ("wide target", String::new(), shared("", &each("<branch/>", n))),
        ("unusable target", String::new(), shared(&(each(" a@='1'", n) + " href='#m'"), "")),
        (
            "doubling targets",
            String::new(),
            format!("{}{doubling}<m id='{}'/>", shared("", "<branch href='#0'/>"), n / 20),
        ),
    ]
}

const MANY_THINGS: [&str; 12] = [
    "<size>1</size>",
    "<h/>",
    "<h>word</h>",
    "<p:h p:a='1'>p:word</p:h>",
    "<h xmlns='v@'/>",
    "<h s:mustUnderstand='1'/>",
    "<t:Tree><size>malformed</size><p:h/></t:Tree>",
    "<h xsi:type='xs:anyType'>word</h>",
    "<h href='#m'/>",
    "<size href='#m'/>",
    "<note href='#m' a='1'/>",
    "<branch href='#m'/>",
];

/// The Header and the Body, with `@` where the attributes go and `*` where the many elements go.
fn places() -> [(String, &'static str); 6] {
    let reply_to = format!(
        "<s:Header><a:Action>echo</a:Action><a:MessageID>1</a:MessageID><a:ReplyTo><a:Address>{ADDRESSING}/anonymous</a:Address>\
         <a:ReferenceParameters @>*</a:ReferenceParameters></a:ReplyTo></s:Header>"
    );
    [
        (String::new(), "<t:Tree @>*</t:Tree>"),
        (String::new(), "<t:Tree><t:open @>*</t:open></t:Tree>"),
        (String::new(), "<t:Tree><open><o @>*</o></open></t:Tree>"),
        (String::new(), "<t:count><t:sizes @>*</t:sizes></t:count>"),
        ("<s:Header @>*</s:Header>".into(), "<t:Tree/>"),
        (reply_to, "<t:Tree/>"),
    ]
}

fn request(large: usize, many: &str, (header, body): &(String, &str), n: usize) -> String {
    let (_, attributes, shared) = large_things(n).swap_remove(large);
    let fill = |place: &str| place.replace('@', &attributes).replace('*', &each(many, n));
    format!(
        "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/' xmlns:e='http://schemas.xmlsoap.org/soap/encoding/' \
         xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:echo' \
         xmlns:a='{ADDRESSING}' xmlns:p='urn:p'>{}<s:Body>{}{}</s:Body></s:Envelope>",
        fill(header),
        fill(body),
        if many.contains("href") { &shared } else { "" },
    )
}

#[test]
fn work_memory_and_the_reply_grow_at_most_linearly() {
    const SMALL: usize = 150;
    // Without its floor, the budget for references is in proportion at these sizes too.
    let options = DecodeOptions::new().limits(Limits::new().max_expansion(8, 0));
    let lenient = echo::server().with_decode_options(options.clone());
    let servers = [
        lenient.clone(),
        echo::server().with_decode_options(options.strict(true)),
        lenient.with_token_verifier(TokenVerifier::new(|_| None)),
    ];
    let (mut random, mut answered, mut excesses) = (Rng::with_seed(1), 0, Vec::new());
    for (large, (name, ..)) in large_things(SMALL).into_iter().enumerate() {
        let is_target = name.contains("target");
        for many in MANY_THINGS.into_iter().filter(|many| many.contains("href") || !is_target) {
            for place in places() {
                let server = &servers[[0, 0, 0, 1, 2][random.usize(..5)]];
                let [small, tenfold] = [SMALL, 10 * SMALL].map(|n| request(large, many, &place, n));
                let [before, after] = [&small, &tenfold].map(|it| cost(server, "text/xml", it.as_bytes()));
                answered += usize::from(after.status == 200);
                if !is_linear(before, small.len(), after, tenfold.len()) {
                    excesses.push(format!(
                        "{name} × {many} in {place:?}: {before:?}, then {after:?} for {} bytes",
                        tenfold.len()
                    ));
                }
            }
        }
    }
    assert!(excesses.is_empty(), "{} pairs:\n{}", excesses.len(), excesses.join("\n"));
    assert!(answered > 100, "only {answered} requests reached a handler");
}

/// A quadratic cost would grow ten times as much as the request. Each measure also has a ceiling for each byte.
fn is_linear(before: Cost, small: usize, after: Cost, large: usize) -> bool {
    let holds = |before: usize, after: usize, each_byte: usize| {
        let is_slight = after < large * each_byte / 8;
        // A request whose large thing is at its limit grows less than the tenfold count of its small things.
        let follows_size = after * small <= 3 * before * large || after <= 11 * before;
        (is_slight || follows_size) && after <= large * each_byte
    };
    holds(before.steps, after.steps, 60)
        && holds(before.allocated, after.allocated, 600)
        && holds(before.reply, after.reply, 12)
}
