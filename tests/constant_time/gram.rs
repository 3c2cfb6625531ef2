//! The roles of `gram`, with every message passing through its bytes.

use sfedv::Result;
use sfedv::encoding::HEADER_LENGTH;
use sfedv::one_round::gram::{Aggregator, Client, Message, Ttp};
use sfedv::one_round::privacy::Budget;
use sfedv::one_round::{Plan, Table};

use crate::valgrind::{is_secret, make_public};
use crate::{secret, seed};

/// Enough rows for the vector loops and their tails, and enough columns for a second thread.
const ROWS: usize = 4133;
const FEATURES: usize = 11;

/// One run with one client. The seed of the noise is unmarked: the sampler is outside the boundary.
pub fn round(secret_coins: bool, is_private: bool) -> Result<()> {
    let mut plan = Plan::new(ROWS, &[FEATURES], 0)?;
    if is_private {
        plan =
            plan.with_weighted_privacy(Budget::new("1".parse()?, "1e-6".parse()?)?, &[FEATURES])?;
    }
    let x: Vec<i64> = (0..ROWS as i64).map(|row| row % 19 - 9).collect();
    let mut columns = vec![secret(&x); FEATURES + 2];
    columns[FEATURES] = secret(&[1 << plan.bits(); ROWS]);
    let mut client = Client::new(&plan, 0, Table::new(&columns))?;
    let ttp = Ttp::new(&plan, is_private.then(|| seed(8, false)).as_ref())?;
    let (function_key, mut keys) = ttp.setup(seed(9, secret_coins));

    // The marks must reach each body: otherwise nothing was tested.
    let send = |message: Message, is_marked: bool, is_released: bool| {
        let (kind, bytes) = (message.kind, message.encode()?);
        assert!(!is_secret(&bytes[..HEADER_LENGTH]));
        assert_eq!(is_secret(&bytes[HEADER_LENGTH..]), is_marked);
        if is_released {
            make_public(&bytes);
        }
        Message::decode(&plan, kind, &bytes)
    };
    let ciphertext = client.encrypt(send(keys.remove(0), secret_coins, false)?)?;
    let mut aggregator = Aggregator::new(&plan);
    for (from_client, from_ttp) in ciphertext.zip(function_key) {
        aggregator.receive(send(from_client, true, true)?)?;
        aggregator.receive(send(from_ttp, secret_coins, true)?)?;
    }
    let square: i64 = x.iter().map(|x| x * x).sum();
    assert_eq!(aggregator.finish()?.triangle()[0] == square, !is_private);
    Ok(())
}
