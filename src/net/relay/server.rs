//! The aggregator as the server: it carries the others' envelopes, and decrypts. Spec: §21.3.

use std::collections::BTreeMap;
use std::path::Path;

use super::envelope::{
    self, Kind, Opened, Sealer, copy_of, decode_control, encode_control, malformed,
};
use super::limits::{options_of, plan_of};
use crate::data::Output;
use crate::encoding::SecretBytes;
use crate::error::{ErrorClass, ensure};
use crate::net::error::{Error, Result};
use crate::net::monitor::Monitor;
use crate::net::one_round::aggregator;
use crate::net::state::{Control, Folder, RoundState};
use crate::one_round::Plan;
use crate::one_round::gram::{Aggregator, Message};
use crate::protocol::Party;

/// One attempt at a run. After any failure, start a new one: it gives the same result.
pub struct Server {
    folder: Folder,
    output: Output,
    state: RoundState,
    /// Each party's hello. A client's holds its offer, which only the TTP can open.
    present: BTreeMap<Party, Opened>,
    /// From the TTP's reply on.
    started: Option<(Plan, Opened)>,
}

impl Server {
    /// Takes the aggregator's folder, and where to write the model.
    pub fn new(folder: Folder, out: &Path) -> Result<Self> {
        folder.check_owner(Party::Aggregator)?;
        let output = folder.model_output(out)?;
        let state = RoundState::load(&folder, options_of(&folder)?)?;
        // A folder without keys is refused before any node is awaited.
        Sealer::of(&folder)?;
        Ok(Self {
            output,
            folder,
            state,
            present: BTreeMap::new(),
            started: None,
        })
    }

    /// Writes the model if the folder has the result, and says if it had. No node is needed then.
    pub fn write_model(&self, monitor: &mut dyn Monitor) -> Result<bool> {
        self.state.write_model(&self.folder, &self.output, monitor)
    }

    /// The first request, which is the same for every node.
    pub fn call() -> Result<SecretBytes> {
        envelope::call()
    }

    /// The names of the nodes: the clients in layout order, and then the TTP.
    pub fn nodes(&self) -> Vec<String> {
        let name = |party| self.folder.settings.name(party).to_owned();
        self.parties().map(name).collect()
    }

    fn parties(&self) -> impl Iterator<Item = Party> + use<> {
        (self.folder.settings.parties()).filter(|&party| party != Party::Aggregator)
    }

    /// Takes a reply to the call, and gives the name of the party that sealed it. A later one from
    /// the same party replaces it.
    pub fn admit(&mut self, hello: &[u8]) -> Result<String> {
        let settings = &self.folder.settings;
        let sender = settings.parties().nth(Kind::Hello.index_of(hello)?);
        let stranger = || ErrorClass::Slot.because("a hello came from no node of this run");
        let party = (sender.filter(|&party| party != Party::Aggregator)).ok_or_else(stranger)?;
        let opened = Sealer::of(&self.folder)?.open(Kind::Hello, party, hello)?;
        if opened.parts()?.len() != usize::from(party != Party::Ttp) {
            return Err(malformed().into());
        }
        self.present.insert(party, opened);
        Ok(settings.name(party).to_owned())
    }

    /// The request for the TTP, once every node is admitted.
    pub fn resume(&self) -> Result<SecretBytes> {
        let settings = self.folder.settings.clone();
        let absent = (self.parties()).filter(|party| !self.present.contains_key(party));
        let absent = settings.describe(absent);
        if !absent.is_empty() {
            return Err(Error::Stopped(format!("{absent} did not answer")));
        }
        let resume = Control::Resume {
            settings,
            iteration: 0,
        };
        let mut parts = vec![encode_control(&resume)?];
        for hello in self.present.values() {
            for offer in hello.parts()? {
                parts.push(copy_of(offer)?);
            }
        }
        Sealer::of(&self.folder)?.seal(Kind::Resume, Party::Ttp, &parts)
    }

    /// Takes the TTP's reply, and gives the request for each client in layout order.
    pub fn start(&mut self, reply: &[u8], monitor: &mut dyn Monitor) -> Result<Vec<SecretBytes>> {
        let (folder, settings) = (&self.folder, &self.folder.settings);
        let opened = Sealer::of(folder)?.open(Kind::Start, Party::Ttp, reply)?;
        let parts = opened.parts()?;
        let keys = parts
            .get(1..=settings.clients.len())
            .ok_or_else(malformed)?;
        let layout = match decode_control(parts[0])? {
            Control::Start(start) if start.layout.fits(settings) => start.layout,
            _ => return Err(malformed().into()),
        };
        plan_of(&layout, &options_of(folder)?)?;
        let plan = aggregator::start(&mut self.state, settings, &layout)?.save(folder)?;
        monitor.planned(&plan);
        let keys = keys.iter().copied().map(copy_of).collect::<Result<_>>()?;
        self.started = Some((plan, opened));
        Ok(keys)
    }

    /// Takes the clients' replies in layout order, decrypts, solves, and writes the model.
    pub fn finish(&mut self, replies: &[&[u8]], monitor: &mut dyn Monitor) -> Result<()> {
        let early = || ErrorClass::Slot.because("the TTP's reply is missing");
        let (plan, start) = self.started.take().ok_or_else(early)?;
        let (sealer, clients) = (Sealer::of(&self.folder)?, plan.clients());
        ensure!(
            replies.len() == clients,
            Slot,
            "{} replies do not match {clients} clients",
            replies.len()
        );
        let open = |(client, reply): (usize, &&[u8])| {
            sealer.open(Kind::Ciphertext, Party::Client(client), reply)
        };
        let opened = replies.iter().enumerate().map(open);
        let opened = opened.collect::<Result<Vec<_>>>()?;

        // Each client's messages, and then the TTP's.
        let mut sources = Vec::new();
        for ciphertext in &opened {
            sources.push(ciphertext.parts()?.into_iter());
        }
        sources.push(start.parts()?.split_off(1 + clients).into_iter());
        let mut decryption = Aggregator::new(&plan);
        while let Some((sender, kind, _)) = decryption.awaits() {
            let source = match sender {
                Party::Client(number) => number,
                _ => clients,
            };
            let part = sources[source].next().ok_or_else(malformed)?;
            decryption.receive(Message::decode(&plan, kind, part)?)?;
        }
        if sources.iter().any(|rest| rest.len() > 0) {
            return Err(malformed().into());
        }

        aggregator::finish(&mut self.state, decryption, monitor)?.save(&self.folder)?;
        self.write_model(monitor).map(drop)
    }
}
