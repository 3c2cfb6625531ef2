//! One party's part of a model, and the search for its scalers. Spec: §16.2.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sha3::Shake256;
use sha3::digest::{ExtendableOutput, Update};

use super::columns::{Columns, SCALERS_FILE, ScalersFile};
use crate::data::error::{Error, Result, quote};
use crate::data::store::stored;

/// One party's part of the layout.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Share {
    /// Not counting the intercept.
    pub(crate) features: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) client: Option<String>,
    /// Ties a client's scalers to this run and its data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) digest: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) columns: Option<Columns>,
}

/// Enough to tell two models apart by accident, and too short to single out the weights. Spec: §20.4.
pub(super) fn weights_digest(weights: &[f64]) -> String {
    let mut shake = Shake256::default().chain("SFedV/1 weights");
    (weights.iter()).for_each(|weight| shake.update(&weight.to_le_bytes()));
    hex::encode(shake.finalize_boxed(4))
}

impl Share {
    /// Takes the first scalers with this share's digest, and says where they were.
    pub(crate) fn find_scalers(&mut self, places: &[PathBuf]) -> Result<PathBuf> {
        let client = self.client.as_deref().unwrap_or_default();
        let within = |place: &PathBuf| {
            [
                place.clone(),
                place.join(SCALERS_FILE),
                place.join(client).join(SCALERS_FILE),
            ]
        };
        let mut unreadable = String::new();
        for path in places.iter().flat_map(within).filter(|path| path.is_file()) {
            match stored::read::<ScalersFile>(&path, "a file of scalers") {
                Ok(saved) if Some(&saved.digest) == self.digest.as_ref() => {
                    self.columns = Some(saved.columns);
                    return Ok(path);
                }
                Ok(_) => {}
                Err(error) => unreadable = format!(" ({error})"),
            }
        }
        Err(Error(format!(
            "the scalers that client {} saved for this model were not found{unreadable}; give its {SCALERS_FILE} to --scalers",
            quote(client)
        )))
    }
}
