//! Decrypts the private keys in PEM files.

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockCipherDecrypt, BlockModeDecrypt, KeyInit, KeyIvInit};
use der::Decode;
use der::asn1::AnyRef;
use md5::{Digest, Md5};
use pkcs8::EncryptedPrivateKeyInfoRef;
use pkcs8::pkcs5::pbes2::Kdf;
use zeroize::Zeroizing;

use super::files::KeyBytes;
use crate::error::{Error, Result};

const MOST_ITERATIONS: u32 = 10_000_000;

fn too_costly() -> Error {
    Error::new("the key is damaged, or asks for too much time or memory to decrypt")
}

fn unknown_cipher() -> Error {
    Error::new("the key is damaged, or its cipher is not known; convert it with `openssl pkcs8 -topk8`")
}

/// The content of an `ENCRYPTED PRIVATE KEY`.
pub(super) fn decrypt_pkcs8(der: &[u8], passphrase: &str) -> Result<KeyBytes> {
    let Ok(key) = EncryptedPrivateKeyInfoRef::try_from(der) else { return decrypt_as_pkcs12_does(der, passphrase) };
    let parameters = key.encryption_algorithm.pbes2().ok_or_else(unknown_cipher)?;
    if !is_affordable(&parameters.kdf) {
        return Err(too_costly());
    }
    key.decrypt(passphrase).map(|key| key.to_bytes()).map_err(|_| Error::wrong_passphrase())
}

/// The file says how much time and memory it takes to derive the key.
fn is_affordable(derivation: &Kdf) -> bool {
    const MOST_SCRYPT_BYTES: u128 = 1 << 30;
    match derivation {
        Kdf::Pbkdf2(parameters) => parameters.iteration_count <= MOST_ITERATIONS,
        Kdf::Scrypt(parameters) => {
            let factors = [parameters.cost_parameter, parameters.block_size.into(), parameters.parallelization.into()];
            let bytes = 128 * factors.into_iter().map(u128::from).product::<u128>();
            (1..=MOST_SCRYPT_BYTES).contains(&bytes)
        }
        _ => false,
    }
}

/// `PBE-SHA1-3DES`, which Java and old versions of OpenSSL write.
#[cfg(feature = "pkcs12")]
fn decrypt_as_pkcs12_does(der: &[u8], passphrase: &str) -> Result<KeyBytes> {
    use der::asn1::{ObjectIdentifier, OctetStringRef};
    use der::{Reader, SliceReader};
    use pkcs12::kdf::{Pkcs12KeyType, derive_key_utf8};
    use pkcs12::pbe_params::Pkcs12PbeParams;

    fn split(der: &[u8]) -> der::Result<(ObjectIdentifier, Pkcs12PbeParams, &[u8])> {
        let mut fields = SliceReader::new(AnyRef::from_der(der)?.value())?;
        let mut algorithm = SliceReader::new(fields.decode::<AnyRef<'_>>()?.value())?;
        Ok((algorithm.decode()?, algorithm.decode()?, fields.decode::<&OctetStringRef>()?.as_bytes()))
    }

    let (algorithm, parameters, encrypted) = split(der).map_err(|_| unknown_cipher())?;
    if algorithm != pkcs12::PKCS_12_PBE_WITH_SHAAND3_KEY_TRIPLE_DES_CBC {
        return Err(unknown_cipher());
    } else if parameters.iterations.unsigned_abs() > MOST_ITERATIONS {
        return Err(too_costly());
    }
    let derive = |kind, length| {
        derive_key_utf8::<sha1::Sha1>(passphrase, parameters.salt.as_bytes(), kind, parameters.iterations, length)
            .map(Zeroizing::new)
            .map_err(|_| Error::wrong_passphrase())
    };
    decrypt::<des::TdesEde3>(&derive(Pkcs12KeyType::EncryptionKey, 24)?, &derive(Pkcs12KeyType::Iv, 8)?, encrypted)
}

#[cfg(not(feature = "pkcs12"))]
fn decrypt_as_pkcs12_does(_: &[u8], _: &str) -> Result<KeyBytes> {
    Err(Error::new("the key is damaged, or has a cipher of PKCS#12, which needs the feature `pkcs12` of wsdl-security"))
}

/// The content of a key in OpenSSL's traditional form, whose header `DEK-Info` is like `AES-256-CBC,0A1B…`.
pub(super) fn decrypt_traditional(encrypted: &[u8], dek_info: &str, passphrase: &str) -> Result<KeyBytes> {
    let (cipher, iv) = dek_info.split_once(',').ok_or_else(unknown_cipher)?;
    let iv = base16ct::mixed::decode_vec(iv.trim()).map_err(|_| unknown_cipher())?;
    let salt = iv.get(..8).ok_or_else(unknown_cipher)?;
    let hash_after =
        |start: &[u8]| Md5::new().chain_update(start).chain_update(passphrase).chain_update(salt).finalize();
    let first_half = hash_after(&[]);
    let key = Zeroizing::new([first_half, hash_after(&first_half)].concat());
    match cipher.trim() {
        "AES-128-CBC" => decrypt::<aes::Aes128>(&key[..16], &iv, encrypted),
        "AES-192-CBC" => decrypt::<aes::Aes192>(&key[..24], &iv, encrypted),
        "AES-256-CBC" => decrypt::<aes::Aes256>(&key, &iv, encrypted),
        "DES-EDE3-CBC" => decrypt::<des::TdesEde3>(&key[..24], &iv, encrypted),
        _ => Err(unknown_cipher()),
    }
}

fn decrypt<C: BlockCipherDecrypt + KeyInit>(key: &[u8], iv: &[u8], encrypted: &[u8]) -> Result<KeyBytes> {
    let cipher = cbc::Decryptor::<C>::new_from_slices(key, iv).map_err(|_| unknown_cipher())?;
    let plain = cipher.decrypt_padded_vec::<Pkcs7>(encrypted).ok().map(Zeroizing::new);
    // One wrong passphrase in 256 leaves a padding that looks right.
    plain.filter(|plain| AnyRef::from_der(plain).is_ok()).ok_or_else(Error::wrong_passphrase)
}

#[cfg(test)]
mod tests {
    use der::Encode;
    use der::asn1::OctetStringRef;
    use pkcs8::pkcs5::pbes2::{Parameters, ScryptParams};

    use super::*;

    #[test]
    fn a_key_that_asks_for_endless_work_is_refused() {
        let usual = Parameters::generate_pbkdf2_sha256_aes256cbc(1000, b"saltsalt", [0; 16]).unwrap();
        let mut endless = *usual.kdf.pbkdf2().unwrap();
        endless.iteration_count = u32::MAX;
        let scrypt = |cost_parameter| {
            let salt = endless.salt;
            Kdf::Scrypt(ScryptParams { salt, cost_parameter, block_size: 8, parallelization: 1, key_length: None })
        };
        for kdf in [scrypt(0), scrypt(1 << 40), scrypt(u64::MAX), Kdf::Pbkdf2(endless)] {
            let key = EncryptedPrivateKeyInfoRef {
                encryption_algorithm: Parameters { kdf, ..usual.clone() }.into(),
                encrypted_data: OctetStringRef::new(&[0; 16]).unwrap(),
            };
            assert_eq!(decrypt_pkcs8(&key.to_der().unwrap(), "").unwrap_err(), too_costly());
        }
    }
}
