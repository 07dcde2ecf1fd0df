//! Names a module after the URI of its namespace.

use std::collections::HashMap;

use crate::bind::Module;
use crate::bind::names::{Names, escape, snake_name};

/// `xs` is a word of the tables, and the others would hide crates.
pub(in crate::bind) const RESERVED: [&str; 5] = ["xs", "std", "core", "alloc", "wsdl_runtime"];

/// A part of the URI, the module's name, and its name when another version has taken that.
const WELL_KNOWN: [(&str, &str, &str); 25] = [
    ("docs.oasis-open.org/wsrf/bf-2", "wsbf", "wsbf_2"),
    ("docs.oasis-open.org/wsrf/bf-1", "wsbf", "wsbf_1"),
    ("wsrf-WS-BaseFaults-1.2-draft-01.xsd", "wsbf", "wsbf_draft"),
    ("www.ibm.com/xmlns/stdwip/web-services/WS-BaseFaults", "wsbf", "wsbf_2004"),
    ("www.w3.org/2005/08/addressing", "wsa", "wsa_2005_08"),
    ("www.w3.org/2005/03/addressing", "wsa", "wsa_2005_03"),
    ("schemas.xmlsoap.org/ws/2004/08/addressing", "wsa", "wsa_2004_08"),
    ("schemas.xmlsoap.org/ws/2004/03/addressing", "wsa", "wsa_2004_03"),
    ("schemas.xmlsoap.org/ws/2003/03/addressing", "wsa", "wsa_2003_03"),
    ("www.w3.org/XML/1998/namespace", "xml", "xml"),
    ("schemas.xmlsoap.org/soap/encoding/", "soapenc", "soapenc"),
    ("schemas.xmlsoap.org/soap/envelope/", "soap11", "soap11"),
    ("www.w3.org/2003/05/soap-envelope", "soap12", "soap12"),
    ("www.w3.org/2004/08/xop/include", "xop", "xop"),
    ("docs.oasis-open.org/wsn/b-2", "wsnt", "wsnt"),
    ("docs.oasis-open.org/wsn/bw-2", "wsntw", "wsntw"),
    ("docs.oasis-open.org/wsn/br-2", "wsn_br", "wsn_br"),
    ("docs.oasis-open.org/wsn/brw-2", "wsn_brw", "wsn_brw"),
    ("docs.oasis-open.org/wsn/t-1", "wstop", "wstop"),
    ("docs.oasis-open.org/wsrf/r-2", "wsrf_r", "wsrf_r"),
    ("docs.oasis-open.org/wsrf/rp-2", "wsrf_rp", "wsrf_rp"),
    ("docs.oasis-open.org/wsrf/rpw-2", "wsrf_rpw", "wsrf_rpw"),
    ("docs.oasis-open.org/wsrf/rl-2", "wsrf_rl", "wsrf_rl"),
    ("docs.oasis-open.org/wsrf/rlw-2", "wsrf_rlw", "wsrf_rlw"),
    ("oasis-200401-wss-wssecurity-secext-1.0.xsd", "wsse", "wsse"),
];

pub(super) fn name_modules(modules: &mut [Module], mut taken: Names, drops_versions: bool) {
    for (part, name, versioned) in WELL_KNOWN {
        for module in modules.iter_mut().filter(|module| module.name.is_empty() && module.namespace.ends_with(part)) {
            module.name = taken.claim(if taken.contains(name) { versioned } else { name }.to_owned());
        }
    }
    // Namespaces that would share a name all take a longer one, so that none depends on the order.
    let mut unnamed: Vec<_> = modules
        .iter_mut()
        .filter(|module| module.name.is_empty())
        .map(|module| (candidates(&module.namespace, drops_versions), module))
        .collect();
    for round in 0..CANDIDATES {
        let mut counts: HashMap<String, usize> = HashMap::new();
        unnamed.iter().for_each(|(names, _)| *counts.entry(names[round].clone()).or_default() += 1);
        unnamed.retain_mut(|(names, module)| {
            let is_free = counts[&names[round]] == 1 && !taken.contains(&names[round]);
            if is_free {
                module.name = escape(taken.claim(names[round].clone()));
            }
            !is_free
        });
    }
    for (names, module) in unnamed {
        module.name = escape(taken.claim(names[0].clone()));
    }
}

const CANDIDATES: usize = 6;

