//! Comparing the name of a key or a choice with what someone typed for it.

use super::is_blank;

pub(super) type Names = &'static [&'static str];

/// Shorter names are one slip away from too many other words.
const SHORTEST_MISTYPED: usize = 4;

/// Alike but for letter case, surrounding space, and `-`, `_` or a space between words.
pub fn is_same_name(one: &str, other: &str) -> bool {
    letters(one).eq(letters(other))
}

/// The name that `written` stands for.
pub(super) fn find(written: &str, names: Names) -> Option<usize> {
    let exact = names.iter().position(|name| *name == written);
    exact.or_else(|| names.iter().position(|name| is_same_name(name, written)))
}

/// The name that `written` misses by one letter, or by two that are swapped.
pub(super) fn mistyped(written: &str, names: Names) -> Option<&'static str> {
    let written: Vec<u8> = letters(written).collect();
    let is_near = |name: &&str| {
        let name: Vec<u8> = letters(name).collect();
        let same = name.iter().zip(&written).take_while(|(a, b)| a == b).count();
        match (&name[same..], &written[same..]) {
            ([a, b, one @ ..], [c, d, other @ ..]) if (a, b, one) == (d, c, other) => true,
            ([_, one @ ..], [_, other @ ..]) if one == other => true,
            (one, other) => one.get(1..) == Some(other) || other.get(1..) == Some(one),
        }
    };
    names.iter().copied().filter(|name| name.len() >= SHORTEST_MISTYPED).find(is_near)
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.trim_matches(is_blank).bytes().map(|byte| match byte {
        b'_' | b' ' => b'-',
        _ => byte.to_ascii_lowercase(),
    })
}
