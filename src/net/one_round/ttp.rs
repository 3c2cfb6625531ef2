//! The TTP's steps, which draw a run's noise only once. Spec: §16.7 and §19.7.

use crate::encoding::Seed;
use crate::net::error::{Error, Result};
use crate::net::monitor::Monitor;
use crate::net::rendezvous::{Agreement, OTHER_NOISE, START_OVER};
use crate::net::state::{Pending, RELEASE_FILE, SECRETS_FILE, TtpRelease, TtpState};
use crate::one_round::gram::{self, FunctionKey, Message};
use crate::one_round::{Options, Plan};
use crate::protocol::Party;
use crate::session::control::Layout;
use crate::session::digests::{key_digest, noise_commitment, noise_seed};

pub(crate) struct Ttp {
    options: Options,
    /// Any noise and its commitment stay between attempts, so that the draw can be timed only once.
    drawn: Option<(gram::Ttp, Option<String>)>,
}

/// One attempt at a run.
pub(crate) struct Attempt {
    pub(crate) plan: Plan,
    pub(crate) layout: Layout,
    pub(crate) commitment: Option<String>,
    seed: Option<Seed>,
}

impl Ttp {
    pub(crate) fn new(options: Options) -> Self {
        let drawn = None;
        Self { options, drawn }
    }

    /// Plans an attempt. In a private run, it records what the noise serves, or refuses a change.
    pub(crate) fn start<'a>(
        &self,
        state: &'a mut TtpState,
        mut agreement: Agreement,
        monitor: &mut dyn Monitor,
    ) -> Result<Pending<'a, Attempt>> {
        let plan = agreement.layout.round(&self.options)?;
        // What this process has drawn counts too, should its folder be replaced under it.
        if let Some((_, Some(commitment))) = &self.drawn {
            (agreement.noise_commitments).push((Party::Ttp, commitment.clone()));
        }
        let (seed, commitment) =
            commit_to_noise(state, &self.options, &agreement, monitor)?.unzip();
        let attempt = Attempt {
            plan,
            layout: agreement.layout,
            commitment,
            seed,
        };
        Ok(Pending::new(state, attempt))
    }

    /// Runs Setup on `coins`, which must be fresh. Gives the function key, and each client's key.
    pub(crate) fn setup(
        &mut self,
        attempt: &Attempt,
        coins: Seed,
    ) -> Result<(FunctionKey<'_>, Vec<Message>)> {
        let (seed, commitment) = (attempt.seed.as_ref(), &attempt.commitment);
        // With a seed, the commitment has shown that the plan is the same.
        let drawn = match self.drawn.take().filter(|_| seed.is_some()) {
            Some(drawn) => drawn,
            None => (gram::Ttp::new(&attempt.plan, seed)?, commitment.clone()),
        };
        Ok(self.drawn.insert(drawn).0.setup(coins))
    }
}

/// In a private run, the noise seed and its commitment, which `state` then has as the only ones.
///
/// ```text
/// 1  refuse other settings or data than those on record
/// 2  refuse a noise key that is not the run's
/// 3  refuse a seed if any party has the commitment of another
/// 4  renew the record
/// ```
fn commit_to_noise(
    state: &mut TtpState,
    options: &Options,
    agreement: &Agreement,
    monitor: &mut dyn Monitor,
) -> Result<Option<(Seed, String)>> {
    let Some(budget) = options.budget else {
        return Ok(None);
    };
    let (settings, old, digests) = (&state.settings, &state.release, &agreement.data_digests);
    let refuse = |cause: String| Err(Error::Stopped(format!("{cause}; {START_OVER}")));

    // 1. The record.
    if let Some(old) = old {
        let changed = (0..digests.len()).filter(|&i| old.data_digests.get(i) != digests.get(i));
        let changed = settings.describe(changed.map(Party::Client));
        if old.settings != *settings {
            return refuse("the settings are not what training began with".into());
        } else if !changed.is_empty() {
            return refuse(format!(
                "the data or the ranges of {changed} are not what training began with{}",
                settings.or_other_ids()
            ));
        }
    }

    // 2. The key. With the same settings and data, nothing else can change the seed.
    let Some((key, own_digest)) = &state.noise_key else {
        return refuse("the TTP has no key for its noise".into());
    };
    let seed = noise_seed(key, budget, options.weighted_label, digests);
    let commitment = noise_commitment(&seed);
    // No release made a run with a weighted label and no digest.
    let is_own_key = match own_digest {
        Some(digest) => *digest == key_digest(key, &settings.run),
        None => !options.weighted_label,
    };
    let recorded = old.as_ref().and_then(|old| old.noise_commitment.as_ref());
    if !is_own_key {
        return refuse(format!(
            "the TTP's {SECRETS_FILE} is damaged, or is not what `init` wrote for this run"
        ));
    } else if recorded.is_some_and(|recorded| *recorded != commitment) {
        return refuse(format!(
            "the TTP's {SECRETS_FILE} or {RELEASE_FILE} is not what it was when the TTP committed to its noise, so the noise would be drawn a second time"
        ));
    }

    // 3. The others' records. This precedes step 4, so that going back to the old data works.
    let others = (agreement.noise_commitments.iter()).filter(|(_, own)| *own != commitment);
    let others = settings.describe(others.map(|&(party, _)| party));
    if !others.is_empty() {
        return refuse(match recorded {
            Some(_) => format!(
                "{others} and the TTP have different noise on record. Either a client's {RELEASE_FILE} is damaged, or the TTP's folder was restored and used again, so one of them is not what training began with"
            ),
            None => format!("{others} {OTHER_NOISE}"),
        });
    } else if old.is_some()
        && recorded.is_none()
        && own_digest.is_none()
        && agreement.noise_commitments.is_empty()
    {
        monitor.note(&format!(
            "warning: an earlier release began this run, so nothing shows that the key in {SECRETS_FILE} is still the one that it used. If it has changed, this attempt spends the budget again; compare that file with a backup"
        ));
    }

    // 4. Also when it was found: the process that wrote it may have died before it reached the disk.
    state.release = Some(TtpRelease {
        settings: settings.clone(),
        data_digests: digests.clone(),
        noise_commitment: Some(commitment.clone()),
    });
    Ok(Some((seed, commitment)))
}
