//! The demonstrations on the shared recordings. Each chooses the views, and compares.

use super::lab::{Lab, Run, Truth};
use super::recover::{fedv, one_time, sfedv, sgp};
use super::trial::{Outcome, Trial};
use super::view::View;
use crate::error::{ErrorClass, Result};
use crate::protocol::Party::{self, Aggregator, Client, Ttp};
use crate::qmife::Kind;
use crate::qmife::agt22::Fitted;
use crate::qmife::one_time::OneTime;
use crate::qmife::sgp::Sgp;
use crate::training::SchemeName;

/// Calls a function of `recover::sfedv` with the lab's scheme.
macro_rules! under {
    ($lab:expr, $function:ident($($argument:expr),+)) => {
        match $lab.scheme {
            SchemeName::Agt22 => sfedv::$function::<Fitted>($($argument),+),
            SchemeName::Sgp => sfedv::$function::<Sgp>($($argument),+),
            _ => sfedv::$function::<OneTime>($($argument),+),
        }
    };
}

/// A party's view of the first batch, or as the control its view of an unrelated iteration.
fn own_or_unrelated(lab: &Lab, trial: Trial, party: Party) -> Result<View> {
    Ok(trial.pick(lab.earlier()?, lab.fresh()?).view(party))
}

/// Likewise, but under the first batch's instance, so that no header gives the control away.
fn own_or_foreign(lab: &Lab, trial: Trial, party: Party) -> Result<View> {
    Ok(own_or_unrelated(lab, trial, party)?.relabelled(&lab.earlier()?.view(party)))
}

fn widened(values: Vec<i64>) -> Vec<i128> {
    values.into_iter().map(i128::from).collect()
}

pub(super) fn errors_to_aggregator(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let u = fedv::errors_at_aggregator(&own_or_unrelated(lab, trial, Aggregator)?);
    let truth = &lab.earlier()?.truth;
    Outcome::compare("u", u, &truth.errors(&truth.weights))
}

pub(super) fn errors_to_ttp(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let u = fedv::errors_at_ttp(&own_or_unrelated(lab, trial, Ttp)?);
    let truth = &lab.earlier()?.truth;
    Outcome::compare("u", u, &truth.errors(&truth.weights))
}

pub(super) fn labels_to_aggregator(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let mut truth = Truth::made_up(lab.size, 0)?;
    if trial == Trial::Real {
        truth.weights.fill(0);
    }
    let run = Run::record(lab.scheme, truth, 0)?;
    let u = fedv::errors_at_aggregator(&run.view(Aggregator));
    Outcome::compare("y", u, &run.truth.labels)
}

pub(super) fn weights_to_clients(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let truth = &lab.earlier()?.truth;
    let own = |client| fedv::weights(&own_or_unrelated(lab, trial, Client(client))?);
    let clients = 0..truth.setting.shape().clients();
    let weights: Result<Vec<_>> = clients.clone().map(own).collect();
    let part = |client| {
        Ok(truth
            .setting
            .shape()
            .client_weights(&truth.weights, client)?
            .to_vec())
    };
    Outcome::compare(
        "each w_i",
        weights,
        &clients.map(part).collect::<Result<Vec<_>>>()?,
    )
}

pub(super) fn weights_to_ttp(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let weights = under!(lab, weights(&own_or_unrelated(lab, trial, Ttp)?));
    Outcome::compare("w", weights, &lab.earlier()?.truth.weights)
}

/// The two runs have the same coins, and differ in every weight.
pub(super) fn clients_blind(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let baseline = Lab::new(SchemeName::Fedv);
    let lab = trial.pick(lab, &baseline);
    let first = lab.earlier()?.transcript.received_by_clients();
    let same = !first.is_empty() && first == lab.reused()?.transcript.received_by_clients();
    let (count, bytes) = (first.len(), first.concat().len());
    let result = if same { "are the same" } else { "differ" };
    let evidence = format!("{count} messages of {bytes} bytes in all {result} under other weights");
    Ok(Outcome::new(same, evidence))
}

