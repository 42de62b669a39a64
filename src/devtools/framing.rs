//! How the debugger's and the language server's protocols send a message: headers, an empty line, and JSON.

use std::io::{self, BufRead, Read, Write};

use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use crate::limits;

/// Gives `None` at the end of the input. A message that makes no sense is an `InvalidData` error.
pub fn read<T: DeserializeOwned>(input: &mut impl BufRead, limit: usize) -> io::Result<Option<T>> {
    let invalid = |why: String| io::Error::new(io::ErrorKind::InvalidData, why);
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.take(limits::LINE_BYTES as u64).read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.trim().split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = value.trim().parse().ok()
            }
            None if line.trim().is_empty() => break,
            _ => {}
        }
    }
    let Some(length) = length.filter(|&length| length <= limit) else {
        return Err(invalid("a message has no Content-Length, or too large a one".into()));
    };
    let mut body = vec![0; length];
    input.read_exact(&mut body)?;
    serde_json::from_slice(&body).map(Some).map_err(|cause| invalid(cause.to_string()))
}

pub fn write(output: &mut impl Write, message: &Json) -> io::Result<()> {
    let text = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
