//! The names and units of one party's columns, as the model file and the scalers hold them.
//! Spec: §16.2.

use serde::{Deserialize, Serialize};

use crate::data::dataset::values::Names;
use crate::data::schema::categories::{KnownLevels, Levels, one_hot};
use crate::data::schema::missing;
use crate::data::schema::names::KEY_SEPARATOR;
use crate::data::schema::public::{Domain, PublicRule};
use crate::data::sheet::selection::{Rule, Selected};
use crate::data::store::stored::Stored;
use crate::encoding::Scaler;
use crate::one_round::{Coding, Codings};
use crate::protocol::{Model, Scalers};

/// The name of the file in which a client keeps its [`ScalersFile`].
pub(crate) const SCALERS_FILE: &str = "scalers.json";

pub(crate) const UNSCALED: Scaler = Scaler {
    mean: 0.0,
    scale: 1.0,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Columns {
    pub(crate) id: Option<String>,
    /// One per source column.
    pub(crate) features: Vec<Column>,
    pub(crate) label: Option<Column>,
    /// The spellings of the labels 0 and 1.
    pub(crate) classes: Option<[String; 2]>,
    /// Whether a missing cell stands for the mean.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) fills: bool,
    /// Marks such as `NA` that are levels.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) not_missing: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Column {
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) scaler: Scaler,
    /// In a private run, and for words in any.
    #[serde(flatten)]
    pub(crate) domain: Option<Domain>,
    /// For words that their owner coded, one per level.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    scalers: Vec<Scaler>,
    /// Their common level that has no feature.
    #[serde(skip_serializing_if = "Option::is_none")]
    base: Option<String>,
}

/// What a client saves for `predict`.
#[derive(Serialize, Deserialize)]
pub(crate) struct ScalersFile {
    pub(crate) digest: String,
    pub(crate) columns: Columns,
}

impl Stored for ScalersFile {
    fn needs_version_2(&self) -> bool {
        self.columns.have_a_domain()
    }

    fn needs_version_3(&self) -> bool {
        self.columns.need_version_3()
    }
}

impl Column {
    fn new(name: &str, scaler: Scaler, domain: Option<Domain>) -> Self {
        Self {
            name: name.to_owned(),
            scaler,
            domain,
            scalers: Vec::new(),
            base: None,
        }
    }

    pub(crate) fn coding(&self) -> Coding {
        (self.domain.as_ref()).map_or(Coding::Standardised(self.scaler), Domain::coding)
    }

    /// How its cells are read.
    fn rule(&self) -> Rule<'static> {
        match &self.domain {
            None => Rule::Numbers,
            Some(Domain::Levels(levels)) if !self.scalers.is_empty() => Rule::KnownLevels(
                KnownLevels::numbered(levels, self.base.as_ref()),
                levels.len(),
            ),
            Some(domain) => Rule::Public(PublicRule::of_feature(domain.clone())),
        }
    }

    /// The scaler of one of its features.
    pub(crate) fn scaler_of(&self, part: usize) -> Scaler {
        self.scalers.get(part).copied().unwrap_or(self.scaler)
    }

    /// The coding of each column that [`Column::ready`] gives.
    pub(crate) fn ready_codings(&self) -> Vec<Coding> {
        match self.scalers.is_empty() {
            true => vec![self.coding()],
            false => self
                .scalers
                .iter()
                .copied()
                .map(Coding::Standardised)
                .collect(),
        }
    }

    /// Its values as a dataset would hold them. Each level's column is made only when it is taken.
    pub(crate) fn ready(&self, mut values: Vec<f64>) -> impl Iterator<Item = Vec<f64>> {
        let codings = self.ready_codings().into_iter().enumerate();
        codings.map(move |(level, coding)| {
            let mut column = match self.scalers.is_empty() {
                true => std::mem::take(&mut values),
                false => one_hot(&values, level),
            };
            if let Coding::Standardised(scaler) = coding {
                missing::fill(&mut column, scaler.mean);
            }
            column
        })
    }
}

impl Columns {
    pub(crate) fn new(names: &Names, scalers: &Scalers) -> Self {
        let (domains, mut unused) = (names.domains.as_ref(), scalers.features.iter().copied());
        let feature = |(at, (name, levels)): (usize, &(String, Option<Levels>))| match levels {
            Some(Levels { listed, base }) => Some(Column {
                scalers: unused.by_ref().take(listed.len()).collect(),
                base: base.clone(),
                ..Column::new(name, UNSCALED, Some(Domain::Levels(listed.clone())))
            }),
            None => {
                let domain = domains.map(|own| own.features[at].clone());
                Some(Column::new(name, unused.next()?, domain))
            }
        };
        let label = |(name, _): &(String, _)| {
            let domain = domains.and_then(|own| own.label.clone());
            Column::new(name, scalers.label.unwrap_or(UNSCALED), domain)
        };
        Self {
            id: names.id.clone(),
            features: names
                .sources
                .iter()
                .enumerate()
                .filter_map(feature)
                .collect(),
            label: names.label.as_ref().map(label),
            classes: (names.label.as_ref()).and_then(|(_, classes)| classes.clone()),
            fills: names.fills,
            not_missing: names.not_missing.clone(),
        }
    }

    pub(crate) fn have_a_domain(&self) -> bool {
        (self.features.iter().chain(&self.label)).any(|column| column.domain.is_some())
    }

    /// An earlier reader would match such rows by position, or fill such levels.
    pub(crate) fn need_version_3(&self) -> bool {
        self.id_names().count() > 1 || !self.not_missing.is_empty()
    }

    /// The columns that together are a row's id.
    pub(crate) fn id_names(&self) -> impl Iterator<Item = &str> {
        self.id.iter().flat_map(|id| id.split(KEY_SEPARATOR))
    }

    /// How one of its `features` is read, from the column `at`.
    pub(crate) fn select(&self, feature: &Column, at: usize, may_lack: bool) -> Selected<'_> {
        Selected {
            not_missing: &self.not_missing,
            ..Selected::new(at, feature.rule(), may_lack || self.fills)
        }
    }

    /// The same for one round.
    pub(crate) fn coded(names: &Names, codings: &Codings, model: Model) -> Self {
        // A logistic score is log-odds, whatever the label's coding.
        let label = codings.label.filter(|_| model == Model::Linear);
        let scalers = Scalers {
            features: codings
                .features
                .iter()
                .map(|coding| coding.scaler())
                .collect(),
            label: label.map(Coding::scaler),
        };
        Self::new(names, &scalers)
    }

    /// The number of features, after one-hot encoding.
    pub(crate) fn width(&self) -> usize {
        self.features
            .iter()
            .map(|column| column.coding().width())
            .sum()
    }

    /// Whether these can be the columns of a party with `width` features.
    pub(crate) fn are_sound(&self, width: usize, is_private: bool) -> bool {
        let is_sound = |column: &Column| {
            column.scaler.scale > 0.0
                && column.coding().check().is_ok()
                && column.scalers.iter().all(|scaler| scaler.scale > 0.0)
                && match (&column.domain, column.scalers.len()) {
                    (domain, 0) => domain.is_some() == is_private,
                    (Some(Domain::Levels(levels)), count) => !is_private && count == levels.len(),
                    _ => false,
                }
        };
        self.width() == width
            && self.features.iter().all(is_sound)
            && self.label.iter().all(|label| label.scaler.scale > 0.0)
    }
}
