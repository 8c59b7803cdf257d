//! What this plugin reads in English.

/// The name alone: "the pasta timer" gives "pasta".
pub fn label(said: &str) -> Option<String> {
    let mut words: Vec<&str> = said.split_whitespace().collect();
    let is_any = |word: &str, set: &[&str]| set.iter().any(|one| word.eq_ignore_ascii_case(one));
    words.pop_if(|last| is_any(last, &["timer", "timers"]));
    let name = words.into_iter().skip_while(|word| is_any(word, &["for", "the", "my", "a", "an"]));
    Some(name.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
}
