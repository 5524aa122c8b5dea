//! Runs transformations on a whole grammar, from text to text, and says why one is refused.

use std::collections::BTreeSet;

use super::draft::{BUDGET, Draft, Obstacle, RuleId, listed};
use super::left_recursion::{self, Order};
use super::tidy::tidy;
use super::{edits, factor, lift, simplify};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::syntax::{self, Alternative, Expr, ExprKind, File, ItemKind, Rule};

/// The transformations to make. They run in the order of these fields.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub expand: Vec<String>,
    pub left_recursion: bool,
    pub left_factor: bool,
    pub reduce: bool,
    pub merge: bool,
}

#[derive(Clone, Debug)]
pub struct Rewritten {
    pub text: String,
    pub steps: Vec<String>,
}

/// `file` must have resolved without errors.
pub fn apply(source: &str, file: &File, request: &Request) -> Result<Rewritten, Box<Diagnostic>> {
    let names = || rules(file).map(|rule| rule.name.text.as_str());
    let spelled =
        |name: &str| name.trim_start_matches('<').trim_end_matches('>').replace(['’', '′'], "'");
    let expand: Vec<String> = request.expand.iter().map(|name| spelled(name)).collect();
    if let Some(name) = expand.iter().find(|&name| names().all(|it| it != name)) {
        let first = rules(file).next().map(|rule| rule.name.span).unwrap_or_default();
        let mut error =
            Diagnostic::new(Code::Undefined, first, format!("there is no rule `{name}` to expand"));
        error.helps.push(match closest(name, names()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the rules are {}", listed(names())),
        });
        return Err(error.into());
    }
    let mut job = Job::new(source, file);
    for name in &expand {
        job.pass(|draft| draft.find(name).map_or(Ok(()), |id| simplify::expand(draft, id)))?;
    }
    for scope in scopes(file) {
        job.pass(|draft| {
            if request.left_recursion {
                remove_left_recursion(draft, scope, Order::Written)?;
            }
            let rules = if request.left_factor { scope.rules(draft) } else { BTreeSet::new() };
            rules.into_iter().try_for_each(|id| factor::left_factor(draft, id))
        })?;
    }
    if request.reduce {
        job.pass(|draft| {
            draft.strays.clear();
            simplify::remove_unproductive(draft)
        })?;
    }
    if request.merge {
        job.pass(|draft| simplify::merge(draft, false))?;
    }
    Ok(job.finish())
}

pub(super) fn remove_left_recursion(
    draft: &mut Draft,
    scope: Scope,
    order: Order,
) -> Result<(), Obstacle> {
    let rules = scope.rules(draft);
    left_recursion::remove(draft, &|id| rules.contains(&id), order)?;
    tidy(draft)
}

/// Rules with parameters have a pass of their own, so that their instances need no copies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Templates,
    Others,
}

impl Scope {
    pub fn rules(self, draft: &Draft) -> BTreeSet<RuleId> {
        let is_in = |id: &RuleId| draft.rules[*id].template.is_some() == (self == Self::Templates);
        draft.rules.ids().filter(is_in).collect()
    }
}

pub(super) fn scopes(file: &File) -> impl Iterator<Item = Scope> {
    let has_templates = rules(file).any(|rule| !rule.parameters.is_empty());
    has_templates.then_some(Scope::Templates).into_iter().chain([Scope::Others])
}

fn rules(file: &File) -> impl Iterator<Item = &Rule> {
    file.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Rule(rule) => Some(rule),
        _ => None,
    })
}

/// A text on its way through several passes.
pub(super) struct Job<'a> {
    original: &'a File,
    file: File,
    rewritten: Rewritten,
}

impl<'a> Job<'a> {
    pub fn new(source: &str, original: &'a File) -> Self {
        let rewritten = Rewritten { text: source.to_owned(), steps: Vec::new() };
        Self { original, file: original.clone(), rewritten }
    }

