//! A stranger's Markdown as HTML that runs nothing and loads nothing.

use pulldown_cmark::{
    Alignment, CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd, html,
};

/// Whether a page may link to this. A relative address would lead nowhere.
pub fn is_link(url: &str) -> bool {
    let starts_with =
        |it: &str| url.get(..it.len()).is_some_and(|own| own.eq_ignore_ascii_case(it));
    ["https://", "http://", "mailto:"].into_iter().any(starts_with)
}

/// HTML is shown as text, and a picture as a link to it. Its headings go below level `depth`.
pub fn to_html(markdown: &str, depth: usize) -> String {
    let lower = |level| HeadingLevel::try_from(level as usize + depth).unwrap_or(HeadingLevel::H6);
    // For each link or picture that is open, whether it became a link.
    let mut links = Vec::new();
    let parser = Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let mut is_in_comment = false;
    let events = parser.filter_map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => {
            let is_comment = is_in_comment || text.trim_start().starts_with("<!--");
            is_in_comment = is_comment && !text.contains("-->");
            (!is_comment).then_some(Event::Text(text))
        }
        Event::Start(
            Tag::Link { link_type, dest_url, title, id }
            | Tag::Image { link_type, dest_url, title, id },
        ) => {
            let is_kept =
                (link_type == LinkType::Email || is_link(&dest_url)) && !links.contains(&true);
            links.push(is_kept);
            is_kept.then_some(Event::Start(Tag::Link { link_type, dest_url, title, id }))
        }
        Event::End(TagEnd::Link | TagEnd::Image) => {
            links.pop()?.then_some(Event::End(TagEnd::Link))
        }
        Event::Start(tag) => Some(Event::Start(match tag {
            Tag::Heading { level, id, classes, attrs } => {
                Tag::Heading { level: lower(level), id, classes, attrs }
            }
            Tag::HtmlBlock => Tag::Paragraph,
            Tag::CodeBlock(_) => Tag::CodeBlock(CodeBlockKind::Indented),
            // An alignment would be a `style`, which the pages' policy forbids.
            Tag::Table(columns) => Tag::Table(vec![Alignment::None; columns.len()]),
            tag => tag,
        })),
        Event::End(TagEnd::Heading(level)) => Some(Event::End(TagEnd::Heading(lower(level)))),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        event => Some(event),
    });
    let mut page = String::new();
    html::push_html(&mut page, events);
    page
}
