//! Messages on standard input and output. Reading is done here so that a bad frame costs only itself.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::limits;

/// Room for the largest file, however it is escaped.
const MESSAGE_BYTES: u64 = 8 * limits::FILE_BYTES as u64;
const HEADER_BYTES: u64 = 1 << 16;

/// A frame that holds no message.
pub(super) struct Malformed {
    id: Value,
    code: ErrorCode,
    why: String,
}

/// The next frame, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let malformed = |id, code, why: String| Some(Err(Malformed { id, code, why }));
    let length = content_length(input)?;
    if length > MESSAGE_BYTES {
        // Its body is passed over in the search for the next header.
        return malformed(Value::Null, ErrorCode::InvalidRequest, "the message is too large".to_owned());
    }
    let mut body = vec![0; length as usize];
    input.read_exact(&mut body).ok()?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => {
            return malformed(Value::Null, ErrorCode::ParseError, format!("the message is not JSON: {error}"));
        }
    };
    let id = value.get("id").cloned().unwrap_or_default();
    match value.is_object().then(|| serde_json::from_value(value)) {
        Some(Ok(message)) if id.is_null() || !matches!(message, Message::Notification(_)) => Some(Ok(message)),
        _ => malformed(id, ErrorCode::InvalidRequest, "this is no request, response or notification".to_owned()),
    }
}

/// Reads to the end of the next header that has a length.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

/// A client that has stopped reading soon closes the input too, which ends the server.
pub(super) fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

impl Malformed {
    /// Written out here, since its id may be none that a [`Message`] can hold.
    pub(super) fn answer(&self) {
        let error = json!({ "code": self.code as i32, "message": self.why });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        let mut out = io::stdout().lock();
        let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
    }
}
