//! What an author is told about a mistake.

use jarvis_messages::Messages;

use crate::english;

#[test]
fn a_fault_has_its_line_and_a_cure() {
    for (text, line, cause) in [
        ("a = 1\n\n# Note\na = 2", 4, "`a` is taken"),
        ("a = 1\r\nb: 2", 2, "`id = text`"),
        ("a = 1\n2 = b", 2, "begins with a letter"),
        ("a = Hi { $name\n\nb = 2", 1, "not closed"),
        ("a = 1\nb =\n    one\n    two }", 4, "closes nothing"),
        ("a = { $n ->\n  [one] x\n}", 3, "`*[other]`"),
        ("a = { $n -> *[one] x }", 1, "a line of its own"),
        ("a =\nb = 2", 1, "`a` has no text"),
        ("a = 1\nb = Hi { name }", 2, "no `name`"),
        ("a = { -brand }", 1, "no `-brand`"),
        ("a = { DATETIME($at) }", 1, "the only function"),
        ("a = { \"open }\n", 1, "unterminated"),
    ] {
        let fault = english(text).unwrap_err();
        assert!(fault.line == line && fault.cause.contains(cause), "{text:?}: {fault}");
    }
}

#[test]
fn a_file_needs_a_language_of_its_own() {
    let fault = Messages::parse([("en", "a = 1"), ("EN", "a = 2")]).unwrap_err();
    assert_eq!(
        fault.to_string(),
        "messages/EN.ftl, line 1: another file has this language; keep one"
    );
    assert!(Messages::parse([("my words", "a = 1")]).unwrap_err().cause.contains("`en.ftl`"));
}
