//! The three messages of NTLMv2 (MS-NLMP sections 2.2 and 3.3.2).

use std::time::{SystemTime, UNIX_EPOCH};

use der::asn1::{AnyRef, ObjectIdentifier};
use der::{Decode, Reader, SliceReader};
use hmac::{Hmac, KeyInit, Mac};
use md4::Md4;
use md5::{Digest, Md5};
use sha2::{Sha224, Sha256, Sha384, Sha512};

use crate::Cause;

pub(super) const MALFORMED: &str = "the server's challenge is not valid NTLM";

const SIGNATURE: &[u8] = b"NTLMSSP\0";
const UNICODE: u32 = 1;
/// Unicode, request target, NTLM, always sign, extended session security, target info, version, 128 and 56 bits.
const FLAGS: u32 = UNICODE | 0x4 | 0x200 | 0x8000 | 0x8_0000 | 0x80_0000 | 0x200_0000 | 0x2000_0000 | 0x8000_0000;
/// No version of Windows, and revision 15 of the protocol.
const VERSION: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, 15];

// The ids in the list of target information.
const END: u16 = 0;
const AV_FLAGS: u16 = 6;
const TIMESTAMP: u16 = 7;
const TARGET_NAME: u16 = 9;
const CHANNEL_BINDINGS: u16 = 10;
const HAS_MIC: u32 = 2;

#[derive(Clone)]
pub(super) struct Credentials {
    domain: String,
    user: String,
    key: [u8; 16],
}

impl Credentials {
    pub fn new(domain: &str, user: &str, password: &str) -> Self {
        // Windows changes case letter by letter, so `ß` stays.
        let upper =
            |c: char| Some(c.to_uppercase()).filter(|it| it.len() == 1).and_then(|mut it| it.next()).unwrap_or(c);
        let name: String = user.chars().map(upper).chain(domain.chars()).collect();
        let key = hmac_md5(&Md4::digest(utf16(password)).into(), &[&utf16(&name)]);
        Self { domain: domain.into(), user: user.into(), key }
    }
}

/// The server that is logged in to.
pub(super) struct Target<'a> {
    pub host: &'a str,
    pub certificate: Option<&'a [u8]>,
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn hmac_md5(key: &[u8; 16], parts: &[&[u8]]) -> [u8; 16] {
    // HMAC pads a key with zeros to the size of a block.
    let mut block = [0; 64];
    block[..16].copy_from_slice(key);
    let mac = parts.iter().fold(Hmac::<Md5>::new(&block.into()), |mac, part| mac.chain_update(part));
    mac.finalize().into_bytes().into()
}

pub(super) fn negotiate() -> Vec<u8> {
    const EMPTY_FIELD: [u8; 8] = [0, 0, 0, 0, 40, 0, 0, 0];
    [SIGNATURE, &1_u32.to_le_bytes(), &FLAGS.to_le_bytes(), &EMPTY_FIELD, &EMPTY_FIELD, &VERSION].concat()
}

struct Challenge<'a> {
    flags: u32,
    nonce: [u8; 8],
    information: Vec<(u16, &'a [u8])>,
}

fn bytes_at<const N: usize>(message: &[u8], offset: usize) -> Option<[u8; N]> {
    message.get(offset..)?.first_chunk().copied()
}

impl<'a> Challenge<'a> {
    fn read(message: &'a [u8]) -> Option<Self> {
        message.strip_prefix(SIGNATURE)?.strip_prefix(&2_u32.to_le_bytes())?;
        let length = bytes_at(message, 40).map_or(0, u16::from_le_bytes).into();
        let offset = bytes_at(message, 44).filter(|_| length > 0).map_or(0, u32::from_le_bytes);
        let (mut rest, mut information) = (message.get(usize::try_from(offset).ok()?..)?.get(..length)?, Vec::new());
        while let Some(id) = bytes_at(rest, 0).map(u16::from_le_bytes).filter(|&id| id != END) {
            let (value, after) = rest.get(4..)?.split_at_checked(u16::from_le_bytes(bytes_at(rest, 2)?).into())?;
            information.push((id, value));
            rest = after;
        }
        Some(Self { flags: u32::from_le_bytes(bytes_at(message, 20)?), nonce: bytes_at(message, 24)?, information })
    }

    fn find(&self, wanted: u16) -> Option<&'a [u8]> {
        self.information.iter().find(|(id, _)| *id == wanted).map(|(_, value)| *value)
    }

    /// The server's information, with the client's own added.
    fn completed_information(&self, target: &Target<'_>) -> Result<Vec<u8>, Cause> {
        let flags = self.find(AV_FLAGS).and_then(|value| bytes_at(value, 0)).map_or(0, u32::from_le_bytes) | HAS_MIC;
        let (name, bindings) = (utf16(&format!("HTTP/{}", target.host)), target.certificate.map(channel_bindings));
        let own = [
            (AV_FLAGS, &flags.to_le_bytes()[..]),
            (TARGET_NAME, &name),
            (CHANNEL_BINDINGS, &bindings.unwrap_or_default()),
            (END, &[]),
        ];
        // Whoever relays the handshake must not get to choose these.
        let servers = self.information.iter().filter(|(id, _)| own.iter().all(|(own, _)| own != id));
        let mut bytes = Vec::new();
        for (id, value) in servers.chain(&own) {
            bytes.extend([&id.to_le_bytes()[..], &u16::try_from(value.len())?.to_le_bytes(), value].concat());
        }
        Ok(bytes)
    }
}

