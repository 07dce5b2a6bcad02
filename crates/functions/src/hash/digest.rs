//! Checksums and cryptographic digests.

use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha224, Sha256, Sha384, Sha512};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result, bail, ensure};

pub static FUNCTIONS: &[Function] = &[
    Function::new(
        &["md5"],
        1..=1,
        "The MD5 digest, in hexadecimal.",
        &["md5(col)"],
        |call| Ok(Expr::text1::<[u8]>(bytes(call, 0)?, write_digest::<Md5>)),
    ),
    Function::new(
        &["sha1", "sha"],
        1..=1,
        "The SHA-1 digest, in hexadecimal.",
        &["sha1(col)", "sha(col)"],
        |call| Ok(Expr::text1::<[u8]>(bytes(call, 0)?, write_digest::<Sha1>)),
    ),
    Function::new(
        &["sha2"],
        2..=2,
        "The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal. Another size gives null.",
        &["sha2(col, numBits: number)"],
        |call| {
            let digest = Expr::text2::<[u8], i32>(
                bytes(call, 0)?,
                call.expect(1, &DataType::Integer)?,
                |bytes, bits, out| match bits {
                    224 => write_digest::<Sha224>(bytes, out),
                    0 | 256 => write_digest::<Sha256>(bytes, out),
                    384 => write_digest::<Sha384>(bytes, out),
                    512 => write_digest::<Sha512>(bytes, out),
                    _ => Ok(false),
                },
            );
            Ok(digest.with_nullable(true))
        },
    ),
    Function::new(
        &["crc32"],
        1..=1,
        "The CRC-32 checksum.",
        &["crc32(col)"],
        |call| {
            Ok(Expr::map1::<[u8], i64>(
                DataType::Long,
                bytes(call, 0)?,
                |bytes| Ok(Some(crc32fast::hash(bytes).into())),
            ))
        },
    ),
    Function::new(
        &["hmac"],
        2..=3,
        "The keyed digest of a message, as bytes: by SHA-256 unless SHA-224, SHA-384, SHA-512, SHA-1 or MD5 is named.",
        &["hmac(key, message, algorithm?: column)"],
        |call| {
            call.default(2, Expr::string("SHA-256"));
            let (key, message, algorithm) = (
                bytes(call, 0)?,
                bytes(call, 1)?,
                call.expect(2, &DataType::String)?,
            );
            Ok(Expr::map3::<[u8], [u8], str, Vec<u8>>(
                DataType::Binary,
                key,
                message,
                algorithm,
                hmac,
            )
            .with_nullable(true))
        },
    ),
];

fn bytes(call: &Call, index: usize) -> Result<Expr> {
    call.expect(index, &DataType::Binary)
}

fn write_digest<D: Digest>(bytes: &[u8], out: &mut String) -> Result<bool> {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    out.extend(
        D::digest(bytes)
            .iter()
            .flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]),
    );
    Ok(true)
}

fn hmac(key: &[u8], message: &[u8], algorithm: &str) -> Result<Option<Vec<u8>>> {
    let code = match algorithm.to_ascii_uppercase().as_str() {
        "MD5" => keyed::<Md5, 64>(key, message),
        "SHA-1" | "SHA1" => keyed::<Sha1, 64>(key, message),
        "SHA-224" | "SHA224" => keyed::<Sha224, 64>(key, message),
        "SHA-256" | "SHA256" => keyed::<Sha256, 64>(key, message),
        "SHA-384" | "SHA384" => keyed::<Sha384, 128>(key, message),
        "SHA-512" | "SHA512" => keyed::<Sha512, 128>(key, message),
        _ => bail!(
            "INVALID_PARAMETER_VALUE.HMAC_ALGORITHM",
            "`hmac` has no algorithm `{algorithm}`. Use SHA-224, SHA-256, SHA-384, SHA-512, SHA-1 or MD5."
        ),
    };
    ensure!(
        !key.is_empty(),
        "INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR",
        "The key of `hmac` must have at least one byte."
    );
    Ok(Some(code))
}

/// RFC 2104, for a digest that works on blocks of this many bytes.
fn keyed<D: Digest, const BLOCK: usize>(key: &[u8], message: &[u8]) -> Vec<u8> {
    let shortened = (key.len() > BLOCK).then(|| D::digest(key));
    let key = shortened.as_deref().unwrap_or(key);
    let round = |mask: u8, bytes: &[u8]| {
        let block: [u8; BLOCK] = std::array::from_fn(|at| key.get(at).unwrap_or(&0) ^ mask);
        D::new().chain_update(block).chain_update(bytes).finalize()
    };
    round(0x5c, &round(0x36, message)).to_vec()
}
