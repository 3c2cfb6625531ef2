//! The keyed digests of a client's ids, values and ranges, and the noise seed that follows from
//! them. Spec: §16.4 and §16.7.

use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use super::control::{DataSummary, PublicColumns};
use crate::encoding::Seed;
use crate::one_round::privacy::Budget;
use crate::training::PartyData;

/// A column's public range.
pub(crate) enum Range<'a> {
    Numbers(f64, f64),
    Levels(&'a [String]),
}

/// One client's data, in row order and before standardisation.
pub(crate) struct Held<'a> {
    /// Empty if rows are matched by position.
    pub(crate) ids: &'a [String],
    pub(crate) rows: usize,
    pub(crate) party: &'a PartyData,
    /// The coding of each column of words. Spec: §16.2.
    pub(crate) words: Vec<Vec<String>>,
    /// In a private run: those of the source columns, and then that of any label.
    pub(crate) ranges: Option<Vec<Range<'a>>>,
}

fn count(count: usize) -> [u8; 8] {
    (count as u64).to_le_bytes()
}

fn hash_texts(shake: &mut Shake256, texts: &[String]) {
    shake.update(&count(texts.len()));
    for text in texts {
        shake.update(&count(text.len()));
        shake.update(text.as_bytes());
    }
}

fn hash_range(shake: &mut Shake256, range: &Range) {
    match range {
        Range::Numbers(low, high) => {
            shake.update(&count(0));
            shake.update(&low.to_le_bytes());
            shake.update(&high.to_le_bytes());
        }
        Range::Levels(levels) => hash_texts(shake, levels),
    }
}

impl Held<'_> {
    /// What the TTP is told. `width` is the number of features, in which every level counts.
    pub(crate) fn holding(&self, secrets: &[Seed; 3], width: usize) -> DataSummary {
        let [batch_seed, id_key, data_key] = secrets;
        let keyed = |domain: &str, key: &Seed| {
            let mut shake = Shake256::default().chain(domain).chain(key.expose());
            hash_texts(&mut shake, self.ids);
            shake
        };
        let finish = |shake: Shake256| hex::encode(shake.finalize_boxed(32));

        let PartyData { columns, labels } = self.party;
        let mut data = keyed("SFedV/1 data", data_key).chain(batch_seed.expose());
        data.update(&count(self.rows));
        data.update(&count(columns.len()));
        for value in columns.iter().chain(labels).flatten() {
            data.update(&value.to_le_bytes());
        }
        for coding in &self.words {
            hash_texts(&mut data, coding);
        }
        let ranges = self.ranges.as_ref().map(|ranges| {
            let mut shake = keyed("SFedV/1 ranges", data_key);
            for range in ranges {
                hash_range(&mut shake, range);
                hash_range(&mut data, range);
            }
            PublicColumns {
                sources: columns.len(),
                digest: finish(shake),
            }
        });
        DataSummary {
            rows: self.rows,
            features: width,
            labels: labels.is_some(),
            id_digest: (!self.ids.is_empty()).then(|| finish(keyed("SFedV/1 ids", id_key))),
            data_digest: finish(data),
            ranges,
        }
    }
}

/// Should every record be lost, other data or other scales get unrelated noise, which cannot be
/// subtracted.
pub(crate) fn noise_seed(
    key: &Seed,
    budget: Budget,
    weighted_label: bool,
    data_digests: &[String],
) -> Seed {
    let (epsilon, delta, digests) = (budget.epsilon(), budget.delta(), data_digests.join(" "));
    let domain = if weighted_label {
        "weighted-noise"
    } else {
        "noise"
    };
    key.derive(&format!("{domain} {epsilon} {delta} {digests}"), 0)
}

/// Public. It tells two seeds apart, and says nothing of the stream that the noise is drawn from.
pub(crate) fn noise_commitment(seed: &Seed) -> String {
    hex::encode(seed.derive("commitment", 0).expose())
}

/// Shows whether a noise key is the one that was made for this run.
pub(crate) fn key_digest(key: &Seed, run: &str) -> String {
    hex::encode(key.derive(&format!("key-digest {run}"), 0).expose())
}
