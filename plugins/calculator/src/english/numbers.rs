//! Numbers in words. The router writes them in digits, but `pre-route` sees the sentence first.

const SMALL: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen \
    fourteen fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";

fn below_hundred(word: &str) -> Option<f64> {
    let place = |names: &str| names.split(' ').position(|name| name == word).map(|at| at as f64);
    place(SMALL).or(place(TENS).map(|at| (at + 2.0) * 10.0))
}

fn scale(word: &str) -> Option<f64> {
    Some(match word {
        "dozen" => 12.0,
        "hundred" => 1e2,
        "thousand" => 1e3,
        "million" => 1e6,
        "billion" => 1e9,
        "trillion" => 1e12,
        _ => return None,
    })
}

fn digits(word: &str) -> Option<f64> {
    let is_numeric = word.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',');
    word.replace(',', "").parse().ok().filter(|_| is_numeric)
}

/// The number at the start of the words, and how many of them it takes.
pub fn read(words: &[String]) -> Option<(f64, usize)> {
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let (mut total, mut group, mut at) = (0.0, 0.0, 0);
    // What may still be added to the group: under 10 after "twenty", nothing after "five".
    let mut room = 100.0;
    if let Some(written) = digits(word(0)) {
        (group, room, at) = (written, 0.0, 1);
    }
    loop {
        if let Some(small) = below_hundred(word(at)).filter(|small| *small < room) {
            group += small;
            room = if small >= 20.0 { 10.0 } else { 0.0 };
        } else if let Some(scale) = scale(word(at)) {
            group = if at == 0 { scale } else { group * scale };
            if scale > 100.0 {
                total += std::mem::take(&mut group);
            }
            room = 100.0;
        } else if word(at) == "point" && below_hundred(word(at + 1)).is_some_and(|n| n < 10.0) {
            let decimals = (at + 1..).map_while(|at| below_hundred(word(at)).filter(|n| *n < 10.0));
            for (place, digit) in (1..).zip(decimals.collect::<Vec<_>>()) {
                group += digit / 10f64.powi(place);
                at += 1;
            }
            room = 0.0;
        } else if !(word(at) == "and"
            && at > 0
            && room == 100.0
            && below_hundred(word(at + 1)).is_some())
        {
            return (at > 0).then_some((total + group, at));
        }
        at += 1;
    }
}