    pub fn pass(
        &mut self,
        change: impl FnOnce(&mut Draft) -> Result<(), Obstacle>,
    ) -> Result<(), Box<Diagnostic>> {
        let too_large = || explain(Obstacle::TooLarge, None, self.original);
        let mut draft = lift::draft(&self.file).map_err(|_| too_large())?;
        let result = change(&mut draft).and_then(|()| tidy(&mut draft));
        result.map_err(|obstacle| explain(obstacle, Some(&draft), self.original))?;
        if draft.steps.is_empty() {
            return Ok(());
        }
        let edits = edits::edits(&self.rewritten.text, &draft).ok_or_else(too_large)?;
        // What was done to a rule that then fell away is of no interest.
        let steps = draft.steps.iter().filter(|(id, _)| !draft.rules[*id].bodies.is_empty());
        self.rewritten.steps.extend(steps.map(|(_, step)| step.clone()));
        self.rewritten.text = edits::apply(&self.rewritten.text, &edits);
        let text = &self.rewritten.text;
        self.file = syntax::read(text, &mut Vec::new())
            .or_else(|| syntax::read_literally(text, &mut Vec::new()))
            .ok_or_else(too_large)?;
        Ok(())
    }

    pub fn finish(mut self) -> Rewritten {
        let kept = annotations(&self.file);
        let lost: Vec<String> = annotations(self.original).difference(&kept).cloned().collect();
        if !lost.is_empty() {
            let lost = listed(lost.iter().map(String::as_str));
            self.rewritten.steps.push(format!("dropped {lost}, for which no place is left"));
        }
        self.rewritten
    }
}

/// Every `label:` and `#name` of a file.
fn annotations(file: &File) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let mut choices: Vec<&Alternative> = rules(file).flat_map(|rule| &rule.alternatives).collect();
    while let Some(choice) = choices.pop() {
        found.extend(choice.node.iter().map(|node| format!("#{}", node.text)));
        let mut parts: Vec<&Expr> = choice.parts.iter().collect();
        while let Some(part) = parts.pop() {
            found.extend(part.label.iter().map(|label| format!("{}:", label.text)));
            match &part.kind {
                ExprKind::Name(_, arguments) => parts.extend(arguments),
                ExprKind::Literal(_) | ExprKind::End | ExprKind::Signed(..) => {}
                ExprKind::Group(inner) => choices.extend(inner),
                ExprKind::Repeat(item, _) => parts.push(item),
                ExprKind::List(list) => parts.extend([&list.item, &list.separator]),
            }
        }
    }
    found
}

/// The obstacle as an error about the original file.
pub(super) fn explain(obstacle: Obstacle, draft: Option<&Draft>, file: &File) -> Box<Diagnostic> {
    let name = match (obstacle, draft) {
        (Obstacle::Action(id) | Obstacle::Precedence(id) | Obstacle::Empty(id), Some(draft)) => {
            draft.name(id)
        }
        _ => "",
    };
    let rule = rules(file).find(|rule| rule.name.text == name).or(rules(file).next());
    let head = rule.map_or(Span::default(), |rule| rule.name.span);
    let action = rule.and_then(|rule| rule.alternatives.iter().find_map(|it| it.action.as_ref()));
    let error = |message: String| Diagnostic::new(Code::CannotTransform, head, message);
    Box::new(match obstacle {
        Obstacle::Action(_) => {
            let help = "`%rewrite;` removes direct left recursion and common prefixes and keeps actions; \
                        anything else must be rewritten by hand";
            match action {
                Some(action) => error(format!("this would drop an action of `{name}`"))
                    .label(action.block.span, "this action needs the rule as it is"),
                None => error(format!(
                    "this would change the value of `{name}`, which has no action to rebuild it"
                )),
            }
            .help(help)
        }
        Obstacle::Precedence(_) => {
            error(format!("this would undo the precedence of the operators in `{name}`"))
                .help("take the precedence lines away to treat it as a plain rule")
        }
        Obstacle::Empty(_) => {
            error(format!("`{name}` derives nothing, so no rule would be left of it"))
                .help("give it an alternative that ends the recursion")
        }
        Obstacle::TooLarge => error("the transformed grammar would be too large".to_owned())
            .note(format!("a transformation may write {BUDGET} symbols")),
    })
}