/// Tenths of a microsecond since 1601.
fn windows_time() -> [u8; 8] {
    const SECONDS_BEFORE_1970: u64 = 11_644_473_600;
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    ((seconds + SECONDS_BEFORE_1970) * 10_000_000).to_le_bytes()
}

pub(super) fn authenticate(credentials: &Credentials, message: &[u8], target: Target<'_>) -> Result<Vec<u8>, Cause> {
    const HEAD_LENGTH: usize = 88;
    let challenge = Challenge::read(message).filter(|it| it.flags & UNICODE != 0).ok_or(MALFORMED)?;
    let mut client_nonce = [0; 8];
    getrandom::fill(&mut client_nonce).map_err(|error| error.to_string())?;
    let server_time = challenge.find(TIMESTAMP).and_then(|value| bytes_at(value, 0));
    let (time, information) = (server_time.unwrap_or_else(windows_time), challenge.completed_information(&target)?);
    let blob = [&[1, 1, 0, 0, 0, 0, 0, 0][..], &time, &client_nonce, &[0; 4], &information, &[0; 4]].concat();
    let proof = hmac_md5(&credentials.key, &[&challenge.nonce, &blob]);
    let lm_response = match server_time {
        Some(_) => vec![0; 24],
        None => [&hmac_md5(&credentials.key, &[&challenge.nonce, &client_nonce])[..], &client_nonce].concat(),
    };

    let (workstation, session_key) = (Vec::new(), Vec::new());
    let nt_response = [&proof[..], &blob].concat();
    let fields =
        [lm_response, nt_response, utf16(&credentials.domain), utf16(&credentials.user), workstation, session_key];
    let (mut head, mut payload) = ([SIGNATURE, &3_u32.to_le_bytes()].concat(), Vec::new());
    for field in fields {
        let (length, offset) = (u16::try_from(field.len())?.to_le_bytes(), u32::try_from(HEAD_LENGTH + payload.len())?);
        head.extend([&length[..], &length, &offset.to_le_bytes()].concat());
        payload.extend(field);
    }
    head.extend((challenge.flags & FLAGS).to_le_bytes());
    head.extend(VERSION);
    let mic = hmac_md5(&hmac_md5(&credentials.key, &[&proof]), &[&negotiate(), message, &head, &[0; 16], &payload]);
    Ok([&head[..], &mic, &payload].concat())
}

/// The hash of the GSS-API structure that holds `tls-server-end-point` (RFC 5929).
fn channel_bindings(certificate: &[u8]) -> [u8; 16] {
    // RSA, ECDSA, and the hash alone, as the parameters of RSA-PSS name it.
    const SHA_224: [&str; 3] = ["1.2.840.113549.1.1.14", "1.2.840.10045.4.3.1", "2.16.840.1.101.3.4.2.4"];
    const SHA_384: [&str; 3] = ["1.2.840.113549.1.1.12", "1.2.840.10045.4.3.3", "2.16.840.1.101.3.4.2.2"];
    const SHA_512: [&str; 3] = ["1.2.840.113549.1.1.13", "1.2.840.10045.4.3.4", "2.16.840.1.101.3.4.2.3"];
    let algorithm = signature_algorithm(certificate).unwrap_or_default();
    let is_signed_with = |names: [&str; 3]| {
        let mut ids = names.into_iter().filter_map(|name| ObjectIdentifier::new(name).ok());
        ids.any(|id| algorithm.windows(id.as_bytes().len()).any(|window| window == id.as_bytes()))
    };
    let hash = if is_signed_with(SHA_224) {
        Sha224::digest(certificate).to_vec()
    } else if is_signed_with(SHA_384) {
        Sha384::digest(certificate).to_vec()
    } else if is_signed_with(SHA_512) {
        Sha512::digest(certificate).to_vec()
    } else {
        Sha256::digest(certificate).to_vec()
    };
    let data = [b"tls-server-end-point:", &hash[..]].concat();
    Md5::digest([&[0; 16][..], &(data.len() as u32).to_le_bytes(), &data].concat()).into()
}

/// The content of a certificate's second field.
fn signature_algorithm(certificate: &[u8]) -> der::Result<&[u8]> {
    let mut fields = SliceReader::new(AnyRef::from_der(certificate)?.value())?;
    fields.decode::<AnyRef<'_>>()?;
    Ok(fields.decode::<AnyRef<'_>>()?.value())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cut_or_changed_challenge_causes_a_panic() {
        let mut whole =
            [SIGNATURE, &[2, 0, 0, 0], &[0; 8], &FLAGS.to_le_bytes(), &[7; 16], &[16, 0, 16, 0, 48, 0, 0, 0]].concat();
        whole.extend([7, 0, 8, 0, 1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0, 0]);
        let answer = |message: &[u8]| {
            authenticate(&Credentials::new("D", "u", "p"), message, Target { host: "h", certificate: Some(message) })
        };
        assert!(answer(&whole).is_ok() && answer(&whole[..60]).is_err());
        for index in 0..whole.len() {
            let mut changed = whole.clone();
            changed[index] = 0xFF;
            drop((answer(&whole[..index]), answer(&changed)));
        }
    }
}
