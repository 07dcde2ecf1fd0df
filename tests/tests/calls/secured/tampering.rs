//! A signed message that is changed in one place is refused, or reads as before.

use wsdl_runtime::soap::Version::Soap11;

use super::keys::{SHOP, STRANGER};
use super::verifying::read;
use crate::fixtures::envelope;

const TEXT: &str = "pay 100 to Ada";

fn signed() -> String {
    SHOP.signer().sign(&envelope(Soap11, "", &format!("<t:Receipt><t:text>{TEXT}</t:text></t:Receipt>"))).unwrap()
}

/// Whether it was taken.
fn check(xml: impl Into<Vec<u8>>) -> bool {
    let xml = xml.into();
    let Ok(reply) = read(SHOP.verifier(), xml.clone()) else { return false };
    assert_eq!(
        (&*reply.output().text, reply.signed_by().unwrap().subject()),
        (TEXT, "CN=Shop"),
        "{}",
        xml.escape_ascii()
    );
    true
}

fn between<'a>(xml: &'a str, start: &str, end: &str) -> &'a str {
    let rest = &xml[xml.find(start).unwrap()..];
    &rest[..rest.find(end).unwrap() + end.len()]
}

#[test]
fn a_changed_byte_changes_no_value() {
    let (xml, mut random) = (signed().into_bytes(), fastrand::Rng::with_seed(28));
    let mut refused = 0;
    for index in 0..xml.len() {
        let (mut changed, byte) = (xml.clone(), *random.choice(b"<>/ &#'\"=:a0Z\n\0\xff").unwrap());
        match random.u8(..3) {
            0 => changed[index] = byte,
            1 => changed.insert(index, byte),
            _ => drop(changed.remove(index)),
        }
        refused += usize::from(!check(changed));
    }
    assert!(refused > xml.len() / 2 && check(xml));
}

#[test]
fn a_body_that_is_moved_or_copied_changes_no_value() {
    let xml = signed();
    let body = between(&xml, "<s:Body", "</s:Body>");
    let forged = body.replace("100", "999");
    let without_id = forged.replace(between(body, ":Id=\"", "\">"), ":Other=\"\">");
    let tags: Vec<_> = xml.match_indices('<').map(|(offset, _)| offset).collect();
    for forged in [&forged, &without_id] {
        for &offset in &tags {
            let (before, after) = xml.split_at(offset);
            check(format!("{before}{forged}{after}"));
            for hidden in [body.to_owned(), format!("<t:Wrapper>{body}</t:Wrapper>")] {
                let swapped = format!("{}{hidden}{}", before.replace(body, forged), after.replace(body, forged));
                check(swapped);
            }
        }
    }
}

#[test]
fn a_comment_inside_a_value_does_not_cut_it() {
    let xml = signed();
    for index in 0..TEXT.len() {
        assert!(check(xml.replace(TEXT, &format!("{}<!-- a -->{}", &TEXT[..index], &TEXT[index..]))));
    }
}

#[test]
fn a_copied_id_and_another_certificate_are_refused() {
    let xml = signed();
    let id = between(between(&xml, "<s:Body", ">"), "Id=\"", "\">").trim_end_matches('>');
    assert!(!check(xml.replace("</s:Header>", &format!("<t:Other {id}/></s:Header>"))));
    let token = |xml| between(xml, "<wsse:BinarySecurityToken", "</").split_once('>').unwrap().1;
    let theirs = STRANGER.signer().sign(&envelope(Soap11, "", "<t:Receipt><t:text>b</t:text></t:Receipt>")).unwrap();
    assert!(!check(xml.replace(token(&xml), token(&theirs))) && !check(theirs.replace(token(&theirs), token(&xml))));
}
