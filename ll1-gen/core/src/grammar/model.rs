//! The resolved grammar. Every index in it is valid.

use crate::diagnostic::Span;
use crate::index::{IdVec, id_type};
use crate::ordered::Set;
pub use crate::syntax::{
    Action, Binding, Closer, Form, List, Literal, Matcher, Name, Repeat, Rust, Switch,
};

id_type!(TokenId);
id_type!(RuleId);
id_type!(
    /// A kind of tree node.
    NodeId
);
id_type!(ModeId);
id_type!(GuardId);

impl TokenId {
    pub const EOF: Self = Self(0);
    /// Text that no token matches.
    pub const INVALID: Self = Self(1);
    /// A byte-order mark, or text that the user's lexer passed over.
    pub const SKIPPED: Self = Self(2);
}

impl NodeId {
    pub const ERROR: Self = Self(0);
}

impl ModeId {
    pub const MAIN: Self = Self(0);
}

/// A tree element has 14 bits for its kind, so tokens and node kinds are each limited to this.
pub const MAX_KINDS: usize = 1 << 14;
/// A parser keeps its pending precedence levels in one `u64`.
pub const MAX_LEVELS: usize = 64;
pub const MAX_LOOKAHEAD: usize = 16;
/// With `%lookahead *`, a decision that so many tokens settle needs no scout.
pub const FEW_TOKENS: usize = 4;
/// Each sort of skipped token that guards tell apart doubles the cases of a decision.
pub const MAX_GAP_BITS: usize = 4;

/// The skipped tokens that lie before a token, as the sum of their [`Token::gap`] bits.
pub type Gap = u8;

#[derive(Clone, Debug)]
pub struct Grammar {
    pub form: Form,
    /// The three built-in tokens, the declared ones, then literals in order of first use.
    /// In the textbook form the last one is the skipped white space.
    pub tokens: IdVec<TokenId, Token>,
    /// Plain rules in the order written, then the instances of rules with parameters.
    pub rules: IdVec<RuleId, Rule>,
    /// The names of node kinds: `error`, then rules and `#names`, each name once.
    pub nodes: IdVec<NodeId, String>,
    pub modes: IdVec<ModeId, String>,
    pub fragments: Vec<(Name, Matcher)>,
    /// Each different guard of the rules, `$` among them.
    pub guards: IdVec<GuardId, Guard>,
    /// The tokens of `%layout`, in its order.
    pub layout: Option<[TokenId; 3]>,
    /// Never empty.
    pub starts: Vec<RuleId>,
    /// Whether `%start` named them.
    pub named_starts: bool,
    /// Loosest first. A token has at most one infix, one prefix and one postfix level.
    pub levels: Vec<Level>,
    pub greedy: Vec<Greedy>,
    /// The rules that `%enum` lists.
    pub enums: Vec<Name>,
    /// How many tokens a decision may look at without a scout.
    pub lookahead: Option<(usize, Span)>,
    /// Whether that line is `%lookahead *`.
    pub has_scouts: bool,
    pub rewrite: Option<Span>,
    pub uses: Vec<Rust>,
    pub params: Vec<(Name, Rust)>,
    /// The error type of `=>?` actions.
    pub error_type: Option<Rust>,
}

#[derive(Clone, Debug)]
pub struct Level {
    pub binding: Binding,
    pub tokens: Vec<TokenId>,
    /// The alternatives that make these nodes have this level, whatever their tokens.
    pub nodes: Vec<(NodeId, Span)>,
    pub span: Span,
}

/// A token of a `%greedy` line.
#[derive(Clone, Debug)]
pub struct Greedy {
    pub token: TokenId,
    pub span: Span,
    /// The names of the rules for which it holds. With none it is for all.
    pub rules: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// `None` for a literal that only rules mention. The built-in ones are `$`, `invalid`, `skipped`.
    pub name: Option<String>,
    pub doc: Vec<String>,
    pub display_name: Option<String>,
    pub source: TokenSource,
    pub skip: bool,
    /// Its place in a `%soft` line.
    pub soft: Option<Span>,
    /// Its place in a `%contextual` line, or the line if that is for all tokens.
    pub contextual: Option<Span>,
    /// Whether it is skipped, and yet a rule takes it.
    pub is_named_skip: bool,
    /// Its bit in a [`Gap`], if it is skipped and a guard asks about it.
    pub gap: Gap,
    /// The modes in which the lexer knows it, the one that declares it first.
    pub modes: Vec<ModeId>,
    pub switches: Vec<Switch<ModeId>>,
    /// The declared name, or the first use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TokenSource {
    BuiltIn,
    External,
    Layout,
    Plain(Matcher),
    Delimited(Matcher, Closer),
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// As written; an instance reads `pair<NAME, expr>`.
    pub name: String,
    pub doc: Vec<String>,
    pub display_name: Option<String>,
    /// The kind named after the rule, which instances share. A `_rule` has one only if it is a start rule.
    pub node: Option<NodeId>,
    /// A `_rule` of the full form.
    pub hidden: bool,
    pub value_type: Option<Rust>,
    /// For an instance: each parameter with its argument, which `value_type` may name.
    pub arguments: Vec<(String, Expr)>,
    /// Never empty. Those of a repeated textbook head are joined; their spans keep the order written.
    pub alternatives: Vec<Alternative>,
    pub name_span: Span,
    /// The whole (first) definition.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub parts: Vec<Expr>,
    /// The node it makes: its `#name`, else its rule's. `None` in a group or a `_rule`.
    pub node: Option<NodeId>,
    pub action: Option<Action>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub label: Option<Name>,
    pub mutable: bool,
    pub spanned: bool,
    /// A quoted literal or a guard, with no label and no `@`: it adds nothing to its sequence's value.
    pub bare: bool,
    /// Even if it is bare, it is its group's value.
    pub gives_text: bool,
    pub spelling: Spelling,
    pub span: Span,
}

