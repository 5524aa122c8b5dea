//! Prints an automaton as one function, with its state in the program counter where it can be.
//!
//! Rust has no `goto`, so edges become `continue` and `break` along the dominator tree (Ramsey,
//! "Beyond Relooper"). An automaton that is too large or too tangled for that keeps a state variable.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::Printer;
use super::automaton::{Automaton, Node, Test};
use super::bytes::{CharSet, byte_literal};
use crate::emit::layout::number;
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::lexer::StateId;
use crate::ordered::Set;

const MAX_STRUCTURED_STATES: usize = 64;
/// A function with more states is not copied into the places that call it.
const MAX_INLINED_STATES: usize = 16;
/// Each exit or range of a run costs a few operations for every eight bytes; beyond these a table is faster.
const MAX_EXITS: usize = 3;
const MAX_RANGES: usize = 4;

impl Printer<'_> {
    /// Prints the function, and gives a call of it. With `token`, that is what any match is.
    pub(super) fn function(
        &mut self,
        word: &str,
        automaton: &Automaton,
        token: Option<TokenId>,
    ) -> TokenStream {
        let name = self.scope.claim(word);
        let order = reverse_postorder(automaton);
        let inline = match self.is_inline && order.len() <= MAX_INLINED_STATES {
            true => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            false => quote!(#[inline]),
        };
        let needs_memo = automaton.needs_memo();
        let finish = if needs_memo { quote!(s.finish_and_learn(memo)) } else { quote!(s.finish()) };
        let mut writer = Writer {
            printer: self,
            automaton,
            word,
            token,
            finish,
            needs_memo,
            labels: Set::new(),
        };
        let body = match Structure::of(automaton, &order) {
            Some(structure) => writer.subtree(&structure, StateId::START, None),
            None => writer.state_loop(&order),
        };
        let moves = !automaton.nodes[StateId::START].is_end() || needs_memo;
        let mutable = moves.then(|| quote!(mut));
        let (parameter, memo) =
            automaton.takes_memo().then(|| (quote!(memo: &mut Memo), quote!(memo))).unzip();
        self.functions.push(quote! {
            #inline
            fn #name(text: &str, start: usize, #parameter) -> Match<Token> {
                let #mutable s = Scan::new(text, start);
                #body
            }
        });
        quote!(#name(text, start, #memo))
    }
}

/// The reachable states but for the ends, which are printed wherever an edge leads to one.
fn reverse_postorder(automaton: &Automaton) -> Vec<StateId> {
    let mut is_seen = automaton.nodes.map(Node::is_end);
    let (mut order, mut path) = (Vec::new(), vec![(StateId::START, 0)]);
    while let Some((id, exit)) = path.pop() {
        let Some(&(_, target)) = automaton.nodes[id].exits.get(exit) else {
            order.push(id);
            continue;
        };
        path.push((id, exit + 1));
        if !std::mem::replace(&mut is_seen[target], true) {
            path.push((target, 0));
        }
    }
    order.reverse();
    order
}

struct Structure {
    rank: IdVec<StateId, usize>,
    is_loop: IdVec<StateId, bool>,
    /// For each state, those that it immediately dominates and that several edges lead to, in order.
    joins: IdVec<StateId, Vec<StateId>>,
    forward_edges: IdVec<StateId, usize>,
}

impl Structure {
    fn of(automaton: &Automaton, order: &[StateId]) -> Option<Self> {
        if order.len() > MAX_STRUCTURED_STATES {
            return None;
        }
        let nodes = &automaton.nodes;
        let mut rank = nodes.map(|_| 0);
        order.iter().enumerate().for_each(|(index, &id)| rank[id] = index);
        // A bit for each rank.
        let mut dominators = nodes.map(|_| u64::MAX);
        dominators[StateId::START] = 0;
        let (mut is_loop, mut forward_edges) = (nodes.map(|_| false), nodes.map(|_| 0));
        for &id in order {
            let above = dominators[id] | 1 << rank[id];
            for &(_, target) in nodes[id].exits.iter().filter(|exit| !nodes[exit.1].is_end()) {
                if rank[target] > rank[id] {
                    dominators[target] &= above;
                    forward_edges[target] += 1;
                } else if above >> rank[target] & 1 == 1 {
                    is_loop[target] = true;
                } else {
                    return None;
                }
            }
        }
        let mut joins = nodes.map(|_| Vec::new());
        for &id in order.iter().filter(|&&id| forward_edges[id] > 1) {
            joins[order[dominators[id].ilog2() as usize]].push(id);
        }
        Some(Self { rank, is_loop, joins, forward_edges })
    }
}

