//! Grammars whose actions write down all that they are given.

use super::tangled::TOKENS;
use super::{Ebnf, Part, lookahead_line};

impl Ebnf {
    /// The grammar file. With values, each action calls `crate::record(log, name, span, labels)`,
    /// or, where a tree would have a `#name`, is a `=>?` action that calls `crate::attempt` so.
    pub fn source(&self) -> String {
        if !self.features.values {
            return self.text();
        }
        let mut lines = vec!["%skip SPACE = / +/; %param log: &mut crate::Log;".to_owned()];
        lines.extend(self.features.rewrite.then(|| "%rewrite;".to_owned()));
        lines.extend(lookahead_line(self.features.lookahead));
        lines.push(TOKENS.map(|it| format!("%token {it} = \"{it}\";")).join(" "));
        for (index, rule) in self.rules.iter().enumerate() {
            let alternative = |(number, (parts, can_fail)): (usize, &(Vec<Part>, bool))| {
                let labelled =
                    parts.iter().zip(0..).map(|(it, at)| format!("v{at}:{} ", self.spell(it)));
                let labels =
                    Vec::from_iter((0..parts.len()).map(|at| format!("&v{at}"))).join(", ");
                let (arrow, call) = if *can_fail { ("=>?", "attempt") } else { ("=>", "record") };
                let action =
                    format!("crate::{call}(log, \"r{index}x{number}\", span, &[{labels}])");
                format!("{}{arrow} |span| {{ {action} }}", String::from_iter(labelled))
            };
            let body = Vec::from_iter(rule.iter().enumerate().map(alternative));
            lines.push(format!("r{index}: String = {};", body.join("\n  | ")));
        }
        lines.join("\n") + "\n"
    }
}
