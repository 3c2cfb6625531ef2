//! The exchange of tokens between the clients and the TTP. Spec: §20.2.

use std::convert::Infallible;

use super::control::{Control, Layout};
use super::follower::{Follower, follow, take_leave};
use super::link::{Break, CONTROL, Link};
use super::run::Run;
use super::{Error, Folder, Result};
use crate::data::{SCALERS_FILE, ScalersFile};
use crate::encoding::{HEADER_LENGTH, Header};
use crate::matching::{Token, Tokens, intersect};
use crate::protocol::{Party, Plan};

const KIND: u8 = 129;
/// The tokens in every frame of a list but its last.
const PER_FRAME: usize = 4096;

fn send_list(link: &mut Link, tokens: &[Token]) -> std::result::Result<(), Break> {
    link.tell(&Control::Tokens {
        count: tokens.len(),
    })?;
    for (index, part) in (0..).zip(tokens.chunks(PER_FRAME)) {
        let (header, body) = (
            Header {
                kind: KIND,
                index,
                ..CONTROL
            },
            part.as_flattened(),
        );
        link.write(&header.frame(body.len(), |writer| writer.put(body))?)?;
    }
    Ok(())
}

/// A list as it arrives, one frame at a time.
struct List<'a> {
    link: &'a mut Link,
    count: usize,
    taken: usize,
    frame: Vec<Token>,
    last: Option<Token>,
}

impl<'a> List<'a> {
    fn open(link: &'a mut Link) -> std::result::Result<Self, Break> {
        match link.hear()? {
            Control::Tokens { count } if count <= Plan::MAX_ROWS => Ok(Self {
                link,
                count,
                taken: 0,
                frame: Vec::new(),
                last: None,
            }),
            _ => Err(link.out_of_turn()),
        }
    }

    fn take(&mut self) -> std::result::Result<Token, Break> {
        let (number, place) = (self.taken / PER_FRAME, self.taken % PER_FRAME);
        if place == 0 {
            let length = size_of::<Token>() * PER_FRAME.min(self.count - self.taken);
            let (index, frame) = self.link.decode(HEADER_LENGTH + length, |bytes| {
                let (header, body) = Header::open(bytes, CONTROL.scheme, KIND)?;
                body.expect_length(length)?;
                Ok((header.index, bytes[HEADER_LENGTH..].as_chunks().0.to_vec()))
            })?;
            if index as usize != number {
                return Err(self.link.out_of_turn());
            }
            self.frame = frame;
        }
        self.taken += 1;
        let token = self.frame[place];
        match self.last.replace(token) < Some(token) {
            true => Ok(token),
            false => Err(self.link.lost("its tokens do not rise")),
        }
    }
}

impl Iterator for List<'_> {
    type Item = std::result::Result<Token, Break>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.taken < self.count).then(|| self.take())
    }
}

/// The TTP's part. `links` are the clients' and then the aggregator's. Afterwards every client
/// greets it anew.
pub(super) fn serve(
    run: &mut Run,
    links: &mut [&mut Link],
) -> std::result::Result<Infallible, Break> {
    for link in links.iter_mut() {
        link.wait = run.folder.timeout();
        link.tell(&Control::Match)?;
    }
    let (clients, aggregator) = links.split_at_mut(run.folder.settings.clients.len());
    let lists = clients.iter_mut().map(|client| List::open(client));
    let lists = lists.collect::<std::result::Result<Vec<_>, _>>()?;
    let describe = |list: &List| {
        format!(
            "{} has {}",
            run.folder.settings.describe([list.link.peer]),
            list.count
        )
    };
    let sizes = lists.iter().map(describe).collect::<Vec<_>>().join(", ");
    let common = intersect(lists)?;
    // The sizes are for the TTP alone, and the error goes to all.
    run.note(format!(
        "{} ids are common to all clients; {sizes}",
        common.len()
    ));
    if common.is_empty() {
        let cause =
            "no id is in every client's file; ids must be spelled alike, leading zeros included";
        return Err(Error::Stopped(cause.into()).into());
    }
    (clients.iter_mut()).try_for_each(|client| send_list(client, &common))?;
    aggregator[0].tell(&Control::Match)?;
    Err(Break::Matched)
}

/// A client's tokens, and which of its ids were found to be common.
pub(super) struct Matching {
    tokens: Tokens,
    kept: Option<Vec<bool>>,
}

impl Matching {
    /// Answers the TTP's `Match`. That comes again whenever another client has restarted.
    pub(super) fn answer(&mut self, ttp: &mut Link) -> std::result::Result<(), Break> {
        // The TTP answers only when it has heard every client.
        ttp.wait = ttp.wait.saturating_mul(2);
        send_list(ttp, &self.tokens.sorted)?;
        let common = List::open(ttp)?.collect::<std::result::Result<Vec<_>, _>>()?;
        let kept = self.tokens.keep(&common).filter(|_| !common.is_empty());
        let kept = kept.ok_or_else(|| ttp.lost("its answer is no part of this client's tokens"))?;
        match *self.kept.get_or_insert_with(|| kept.clone()) == kept {
            true => Ok(()),
            false => Err(super::client::changed_layout().into()),
        }
    }
}

/// A client that has yet to learn its rows.
struct Unmatched;

impl Follower for Unmatched {
    const ENDS_WHEN_MATCHED: bool = true;

    fn greeting(&self, folder: &Folder) -> Control {
        Control::Unmatched {
            settings: folder.settings.clone(),
        }
    }

    fn session(
        &mut self,
        _: &mut Run,
        _: &mut Link,
        _: String,
        _: Layout,
    ) -> std::result::Result<Infallible, Break> {
        Err(Break::Lost(
            Party::Ttp,
            "it started before the ids were matched".into(),
        ))
    }
}

/// For each of a client's ids, whether all clients have it; unless the run has finished.
pub(super) fn match_ids<'a>(
    run: &mut Run,
    ids: impl Iterator<Item = &'a str>,
) -> Result<Option<Vec<bool>>> {
    let folder = run.folder;
    if folder.is_finished()? {
        take_leave(run, &Unmatched.greeting(folder));
        if folder.load::<ScalersFile>(SCALERS_FILE)?.is_none() {
            return Err(Error::Setup(format!(
                "{SCALERS_FILE} is gone from {}, and the common ids that it came from are not kept; restore it, or prepare a new run with `init`",
                folder.path.display()
            )));
        }
        return Ok(None);
    }
    let [_, id_key, _] = folder.client_secrets()?;
    let tokens = Tokens::new(&id_key, ids);
    run.matching = Some(Matching { tokens, kept: None });
    run.restart_clock();
    follow(run, &mut Unmatched)?;
    Ok(run.matching.as_ref().and_then(|own| own.kept.clone()))
}
