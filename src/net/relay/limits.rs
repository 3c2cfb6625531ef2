//! Which runs a relay can carry. Spec: §21.

use crate::error::ensure;
use crate::net::error::{Error, Result};
use crate::net::state::Folder;
use crate::one_round::{Options, Plan};
use crate::session::control::Layout;

/// The most words in a function key, which is held whole: 1 GiB.
const MAX_WORDS: usize = 1 << 27;

/// The settings of a folder that can take part.
pub(super) fn options_of(folder: &Folder) -> Result<Options> {
    let cause = match folder.one_round {
        Some(options) if !folder.settings.intersect => {
            return folder.check_writable().map(|()| options);
        }
        Some(_) => {
            "was made with `init --intersect`, and ids are matched only over TLS; give the clients the same ids, and prepare a new run without it"
        }
        None => {
            "is for Algorithm 1, which runs only over TLS; prepare a new run with `init --method one-round`"
        }
    };
    Err(Error::Setup(format!("{} {cause}", folder.path.display())))
}

pub(super) fn plan_of(layout: &Layout, options: &Options) -> Result<Plan> {
    let plan = layout.round(options)?;
    let (rows, columns) = (plan.rows(), plan.columns());
    ensure!(
        rows <= MAX_WORDS / columns,
        Limit,
        "{rows} rows of {columns} columns are past the relay's limit of {MAX_WORDS} values; run the parties over TLS"
    );
    Ok(plan)
}