/// Names for a namespace, from short to long: the last part that means something, then with
/// `wsdl` if it is that, then with its neighbour, then with its version.
fn candidates(namespace: &str, drops_versions: bool) -> [String; CANDIDATES] {
    const NOISE: [&str; 16] = [
        "http", "https", "urn", "www", "com", "org", "net", "xsd", "wsdl", "schema", "schemas", "xmlns", "ns", "xml",
        "uuid", "tag",
    ];
    let mut parts = Vec::new();
    for (index, segment) in namespace.split(['/', ':', '#', '?', '=']).filter(|segment| !segment.is_empty()).enumerate()
    {
        let segment = segment.trim_end_matches(".xsd").trim_end_matches(".wsdl");
        // A host name has its most specific part first.
        let is_host = index == 1 && segment.contains('.') && !is_version(segment);
        parts.extend(if is_host { segment.rsplit('.').collect() } else { vec![segment] });
    }
    parts.retain(|part| !NOISE.contains(&&*part.to_ascii_lowercase()));
    let words = parts.iter().copied().filter(|part| !is_version(part));
    let words: Vec<_> = words.map(|word| if drops_versions { without_version(word) } else { word }).collect();
    let last = |parts: &[&str], count: usize| parts[parts.len().saturating_sub(count)..].join(" ");
    let version = parts.iter().copied().filter(|part| is_version(part)).collect::<Vec<_>>().join(" ");
    let stem = |count: usize| {
        Some(last(&words, count))
            .filter(|stem| stem.matches(char::is_alphabetic).count() > 2)
            .unwrap_or_else(|| last(&words, count + 1))
    };
    let of_wsdl = if namespace.ends_with("wsdl") { " wsdl" } else { "" };
    [
        stem(1),
        stem(1) + of_wsdl,
        stem(2),
        format!("{} {version}", stem(1)),
        format!("{} {version}", stem(3)),
        namespace.to_owned(),
    ]
    .map(|name| match name.trim() {
        "" if namespace.is_empty() => "unqualified".to_owned(),
        "" => "schema".to_owned(),
        name => snake_name(name),
    })
}

fn is_version(part: &str) -> bool {
    let number = ["version", "ver", "v"].iter().find_map(|start| part.strip_prefix(start)).unwrap_or(part);
    number.starts_with(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | '-' | '_'))
}

/// `core` of `core_2023_2`, `core-v2` or `coreV2`.
fn without_version(word: &str) -> &str {
    let starts_version = |&(index, c): &(usize, char)| match c {
        '_' | '-' | '.' => is_version(&word[index + 1..].to_ascii_lowercase()),
        'V' => is_version(&word[index + 1..]),
        _ => false,
    };
    word.char_indices().skip(1).find(starts_version).map_or(word, |(index, _)| &word[..index])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(namespaces: &[&str]) -> Vec<String> {
        names_with(namespaces, false)
    }

    fn names_with(namespaces: &[&str], drops_versions: bool) -> Vec<String> {
        let mut modules: Vec<_> =
            namespaces.iter().map(|&uri| Module { namespace: uri.into(), ..Module::default() }).collect();
        name_modules(&mut modules, Names::reserving(&RESERVED), drops_versions);
        modules.into_iter().map(|module| module.name).collect()
    }

    #[test]
    fn a_module_is_named_by_the_part_of_its_uri_that_means_something() {
        let uris = [
            "http://www.example.org/ver10/schema",
            "urn:fault.soap.example.com",
            "http://h.example/2006/types.xsd",
            "",
            "urn:x:type",
        ];
        assert_eq!(names(&uris), ["example", "fault", "types", "unqualified", "r#type"]);
    }

    #[test]
    fn versions_are_dropped_on_request_unless_names_would_clash() {
        let uris = [
            "urn:core_2023_2.platform.example.com",
            "urn:faults_2023_2.platform.example.com",
            "urn:x:AdsV13",
            "urn:x:s3",
        ];
        assert_eq!(names(&uris), ["core_2023_2", "faults_2023_2", "ads_v13", "x_s3"]);
        assert_eq!(names_with(&uris, true), ["platform_core", "faults", "ads", "x_s3"]);
        assert_eq!(names_with(&["urn:shop_1", "urn:shop_2"], true), ["urn_shop_1", "urn_shop_2"]);
    }

    #[test]
    fn namespaces_that_clash_all_take_longer_names() {
        assert_eq!(names(&["urn:shop:types", "urn:bank:types"]), ["shop_types", "bank_types"]);
        assert_eq!(names(&["urn:shop:v1", "urn:shop:v2"]), ["shop_v1", "shop_v2"]);
    }
}
