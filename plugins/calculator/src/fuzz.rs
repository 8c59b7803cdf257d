use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Calculate;

#[test]
fn fuzz_sums() {
    let seeds = [
        "what is two hundred and five point three plus 1,200.5 times (4 - 3/4)",
        "take 15 percent off 80 then halve that and add 2 and a half",
        "the cube root of minus 27 to the 3rd power",
        "average of 3, 4 and 5 factorial",
        "20 is what percent of 80",
        "the difference between 7 squared and a dozen",
    ];
    let is_worked_out = |said: &str| {
        let host = FakeHost::new();
        let claim = host.pre_route::<Calculate>(said);
        let Ok(response) = host.run::<Calculate>(json!({"expression": said})) else { return false };
        let is_unclear = response.kind == ResponseKind::Question;
        assert!(claim.is_none() || !is_unclear, "it claimed what it cannot read");
        let words = jarvis_sdk::english::words(&response.message);
        assert!(!words.iter().any(|word| word == "nan" || word == "inf"), "{}", response.message);
        // JSON has only finite numbers.
        response.data.get("result").inspect(|result| assert!(result.is_number())).is_some()
    };
    jarvis_fuzz::check_text(seeds, is_worked_out);
}

/// A sum that the bytes choose, with only the brackets that it needs: its text, its value, and how
/// tightly it holds together.
fn sum(bytes: &mut &[u8], signs: [&str; 4], depth: u8) -> (String, f64, u8) {
    let byte = bytes.split_off_first().copied().unwrap_or_default();
    if depth == 0 || byte < 128 {
        return ((byte % 128 + 1).to_string(), f64::from(byte % 128 + 1), 2);
    }
    let (sign, binding) = (usize::from(byte % 4), byte % 4 / 2);
    let [(left, a), (right, b)] = [binding, binding + 1].map(|least| {
        let (text, value, own) = sum(bytes, signs, depth - 1);
        (if own < least { format!("({text})") } else { text }, value)
    });
    let value = if b == 0.0 && sign == 3 { f64::NAN } else { [a + b, a - b, a * b, a / b][sign] };
    (format!("{left} {} {right}", signs[sign]), value, binding)
}

#[test]
fn fuzz_precedence() {
    jarvis_fuzz::check([[128, 131, 8, 2, 130, 129, 9, 3, 4]], |input| {
        let styles = [["+", "-", "*", "/"], ["plus", "minus", "times", "divided by"]];
        styles.into_iter().all(|signs| {
            let (text, expected, binding) = sum(&mut { input }, signs, 3);
            let response = FakeHost::new().run::<Calculate>(json!({"expression": text})).unwrap();
            let result = response.data["result"].as_f64();
            // Where rounding leaves a crumb to divide by, the calculator is the better judge.
            if binding < 2 && expected.abs() < 1e12 {
                let is_near =
                    |result: f64| (result - expected).abs() <= 1e-6 * expected.abs().max(1.0);
                assert!(result.is_some_and(is_near), "{text} is {expected}: {}", response.message);
            }
            result.is_some()
        })
    });
}
