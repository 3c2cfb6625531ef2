//! Text from outside, made safe to show.

/// `text` with whatever could steer a terminal spelled out. Vector files and answers are anyone's.
pub(super) fn printable(text: &str) -> String {
    let spell = |c: char| match c {
        '\0'..' ' | '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            c.escape_unicode().to_string()
        }
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}
