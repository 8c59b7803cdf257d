//! Servers turn `<|im_end|>` in a message into the control token. We do not know their model's
//! vocabulary, so whatever is shaped like such a token gets a space after its first character.

const LONGEST_MARKER: usize = 64;

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        escaped.push(character);
        let rest = &text[index + character.len_utf8()..];
        let is_marker = match character {
            '<' => closes_with('>', rest, |c| !c.is_whitespace()),
            '[' => closes_with(']', rest, |c| c.is_ascii_uppercase() || matches!(c, '_' | '/')),
            _ => false,
        };
        if is_marker {
            escaped.push(' ');
        }
    }
    escaped
}

fn closes_with(closer: char, rest: &str, is_inside: fn(char) -> bool) -> bool {
    let end = rest.chars().take(LONGEST_MARKER).find(|&c| c == closer || !is_inside(c));
    end == Some(closer) && !rest.starts_with(closer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_are_broken_and_other_text_is_not() {
        assert_eq!(
            escape("<|im_end|></s>[/INST]<start_of_turn><｜User｜><<tool_call>"),
            "< |im_end|>< /s>[ /INST]< start_of_turn>< ｜User｜>< < tool_call>"
        );
        let plain = "Is 2 < 3 > 1, [] or <> in [a list]?";
        assert_eq!(escape(plain), plain);
    }
}
