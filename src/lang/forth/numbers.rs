//! Numbers as text.

/// What a token that is no word stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Single(i64),
    /// With the number of digits after its point.
    Double(i128, usize),
    Float(f64),
}

pub fn parse(token: &[u8], base: i64) -> Option<Number> {
    let text = str::from_utf8(token).ok()?;
    character(text).or_else(|| integer(text, base)).or_else(|| {
        let is_float = base == 10 && text.contains(['e', 'E']);
        is_float.then(|| float(text)).flatten().map(Number::Float)
    })
}

fn character(text: &str) -> Option<Number> {
    let mut letters = text.strip_prefix('\'')?.chars();
    let letter = letters.next()?;
    matches!(letters.as_str(), "" | "'").then_some(Number::Single(u32::from(letter).into()))
}

fn integer(text: &str, base: i64) -> Option<Number> {
    const PREFIXES: [(&str, i64); 5] = [("$", 16), ("#", 10), ("%", 2), ("&", 10), ("0x", 16)];
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let prefixed = PREFIXES.iter().find_map(|&(prefix, base)| Some((unsigned.strip_prefix(prefix)?, base)));
    let (rest, base) = prefixed.unwrap_or((unsigned, base));
    let digits = rest.strip_prefix('-').unwrap_or(rest);
    let signs = (text.len() - unsigned.len()) + (rest.len() - digits.len());
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (value, used) = accumulate(0, whole.as_bytes(), base);
    let (value, more) = accumulate(value, fraction.as_bytes(), base);
    if signs > 1 || used + more == 0 || used + more < whole.len() + fraction.len() {
        return None;
    }
    let value = if signs == 1 { value.wrapping_neg() } else { value } as i128;
    Some(if digits.contains('.') { Number::Double(value, more) } else { Number::Single(value as i64) })
}

/// Adds digits to a number for as long as there are any, and gives how many there were.
pub fn accumulate(start: u128, text: &[u8], base: i64) -> (u128, usize) {
    let digit = |&byte: &u8| char::from(byte).to_digit(36).filter(|&digit| i64::from(digit) < base);
    let add = |(value, count): (u128, usize), digit: u32| {
        (value.wrapping_mul(base as u128).wrapping_add(digit.into()), count + 1)
    };
    text.iter().map_while(digit).fold((start, 0), add)
}

/// The syntax of `>float`, where `1.5`, `15d-1`, `15-1` and `1.5e` are all the same.
pub fn float(text: &str) -> Option<f64> {
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let length =
        text.len() - unsigned(text).trim_start_matches(|it: char| it.is_ascii_digit() || it == '.').len();
    let (significand, rest) = text.split_at(length);
    let exponent = rest.strip_prefix(['e', 'E', 'd', 'D']).unwrap_or(rest);
    let digits = unsigned(exponent);
    let sign = if exponent.starts_with('-') { "-" } else { "" };
    let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| format!("{significand}e{sign}0{digits}").parse().ok()).flatten()
}

/// The first digits of a finite number's magnitude, and the power of ten that 0.digits is scaled by.
pub fn represent(number: f64, count: usize) -> (String, i64) {
    let spelling = format!("{:.*e}", count.max(1) - 1, number.abs());
    let (digits, exponent) = spelling.split_once('e').unwrap_or_default();
    (digits.replace('.', ""), exponent.parse::<i64>().unwrap_or(0) + 1)
}

/// As `f.`, `fs.` and `fe.` print.
#[derive(Clone, Copy)]
pub enum Notation {
    Fixed,
    Scientific,
    Engineering,
}

pub fn spell_float(number: f64, precision: usize, notation: Notation) -> String {
    let sign = if number.is_sign_negative() && !number.is_nan() { "-" } else { "" };
    if !number.is_finite() {
        return format!("{sign}{}", if number.is_nan() { "nan" } else { "inf" });
    }
    let (digits, exponent) = represent(number, precision);
    let with_point = |digits: &str, whole: i64| {
        let padded = format!("{digits:0<0$}", whole as usize);
        format!("{sign}{}.{}", &padded[..whole as usize], &padded[whole as usize..])
    };
    let whole = match notation {
        Notation::Fixed if exponent > 0 => return with_point(digits.trim_end_matches('0'), exponent),
        Notation::Fixed => {
            return format!("{sign}0.{}{}", "0".repeat(-exponent as usize), digits.trim_end_matches('0'));
        }
        Notation::Scientific => 1,
        Notation::Engineering => (exponent - 1).rem_euclid(3) + 1,
    };
    format!("{}E{}", with_point(&digits, whole), exponent - whole)
}

/// As `f.rdp` prints: with fixed decimals if that fits and shows `least` significant digits, or else with an
/// exponent, or else as asterisks.
pub fn spell_in_field(number: f64, width: usize, decimals: usize, least: i64) -> String {
    let fits = |text: &String| text.len() <= width;
    if !number.is_finite() {
        let name = Some(spell_float(number, 1, Notation::Fixed)).filter(fits);
        return name.map_or_else(|| "*".repeat(width), |name| format!("{name:<width$}"));
    }
    let fixed = format!("{number:.decimals$}{}", if decimals == 0 { "." } else { "" });
    let bare = if number.abs() < 1.0 { fixed.replacen("0.", ".", 1) } else { fixed.clone() };
    let shows_enough = represent(number, 17).1 + decimals as i64 >= least;
    let with_exponent = |digits: usize| spell_float(number, digits, Notation::Scientific);
    let shortest = with_exponent(1).replace('.', "");
    let mut forms = [fixed, bare].into_iter().filter(|_| shows_enough);
    let text = forms.find(fits).or_else(|| (1..=width).rev().map(with_exponent).chain([shortest]).find(fits));
    text.map_or_else(|| "*".repeat(width), |text| format!("{text:>width$}"))
}
