//! What all parties of a run are told beforehand. Spec: §16.3.

use serde::{Deserialize, Serialize};

use crate::net::error::{Error, Result, check_length};
use crate::one_round::privacy::Budget;
use crate::one_round::{self, Objective};
use crate::paper::Shape;
use crate::protocol::{Descent, Model, Party, Ttp};
use crate::qmife::one_time::OneTime;
use crate::training::{Length, Options, SchemeName};

const TTP: &str = "ttp";
const AGGREGATOR: &str = "aggregator";

/// A control message with these settings.
pub(crate) type Control = crate::session::control::Control<Settings>;

/// Everything public that the weights depend on, besides the data.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// Random, so that the files of two runs cannot be mixed.
    pub(crate) run: String,
    pub(crate) clients: Vec<String>,
    scheme: StoredScheme,
    model: Model,
    l2: String,
    l1: String,
    #[serde(flatten)]
    descent: Option<DescentSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<String>,
    /// Whether the clients train on the ids that all of them have.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) intersect: bool,
}

/// A program that knows no weighted label would ignore a new key, and draw or expect other noise.
/// It refuses a scheme that it does not know, in a folder and in a greeting alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    rename_all = "kebab-case",
    expecting = "a scheme that this release knows"
)]
enum StoredScheme {
    GramWeighted,
    #[serde(untagged)]
    Named(SchemeName),
}

impl StoredScheme {
    fn name(self) -> SchemeName {
        match self {
            Self::GramWeighted => SchemeName::Gram,
            Self::Named(name) => name,
        }
    }
}

/// What only Algorithm 1 has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct DescentSettings {
    batch_size: usize,
    min_batch_size: usize,
    length: StoredLength,
    learning_rate: Option<String>,
    data_bits: u32,
    weight_bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredLength {
    Epochs(u64),
    Iterations(u64),
}

impl DescentSettings {
    fn complete(&self, mut options: Options) -> Result<Options> {
        (options.batch_size, options.least_batch) = (self.batch_size, self.min_batch_size);
        options.length = match self.length {
            StoredLength::Epochs(epochs) => Length::Epochs(epochs),
            StoredLength::Iterations(iterations) => Length::Iterations(iterations),
        };
        options.learning_rate = self.learning_rate.as_deref().map(str::parse).transpose()?;
        (options.data_bits, options.weight_bits) = (self.data_bits, self.weight_bits);

        // The smallest data set that could do: the least batch, and no column but the intercept.
        let plan = options.plan(self.min_batch_size.max(1), &[0], 0)?;
        options.iterations(&plan)?;
        Ttp::<OneTime>::new(plan.setting().clone(), options.least_batch)?;
        Descent::new(plan.clone(), options.rule(&plan))?;
        Ok(options)
    }
}

impl Settings {
    pub(crate) fn new(run: String, clients: &[String], options: &Options) -> Self {
        let descent = DescentSettings {
            batch_size: options.batch_size,
            min_batch_size: options.least_batch,
            length: match options.length {
                Length::Epochs(epochs) => StoredLength::Epochs(epochs),
                Length::Iterations(iterations) => StoredLength::Iterations(iterations),
            },
            learning_rate: options.learning_rate.map(|rate| rate.to_string()),
            data_bits: options.data_bits,
            weight_bits: options.weight_bits,
        };
        Self {
            run,
            clients: clients.to_vec(),
            scheme: StoredScheme::Named(options.scheme),
            model: options.model,
            l2: options.l2.to_string(),
            l1: options.l1.to_string(),
            descent: Some(descent),
            epsilon: None,
            delta: None,
            intersect: false,
        }
    }

    pub(crate) fn one_round(run: String, clients: &[String], options: &one_round::Options) -> Self {
        let Objective { model, l2, l1 } = options.objective;
        Self {
            run,
            clients: clients.to_vec(),
            scheme: match (options.scheme, options.budget) {
                (SchemeName::Gram, Some(_)) if options.weighted_label => StoredScheme::GramWeighted,
                (name, _) => StoredScheme::Named(name),
            },
            model,
            l2: l2.to_string(),
            l1: l1.to_string(),
            descent: None,
            epsilon: options.budget.map(|budget| budget.epsilon().to_string()),
            delta: options.budget.map(|budget| budget.delta().to_string()),
            intersect: false,
        }
    }

    /// Whether a program that knows only version 1 would run these wrongly.
    pub(crate) fn need_version_2(&self) -> bool {
        self.scheme.name() == SchemeName::Gram || self.intersect
    }

    pub(crate) fn is_private(&self) -> bool {
        self.epsilon.is_some()
    }

