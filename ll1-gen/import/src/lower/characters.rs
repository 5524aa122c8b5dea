//! Makes tokens of the sets of characters in rules.

use crate::model::{Chars, Definition, Expr, Facts, Grammar, Kind, Member, Role, Token};

/// A rule that is just a set becomes a token of its name. Any other set gets a name that spells it.
pub fn name_sets(grammar: &mut Grammar) {
    let is_set = |part: &Expr| matches!(part.kind, Kind::Chars(_));
    let (mut named, mut names) = (Vec::<(Chars, String)>::new(), grammar.names());
    for rule in grammar
        .definitions
        .iter_mut()
        .filter(|it| it.is_rule() && !grammar.starts.contains(&it.name))
    {
        if let Some(chars) =
            rule.body.as_chars().filter(|it| it.len() > 1 && rule.body.has(&is_set))
        {
            rule.role = Role::Token(Token::default());
            named.push((chars, rule.name.clone()));
        }
    }
    let mut added = Vec::new();
    for rule in grammar.rules_mut() {
        rule.body.rewrite(&mut |part| {
            let Kind::Chars(chars) = &part.kind else { return };
            if let Some((only, ignores_case)) = chars.as_character() {
                return part.kind = Expr::text(only, ignores_case, part.span).kind;
            }
            let at = named.iter().position(|it| it.0 == *chars).unwrap_or_else(|| {
                let (name, body) =
                    (names.claim(&spelling(chars)), Expr::chars(chars.clone(), part.span));
                added.push(Definition::new(&name, part.span, Role::Token(Token::default()), body));
                named.push((chars.clone(), name));
                named.len() - 1
            });
            part.kind = Kind::Name(named[at].1.clone());
        });
    }
    added.iter_mut().take(1).for_each(|first| first.has_gap = true);
    grammar.definitions.append(&mut added);
}

/// `CHAR_1_9` for `[1-9]`, and `NOT_22` for `[^"]`.
fn spelling(chars: &Chars) -> String {
    const MAX_SPELLED: usize = 4;
    let spelled = |it: char| {
        if it.is_ascii_alphanumeric() { it.to_string() } else { format!("{:02X}", u32::from(it)) }
    };
    let ends = chars.members.iter().flat_map(|member| match *member {
        Member::Range(first, last) if first != last => vec![first, last],
        Member::Range(only, _) => vec![only],
        Member::Property(..) => Vec::new(),
    });
    let ends = Vec::from_iter(ends.map(spelled));
    match (chars.is_negated, ends.len()) {
        (true, 1..=MAX_SPELLED) => format!("NOT_{}", ends.join("_")),
        (false, 1..=MAX_SPELLED) => format!("CHAR_{}", ends.join("_")),
        _ => "CHAR".to_owned(),
    }
}
