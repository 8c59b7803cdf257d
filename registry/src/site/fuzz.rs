//! A README's HTML, whatever its Markdown.

use jarvis_fuzz::check_text;

use super::markdown::{is_link, to_html};

const README: &str = "# Buses\n\n<script>alert(1)</script>\n\n<!-- draft -->\n\n\
    [a](javascript:alert(1)) [![b](https://example.com/b.png)](https://example.com \"c\") \
    <me@example.com> <b onclick=\"d\">*e*</b> [f]\n\n[f]: data:text/html,g\n\n\
    | h | i |\n|--:|---|\n| `j` | ~~k~~ |\n\n```l\"m\nn\n```\n\n3. o\n   > **p**\n";
const TAGS: &str = "p h3 h4 h5 h6 ul ol li blockquote pre code em strong del hr br a table thead \
    tbody tr th td";

#[test]
fn fuzz_readmes() {
    check_text([README], |markdown| {
        let html = to_html(markdown, 2);
        for tag in html.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
            let (name, attributes) = tag.trim_matches(['/', ' ']).split_once(' ').unzip();
            let name = name.unwrap_or(tag.trim_matches(['/', ' ']));
            assert!(TAGS.split(' ').any(|known| known == name), "{tag}");
            let parts: Vec<_> = attributes.unwrap_or_default().split_terminator('"').collect();
            for pair in parts.chunks(2) {
                let is_safe = match (name, pair[0].trim()) {
                    ("a", "href=") => is_link(pair[1]),
                    known => matches!(known, ("a", "title=") | ("ol", "start=")),
                };
                assert!(is_safe, "{tag}");
            }
        }
        html.contains("<a ")
    });
}
