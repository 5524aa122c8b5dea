//! Markdown for doc comments: the author's own, made safe, and spans of code.

/// The author's lines, with a blank one after them. rustdoc would run an indented block, or a fence
/// with no language, as a test. In a grammar those are sample inputs, so they become `text`.
pub(super) fn after_comment(doc: &[String]) -> Vec<String> {
    let doc = Vec::from_iter(
        doc.iter().map(|line| line.strip_prefix(' ').unwrap_or(line).replace('\t', "    ")),
    );
    let mut lines: Vec<String> = Vec::new();
    let mut next = 0;
    while let Some(line) = doc.get(next) {
        let (margin, text) = line.split_at(margin(line));
        let goes_on = lines
            .last()
            .is_some_and(|last| last[self::margin(last)..].starts_with(char::is_alphanumeric));
        let fence = &text[..text.len() - text.trim_start_matches(['`', '~']).len()];
        let rest = &doc[next + 1..];
        next += 1;
        if line.starts_with("    ") && !text.is_empty() && !goes_on {
            let is_inside = |line: &&String| line.starts_with("    ") || line.trim().is_empty();
            let count = rest.iter().take_while(is_inside).count();
            let count =
                rest[..count].iter().rposition(|it| !it.trim().is_empty()).map_or(0, |it| it + 1);
            let block = Vec::from_iter(
                doc[next - 1..next + count].iter().map(|it| it.get(4..).unwrap_or_default()),
            );
            let fence = "`".repeat(longest_backticks(&block.concat()).max(2) + 1);
            lines.push(format!("{fence}text"));
            lines.extend(block.into_iter().map(str::to_owned).chain([fence]));
            next += count;
        } else if fence.len() >= 3 && !text[fence.len()..].contains('`') {
            let closes = |line: &String| {
                line[self::margin(line)..]
                    .trim_end()
                    .strip_prefix(fence)
                    .is_some_and(|it| it.chars().all(|it| fence.contains(it)))
            };
            let count = rest.iter().position(closes);
            let language = if text[fence.len()..].trim().is_empty() { "text" } else { "" };
            lines.push(format!("{}{}{language}", narrowed(margin), text.trim_end()));
            lines.extend_from_slice(&rest[..count.map_or(rest.len(), |it| it + 1)]);
            lines.extend(count.is_none().then(|| format!("{}{fence}", continued(margin))));
            next += count.map_or(rest.len(), |it| it + 1);
        } else {
            lines.push(format!("{}{text}", narrowed(margin)));
        }
    }
    lines.extend(doc.first().map(|_| String::new()));
    lines.iter().map(|line| format!(" {line}")).collect()
}

/// The length of the spaces, quote marks and list markers before a line's text.
fn margin(line: &str) -> usize {
    let mut rest = line.trim_start_matches(' ');
    loop {
        let numbered = rest.trim_start_matches(|it: char| it.is_ascii_digit());
        let marks: &[char] =
            if numbered.len() < rest.len() { &['.', ')'] } else { &['-', '*', '+'] };
        let item = numbered.strip_prefix(marks).filter(|it| it.starts_with(' '));
        match rest.strip_prefix('>').or(item) {
            Some(inner) => rest = inner.trim_start_matches(' '),
            None => return line.len() - rest.len(),
        }
    }
}

/// A margin in which no run of spaces is long enough to begin a block of code.
fn narrowed(margin: &str) -> String {
    let mut margin = margin.to_owned();
    while margin.contains("    ") {
        margin = margin.replace("    ", "   ");
    }
    margin
}

/// The margin of a later line in the same quote or list item.
fn continued(margin: &str) -> String {
    narrowed(margin).replace(|it| it != '>', " ")
}

fn longest_backticks(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

/// `text` as Markdown code, whatever backticks are in it.
pub(super) fn code(text: &str) -> String {
    let longest = longest_backticks(text);
    let (fence, space) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{space}{text}{space}{fence}")
}
