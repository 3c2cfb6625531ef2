//! A run in a scratch folder, whose processes end with it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, Output};
use std::sync::RwLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// Only a test that has failed waits this long.
pub const PATIENCE: Duration = Duration::from_secs(120);
pub const ALL: [&str; 5] = ["ttp", "aggregator", "a", "b", "c"];
pub const FILES: &str = "--party a.csv --party b.csv --party c.csv --id id";
/// A test that starts hundreds of processes takes this alone, as it would starve those whose
/// parties must meet within a short time-out.
pub static MACHINE: RwLock<()> = RwLock::new(());

/// A free port below those that the system hands out, so that it stays free during a restart.
pub fn address() -> String {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let next = || std::process::id() % 200 * 100 + TAKEN.fetch_add(1, Ordering::Relaxed) % 100;
    let mut candidates = (0..100).map(|_| format!("127.0.0.1:{}", 10_000 + next()));
    candidates
        .find(|address| TcpListener::bind(address).is_ok())
        .unwrap()
}

#[track_caller]
pub fn until(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub struct Run {
    desk: TempDir,
    flags: String,
    pub ttp: String,
    pub aggregator: String,
    children: BTreeMap<&'static str, Child>,
}

impl Run {
    /// `init` for clients a, b and c, with the diabetes data. Client b has the label.
    pub fn new(flags: &str) -> Self {
        let run = Self {
            desk: TempDir::new().unwrap(),
            flags: match flags.contains("one-round") {
                true => flags.to_owned(),
                false => format!("--seed 987654321 {flags}"),
            },
            ttp: address(),
            aggregator: address(),
            children: BTreeMap::new(),
        };
        for name in ["a.csv", "b.csv", "c.csv"] {
            fs::copy(
                format!("test-vectors/datasets/diabetes/{name}"),
                run.path(name),
            )
            .unwrap();
        }
        run.init("run");
        run
    }

    pub fn init(&self, folder: &str) {
        let Self {
            ttp,
            aggregator,
            flags,
            ..
        } = self;
        self.accepts(&format!(
            "init {folder} --clients a,b,c --ttp {ttp} --aggregator {aggregator} {flags}"
        ));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.desk.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn edit(&self, name: &str, change: impl Fn(&str) -> String) {
        fs::write(self.path(name), change(&self.read(name))).unwrap();
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sfedv"));
        command
            .current_dir(&self.desk)
            .args(line.split_whitespace());
        command
    }

    /// The standard output of a short command.
    #[track_caller]
    pub fn accepts(&self, line: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(line).output().unwrap();
        assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, cause: &str) {
        let Output { status, stderr, .. } = self.command(line).output().unwrap();
        let error = String::from_utf8(stderr).unwrap();
        assert!(
            status.code() == Some(code) && error.contains(cause),
            "{error}"
        );
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        self.fails(line, 1, cause);
    }

    #[track_caller]
    pub fn misuses(&self, line: &str, cause: &str) {
        self.fails(line, 2, cause);
    }

    /// Removes these JSON files from every folder that has them.
    pub fn forget(&self, names: &[&str]) {
        for (party, name) in ALL
            .iter()
            .flat_map(|party| names.iter().map(move |name| (party, name)))
        {
            let path = self.path(&format!("run/{party}/{name}.json"));
            assert!(fs::remove_file(&path).is_ok() || !path.exists());
        }
    }

    pub fn start(&mut self, parties: &[&'static str]) {
        parties.iter().for_each(|party| self.start_with(party, ""));
    }

    /// Starts every party, and gives the clients these flags.
    pub fn start_all(&mut self, flags: &str) {
        self.start(&ALL[..2]);
        (ALL[2..].iter()).for_each(|client| self.start_with(client, flags));
    }

    pub fn start_with(&mut self, party: &'static str, flags: &str) {
        let line = match party {
            "ttp" => "ttp run/ttp".to_owned(),
            "aggregator" => "aggregator run/aggregator --out model.json".to_owned(),
            "b" => "client run/b --data b.csv --id id --label progression".to_owned(),
            _ => format!("client run/{party} --data {party}.csv --id id"),
        };
        self.spawn(party, &format!("{line} {flags}"));
    }

    pub fn spawn(&mut self, party: &'static str, line: &str) {
        self.kill(party);
        let log = File::create(self.path(&format!("{party}.log"))).unwrap();
        let child = self
            .command(line)
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn();
        self.children.insert(party, child.unwrap());
    }

    pub fn kill(&mut self, party: &str) {
        if let Some(mut child) = self.children.remove(party) {
            child.kill().unwrap();
            child.wait().unwrap();
        }
    }

    #[cfg(unix)]
    pub fn signal(&self, party: &str, signal: rustix::process::Signal) {
        let pid = rustix::process::Pid::from_child(&self.children[party]);
        rustix::process::kill_process(pid, signal).unwrap();
    }

    /// What the party's latest process has written.
    pub fn log(&self, party: &str) -> String {
        self.read(&format!("{party}.log"))
    }

    #[track_caller]
    pub fn await_log(&self, party: &str, text: &str) {
        until(|| self.log(party).contains(text));
    }

    /// Awaits the parties' exit, with this status and this text.
    #[track_caller]
    pub fn expect(&mut self, parties: &[&str], status: i32, text: &str) {
        for &party in parties {
            let child = self.children.get_mut(party).unwrap();
            until(|| child.try_wait().unwrap().is_some());
            let (found, log) = (child.wait().unwrap().code(), self.log(party));
            assert!(
                found == Some(status) && log.contains(text),
                "{party} ended with {found:?}"
            );
        }
    }

    /// Awaits a good end, with the weights that `train` gets without encryption.
    #[track_caller]
    pub fn expect_the_weights_of_train(&mut self) {
        self.expect(&ALL, 0, "training is done");
        let flags = (self.flags.replace("--scheme agt22", "")).replace("--scheme sgp", "");
        self.accepts(&format!(
            "train {FILES} --label progression --scheme plain --out train.json {flags}"
        ));
        let (apart, together) = (self.json("model.json"), self.json("train.json"));
        assert!(apart["exact_weights"].is_array());
        for key in ["weights", "exact_weights"] {
            assert_eq!(apart[key], together[key]);
        }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        while let Some(&party) = self.children.keys().next() {
            self.kill(party);
            // The test harness shows this only after a failure.
            eprintln!("--- {party}\n{}", self.log(party));
        }
    }
}
