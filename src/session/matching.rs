//! Finding the ids that all clients have, without showing one. **This is this project's
//! extension.** Spec: §20.1.
//!
//! Timing: variable; ids are outside the constant-time boundary.

use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use crate::encoding::Seed;

/// What stands for an id at the TTP, which lacks the key to test a guess.
pub(crate) type Token = [u8; 16];

/// A client's tokens in rising order, which hides the order of its ids.
pub(crate) struct Tokens {
    pub(crate) sorted: Vec<Token>,
    /// The place of each token's id.
    places: Vec<usize>,
}

impl Tokens {
    pub(crate) fn new<'a>(id_key: &Seed, ids: impl Iterator<Item = &'a str>) -> Self {
        let keyed = Shake256::default()
            .chain("SFedV/1 match")
            .chain(id_key.expose());
        let token = |id: &str| {
            let mut token = Token::default();
            keyed.clone().chain(id).finalize_xof_into(&mut token);
            token
        };
        let mut pairs: Vec<(Token, usize)> = ids.map(token).zip(0..).collect();
        pairs.sort_unstable();
        let (sorted, places) = pairs.into_iter().unzip();
        Self { sorted, places }
    }

    /// For each id, whether its token is in `common`; unless that is not a rising list of these.
    pub(crate) fn keep(&self, common: &[Token]) -> Option<Vec<bool>> {
        let (mut kept, mut common) = (vec![false; self.places.len()], common.iter().peekable());
        for (token, &place) in self.sorted.iter().zip(&self.places) {
            kept[place] = common.next_if_eq(&token).is_some();
        }
        common.next().is_none().then_some(kept)
    }
}

/// The tokens that are in every one of the rising `lists`. It reads them in step and to their
/// ends, so no sender waits long, and it holds nothing but the result.
pub(crate) fn intersect<E>(
    mut lists: Vec<impl Iterator<Item = Result<Token, E>>>,
) -> Result<Vec<Token>, E> {
    let heads = lists.iter_mut().map(|list| list.next().transpose());
    let (mut heads, mut common) = (heads.collect::<Result<Vec<_>, E>>()?, Vec::new());
    while let Some(least) = heads.iter().flatten().min().copied() {
        if heads.iter().all(|head| *head == Some(least)) {
            common.push(least);
        }
        for (head, list) in heads.iter_mut().zip(&mut lists) {
            if *head == Some(least) {
                *head = list.next().transpose()?;
            }
        }
    }
    Ok(common)
}
