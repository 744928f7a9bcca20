//! The access file: where a coordinator is, how to trust it, and how to be let in.

use std::io::{self, Write};
use std::path::Path;

use aerocell_input::{InputError, Node, Text, Value};
use serde::Serialize;
use sha2::{Digest, Sha256};

/// The content of an access file.
#[derive(Clone, PartialEq, Eq, Serialize)]
pub struct Access {
    format: i64,
    /// `HOST:PORT`, as workers reach the coordinator.
    pub address: String,
    /// The secret that lets a client in.
    pub token: String,
    /// The coordinator's self-signed certificate, as PEM.
    pub certificate: String,
    /// The certificate's key, as PEM. Only a coordinator needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub private_key: Option<String>,
    /// Set by a coordinator whose study is done, for workers that come too late to be told.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub finished: bool,
}

impl Access {
    /// A name that every certificate has, so that a coordinator can move between hosts.
    pub const SERVER_NAME: &str = "aerocell";
    const FORMAT: i64 = 1;

    /// New secrets for a coordinator at `host` and `port`.
    ///
    /// # Errors
    /// If the system gives no random numbers, or `host` cannot stand in a certificate.
    pub fn generate(host: &str, port: u16) -> io::Result<Self> {
        let mut token = [0; 32];
        getrandom::fill(&mut token).map_err(|error| io::Error::other(error.to_string()))?;
        let mut names = vec![Self::SERVER_NAME, "localhost", "127.0.0.1", "::1"];
        names.extend((!names.contains(&host)).then_some(host));
        let names: Vec<_> = names.into_iter().map(str::to_owned).collect();
        let identity = rcgen::generate_simple_self_signed(names).map_err(io::Error::other)?;
        Ok(Self {
            format: Self::FORMAT,
            address: Self::join(host, port),
            token: hex::encode(token),
            certificate: identity.cert.pem(),
            private_key: Some(identity.signing_key.serialize_pem()),
            finished: false,
        })
    }

    /// Reads an access file.
    ///
    /// # Errors
    /// If the file cannot be read, is of an unknown format, or has a missing or wrong field.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let root = Text::read(path)?.json()?;
        let fields =
            root.fields(&["format", "address", "token", "certificate", "private_key", "finished"])?;
        fields.optional("format").map_or(Ok(()), |format| format.check_format(Self::FORMAT))?;
        let address = fields.required("address")?;
        let token = fields.required("token")?;
        if !matches!(Self::split(&address.text()?), Some((_, Some(_)))) {
            return Err(address.expected("HOST:PORT", "\"node7:7447\"").about("address"));
        }
        if !token.text()?.trim().bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(token
                .error("has spaces or other than ASCII", "copy the file again")
                .about("token"));
        }
        Ok(Self {
            format: Self::FORMAT,
            address: address.text()?,
            token: token.text()?.trim().to_owned(),
            certificate: fields.required("certificate")?.text()?,
            private_key: fields.optional("private_key").map(Node::text).transpose()?,
            finished: fields
                .optional("finished")
                .is_some_and(|n| matches!(n.value, Value::Flag(true))),
        })
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// Writes the file atomically. A temporary file has mode 0600 from its start, and keeps it.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().prefix(".partial").tempfile_in(folder)?;
        file.write_all(self.to_json().as_bytes())?;
        file.as_file().sync_all()?;
        Ok(file.persist(path).map(drop)?)
    }

    /// `HOST:PORT`, with brackets around an IPv6 address.
    pub fn join(host: &str, port: u16) -> String {
        if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") }
    }

    /// The host and port of `HOST` or `HOST:PORT`; none if it is neither.
    pub fn split(address: &str) -> Option<(&str, Option<u16>)> {
        let (host, port) = match address.rsplit_once(':') {
            Some((host, port)) if !host.contains(':') || host.ends_with(']') => {
                (host, Some(port.parse().ok()?))
            }
            _ => (address, None),
        };
        let host = host.trim_start_matches('[').trim_end_matches(']');
        let plain = |letter: char| letter.is_ascii_alphanumeric() || "-._:".contains(letter);
        (!host.is_empty() && host.chars().all(plain)).then_some((host, port))
    }
}

/// Enough of a token's hash to tell two tokens apart in a message, without giving either away.
pub fn token_digest(token: &str) -> String {
    format!("sha256:{}", hex::encode(&Sha256::digest(token)[..4]))
}
