//! Standard input, read on a thread so that waiting for it can be interrupted.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};

use crate::limits;
use crate::vm::runtime::host::Typed;

/// Long enough for the reading thread to fetch what is already in a pipe.
const FIRST_WAIT: Duration = Duration::from_millis(50);

/// Reads what has been typed, if there is something and so reading won't block.
fn read_waiting() -> Option<Vec<u8>> {
    #[cfg(unix)]
    {
        let mut chunk =
            vec![0; rustix::io::ioctl_fionread(io::stdin()).ok().filter(|&count| count > 0)? as usize];
        let length = rustix::io::read(io::stdin(), &mut chunk).ok()?;
        chunk.truncate(length);
        Some(chunk)
    }
    #[cfg(not(unix))]
    None
}

pub struct InputStream {
    /// `None` if a line editor shares the terminal, since a waiting thread would take its keys.
    chunks: Option<Receiver<Vec<u8>>>,
    bytes: VecDeque<u8>,
    has_ended: bool,
}

impl InputStream {
    pub fn of_standard_input() -> Self {
        if cfg!(unix) && super::sharing::has_editor() {
            return Self { chunks: None, bytes: VecDeque::new(), has_ended: false };
        }
        let (sender, chunks) = bounded(1);
        // If the thread can't start, the sender is dropped, and that reads as the end of input.
        let _ = std::thread::Builder::new().name("standard input".into()).spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = io::stdin().read(&mut chunk)
                && sender.send(chunk[..length].to_vec()).is_ok()
            {}
        });
        let mut stream = Self { chunks: Some(chunks), bytes: VecDeque::new(), has_ended: false };
        stream.fetch(FIRST_WAIT);
        stream
    }

    fn fetch(&mut self, patience: Duration) {
        let Some(chunks) = &self.chunks else {
            return read_waiting()
                .map_or_else(|| std::thread::sleep(patience), |chunk| self.bytes.extend(chunk));
        };
        match chunks.recv_timeout(patience) {
            Ok(chunk) => self.bytes.extend(chunk),
            Err(error) => self.has_ended = error == RecvTimeoutError::Disconnected,
        }
    }

    /// Takes the bytes that `length` asks for, fetching more once if it asks for none.
    fn take(&mut self, patience: Duration, length: impl Fn(&VecDeque<u8>) -> Option<usize>) -> Typed<String> {
        if length(&self.bytes).is_none() {
            self.fetch(patience);
        }
        match length(&self.bytes).or(self.has_ended.then_some(self.bytes.len())) {
            Some(0) => Typed::End,
            Some(length) => {
                Typed::Ready(String::from_utf8_lossy(&self.bytes.drain(..length).collect::<Vec<u8>>()).into())
            }
            None => Typed::NotYet,
        }
    }

    pub fn has_key(&mut self) -> bool {
        if self.bytes.is_empty() {
            self.fetch(Duration::ZERO);
        }
        !self.bytes.is_empty()
    }

    pub fn key(&mut self, patience: Duration) -> Typed<char> {
        let one_character = |bytes: &VecDeque<u8>| {
            let start: Vec<u8> = bytes.iter().copied().take(4).collect();
            (1..=start.len()).find(|&length| {
                str::from_utf8(&start[..length]).err().is_none_or(|error| error.error_len().is_some())
            })
        };
        match self.take(patience, one_character) {
            Typed::Ready(text) => text.chars().next().map_or(Typed::End, Typed::Ready),
            Typed::NotYet => Typed::NotYet,
            Typed::End => Typed::End,
        }
    }

    pub fn line(&mut self, patience: Duration) -> Typed<String> {
        let one_line = |bytes: &VecDeque<u8>| {
            let end = bytes.iter().position(|&byte| byte == b'\n').map(|end| end + 1);
            end.or((bytes.len() >= limits::LINE_BYTES).then_some(bytes.len()))
        };
        match self.take(patience, one_line) {
            Typed::Ready(line) => Typed::Ready(line.trim_end_matches(['\n', '\r']).to_owned()),
            other => other,
        }
    }
}
