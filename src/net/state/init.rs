//! Writes one folder per party, with only that party's secrets. Spec: §16.3.

use std::fs::{self, DirBuilder};
use std::path::{Path, PathBuf};

use super::certificates::Authority;
use super::client::ClientSecrets;
use super::folder::{KEYS_FILE, PARTY_FILE, PartyFile, SECRETS_FILE};
use super::network::Network;
use super::relay_keys::RelayKeys;
use super::settings::Settings;
use super::ttp::TtpSecrets;
use crate::data::{Output, stored};
use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::one_round;
use crate::protocol::Party;
use crate::training::Options;

/// Prepares a run in `root`, and gives the folders. The order of `clients` is the layout order.
pub fn init(
    root: &Path,
    clients: &[String],
    network: &Network,
    options: &Options,
    batch_seed: &Seed,
) -> Result<Vec<PathBuf>> {
    init_with(
        root,
        clients,
        network,
        Method::Descent(options, batch_seed),
        false,
    )
}

/// How a run trains.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Method<'a> {
    /// By Algorithm 1, with this batch seed.
    Descent(&'a Options, &'a Seed),
    /// In one round. With a budget, the TTP's folder holds the secret of the noise.
    OneRound(&'a one_round::Options),
}

/// The same for either method. With `intersect`, the clients train on the ids that all of them have.
pub fn init_with(
    root: &Path,
    clients: &[String],
    network: &Network,
    method: Method,
    intersect: bool,
) -> Result<Vec<PathBuf>> {
    let (run, random) = (
        hex::encode(&Seed::from_os()?.expose()[..16]),
        Seed::from_os()?,
    );
    let authority = Authority::new(&run)?;
    let (mut settings, batch_seed) = match method {
        Method::Descent(options, batch_seed) => (Settings::new(run, clients, options), batch_seed),
        // There are no batches, but the data digests cover the seed.
        Method::OneRound(options) => (Settings::one_round(run, clients, options), &random),
    };
    settings.intersect = intersect;
    let (_, one_round) = settings.options()?;
    network.check_new()?;
    let folder = |party| root.join(settings.name(party));
    if let Some(taken) = settings.parties().map(folder).find(|path| path.exists()) {
        return Err(Error::Setup(format!(
            "{} exists, and may hold a run; remove it, or give another folder",
            taken.display()
        )));
    }

    let (id_key, relay_key) = (Seed::from_os()?, Seed::from_os()?);
    let write = |party| {
        let path = folder(party);
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        let created = fs::create_dir_all(root).and_then(|()| builder.create(&path));
        created
            .map_err(|cause| Error::Setup(format!("cannot create {}: {cause}", path.display())))?;
        let output = |name| Output::private(path.join(name));
        for (name, pem) in authority.issue(party)? {
            output(name).write(pem.as_bytes())?;
        }
        if let Party::Client(_) = party {
            let secrets = ClientSecrets::new(batch_seed, &id_key, &Seed::from_os()?);
            stored::write(&output(SECRETS_FILE), &secrets)?;
        } else if party == Party::Ttp && settings.is_private() {
            let secrets = TtpSecrets::new(&Seed::from_os()?, &settings);
            stored::write(&output(SECRETS_FILE), &secrets)?;
        }
        if one_round.is_some() {
            stored::write(
                &output(KEYS_FILE),
                &RelayKeys::of(party, &settings, &relay_key),
            )?;
        }
        // Last, so that a folder that was left half written cannot be opened.
        let file = PartyFile {
            name: settings.name(party).to_owned(),
            network: network.clone(),
            settings: settings.clone(),
        };
        stored::write(&output(PARTY_FILE), &file)?;
        Ok(path)
    };
    settings.parties().map(write).collect()
}