/// How a part was written, where its kind does not tell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Plain,
    /// In quotes. It is a group if it is a different token in each mode that it is read in.
    Literal(Literal),
    /// With `~`. It is a group of all other tokens.
    Except(Vec<Operand>),
}

/// A token after `&`, `!` or `~`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operand {
    pub token: TokenId,
    /// Whether it was written in quotes, and so stands for that literal in every mode.
    pub is_literal: bool,
}

/// `&t`, `!t` or `$`.
#[derive(Clone, Debug)]
pub struct Guard {
    pub is_negated: bool,
    pub operands: Vec<Operand>,
    /// The tokens that the operands stand for.
    pub tokens: Set<TokenId>,
    /// The bits of those that are skipped.
    pub gap: Gap,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Token(TokenId),
    Rule(RuleId),
    Group(Vec<Alternative>),
    Repeat(Box<Expr>, Repeat),
    List(Box<List<Expr>>),
    Guard(GuardId),
}

impl Grammar {
    /// Whether the parser computes values instead of a tree.
    pub fn has_values(&self) -> bool {
        self.rules.iter().any(|rule| {
            rule.value_type.is_some() || rule.alternatives.iter().any(|it| it.action.is_some())
        })
    }

    /// The alternatives of all rules.
    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    /// Whether a part or an action asks for a span.
    pub fn uses_spans(&self) -> bool {
        self.alternatives().any(|alternative| {
            let mut found = alternative.action.as_ref().is_some_and(|it| it.span_name.is_some());
            alternative
                .parts
                .iter()
                .for_each(|part| part.walk(&mut |inner| found |= inner.spanned));
            found
        })
    }

    /// Whether `%greedy` lists `token` for this rule.
    pub fn is_greedy(&self, token: TokenId, rule: RuleId) -> bool {
        let name = self.rules[rule].written_name();
        let applies = |it: &Greedy| it.rules.is_empty() || it.rules.iter().any(|it| it == name);
        self.greedy.iter().any(|it| it.token == token && applies(it))
    }

    /// Whether a guard is `$`.
    pub fn is_end_of_input(&self, guard: GuardId) -> bool {
        let Guard { is_negated, operands, .. } = &self.guards[guard];
        !is_negated && matches!(operands[..], [Operand { token: TokenId::EOF, .. }])
    }

    /// Whether `operand` stands for `token`.
    pub fn is_meant_by(&self, token: TokenId, operand: Operand) -> bool {
        let literal = |id: TokenId| self.tokens[id].literal();
        token == operand.token || operand.is_literal && literal(token) == literal(operand.token)
    }

    pub fn has_external_tokens(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token.source, TokenSource::External))
    }
}

impl Switch<ModeId> {
    /// Changes the modes that have been entered, the current one last.
    pub fn apply(self, modes: &mut Vec<ModeId>) {
        match self {
            Self::Push(_) => modes.extend(modes.is_empty().then_some(ModeId::MAIN)),
            Self::Pop if modes.len() < 2 => {}
            Self::Goto(_) | Self::Pop => _ = modes.pop(),
        }
        modes.extend(self.target());
    }
}

/// Changes the modes that have been entered as a token does. Gives the mode
/// that is then current.
pub fn switch_mode(modes: &mut Vec<ModeId>, token: &Token) -> ModeId {
    token.switches.iter().for_each(|&switch| switch.apply(modes));
    modes.last().copied().unwrap_or(ModeId::MAIN)
}

