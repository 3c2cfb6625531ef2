//! The exchange of tokens between the clients and the TTP. Spec: §20.2.

use super::agreement::changed_layout;
use crate::encoding::{HEADER_LENGTH, Header};
use crate::net::error::Error;
use crate::net::monitor::Monitor;
use crate::net::state::{Control, Folder};
use crate::net::transport::{InSession, Link, SessionEnd};
use crate::protocol::Plan;
use crate::session::control::CONTROL;
use crate::session::matching::{Token, Tokens, intersect};

const KIND: u8 = 129;
/// The tokens in every frame of a list but its last.
const PER_FRAME: usize = 4096;

fn send_list(link: &mut Link, tokens: &[Token]) -> InSession<()> {
    link.tell(&Control::Tokens {
        count: tokens.len(),
    })?;
    for (index, part) in (0..).zip(tokens.chunks(PER_FRAME)) {
        let (kind, body) = (KIND, part.as_flattened());
        let header = Header {
            kind,
            index,
            ..CONTROL
        };
        link.send(&header.frame(body.len(), |writer| writer.put(body))?)?;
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
    fn open(link: &'a mut Link) -> InSession<Self> {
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

    fn take(&mut self) -> InSession<Token> {
        let (number, place) = (self.taken / PER_FRAME, self.taken % PER_FRAME);
        if place == 0 {
            let length = size_of::<Token>() * PER_FRAME.min(self.count - self.taken);
            self.frame = self.link.receive(number, HEADER_LENGTH + length, |bytes| {
                let (_, body) = Header::open(bytes, CONTROL.scheme, KIND)?;
                body.expect_length(length)?;
                Ok(bytes[HEADER_LENGTH..].as_chunks().0.to_vec())
            })?;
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
    type Item = InSession<Token>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.taken < self.count).then(|| self.take())
    }
}

/// The TTP's part. `links` are the clients' and then the aggregator's. Afterwards every client
/// greets it anew.
pub(crate) fn serve(
    folder: &Folder,
    links: &mut [&mut Link],
    monitor: &mut dyn Monitor,
) -> InSession {
    for link in links.iter_mut() {
        link.wait = folder.timeout();
        link.tell(&Control::Match)?;
    }
    let (clients, aggregator) = links.split_at_mut(folder.settings.clients.len());
    let lists = clients.iter_mut().map(|client| List::open(client));
    let lists = lists.collect::<InSession<Vec<_>>>()?;
    let describe = |list: &List| {
        let who = folder.settings.describe([list.link.peer]);
        format!("{who} has {}", list.count)
    };
    let sizes = lists.iter().map(describe).collect::<Vec<_>>().join(", ");
    let common = intersect(lists)?;
    // The sizes are for the TTP alone, and the error goes to all.
    monitor.note(&format!(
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
    Err(SessionEnd::Matched)
}

/// A client's tokens, and which of its ids were found to be common.
pub(crate) struct Matching {
    pub(crate) tokens: Tokens,
    pub(crate) kept: Option<Vec<bool>>,
}

impl Matching {
    /// Answers the TTP's `Match`. That comes again whenever another client has restarted.
    pub(crate) fn answer(&mut self, folder: &Folder, ttp: &mut Link) -> InSession {
        // The TTP answers only when it has heard every client.
        ttp.wait = folder.timeout() * 2;
        send_list(ttp, &self.tokens.sorted)?;
        let common = List::open(ttp)?.collect::<InSession<Vec<_>>>()?;
        let kept = self.tokens.keep(&common).filter(|_| !common.is_empty());
        let kept = kept.ok_or_else(|| ttp.lost("its answer is no part of this client's tokens"))?;
        match *self.kept.get_or_insert_with(|| kept.clone()) == kept {
            true => Err(SessionEnd::Matched),
            false => Err(changed_layout().into()),
        }
    }
}
