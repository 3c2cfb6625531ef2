//! The parties of a run through a relay, as functions from bytes to bytes. Spec: §21.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use clap::Args;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use sfedv::data::{Method, ModelFile, Notice};
use sfedv::encoding::SecretBytes;
use sfedv::flags::{ReadingFlags, TrainingFlags, usage};
use sfedv::net::{self, Folder, Monitor, Network, relay};
use sfedv::one_round::{Plan, Solution};
use sfedv::training::SchemeName;

use crate::worker::{note, tell};
use crate::{Outcome, parse, worker};

/// What `sfedv client` is told of its file.
#[derive(Args)]
struct ClientFlags {
    #[arg(long)]
    data: PathBuf,
    #[arg(long)]
    label: Option<String>,
    #[command(flatten)]
    reading: ReadingFlags,
}

struct Notes;

impl Monitor for Notes {
    fn note(&mut self, text: &str) {
        note(text);
    }

    fn started(&mut self, _: &sfedv::protocol::Plan, _: u64) {}

    fn reached(&mut self, _: u64) {}

    fn planned(&mut self, plan: &Plan) {
        tell(Notice::of_scheme(SchemeName::Gram));
        tell(Notice::of_round(plan));
    }

    fn solved(&mut self, plan: &Plan, solution: &Solution, model: &ModelFile) {
        tell(Notice::of_solution(plan, solution, model));
    }
}

fn bytes(py: Python, frame: SecretBytes) -> Bound<PyBytes> {
    PyBytes::new(py, &frame)
}

/// What `sfedv init` does with these flags, for parties that have no addresses.
#[pyfunction]
pub fn init(
    py: Python,
    root: PathBuf,
    clients: Vec<String>,
    flags: Vec<String>,
) -> PyResult<Vec<PathBuf>> {
    worker::run(py, move || {
        let Method::OneRound(options) = parse::<TrainingFlags>(flags)?.method()? else {
            return usage("a run through a relay needs --method one-round");
        };
        // Nothing dials these. The name `invalid` is reserved, and never resolves.
        let network = Network {
            ttp: "ttp.invalid:1".into(),
            aggregator: "aggregator.invalid:1".into(),
            timeout: 60,
        };
        let method = net::Method::OneRound(&options);
        let folders = net::init_with(&root, &clients, &network, method, false)?;
        tell(options.budget.map(Notice::of_budget));
        tell(Notice::of_scheme(options.scheme));
        Ok(folders)
    })
}

/// The names of the flags that [`answer_as_client`] takes.
#[pyfunction]
pub fn client_flags() -> Vec<String> {
    let command = ClientFlags::augment_args(clap::Command::new("client"));
    let names = command.get_arguments().filter_map(clap::Arg::get_long);
    names.map(str::to_owned).collect()
}

#[pyfunction]
pub fn answer_as_client(
    py: Python,
    folder: PathBuf,
    flags: Vec<String>,
    request: PyBackedBytes,
) -> PyResult<Bound<PyBytes>> {
    let work = move || {
        let (folder, flags) = (Folder::open(&folder)?, parse::<ClientFlags>(flags)?);
        let is_private = folder.one_round().is_some_and(|run| run.budget.is_some());
        let reading = flags.reading.reading(flags.label, is_private, &note)?;
        let reply = relay::answer_as_client(&folder, &flags.data, &reading, &request, &mut Notes);
        Ok(reply?)
    };
    Ok(bytes(py, worker::run(py, work)?))
}

#[pyfunction]
pub fn answer_as_ttp(
    py: Python,
    folder: PathBuf,
    request: PyBackedBytes,
) -> PyResult<Bound<PyBytes>> {
    let work = move || {
        let folder = Folder::open(&folder)?;
        Ok(relay::answer_as_ttp(&folder, &request, &mut Notes)?)
    };
    Ok(bytes(py, worker::run(py, work)?))
}

/// [`relay::Server`]. It locks its folder until it is closed.
#[pyclass(frozen, module = "sfedv._native")]
pub struct Server(Arc<Mutex<Option<relay::Server>>>);

impl Server {
    fn step<T: Send + 'static>(
        &self,
        py: Python,
        step: impl FnOnce(&mut relay::Server) -> net::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.0.clone();
        worker::run(py, move || -> Outcome<T> {
            let mut server = shared.lock().ok();
            let server = server.as_mut().and_then(|server| server.as_mut());
            let closed = || net::Error::Stopped("the server was closed or interrupted".into());
            Ok(step(server.ok_or_else(closed)?)?)
        })
    }
}

#[pymethods]
impl Server {
    #[new]
    fn new(py: Python, folder: PathBuf, out: PathBuf) -> PyResult<Self> {
        let work = move || Ok(relay::Server::new(Folder::open(&folder)?, &out)?);
        Ok(Self(Arc::new(Mutex::new(Some(worker::run(py, work)?)))))
    }

    fn write_model(&self, py: Python) -> PyResult<bool> {
        self.step(py, |server| server.write_model(&mut Notes))
    }

    fn nodes(&self, py: Python) -> PyResult<Vec<String>> {
        self.step(py, |server| Ok(server.nodes()))
    }

    fn call<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(bytes(py, self.step(py, |_| relay::Server::call())?))
    }

    fn admit(&self, py: Python, hello: PyBackedBytes) -> PyResult<String> {
        self.step(py, move |server| server.admit(&hello))
    }

    fn resume<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(bytes(py, self.step(py, |server| server.resume())?))
    }

    fn start<'py>(
        &self,
        py: Python<'py>,
        reply: PyBackedBytes,
    ) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        let keys = self.step(py, move |server| server.start(&reply, &mut Notes))?;
        Ok(keys.into_iter().map(|key| bytes(py, key)).collect())
    }

    fn finish(&self, py: Python, replies: Vec<PyBackedBytes>) -> PyResult<()> {
        self.step(py, move |server| {
            let replies: Vec<&[u8]> = replies.iter().map(|reply| &**reply).collect();
            server.finish(&replies, &mut Notes)
        })
    }

    /// An interrupted step keeps the folder until it ends.
    fn close(&self) {
        if let Ok(mut server) = self.0.try_lock() {
            *server = None;
        }
    }
}