/// The aggregator's keys of `later`, on its ciphertexts of the first batch with rewritten headers.
fn mix(lab: &Lab, later: &Run) -> Result<Vec<i128>> {
    let keys = later.view(Aggregator);
    let ciphertexts = lab.earlier()?.view(Aggregator).relabelled(&keys);
    match lab.scheme {
        SchemeName::Fedv => fedv::products(&ciphertexts, &keys),
        _ => under!(lab, products(&ciphertexts, &keys)),
    }
}

pub(super) fn mix_reused(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (earlier, later) = (
        &lab.earlier()?.truth,
        trial.pick(lab.reused()?, lab.fresh()?),
    );
    // FedV's key carries the later error, and SFedV's only the later weights (erratum E13).
    let (what, errors_of) = match lab.scheme {
        SchemeName::Fedv => ("u′ᵀX", &later.truth),
        _ => ("(y − Xw′)ᵀX", earlier),
    };
    let truth = earlier.products(&errors_of.errors(&later.truth.weights));
    Outcome::compare(what, mix(lab, later), &truth)
}

pub(super) fn mix_fresh(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let mixed = mix(lab, trial.pick(lab.fresh()?, lab.reused()?));
    Outcome::refused("with headers rewritten, Dec", mixed, ErrorClass::Decryption)
}

/// Client 1 gives the key. It has no labels, so it is the weaker ally.
pub(super) fn collusion(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (run, ally) = (lab.earlier()?, own_or_foreign(lab, trial, Client(1))?);
    let key = ally.get(Kind::EncryptionKey as u8, 0)?;
    let columns = under!(lab, other_columns(&run.view(Aggregator), key));
    Outcome::compare("client 0's columns", columns, &run.truth.client(0)?)
}

pub(super) fn ttp_reads(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (run, ttp) = (lab.earlier()?, own_or_foreign(lab, trial, Ttp)?);
    let sender = run.view(Client(1));
    let columns = under!(
        lab,
        ciphertext_at_ttp(&ttp, sender.get(Kind::Ciphertext as u8, 0)?)
    );
    Outcome::compare("client 1's columns", columns, &run.truth.client(1)?)
}

/// Client 1 has its own key and client 0's ciphertext. Under either scheme it does what would open
/// its own slot.
pub(super) fn client_reads(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let control = Lab::new(SchemeName::OneTime);
    let run = trial.pick(lab, &control).earlier()?;
    let (reader, sender) = (run.view(Client(1)), run.view(Client(0)));
    let key = reader.get(Kind::EncryptionKey as u8, 0)?;
    let ciphertext = sender.get(Kind::Ciphertext as u8, 0)?;
    let x = match trial {
        Trial::Real => sgp::opened(&reader.setting, key, ciphertext),
        Trial::Control => {
            one_time::unpadded(key, ciphertext, reader.setting.shape().slot_lengths()[0])
        }
    };
    Outcome::compare("client 0's columns", x, &widened(run.truth.client(0)?))
}

pub(super) fn key_opens_slot(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (run, holder) = (lab.earlier()?, own_or_foreign(lab, trial, Client(1))?);
    let (sender, key) = (
        run.view(Client(1)),
        holder.get(Kind::EncryptionKey as u8, 0)?,
    );
    let length = sender.setting.shape().slot_lengths()[1];
    let x = one_time::unpadded(key, sender.get(Kind::Ciphertext as u8, 0)?, length);
    Outcome::compare("the slot's input", x, &widened(run.truth.client(1)?))
}

pub(super) fn key_reused(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (first, second) = (lab.earlier()?, trial.pick(lab.reused()?, lab.fresh()?));
    let difference = one_time::difference(&first.view(Aggregator), &second.view(Aggregator));
    let x = |run: &Run| [run.truth.columns.concat(), run.truth.labels.clone()].concat();
    let truth = x(first).into_iter().zip(x(second)).map(|(a, b)| a - b);
    Outcome::compare("x − x′", difference, &widened(truth.collect()))
}

pub(super) fn index_reused(lab: &Lab, trial: Trial) -> Result<Outcome> {
    let (first, second) = (lab.earlier()?, trial.pick(lab.reused()?, lab.fresh()?));
    let columns = one_time::columns(&first.view(Aggregator), &second.view(Aggregator));
    Outcome::compare(
        "every column",
        columns,
        &widened(first.truth.columns.concat()),
    )
}
