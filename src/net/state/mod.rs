//! A party's folder: how it is made, what it holds, and what must be on the disk before a message
//! leaves. Nothing here opens a connection. Spec: §16.3 and §16.7.

pub(crate) mod certificates;
pub(crate) mod checkpoint;
mod client;
mod folder;
mod init;
mod network;
mod pending;
mod relay_keys;
mod round;
mod settings;
mod ttp;

pub(crate) use client::{ClientRelease, ClientState};
pub use folder::Folder;
pub(crate) use folder::{CHECKPOINT_FILE, RELEASE_FILE, SECRETS_FILE, while_busy};
pub use init::{Method, init, init_with};
pub use network::Network;
pub(crate) use pending::{Durable, Pending};
pub(crate) use relay_keys::RelayKeys;
pub(crate) use round::RoundState;
pub(crate) use settings::{Control, Settings};
pub(crate) use ttp::{TtpRelease, TtpState};
