//! Collects the requests of one group, and turns them into cases.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::conformance::draw::Draw;
use crate::conformance::eval::evaluate;
use crate::conformance::suite::{Case, Expected, Group};
use crate::error::{ErrorClass, Result, ensure};

/// A property of a case that often goes with a failure.
#[derive(Clone, Copy, Debug)]
pub(in crate::conformance) enum Flag {
    OneSample,
    OneClient,
    UnequalWidths,
    EmptyClient,
    LateLabelHolder,
    ZeroWeights,
    Large,
    Boundary,
    Tie,
    Negative,
    RealData,
    Slow,
    Unusual,
    Partial,
}

impl Flag {
    fn meaning(self) -> &'static str {
        match self {
            Self::OneSample => "S = 1, where stacking by rows and by columns agree.",
            Self::OneClient => "N = 1, so every product of two features lies within one client.",
            Self::UnequalWidths => {
                "Clients differ in their number of columns, which shows erratum E2."
            }
            Self::EmptyClient => "A client has no columns, and still holds a slot.",
            Self::LateLabelHolder => "The label holder is not client 0.",
            Self::ZeroWeights => "All weights are 0, as in the first iteration.",
            Self::Large => "Values pass 2^53, so binary64 numbers cannot hold them.",
            Self::Boundary => "A value is the last that is allowed, or the first that is not.",
            Self::Tie => "A value lies halfway between two integers, and must go to the even one.",
            Self::Negative => "A value or result is negative.",
            Self::RealData => "The data is from test-vectors/datasets.",
            Self::Slow => "The case is a lot of work; the runner allows it ten times the time-out.",
            Self::Unusual => {
                "The request is valid, and has capitals in hex or members that are not used."
            }
            Self::Partial => "Members of the answer that are too long to store are not compared.",
        }
    }
}

/// A case before it is run.
struct Draft {
    id: String,
    comment: String,
    flags: Vec<String>,
    spec: String,
    request: Value,
    /// The class that the generator states, if the case is invalid.
    refusal: Option<ErrorClass>,
    /// The members of the answer that are expected, if not all are.
    kept: Option<Vec<String>>,
}

impl Draft {
    fn new(id: String, comment: &str, flags: &[Flag], spec: &str, request: Value) -> Self {
        Self {
            id,
            comment: comment.to_owned(),
            flags: flags.iter().map(|flag| format!("{flag:?}")).collect(),
            spec: spec.to_owned(),
            request,
            refusal: None,
            kept: None,
        }
    }

    /// Fails if this crate does not give the verdict that was stated.
    fn run(self) -> Result<Case> {
        let id = self.id;
        let expected = match (evaluate(&self.request), self.refusal) {
            (Ok(answer), None) => {
                let mut response = answer.as_object().cloned().unwrap_or_default();
                if let Some(kept) = self.kept {
                    response.retain(|name, _| kept.contains(name));
                    ensure!(
                        response.len() == kept.len(),
                        Request,
                        "{id} lacks a member of {kept:?}"
                    );
                }
                Expected::Valid { response }
            }
            (Err(error), None) => return Err(error.class().because(format!("{id}: {error}"))),
            (Err(error), Some(class)) if error.class() == class => Expected::Invalid {
                error: class.name(),
            },
            (other, Some(class)) => {
                let gave = other.map(drop);
                return Err(class.because(format!(
                    "{id} should fail with {class:?}, and gave {gave:?}"
                )));
            }
        };
        Ok(Case {
            id,
            comment: self.comment,
            flags: self.flags,
            spec: self.spec,
            request: self.request,
            expected,
        })
    }
}

/// A case whose answer is this crate's.
pub(in crate::conformance) fn valid_case(
    id: String,
    comment: &str,
    flags: &[Flag],
    spec: &str,
    request: Value,
) -> Result<Case> {
    Draft::new(id, comment, flags, spec, request).run()
}

pub(super) struct Builder {
    pub name: &'static str,
    /// The section that the next cases cite.
    pub spec: &'static str,
    flags: BTreeMap<String, String>,
    cases: Vec<Draft>,
}

impl Builder {
    pub(super) fn new(name: &'static str) -> Self {
        Self {
            name,
            spec: "",
            flags: BTreeMap::new(),
            cases: Vec::new(),
        }
    }

    /// A builder of cases to pick one from.
    pub(super) fn random() -> Self {
        Self::new("")
    }

    /// Whether no file will hold these cases, so that they may be long.
    pub(super) fn is_random(&self) -> bool {
        self.name.is_empty()
    }

    fn register(&mut self, id: &str, flags: &[Flag]) -> String {
        self.flags.extend(
            flags
                .iter()
                .map(|flag| (format!("{flag:?}"), flag.meaning().to_owned())),
        );
        format!("{}/{id}", self.name)
    }

    pub(super) fn valid(&mut self, id: &str, comment: &str, flags: &[Flag], request: Value) {
        let id = self.register(id, flags);
        self.cases
            .push(Draft::new(id, comment, flags, self.spec, request));
    }

    /// A valid case that stores only the members `kept` of its answer. A random one has them all.
    pub(super) fn partial(
        &mut self,
        id: &str,
        comment: &str,
        flags: &[Flag],
        kept: &[&str],
        request: Value,
    ) {
        if self.is_random() {
            return self.valid(id, comment, flags, request);
        }
        let flags = [flags, &[Flag::Partial]].concat();
        let id = self.register(id, &flags);
        self.cases.push(Draft {
            kept: Some(kept.iter().map(|&name| name.to_owned()).collect()),
            ..Draft::new(id, comment, &flags, self.spec, request)
        });
    }

    pub(super) fn invalid(&mut self, id: &str, class: ErrorClass, comment: &str, request: Value) {
        let id = self.register(id, &[]);
        self.cases.push(Draft {
            refusal: Some(class),
            ..Draft::new(id, comment, &[], self.spec, request)
        });
    }

    /// One of the cases that are not slow, under a new id.
    pub(super) fn pick(mut self, id: &str, draw: &mut Draw) -> Result<Case> {
        let slow = format!("{:?}", Flag::Slow);
        self.cases.retain(|case| !case.flags.contains(&slow));
        let case = self.cases.swap_remove(draw.below(self.cases.len()));
        Draft {
            id: id.to_owned(),
            ..case
        }
        .run()
    }

    /// Makes the case `id` cite a section other than that of the cases around it.
    pub(super) fn cite(&mut self, id: &str, spec: &str) {
        let id = format!("{}/{id}", self.name);
        let cases = self.cases.iter_mut();
        cases
            .filter(|case| case.id == id)
            .for_each(|case| case.spec = spec.to_owned());
    }

    pub(super) fn finish(self, description: &str) -> Result<Group> {
        let (mut cases, mut faults) = (Vec::new(), Vec::new());
        for draft in self.cases {
            match draft.run() {
                Ok(case) => cases.push(case),
                Err(fault) => faults.push(fault.to_string()),
            }
        }
        let (mut ids, mut requests) = (BTreeSet::new(), BTreeSet::new());
        for case in &cases {
            let is_new = ids.insert(&case.id) && requests.insert(case.request.to_string());
            faults.extend((!is_new).then(|| format!("{} repeats an id or a request", case.id)));
        }
        ensure!(faults.is_empty(), Request, "{}", faults.join("\n"));
        Ok(Group {
            name: self.name.to_owned(),
            description: description.to_owned(),
            flags: self.flags,
            cases,
        })
    }
}
