//! One round through a server that relays every message. **This is this project's extension, and it
//! has not been peer reviewed.** Spec: §21.
//!
//! The server is the aggregator, and asks; the TTP and the clients only answer. Nothing here opens
//! a connection: the caller carries the bytes, and a node may be a new process for each request.
//!
//! | exchange | [`Server`] sends | to | which answers with | for |
//! |---|---|---|---|---|
//! | 1 | [`Server::call`] | every node | [`answer_as_ttp`], [`answer_as_client`] | [`Server::admit`] |
//! | 2 | [`Server::resume`] | the TTP | [`answer_as_ttp`] | [`Server::start`] |
//! | 3 | what [`Server::start`] gives | each client | [`answer_as_client`] | [`Server::finish`] |

mod client;
mod envelope;
mod limits;
mod server;
mod ttp;

pub use client::answer_as_client;
pub use server::Server;
pub use ttp::answer_as_ttp;
