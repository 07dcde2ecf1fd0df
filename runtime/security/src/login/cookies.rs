//! Cookies (RFC 6265).

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use url::Url;
use wsdl_runtime::call::login::CookieStore;

/// Browsers keep about as many, and as long. A service cannot make the jar grow beyond them.
const MOST_COOKIES: usize = 3000;
const LONGEST_COOKIE: usize = 8192;

/// Keeps cookies in memory, and sends each back where its domain, path, `Secure` and expiry allow. Clones share them.
///
/// ```
/// use wsdl_runtime::call::Endpoint;
/// use wsdl_security::CookieJar;
///
/// let jar = CookieJar::new();
/// let endpoint = Endpoint::new("https://vcenter.example/sdk").with_cookies(jar.clone());
/// assert_eq!(jar.get(endpoint.address(), "vmware_soap_session"), None);
/// ```
#[derive(Clone, Default)]
pub struct CookieJar(Arc<Mutex<cookie_store::CookieStore>>);

impl CookieJar {
    /// An empty jar.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value of the cookie of this name that goes to a URL.
    pub fn get(&self, address: &str, name: &str) -> Option<String> {
        let (url, cookies) = (Url::parse(address).ok()?, self.lock());
        cookies.get_request_values(&url).find(|(known, _)| *known == name).map(|(_, value)| value.to_owned())
    }

    /// Forgets every cookie.
    pub fn clear(&self) {
        self.lock().clear();
    }

    fn lock(&self) -> MutexGuard<'_, cookie_store::CookieStore> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl CookieStore for CookieJar {
    fn cookies_for(&self, address: &str) -> Option<String> {
        let (url, cookies) = (Url::parse(address).ok()?, self.lock());
        let mut matching = cookies.matches(&url);
        // The longer path comes first, and a service takes the first of two with one name.
        matching.sort_by_key(|cookie| (std::cmp::Reverse(cookie.path.len()), cookie.name()));
        let pairs: Vec<_> = matching.iter().map(|cookie| format!("{}={}", cookie.name(), cookie.value())).collect();
        (!pairs.is_empty()).then(|| pairs.join("; "))
    }

    fn store(&self, address: &str, set_cookie: &str) {
        let Some(url) = Url::parse(address).ok().filter(|_| set_cookie.len() <= LONGEST_COOKIE) else { return };
        let Ok(mut raw) = cookie_store::RawCookie::parse(set_cookie.to_owned()) else { return };
        // The crate reads few spellings of a date, and would keep a cookie that the service deletes with another.
        raw.set_expires(super::cookie_date::expiry(set_cookie));
        let Ok(cookie) = cookie_store::Cookie::try_from_raw_cookie(&raw, &url) else { return };
        let mut cookies = self.lock();
        if cookies.iter_any().count() >= MOST_COOKIES {
            let first = cookies.iter_any().min_by_key(|cookie| !cookie.is_expired());
            let key = first.map(|it| (String::from(&it.domain), String::from(&it.path), it.name().to_owned()));
            key.and_then(|(domain, path, name)| cookies.remove(&domain, &path, &name));
        }
        // A cookie for another domain, or one that has expired, is not kept.
        let _ = cookies.insert(cookie, &url);
    }
}

impl fmt::Debug for CookieJar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CookieJar").finish_non_exhaustive()
    }
}
