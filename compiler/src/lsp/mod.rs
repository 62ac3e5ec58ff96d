//! The language server. It has no parser of its own: every answer comes from an
//! [`Analysis`](crate::workspace::Analysis), which is what `vertigo check` makes of the same text.
//!
//! One thread reads messages, and another answers them in order. Diagnostics wait until no message
//! does, so a burst of edits is checked once.

mod capabilities;
mod changes;
mod client;
mod diagnostics;
mod documents;
mod features;
mod params;
mod places;
mod positions;
mod reports;
mod requests;
mod session;
mod transport;
mod uri;

use std::io::{self, BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification};
use lsp_types::notification::{Exit, Notification as _, PublishDiagnostics};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use serde_json::Value;

use self::session::Session;
use self::transport::{Incoming, Json};

/// Why a request has no result.
pub struct Refusal(ErrorCode, String);

type Answer<T> = Result<T, Refusal>;

enum State {
    Starting,
    Running(Box<Session>),
    ShutDown,
}

/// Serves one client over standard input and output, and gives the exit status.
pub fn serve() -> io::Result<u8> {
    let incoming = transport::listen(io::stdin());
    let (mut state, mut output) = (State::Starting, BufWriter::new(io::stdout().lock()));
    loop {
        let next = match incoming.try_recv() {
            Ok(next) => next,
            Err(_) => {
                state.publish(&mut output)?;
                let Ok(next) = incoming.recv() else { break };
                next
            }
        };
        match next? {
            Incoming::Request { id, method, params } => {
                state.publish(&mut output)?;
                let answer = guarded(|| state.answer(&method, &params));
                transport::respond(&id, answer, &mut output)?;
            }
            Incoming::Notification { method, .. } if method == Exit::METHOD => break,
            Incoming::Notification { method, params } => {
                if let State::Running(session) = &mut state
                    && let Err(Refusal(_, reason)) = guarded(|| session.hear(&method, &params))
                {
                    log(&format!("ignored `{method}`: {reason}"));
                }
            }
            Incoming::Response => {}
            Incoming::Malformed { id, refusal } => {
                transport::respond(&id, Err(refusal), &mut output)?;
            }
        }
    }
    Ok(u8::from(!matches!(state, State::ShutDown)))
}

impl State {
    fn answer(&mut self, method: &str, params: &Value) -> Answer<Json> {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
        match (&mut *self, method) {
            (Self::Starting, Initialize::METHOD) => {
                let session = Session::new(params);
                let result = capabilities::announce(&session.client);
                *self = Self::Running(Box::new(session));
                Ok(Json::of(result))
            }
            (Self::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Self::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (Self::Running(_), Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "the server has started already")
            }
            (Self::Running(_), Shutdown::METHOD) => {
                *self = Self::ShutDown;
                Ok(Json::of(()))
            }
            (Self::Running(session), _) => features::answer(session, method, params),
        }
    }

    fn publish(&mut self, output: &mut impl Write) -> io::Result<()> {
        let Self::Running(session) = self else { return Ok(()) };
        for params in guarded(|| Ok(session.changed_diagnostics())).unwrap_or_default() {
            Message::from(Notification::new(PublishDiagnostics::METHOD.into(), params))
                .write(output)?;
        }
        for request in session.requests.take_waiting() {
            Message::from(request).write(output)?;
        }
        session.tidy();
        Ok(())
    }
}

/// A fault of the compiler's costs one answer, and not the user's whole session. The panic hook has
/// written the report to standard error, which an editor shows as the server's log.
fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let reason = "this is a fault in vertigo; please report it with the server's log";
        Err(Refusal(ErrorCode::InternalError, reason.to_owned()))
    })
}

fn log(line: &str) {
    // If standard error is gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{line}");
}
