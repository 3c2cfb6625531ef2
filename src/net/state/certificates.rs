//! Certificates, and the party that each stands for. Spec: §16.3.

use std::error::Error as AnyError;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rcgen::ExtendedKeyUsagePurpose::{ClientAuth, ServerAuth};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::client::{Resumption, verify_server_name};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::server::{ParsedCertificate, WebPkiClientVerifier};
use rustls::version::TLS13;
use rustls::{ClientConfig, RootCertStore, ServerConfig};
use zeroize::Zeroizing;

use crate::net::error::{Error, Result};
use crate::protocol::Party;

const AUTHORITY_FILE: &str = "ca.pem";
const CERTIFICATE_FILE: &str = "cert.pem";
const KEY_FILE: &str = "key.pem";
pub(crate) const FILES: [&str; 3] = [AUTHORITY_FILE, CERTIFICATE_FILE, KEY_FILE];
/// A hundred times what `init` writes.
const MAX_BYTES: usize = 1 << 16;

/// The name in a party's certificate. It has nothing to do with the party's address.
fn dns_name(party: Party) -> String {
    match party {
        Party::Ttp => "ttp.sfedv.invalid".to_owned(),
        Party::Aggregator => "aggregator.sfedv.invalid".to_owned(),
        Party::Client(client) => format!("client-{client}.sfedv.invalid"),
    }
}

pub(crate) fn server_name(party: Party) -> std::io::Result<ServerName<'static>> {
    dns_name(party).try_into().map_err(std::io::Error::other)
}

/// Whether a certificate that the handshake verified is that of `party`.
pub(crate) fn belongs_to(certificate: &CertificateDer, party: Party) -> bool {
    match (ParsedCertificate::try_from(certificate), server_name(party)) {
        (Ok(parsed), Ok(name)) => verify_server_name(&parsed, &name).is_ok(),
        _ => false,
    }
}

/// One run's certificate authority. Its key is never stored, so no party can be added later.
pub(crate) struct Authority(CertifiedIssuer<'static, KeyPair>);

impl From<rcgen::Error> for Error {
    fn from(cause: rcgen::Error) -> Self {
        Self::Setup(format!("cannot make a certificate: {cause}"))
    }
}

impl Authority {
    pub(crate) fn new(run: &str) -> Result<Self> {
        let mut params = CertificateParams::default();
        params
            .distinguished_name
            .push(DnType::CommonName, format!("sfedv run {run}"));
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.key_usages = vec![rcgen::KeyUsagePurpose::KeyCertSign];
        Ok(Self(CertifiedIssuer::self_signed(
            params,
            KeyPair::generate()?,
        )?))
    }

    /// The names and contents of the files with which `party` proves who it is.
    pub(crate) fn issue(&self, party: Party) -> Result<[(&'static str, String); 3]> {
        let mut params = CertificateParams::new([dns_name(party)])?;
        params
            .distinguished_name
            .push(DnType::CommonName, dns_name(party));
        params.use_authority_key_identifier_extension = true;
        params.extended_key_usages = match party {
            Party::Ttp => vec![ServerAuth],
            Party::Aggregator => vec![ServerAuth, ClientAuth],
            Party::Client(_) => vec![ClientAuth],
        };
        let key = KeyPair::generate()?;
        Ok([
            (AUTHORITY_FILE, self.0.pem()),
            (CERTIFICATE_FILE, params.signed_by(&key, &self.0)?.pem()),
            (KEY_FILE, key.serialize_pem()),
        ])
    }
}

/// The first item in a file. The parser's own errors would quote it, and it may be a key.
fn read_pem<T: PemObject>(folder: &Path, name: &str) -> std::result::Result<T, String> {
    let mut text = Zeroizing::new(Vec::with_capacity(MAX_BYTES + 1));
    File::open(folder.join(name))
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut text))
        .map_err(|cause| format!("{name} cannot be read ({cause})"))?;
    match text.len() {
        ..=MAX_BYTES => T::from_pem_slice(&text).map_err(|_| format!("{name} is damaged")),
        _ => Err(format!("{name} is past the limit of {MAX_BYTES} bytes")),
    }
}

/// A party's side of TLS, for dialling and for listening.
pub(crate) struct Identity {
    pub(crate) client: Arc<ClientConfig>,
    pub(crate) server: Arc<ServerConfig>,
}

impl Identity {
    pub(crate) fn load(folder: &Path, party: Party) -> Result<Self> {
        Self::try_load(folder, party).map_err(|cause| {
            Error::Setup(format!(
                "{}: the certificates cannot be used: {cause}; restore the files that `init` wrote",
                folder.display()
            ))
        })
    }

    fn try_load(folder: &Path, party: Party) -> std::result::Result<Self, Box<dyn AnyError>> {
        let mut roots = RootCertStore::empty();
        roots.add(read_pem(folder, AUTHORITY_FILE)?)?;
        let certificate: CertificateDer = read_pem(folder, CERTIFICATE_FILE)?;
        let key: PrivateKeyDer = read_pem(folder, KEY_FILE)?;
        if !belongs_to(&certificate, party) {
            return Err(format!("{CERTIFICATE_FILE} is another party's").into());
        }
        let roots = Arc::new(roots);
        #[allow(
            deprecated,
            reason = "it has no post-quantum key exchange, as §16.6 says"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());

        let mut client = ClientConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&[&TLS13])?
            .with_root_certificates(roots.clone())
            .with_client_auth_cert(vec![certificate.clone()], key.clone_key())?;
        client.resumption = Resumption::disabled();
        let verifier = WebPkiClientVerifier::builder_with_provider(roots, provider.clone());
        let mut server = ServerConfig::builder_with_provider(provider)
            .with_protocol_versions(&[&TLS13])?
            .with_client_cert_verifier(verifier.build()?)
            .with_single_cert(vec![certificate], key)?;
        // A client never reads from the aggregator, so nothing may be sent to it.
        server.send_tls13_tickets = 0;
        Ok(Self {
            client: client.into(),
            server: server.into(),
        })
    }
}
