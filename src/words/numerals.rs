//! How X-Forth spells numbers, in source and for `to-number` alike.

/// The number that a token spells, if it spells one.
pub fn number(token: &str) -> Option<f64> {
    let (sign, unsigned) = match token.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, token.strip_prefix('+').unwrap_or(token)),
    };
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let mut groups = unsigned.split('_');
    let is_digit = |letter: char| letter.is_ascii_hexdigit();
    if unsigned.contains('_')
        && !(groups.clone().skip(1).all(|group| group.starts_with(is_digit))
            && groups.next()?.ends_with(is_digit))
    {
        return None;
    }
    let digits = unsigned.replace('_', "");
    let in_base = |digits: &str, base: u32| {
        let add_digit =
            |number: f64, digit: char| Some(number * f64::from(base) + f64::from(digit.to_digit(base)?));
        digits.chars().try_fold(0.0, add_digit).filter(|_| !digits.is_empty())
    };
    let size = match digits.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => in_base(digits, 16),
        Some(("0b" | "0B", digits)) => in_base(digits, 2),
        _ => digits.parse().ok(),
    };
    size.map(|size| sign * size)
}
