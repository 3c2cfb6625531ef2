//! The addresses of a run.

use std::net::{IpAddr, SocketAddr};

use serde::{Deserialize, Serialize};

use crate::net::error::{Error, Result, check_length};

/// Where the parties meet. Unlike the training settings, this may change during a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Network {
    /// The TTP's `HOST:PORT`.
    pub ttp: String,
    /// The aggregator's `HOST:PORT`.
    pub aggregator: String,
    /// How many seconds to wait for a party that stays away.
    pub timeout: u32,
}

impl Network {
    /// What every folder must meet.
    pub(crate) fn check(&self) -> Result<()> {
        for address in [&self.ttp, &self.aggregator] {
            check_length("an address", address)?;
            let (host, port) = address.rsplit_once(':').unwrap_or_default();
            if host.is_empty()
                || host.contains(['/', ' '])
                || !matches!(port.parse(), Ok(1..=u16::MAX))
            {
                return Err(Error::Setup(format!(
                    "{address:?} is not HOST:PORT with a port from 1 to 65535, such as 127.0.0.1:7001"
                )));
            }
        }
        match self.ttp == self.aggregator {
            true => Err(Error::Setup(
                "the TTP and the aggregator need different addresses".into(),
            )),
            false => Ok(()),
        }
    }

    /// What a new run must meet too. Stored folders with such addresses still open.
    pub(crate) fn check_new(&self) -> Result<()> {
        self.check()?;
        [&self.ttp, &self.aggregator]
            .into_iter()
            .try_for_each(|address| {
                let refusal =
                    |cause| Error::Setup(format!("{address:?} cannot be dialled: {cause}"));
                why_not_dialled(address).map(refusal).map_or(Ok(()), Err)
            })
    }
}

fn why_not_dialled(address: &str) -> Option<&'static str> {
    let Ok(socket) = address.parse::<SocketAddr>() else {
        let (host, _) = address.rsplit_once(':')?;
        let is_label = |label: &str| {
            !label.is_empty()
                && label
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        let labels = || host.strip_suffix('.').unwrap_or(host).split('.');
        // The resolver would read a name of digits as some IPv4 address.
        let is_number = labels().all(|label| label.bytes().all(|byte| byte.is_ascii_digit()));
        return (is_number || !labels().all(is_label)).then_some(
            "give a host name or an IPv4 address, or an IPv6 address in brackets, and then the port, as in [::1]:7001",
        );
    };
    let ip = socket.ip().to_canonical();
    if ip.is_unspecified() {
        Some(
            "it means every address of a machine; give the one that the others reach, and give this to --listen",
        )
    } else if ip.is_multicast() || matches!(ip, IpAddr::V4(ip) if ip.is_broadcast()) {
        Some("it is not the address of one machine")
    } else if matches!(socket, SocketAddr::V6(own) if own.ip().is_unicast_link_local() && own.scope_id() == 0)
    {
        Some("a link-local address needs its interface's number, as in [fe80::1%2]:7001")
    } else {
        None
    }
}
