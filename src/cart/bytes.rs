//! The numbers and strings that every binary format here is made of.

pub use super::damage::Damage;

/// Builds a byte string.
#[derive(Default)]
pub struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    pub fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    /// Bytes with no length before them.
    pub fn raw(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Seven bits a byte, lowest first, with the top bit set on all but the last.
    pub fn unsigned(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8);
    }

    /// Zigzag order (0, -1, 1, -2), so that small negative numbers stay short.
    pub fn signed(&mut self, number: i64) {
        self.unsigned(((number << 1) ^ (number >> 63)) as u64);
    }

    pub fn count(&mut self, count: usize) {
        self.unsigned(count as u64);
    }

    pub fn double(&mut self, number: f64) {
        self.raw(&number.to_le_bytes());
    }

    /// A length, then the bytes.
    pub fn blob(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.raw(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.blob(text.as_bytes());
    }

    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }
}

/// Reads what a [`Writer`] wrote, trusting none of it.
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub fn raw(&mut self, length: usize) -> Result<&'a [u8], Damage> {
        let (taken, rest) = self.rest.split_at_checked(length).ok_or(Damage::EndsTooSoon)?;
        self.rest = rest;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8, Damage> {
        Ok(self.raw(1)?[0])
    }

    pub fn unsigned(&mut self) -> Result<u64, Damage> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            if shift == 63 && byte > 1 {
                break;
            }
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a number is too long".into())
    }

    pub fn signed(&mut self) -> Result<i64, Damage> {
        let zigzag = self.unsigned()?;
        Ok((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// A number that must be below `end`, such as an index. `what` names it in the error.
    pub fn below(&mut self, end: usize, what: &'static str) -> Result<usize, Damage> {
        let number = self.unsigned()?;
        if number < end as u64 { Ok(number as usize) } else { Err(Damage::OutOfRange(what, number)) }
    }

    /// How many things follow. Each takes a byte or more, so this is safe to allocate for.
    pub fn count(&mut self) -> Result<usize, Damage> {
        let count = self.unsigned()?;
        if count <= self.rest.len() as u64 { Ok(count as usize) } else { Err(Damage::EndsTooSoon) }
    }

    pub fn double(&mut self) -> Result<f64, Damage> {
        let mut bytes = [0; 8];
        bytes.copy_from_slice(self.raw(8)?);
        Ok(f64::from_le_bytes(bytes))
    }

    pub fn blob(&mut self) -> Result<&'a [u8], Damage> {
        let length = self.count()?;
        self.raw(length)
    }

    pub fn text(&mut self) -> Result<&'a str, Damage> {
        str::from_utf8(self.blob()?).map_err(|_| "a string is not UTF-8".into())
    }

    /// Checks that nothing is left over.
    pub fn finish(self) -> Result<(), Damage> {
        if self.rest.is_empty() { Ok(()) } else { Err(Damage::LeftOver(self.rest.len())) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_as_written() {
        for number in [0, 1, -1, 63, -64, 64, 1 << 40, i64::MAX, i64::MIN] {
            let mut writer = Writer::default();
            writer.signed(number);
            let bytes = writer.finish();
            let mut reader = Reader::new(&bytes);
            assert_eq!(reader.signed(), Ok(number));
            assert_eq!(reader.finish(), Ok(()));
        }
    }

    #[test]
    fn a_length_beyond_the_bytes_is_damage() {
        assert!(Reader::new(&[3, 1, 2]).blob().is_err());
        assert!(Reader::new(&[0xFF; 11]).unsigned().is_err());
    }
}
