//! Prints what is the same for every view as a macro, so that it costs each one line.

use super::{OwnNames, Printer};
use crate::emit::identifier::{Scope, snake};
use crate::emit::layout::INDENT;
use crate::views::catalog::{Body, ViewId};

impl Printer<'_> {
    /// The public ways from a node to its view.
    pub(super) fn casts_macro(&self) -> String {
        let OwnNames { cast_partial, cast_any, .. } = &self.own;
        let [option, none] =
            ["Option", "None"].map(|it| self.outer(it).to_string().replace(' ', ""));
        format!(
            "macro_rules! casts {{
    ($view:ident $(, $partial:ident)?) => {{
        impl<'t> $view<'t> {{
            /// The view of `node`, if it is of this kind and has no error in it.
            pub fn cast(node: super::Node<'t>) -> {option}<Self> {{
                if node.has_errors() {{ {none} }} else {{ Self::{cast_any}(node) }}
            }}

            /// The view of `node`, if it is of this kind. Any child may be missing.
            pub fn {cast_partial}(node: super::Node<'t>) -> {option}<$view<'t $(, $partial)?>> {{
                $view::{cast_any}(node)
            }}
        }}
    }};
}}
"
        )
    }

    /// The trait with two methods for each kind of node.
    pub(super) fn visitor(&self, views: impl Iterator<Item = ViewId>) -> String {
        let mut scope = Scope::default();
        let row = |id: ViewId| {
            let Body::Struct(node) = self.catalog.views[id].body else { return None };
            let (kind, view) = (&self.names.nodes[node], &self.types[id]);
            let enter = scope.claim(&format!("enter_{}", snake(&kind.to_string()))).to_string();
            let leave = enter.replacen("enter", "leave", 1);
            Some(format!("{INDENT}{kind} => {view}: {enter}, {leave};\n"))
        };
        let rows: String = views.filter_map(row).collect();
        let OwnNames { modes: [mode, partial, sound], parameter, visitor, cast_any, .. } =
            &self.own;
        let some = self.outer("Some").to_string().replace(' ', "");
        format!(
            "macro_rules! visitor {{
    ($($kind:ident => $view:ident: $enter:ident, $leave:ident;)*) => {{
        /// Is told of each node by its kind. Every method does nothing unless you write it.
        ///
        /// A node with an error in it is passed in silence, but not its children.
        /// `{visitor}<'t, {partial}>` is told of that node too.
        pub trait {visitor}<'t, {parameter}: {mode} = {sound}> {{
            $(
                /// Comes before all that is inside such a node.
                fn $enter(&mut self, _: $view<'t, {parameter}>) {{}}

                /// Comes after all that is inside such a node.
                fn $leave(&mut self, _: $view<'t, {parameter}>) {{}}
            )*

            /// Comes for each token that is not skipped.
            fn token(&mut self, _: super::Lexeme<'t>) {{}}

            /// Whether to go through what is inside a node that has just been entered.
            fn goes_into(&mut self, _: super::Node<'t>) -> bool {{
                true
            }}

            /// Goes through `node` and all that is inside it, in order and with no recursion.
            fn visit(&mut self, node: super::Node<'t>) {{
                let mut walk = node.walk();
                while let {some}(visit) = walk.next() {{
                    let (node, enters) = match visit {{
                        view::Visit::Enter(node) => (node, true),
                        view::Visit::Leave(node) => (node, false),
                        view::Visit::Token(token) => {{
                            self.token(token);
                            continue;
                        }}
                    }};
                    match node.kind() {{
                        _ if node.has_errors() && !{parameter}::ALLOWS_ERRORS => {{}}
                        $(super::Rule::$kind => match view::required($view::{cast_any}(node)) {{
                            it if enters => self.$enter(it),
                            it => self.$leave(it),
                        }},)*
                        _ => {{}}
                    }}
                    if enters && !self.goes_into(node) {{
                        walk.skip_rest();
                    }}
                }}
            }}
        }}
    }};
}}

visitor! {{
{rows}}}
"
        )
    }
}