impl Token {
    /// The mode that declares it.
    pub fn home(&self) -> ModeId {
        self.modes.first().copied().unwrap_or(ModeId::MAIN)
    }

    pub fn is_in(&self, mode: ModeId) -> bool {
        self.modes.contains(&mode)
    }

    /// What it matches, or what opens it.
    pub fn matcher(&self) -> Option<&Matcher> {
        match &self.source {
            TokenSource::Plain(matcher) | TokenSource::Delimited(matcher, _) => Some(matcher),
            TokenSource::BuiltIn | TokenSource::External | TokenSource::Layout => None,
        }
    }

    /// The token's one fixed text, if it has one.
    pub fn literal(&self) -> Option<&Literal> {
        match &self.source {
            TokenSource::Plain(Matcher::Literal(literal, _)) => Some(literal),
            _ => None,
        }
    }

    /// As JSON output and the textbook commands spell it: the name, else the text without quotes.
    pub fn spelling(&self) -> &str {
        let text = self.literal().map(|literal| literal.text.as_str());
        self.name.as_deref().or(text).unwrap_or_default()
    }
}

impl Rule {
    /// Its name without the arguments of an instance.
    pub fn written_name(&self) -> &str {
        let instance = self.name.split_once('<').filter(|_| !self.arguments.is_empty());
        instance.map_or(&self.name, |(name, _)| name)
    }
}

impl Alternative {
    /// Whether its action needs to know where it began.
    pub fn needs_start(&self) -> bool {
        self.action.as_ref().is_some_and(|action| action.fallible || action.span_name.is_some())
    }

    /// Its parts but for the guards, which take nothing.
    pub fn taking_parts(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.parts.iter().filter(|part| !part.is_guard())
    }

    /// How many of their first parts read the same.
    pub fn shared_start(&self, other: &Self) -> usize {
        self.parts.iter().zip(&other.parts).take_while(|(a, b)| a.reads_as(b)).count()
    }
}

impl Expr {
    pub fn is_guard(&self) -> bool {
        matches!(self.kind, ExprKind::Guard(_))
    }

    /// Whether the two read the same, whatever their labels.
    pub fn reads_as(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (ExprKind::Token(a), ExprKind::Token(b)) => a == b,
            (ExprKind::Rule(a), ExprKind::Rule(b)) => a == b,
            (ExprKind::Guard(a), ExprKind::Guard(b)) => a == b,
            (ExprKind::Repeat(a, how), ExprKind::Repeat(b, other)) => how == other && a.reads_as(b),
            (ExprKind::List(a), ExprKind::List(b)) => {
                (a.may_be_empty, a.trailing) == (b.may_be_empty, b.trailing)
                    && a.item.reads_as(&b.item)
                    && a.separator.reads_as(&b.separator)
            }
            (ExprKind::Group(a), ExprKind::Group(b)) => {
                a.len() == b.len()
                    && a.iter().zip(b).all(|(a, b)| {
                        a.parts.len() == b.parts.len() && a.shared_start(b) == a.parts.len()
                    })
            }
            _ => false,
        }
    }

    /// Calls `visit` on this part and on every part inside it, in the order written.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Guard(_) => {}
            ExprKind::Group(alternatives) => {
                alternatives.iter().flat_map(|it| &it.parts).for_each(|part| part.walk(visit));
            }
            ExprKind::Repeat(item, _) => item.walk(visit),
            ExprKind::List(list) => {
                list.item.walk(visit);
                list.separator.walk(visit);
            }
        }
    }

    /// [`Self::walk`] for a change. It goes on into what `visit` has made of a part.
    pub(super) fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        visit(self);
        match &mut self.kind {
            ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Guard(_) => {}
            ExprKind::Group(alternatives) => {
                let parts = alternatives.iter_mut().flat_map(|it| &mut it.parts);
                parts.for_each(|part| part.walk_mut(visit));
            }
            ExprKind::Repeat(item, _) => item.walk_mut(visit),
            ExprKind::List(list) => {
                list.item.walk_mut(visit);
                list.separator.walk_mut(visit);
            }
        }
    }
}

impl ExprKind {
    /// Any one of `tokens`, in place of `written`. Its value is the token's text.
    pub(super) fn one_of(tokens: &[TokenId], written: &Expr) -> Self {
        let Expr { bare, span, .. } = *written;
        let alternative = |&token: &TokenId| {
            let part = Expr {
                kind: Self::Token(token),
                label: None,
                mutable: false,
                spanned: false,
                bare,
                gives_text: true,
                spelling: Spelling::Plain,
                span,
            };
            Alternative { parts: vec![part], node: None, action: None, span }
        };
        match tokens {
            [only] => Self::Token(*only),
            _ => Self::Group(tokens.iter().map(alternative).collect()),
        }
    }
}