struct Writer<'a, 'p> {
    printer: &'a mut Printer<'p>,
    automaton: &'a Automaton,
    word: &'a str,
    token: Option<TokenId>,
    finish: TokenStream,
    needs_memo: bool,
    /// The labels that some jump uses.
    labels: Set<Lifetime>,
}

impl Writer<'_, '_> {
    /// A state and all that it dominates. Where the code ends, that of the state `after` begins;
    /// with none, the function ends there.
    fn subtree(
        &mut self,
        structure: &Structure,
        id: StateId,
        after: Option<StateId>,
    ) -> TokenStream {
        let after = if structure.is_loop[id] { Some(id) } else { after };
        // One successor follows the `match` instead of standing inside it, which keeps chains flat.
        let is_own = |&target: &StateId| {
            structure.rank[target] > structure.rank[id] && structure.forward_edges[target] == 1
        };
        let own = self.automaton.nodes[id].exits.iter().map(|exit| exit.1).rfind(is_own);
        let following: Vec<StateId> =
            own.into_iter().chain(structure.joins[id].iter().copied()).collect();

        let next = following.first().copied().or(after);
        let mut code = self.state(id, next.is_none(), &mut |writer, target| {
            if next == Some(target) {
                return TokenStream::new();
            } else if is_own(&target) {
                return writer.subtree(structure, target, next);
            }
            let is_back = structure.rank[target] <= structure.rank[id];
            let (jump, label) = if is_back {
                (quote!(continue), label("again", target))
            } else {
                (quote!(break), label("to", target))
            };
            writer.labels.insert(label.clone());
            quote!(#jump #label;)
        });
        for (index, &next) in following.iter().enumerate() {
            if let Some(label) = self.labels.get(&label("to", next)) {
                code = quote!(#label: { #code });
            }
            code.extend(self.subtree(structure, next, following.get(index + 1).copied().or(after)));
        }
        let label = self.labels.get(&label("again", id)).map(|label| quote!(#label:));
        if structure.is_loop[id] { quote!(#label loop { #code }) } else { code }
    }

    fn state_loop(&mut self, order: &[StateId]) -> TokenStream {
        let mut arms = Vec::new();
        for (index, &id) in order.iter().enumerate() {
            let code = self.state(id, false, &mut |_, target| {
                let target = number(target.index());
                quote!(state = #target;)
            });
            let state = number(id.index());
            arms.push(if index + 1 < order.len() {
                quote!(#state => { #code })
            } else {
                quote!(_ => { #code })
            });
        }
        quote! {
            let mut state = 0;
            loop {
                match state { #(#arms)* }
            }
        }
    }

    /// What one state does, with `go` printing the way to the next.
    fn state(
        &mut self,
        id: StateId,
        is_last: bool,
        go: &mut dyn FnMut(&mut Self, StateId) -> TokenStream,
    ) -> TokenStream {
        let (nodes, finish) = (&self.automaton.nodes, self.finish.clone());
        let node = &nodes[id];
        let mut code = node.run.as_ref().map(|set| self.run(set)).unwrap_or_default();
        if node.asks_memo {
            let state = number(self.printer.memo_states);
            self.printer.memo_states += 1;
            let run = node.run.is_some().then(|| quote!(if !s.is_retracing(memo) { #code }));
            code = quote!(if s.is_dead_end(memo, #state) { return #finish; } #run);
        }
        if node.exits.is_empty() {
            code.extend(self.end(node, is_last));
            return code;
        }
        code.extend(self.accepted(node).map(|token| quote!(s.accept(#token);)));
        let mut next = |writer: &mut Self, target: StateId| match nodes[target].is_end() {
            true => writer.end(&nodes[target], is_last),
            false => go(writer, target),
        };
        let (mut arms, mut question, mut answers) = (Vec::new(), None, [None, None]);
        for (test, target) in &node.exits {
            let (pattern, step) = match test {
                Test::Word(word) => {
                    let (word, next) = (Literal::byte_string(word), next(self, *target));
                    return quote!(#code if !s.word(#word) { return #finish; } #next);
                }
                Test::Trailing(trailing, matches) => {
                    question = Some(self.printer.trailing(*trailing, self.word));
                    answers[usize::from(*matches)] = Some(next(self, *target));
                    continue;
                }
                Test::Ascii(set) => {
                    let bytes = set.ascii_pattern();
                    (quote!(Some(#bytes)), quote!(s.step()))
                }
                Test::Wide(set) => (self.wide_pattern(set), quote!(s.step_character())),
            };
            let next = next(self, *target);
            arms.push(if next.is_empty() {
                quote!(#pattern => #step,)
            } else {
                quote!(#pattern => { #step; #next })
            });
        }
        let otherwise = if is_last { finish } else { quote!(return #finish) };
        let Some(trailing) = question else {
            return quote!(#code match s.byte() { #(#arms)* _ => #otherwise, });
        };
        let end = (!is_last).then(|| quote!(;));
        let [no, yes] = answers.map(|answer| answer.unwrap_or_else(|| quote!(#otherwise #end)));
        let test = quote!(s.is_before(#trailing, memo));
        match (yes.is_empty(), no.is_empty()) {
            (_, true) => quote!(#code if #test { #yes }),
            (true, false) => quote!(#code if !#test { #no }),
            (false, false) => quote!(#code if #test { #yes } else { #no }),
        }
    }

    fn end(&self, node: &Node, is_last: bool) -> TokenStream {
        let (token, finish) = (self.accepted(node), &self.finish);
        let (accept, value) = match token {
            Some(token) if self.needs_memo => (Some(quote!(s.accept(#token);)), finish.clone()),
            Some(token) => (None, quote!(s.finish_as(#token))),
            None => (None, finish.clone()),
        };
        if is_last { quote!(#accept #value) } else { quote!(#accept return #value;) }
    }

    fn accepted(&self, node: &Node) -> Option<TokenStream> {
        node.accept.map(|own| self.printer.token(self.token.unwrap_or(own)))
    }

    fn wide_pattern(&mut self, set: &CharSet) -> TokenStream {
        if set.has_all_wide() {
            return quote!(Some(0x80..));
        }
        let wish = format!("{}_characters", self.word);
        let bounds = self.printer.constant(&wish, quote!(&[u32]), set.wide_bounds());
        quote!(Some(0x80..) if s.is_in(#bounds))
    }

    /// The fastest loop over the bytes of `set`.
    fn run(&mut self, set: &CharSet) -> TokenStream {
        let floor = (0..0x80).take_while(|&byte| !set.has_byte(byte)).count() as u8;
        let exits: Vec<u8> = (floor..0x80).filter(|&byte| !set.has_byte(byte)).collect();
        if set.has_all_wide() && exits.len() <= MAX_EXITS {
            let (exits, floor) = (Literal::byte_string(&exits), number(floor.into()));
            return quote!(s.run_until(#exits, #floor););
        }
        if let (&[(first, last)], false) = (set.byte_ranges().as_slice(), set.has_all_wide()) {
            let (first, last) = (byte_literal(first), byte_literal(last));
            return quote!(s.run_between(#first, #last););
        }
        let ascii = set.ascii_ranges().map(|(first, last)| quote!((#first, #last)));
        if set.byte_ranges().len() <= MAX_RANGES && !set.has_byte(b' ') && !set.has_all_wide() {
            return quote!(s.run_within([#(#ascii),*]););
        }
        let ranges = ascii.chain(set.has_all_wide().then(|| quote!((0x80, 0xFF))));
        let wish = format!("{}_bytes", self.word);
        let table =
            self.printer.constant(&wish, quote!(&ByteSet), quote!(&ByteSet::new(&[#(#ranges),*])));
        let is_white_space = set.has_byte(b' ') && !set.has_byte(b'a') && !set.has_all_wide();
        if is_white_space { quote!(s.run_spaces(#table);) } else { quote!(s.run(#table);) }
    }
}

fn label(word: &str, state: StateId) -> Lifetime {
    Lifetime::new(&format!("'{word}_{}", state.index()), Span::call_site())
}
