//! Reading a ciphertext of `sgp` with the `W` that every encryption key holds. Spec: §22.7.

use blstrs::G1Affine;

use crate::encoding::{Header, Seed};
use crate::error::Result;
use crate::protocol::Setting;
use crate::qmife::curve::{logarithm_vartime, read_points};
use crate::qmife::sgp::Sgp;
use crate::qmife::sgp::coins::Shared;
use crate::qmife::{Kind, Scheme};

/// The features in any client's `ciphertext`, from any slot's `encryption-key` and no function key.
pub(in crate::audit) fn opened(
    setting: &Setting,
    key: &[u8],
    ciphertext: &[u8],
) -> Result<Vec<i128>> {
    let (_, mut key) = Header::open(key, Sgp::CODE, Kind::EncryptionKey as u8)?;
    let shared = Shared::draw(&Seed::from_known_bytes(key.take()?));
    let (header, mut body) = Header::open(ciphertext, Sgp::CODE, Kind::Ciphertext as u8)?;
    let slot = header.index as usize;
    let (gamma, entries) = (usize::from(slot == 0), setting.shape().slot_lengths()[slot]);
    let points = read_points::<G1Affine>(&mut body, gamma + 2 * entries)?;

    // The first entry of Wᵀ·A_j is [x_j]₁.
    let (w, bound) = (shared.w(), setting.bounds().data.into());
    let open = |a: &[G1Affine]| logarithm_vartime(&(a[0] * w[0] + a[1] * w[2]), bound);
    points[gamma..].chunks_exact(2).map(open).collect()
}
