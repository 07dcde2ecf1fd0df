//! Import locations, as URLs and as the paths that people write.

use std::path::{Component, Path, PathBuf};

/// The scheme of a URL. One letter is a Windows drive, not a scheme.
fn scheme(location: &str) -> Option<&str> {
    let (scheme, _) = location.split_once(':')?;
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'));
    (is_scheme && scheme.len() > 1).then_some(scheme)
}

/// Whether a location names something other than a local file.
pub(crate) fn is_remote(location: &str) -> bool {
    // Opening a UNC path would contact its host.
    let names_host = |path: &str| {
        path.replace('\\', "/")
            .strip_prefix("//")
            .is_some_and(|rest| !rest.starts_with('/') && !rest.starts_with("localhost/"))
    };
    match scheme(location) {
        Some(scheme) => !scheme.eq_ignore_ascii_case("file") || names_host(&location[scheme.len() + 1..]),
        None => names_host(location),
    }
}

/// Resolves a reference against the URL `base`, as in RFC 3986, and drops its fragment.
pub(crate) fn join(base: &str, reference: &str) -> String {
    let reference = reference.split('#').next().unwrap_or_default().replace('\\', "/");
    if scheme(&reference).is_some() {
        return reference;
    }
    let base = base.split('#').next().unwrap_or_default();
    let base_path = base.split('?').next().unwrap_or_default();
    let authority = base_path.find("://").map_or(0, |start| start + 3);
    let (origin, base_path) =
        base_path.split_at(base_path[authority..].find('/').map_or(base_path.len(), |slash| authority + slash));
    let (path, query) = reference.split_at(reference.find('?').unwrap_or(reference.len()));
    let merged = match path {
        "" if query.is_empty() => return base.to_owned(),
        "" => base_path.to_owned(),
        _ if path.starts_with("//") => return format!("{}:{reference}", scheme(base).unwrap_or("http")),
        _ if path.starts_with('/') => path.to_owned(),
        _ => format!("{}/{path}", base_path.rsplit_once('/').map_or("", |(directory, _)| directory)),
    };
    let mut segments = Vec::new();
    for segment in merged.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    format!("{origin}/{}{query}", segments.join("/"))
}

pub(crate) fn percent_decode(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, tail @ ..] = rest {
        let digits = tail.get(..2).filter(|digits| *first == b'%' && digits.iter().all(u8::is_ascii_hexdigit));
        let escaped = digits.and_then(|digits| u8::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &tail[2..] } else { tail };
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

/// The path that a local location spells.
fn path_of(location: &str) -> &str {
    let Some(scheme) = scheme(location) else { return location };
    let path = &location[scheme.len() + 1..];
    let path = path.strip_prefix("//localhost").or_else(|| path.strip_prefix("//")).unwrap_or(path);
    // `file:///C:/x` has a slash before the drive.
    path.strip_prefix('/').filter(|rest| rest.get(1..2) == Some(":")).unwrap_or(path)
}

/// The file or directory that a location means from `directory`, however Windows let it be spelled.
pub(crate) fn find(directory: &Path, location: &str) -> Option<PathBuf> {
    let written = path_of(location).replace('\\', "/");
    let decoded = percent_decode(written.split('#').next().unwrap_or_default());
    if is_remote(location) || is_remote(&written) || is_remote(&decoded) {
        return None;
    }
    let spellings = [directory.join(written), directory.join(decoded)];
    let exact = spellings.iter().find(|path| path.exists()).cloned();
    exact.or_else(|| spellings.iter().find_map(|path| in_any_case(path))).map(|path| tidy(&path))
}

/// The same, for a regular file only: a contract must not make the build wait on a pipe or a device.
pub(crate) fn find_file(directory: &Path, location: &str) -> Option<PathBuf> {
    find(directory, location).filter(|path| path.is_file())
}

/// The only path that differs from `path` in letter case alone.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for component in path.components() {
        if found.join(component).exists() {
            found.push(component);
            continue;
        }
        let wanted = component.as_os_str().to_string_lossy().to_lowercase();
        let names = std::fs::read_dir(Path::new(".").join(&found)).ok()?.flatten().map(|entry| entry.file_name());
        let mut matching = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted);
        found.push(matching.next().filter(|_| matching.next().is_none())?);
    }
    Some(found)
}

/// Drops `.` and `dir/..`, so that paths in messages stay short, unless a link makes that another file.
fn tidy(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if short.file_name().is_some() => drop(short.pop()),
            _ => short.push(component),
        }
    }
    if short == path || short.canonicalize().ok() == path.canonicalize().ok() { short } else { path.to_owned() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn references_join_as_in_a_browser() {
        for (reference, joined) in [
            ("?xsd=xsd0", "http://h:80/a/b.svc?xsd=xsd0"),
            ("c.xsd#top", "http://h:80/a/c.xsd"),
            ("..\\..\\c.xsd", "http://h:80/c.xsd"),
            ("/c/./d.xsd?x=../y", "http://h:80/c/d.xsd?x=../y"),
            ("//other/c.xsd", "http://other/c.xsd"),
            ("file:///etc/passwd", "file:///etc/passwd"),
        ] {
            assert_eq!(super::join("http://h:80/a/b.svc?wsdl", reference), joined);
        }
    }

    #[test]
    fn a_host_makes_a_location_remote() {
        assert!(["https://h/a", "urn:a", "file://h/a", r"\\h\a"].into_iter().all(super::is_remote));
        assert!(!["a.xsd", r"C:\a.xsd", "file:///a", "file:a", "/a"].into_iter().any(super::is_remote));
    }
}
