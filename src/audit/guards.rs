//! The public interface refuses a second use of a `one-time` key or index.
//!
//! Most second uses do not compile. A key or a master key cannot be copied:
//!
//! ```compile_fail,E0277
//! fn copyable<T: Clone>() {}
//! copyable::<sfedv::qmife::one_time::EncryptionKey>();
//! ```
//!
//! ```compile_fail,E0277
//! fn copyable<T: Clone>() {}
//! copyable::<sfedv::qmife::one_time::MasterKey>();
//! ```
//!
//! An instance answers one request:
//!
//! ```compile_fail,E0382
//! use sfedv::protocol::{Issuer, KeyRequest, Message};
//! fn twice(issuer: Issuer<sfedv::qmife::one_time::OneTime>, request: Message<KeyRequest>) {
//!     let _ = issuer.issue(request.clone());
//!     let _ = issuer.issue(request);
//! }
//! ```
//!
//! What the compiler cannot see is tried here.

use super::lab::{Lab, coins};
use super::trial::{Outcome, Trial};
use crate::error::{ErrorClass, Result};
use crate::protocol::{Client, Message, Party, batch_seed};
use crate::qmife::one_time::OneTime;
use crate::qmife::{Kind, Qmife, Quadratic, Scheme};

/// The bytes of a key reach client 1 twice.
pub(super) fn key(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (first, second) = (lab.earlier()?, trial.pick(lab.earlier()?, lab.fresh()?));
    let table = first.truth.tables(0)?.remove(1);
    let mut client = Client::<OneTime>::new(&first.truth.setting, 1, table, &batch_seed(0))?;
    let [first, second] = [first, second].map(|run| {
        let view = run.view(Party::Client(1));
        let key = Message::decode(client.scheme(), view.get(Kind::EncryptionKey as u8, 0)?)?;
        client.encrypt(vec![key], coins(0))
    });
    first?;
    Outcome::refused("the second Enc", second, ErrorClass::Reuse)
}

/// KeyGen chooses each index itself, so the only way to an old one is to run past the last.
pub(super) fn index(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let shape = lab.earlier()?.truth.setting.shape();
    let scheme = OneTime::for_shape(shape)?;
    let (_, mut master) = scheme.setup(coins(0))?;
    let function = Quadratic::new(shape.dimension(), Vec::new())?;
    let count = scheme.keys() + trial.pick(1, 0);
    for _ in 1..count {
        scheme.keygen(&mut master, &function)?;
    }
    let what = format!("KeyGen number {count} of {}", scheme.keys());
    Outcome::refused(
        &what,
        scheme.keygen(&mut master, &function),
        ErrorClass::Reuse,
    )
}
