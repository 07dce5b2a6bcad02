//! The paths of `get_json_object`.

use super::print::{copy, separate, write_as_text};
use tindra_text::json::Node;

#[derive(Clone, PartialEq)]
enum Step {
    Name(String),
    Index(usize),
    /// `[*]`.
    Every,
}

#[derive(Clone)]
pub struct Path(Vec<Step>);

/// How a matched value is written.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// A string loses its quotes.
    Raw,
    Quoted,
    /// An array gives its elements, at any depth.
    Flattened,
}

impl Path {
    /// None for a path that is malformed, or that has `.*`, which matches nothing in Spark.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.trim_start().strip_prefix('$')?.trim_start();
        let mut steps = Vec::new();
        while !rest.is_empty() {
            let (step, after) = if let Some(named) = rest.strip_prefix('.') {
                let named = named.trim_start();
                let (name, after) = named.split_at(named.find(['.', '[']).unwrap_or(named.len()));
                (
                    Step::Name(Some(name).filter(|name| !name.starts_with('*'))?.to_owned()),
                    after,
                )
            } else if let Some(quoted) = rest.strip_prefix("['") {
                let (name, after) = quoted.trim_start().split_once("']")?;
                (
                    Step::Name(
                        Some(name)
                            .filter(|name| *name != "*" && !name.contains(['\'', '?']))?
                            .to_owned(),
                    ),
                    after,
                )
            } else {
                match rest.strip_prefix('[')?.split_once(']')? {
                    ("*", after) => (Step::Every, after),
                    (index, after) => (Step::Index(index.trim_start().parse().ok()?), after),
                }
            };
            if step == Step::Name(String::new()) {
                return None;
            }
            steps.push(step);
            rest = after;
        }
        Some(Self(steps))
    }

    /// Writes what the path matches, and answers whether there was anything.
    pub fn extract(&self, root: Node, out: &mut String) -> bool {
        follow(root, &self.0, Style::Raw, out)
    }
}

fn follow(node: Node, steps: &[Step], style: Style, out: &mut String) -> bool {
    match steps {
        [] if style == Style::Flattened && node.is_array() => {
            follow_each(node, steps, style, out) > 0
        }
        [] => {
            if style == Style::Raw {
                write_as_text(out, node)
            } else {
                copy(out, node)
            }
            true
        }
        [Step::Name(wanted), rest @ ..] if node.is_object() => {
            node.members().any(|(name, value)| {
                name == wanted && !value.is_null() && follow(value, rest, style, out)
            })
        }
        [Step::Index(index), rest @ ..] if node.is_array() => {
            let style = if rest.first() == Some(&Step::Every) {
                Style::Quoted
            } else {
                style
            };
            node.elements()
                .nth(*index)
                .is_some_and(|element| follow(element, rest, style, out))
        }
        [Step::Every, rest @ ..] if node.is_array() => {
            let (rest, inner, always_array) = match (rest, style) {
                ([Step::Every, rest @ ..], _) => (rest, Style::Flattened, true),
                (_, Style::Flattened) => (rest, Style::Flattened, false),
                _ => (rest, Style::Quoted, style == Style::Quoted),
            };
            let before = out.len();
            separate(out);
            let bracket = out.len();
            out.push('[');
            let matches = follow_each(node, rest, inner, out);
            match matches {
                0 if !always_array => out.truncate(before),
                1 if !always_array => _ = out.remove(bracket),
                _ => out.push(']'),
            }
            matches > 0
        }
        _ => false,
    }
}

fn follow_each(array: Node, steps: &[Step], style: Style, out: &mut String) -> usize {
    array
        .elements()
        .filter(|element| follow(*element, steps, style, out))
        .count()
}