    /// The settings, as a client shows them to its operator.
    pub(crate) fn summary(&self) -> String {
        let model = format!("{:?}", self.model).to_lowercase();
        let mut text = format!(
            "{model} model, scheme {}, l2 {}, l1 {}",
            self.scheme.name(),
            self.l2,
            self.l1
        );
        text += &match (
            &self.descent,
            self.epsilon.as_ref().zip(self.delta.as_ref()),
        ) {
            (Some(descent), _) => {
                let length = match descent.length {
                    StoredLength::Epochs(epochs) => format!("{epochs} epochs"),
                    StoredLength::Iterations(iterations) => format!("{iterations} iterations"),
                };
                format!(
                    ", method descent, {length} on batches of {} (at least {}), learning rate {}, {} data bits, {} weight bits",
                    descent.batch_size,
                    descent.min_batch_size,
                    descent.learning_rate.as_deref().unwrap_or("default"),
                    descent.data_bits,
                    descent.weight_bits
                )
            }
            (None, Some((epsilon, delta))) => format!(", method one-round, ε {epsilon}, δ {delta}"),
            (None, None) => ", method one-round, no noise".to_owned(),
        };
        text + if self.intersect {
            ", on the ids that all clients have"
        } else {
            ""
        }
    }

    /// The options, and those of one round if that is the method, unless no data could make them work.
    pub(crate) fn options(&self) -> Result<(Options, Option<one_round::Options>)> {
        let rate = self.descent.iter().flat_map(|own| &own.learning_rate);
        let texts = [&self.run, &self.l2, &self.l1].into_iter().chain(rate);
        for text in texts.chain(&self.epsilon).chain(&self.delta) {
            check_length("a setting", text)?;
        }
        self.check_clients()?;
        let (scheme, weighted_label) = (
            self.scheme.name(),
            self.scheme == StoredScheme::GramWeighted,
        );
        let mut options = Options::new(scheme, self.model);
        (options.l2, options.l1) = (self.l2.parse()?, self.l1.parse()?);
        let budget = match (scheme, &self.descent, &self.epsilon, &self.delta) {
            (
                SchemeName::OneTime | SchemeName::Sgp | SchemeName::Agt22,
                Some(descent),
                None,
                None,
            ) => {
                return Ok((descent.complete(options)?, None));
            }
            (SchemeName::Gram, None, None, None) if !weighted_label => None,
            (SchemeName::Gram, None, Some(epsilon), Some(delta)) => {
                Some(Budget::new(epsilon.parse()?, delta.parse()?)?)
            }
            (SchemeName::Fedv | SchemeName::Plain, ..) => {
                return Err(Error::Setup(format!(
                    "the scheme {scheme} runs only in `train`; separate parties use one-time, sgp or agt22, or gram in one round"
                )));
            }
            _ => {
                return Err(Error::Setup(format!(
                    "the settings are damaged, or are not those of the scheme {scheme}; restore the party.json that `init` wrote"
                )));
            }
        };
        let mut one_round = one_round::Options::new(self.model);
        (one_round.objective.l2, one_round.objective.l1) = (options.l2, options.l1);
        (one_round.budget, one_round.weighted_label) = (budget, weighted_label);
        Ok((options, Some(one_round)))
    }

    /// A name becomes a folder, also where letter case does not count.
    fn check_clients(&self) -> Result<()> {
        if !(1..=Shape::MAX_CLIENTS).contains(&self.clients.len()) {
            let most = Shape::MAX_CLIENTS;
            return Err(Error::Setup(format!("a run has from 1 to {most} clients")));
        }
        let mut taken = vec![TTP.to_owned(), AGGREGATOR.to_owned()];
        for name in &self.clients {
            check_length("a client's name", name)?;
            let is_plain = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
            let cause = if !(1..=64).contains(&name.len()) || !name.chars().all(is_plain) {
                "must be 1 to 64 bytes of letters, digits, - and _"
            } else if taken.contains(&name.to_lowercase()) {
                "is taken by another party"
            } else {
                taken.push(name.to_lowercase());
                continue;
            };
            return Err(Error::Setup(format!("the client name {name:?} {cause}")));
        }
        Ok(())
    }

    /// The clients in layout order, and then the aggregator.
    pub(crate) fn followers(&self) -> impl Iterator<Item = Party> + use<> {
        (0..self.clients.len())
            .map(Party::Client)
            .chain([Party::Aggregator])
    }

    pub(crate) fn parties(&self) -> impl Iterator<Item = Party> + use<> {
        self.followers().chain([Party::Ttp])
    }

    /// The name of a party's folder.
    pub(crate) fn name(&self, party: Party) -> &str {
        match party {
            Party::Ttp => TTP,
            Party::Aggregator => AGGREGATOR,
            Party::Client(client) => &self.clients[client],
        }
    }

    /// A further cause of changed data: one client's ids decide every client's rows.
    pub(crate) fn or_other_ids(&self) -> &'static str {
        match self.intersect {
            true => ", or some client's ids have changed, and with them the common ones",
            false => "",
        }
    }

    /// Parties, as a sentence names them.
    pub(crate) fn describe(&self, parties: impl IntoIterator<Item = Party>) -> String {
        let describe = |party| match party {
            Party::Ttp => "the TTP".to_owned(),
            Party::Aggregator => "the aggregator".to_owned(),
            Party::Client(_) => format!("client {}", self.name(party)),
        };
        parties
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" and ")
    }
}
